"""A small process beside the local server, which stops it when nobody has been connected for long."""

import math
import os
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

from apexgraph.errors import ServerError
from apexgraph.server import java
from apexgraph.server.state import State

IDLE_MINUTES = 60.0
LOOK_EVERY_S = 10.0


def idle_limit_s() -> float:
    """How long the server may go unused."""
    text = os.environ.get("APEXGRAPH_IDLE_MINUTES") or str(IDLE_MINUTES)
    with suppress(ValueError):
        if (minutes := float(text)) >= 0:
            return minutes * 60 or math.inf
    raise ServerError(f"APEXGRAPH_IDLE_MINUTES is {text!r}. Give a number of minutes, or 0 to never stop.")


def start_watching(home: Path, cache: Path, folder: Path, pid: int, limit_s: float) -> None:
    command = [sys.executable, "-m", __name__, str(home), str(cache), str(pid), str(limit_s)]
    with suppress(OSError):  # the server works without it
        java.spawn(command, folder, folder / "logs" / "idle.log")


def has_clients(process: psutil.Process, state: State) -> bool:
    """Whether a command, a notebook or Browser is connected. In doubt, one is."""
    try:
        connections = process.net_connections("tcp")
    except psutil.Error:
        return True
    return any(one.status == psutil.CONN_ESTABLISHED and one.laddr.port in state.ports for one in connections)


def watch(home: Path, cache: Path, pid: int, limit_s: float) -> None:
    """Return when the server has ended, by our doing or another's."""
    pause_s = min(LOOK_EVERY_S, limit_s / 4)
    time.sleep(pause_s)  # the server's start needs the processor more
    from apexgraph.server.local import START_TIMEOUT_S, LocalServer

    server = LocalServer(home, cache)
    # Pauses are counted, and the clock is not read: a laptop that wakes has not been unused all night.
    unused_s, last_use = 0.0, server.last_use()
    started_by = time.monotonic() + START_TIMEOUT_S
    while process := java.find_server(pid, server.folder):
        state, use = State.read(server.state_file), server.last_use()
        is_starting = not state.ready and time.monotonic() < started_by
        if is_starting or use != last_use or has_clients(process, state):
            unused_s, last_use = 0.0, use
        else:
            unused_s += pause_s
            server.build_class_archive()
            if unused_s >= limit_s and state.pid == pid and server.stop_unless_used_since(last_use):
                print(f"Stopped the server, which nobody had used for {limit_s / 60:g} minutes.")
                return
        time.sleep(pause_s)


if __name__ == "__main__":
    watch(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]), float(sys.argv[4]))
