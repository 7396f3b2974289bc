"""Formulas beyond those of plain metabolites."""

import numpy as np

from apexgraph.graph.annotations import read_annotations
from apexgraph.models import Spectrum
from apexgraph.workflows.assign import assign
from tests.assign.studies import measured, metabolites
from tests.builders import ion_mz, make_study

BACKGROUND = metabolites(120)


def answer(graph, study, mz, **more):
    """Of the first m/z, among enough metabolites to calibrate on."""
    make_study(graph, study, [mz, *measured(BACKGROUND)], **more)
    assign(graph, study=study)
    table = read_annotations(graph, study)
    assert not table["formula"][1:].str.contains("F|Cl|Br|I").any()
    return table.iloc[0]


def answer_with_fragments(graph, study, formula, fragments):
    peaks = np.sort([ion_mz(piece) for piece in fragments.split()])
    spectrum = Spectrum(0, ion_mz(formula), peaks, np.ones(len(peaks)))
    return answer(graph, study, ion_mz(formula), spectra=[spectrum])


def test_fragments_overcome_the_prior_against_halogens(graph, study):
    fragments = "C15H11Cl2NO C14H11Cl2N C14H10ClN C6H3Cl2N C15H10ClNO"
    assert answer_with_fragments(graph, study, "C15H13Cl2NO2", fragments)["formula"] == "C15H13Cl2NO2"


def test_a_bromine_compound_that_ties_with_a_metabolite_is_offered_and_nothing_is_sure(graph, study):
    row = answer_with_fragments(graph, study, "C13H18BrNO", "C7H3BrO C7H6BrNO C6H13N C6H3Br C6H12")
    assert {row["formula"], row["alternatives"]} == {"C13H18BrNO", "C9H15N3O5"}
    assert row["confidence"] < 0.5


def test_a_siloxane_is_marked_as_a_contaminant(graph, study):
    row = answer(graph, study, ion_mz("C12H36O6Si6"))
    assert (row["formula"], row["flags"]) == ("C12H36O6Si6", "contaminant")


def test_a_stated_charge_of_two_is_used(graph, study):
    charges = np.array([2] + [0] * len(BACKGROUND))
    row = answer(graph, study, ion_mz("C23H38N7O17P3S", "[M+2H]2+"), charges=charges)
    assert (row["formula"], row["adduct"]) == ("C23H38N7O17P3S", "[M+2H]2+")


def test_a_sterol_is_known_by_its_water_loss_alone(graph, study):
    row = answer(graph, study, ion_mz("C27H46O", "[M+H-H2O]+"))
    assert (row["formula"], row["adduct"]) == ("C27H46O", "[M+H-H2O]+")


def test_an_instrument_that_is_10_ppm_off_needs_no_option(graph, study):
    formulas = metabolites(300, heaviest=350)
    make_study(graph, study, measured(formulas, centre=10, spread=5))
    found = assign(graph, study=study).set_index("feature_id")["formula"]
    assert np.mean([found.get(f"f{at}") == formula for at, formula in enumerate(formulas)]) >= 0.8
