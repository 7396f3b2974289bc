"""One study holds every case, each at a formula of its own. Its formulas are given, not assigned."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

from apexgraph.annotation.identification.engine import opening_rows
from apexgraph.annotation.identification.preparation import prepare
from apexgraph.annotation.identification.settings import Settings
from apexgraph.annotation.scoring.model import load_model
from apexgraph.errors import InputError
from apexgraph.graph.annotations import read_annotations
from apexgraph.graph.steps import step
from apexgraph.models import Seed, Spectrum
from apexgraph.workflows.compounds import load_compounds
from apexgraph.workflows.identify import identify, read_analytes
from apexgraph.workflows.query import saved_query
from apexgraph.workflows.validate_structures import validate_structures
from scripts.identification_rounds import plain_rounds
from tests.builders import ion_mz, make_edges, make_study, rows


class Ion(NamedTuple):
    formulas: dict[str, float]  # the first gives the m/z
    rt_s: float
    fragments: str = ""  # neutral, each seen with a proton
    adduct: str = "[M+H]+"
    intensity: float = 1e6
    flags: tuple = ()


PHE, TYR = "C8H9N C9H8O2 C9H6O C8H6", "C8H9NO C9H8O3 C9H6O2 C8H6O C7H6O"
IONS = {
    "phe": Ion({"C9H11NO2": 0.99}, 100, PHE),
    "phe-again": Ion({"C9H11NO2": 0.99}, 200, PHE, intensity=3e4),
    "phe-third": Ion({"C9H11NO2": 0.99}, 260, PHE, intensity=2e4),
    "benzocaine": Ion({"C9H11NO2": 0.99}, 300, "C7H7NO2 C7H5NO C6H7N"),
    "caffeine": Ion({"C8H10N4O2": 0.99}, 120),
    "noise": Ion({"C10H16N2O3S": 0.99}, 125, "F3 F5 F7"),
    "adenosine": Ion({"C10H13N5O4": 0.99}, 140),
    "adenosine-Na": Ion({"C10H13N5O4": 0.99}, 140, "C5H5N5 C5H2N4", "[M+Na]+"),
    "tyr": Ion({"C9H11NO3": 0.4, "C5H15N3O2S": 0.5}, 160, TYR),
    "choline": Ion({"C5H13NO": 0.99}, 40, "C3H9N C2H4O"),
    "named": Ion({"C11H12N2O2": 0.5}, 180),
    "named-again": Ion({"C11H12N2O2": 0.99}, 280, "C11H9NO2 C9H7NO C8H7N C10H10N2"),
    "c4": Ion({"C11H21NO4": 0.99}, 310, "C4H4O2 C3H9N C7H13NO2"),
    "c16": Ion({"C23H45NO4": 0.99}, 410, "C4H4O2 C3H9N C7H13NO2"),
    "odd-carnitine": Ion({"C19H35F2NO4": 0.9}, 390, "C4H4O2 C3H9N C7H13NO2"),
    "peg": Ion({"C16H22O4": 0.99}, 500, "C8H4O3 C12H12O3", flags=("contaminant",)),
    "ours": Ion({"C13H17BrFNO": 0.001}, 520, "C7H2BrFO C7H5BrFNO C6H13N"),
}
SEEDS = {"named": "DL-tryptophan", "c4": "Butyrylcarnitine"}
CLAIMS = """
    MATCH (run:Run {uid: $run}) UNWIND $ions AS ion
    MATCH (feature:Feature {key: $prefix + toString(ion.position)})
    CREATE (feature)<-[:ANNOTATES]-(a:Annotation {run: $run, source: 'assignment', rank: 1, seed: false})
           -[:MADE_BY]->(run)
    SET a += ion.winner
    FOREACH (one IN ion.formulas | MERGE (formula:Formula {formula: one[0]}) CREATE (feature)-[:CANDIDATE {
      run: $run, confidence: one[1], adduct: ion.winner.adduct, error_ppm: 0.0
    }]->(formula))
