import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


def run(*command, cwd):
    done = subprocess.run([str(part) for part in command], cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_help_imports_no_heavy_library(tmp_path):
    script = "import sys, apexgraph.cli.main; print(*sys.modules)"
    imported = run(sys.executable, "-c", script, cwd=tmp_path).split()
    assert not {"numpy", "pandas", "neo4j", "numba", "matchms", "scipy"} & set(imported)


def test_every_package_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    found = [
        ".".join(("apexgraph", *path.parent.relative_to(ROOT).parts)).replace(
            "apexgraph.apexgraph", "apexgraph"
        )
        for folder in ("apexgraph", "importers", "cypher")
        for path in (ROOT / folder).rglob("__init__.py")
    ]
    assert sorted(listed) == sorted(found)


def test_an_installed_copy_runs_the_demo_outside_the_checkout(graph, tmp_path, monkeypatch):
    """pip builds the wheel from the last commit, and installs that."""
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    site = tmp_path / "site"
    pip = (sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--no-index")
    run(*pip, "--target", site, f"git+{ROOT.as_uri()}", cwd=tmp_path)
    assert {path.name.partition("-")[0] for path in site.iterdir()} <= {"apexgraph", "bin"}
    monkeypatch.setenv("PYTHONPATH", str(site))
    where = run(sys.executable, "-c", "import apexgraph.cypher as c; print(c.__file__)", cwd=tmp_path)
    assert Path(where.strip()).is_relative_to(site)
    run(sys.executable, "-m", "apexgraph", "demo", "--out", "demo", cwd=tmp_path)
    assert "GPNAE" in next((tmp_path / "demo").rglob("annotations.tsv")).read_text(encoding="utf-8")
