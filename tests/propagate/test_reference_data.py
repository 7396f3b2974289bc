"""The APEX authors' data sets (Salzer et al. 2023), with their labels."""

import pandas as pd
import pytest

from apexgraph.workflows.load import load_edges, load_features
from apexgraph.workflows.networks import build_homologous_network, build_mass_network
from apexgraph.workflows.propagate import propagate
from apexgraph.workflows.validate_propagation import validate_seeds, validate_sirius
from tests.builders import rows


@pytest.fixture(scope="module")
def microbiota(graph, shared):
    folder, study = shared / "apex" / "microbiota", "propagation on microbiota"
    load_features(graph, folder / "ids.csv", study=study)
    load_edges(graph, folder / "merged_networks.tsv", study=study)
    return folder, {"study": study, "seed_name": "GPNAE"}


@pytest.fixture(scope="module")
def ascarosides(graph, shared):
    folder, study = shared / "apex" / "ascarosides", "propagation on ascarosides"
    load_features(graph, folder / "ids.csv", study=study)
    build_mass_network(graph, study=study, transformations="ascaroside")
    build_homologous_network(graph, study=study)
    return folder, study


def test_published_gives_table_1(graph, microbiota):
    folder, options = microbiota
    expected = pd.read_csv(folder / "table1_expected.tsv", sep="\t", index_col="feature_id").fillna("")
    table = propagate(graph, method="published", **options).set_index("feature_id")
    assert table["layers"].to_dict() == expected["layers"].to_dict()
    for feature, formula in expected["formula"].items():
        own = table["formula"].fillna("")[feature]
        assert formula == own or (formula and formula in table["alternatives"][feature].split(";"))
    assert (len(table), (table["seed_count"] > 1).sum(), (table["flags"] == "conflict").sum()) == (
        204,
        114,
        3,
    )
    runners_up = """MATCH (:Feature {study: $study})<-[:ANNOTATES]-(a {rank: 2})-[:HAS_FORMULA]->()
    RETURN count(a.seed_id), count(a.layers)"""
    assert rows(graph, runners_up, study=options["study"]) == [(3, 3)]
    assert len(propagate(graph, method="published", losses=True, **options)) == 290


def test_checked_tells_isomers_from_analogues(graph, microbiota, caplog):
    folder, options = microbiota
    labels = pd.read_csv(folder / "ids.csv", index_col="Row", keep_default_na=False)
    table = propagate(graph, **options).set_index("feature_id")
    lpes = table.reindex(labels.index[labels["Annotation/ID"].str.startswith("LPE")])
    assert len(lpes) == 23 and lpes["name"].isna().all() and lpes["flags"].str.contains("isomer").all()
    glyco = labels.index[labels["formula"].str.contains("NO12P")]
    assert table.reindex(glyco)["name"].str.startswith("GPNAE").all()
    assert "Doubtful seed, kept as given: Cluster_1246" in caplog.text
    overall = validate_sirius(graph, folder / "SiriusComplete.csv", study=options["study"]).iloc[-1]
    assert overall["agreed"] >= 80 and overall["share"] >= 0.93


@pytest.mark.slow
def test_leaving_one_out_recovers_every_good_seed(graph, microbiota):
    _, options = microbiota
    results = validate_seeds(graph, hops=1, trials=19, **options).set_index("test")
    assert results.loc["leave-one-out", ["tested", "agreed", "not_recovered"]].tolist() == [
        19,
        18,
        "Cluster_1246",
    ]
    assert results.loc["leave-two-out", "wrong"] == 0
    assert results.loc["overlap of sets of 5", "share"] > results.loc["overlap of sets of 1", "share"]


def test_published_finds_the_papers_ascarosides(graph, ascarosides):
    table = propagate(graph, study=ascarosides[1], method="published")
    found = set(zip(table["name"], table["formula"], strict=True))
    assert {
        ("ascr#5+C2H4O", "C11H20O7"),
        ("ascr#7+HPO3", "C13H23O9P"),
        ("angl#4+C5H6O", "C25H29N2O12P"),
    } <= found


def test_checked_ascarosides_agree_with_sirius(graph, ascarosides):
    folder, study = ascarosides
    propagate(graph, study=study, seed_name="ascr|icas")
    overall = validate_sirius(graph, folder / "SiriusComplete.csv", study=study).iloc[-1]
    assert overall["agreed"] >= 42 and overall["share"] >= 0.95
