import socket

import pytest

from apexgraph.errors import FormatVersionError, ServerError
from apexgraph.graph import client, format
from apexgraph.graph.connection import connect
from apexgraph.graph.queries import query_text
from tests.builders import rows

SET_VERSION = "MATCH (format:GraphFormat) SET format.version = $version"


@pytest.fixture
def version(graph):
    [(current,)] = rows(graph, "MATCH (format:GraphFormat) RETURN format.version")
    yield current
    rows(graph, SET_VERSION + " REMOVE format.migrated", write=True, version=current)


def test_a_new_graph_has_the_latest_version_and_its_constraints(graph, version):
    assert list(format.migrations()) == list(range(1, version + 1))
    unique = rows(
        graph, "SHOW CONSTRAINTS YIELD labelsOrTypes, properties RETURN labelsOrTypes[0], properties[0]"
    )
    assert {("Study", "name"), ("Feature", "key"), ("Formula", "formula"), ("Run", "uid")} <= set(unique)


def test_a_newer_graph_is_refused_untouched(graph, version):
    rows(graph, SET_VERSION, write=True, version=version + 1)
    before = rows(graph, "MATCH (format:GraphFormat) RETURN properties(format), COUNT { () }")
    with pytest.raises(FormatVersionError, match="Upgrade apexgraph"):
        connect()
    assert rows(graph, "MATCH (format:GraphFormat) RETURN properties(format), COUNT { () }") == before


def test_a_migration_runs_once(graph, version, monkeypatch):
    later = {"later": "MATCH (format:GraphFormat) SET format.migrated = coalesce(format.migrated, 0) + 1"}
    steps = format.migrations() | {version + 1: "later"}
    monkeypatch.setattr(format, "migrations", lambda: steps)
    monkeypatch.setattr(client, "query_text", lambda name: later.get(name) or query_text(name))
    format.prepare(graph)
    format.prepare(graph)
    assert rows(graph, "MATCH (f:GraphFormat) RETURN f.version, f.migrated") == [(version + 1, 1)]


def test_a_wrong_password_is_named_and_not_shown(graph):
    with pytest.raises(ServerError, match="refused the password") as refusal:
        connect(graph.address.uri, password="not-the-password")
    assert "not-the-password" not in str(refusal.value)


def test_an_unreachable_server_is_named():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        uri = f"neo4j://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(ServerError, match=f"Cannot reach Neo4j at {uri}.*NEO4J_URI"):
            connect(uri)


@pytest.mark.parametrize("uri", ["http://127.0.0.1", "bolt://neo4j:secret@127.0.0.1", "127.0.0.1"])
def test_a_malformed_address_is_explained(uri):
    with pytest.raises(ServerError, match="is not a Neo4j address") as refusal:
        connect(uri)
    assert "secret" not in str(refusal.value)
