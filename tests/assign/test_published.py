import numpy as np
import pandas as pd
import pytest

from apexgraph.annotation.assignment import published
from apexgraph.chemistry.elements import isotope
from apexgraph.chemistry.formula import parse_formula
from apexgraph.chemistry.reactions import default_reactions
from apexgraph.errors import InputError
from apexgraph.graph.steps import published_run, step
from apexgraph.workflows.assign import assign
from apexgraph.workflows.seed_networks import load_formulas
from benchmarks.numpy_floor import numpy_rounds
from tests.assign import plain
from tests.assign.studies import measured, metabolites, write_list
from tests.builders import ion_mz, make_edges, make_study, rows

CANDIDATES = """
    MATCH (:Study {name: $study})-[:HAS_FEATURE]->(f)-[c:CANDIDATE]->(formula)
    RETURN f.position, c.round, formula.formula, c.adduct, c.degree, c.score ORDER BY f.position, c.rank
"""
PLAIN = {"min_degree": 3, "weights": (0.5, 0.3, 0.2)}
ACIDS = ["C4H8O2", "C5H10O2", "C6H12O2", "C7H14O2", "C8H16O2", "C9H18O2"]


def generated(graph, study, polarity, seed):
    """Metabolites under every adduct, with isotopologues that fit well, badly or not at all."""
    random = np.random.default_rng(seed)
    mz = [
        measured([formula], spread=1, adduct=random.choice(plain.ADDUCTS[polarity]), seed=number)[0]
        for number, formula in enumerate(metabolites(130, seed, heaviest=230))
    ]
    isotopologues = []
    for light in range(60):
        for label in random.choice(list(plain.ISOTOPES), random.integers(1, 3), replace=False).tolist():
            shift, abundance = isotope(*plain.ISOTOPES[label])
            isotopologues.append((len(mz), light, label, abundance * random.uniform(0.5, 9)))
            mz.append(mz[light] + shift + random.normal(0, 2e-4))
    heavy, light, labels, ratios = zip(*isotopologues, strict=True)
    edges = make_edges("isotopologue", list(zip(heavy, light, strict=True)), isotope=labels, ratio=ratios)
    make_study(graph, study, mz, polarity=polarity, edges=[edges])
    with step(graph, study, "network ions"):
        pass  # the edges above are the whole ion network
    return mz, isotopologues


@pytest.mark.parametrize(
    ("polarity", "seed", "options"),
    [
        ("positive", 1, {}),
        ("negative", 2, {"ppm": 25, "min_degree": 2}),
        ("positive", 3, {"ppm": 15, "weights": (0.2, 0.1, 0.7)}),
    ],
)
def test_cypher_agrees_with_plain_python(graph, study, tmp_path, polarity, seed, options):
    mz, isotopologues = generated(graph, study, polarity, seed)
    seeds = metabolites(70, seed + 10, heaviest=230)
    load_formulas(graph, write_list(tmp_path, seeds), name=study)
    table = assign(graph, study=study, method="published", seed_network=study, **options)

    expected = plain.assign(mz, polarity, isotopologues, map(parse_formula, seeds), **options)
    assert max(number for number, _ in expected.values()) >= 3
    winners = {f"f{position}": linked[0][0] for position, (_, linked) in expected.items()}
    assert dict(zip(table["feature_id"], table["formula"], strict=True)) == winners
    assert rows(graph, CANDIDATES, study=study) == [
        (position, number, formula, adduct, degree, pytest.approx(score, abs=1e-6))
        for position, (number, linked) in sorted(expected.items())
        for formula, adduct, degree, score in linked
    ]
    assert table[["confidence", "q_value", "name"]].isna().all(axis=None)
    masses = [abs(reaction.change.mass) for reaction in default_reactions()]
    graph.write("assign/plain_reactions", study=study, network=study, masses=masses)
    walked = pd.concat(
        graph.frame("assign/plain_round", study=study, network=study, round=number, **PLAIN | options)
        for number in set(table["round"].tolist())
    )
    assert dict(zip(walked["feature_id"], walked["formula"], strict=True)) == winners
    if not options:
        assert numpy_rounds(graph, study, study)() == winners


@pytest.fixture
def chain(graph, study, tmp_path):
    """Each acid is one CH2 from the last, and the network holds only the first."""
    make_study(graph, study, [ion_mz(formula, "[M-H]-") for formula in ACIDS[1:]], polarity="negative")
    (tmp_path / "reactions.tsv").write_text("name\tformula\nlonger\tCH2\n")
    load_formulas(graph, write_list(tmp_path, ACIDS[:1]), name=study, reactions=tmp_path / "reactions.tsv")
    return {"study": study, "method": "published", "seed_network": study, "min_degree": 1}


