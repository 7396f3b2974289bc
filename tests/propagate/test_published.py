import random
import re
from pathlib import Path

import pytest

from apexgraph.chemistry.formula import Formula, parse_change, parse_formula
from apexgraph.errors import InputError
from apexgraph.graph.queries import query_text
from apexgraph.models import Seed
from apexgraph.workflows.propagate import propagate
from tests.builders import ion_mz, make_edges, make_study


def published(graph, study, **options):
    return propagate(graph, study=study, method="published", **options).set_index("feature_id")


def test_formula_arithmetic_in_cypher_equals_pythons(graph, study):
    chooser, elements = random.Random(1), ["C", "H", "N", "O", "Cl", "Br", "Se", "D", "[13C]", "Fe"]
    mz, seeds, pairs, labels, expected = [], [], [], [], {}
    for _ in range(150):
        formula = Formula({element: chooser.randint(1, 12) for element in chooser.sample(elements, 4)})
        change = Formula({element: chooser.choice([-2, -1, 1, 3]) for element in chooser.sample(elements, 2)})
        seed, other = len(mz), len(mz) + 1
        mz += [ion_mz(str(formula)), ion_mz(str(formula)) + change.mass]
        seeds.append(Seed(seed, "x", str(formula), "[M+H]+"))
        pairs.append((seed, other) if change.mass > 0 else (other, seed))
        labels.append(str(change if change.mass > 0 else change * -1))
        if min((formula + change).values()) > 0:
            expected[f"f{other}"] = str(formula + change)
    make_study(graph, study, mz, seeds=seeds, edges=[make_edges("mass", pairs, transformation=labels)])
    table = published(graph, study, losses=True)
    assert len(expected) > 50
    assert table["formula"].to_dict() == expected
    assert table["error_ppm"].abs().max() < 0.01


@pytest.mark.parametrize(
    ("adduct", "label", "formula", "name"),
    [
        ("[M+Na]+", "HPO3", "C10H21O8P", "x+HPO3"),
        ("[2M+H]+", "C2H4", "C11H22O5", "x+CH2"),
        ("[M+2H]2+", "CH2", "C12H24O5", "x+C2H4"),
        ("[M+H]+", "S-O", "C10H20O4S", "x+S-O"),
    ],
)
def test_a_step_in_mz_is_read_through_the_seeds_adduct(graph, study, adduct, label, formula, name):
    mz = ion_mz("C10H20O5", adduct)
    edges = [make_edges("mass", [(0, 1)], transformation=[label])]
    seeds = [Seed(0, "x", "C10H20O5", adduct)]
    make_study(graph, study, [mz, mz + parse_change(label).mass], seeds=seeds, edges=edges)
    row = published(graph, study).loc["f1"]
    assert (row["formula"], row["adduct"], row["name"]) == (formula, adduct, name)
    assert parse_formula(row["formula"]) and abs(row["error_ppm"]) < 0.01


def test_a_second_hop_needs_all_three_layers(graph, study):
    mz = [ion_mz(f"C{carbons}H{2 * carbons}O2") for carbons in (10, 11, 12, 12)] + [300.0005]
    edges = [
        make_edges("mass", [(0, 1), (1, 2), (1, 3)], transformation=["CH2"] * 3),
        make_edges("spectral", [(1, 2), (1, 3), (4, 0)]),
        make_edges("homologous", [(1, 2)]),
    ]
    make_study(graph, study, mz, seeds=[Seed(0, "FA", "C10H20O2", None)], edges=edges)
    assert published(graph, study)["name"].to_dict() == {"f1": "FA+CH2", "f4": "FA+126.8469"}
    second = published(graph, study, hops=2)
    assert second["hops"].to_dict() == {"f1": 1, "f2": 2, "f4": 1}
    assert second.loc["f2", ["formula", "name", "seed_id"]].tolist() == ["C12H24O2", "FA+C2H4", "f0"]
    assert second["confidence"].isna().all()


def test_a_refusal_keeps_the_last_results(graph, study, cli):
    edges = [make_edges("spectral", [(0, 1)])]
    make_study(graph, study, [100, 200], seeds=[Seed(0, "alanine", None, None)], edges=edges)
    published(graph, study)
    for seed_name, cause in [("GPNAE", "seeds include alanine"), ("PC(", "not a regular expression")]:
        outcome = cli("propagate", "--study", study, "--seed-name", seed_name)
        assert (outcome.code, outcome.out) == (1, "")
        assert cause in outcome.err
    assert "alanine+100.0000" in cli("export", "annotations", "--study", study).out


def test_it_says_what_a_study_lacks(graph, study):
    make_study(graph, study, [100, 200])
    with pytest.raises(InputError, match="has no seeds"):
        published(graph, study)
    make_study(graph, study, [100, 200], seeds=[Seed(0, "x", None, None)], replace=True)
    with pytest.raises(InputError, match="has no network yet"):
        published(graph, study)


def test_the_manual_quotes_the_queries_that_run():
    manual = (Path(__file__).parents[2] / "docs/methods/propagate.md").read_text(encoding="utf-8")
    neighbours, ranking = re.findall(r"```cypher\n(.*?)```", manual, flags=re.DOTALL)
    assert neighbours in query_text("propagate/neighbours")
    assert ranking in query_text("propagate/choose_published")
