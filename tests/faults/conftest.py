"""A second server, which these tests kill, starve and restore while the others' stays as it is."""

import os
import shutil
import subprocess
import sys
import time
from typing import NamedTuple

import psutil
import pytest

from apexgraph.graph.studies import has_study
from apexgraph.server.java import running_servers
from apexgraph.server.local import LocalServer
from apexgraph.simulation.files import write_study
from apexgraph.simulation.study import simulate_study
from tests.faults.support import finish, launch, opened, run


class FirstStart(NamedTuple):
    server: LocalServer
    outputs: list[tuple[str, str]]
    command_lines: set[str]
    password: str
    servers: int


@pytest.fixture(scope="session")
def files(tmp_path_factory):
    return write_study(simulate_study(300, 40, seed=1), tmp_path_factory.mktemp("files"))


@pytest.fixture(scope="session")
def spare_home(tmp_path_factory):
    """Where the system allows, a small disk of its own, which a test can fill."""
    home = tmp_path_factory.mktemp("spare") / "Zoë Łask's graph"
    home.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=200m", "tmpfs", home]
    mounted = sys.platform == "linux" and os.geteuid() == 0 and subprocess.call(mount) == 0
    yield home
    LocalServer(home).stop()
    if mounted:
        shutil.copytree(
            LocalServer(home).log_file.parent, home.with_name("logs")
        )  # to look at after a failure
        subprocess.call(["umount", "--lazy", home])


@pytest.fixture(scope="session")
def first_start(spare_home):
    """Two commands start the spare server at once, in an empty folder, while their processes are watched."""
    with pytest.MonkeyPatch.context() as environment:
        environment.setenv("LC_ALL", "C")  # in which Java would know no accent
        commands = [launch("db", "start", home=spare_home) for _ in range(2)]
    watched = [psutil.Process(command.pid) for command in commands]
    command_lines = set()
    while any(command.poll() is None for command in commands):
        for parent in watched:
            try:
                command_lines |= {" ".join(child.cmdline()) for child in parent.children(recursive=True)}
            except psutil.Error:
                continue
        time.sleep(0.1)
    server, outputs = LocalServer(spare_home), [finish(command) for command in commands]
    servers = len(running_servers(server.folder))
    return FirstStart(server, outputs, command_lines, server.status().password, servers)


@pytest.fixture
def spare(first_start, monkeypatch):
    """The spare server, running, as the local one of every command."""
    monkeypatch.setenv("APEXGRAPH_HOME", str(first_start.server.home))
    first_start.server.start()
    return first_start.server


@pytest.fixture
def spare_graph(spare, files):
    """A connection that outlasts restarts, to a graph that holds the study `earlier`."""
    with opened(spare) as graph:
        if not has_study(graph, "earlier"):
            run("load", "features", files.features, "--study", "earlier")
        yield graph
