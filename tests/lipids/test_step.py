import numpy as np
import pytest

from apexgraph.annotation.calibration.fit import calibrate
from apexgraph.annotation.lipids.links import Links
from apexgraph.annotation.lipids.search import LipidSearch
from apexgraph.annotation.lipids.settings import LipidSettings
from apexgraph.annotation.scoring.model import load_model
from apexgraph.chemistry.lipid_names import lipid_formula
from apexgraph.errors import InputError
from apexgraph.graph.features import read_features, read_spectra
from apexgraph.graph.steps import published_run, step
from apexgraph.models import Seed, Spectrum
from apexgraph.workflows.curate import curate
from apexgraph.workflows.lipids import annotate_lipids
from tests.builders import ion_mz, make_edges, make_study, rows

CHOLINE = {184.0733: 100, 86.0964: 10}
PALMITATE, OLEATE, STEARATE = 255.2330, 281.2486, 283.2643


def mz_of(name, adduct="[M+H]+"):
    return ion_mz(str(lipid_formula(name)), adduct)


def build(graph, study, ions, polarity="positive", **more):
    """Each ion is an m/z, a time and its peaks. A negative m/z of a peak is a loss."""
    spectra = []
    for position, (mz, _, peaks) in enumerate(ions):
        if peaks:
            pairs = sorted((at if at > 0 else mz + at, height) for at, height in (peaks | {0: 30}).items())
            spectra.append(Spectrum(position, mz, *np.array(pairs, dtype=float).T))
    times = [ion[1] for ion in ions]
    make_study(graph, study, [ion[0] for ion in ions], rt_s=times, polarity=polarity, spectra=spectra, **more)


def lipids(graph, study):
    return annotate_lipids(graph, study=study).set_index("feature_id")


def identities(graph, study):
    return lipids(graph, study)["identity"].to_dict()


POSITIVE = [
    (mz_of("PC 34:1"), 600, CHOLINE),
    (mz_of("PE 37:1"), 680, {-141.0191: 100}),
    (mz_of("PC 34:1", "[M+Na]+"), 600.5, {184.0733: 100, -59.0735: 40, -183.0660: 50, 146.9818: 30}),
    (mz_of("PC 36:4"), 530, CHOLINE),
    (mz_of("TG 52:2", "[M+NH4]+"), 1100, {-273.2668: 60, -299.2824: 100}),
    (mz_of("Cer 42:1;O2"), 900, {264.2686: 100, -18.0106: 40, 282.2791: 10}),
    (mz_of("CE 18:2", "[M+NH4]+"), 1150, {369.3516: 100}),
    (mz_of("PC 32:0"), 300, {120.0808: 100, 303.1200: 60}),
    (195.0877, 60, {138.0662: 100}),
]


def test_fragments_tell_isomers_and_adducts_apart_with_no_seed(graph, study):
    build(graph, study, POSITIVE)
    found = lipids(graph, study)
    assert found["identity"].to_dict() == {
        "f0": "PC 34:1", "f1": "PE 37:1", "f2": "PC 34:1", "f3": "PC 36:4", "f4": "TG 16:0_18:1_18:1",
        "f5": "Cer 18:1;O2/24:0", "f6": "CE 18:2",
    }  # fmt: skip
    assert found.loc["f0", "formula"] == found.loc["f1", "formula"] == "C42H82NO8P"
    assert found.loc["f2", "adduct"] == "[M+Na]+"
    assert found.loc["f4", "sum_composition"] == "TG 52:2"
    assert "m/z 184.073" in found.loc["f0", "evidence"]
    assert published_run(graph, study, "lipids").summary["model"] == load_model("lipids").record()


def test_cypher_gives_the_chances_that_the_fit_computes(graph, study):
    build(graph, study, POSITIVE)
    found = lipids(graph, study)
    features = read_features(graph, study)
    calibrations = {"positive": calibrate(features)}
    search = LipidSearch(features, read_spectra(graph, study), [], calibrations, LipidSettings())
    best = search.weigh(load_model("lipids"), Links()).groupby("position")["chance"].max()
    assert found["confidence"].tolist() == pytest.approx(best[best >= 0.5].tolist(), abs=1e-4)


@pytest.mark.parametrize(
    ("adduct", "loss", "name", "chains"),
    [
        ("[M+CH3COO]-", -74.0368, "PC 16:0_18:1", (PALMITATE, OLEATE)),
        ("[M+HCOO]-", -60.0211, "PC 17:0_18:1", (269.2486, OLEATE)),
    ],
)
def test_formate_is_told_from_acetate_at_the_same_mass(graph, study, adduct, loss, name, chains):
    peaks = {loss: 100} | dict.fromkeys(chains, 60)
    build(graph, study, [(mz_of("PC 34:1", "[M+CH3COO]-"), 600, peaks)], "negative")
    assert lipids(graph, study).loc["f0", ["identity", "adduct"]].tolist() == [name, adduct]


def test_mixed_chains_leave_the_sum_composition(graph, study):
    peaks = {OLEATE: 100, STEARATE: 60, 279.2330: 70, 196.0380: 5}
    build(graph, study, [(mz_of("PE 36:2", "[M-H]-"), 600, peaks)], "negative")
    assert identities(graph, study) == {"f0": "PE 36:2"}


