"""annotate, explain, query, study and export, as a user runs them."""

import json

import pandas as pd
import pytest

import apexgraph
from apexgraph.graph.edges import count_edges
from apexgraph.models import Seed
from apexgraph.simulation.files import write_study
from apexgraph.simulation.study import simulate_study
from tests.builders import ion_mz, make_study, rows

RESULT_COLUMNS = (
    "feature_id mz rt_s formula adduct name error_ppm confidence q_value "
    "layers seed_id hops flags alternatives"
)
ODD_NAME = "'}) DETACH DELETE n //"


@pytest.fixture
def acids(tmp_path):
    """Fatty acids, of which one is known, one is known wrongly, and a feature that is none."""
    mz = [ion_mz(f"C{carbons}H{2 * carbons}O2", "[M-H]-") for carbons in (14, 15, 16, 18)] + [180.5]
    names, formulas = ["=myristic acid", "", "", "oleic acid", ""], ["C14H28O2", "", "", "C18H34O2", ""]
    path = tmp_path / "acids.csv"
    columns = {"id": ["007", "b", "c", "d", "e"], "mz": mz, "name": names, "formula": formulas}
    pd.DataFrame(columns).to_csv(path, index=False)
    return path


def read(path):
    return pd.read_csv(path, sep="\t", dtype={"feature_id": str}, index_col="feature_id")


def test_annotate_joins_seeds_propagation_and_assignment(cli, graph, study, acids, tmp_path):
    out = tmp_path / "out"
    command = ("annotate", acids, "--polarity", "negative", "--study", study, "--out", out)
    outcome = cli(*command)
    assert (outcome.code, outcome.out) == (0, "")
    assert len(set(lines := outcome.err.splitlines())) == len(lines)
    assert {path.name for path in out.iterdir()} == {
        "annotations.tsv",
        "compounds.tsv",
        "report.html",
        "network.graphml",
    }
    table = read(out / "annotations.tsv")
    assert " ".join(["feature_id", *table.columns]).startswith(RESULT_COLUMNS)
    assert table["formula"].fillna("").tolist() == ["C14H28O2", "C15H30O2", "C16H32O2", "C18H36O2", ""]
    assert table.loc["007", "name"] == "'=myristic acid" and "seed" in table.loc["007", "flags"]
    assert "agreement" in table.loc["b", "flags"].split(";")
    assert "bad_seed" in table.loc["d", "flags"] and "C18H34O2" in table.loc["d", "alternatives"]
    alone = [apexgraph.read_annotations(graph, study, source) for source in ("propagation", "assignment")]
    assert all(
        table.loc["b", "confidence"] > each.set_index("feature_id").loc["b", "confidence"] for each in alone
    )
    stored = "MATCH (:Feature {study: $study})<-[:ANNOTATES]-(a {source: 'consensus'}) RETURN count(a)"
    assert rows(graph, stored, study=study) == [(4,)]

    text = cli("explain", study, "b").out
    for expected in ("seed 007: =myristic acid", "-> b: +CH2, by mass", "Candidate C15H30O2", "From C1"):
        assert expected in text
    assert "has no feature 'z'" in cli("explain", study, "z").err

    assert cli(*command).code == 0
    pd.testing.assert_frame_equal(read(out / "annotations.tsv"), table)


def test_without_seeds_it_still_gives_formulas(graph, study, acids):
    result = apexgraph.annotate(graph, acids, study=study, polarity="negative", no_seeds=True)
    assert (result.annotations["formula"].count(), result.annotations["name"].count()) == (4, 0)


@pytest.mark.parametrize(
    "option",
    [
        ("--transformations", "none such"),
        ("--seed-name", "("),
        ("--seed-network", "x"),
        ("--hops", 0),
        ("--adducts", "M+Q"),
        ("--elements", "CHX"),
        ("--gaps", 9),
        ("--min-cosine", 2),
        ("--min-confidence", 2),
    ],
)
def test_a_bad_option_is_refused_before_anything_is_loaded(cli, study, acids, tmp_path, option):
    command = ("annotate", acids, "--polarity", "negative", "--study", study, "--out", tmp_path / "out")
    outcome = cli(*command, *option)
    assert outcome.code == 1 and "Error: " in outcome.err
    assert study not in cli("study", "list").out


@pytest.mark.slow
def test_past_the_edge_limit_the_annotations_are_the_same(graph, study, tmp_path):
    files = write_study(simulate_study(500, 150), tmp_path)
    inputs = {"spectra": files.spectra, "seeds": files.seeds, "study": study}
    whole = apexgraph.annotate(graph, files.features, **inputs).annotations
    edges = count_edges(graph, study)["mass"]
    part = apexgraph.annotate(graph, files.features, max_mass_edges=10, **inputs).annotations
    assert count_edges(graph, study)["mass"] < edges and whole["hops"].max() > 1
    pd.testing.assert_frame_equal(part, whole)


def test_propagate_warns_of_seeds_that_a_partial_network_was_not_built_for(cli, graph, study):
    mz = [ion_mz(f"C{carbons}H{2 * carbons}O2") for carbons in (14, 15, 16, 17)]
    seeds = [Seed(0, "first", "C14H28O2", None), Seed(2, "second", "C16H32O2", None)]
    make_study(graph, study, mz, rt_s=[100, 130, 160, 190], seeds=seeds)
    apexgraph.build_mass_network(graph, study=study, around=[0])
    first_only = ("propagate", "--study", study, "--seed-name", "first")
    assert "part of the mass network" not in cli(*first_only).err
    assert "not for 1 of these seeds" in cli("propagate", "--study", study).err
    apexgraph.build_homologous_network(graph, study=study)
    assert "other layers have changed" in cli(*first_only).err


def test_query_reads_unless_told_to_write(cli, graph, study):
    make_study(graph, study, [100.5], seeds=[Seed(0, ODD_NAME, None, None)])
    found = "MATCH ({name: $name, seed: true})-->(f:Feature {study: $study}) RETURN f.mz AS mz, f, null AS no"
    outcome = cli("query", found, "--param", f"name={ODD_NAME}", "--study", study, "--format", "json")
    [row] = json.loads(outcome.out)
    assert (row["mz"], row["f"]["id"], row["no"]) == (100.5, "f0", None)
    change = ("query", "MATCH (f:Feature {study: $study}) SET f.note = 1", "--study", study)
    assert "Add --write" in cli(*change).err
    assert "1 properties set" in cli(*change, "--write").err
    assert "Invalid input" in cli("query", "MATCH (").err
    assert ODD_NAME in cli("query", "--saved", "seeds", "--study", study).out
    assert "no saved query" in cli("query", "--saved", "nothing").err


def test_a_study_is_listed_shown_exported_and_deleted_only_when_meant(cli, graph):
    make_study(graph, ODD_NAME, [100.5, 200.25], rt_s=[60, 90])
    assert ODD_NAME in cli("study", "list").out
    assert cli("study", "show", ODD_NAME).out.split("\n")[1].split() == ["features", "2"]
    assert cli("export", "features", "--study", ODD_NAME).out.startswith(
        "feature_id\tmz\trt_s\tpolarity\nf0\t100.5\t60"
    )
    assert "--yes" in cli("study", "delete", ODD_NAME).err
    assert cli("study", "delete", ODD_NAME, "--yes").code == 0
    assert "has no study" in cli("study", "show", ODD_NAME).err
