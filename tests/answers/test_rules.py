"""The rules of the one answer, on claims that are written by hand."""

import pytest

from apexgraph.graph.annotations import read_annotations
from apexgraph.graph.steps import step
from apexgraph.models import Seed
from apexgraph.workflows.curate import curate
from apexgraph.workflows.query import saved_query
from tests.builders import ion_mz, make_edges, make_study, rows

PC, NO_P, CAFFEINE = "C42H82NO8P", "C45H82N2O6", "C8H10N4O2"
KEY = "RYYVLZVUVIJVGH-UHFFFAOYSA-N"
_CLAIM = """
UNWIND $claims AS claim
MATCH (feature:Feature {key: $prefix + toString(claim.at)}), (run:Run {uid: $run})
CREATE (feature)<-[:ANNOTATES]-(a:Annotation {run: $run, rank: 1, seed: false, flags: []})-[:MADE_BY]->(run)
SET a += claim"""


def claim(source, formula, confidence, at=1, adduct="[M+H]+", error_ppm=1.0, **more):
    return dict(
        source=source,
        formula=formula,
        confidence=confidence,
        at=at,
        adduct=adduct,
        error_ppm=error_ppm,
        **more,
    )


def relative(formula, confidence, **more):
    named = {"name": "PC 34:1+x", "name_confidence": 0.8, "seed_id": "f0", "hops": 1}
    return claim("propagation", formula, confidence, **named | more)


def caffeine(confidence, **more):
    known = {"identity": "caffeine", "inchikey": KEY, "class": "Alkaloids", "formula_confidence": confidence}
    return claim("identification", CAFFEINE, confidence, **known | more)


@pytest.fixture
def answers(graph, study):
    def decide(*claims, seeds=(), edges=()):
        seeds = [Seed(0, "PC 34:1", PC, "[M+H]+"), *seeds]
        make_study(graph, study, [ion_mz(PC), ion_mz(CAFFEINE), 196.091, 217.07], seeds=seeds, edges=edges)
        with step(graph, study, "assign") as run:
            rows(graph, _CLAIM, write=True, claims=claims, prefix=run.study.prefix, run=run.uid)
        return shown()

    def shown():
        return read_annotations(graph, study).astype(object).fillna("")

    decide.again = shown
    return decide


def test_a_rival_formula_is_a_disagreement_and_lowers_the_confidence(answers):
    row = answers(relative(PC, 0.6, error_ppm=3.0), claim("assignment", NO_P, 0.8)).loc[1]
    assert (row.formula, row["name"], row.seed_id, row["flags"], row.alternatives) == (
        NO_P,
        "",
        "",
        "disagreement",
        PC,
    )
    assert row.confidence == pytest.approx(0.8 * 0.4 / (1 - 0.8 * 0.6), abs=0.002)
    assert row.q_value == pytest.approx(1 - row.confidence, abs=1e-4)


def test_a_seed_knows_its_adduct(answers):
    table = answers(claim("assignment", "C42H79O8P", 0.8, at=0, adduct="[M+NH4]+", error_ppm=0.0))
    assert table.loc[0, ["formula", "flags", "confidence"]].tolist() == [PC, "seed;other_adduct", 1]


def test_a_cation_and_its_protonated_form_are_no_rivals(answers):
    row = answers(relative("C8H11N4O2", 0.6, adduct="[M]+"), claim("assignment", CAFFEINE, 0.8)).loc[1]
    assert (row["name"], row["flags"]) == ("PC 34:1+x", "")


@pytest.mark.parametrize(("formula", "name"), [(NO_P, ""), ("C44H84NO8P", "PC 34:1+x")])
def test_a_phospholipids_relative_has_phosphorus(answers, formula, name):
    row = answers(relative(None, 0.7, flags=["no_formula"]), claim("assignment", formula, 0.8)).loc[1]
    assert (row.formula, row["name"], row["flags"]) == (formula, name, "")


def test_a_seed_with_only_a_name_gets_no_guessed_formula(answers):
    seed = Seed(1, "something", None, "[M+Na]+", "software")
    row = answers(claim("assignment", CAFFEINE, 0.9), caffeine(0.9), seeds=[seed]).loc[1]
    assert row[["formula", "adduct", "identity", "inchikey", "alternatives"]].tolist() == [
        *("", "[M+Na]+", "something", "", CAFFEINE)
    ]


