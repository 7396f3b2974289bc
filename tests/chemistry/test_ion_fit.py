import pytest

from apexgraph.chemistry.adducts import parse_adduct
from apexgraph.chemistry.formula import parse_formula
from apexgraph.chemistry.ion_fit import fit_ion

LIPID = parse_formula("C42H82NO8P")


def shifted(ppm, adduct="[M+H]+"):
    return parse_adduct(adduct).mz(LIPID.mass) * (1 + ppm / 1e6)


@pytest.mark.parametrize(
    ("ppm", "verdict", "person", "software"),
    [(9, "fits", True, True), (-20, "doubtful", True, False), (31, "wrong", False, False)],
)
def test_a_person_is_believed_further_than_software(ppm, verdict, person, software):
    fit = fit_ion(LIPID, shifted(ppm), "positive")
    assert (fit.verdict, fit.holds("person"), fit.holds("software")) == (verdict, person, software)
    assert fit.error_ppm == pytest.approx(ppm)


def test_the_limits_lie_around_the_instruments_own_error():
    assert fit_ion(LIPID, shifted(18), "positive", centre_ppm=10).verdict == "fits"


def test_another_adduct_is_tried_unless_that_is_ruled_out():
    mz, stated = shifted(0, "[M+Na]+"), parse_adduct("[M+H]+")
    assert fit_ion(LIPID, mz, "positive", stated).adduct.name == "[M+Na]+"
    assert fit_ion(LIPID, mz, "positive", stated, only_that_adduct=True).verdict == "wrong"


def test_an_adduct_of_the_other_polarity_never_fits():
    fit = fit_ion(LIPID, shifted(0), "negative", parse_adduct("[M+H]+"), only_that_adduct=True)
    assert fit.verdict == "wrong"
