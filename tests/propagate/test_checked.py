import numpy as np
import pytest

from apexgraph.errors import InputError, NoSeedsError
from apexgraph.graph.steps import step
from apexgraph.importers.seeds.diagnostics import resolve_diagnostics
from apexgraph.models import Seed, Spectrum
from apexgraph.workflows.curate import curate
from apexgraph.workflows.explain import explain
from apexgraph.workflows.networks import build_mass_network
from apexgraph.workflows.propagate import propagate
from apexgraph.workflows.studies import annotation_table
from tests.builders import ion_mz, make_edges, make_study

SEED = "C18H38NO7P"


def family(graph, study, formulas, seed=None, **more):
    """Feature f0 is the seed, and the others are ions of these formulas, or these m/z."""
    mz = [ion_mz(each, "[M-H]-") if isinstance(each, str) else each for each in [SEED, *formulas]]
    make_study(graph, study, mz, polarity="negative", seeds=[seed or Seed(0, "GPNAE", SEED, None)], **more)
    build_mass_network(graph, study=study, transformations="gpnae")
    with step(graph, study, "network ions"):  # a test brings its own ion edges
        pass


def checked(graph, study, **options):
    table = propagate(graph, study=study, **options).set_index("feature_id")
    return table.astype(object).where(table.notna(), None)


def test_losses_are_followed_but_not_radicals_or_poor_masses(graph, study):
    family(graph, study, ["C17H36NO7P", "C18H40N2O7P", ion_mz("C19H40NO7P", "[M-H]-") * (1 + 15e-6)])
    table = checked(graph, study)
    assert table["name"].to_dict() == {"f1": "GPNAE-CH2"}
    assert table.loc["f1", "flags"] == "unconfirmed_name"
    assert 0.5 < table.loc["f1", "confidence"] < 1
    assert set(checked(graph, study, ppm=30, min_confidence=0).index) == {"f1", "f3"}


def test_an_isomer_keeps_its_formula_and_a_glyco_variant_its_name(graph, study):
    spectral = make_edges("spectral", [(0, 1), (2, 4), (3, 4)], cosine=[0.9] * 3)
    family(graph, study, ["C19H40NO7P", "C19H40NO7P", "C24H48NO12P", 700.0], edges=[spectral])
    table = checked(graph, study)
    assert table[["formula", "name", "flags"]].T.to_dict("list") == {
        "f1": ["C19H40NO7P", "GPNAE+CH2", ""],
        "f2": ["C19H40NO7P", None, "isomer"],
        "f3": ["C24H48NO12P", "GPNAE+C6H10O5", "unconfirmed_name"],
    }
    assert table.loc["f1", "confidence"] > table.loc["f2", "confidence"]
    assert "Name withheld: GPNAE+CH2" in str(explain(graph, study, "f2"))


def test_further_hops_need_two_layers_and_lose_confidence(graph, study):
    spectral = make_edges("spectral", [(0, 1), (1, 2)], cosine=[0.9, 0.9])
    family(graph, study, ["C22H46NO7P", "C26H54NO7P", "C26H54NO7P"], edges=[spectral])
    table = checked(graph, study)
    assert table[["name", "hops"]].T.to_dict("list") == {"f1": ["GPNAE+C4H8", 1], "f2": ["GPNAE+C8H16", 2]}
    assert table.loc["f2", "confidence"] < table.loc["f1", "confidence"]
    assert [hop["id"] for hop in explain(graph, study, "f2").proposals[0]["path"]] == ["f0", "f1", "f2"]


def test_ion_forms_and_misfit_isotopes_are_no_analogues(graph, study):
    edges = [
        make_edges("adduct", [(1, 0)], adduct=["[M-H-H2O]-"], main_adduct=["[M-H]-"], kind=["loss"]),
        make_edges("isotopologue", [(4, 2), (5, 3)], isotope=["13C", "13C"], ratio=[0.21, 0.03]),
    ]
    heavy = ion_mz("C19H40NO7P", "[M-H]-") + 1.00335
    family(graph, study, ["C18H36NO6P", "C19H40NO7P", "C19H40NO7P", heavy, heavy], edges=edges)
    table = checked(graph, study, min_confidence=0)
    assert set(table.index) == {"f2", "f3"}
    assert table.loc["f2", "confidence"] > table.loc["f3", "confidence"] + 0.1


