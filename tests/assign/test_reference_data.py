"""On real data. `make validation` measures the larger sets too."""

import pandas as pd
import pytest

from apexgraph.chemistry.reactions import default_reactions
from apexgraph.importers.library.hmdb import read_hmdb
from apexgraph.importers.library.reactions import read_reactions
from apexgraph.workflows.load import load_features, load_spectra
from apexgraph.workflows.seed_networks import load_formulas
from apexgraph.workflows.validate_formulas import validate_decoys, validate_truth
from benchmarks.formula_sets import confident_formulas
from tests.assign.studies import write_list


@pytest.fixture
def endogenous(graph, shared, tmp_path):
    table = pd.read_csv(shared / "hmdb/formulas.tsv", sep="\t")
    load_formulas(graph, write_list(tmp_path, table["formula"][table["endogenous"] == 1]), name="endogenous")
    return "endogenous"


def measure(graph, shared, study, name, **options):
    polarity = "negative" if name.endswith("neg") else "positive"
    load_features(graph, shared / f"truth/{name}.peaks.tsv", study=study, polarity=polarity)
    return validate_truth(graph, shared / f"truth/{name}.truth.tsv", study=study, **options).set_index(
        "method"
    )


def test_the_published_method_doubles_the_database_search(graph, shared, study, endogenous):
    table = measure(
        graph, shared, study, "yeast_neg", seed_network=endogenous, methods=["database", "published"]
    )
    assert table.loc["published", "right_percent"] >= 84.6
    assert table.loc["published", "features_assigned"] >= 2 * table.loc["database", "features_assigned"]


def test_spiked_plasma_with_right_and_with_moved_masses(graph, shared, study):
    right = measure(graph, shared, study, "plasma_spiked_pos", methods=["calibrated"]).loc["calibrated"]
    wrong = measure(graph, shared, study, "plasma_spiked_pos", methods=["calibrated"], shift_masses=True).loc[
        "calibrated"
    ]
    assert right["right_percent"] >= 95 and right["sure_true_peaks"] >= 0.6 * right["true_peaks"]
    assert right["sure_wrong"] <= 0.05 * right["sure_true_peaks"]
    assert wrong["sure_features"] < right["sure_features"] / 10


def test_spectra_lead_to_the_formulas_that_sirius_is_sure_of(graph, shared, study):
    folder = shared / "studies/gnps2_hilic"
    load_features(graph, folder / "quant.csv", study=study, polarity="positive")
    load_spectra(graph, folder / "spectra.mgf", study=study)
    truth = confident_formulas(folder / "sirius_formula_identifications.tsv")
    assert validate_truth(graph, truth, study=study, methods=["calibrated"])["right_percent"][0] >= 91


def test_the_endogenous_network_lets_few_decoys_through(graph, shared, endogenous):
    passed = validate_decoys(graph, shared / "decoys/chembl.tsv", seed_network=endogenous).passed.set_index(
        "set"
    )
    assert passed.loc["known", "passed_percent"] > 2 * passed.loc["decoy", "passed_percent"]


@pytest.mark.parametrize(
    ("name", "marked"),
    [
        ("v3.6_excerpt.xml", True),
        ("v4_2018_excerpt.xml", True),
        ("sweat_metabolites_v5.zip", True),
        ("structures_excerpt.sdf.gz", False),
    ],
)
def test_hmdbs_own_downloads(shared, name, marked):
    entries = list(read_hmdb(shared / "hmdb" / name))
    assert entries and all(len(entry.accession) == 11 and entry.name and entry.formula for entry in entries)
    assert (entries[0].endogenous, entries[0].blood) == (marked, marked)


def test_the_default_reactions_are_mycompoundids(shared):
    assert set(read_reactions(shared / "reactions/mycompoundid.tsv")) == set(default_reactions())
