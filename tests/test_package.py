import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import apexgraph
from apexgraph.annotation.answers.flags import FLAGS
from apexgraph.simulation.files import write_study
from apexgraph.simulation.study import simulate_study

ROOT = Path(__file__).resolve().parents[1]


def run(*command, cwd):
    done = subprocess.run([str(part) for part in command], cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_every_public_name_can_be_imported_and_is_in_the_manual():
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    for name in apexgraph.__all__:
        assert getattr(apexgraph, name) and f"`{name}`" in manual, name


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


def test_links_between_the_pages_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"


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


def test_the_manuals_example_runs(graph, tmp_path, monkeypatch, capsys):
    files = write_study(simulate_study(300, 60), tmp_path)
    for path, name in zip(files, ("features.csv", "spectra.mgf", "seeds.tsv"), strict=False):
        path.rename(tmp_path / name)
    monkeypatch.chdir(tmp_path)
    exec(
        re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(encoding="utf-8"), re.S)[0]
    )
    assert "of worms: m/z" in capsys.readouterr().out


def test_the_manual_explains_every_flag():
    manual = (ROOT / "docs" / "annotate.md").read_text(encoding="utf-8")
    assert all(f"| `{flag}` | {meaning} |" in manual for flag, meaning in FLAGS.items())
