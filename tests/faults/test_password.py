"""The password is in its own file, and nowhere else."""

import logging
import stat
import sys

import psutil
import pytest

from apexgraph.server.local import LocalServer


def holders(folder, password):
    return [path for path in folder.rglob("*") if path.is_file() and password.encode() in path.read_bytes()]


def test_it_is_in_no_process_list_and_in_no_other_file_of_the_server(first_start):
    server = first_start.server
    address = server.start()
    assert any("--console-mode" in line for line in first_start.command_lines), "the start went unobserved"
    assert first_start.password not in str([first_start.command_lines, first_start.outputs])
    assert address.password not in str([psutil.Process(address.pid).environ(), address])
    assert holders(server.home, address.password) == [server.password_file]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows keeps a user's folders private by other means")
def test_its_file_is_for_its_owner_alone(graph):
    assert stat.S_IMODE(LocalServer().password_file.stat().st_mode) == 0o600


def test_it_is_in_no_output_report_or_log(cli, graph, files, study, tmp_path, caplog, monkeypatch):
    password = graph.address.password
    monkeypatch.setenv("NEO4J_URI", graph.address.uri)
    monkeypatch.setenv("NEO4J_PASSWORD", password)
    caplog.set_level(logging.DEBUG, logger="apexgraph")
    outcomes = [
        cli("annotate", files.features, "--seeds", files.seeds, "--study", study, "--out", tmp_path),
        cli("study", "show", study),
        cli("query", "--saved", "runs", "--study", study),
        cli("db", "status"),
        cli("browser", "--no-open", "--show-password"),
    ]
    assert [outcome.code for outcome in outcomes] == [0] * len(outcomes)
    assert password not in str(outcomes) + caplog.text
    assert (tmp_path / "report.html").exists()
    assert holders(tmp_path, password) == holders(LocalServer().folder / "logs", password) == []


@pytest.mark.parametrize(
    "command", [["study", "list"], ["db", "status"], ["db", "stop"], ["browser", "--no-open"]]
)
def test_it_is_in_no_error_when_it_was_written_into_the_address(cli, graph, command, monkeypatch):
    monkeypatch.setenv("NEO4J_URI", graph.address.uri.replace("://", "://neo4j:my-secret@"))
    outcome = cli(*command)
    assert outcome.code == 1
    assert "my-secret" not in str(outcome)


def test_a_wrong_one_is_not_repeated(cli, graph, monkeypatch):
    monkeypatch.setenv("NEO4J_URI", graph.address.uri)
    monkeypatch.setenv("NEO4J_PASSWORD", "my-secret")
    outcome = cli("db", "status")
    assert "refused the password" in outcome.err
    assert "my-secret" not in str(outcome)
    monkeypatch.setenv("NEO4J_PASSWORD", graph.address.password)
    assert cli("db", "status").code == 0  # which also ends Neo4j's count of failed logins
