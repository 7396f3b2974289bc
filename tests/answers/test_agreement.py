"""Whatever was done to a study, every way of reading it gives the one answer."""

import random
import re
from xml.etree import ElementTree

import pandas as pd
import pytest

import apexgraph
from apexgraph.chemistry.adducts import parse_adduct
from apexgraph.chemistry.formula import parse_formula
from apexgraph.chemistry.ion_fit import fit_ion
from apexgraph.graph.answers import update_answers
from apexgraph.graph.edges import count_edges
from apexgraph.simulation.files import write_study
from apexgraph.simulation.study import simulate_study
from tests.builders import ion_mz, rows
from tests.report.reading import report_table

COMPARED = ["name", "formula", "identity"]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return write_study(simulate_study(300, 60), tmp_path_factory.mktemp("simulated"))


def answers(graph, study):
    table = apexgraph.read_annotations(graph, study).astype(object)
    return table.where(table.notna(), None).set_index("feature_id", drop=False)


def act(action, graph, study, files, chance, folder):
    table = answers(graph, study)
    known = table[table["name"].notna() | table["identity"].notna()]
    feature = chance.choice(list(known.index if len(known) else table.index))
    said = table.loc[feature]
    if action == "load":
        apexgraph.load_seeds(graph, files.seeds, study=study)
    elif action == "annotate":
        apexgraph.annotate(graph, files.features, spectra=files.spectra, seeds=files.seeds, study=study)
    elif action == "transfer":
        apexgraph.export_study(graph, study, out=folder / "study.apex")
        apexgraph.delete_study(graph, study)
        apexgraph.import_study(graph, folder / "study.apex")
        assert answers(graph, study).equals(table)
    elif action == "reject" and len(known):
        given = chance.choice([{}, {"name": said["identity"] or said["name"]}])
        apexgraph.curate(graph, feature, "reject", study=study, **given)
        assert (said["identity"] or said["name"]) not in answers(graph, study).loc[feature, COMPARED].tolist()
    elif action == "curate":
        ion = (
            {"formula": said["formula"], "adduct": said["adduct"]}
            if "isotopologue" not in said["flags"]
            else {}
        )
        apexgraph.curate(graph, feature, "correct", study=study, name=f"{study} {chance.random():.6f}", **ion)


def assert_consistent(table, polarity):
    for row in table.to_dict("records"):
        flags = row["flags"].split(";")
        assert not (row["formula"] and "no_formula" in flags)
        if row["formula"] and "isotopologue" not in flags:
            ion = (
                parse_formula(row["formula"]),
                row["mz"],
                polarity[row["feature_id"]],
                parse_adduct(row["adduct"]),
            )
            assert fit_ion(*ion, only_that_adduct=True).verdict != "wrong"
        if row["name"] and row["hops"]:
            seed = table.loc[row["seed_id"]]
            assert row["name"].startswith(seed["name"])
            change = re.fullmatch(r"([+-][A-Z]\w*)*", row["name"].removeprefix(seed["name"]))
            if change and row["formula"] and seed["formula"]:
                formula = parse_formula(seed["formula"])
                for sign, part in re.findall(r"([+-])(\w+)", change[0]):
                    formula += parse_formula(part) * int(f"{sign}1")
                assert str(formula) == row["formula"]
        if row["identity"]:
            assert row["level"] <= 3 and (
                not row["formula"] or row["identity_confidence"] <= row["confidence"]
            )
        assert table.loc[row["compound_id"], "formula"] == row["formula"] or not row["formula"]


