import csv
import inspect
import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

import apexgraph
from apexgraph.annotation.answers.flags import FLAGS
from apexgraph.graph.queries import query_text
from apexgraph.simulation.files import write_study
from apexgraph.simulation.study import simulate_study
from scripts import manual

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def command_lines(text):
    lines = "".join(blocks(text, "sh")).splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("apexgraph ")]


def test_the_reference_has_every_public_name():
    listed = {part.rpartition(".")[2] for part in manual.functions()}
    assert set(apexgraph.__all__) - listed == {"__version__"}


def test_every_parameter_of_a_public_function_is_described():
    for name in apexgraph.__all__:
        if inspect.isfunction(function := getattr(apexgraph, name)):
            described = re.findall(r"^    \**(\w+): ", inspect.getdoc(function), re.MULTILINE)
            assert set(inspect.signature(function).parameters) <= set(described), name


def test_the_reference_has_every_command_with_its_options():
    reference = {part.partition("\n")[0].removeprefix("## "): part for part in manual.commands()}
    assert "--same-samples" in reference["link"] and "apexgraph load compounds" in reference["load compounds"]
    assert {"annotate", "db backup", "validate structures"} <= set(reference)


def test_every_option_that_the_pages_name_exists():
    known = set(re.findall(r"--[a-z-]+", "".join(manual.commands()))) | {"--help", "--strict", "--user"}
    for path in PAGES:
        text = path.read_text(encoding="utf-8")
        ours = " ".join([*re.findall(r"`[^`\n]+`", text), *map(" ".join, command_lines(text))])
        assert set(re.findall(r"(?<![\w-])--[a-z][a-z-]+(?![\w=-])", ours)) <= known, path.name


def test_links_between_the_pages_lead_somewhere():
    for path in PAGES:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", path.read_text(encoding="utf-8")):
            assert (path.parent / target).exists(), f"{path.name} links to {target}"


def test_the_manual_explains_every_flag():
    assert all(f"| `{flag}` | {meaning} |" in page("reference/results.md") for flag, meaning in FLAGS.items())


def test_the_manual_quotes_the_plain_round_of_the_assignment():
    [quoted] = blocks(page("methods/assign.md"), "cypher")
    assert quoted.strip() in query_text("assign/plain_round")


def test_the_python_example_runs(graph, tmp_path, monkeypatch, capsys):
    files = write_study(simulate_study(300, 60), tmp_path)
    for path, name in zip(files, ("features.csv", "spectra.mgf", "seeds.tsv"), strict=False):
        path.rename(tmp_path / name)
    monkeypatch.chdir(tmp_path)
    exec(blocks(page("reference/python.md"), "python")[0])
    assert "of worms: m/z" in capsys.readouterr().out


def test_the_tutorial_gives_what_it_says(graph, cli, shared, tmp_path, monkeypatch):
    tutorial = page("tutorial.md")
    monkeypatch.chdir(tmp_path)
    for name in re.findall(r"curl -fL -o (\S+)", tutorial):
        Path(name).symlink_to(shared / "studies/gnps2_hilic" / name)
    for name, text in zip(("samples.csv", "flies-verdicts.csv"), blocks(tutorial, "csv"), strict=True):
        Path(name).write_text(text, encoding="utf-8")
    said = {}
    for command in command_lines(tutorial):
        if command != ["db", "stop"]:  # the other tests share this server
            said[command[0]] = cli(*command)
            assert said[command[0]].code == 0, said[command[0]].err
    assert "871 features, 17 samples" in said["annotate"].err
    assert "L-Homoserine" in said["explain"].out and "in-source fragment" in said["explain"].out

    compounds = pd.read_csv("flies/compounds.tsv", sep="\t", index_col="compound_id")
    shown = [line.strip("| ") for line in tutorial.splitlines() if re.match(r"\| \d", line)]
    assert len(shown) == 3
    for key, formula, identity, confidence, level in csv.reader(line.replace(" | ", ",") for line in shown):
        row = compounds.loc[int(key)]
        assert [row["formula"], row["identity"], row["level"]] == [formula, identity, int(level)]
        assert row["identity_confidence"] == pytest.approx(float(confidence), abs=0.03)
    assert compounds.loc[847, "identity"] == "6-aminohexyl phosphate"

    reviewed = pd.read_excel("flies.xlsx", dtype=str).set_index("feature_id")
    assert "confirmed" in reviewed.loc["419", "flags"] and "rejected" in reviewed.loc["847", "flags"]
    assert reviewed.loc["847", "identity"] != "6-aminohexyl phosphate"
    assert "<svg" in Path("groups/volcano.svg").read_text(encoding="utf-8")
    apexgraph.delete_study(graph, "flies")
