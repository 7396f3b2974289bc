"""Every test session has a Neo4j of its own, in a temporary folder."""

import os
import uuid
from pathlib import Path
from typing import NamedTuple

import pytest

from apexgraph.graph.connection import connect
from apexgraph.server.local import LocalServer

SHARED = Path(__file__).resolve().parents[2] / "shared" / "data"
USE_MATCHMS = ("importers", "lab", "networks")  # which takes half a minute to import and compile


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


def pytest_make_parametrize_id(val, argname):
    """Packed bytes hold the time, and the parallel workers must agree on a test's name."""
    return argname if isinstance(val, bytes) else None


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The tests of a folder share slow fixtures, so they go to one of the parallel workers."""
    # The longest go first, so that the workers end together.
    items.sort(key=lambda item: item.path.parent.name not in ("faults", "assign"))
    for item in items:
        folder = item.path.parent.name
        item.add_marker(pytest.mark.xdist_group("matchms" if folder in USE_MATCHMS else folder))
        if "first_start" in item.fixturenames:  # it starts and restarts a second server
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session", autouse=True)
def own_home(tmp_path_factory):
    """No test, and no command that a test starts, can reach the user's graph."""
    with pytest.MonkeyPatch.context() as environment:
        for name in [name for name in os.environ if name.startswith("NEO4J_")]:
            environment.delenv(name)
        # Java's optimising compiler costs these short-lived servers more than it saves.
        environment.setenv("APEXGRAPH_JAVA_OPTIONS", "-XX:TieredStopAtLevel=1")
        home = tmp_path_factory.mktemp("home")
        environment.setenv("APEXGRAPH_HOME", str(home))
        yield home
        LocalServer(home).stop()


@pytest.fixture(scope="session")
def graph(own_home):
    """Reached through neo4j://, as a cluster would be. Commands find the same server as their local one."""
    address = LocalServer(own_home).start()
    routed = address.uri.replace("bolt://", "neo4j://")
    with connect(
        routed, username=address.username, password=address.password, database="neo4j"
    ) as connection:
        yield connection


@pytest.fixture
def study():
    return f"study-{uuid.uuid4().hex[:8]}"


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("the reference data in ../shared/data are absent")
    return SHARED


@pytest.fixture
def cli(graph, capsys):
    """Run a command in this process."""
    from apexgraph.cli.main import main

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return Outcome(ended.value.code or 0, *capsys.readouterr())

    return run
