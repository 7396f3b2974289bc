import numpy as np
import pytest

from apexgraph.annotation.propagation.changes import ELEMENTS, find_changes
from apexgraph.annotation.propagation.masses import MassAccuracy
from apexgraph.annotation.propagation.spectra import Alike
from apexgraph.chemistry.adducts import parse_adduct
from apexgraph.chemistry.formula import parse_formula
from apexgraph.graph.steps import step
from apexgraph.models import Seed, Spectrum
from apexgraph.workflows.curate import curate
from apexgraph.workflows.networks import build_mass_network
from apexgraph.workflows.propagate import propagate
from tests.builders import ion_mz, make_edges, make_study, make_table, rows

FLAVONE, GLYCOSIDE = "C15H10O6", "C27H30O15"
CORE = [69.0, 93.03, 121.03, 137.02, 153.02, 165.02, 213.05, 241.05]
OTHER = [72.08, 86.1, 104.11, 146.98, 184.07, 227.2]


def build(graph, study, ions, seeds, peaks=(), **more):
    """`ions` are formulas as [M+H]+, or m/z. `peaks` holds each feature's fragments, or None."""
    mz = [ion_mz(each) if isinstance(each, str) else each for each in ions]
    spectra = [
        Spectrum(at, mz[at], np.array(sorted(each)), np.ones(len(each)))
        for at, each in enumerate(peaks)
        if each
    ]
    make_study(graph, study, mz, seeds=seeds, spectra=spectra, **more)
    build_mass_network(graph, study=study)
    with step(graph, study, "network ions"):
        pass


def run(graph, study, **options):
    table = propagate(graph, study=study, **options).set_index("feature_id")
    return table.astype(object).where(table.notna(), None)


def stored(graph, study, feature, source="propagation"):
    """The best annotation of a feature, and the features that its path leads through."""
    query = """MATCH (:Feature {study: $study, id: $id})<-[:ANNOTATES]-(a {source: $source})
    WHERE coalesce(a.rank, 1) = 1
    RETURN properties(a), COLLECT { MATCH (a)-[:DERIVED_FROM*]->(:Annotation {seed: true})-[:ANNOTATES]->(f)
                                    RETURN f.id }"""
    [(properties, seeds)] = rows(graph, query, study=study, id=feature, source=source)
    return properties | {"path_ends": seeds}


@pytest.mark.parametrize("adduct", ["[M+H]+", "[2M+Na]+", "[M+2H]2+"])
@pytest.mark.parametrize(
    "relative", ["C20H22N2O4", "C21H21F3N2O3", "C17H19ClN2O2S", "C19H21NO3", "C26H32N2O8"]
)
def test_the_search_of_changes_finds_the_true_one(adduct, relative):
    seed = parse_formula("C19H21NO3")
    table = make_table([ion_mz(str(seed), adduct), ion_mz(relative, adduct) * (1 + 2e-6)])
    alike = Alike(np.array([0]), np.array([1]), np.array([0.9]))
    found = find_changes(alike, [(seed, parse_adduct(adduct))], table.mz, MassAccuracy(table, [], ppm=5))
    assert (parse_formula(relative) - seed).counts(ELEMENTS) in found.counts.tolist()


def test_a_relative_needs_no_edge_and_an_unlikely_name_is_withheld(graph, study):
    ions = [GLYCOSIDE, "C34H34O17", "C6H13NO2", "C7H13NO3"]
    seeds = [
        Seed(0, "rutinoside", GLYCOSIDE, None, compound_class="flavonols"),
        Seed(2, "leucine", ions[2], None),
    ]
    build(graph, study, ions, seeds, [CORE, [*CORE, 287.05], [44.05, 69.07, 86.1], None])
    table = run(graph, study, min_confidence=0.2, ppm=2)
    assert table.loc["f1", ["name", "formula", "layers"]].tolist() == [
        "rutinoside+C7H4O2",
        ions[1],
        "spectral",
    ]
    assert 0.7 < table.loc["f1", "name_confidence"] <= table.loc["f1", "confidence"]
    assert stored(graph, study, "f1")["class"] == "flavonols"

    assert table.loc["f3", ["name", "formula", "flags"]].tolist() == [None, ions[3], "unlikely_name"]
    withheld = stored(graph, study, "f3")
    assert withheld["withheld_name"] == "leucine+CO"
    assert f"{withheld['name_confidence']:.0%}" in withheld["withheld_because"]
    assert run(graph, study, ppm=2, min_name_confidence=0).loc["f3", "name"] == "leucine+CO"