def test_an_in_source_ion_or_an_isotopologue_is_no_lipid_of_its_own(graph, study):
    chains = {PALMITATE: 60, OLEATE: 100}
    ions = [
        (mz_of("PC 34:1", "[M+HCOO]-"), 600, chains | {-60.0211: 100}),
        (mz_of("PE 36:1", "[M-H]-"), 600.5, None),  # that PC less a methyl
        (mz_of("PE 36:1", "[M-H]-"), 660, {STEARATE: 50, OLEATE: 100}),
        (mz_of("PE 34:1", "[M-H]-"), 610, chains),
        (mz_of("PE 34:2", "[M-H]-"), 560, {PALMITATE: 60, 279.2330: 100}),
        (mz_of("PE 34:1", "[M-H]-"), 560, chains),
    ]
    edges = [make_edges("isotopologue", [(5, 4)], isotope=["13C2"])]
    build(graph, study, ions, "negative", edges=edges)
    assert list(identities(graph, study)) == ["f0", "f2", "f3", "f4"]


def series():
    sums = [(32, 0), (32, 1), (34, 1), (34, 2), (36, 2), (36, 4), (38, 4), (38, 6)]
    names = [f"PC({carbons}:{bonds})" for carbons, bonds in sums]
    ions = [(mz_of(name), 25 * c - 35 * d, None) for name, (c, d) in zip(names, sums, strict=True)]
    return ions, [Seed(position, name, None, None) for position, name in enumerate(names)]


def test_seeds_and_retention_name_features_without_spectra(graph, study):
    ions, seeds = series()
    ions += [
        (mz_of("PC 36:3"), 795, None),
        (mz_of("PC 35:3"), 100, None),
        (mz_of("PI 38:4", "[M+NH4]+"), 700, None),
    ]
    build(graph, study, ions, seeds=seeds)
    found = lipids(graph, study)
    assert found.loc["f0", ["identity", "class", "confidence"]].tolist() == ["PC 32:0", "PC", 1.0]
    assert found["identity"].iloc[len(seeds) :].to_dict() == {"f8": "PC 36:3"}
    assert "at 795 ±" in found.loc["f8", "evidence"] or "at 794 ±" in found.loc["f8", "evidence"]


def test_a_seed_brings_a_class_that_is_not_listed(graph, study):
    taurine = {126.0219: 100}
    ions = [(mz_of("NAT 16:0"), 300, taurine), (mz_of("NAT 18:1"), 320, taurine)]
    edges = [make_edges("spectral", [(0, 1)], cosine=[0.98])]
    build(graph, study, ions, seeds=[Seed(0, "NAT 16:0", None, None)], edges=edges)
    assert identities(graph, study) == {"f0": "NAT 16:0", "f1": "NAT 18:1"}


def test_a_relative_of_an_isomeric_seed_is_not_called_a_lipid(graph, study):
    ions = [
        (mz_of(name), time, None) for name, time in (("LPE 16:0", 200), ("LPE 18:0", 260), ("LPE 14:0", 150))
    ]
    build(graph, study, ions, seeds=[Seed(0, "LPE 16:0", None, None), Seed(2, "GPNAE(14:0)", None, None)])
    assert identities(graph, study) == {"f0": "LPE 16:0", "f1": "LPE 18:0"}
    with step(graph, study, "propagate") as run:
        claim = {"run": run.uid, "source": "propagation", "rank": 1, "seed_id": "f2", "name_confidence": 0.9}
        claim |= {"name": "GPNAE(14:0) + C4H8", "formula": "C23H48NO7P"}
        text = "MATCH (f:Feature {study: $study, id: 'f1'}) CREATE (f)<-[:ANNOTATES]-(:Annotation $claim)"
        rows(graph, text, write=True, study=study, claim=claim)
    assert identities(graph, study) == {"f0": "LPE 16:0"}


def test_seeds_that_are_isomers_of_a_class_lower_its_chance(graph, study):
    names = [f"LPE {carbons}:0" for carbons in (16, 18, 12, 13, 14)]
    ions = [(mz_of(name), 100 + 30 * number, None) for number, name in enumerate(names)]
    isomers = [Seed(at, f"GPNAE {at}", str(lipid_formula(names[at])), None) for at in (2, 3, 4)]
    build(graph, study, ions, seeds=[Seed(0, "LPE 16:0", None, None), *isomers])
    assert identities(graph, study) == {"f0": "LPE 16:0"}


def test_a_rejection_holds_in_any_spelling(graph, study):
    build(graph, study, POSITIVE)
    assert {"f0", "f3"} <= set(identities(graph, study))
    curate(graph, "f0", "reject", study=study, name="PC aa C34:1")
    curate(graph, "f3", "reject", study=study, formula="C44H80NO8P")
    found = identities(graph, study)
    assert found.get("f0") != "PC 34:1"
    assert found.get("f3") != "PC 36:4"


def test_masses_alone_give_no_lipid_and_no_run(graph, study):
    build(graph, study, [*series()[0], POSITIVE[-1]])
    assert lipids(graph, study).empty
    assert published_run(graph, study, "lipids") is None


@pytest.mark.parametrize(
    ("seeds", "expected"), [([], {}), ([Seed(1, "LPC 18:1(d7)", None, None)], {"f1": "LPC 18:1(d7)"})]
)
def test_a_study_may_have_no_candidate_at_all(graph, study, seeds, expected):
    build(graph, study, [POSITIVE[-1], (mz_of("LPC 18:1(d7)"), 200, None)], seeds=seeds)
    assert identities(graph, study) == expected


def test_both_polarities_with_no_retention_times(graph, study):
    ions = [(mz_of("PC 34:1"), np.nan, CHOLINE), (mz_of("PS 36:1", "[M-H]-"), np.nan, {-87.0320: 100})]
    build(graph, study, ions, ["positive", "negative"])
    assert identities(graph, study) == {"f0": "PC 34:1", "f1": "PS 36:1"}


def test_a_bad_option_is_named():
    with pytest.raises(InputError, match="confidence"):
        LipidSettings(min_confidence=2)
