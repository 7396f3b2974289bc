"""What can be checked of Windows and macOS from any computer."""

import io
import runpy
import sys
import sysconfig
import tomllib
from pathlib import Path

import platformdirs
import pytest
from packaging.requirements import Requirement

from apexgraph.errors import ServerError
from apexgraph.server import environment
from apexgraph.server.folders import home_folder
from apexgraph.server.local import LocalServer

TOP = Path(__file__).resolve().parents[2]
STORE_PYTHON = r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.13_3.13.1.0_x64__abc"


@pytest.fixture
def app_data(tmp_path, monkeypatch):
    monkeypatch.delenv("APEXGRAPH_HOME")
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setattr(platformdirs, "user_data_path", lambda *_: tmp_path / "AppData")
    return tmp_path / "AppData"


def test_the_stores_python_keeps_the_graph_where_java_and_a_later_python_see_it(app_data, monkeypatch):
    assert home_folder() == app_data
    with monkeypatch.context() as store:
        store.setattr(sys, "base_prefix", STORE_PYTHON)
        outside = home_folder()
    assert outside == app_data.parent / ".apexgraph" / "data" == home_folder()


def test_the_stores_python_finds_an_earlier_graph_at_its_real_place(app_data, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "base_prefix", STORE_PYTHON)
    (tmp_path / "private").mkdir()
    app_data.symlink_to(tmp_path / "private")
    assert home_folder() == tmp_path / "private"


def test_a_path_outside_the_code_page_of_windows_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(environment, "ARGUMENT_ENCODING", "cp1252")
    environment.require_readable(tmp_path / "José", "")
    with pytest.raises(ServerError, match=r"Łukasz.*APEXGRAPH_HOME"):
        LocalServer(tmp_path / "Łukasz").start()


def test_an_install_on_windows_for_arm_says_which_python_to_use(monkeypatch):
    monkeypatch.setattr(sysconfig, "get_platform", lambda: "win-arm64")
    with pytest.raises(SystemExit, match="64-bit Intel Python"):
        runpy.run_path(str(TOP / "setup.py"))


@pytest.mark.parametrize(
    ("machine", "python", "allowed"),
    [
        ("x86_64", "3.13", ["0.62.1"]),
        ("x86_64", "3.14", ["0.63.0b1"]),
        ("arm64", "3.14", ["0.62.1", "0.63.1"]),
    ],
)
def test_an_intel_mac_gets_the_last_numba_that_was_built_for_it(machine, python, allowed):
    mac = {"sys_platform": "darwin", "platform_machine": machine, "python_version": python}
    declared = tomllib.loads((TOP / "pyproject.toml").read_text())["project"]["dependencies"]
    versions = ["0.62.1", "0.63.1"] + (["0.63.0b1"] if machine == "x86_64" else [])
    for needed in map(Requirement, declared):
        if needed.name == "numba" and (not needed.marker or needed.marker.evaluate(mac)):
            versions = list(needed.specifier.filter(versions, prereleases=True))
    assert versions == allowed


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_piped_query_is_read_whatever_the_locale(encoding, cli, monkeypatch):
    piped = io.BytesIO("RETURN 'β-alanine' AS name".encode(encoding))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(piped, encoding="cp1252"))
    assert cli("query", "-").out.split() == ["name", "β-alanine"]
