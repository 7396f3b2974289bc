# A lab's shared graph. docs/how-to/lab-server.md says how to run it.
name: apexgraph

services:
  neo4j:
    image: neo4j:5.26-community
    restart: unless-stopped
    stop_grace_period: 2m
    ports:
      - "${LAB_LISTEN:-127.0.0.1}:7687:7687"
    volumes:
      - graph:/data
    environment:
      NEO4J_AUTH: "neo4j/${NEO4J_PASSWORD:?set NEO4J_PASSWORD in docker/.env, to 8 or more characters with no slash}"
      # The image turns each of these into a setting: _ stands for a dot, and __ for an underscore.
      # Neo4j does not start if these two exceed what Docker has, which on a laptop may be 4 GB.
      NEO4J_server_memory_heap_max__size: "${LAB_HEAP:-2560m}"
      NEO4J_server_memory_pagecache_size: "${LAB_PAGE_CACHE:-512m}"
      NEO4J_db_tx__log_rotation_retention__policy: "1G size"
      NEO4J_db_checkpoint: "VOLUME"
      NEO4J_internal_cypher_use__parameter__size: "false"
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
      NEO4J_dbms_security_allow__csv__import__from__file__urls: "false"
      NEO4J_internal_dbms_cypher__ip__blocklist: "0.0.0.0/0,::/0"
      NEO4J_browser_remote__content__hostname__whitelist: "${LAB_HOST:-localhost}"
      NEO4J_browser_post__connect__cmd: >-
        style http://${LAB_HOST:-localhost}:7474/browser/apexgraph/style.grass;
        config autoComplete: false;
        param {study: null, limit: 50, feature: null, formula: null};
        play http://${LAB_HOST:-localhost}:7474/browser/apexgraph/guide.html
    healthcheck:
      # Neo4j opens this port last, and asking it needs no password.
      test: ["CMD", "wget", "--quiet", "--output-document=/dev/null", "http://localhost:7474/"]
      interval: 10s
      timeout: 5s
      retries: 6
      start_period: 2m

  # The release of Neo4j Browser that the guide is written for, in place of the image's own.
  browser:
    build: &command-line
      context: ..
      dockerfile: docker/Dockerfile
    command: ["browser", "--serve", "0.0.0.0:7474", "--no-open"]
    init: true
    restart: unless-stopped
    ports:
      - "${LAB_LISTEN:-127.0.0.1}:7474:7474"
    volumes:
      - cache:/cache

  # docker compose run --rm apexgraph study list
  apexgraph:
    build: *command-line
    profiles: [cli]
    init: true
    depends_on:
      neo4j:
        condition: service_healthy
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_PASSWORD: "${NEO4J_PASSWORD:?}"
    volumes:
      - "${LAB_FILES:-.}:/files"

volumes:
  graph:
  cache:
