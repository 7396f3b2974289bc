import math

import numpy as np
import pytest

from apexgraph.annotation.scoring.model import load_model
from apexgraph.graph.annotations import read_annotations
from apexgraph.graph.steps import published_run, step
from apexgraph.models import Spectrum
from apexgraph.workflows.assign import assign
from apexgraph.workflows.seed_networks import load_formulas
from apexgraph.workflows.validate_formulas import validate_truth
from tests.assign.studies import measured, metabolites, moved, write_list
from tests.builders import ion_mz, make_edges, make_study, rows

FORMULAS = metabolites(200)
CANDIDATES = """
    MATCH (:Study {name: $study})-[:HAS_FEATURE]->(f)-[c:CANDIDATE]->(formula)
    RETURN c {.*, id: f.id, formula: formula.formula}
"""


def with_ions(graph, study, mz, *edges, **more):
    make_study(graph, study, mz, edges=edges, **more)
    with step(graph, study, "network ions"):
        pass  # the edges given are the whole ion network
    return study


def answers(graph, study, **options):
    return assign(graph, study=study, **options).set_index("feature_id")


@pytest.fixture(scope="module")
def offset_study(graph):
    """It runs 4 ppm high, which the published window cannot bear."""
    name = make_study(graph, "four-ppm-high", measured(FORMULAS, centre=4), replace=True)
    return name, assign(graph, study=name)


def test_an_offset_is_learnt_and_sure_answers_are_right(graph, offset_study):
    name, table = offset_study
    right = table["formula"] == [FORMULAS[int(key[1:])] for key in table["feature_id"]]
    sure = table["q_value"] <= 0.05
    assert right.sum() >= 190 and sure.sum() >= 150 and right[sure].mean() >= 0.97
    assert table["error_ppm"].median() == pytest.approx(4, abs=0.3)
    assert table["name"].isna().all() and table["example"].notna().any()
    assert published_run(graph, name, "assign").summary["calibration"]["centre_ppm"] == pytest.approx(
        4, abs=0.3
    )
    assert read_annotations(graph, name, "assignment")["formula"].tolist() == table["formula"].tolist()


def test_a_candidates_score_is_the_sum_of_its_evidence(graph, offset_study):
    name, table = offset_study
    summary, totals = published_run(graph, name, "assign").summary, {}
    weights = dict(zip(summary["terms"], summary["weights"], strict=True))
    assert summary["model"] == load_model("formula").record()
    for (candidate,) in rows(graph, CANDIDATES, study=name):
        terms = sum(value for key, value in candidate.items() if key.endswith("_score"))
        assert candidate["score"] == pytest.approx(
            terms + weights["degree.log"] * math.log(1 + candidate["degree"])
        )
        unweighted = dict(zip(summary["terms"], candidate["terms"], strict=True))
        assert candidate["score"] == pytest.approx(
            sum(weights[key] * unweighted[key] for key in weights), abs=0.01
        )
        totals[candidate["id"]] = totals.get(candidate["id"], 0) + candidate["confidence"]
    assert len(totals) == len(table) and max(totals.values()) <= 1


def test_validation_compares_the_methods_and_leaves_the_study_alone(graph, offset_study, cli, tmp_path):
    name, _ = offset_study
    before = published_run(graph, name, "assign"), len(rows(graph, CANDIDATES, study=name))
    truth = tmp_path / "truth.csv"
    truth.write_text("peak_id,formula\n" + "".join(f"f{n},{formula}\n" for n, formula in enumerate(FORMULAS)))
    result = cli("validate", "truth", truth, "--study", name)
    right = {line.split("\t")[0]: int(line.split("\t")[3]) for line in result.out.splitlines()[1:]}
    assert right["database"] == right["published"] == 0 and right["calibrated"] >= 190
    assert "tolerance of 2 ppm misses" in result.err
    assert (published_run(graph, name, "assign"), len(rows(graph, CANDIDATES, study=name))) == before


@pytest.mark.parametrize("count", [200, 40])
def test_wrong_masses_are_reported_and_nothing_is_sure(graph, study, caplog, count):
    make_study(graph, study, moved(measured(FORMULAS[:count]), [1]))
    table = assign(graph, study=study)
    assert not (table["q_value"] <= 0.05).any()
    assert "masses look wrong" in caplog.text


def test_ion_forms_and_isotopologues_carry_the_main_ions_formula(graph, study):
    glutamate = "C5H9NO4"
    adducts = ["[M+Na]+", "[M+H-H2O]+", "[2M+H]+"]
    mz = [ion_mz(glutamate, adduct) for adduct in ["[M+H]+", *adducts]]
    forms = make_edges("adduct", [(1, 0), (2, 0), (3, 0)], adduct=adducts, main_adduct=["[M+H]+"] * 3)
    heavy = make_edges("isotopologue", [(4, 1)], isotope=["13C"], ratio=[0.055])
    table = answers(graph, with_ions(graph, study, [*mz, mz[1] + 1.003355], forms, heavy))
    assert set(table["formula"]) == {glutamate}
    assert table["adduct"].tolist() == ["[M+H]+", *adducts, "[M+Na]+"]
    assert table["flags"].tolist() == ["", "ion_form", "ion_form", "ion_form", "isotopologue"]
    assert table["error_ppm"].abs().max() < 0.1
    # Pyroglutamate has the mass of the water loss.
    assert table.loc["f2", "alternatives"].startswith("C5H7NO3")
    assert table.loc["f2", "confidence"] < table.loc["f1", "confidence"]


