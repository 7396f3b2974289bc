import pandas as pd
import pytest

from apexgraph.graph.features import read_features
from apexgraph.workflows import demo as workflow
from tests.builders import make_study, rows


@pytest.fixture(autouse=True)
def own_name(monkeypatch, study):
    monkeypatch.setattr(workflow, "STUDY", study)


@pytest.mark.slow
def test_the_demo_finds_the_truth_spares_a_users_study_and_can_be_run_again(graph, cli, study, tmp_path):
    make_study(graph, study, [100.0, 200.0])
    first = workflow.demo(graph, out=tmp_path)
    answers, lipids = first.annotations, first.lipids
    is_lpe = lipids["true_class"] == "LPE"
    assert lipids["true_class"].value_counts().to_dict() == {"GPNAE": 19, "LPE": 7, "glyco-GPNAE": 5}
    assert lipids["formula"].tolist() == lipids["true_formula"].tolist()
    is_named = lipids["name"].fillna("").str.startswith("GPNAE")
    assert is_named[lipids["true_class"] == "GPNAE"].all()
    glyco = lipids["true_class"] == "glyco-GPNAE"
    assert is_named[glyco].sum() >= 4
    assert lipids.loc[glyco & ~is_named, "flags"].str.contains("unlikely_name").all()
    shorthands = lipids.loc[is_lpe, "true_name"].str.replace(r"\((.*)\)", r" \1", regex=True)
    assert lipids.loc[is_lpe, "identity"].tolist() == shorthands.tolist()
    assert lipids.loc[is_lpe, "flags"].str.contains("isomer").all()
    assert not is_named[is_lpe].any()
    assert "These data are simulated" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert len(pd.read_csv(tmp_path / "annotations.tsv", sep="\t")) == len(answers)

    written = (tmp_path / "annotations.tsv").read_bytes()
    again = cli("demo", "--out", tmp_path)
    assert (again.code, len(again.out.splitlines())) == (0, len(lipids) + 1)
    assert (tmp_path / "annotations.tsv").read_bytes() == written
    assert len(read_features(graph, study)) == 2
    text = "MATCH (s:Study) WHERE s.name STARTS WITH $study RETURN s.name, s.simulated ORDER BY s.name"
    assert rows(graph, text, study=study) == [(study, None), (f"{study}-2", True)]


def test_a_users_results_are_not_overwritten(cli, tmp_path):
    (tmp_path / "annotations.tsv").write_text("mine")
    outcome = cli("demo", "--out", tmp_path)
    assert outcome.code == 1
    assert "another study's results" in outcome.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