def test_name_formula_and_path_are_of_one_seed(graph, study):
    """f1 is one CH2 from a seed with another spectrum, and has the spectrum of a seed with only a name."""
    seeds = [Seed(0, "lipid", "C24H50NO7P", None), Seed(2, "flavonoid", None, "[M+Na]+", source="software")]
    build(graph, study, ["C24H50NO7P", "C25H52NO7P", "C26H54NO7P"], seeds, [OTHER, CORE, CORE])
    table = run(graph, study)
    assert table.loc["f1", ["name", "formula", "seed_id"]].tolist() == ["flavonoid-14.0157", None, "f2"]
    assert stored(graph, study, "f1")["path_ends"] == ["f2"]
    # The seed with only a name lies C2H4 from the other, and still gets no formula.
    assert "f2" not in table.index
    check = stored(graph, study, "f2", "check")
    assert (check.get("formula"), check["adduct"]) == (None, "[M+Na]+")


def test_a_cation_names_the_same_relatives_as_its_neutral_form(graph, study):
    ions, tables = ["C9H17NO4", "C10H19NO4", "C11H21NO4"], []
    for seed in (Seed(0, "C2", "C9H17NO4", "[M+H]+"), Seed(0, "C2", "C9H18NO4", "[M]+")):
        build(graph, study, ions, [seed], replace=True)
        tables.append(run(graph, study))
    assert tables[1]["name"].tolist() == ["C2+CH2", "C2+C2H4"]
    assert tables[1].equals(tables[0])


def test_each_polarity_has_its_own_calibration(graph, study):
    acids = [f"C{carbons}H{2 * carbons - 2 * bonds}O2" for carbons in range(12, 28, 2) for bonds in range(4)]
    mz = [ion_mz(each) * (1 + 5e-6) for each in acids] + [
        ion_mz(each, "[M-H]-") * (1 - 5e-6) for each in acids
    ]
    formulas = acids * 2
    seeds = [Seed(at, f"FA{at}", formulas[at], None) for at in range(len(mz)) if at % 8]
    build(graph, study, mz, seeds, polarity=["positive"] * len(acids) + ["negative"] * len(acids))
    table = run(graph, study)
    for at in range(0, len(mz), 8):
        assert table.loc[f"f{at}", "formula"] == formulas[at]
        assert table.loc[f"f{at}", "confidence"] > 0.95


@pytest.mark.parametrize(("source", "flags"), [("person", []), ("software", ["bad_seed"])])
def test_only_a_persons_seed_may_be_20_ppm_off(graph, study, source, flags):
    seeds = [Seed(0, "off", GLYCOSIDE, "[M+H]+", source=source), Seed(1, "right", FLAVONE, None)]
    build(graph, study, [ion_mz(GLYCOSIDE) * (1 + 20e-6), FLAVONE], seeds)
    run(graph, study)
    assert stored(graph, study, "f0", "check")["flags"] == flags


def test_a_rejected_name_does_not_come_back_by_another_route(graph, study):
    build(graph, study, [GLYCOSIDE, "C28H32O15"], [Seed(0, "rutinoside", GLYCOSIDE, None)], [CORE, CORE])
    assert run(graph, study).loc["f1", "name"] == "rutinoside+CH2"
    curate(graph, "f1", "reject", study=study, who="the test")
    assert run(graph, study).empty


def test_a_contaminant_hands_on_its_formula_but_no_name(graph, study):
    seeds = [Seed(0, "a library's lipid", "C24H38O4", None, source="software")]
    build(graph, study, ["C24H38O4", "C25H40O4"], seeds, edges=[make_edges("spectral", [(0, 1)])])
    assert run(graph, study).loc["f1", ["formula", "name"]].tolist() == ["C25H40O4", None]
    assert "phthalate" in stored(graph, study, "f1")["withheld_because"]


def test_a_phospholipid_names_nothing_without_phosphorus(graph, study):
    """One neighbour is the diglyceride, and no small change gives the other's m/z."""
    lipid = "C39H76NO8P"
    build(graph, study, [lipid, "C37H68O4", 700.1], [Seed(0, "PE 34:1", lipid, None)], [OTHER] * 3)
    assert run(graph, study, ppm=1, min_name_confidence=0)["name"].isna().all()
    assert "No small change" in stored(graph, study, "f2")["withheld_because"]
    build(graph, study, ["C37H71O8P", "C37H70O5"], [Seed(0, "PA 34:1", "C37H71O8P", None)], replace=True)
    assert run(graph, study, ppm=1).loc["f1", ["formula", "name"]].tolist() == ["C37H70O5", None]
    assert "phosphorus" in stored(graph, study, "f1")["withheld_because"]
