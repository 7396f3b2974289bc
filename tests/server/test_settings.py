import psutil
import pytest

from apexgraph.errors import ServerError
from apexgraph.server import memory
from apexgraph.server.archive import CLASS_LIST, ClassArchive
from apexgraph.server.download import install
from apexgraph.server.environment import FOREIGN_OPTIONS, own_java_options
from apexgraph.server.local import LocalServer
from apexgraph.server.memory import chosen_memory
from apexgraph.server.settings import Ports, configuration


@pytest.mark.parametrize(("text", "size"), [("2g", 2048), ("1.5 GB", 1536), ("900M", 900)])
def test_the_heap_is_a_setting(monkeypatch, text, size):
    monkeypatch.setenv("APEXGRAPH_HEAP", text)
    assert chosen_memory().heap_mb == size


@pytest.mark.parametrize("text", ["4", "lots", "0g", "4m"])
def test_a_heap_that_neo4j_cannot_run_in_is_refused(monkeypatch, text):
    monkeypatch.setenv("APEXGRAPH_HEAP", text)
    with pytest.raises(ServerError, match="APEXGRAPH_HEAP"):
        chosen_memory()


def test_the_newest_release_has_its_own_graph_and_does_not_announce_itself(monkeypatch):
    servers = {}
    for name in ("lts", "newest"):
        monkeypatch.setenv("APEXGRAPH_NEO4J", name)
        servers[name] = LocalServer()
    assert servers["lts"].folder != servers["newest"].folder
    lines = configuration(servers["newest"].release, Ports(1, 2)).splitlines()
    assert {"server.fleet_discovery.enabled=false", "dbms.fleet_manager.enabled=false"} <= set(lines)


def test_an_unknown_release_is_refused(monkeypatch):
    monkeypatch.setenv("APEXGRAPH_NEO4J", "4.4")
    with pytest.raises(ServerError, match="lts or newest"):
        LocalServer()


def test_a_class_archive_is_used_only_with_the_jars_that_it_was_made_from(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "a.jar").touch()
    archive = ClassArchive(tmp_path)
    archive.path.touch()
    assert ClassArchive(tmp_path).java_options() == [f"-XX:SharedArchiveFile={archive.path}"]
    (tmp_path / "lib" / "b.jar").touch()
    assert ClassArchive(tmp_path).java_options(or_list_classes=True) == [
        f"-XX:DumpLoadedClassList={CLASS_LIST}"
    ]
    assert ClassArchive(tmp_path).is_due()


@pytest.fixture
def computer(monkeypatch, tmp_path):
    """A container with this many megabytes."""

    def of(megabytes):
        (tmp_path / "limit").write_text(f"{megabytes * 2**20}\n")
        monkeypatch.setattr(memory, "_CONTAINER_LIMITS", [tmp_path / "limit"])

    for name in ("APEXGRAPH_HEAP", "APEXGRAPH_PAGE_CACHE"):
        monkeypatch.delenv(name, raising=False)
    return of


def test_a_heap_larger_than_the_computer_is_named(computer, monkeypatch, tmp_path):
    computer(1000)
    monkeypatch.setenv("APEXGRAPH_HEAP", "900m")
    with pytest.raises(ServerError, match=r"more memory than this computer has.* 900 MB.* 1,000 MB"):
        LocalServer(tmp_path / "home").start()


def test_the_defaults_shrink_on_a_small_computer(computer):
    computer(2048)
    assert chosen_memory() == (853, 170)


def test_java_gets_only_the_options_that_were_meant_for_this_server(monkeypatch, tmp_path):
    for name in FOREIGN_OPTIONS:
        monkeypatch.setenv(name, "-XX:+UseSerialGC")  # Java refuses a second collector
    server = LocalServer(tmp_path)
    install(server.release, server.cache)
    assert server.admin("--version").stdout.strip() == server.release.version
    monkeypatch.setenv("APEXGRAPH_JAVA_OPTIONS", r'-Xss4m "-Djava.io.tmpdir=D:\my files"')
    assert own_java_options() == ["-Xss4m", r"-Djava.io.tmpdir=D:\my files"]


def test_the_running_server_has_the_options_that_were_meant_for_it(graph):
    assert "-XX:TieredStopAtLevel=1" in psutil.Process(LocalServer().status().pid).cmdline()


@pytest.mark.parametrize(
    ("variable", "text"),
    [
        ("APEXGRAPH_JAVA_OPTIONS", "Xss4m"),
        ("APEXGRAPH_JAVA_OPTIONS", '"-Xss4m'),
        ("APEXGRAPH_IDLE_MINUTES", "an hour"),
        ("APEXGRAPH_IDLE_MINUTES", "-1"),
    ],
)
def test_a_setting_that_cannot_be_read_is_named(variable, text, monkeypatch, tmp_path):
    monkeypatch.setenv(variable, text)
    with pytest.raises(ServerError, match=variable):
        LocalServer(tmp_path).start()