"""


def build(graph, study, ions):
    ids, mz = list(ions), [ion_mz(next(iter(ion.formulas)), ion.adduct) for ion in ions.values()]
    spectra, claims = [], []
    for at, ion in enumerate(ions.values()):
        if peaks := sorted(
            (ion_mz(part), 100 / (rank + 1)) for rank, part in enumerate(ion.fragments.split())
        ):
            spectra.append(Spectrum(at, mz[at], *np.array(peaks).T))
        formula = max(ion.formulas, key=ion.formulas.get)
        winner = {"formula": formula, "confidence": ion.formulas[formula], "adduct": ion.adduct}
        winner |= {"flags": list(ion.flags), "error_ppm": 0.0}
        claims.append({"position": at, "winner": winner, "formulas": list(ion.formulas.items())})
    pairs = [(ids.index(key), ids.index(key[:-3])) for key in ids if key.endswith("-Na")]
    make_study(
        graph,
        study,
        mz,
        ids=ids,
        rt_s=[ion.rt_s for ion in ions.values()],
        intensity=np.array([ion.intensity for ion in ions.values()]),
        spectra=spectra,
        seeds=[Seed(ids.index(key), name, None, None) for key, name in SEEDS.items() if key in ids],
        edges=[make_edges("adduct", pairs, adduct=["[M+Na]+"], main_adduct=["[M+H]+"], kind=["adduct"])]
        if pairs
        else [],
    )
    with step(graph, study, "assign") as run:
        rows(graph, CLAIMS, write=True, run=run.uid, prefix=run.study.prefix, ions=claims)
    return study


@pytest.fixture(scope="module")
def cases(graph):
    return build(graph, "cases of identify", IONS)


@pytest.fixture(scope="module")
def found(graph, cases):
    return identify(graph, study=cases).set_index("feature_id")


def test_fragments_tell_a_famous_compound_from_its_isomer(found):
    assert found.loc["phe", "identity"] == "L-Phenylalanine"
    assert found.loc["benzocaine", "identity"].lower() == "benzocaine"
    assert found.loc["phe", "class"] == "Amino acids and derivatives"
    assert 0 < found.loc["phe", "unlisted"] <= 1 - found.loc["phe", "identity_confidence"] + 1e-3


def test_only_one_peak_is_likely_to_be_the_famous_compound(found):
    assert found.loc["phe", "identity_confidence"] > 0.5
    assert not (found.reindex(["phe-again", "phe-third", "named-again"])["identity_confidence"] > 0.4).any()


def test_an_immonium_ion_beside_its_amino_acid_is_not_taken_for_a_compound(graph, study):
    leucine, immonium = Ion({"C6H13NO2": 0.99}, 100, "C5H11N C5H8"), Ion({"C5H11N": 0.99}, 101, "C5H8 C3H5N")
    beside, apart = (
        identify(
            graph, study=build(graph, f"{study}-{rt_s}", {"a": leucine, "b": immonium._replace(rt_s=rt_s)})
        )
        .set_index("feature_id")
        .loc["b", "identity_confidence"]
        for rt_s in (101, 130)
    )
    assert beside == pytest.approx(0.4 * apart, rel=0.05)


def test_a_feature_without_telling_fragments_never_looks_sure(found):
    assert list(found.loc[["caffeine", "noise"], "identity"]) == ["Caffeine", "Biotin"]
    assert found.loc[["caffeine", "noise"], "identity_confidence"].max() < 0.5


def test_the_ions_of_one_compound_share_their_evidence(graph, cases, found):
    assert "adenosine-Na" not in found.index
    answers = read_annotations(graph, cases).set_index("feature_id").loc[["adenosine", "adenosine-Na"]]
    assert list(answers["identity"]) == ["Adenosine"] * 2
    assert answers["identity_confidence"].min() > 0.5


def test_a_structure_may_change_the_formula(found):
    assert tuple(found.loc["tyr", ["identity", "formula"]]) == ("L-Tyrosine", "C9H11NO3")
    assert found.loc["tyr", "formula_confidence"] > max(0.5, found.loc["tyr", "identity_confidence"])


def test_fame_alone_does_not_raise_a_formula(graph, study):
    build(graph, study, {"bare": Ion({"C9H11NO3": 0.4, "C5H15N3O2S": 0.5}, 160)})
    assert identify(graph, study=study).loc[0, "formula_confidence"] == pytest.approx(0.4)


def test_a_cation_is_given_as_one(found):
    assert tuple(found.loc["choline", ["identity", "formula", "adduct"]]) == ("Choline", "C5H14NO", "[M]+")


def test_a_seed_with_only_a_name_gets_its_structure(found):
    seed = found.loc["named"]
    assert (seed["inchikey"][:14], seed["formula"], seed["of_seed"]) == ("QIVBCDIJIAJPQS", "C11H12N2O2", True)


def test_an_unlisted_compound_takes_the_class_of_its_neighbours(found):
    assert pd.isna(found.loc["odd-carnitine", "identity"])
    assert tuple(found.loc["odd-carnitine", ["class", "unlisted"]]) == ("Acylcarnitines", 1)


def test_a_contaminant_is_given_no_metabolite(graph, cases, found):
    candidates = saved_query(graph, "structures", {"study": cases, "feature": "peg"})
    assert set(candidates["class"]) == {"Phthalates"}


def test_the_explained_fragments_are_stored(graph, cases, found):
    best = saved_query(graph, "structures", {"study": cases, "feature": "phe"}).iloc[0]
    assert (best["rank"], best["accession"]) == (1, "HMDB0000159")
    assert {"C8H10N+", "C9H9O2+"} <= set(best["fragments"])


def test_cypher_weighs_as_the_plain_rounds_do(graph, cases, found):
    model, settings = load_model("identification"), Settings()
    prepared = prepare(read_analytes(graph, cases, settings), model, settings)
    states = plain_rounds(prepared, model.weights, settings)
    plain = {list(IONS)[state["position"]]: max(state["beliefs"], default=0) for state in states}
    named = found["identity_confidence"].dropna()
    assert len(named) > 10
    assert named.to_dict() == pytest.approx({key: plain[key] for key in named.index}, abs=1e-4)
    assert rows(graph, "MATCH (s:Shortlist) RETURN count(s)") == [(0,)]


def test_worker_processes_weigh_as_one_process_does(graph, cases, found, monkeypatch):
    def weighed():
        prepared = prepare(read_analytes(graph, cases, Settings()), load_model("identification"), Settings())
        return opening_rows(prepared.shortlists), prepared.links

    alone = weighed()
    monkeypatch.setattr("apexgraph.annotation.identification.spectra._STRUCTURES_A_PROCESS", 1)
    assert all(alone)
    assert weighed() == alone


@pytest.mark.parametrize(
    "no", [{"name": "phenylalanine"}, {"inchikey": "COLNVLDHVKWLRT-UHFFFAOYSA-N"}, {"formula": "C9H11NO2"}]
)
def test_what_was_rejected_is_not_proposed(graph, study, no):
    build(graph, study, {"phe": IONS["phe"]})
    text = "MATCH (:Study {name: $study})-[:HAS_FEATURE]->(f) "
    text += "CREATE (f)<-[:ANNOTATES]-(a:Annotation) SET a = $no"
    rows(
        graph,
        text,
        write=True,
        study=study,
        no=no | {"status": "rejected", "run": "curation", "source": "person"},
    )
    identify(graph, study=study)
    names = set(saved_query(graph, "structures", {"study": study})["name"])
    assert "L-Phenylalanine" not in names
    assert bool(names) == ("formula" not in no)


def test_a_loaded_list_brings_its_names_classes_and_formulas(cli, graph, study, tmp_path):
    build(graph, study, {key: IONS[key] for key in ("phe", "ours")})
    (tmp_path / "own.csv").write_text(
        "name,smiles,class\n=Our amide,CCCCCCNC(=O)c1ccc(Br)cc1F,Ours\n"
        "Phe,NC(Cc1ccccc1)C(=O)O,Standards\nunused,CCCCF,\n"
    )
    load_compounds(graph, tmp_path / "own.csv", name=study)
    assert cli("identify", "--study", study, "--compounds", study, "--out", tmp_path / "out.json").code == 0
    table = pd.read_json(tmp_path / "out.json")
    assert table[["identity", "class"]].to_numpy().tolist() == [["Phe", "Standards"], ["=Our amide", "Ours"]]
    text = "MATCH (c:Compound {origin: $name})-[:HAS_FORMULA]->(f) RETURN f.formula ORDER BY f.formula"
    assert rows(graph, text, name=study) == [("C13H17BrFNO",), ("C9H11NO2",)]


def test_a_study_without_formulas_or_a_wrong_list_is_refused(graph, study):
    make_study(graph, study, [100.0])
    with pytest.raises(InputError, match="no formulas"):
        identify(graph, study=study)
    with pytest.raises(InputError, match="no list of compounds named 'absent'"):
        identify(graph, study=study, compounds="absent")


def test_validation_counts_the_right_and_the_wrong_but_no_seed(graph, cases, found, tmp_path):
    (tmp_path / "truth.tsv").write_text(
        "feature_id\tsmiles\tInChIKey\nphe\tN[C@H](Cc1ccccc1)C(=O)O\t\ncaffeine\t\tSIQPXVQCUCHWDI-UHFFFAOYSA-N\n"
        "ours\tCCCCCCNC(=O)c1ccc(Br)cc1F\t\nnamed\tNC(Cc1c[nH]c2ccccc12)C(=O)O\t\nabsent\tCCO\t\n"
    )
    table = validate_structures(graph, tmp_path / "truth.tsv", study=cases).set_index("measure")
    assert table.loc["identity", ["compounds", "given", "right", "accuracy_percent"]].tolist() == [
        3,
        2,
        1,
        50,
    ]
    assert table.loc["identity at 0.5", ["given", "right"]].tolist() == [1, 1]
    (tmp_path / "truth.tsv").write_text("feature_id\tsmiles\n1\tCCO\n")
    with pytest.raises(InputError, match="ids look like 'phe'"):
        validate_structures(graph, tmp_path / "truth.tsv", study=cases)
