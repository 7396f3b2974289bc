"""The local server starts beside other work, keeps its logs short, and ends when nobody needs it."""

import time

import pytest

import apexgraph
from apexgraph.errors import FormatVersionError
from apexgraph.graph import format as graph_format
from apexgraph.server.local import LocalServer
from tests.builders import rows


def comes_true(condition, within_s):
    deadline = time.monotonic() + within_s
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.2)
    return condition()


def test_without_waiting_the_first_query_gets_the_graph_or_the_error(graph, monkeypatch):
    with apexgraph.connect(wait=False) as opening:
        assert rows(opening, "RETURN 1") == [(1,)]
    monkeypatch.setattr(graph_format, "migrations", lambda: {0: "none"})
    with apexgraph.connect(wait=False) as opening, pytest.raises(FormatVersionError):
        apexgraph.list_studies(opening)


def test_a_command_that_comes_at_the_last_moment_keeps_the_server(graph):
    server = LocalServer()
    server.keep_running(False)
    before, address = server.last_use(), server.status()
    time.sleep(0.02)
    server.start()
    assert not server.stop_unless_used_since(before)
    assert server.status() == address


@pytest.mark.slow
def test_an_unused_server_stops_unless_it_has_a_client_or_was_asked_to_stay(tmp_path, monkeypatch):
    monkeypatch.setenv("APEXGRAPH_HOME", str(tmp_path))
    monkeypatch.setenv("APEXGRAPH_IDLE_MINUTES", str(2 / 60))
    server = LocalServer()
    try:
        with apexgraph.connect(wait=False) as graph:
            assert server.status() is None, "connecting has waited"
            rows(graph, "RETURN 1")
            assert not comes_true(lambda: not server.status(), 4)
            apexgraph.start_server()
        assert not comes_true(lambda: not server.status(), 4)
        server.keep_running(False)
        assert comes_true(lambda: "Stopped" in (server.folder / "logs" / "idle.log").read_text(), 60)
        assert "Stopped." in server.log_file.read_text()
    finally:
        server.stop()


@pytest.mark.slow
def test_the_transaction_logs_stay_short(graph):
    logs = LocalServer().data / "transactions" / "neo4j"
    for _ in range(12):  # each adds over 20 MB to the log
        rows(graph, "CREATE (:Ballast {load: $load})", write=True, load="é." * 4_000_000)
        rows(graph, "MATCH (node:Ballast) DELETE node", write=True)
    assert max(int(log.suffix[1:]) for log in logs.glob("neostore.transaction.db.*")) >= 5
    assert comes_true(lambda: sum(log.stat().st_size for log in list(logs.iterdir())) < 150e6, 60)