def test_a_relative_falls_with_its_seed(graph, study, answers):
    assert answers(relative(PC, 0.9)).loc[1, "name"] == "PC 34:1+x"
    curate(graph, "f0", "correct", study=study, name="PE 37:1", formula=PC)
    assert answers.again().loc[1, ["name", "formula"]].tolist() == ["", ""]
    curate(graph, "f0", "withdraw", study=study)
    assert answers.again().loc[1, "name"] == "PC 34:1+x"


def test_a_likely_structure_changes_the_formula_of_all_its_ions(graph, study, answers):
    ions = [
        make_edges("isotopologue", [(2, 1)], isotope=["13C"]),
        make_edges("adduct", [(3, 1)], adduct=["[M+Na]+"], main_adduct=["[M+H]+"]),
    ]
    table = answers(
        claim("assignment", "C7H14O6", 0.5, error_ppm=4.0),
        claim("assignment", "C7H14O6", 0.5, at=2, error_ppm=4.5, flags=["isotopologue"]),
        claim("assignment", "C7H14O6", 0.5, at=3, adduct="[M+Na]+", flags=["ion_form"]),
        caffeine(0.8),
        edges=ions,
    )[1:]
    for column, value in {
        "formula": CAFFEINE,
        "identity": "caffeine",
        "compound_id": "f1",
        "level": 3,
    }.items():
        assert set(table[column]) == {value}
    assert table["adduct"].tolist() == ["[M+H]+", "[M+H]+", "[M+Na]+"] and table.loc[2, "error_ppm"] == 1.5
    assert (table["identity_confidence"] <= table["confidence"]).all()

    curate(graph, "f1", "confirm", study=study, standard=True)
    assert answers.again()[["inchikey", "level"]].values.tolist()[1:] == [[KEY, 1], [KEY, 2], [KEY, 2]]
    curate(graph, "f1", "reject", study=study, name="Caffeine")
    assert set(answers.again()["identity"][1:]) == {""}


@pytest.mark.parametrize(
    ("formula_confidence", "structure_confidence", "identity", "level"),
    [(0.95, 0.6, "caffeine", 3), (0.95, 0.05, "", 4), (0.5, 0.05, "", 5)],
)
def test_the_level_goes_as_far_as_the_evidence(
    answers, formula_confidence, structure_confidence, identity, level
):
    row = answers(claim("assignment", CAFFEINE, formula_confidence), caffeine(structure_confidence)).loc[1]
    assert (row.identity, row.level) == (identity, level)


def test_a_lipids_shorthand_comes_before_a_structure(answers):
    lipid = claim("lipid", PC, 0.7, identity="PC 34:1", **{"class": "PC"})
    row = answers(claim("assignment", PC, 0.9), lipid, caffeine(0.8) | {"formula": PC}).loc[1]
    assert (row.identity, row["class"], row.inchikey) == ("PC 34:1", "PC", "")


def test_the_saved_queries_forget_what_was_rejected(graph, study, answers):
    answers(relative(PC, 0.9), claim("assignment", PC, 0.9))
    curate(graph, "f0", "reject", study=study)
    curate(graph, "f1", "reject", study=study, formula=PC)
    assert saved_query(graph, "seeds", {"study": study}).empty
    assert study not in set(saved_query(graph, "formula-in-studies", {"formula": PC, "limit": 9999})["study"])
    unknowns = saved_query(graph, "unknowns", {"study": study})
    assert len(unknowns) == 4 and unknowns["formula"].isna().all()


def test_a_lipid_of_another_class_is_not_named_after_the_seed(answers):
    isomer = claim("lipid", PC, 0.9, identity="PE 37:1", **{"class": "PE"})
    row = answers(relative(PC, 0.9), isomer).loc[1]
    assert (row["name"], row["identity"], row["flags"]) == ("", "PE 37:1", "unlikely_name")


def test_no_guess_disagrees_with_a_labelled_standard(answers):
    standard = Seed(2, "caffeine-13C", "C7H10N4O2[13C]", "[M+H]+")
    assert answers(claim("assignment", "C9H13N3S", 0.3, at=2), seeds=[standard]).loc[2, "flags"] == "seed"
