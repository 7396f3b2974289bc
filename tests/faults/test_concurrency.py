"""Several commands at once, on the server that all tests share."""

import socket
import subprocess
import sys
import time
from contextlib import nullcontext

import pytest

from apexgraph.errors import StudyBusyError
from apexgraph.graph import locks
from apexgraph.graph.connection import connect
from apexgraph.graph.machine import machine_id
from apexgraph.simulation.files import write_study
from apexgraph.simulation.study import simulate_study
from apexgraph.workflows.networks import build_mass_network
from tests.builders import make_study, rows
from tests.faults.support import contents, finish, launch, run


@pytest.mark.slow
def test_four_processes_get_the_results_of_one_at_a_time(graph, study, tmp_path):
    """The studies share formulas that the graph does not have yet, so they race to make the same nodes."""

    def annotate(number, name):
        simulated = simulate_study(300, 40, seed=100 + number // 2)
        files = write_study(simulated, tmp_path / name)
        inputs = [
            files.features,
            "--spectra",
            files.spectra,
            "--seeds",
            files.seeds,
        ]
        return ["annotate", *inputs, "--study", name, "--out", tmp_path / name]

    together = [annotate(number, f"{study}-{number}") for number in range(4)]
    for process in [launch(*line) for line in together]:
        finish(process)
    for number in (0, 2):
        run(*annotate(number, f"{study}-alone-{number}"))
        alone = contents(graph, f"{study}-alone-{number}")
        assert alone[1]["Annotation"] > 50
        assert contents(graph, f"{study}-{number}") == contents(graph, f"{study}-{number + 1}") == alone


def test_two_processes_on_one_study_wait_their_turn(graph, study, files):
    for name in (study, f"{study}-alone"):
        run("load", "features", files.features, "--study", name)
    run("network", "mass", "--study", f"{study}-alone")
    with locks.locked(graph, study):
        processes = [launch("network", "mass", "--study", study) for _ in range(2)]
        for process in processes:
            assert any("Waiting for it" in line for line in process.stderr)
    for process in processes:
        finish(process)
    assert contents(graph, study) == contents(graph, f"{study}-alone")


def test_a_command_that_has_waited_too_long_is_told_who_is_writing(graph, study, monkeypatch):
    make_study(graph, study, mz=[100.0, 114.01565])
    monkeypatch.setattr(locks, "WAIT_S", 0)
    with (
        locks.locked(graph, study),
        connect() as other,
        pytest.raises(StudyBusyError, match=socket.gethostname()),
    ):
        build_mass_network(other, study=study)


def test_the_lock_of_a_computer_that_went_silent_is_taken_over(graph, study):
    make_study(graph, study, mz=[100.0, 114.01565])
    lock = "CREATE (:StudyLock {name: $study, token: 'old', host: 'a laptop', pid: 1, renewed: $renewed})"
    rows(graph, lock, write=True, study=study, renewed=int((time.time() - 2 * locks.STALE_S) * 1000))
    assert len(build_mass_network(graph, study=study)) == 1
    assert rows(graph, "MATCH (lock:StudyLock {name: $study}) RETURN lock", study=study) == []


@pytest.mark.parametrize("is_this_machine", [True, False])
def test_a_holder_is_told_by_its_machine_and_not_by_its_host_name(is_this_machine, graph, study, monkeypatch):
    """A laptop changes its name with the network, and two containers may have the same one."""
    monkeypatch.setattr(locks, "WAIT_S", 0)
    ended = subprocess.Popen([sys.executable, "-c", ""])
    ended.wait()
    holder = {"name": study, "token": "old", "pid": ended.pid} | (
        {"machine": machine_id(), "host": "its name at home"}
        if is_this_machine
        else {"machine": "another container", "host": socket.gethostname()}
    )
    rows(graph, "CREATE (lock:StudyLock $holder) SET lock.renewed = timestamp()", write=True, holder=holder)
    with nullcontext() if is_this_machine else pytest.raises(StudyBusyError), locks.locked(graph, study):
        assert is_this_machine
    graph.write("locks/release", name=study, token="old")