def test_a_loss_of_ammonia_is_not_taken_for_an_ammonium_adduct(graph, study):
    tryptophan = "C11H12N2O2"
    mz = [ion_mz(tryptophan, "[M+H-NH3]+"), ion_mz(tryptophan)]
    misread = make_edges("adduct", [(1, 0)], adduct=["[M+NH4]+"], main_adduct=["[M+H]+"])
    table = answers(graph, with_ions(graph, study, mz, misread))
    assert table[["formula", "adduct"]].values.tolist() == [
        [tryptophan, "[M+H-NH3]+"],
        [tryptophan, "[M+H]+"],
    ]


def test_a_known_metabolite_one_decarboxylation_away_stays_in_doubt(graph, study):
    mz = [ion_mz("C5H9NO4", "[M-H]-"), ion_mz("C4H9NO2", "[M-H]-")]
    loss = make_edges("adduct", [(1, 0)], adduct=["[M-H-CO2]-"], main_adduct=["[M-H]-"])
    gaba = answers(graph, with_ions(graph, study, mz, loss, polarity="negative")).loc["f1"]
    assert (gaba["formula"], gaba["flags"]) == ("C4H9NO2", "possible_ion_form")
    assert gaba["alternatives"].startswith("C5H9NO4") and gaba["confidence"] < 0.5


def test_fragments_and_isotopes_choose_between_formulas_of_one_mass(graph, study, tmp_path):
    plain, sulfur = "C27H32O7", "C20H32N6O5S"
    mz = (ion_mz(plain) + ion_mz(sulfur)) / 2
    load_formulas(graph, write_list(tmp_path, [plain, sulfur]), name=study)
    fragments = np.array([ion_mz(piece) for piece in ("C3H5NS", "C4H7NO2S", "C5H5N5", "C10H11N5O3")])
    heavy = make_edges("isotopologue", [(3, 2)], isotope=["34S"], ratio=[0.045])
    spectra = [Spectrum(1, mz, fragments, np.ones(4))]
    table = answers(
        graph, with_ions(graph, study, [mz, mz, mz, mz + 1.9958], heavy, spectra=spectra), seed_network=study
    )
    assert table["formula"].tolist()[1:] == [sulfur] * 3
    assert table["confidence"]["f0"] < 0.7 < table["confidence"][["f1", "f2"]].min()  # f0 has only its mass
    explained = {
        c["formula"]: c.get("explained_peaks")
        for (c,) in rows(graph, CANDIDATES, study=study)
        if c["id"] == "f1"
    }
    assert explained[sulfur] == 4


@pytest.mark.parametrize("method", ["calibrated", "published"])
def test_a_rejected_formula_is_never_given(graph, study, method):
    mz = [ion_mz("C9H11NO2"), ion_mz("C9H11NO2", "[M+Na]+"), ion_mz("C6H13NO2")]
    with_ions(graph, study, mz, make_edges("adduct", [(1, 0)], adduct=["[M+Na]+"], main_adduct=["[M+H]+"]))
    reject = """
        MATCH (:Study {name: $study})-[:HAS_FEATURE]->(f) WHERE f.position > 0
        CREATE (:Annotation {run: 'curation', source: 'person', status: 'rejected', seed: false,
                             formula: ['', 'C9H11NO2', 'C6H13NO2'][f.position]})-[:ANNOTATES]->(f)
    """
    rows(graph, reject, write=True, study=study)
    table = answers(graph, study, method=method)
    assert table.loc["f0", "formula"] == "C9H11NO2"
    rest = table.drop("f0")
    assert not {"C9H11NO2", "C6H13NO2"} & {*rest["formula"], *";".join(rest["alternatives"]).split(";")}


def test_both_polarities_cations_and_heavy_lipids(graph, study):
    ions = [("C5H14NO", "[M]+"), ("C6H8O7", "[M-H]-"), ("C57H104O6", "[M+NH4]+"), ("C9H10INO3", "[M+H]+")]
    polarity = ["negative" if adduct.endswith("-") else "positive" for _, adduct in ions]
    make_study(graph, study, [ion_mz(*ion) for ion in ions], polarity=polarity)
    table = assign(graph, study=study)
    assert list(zip(table["formula"], table["adduct"], strict=True)) == ions


def test_a_study_that_nothing_matches_gives_an_empty_table(graph, study):
    make_study(graph, study, [100.5, 3000.7])
    table = assign(graph, study=study)
    assert table.empty and "q_value" in table


def test_withheld_formulas_are_not_found_by_the_database(graph, offset_study):
    truth = {f"f{n}": formula for n, formula in enumerate(FORMULAS[:50])}
    options = {"study": offset_study[0], "methods": ["database"], "ppm": 6}
    assert validate_truth(graph, truth, **options)["right"][0] > 25
    assert validate_truth(graph, truth, **options, withhold=True)["right"][0] == 0
