import subprocess
import sys

import numpy as np
import pytest

from apexgraph.graph.edges import count_edges, read_edges
from apexgraph.graph.steps import published_run
from apexgraph.models import Spectrum
from apexgraph.workflows.networks import build_homologous_network, build_mass_network
from tests.builders import ion_mz, make_study, rows

SERIES = """
MATCH (feature:Feature {study: $study})-[:IN_SERIES]->(series:Series)
WITH series, feature ORDER BY feature.mz
RETURN series.unit, series.size, collect(feature.id)
"""


@pytest.fixture
def acids(graph, study):
    """Fatty acids of 12, 13, 15 and 16 carbons, then an isotopologue and an adduct of the first."""
    mz = [ion_mz(f"C{carbons}H{2 * carbons}O2") for carbons in (12, 13, 15, 16)]
    spectra = [Spectrum(at, mz[at], np.array([57.07, 83.09, mz[at] - 46]), np.ones(3)) for at in (0, 1)]
    mz += [mz[0] + 1.003355, ion_mz("C12H24O2", "[M+Na]+")]
    intensity = np.array([100, 100, 100, 100, 13, 40.0])
    return make_study(
        graph, study, mz, rt_s=[100, 130, 190, 220, 100, 100], intensity=intensity, spectra=spectra
    )


def cells(outcome):
    assert outcome.code == 0, outcome.err
    return [line.split("\t") for line in outcome.out.splitlines()]


def test_a_mass_network_replaces_the_last(graph, cli, acids, tmp_path):
    assert ["f0", "f2", "C3H6"] in cells(cli("network", "mass", "--study", acids))
    (tmp_path / "mine.txt").write_text("-CH2\n")
    printed = cells(cli("network", "mass", "--study", acids, "--transformations", tmp_path / "mine.txt"))
    assert printed == [["source_id", "target_id", "transformation"], ["f0", "f1", "CH2"], ["f2", "f3", "CH2"]]
    assert read_edges(graph, acids, "mass").to_numpy().tolist() == printed[1:]
    run = published_run(graph, acids, "network mass")
    assert (run.parameters["transformations"], run.parameters["ppm"], [*run.inputs]) == (
        ["CH2"],
        10,
        ["mine.txt"],
    )


def test_a_partial_mass_network_says_so(graph, acids):
    edges = build_mass_network(graph, study=acids, around=[0], pairs=([3], [2]))
    assert edges["target_id"].tolist() == ["f1", "f2", "f3", "f3"]
    run = published_run(graph, acids, "network mass")
    assert run.parameters["partial"]
    assert run.summary == {"edges": 4, "edges_in_whole": 6, "around": [0]}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--max-edges", "3"], "would have 6 edges, and the limit is 3"),
        (["--ppm", "-1"], "--ppm must be"),
        (["--transformations", "nonesuch"], "neither a set of transformations nor a file"),
    ],
)
def test_a_refusal_leaves_the_last_network(graph, cli, acids, options, message):
    build_mass_network(graph, study=acids)
    outcome = cli("network", "mass", "--study", acids, *options)
    assert (outcome.code, outcome.out) == (1, "")
    assert message in outcome.err
    assert count_edges(graph, acids)["mass"] == 6


def test_spectral(graph, cli, acids):
    assert cells(cli("network", "spectral", "--study", acids))[1:] == [["f0", "f1", "1.0", "3"]]
    assert count_edges(graph, acids)["spectral"] == 1
    assert cells(cli("network", "spectral", "--study", acids, "--min-matches", 4)) == [
        ["source_id", "target_id", "cosine", "matched_peaks"]
    ]


@pytest.mark.parametrize("gaps", [["--gaps"], ["--gaps", "1"], ["--gaps", "--ppm", "5"]])
def test_series_are_stored_and_replaced(graph, cli, acids, gaps):
    printed = cells(cli("network", "homologous", "--study", acids, *gaps))
    assert [row[:3] for row in printed[1:]] == [[f"f{at}", f"f{at + 1}", "CH2_1"] for at in range(3)]
    assert rows(graph, SERIES, study=acids) == [("CH2", 4, ["f0", "f1", "f2", "f3"])]
    assert build_homologous_network(graph, study=acids).empty
    assert (rows(graph, SERIES, study=acids), count_edges(graph, acids)["homologous"]) == ([], 0)


def test_series_that_may_be_chance_are_warned_of(graph, cli, study):
    random = np.random.default_rng(0)
    make_study(graph, study, 200 + 14.01565 * random.integers(0, 10, 80), rt_s=random.uniform(0, 400, 80))
    assert "may be chance" in cli("network", "homologous", "--study", study).err


def test_ions(graph, cli, acids):
    assert [row[:3] for row in cells(cli("network", "ions", "--study", acids))[1:]] == [
        ["f4", "f0", "isotopologue"],
        ["f5", "f0", "adduct"],
    ]
    stored = [read_edges(graph, acids, layer).to_numpy().tolist() for layer in ("isotopologue", "adduct")]
    assert stored == [[["f4", "f0", "13C", 0.13]], [["f5", "f0", "[M+Na]+", "[M+H]+", "adduct"]]]


def test_a_bare_mass_list(graph, cli, study):
    make_study(graph, study, [100.0])
    assert [len(cells(cli("network", layer, "--study", study))) for layer in ("mass", "ions")] == [1, 1]
    assert "has no spectra" in cli("network", "spectral", "--study", study).err
    assert "has no retention times" in cli("network", "homologous", "--study", study).err


def test_the_builders_load_without_numba():
    check = "import sys, apexgraph.workflows.networks; print({'numba', 'matchms'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", check], text=True).strip() == "set()"