def test_an_in_source_fragment_of_a_seed_is_no_relative_when_the_link_points_at_it(graph, study):
    link = make_edges("adduct", [(0, 1)], adduct=["[M+NH4]+"], main_adduct=["[M+H]+"], kind=["adduct"])
    alike = make_edges("spectral", [(0, 1), (0, 2)], cosine=[0.9, 0.9])
    mz = [ion_mz(formula, "[M+H]+") for formula in ("C10H12N2O3", "C10H9NO3", "C10H9NO3")]
    make_study(graph, study, mz, seeds=[Seed(0, "kynurenine", "C10H12N2O3", "[M+H]+")], edges=[link, alike])
    build_mass_network(graph, study=study)
    with step(graph, study, "network ions"):
        pass
    table = checked(graph, study)
    assert table["formula"].dropna().to_dict() == {"f2": "C10H9NO3"}
    assert "f1" not in table["name"].dropna()


def test_diagnostic_peaks_confirm_or_reject_a_name(graph, study):
    def spectrum(position, peaks):
        return Spectrum(position, 400.0, np.array(peaks), np.ones(len(peaks)))

    marks = [79.9668, 152.9958, 171.0064]
    spectra = [spectrum(0, marks), spectrum(1, marks), spectrum(2, [152.9958, 196.038])]
    family(graph, study, ["C19H40NO7P", "C24H48NO12P"], spectra=spectra)
    table = checked(graph, study, diagnostics="gpnae")
    assert table[["name", "flags"]].T.to_dict("list") == {
        "f1": ["GPNAE+CH2", "diagnostics"],
        "f2": [None, "no_diagnostics"],
    }


def test_a_table_of_diagnostics_is_read_or_refused_by_line(tmp_path):
    path = tmp_path / "marks.csv"
    path.write_text("Class,Kind,m/z,polarity\nPC,Fragment,184.0733,Positive\nPE,loss,141.0191,\n")
    assert [(each.kind, each.mz, each.polarity) for each in resolve_diagnostics(path)] == [
        ("fragment", 184.0733, "positive"),
        ("loss", 141.0191, None),
    ]
    path.write_text("class,kind,mz\nPC,fragment,184.0733\nPE,neutral,141.0191\n")
    with pytest.raises(InputError, match="line 3"):
        resolve_diagnostics(path)


def test_a_wrong_adduct_is_mended_and_a_wrong_formula_left_out(graph, study, caplog):
    family(graph, study, ["C19H40NO7P"], seed=Seed(0, "GPNAE", SEED, "[M+Cl]-"))
    assert checked(graph, study).loc["f1", "adduct"] == "[M-H]-"
    assert "taken as [M-H]-" in caplog.text
    family(graph, study, ["C19H40NO7P"], seed=Seed(0, "GPNAE", "C18H36NO7P", None), replace=True)
    with pytest.raises(NoSeedsError, match="fits its own m/z"):
        checked(graph, study)


def test_a_match_by_mass_alone_hands_on_no_name(graph, study):
    seed = Seed(0, "possibly GPNAE", SEED, None, source="lab", flags=["mass_only"])
    family(graph, study, ["C19H40NO7P"], seed=seed, edges=[make_edges("spectral", [(0, 1)])])
    row = checked(graph, study).loc["f1"]
    assert (row["formula"], row["name"]) == ("C19H40NO7P", None)
    assert row["confidence"] < 0.5


def test_a_rejection_shows_at_once_and_outlives_a_new_run(graph, study):
    family(graph, study, ["C19H40NO7P"])
    checked(graph, study)
    curate(graph, "f1", "reject", study=study, who="the test")
    assert annotation_table(graph, study=study).loc[1, ["formula", "name"]].isna().all()
    assert checked(graph, study).empty
