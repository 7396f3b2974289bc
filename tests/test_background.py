import os
import subprocess
import sys
import threading

import joblib
import psutil
import pytest

from apexgraph.background import in_background, in_processes, is_background
from apexgraph.chemistry.formula import parse_formula
from apexgraph.errors import ApexgraphError, InputError

with_workers = pytest.mark.skipif(joblib.cpu_count() < 2, reason="one core gets no workers")


def test_the_caller_goes_on_and_gets_the_result_later():
    gone_on = threading.Event()
    result = in_background(lambda: (gone_on.wait(60), is_background()))
    gone_on.set()
    assert result() == (True, True)
    assert not is_background()


def test_an_error_reaches_the_caller():
    def refuse():
        raise InputError("too many candidates")

    with pytest.raises(InputError, match="too many candidates"):
        in_background(refuse)()


def test_a_script_without_a_main_guard_runs_once_and_gets_its_results_in_order(tmp_path):
    script = tmp_path / "squares.py"
    script.write_text(
        "from apexgraph.background import in_processes\n"
        "print('begun')\n"
        "print(list(in_processes(pow, [(number, 2) for number in range(6)], most=2)))\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines() == ["begun", "[0, 1, 4, 9, 16, 25]"]
    assert not done.stderr


def test_an_error_in_a_process_reaches_the_caller():
    with pytest.raises(InputError, match="'Xx' is not an element"):
        list(in_processes(parse_formula, [("CH4",), ("Xx2",)], most=2))


@with_workers
def test_a_killed_worker_is_a_clear_error():
    with pytest.raises(ApexgraphError, match="lack of memory"):
        list(in_processes(os._exit, [(1,), (1,)], most=2))


@with_workers
def test_workers_end_with_a_killed_command():
    script = (
        "import time; from apexgraph.background import in_processes\n"
        "for _ in in_processes(time.sleep, [(0,), (600,), (600,)], most=2): print('at work', flush=True)"
    )
    with psutil.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as command:
        assert command.stdout.readline() == "at work\n"
        assert len(command.children()) >= 2
        command.kill()
        command.communicate(timeout=60)  # the pipe stays open while any worker lives
