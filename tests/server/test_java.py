import sys

import psutil

from apexgraph.server import java


def test_a_server_is_found_from_the_moment_that_it_is_spawned(tmp_path, monkeypatch):
    cmdline, first_moments = psutil.Process.cmdline, [[], [], []]
    monkeypatch.setattr(
        psutil.Process, "cmdline", lambda process: first_moments.pop() if first_moments else cmdline(process)
    )
    sleeper = [sys.executable, "-c", "import time; time.sleep(60)"]
    pid = java.spawn(
        [*sleeper, f"--home-dir={tmp_path}", "--console-mode"], tmp_path, tmp_path / "console.log"
    )
    process = psutil.Process(pid)
    try:
        assert java.find_server(pid, tmp_path) == process
    finally:
        java.stop_server(process, at_once=True)