def test_each_round_builds_on_the_last_up_to_the_cap(graph, chain, caplog):
    table = assign(graph, **chain)
    assert (table["formula"].tolist(), table["round"].tolist()) == (ACIDS[1:], [1, 2, 3, 4, 5])
    rounds = published_run(graph, chain["study"], "assign").summary["rounds"]
    assert [each["features"] for each in rounds] == [1, 1, 1, 1, 1, 0]
    assert assign(graph, **chain, max_rounds=2)["formula"].tolist() == ACIDS[1:3]
    assert "cap of 2 rounds" in caplog.text
    assert len(rows(graph, CANDIDATES, study=chain["study"])) == 2


def test_a_run_may_use_other_reactions(graph, chain, tmp_path):
    (tmp_path / "other.txt").write_text("-C2H4\n")
    assert assign(graph, **chain, reactions=tmp_path / "other.txt")["formula"].tolist() == [
        "C6H12O2",
        "C8H16O2",
    ]


def test_runs_depend_on_no_other_study_and_leave_the_network_alone(graph, chain):
    network = """
        MATCH (n:SeedNetwork {name: $name})<-[m:IN_NETWORK]-(f)
        RETURN properties(n), properties(m), properties(f), COUNT { (f)-[:REACTS_TO]-() }
    """
    before = rows(graph, network, name=chain["study"])
    far = make_study(graph, f"{chain['study']}-far", [ion_mz(ACIDS[3], "[M-H]-")], polarity="negative")
    assert assign(graph, **chain | {"study": far}).empty
    assert len(assign(graph, **chain)) == 5
    assert assign(graph, **chain | {"study": far}).empty
    assert rows(graph, network, name=chain["study"]) == before
    assert rows(graph, "MATCH (n:Search|RunSeeds)-[:MADE_BY]->(:Run {study: $s}) RETURN n", s=far) == []


def test_the_database_search_takes_only_unique_matches(graph, study, tmp_path):
    make_study(graph, study, [ion_mz("C9H11NO2", "[M+Na]+"), ion_mz("C6H12O6"), ion_mz("C7H14O6")])
    load_formulas(graph, write_list(tmp_path, ["C9H11NO2", "C6H15NO3", "C6H12O6"]), name=study)
    table = assign(graph, study=study, method="database", seed_network=study)
    assert table[["feature_id", "formula"]].values.tolist() == [["f1", "C6H12O6"]]
    assert {row[2] for row in rows(graph, CANDIDATES, study=study)} == {"C9H11NO2", "C6H15NO3", "C6H12O6"}


def test_adducts_and_elements_are_options(graph, study, tmp_path):
    make_study(graph, study, [ion_mz("C7H7ClO", "[M+NH4]+")])
    load_formulas(graph, write_list(tmp_path, ["C6H5ClO", "C6H6O"]), name=study)
    options = {"study": study, "method": "published", "seed_network": study, "min_degree": 1}
    assert assign(graph, **options, adducts="M+NH4").empty
    table = assign(graph, **options, adducts="M+NH4", elements="CHOCl")
    assert table[["formula", "adduct"]].values.tolist() == [["C7H7ClO", "[M+NH4]+"]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ppm": 500}, "limit is 50 ppm"),
        ({"ppm": float("nan")}, "above 0"),
        ({"seed_network": "hmdb-nothing"}, "no seed network"),
        ({"elements": "CHNOXe"}, "'Xe'"),
        ({"adducts": "[M+H]+"}, "None of the `adducts` is negative"),
        ({"method": "calibrated"}, "belong to `method` published"),
        ({"weights": (1, -1, 0)}, "three numbers"),
    ],
)
def test_bad_options_are_refused_and_change_nothing(graph, chain, options, message):
    with pytest.raises(InputError, match=message):
        assign(graph, **chain | options)
    assert published_run(graph, chain["study"], "assign") is None


def test_too_many_candidates_are_refused_and_the_earlier_result_stays(graph, chain, monkeypatch):
    assign(graph, **chain)
    monkeypatch.setattr(published, "MOST_CANDIDATES", 3)
    with pytest.raises(InputError, match="over 3 candidate formulas"):
        assign(graph, **chain)
    assert len(rows(graph, CANDIDATES, study=chain["study"])) == 5


def test_a_network_with_no_usable_formula_is_refused(graph, chain, tmp_path):
    load_formulas(graph, write_list(tmp_path, ["H2O", "NaCl"]), name=chain["study"])
    with pytest.raises(InputError, match="has no formula of 50 to 800 Da"):
        assign(graph, **chain)
