import io
import json
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from apexgraph.graph.annotations import write_seeds
from apexgraph.graph.edges import write_edges
from apexgraph.graph.studies import new_study
from apexgraph.models import Seed
from apexgraph.reports.comparison_style import told_apart
from apexgraph.workflows.compare import changed_neighbours
from apexgraph.workflows.samples import load_samples
from tests.builders import ion_mz, make_edges, make_study, rows
from tests.cohort.cohorts import make_cohort, write_sheet

AWKWARD = "=$x^{$ </b>"
STORED = "MATCH (:Feature {study: $study})-[:COMPARED_IN]->(c) RETURN c.name, count(*) ORDER BY c.name"


@pytest.fixture
def samples(graph, study, tmp_path):
    table, samples = make_cohort()
    table.mz[20] = ion_mz("C6H13NO2")
    with new_study(graph, study, table) as run:
        write_seeds(run, [Seed(0, AWKWARD, None, None), Seed(20, "leucine", "C6H13NO2", None)])
        write_edges(run, make_edges("mass", [(1, 20), (20, 30)], transformation=["CH2", "O"]))
    load_samples(graph, write_sheet(tmp_path / "sheet.tsv", samples), study=study)
    return samples


@pytest.fixture
def compare(cli, study):
    return lambda *options: cli("compare", "--study", study, "--permutations", 5, "--groups", *options)


def test_the_table_and_the_plots_are_written(compare, samples, tmp_path):
    out = tmp_path / "out"
    assert "Tested 60 of 60 features" in compare("A", "B", "--out", out).err
    table = pd.read_csv(out / "comparison.tsv", sep="\t", index_col="feature_id")
    assert set(table.index[:5]) == {"f0", "f1", "f2", "f3", "f4"} and set(table.higher_in[:5]) == {"A"}
    assert (table.name["f0"], table.formula["f20"]) == (f"'{AWKWARD}", "C6H13NO2")
    levels = pd.read_csv(out / "intensities.tsv", sep="\t", index_col="feature_id")
    assert np.allclose(levels.filter(like="(A)").median(axis=1), table.median_a)
    assert json.loads((out / "summary.json").read_text())["q2"] > 0.6
    for plot in ("pca", "scores", "permutations", "volcano", "heatmap"):
        assert (out / f"{plot}.png").read_bytes().startswith(b"\x89PNG")
        assert ElementTree.parse(out / f"{plot}.svg").getroot().tag.endswith("svg")
    assert f"{AWKWARD} (1.00)" in ElementTree.parse(out / "heatmap.svg").getroot().itertext()


def test_a_small_study_leaves_no_plot_of_an_earlier_one(compare, graph, study, samples, tmp_path):
    load_samples(graph, write_sheet(tmp_path / "sheet.tsv", samples[7:9]), study=study)
    (tmp_path / "scores.png").touch()
    assert "Only fold changes" in compare("A", "B", "--out", tmp_path).err
    assert {path.name for path in tmp_path.glob("*.png")} == {"volcano.png", "heatmap.png"}


def test_cypher_can_ask_which_neighbours_of_a_formula_changed(compare, graph, study, samples):
    printed = pd.read_csv(io.StringIO(compare("A", "B").out), sep="\t", index_col="feature_id")
    [found] = changed_neighbours(graph, "NO2C6H13", study=study).itertuples()
    assert (found.neighbour_id, found.edges, found.comparison) == ("f1", ["CH2"], "A vs B")
    assert found.fold_change == pytest.approx(printed.fold_change["f1"])


def test_a_comparison_replaces_only_itself_and_goes_with_its_sheet(compare, graph, study, samples, tmp_path):
    sheet = write_sheet(tmp_path / "three.tsv", [replace(samples[0], group="C"), *samples[1:]])
    load_samples(graph, sheet, study=study)
    for groups in ("AB", "CB", "BA"):
        compare(*groups)
    assert load_samples(graph, sheet, study=study).unchanged
    assert rows(graph, STORED, study=study) == [("B vs A", 60), ("C vs B", 60)]
    assert "rested on the old sheet" in load_samples(graph, tmp_path / "sheet.tsv", study=study).notes[-1]
    assert rows(graph, "MATCH (c:Comparison {study: $study}) RETURN c", study=study) == []


def test_wrong_groups_are_answered_with_the_right_ones(compare, samples):
    assert "no group 'cow', QCs and blanks aside. It has 'A' (8), 'B' (8)" in compare("A", "cow").err
    assert "two different groups" in compare("A", "A").err


def test_a_study_needs_samples_and_a_sheet(compare, graph, study):
    make_study(graph, study, [100.0])
    assert "has no samples" in compare("A", "B").err
    make_study(graph, study, [100.0], samples=["a"], intensities=np.ones((1, 1)), replace=True)
    assert "apexgraph load samples" in compare("A", "B").err


def test_three_groups_and_their_classes(compare, graph, study, tmp_path):
    table, samples = make_cohort(subjects=10)
    samples = [
        replace(one, group="C") if one.group == "B" and at % 2 else one for at, one in enumerate(samples)
    ]
    seeds = [Seed(at, f"n{at}", None, None, compound_class="up" if at < 5 else "flat") for at in range(10)]
    with new_study(graph, study, table) as run:
        write_seeds(run, seeds)
    load_samples(graph, write_sheet(tmp_path / "sheet.tsv", samples), study=study)
    assert "A (10 subjects), B (5 subjects), C (5" in compare("A", "B", "C", "--out", tmp_path).err
    found = pd.read_csv(tmp_path / "comparison.tsv", sep="\t", index_col="feature_id")
    assert set(found.index[:5]) == {f"f{at}" for at in range(5)} and set(found.higher_in[:5]) == {"A"}
    assert (found["p_value A vs C"][:5] < 0.01).all() and (found["p_adjusted B vs C"][:5] > 0.05).all()
    up, flat = pd.read_csv(tmp_path / "classes.tsv", sep="\t").to_dict("records")
    assert (up["class"], up["compounds"], up["higher_in"]) == ("up", 5, "A")
    assert up["p_adjusted"] < 0.05 < flat["p_adjusted"]
    assert {path.stem for path in tmp_path.glob("*.svg")} == {"pca", "volcano", "classes", "heatmap"}


def test_what_the_blanks_hold_is_flagged_and_not_tested(compare, graph, study, tmp_path):
    table, samples = make_cohort()
    table.intensities[:, -1] /= 100
    table.intensities[[0, 10], -1] *= 100  # f0 is still four times higher in group A
    samples[-1] = replace(samples[-1], role="blank")
    with new_study(graph, study, table):
        pass
    sheet = write_sheet(tmp_path / "sheet.tsv", samples)
    assert "Flagged 1 features" in load_samples(graph, sheet, study=study).notes[-1]
    found = pd.read_csv(io.StringIO(compare("A", "B").out), sep="\t", index_col="feature_id")
    assert found.loc[found.p_value.isna(), ["not_tested", "flags"]].T.to_dict("list") == {
        "f10": ["in blanks", "blank"]
    }
    load_samples(graph, sheet, study=study, blank_ratio=0)
    assert "Tested 60 of 60" in compare("A", "B").err


def test_a_figure_names_samples_by_what_tells_them_apart():
    assert told_apart(["0317_HILIC_A12_Pos.mzML", "0317_HILIC_A22_Pos.mzML"]) == ["A12", "A22"]
    assert told_apart(["cow_1", "cow_2"]) == ["cow_1", "cow_2"]