def assert_read_alike(graph, study, table, chance, folder):
    named = table[table["name"].notna()]
    for feature in chance.sample(list(named.index), min(4, len(named))):
        row, told = table.loc[feature], apexgraph.explain(graph, study, feature)
        assert [told.answer[column] for column in COMPARED] == row[COMPARED].tolist()
        if row["hops"]:
            path = told.proposals[0]["path"]
            assert (path[0]["id"], path[-1]["id"]) == (row["seed_id"], feature)
        for column in ("name", "formula"):
            if row[column]:
                found = apexgraph.find(graph, **{column: row[column]}, limit=10**6)
                ours = set(found["feature_id"][found["study"] == study])
                assert ours >= set(table.index[table[column] == row[column]])
                assert column == "name" or ours == set(table.index[table[column] == row[column]])

    expected = table[COMPARED].values.tolist()
    apexgraph.write_report(graph, study=study, out=folder / "report.html")
    assert report_table(folder / "report.html", COMPARED) == expected
    apexgraph.export_graphml(graph, study=study, out=folder / "network.graphml")
    root = ElementTree.parse(folder / "network.graphml").getroot()
    keys = {key.get("id"): key.get("attr.name") for key in root.iterfind("{*}key")}
    nodes = [{keys[data.get("key")]: data.text for data in node} for node in root.iterfind(".//{*}node")]
    assert [[node.get(column) for column in COMPARED] for node in nodes] == expected
    apexgraph.export_mztab(graph, study=study, out=folder / "study.mzTab")
    lines = [line.split("\t") for line in (folder / "study.mzTab").read_text(encoding="utf-8").splitlines()]
    place = next(line for line in lines if line[0] == "SMH").index("chemical_formula")
    assert {line[place] for line in lines if line[0] == "SML"} - {"null"} == set(table["formula"].dropna())


@pytest.mark.parametrize("seed", [1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (2, 3))])
def test_every_reader_agrees_after_any_sequence(graph, study, files, seed, tmp_path):
    chance = random.Random(seed)
    apexgraph.load_features(graph, files.features, study=study)
    polarity = apexgraph.feature_table(graph, study=study).set_index("feature_id")["polarity"]
    actions = ["load", "annotate", "curate", "reject", "transfer", "curate", "reject"]
    for action in ["annotate"] * (seed % 2) + chance.sample(actions, len(actions)):
        act(action, graph, study, files, chance, tmp_path)
        table = answers(graph, study)
        assert_consistent(table, polarity)
        assert_read_alike(graph, study, table, chance, tmp_path)

    # A curation revises only some answers. Deciding them all again must give the same.
    rows(graph, "MATCH (s:Study {name: $study}) SET s.answers = 'stale'", write=True, study=study)
    update_answers(graph, study)
    pd.testing.assert_frame_equal(
        answers(graph, study).drop(columns="q_value"), table.drop(columns="q_value")
    )


def test_the_same_command_gives_a_used_study_the_result_of_a_new_one(graph, study, files, tmp_path):
    first, second = pd.read_csv(files.features, sep=None, engine="python").iloc[:2, 0]
    (tmp_path / "edges.csv").write_text(f"source_id,target_id,cosine\n{first},{second},0.9\n")
    apexgraph.annotate(graph, files.features, spectra=files.spectra, seeds=files.seeds, study=study)
    for command in ({"spectra": files.spectra, "edges": tmp_path / "edges.csv"}, {}):
        used = apexgraph.annotate(graph, files.features, study=study, **command).annotations
        new = apexgraph.annotate(
            graph, files.features, study=f"{study}-new", replace=True, **command
        ).annotations
        pd.testing.assert_frame_equal(used, new)
        assert count_edges(graph, study) == count_edges(graph, f"{study}-new")
        assert count_edges(graph, study)["spectral"] == len(command) // 2


def test_a_curated_formula_that_is_20_ppm_off_outlives_annotate(graph, study, tmp_path):
    (tmp_path / "t.csv").write_text(f"id,mz\na,{ion_mz('C27H30O16') * (1 + 20e-6)}\n")
    apexgraph.load_features(graph, tmp_path / "t.csv", study=study, polarity="positive")
    apexgraph.curate(graph, "a", "correct", study=study, name="rutin", formula="C27H30O16")
    row = apexgraph.annotate(graph, tmp_path / "t.csv", study=study, polarity="positive").annotations.loc[0]
    assert (row["name"], row["formula"], row["confidence"]) == ("rutin", "C27H30O16", 1)
    assert "bad_seed" not in row["flags"]
