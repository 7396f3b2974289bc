"""What can be checked of docker/ without a Docker engine."""

import re
import tomllib
from pathlib import Path

import yaml

from apexgraph.server.guide import on_connect_commands
from apexgraph.server.local import LocalServer
from apexgraph.server.memory import Memory
from apexgraph.server.release import RELEASES
from tests.builders import rows

TOP = Path(__file__).resolve().parents[2]
COMPOSE = yaml.safe_load((TOP / "docker" / "compose.yaml").read_text())
NEO4J = COMPOSE["services"]["neo4j"]


def by_default(text):
    return re.sub(r"\$\{\w+:-([^}]*)\}", r"\1", text)


def settings():
    """The lines of neo4j.conf that the image makes of its environment."""
    return {
        name.removeprefix("NEO4J_").replace("_", ".").replace("..", "_"): by_default(value)
        for name, value in NEO4J["environment"].items()
        if name != "NEO4J_AUTH"
    }


def test_the_server_is_the_tested_line_with_a_volume_a_health_check_and_a_required_password():
    assert NEO4J["image"] == f"neo4j:{RELEASES['lts'].version.rpartition('.')[0]}-community"
    assert NEO4J["volumes"] == ["graph:/data"]
    assert "graph" in COMPOSE["volumes"]
    assert NEO4J["healthcheck"]["test"][0] == "CMD"
    assert NEO4J["environment"]["NEO4J_AUTH"].startswith("neo4j/${NEO4J_PASSWORD:?")


def test_no_port_is_open_to_the_network_until_the_lab_says_so():
    ports = [
        by_default(port) for service in COMPOSE["services"].values() for port in service.get("ports", [])
    ]
    assert sorted(ports) == ["127.0.0.1:7474:7474", "127.0.0.1:7687:7687"]


def test_neo4j_knows_every_setting(graph):
    """It would not start with an unknown one. It lists no internal setting, but runs with ours."""
    listed = {name for (name,) in rows(graph, "SHOW SETTINGS YIELD name")}
    in_use = (LocalServer().folder / "conf" / "neo4j.conf").read_text().splitlines()
    assert all(name in listed or f"{name}={value}" in in_use for name, value in settings().items())


def test_browser_gets_the_same_guide_and_defaults_as_on_the_local_server():
    assert settings()["browser.post_connect_cmd"] == on_connect_commands("http://localhost:7474")


def test_the_image_gets_all_that_the_wheel_needs_and_nothing_else():
    project = tomllib.loads((TOP / "pyproject.toml").read_text())
    needed = {
        "pyproject.toml",
        project["project"]["readme"],
        *project["tool"]["setuptools"]["package-dir"].values(),
    }
    copies = re.findall(r"^COPY (.+) \S+$", (TOP / "docker" / "Dockerfile").read_text(), re.MULTILINE)
    ignored = (TOP / ".dockerignore").read_text().splitlines()
    assert set(" ".join(copies).split()) == needed
    assert "*" in ignored
    assert {line[1:] for line in ignored if line.startswith("!")} == needed


def test_the_default_memory_is_that_of_the_local_server_and_fits_4_gb():
    sizes = [settings()[f"server.memory.{name}"] for name in ("heap.max_size", "pagecache.size")]
    assert sizes == [f"{size}m" for size in Memory()]
    assert sum(Memory()) < 3500
