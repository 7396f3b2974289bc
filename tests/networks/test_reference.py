"""The builders beside MetNet, nontarget, GNPS and matchms, on public data."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pyteomics import mgf

from apexgraph.chemistry.transformations import transformation_set
from apexgraph.importers.tables.features import read_feature_file
from apexgraph.models import Spectrum
from apexgraph.networks.homologous import find_series, series_edges
from apexgraph.networks.ions import find_ion_edges
from apexgraph.networks.mass import find_mass_edges
from apexgraph.networks.peaks import pack_peaks
from apexgraph.networks.spectral import score_pairs
from apexgraph.workflows.load import load_features, load_spectra
from apexgraph.workflows.networks import build_spectral_network


@pytest.fixture(scope="module")
def microbiota(shared):
    return read_feature_file(shared / "apex/microbiota/ids.csv").table


@pytest.fixture(scope="module")
def authors(shared):
    return pd.read_csv(shared / "apex/microbiota/merged_networks.tsv", sep="\t", low_memory=False)


def pairs(first, second):
    return [frozenset(pair) for pair in zip(first, second, strict=True)]


def id_pairs(table, edges):
    ids = np.array(table.ids)
    return set(pairs(ids[edges.source], ids[edges.target]))


def methylene_pairs(table):
    return id_pairs(
        table, series_edges(table, [each for each in find_series(table) if each.unit.label == "CH2"])
    )


def read_mgf(path):
    with mgf.MGF(str(path), read_charges=False) as entries:
        return [
            Spectrum(
                int(each["params"]["scans"]),
                each["params"]["pepmass"][0],
                each["m/z array"],
                each["intensity array"],
            )
            for each in entries
        ]


def test_the_mass_network_is_the_authors(microbiota, authors):
    theirs = authors[
        authors["formula_mass"].notna() & authors[["from", "to"]].isin(microbiota.ids).all(axis=1)
    ]
    ours = id_pairs(microbiota, find_mass_edges(microbiota, transformation_set("gpnae")))
    assert len(ours) == 47_901
    assert ours == set(pairs(theirs["from"], theirs["to"]))


def test_the_authors_homologues_are_found_and_vanish_with_shuffled_times(microbiota, authors):
    theirs = authors[(authors["mzincrement"] - 14.01565).abs() <= 0.004]
    ours = methylene_pairs(microbiota)
    assert len(ours & set(pairs(theirs["from"], theirs["to"]))) >= 137
    for seed in range(5):
        shuffled = replace(microbiota, rt_s=np.random.default_rng(seed).permutation(microbiota.rt_s))
        assert len(methylene_pairs(shuffled)) <= 0.05 * len(ours)


def test_the_spectral_network_is_that_of_gnps(graph, study, shared):
    folder = shared / "studies/gnps2_hilic"
    load_features(graph, folder / "quant.csv", study=study, polarity="positive")
    load_spectra(graph, folder / "gnps_spectra_filtered.mgf", study=study)
    edges = build_spectral_network(
        graph, study=study, tolerance_da=0.1, min_cosine=0.7, min_matches=6, filter_peaks=False
    )
    gnps = pd.read_csv(folder / "merged_pairs.tsv", sep="\t", dtype={"CLUSTERID1": str, "CLUSTERID2": str})
    ours = dict(zip(pairs(edges["source_id"], edges["target_id"]), edges["cosine"], strict=True))
    theirs = dict(zip(pairs(gnps["CLUSTERID1"], gnps["CLUSTERID2"]), gnps["Cosine"], strict=True))
    differences = np.array([abs(ours[pair] - theirs[pair]) for pair in ours.keys() & theirs.keys()])
    assert (differences <= 0.001).sum() >= 0.995 * 1281
    assert len(ours.keys() - theirs.keys()) < 0.005 * 1281
    # GNPS2 shifts peaks even between precursors within the tolerance, which moves one cosine by 0.0017.
    assert differences.max() < 0.002


def test_the_peak_filter_is_that_of_gnps(shared):
    folder = shared / "studies/gnps2_hilic"
    ours = pack_peaks(read_mgf(folder / "spectra.mgf"), filter_peaks=True)
    theirs = pack_peaks(read_mgf(folder / "gnps_spectra_filtered.mgf"), filter_peaks=False)
    assert np.array_equal(ours.starts, theirs.starts)
    assert np.allclose(ours.weights[ours.weights > 0.1], theirs.weights[theirs.weights > 0.1], atol=1e-4)


@pytest.mark.slow
def test_cosines_are_those_of_matchms(shared):
    import matchms
    from matchms import similarity

    folder = shared / "studies/gnps2_hilic"
    spectra = {each.position: each for each in read_mgf(folder / "gnps_spectra_filtered.mgf")}
    gnps = pd.read_csv(folder / "merged_pairs.tsv", sep="\t")
    first, second = ([spectra[scan] for scan in gnps[end]] for end in ("CLUSTERID1", "CLUSTERID2"))
    first, second = first * 2, second + second[::-1]  # similar pairs, then arbitrary ones
    greedy = getattr(similarity, "ModifiedCosineGreedy", None) or similarity.ModifiedCosine
    theirs = {
        scan: matchms.Spectrum(each.mz, each.intensities, {"precursor_mz": each.precursor_mz}, False)
        for scan, each in spectra.items()
    }
    measure = greedy(tolerance=0.1, intensity_power=0.5)
    expected = [
        measure.pair(theirs[a.position], theirs[b.position]).tolist()
        for a, b in zip(first, second, strict=True)
    ]
    ours = score_pairs(first, second, tolerance_da=0.1, filter_peaks=False)
    assert np.column_stack(ours) == pytest.approx(np.array(expected), abs=1e-6)


@pytest.mark.parametrize(
    ("name", "polarity"),
    [("plasma_spiked_pos", "positive"), ("yeast_pos", "positive"), ("yeast_neg", "negative")],
)
def test_known_ions_are_not_hidden_as_isotopologues_or_salts(shared, name, polarity):
    table = read_feature_file(shared / f"truth/{name}.peaks.tsv", polarity=polarity).table
    truth = pd.read_csv(shared / f"truth/{name}.truth.tsv", sep="\t", dtype=str).set_index("peak_id")[
        "adduct"
    ]
    isotopologues, forms = find_ion_edges(table)
    ids = np.array(table.ids)
    assert len(isotopologues) > 0.1 * len(table)
    assert not truth.index.isin(ids[isotopologues.source]).any()
    salts = pd.Series(forms.properties["adduct"], ids[forms.source]).loc[
        lambda each: each.str.contains("Na|K|Cl")
    ]
    assert all(salts.get(peak, adduct) == adduct for peak, adduct in truth.items())
