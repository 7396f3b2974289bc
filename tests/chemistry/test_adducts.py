import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apexgraph.chemistry.adducts import fitting_adducts, parse_adduct, usual_adducts
from apexgraph.chemistry.formula import parse_formula
from apexgraph.errors import InputError

SEEDED = settings(derandomize=True, max_examples=100, deadline=None, database=None)
USUAL = st.sampled_from(usual_adducts("positive") + usual_adducts("negative"))


@pytest.mark.parametrize(
    ("expected", "spellings"),
    [
        ("[M+H]+", ["M+H", "[M + H]+", "[M+H]1+", "ION=[M+H]+", "[M+H]", "(M+H)+", "[M+H]+1", "m+h"]),
        ("[M-H]-", ["M-H", "[M - H]-", "[M-H]1-", "[M−H]−"]),
        ("[M+HCOO]-", ["[M+FA-H]-", "M+FA-H", "[M+CH2O2-H]-", "[M+CHO2]-", "[M+formate]-"]),
        ("[M+CH3COO]-", ["[M+Hac-H]-", "[M+OAc]-"]),
        ("[M+H-H2O]+", ["M-H2O+H", "[M - H2O + H]+"]),
        ("[M+NH4]+", ["[M + H3N + H]+"]),
        ("[M+2H]2+", ["ION=[M+H+H]2+", "M+2H]", "[M+2H]++"]),
        ("[2M+Na]+", ["2M+Na"]),
        ("[M+H]+", ["MH+", "+H", "[M+H+]", "[M+H]⁺", "protonated"]),
        ("[M+H-H2O]+", ["(M+H)+[-H2O]", "[M-H20+H]+"]),
        ("[M]+", ["[Cat]+", "Cat", "[M+]", "[M]*+", "M+•", "[cation]+"]),
        ("[M]2+", ["[Cat]2+", "M2+", "[M]++"]),
        ("[M-2H]-", ["[Cat-2H]-", "Cat-2H"]),
        ("[M]-", ["[An]-", "M-"]),
    ],
)
def test_spellings(expected, spellings):
    assert {parse_adduct(text).name for text in spellings} == {expected}


@pytest.mark.parametrize("text", ["", "M", "243.2", "Unknown", "[M+Xy]+", "[M+?]+", "[M-H2O]"])
def test_what_is_no_adduct_is_refused(text):
    with pytest.raises(InputError):
        parse_adduct(text)


def test_an_ion_that_shows_no_charge_takes_the_polarity():
    assert [parse_adduct("[M]", side).name for side in ("positive", "negative")] == ["[M]+", "[M]-"]
    assert parse_adduct("M-H", "positive").name == "[M-H]-"


@pytest.mark.parametrize(
    ("adduct", "mz"),
    [("[M+H]+", 195.08765), ("[M-H]-", 193.07310), ("[M+2H]2+", 98.04746), ("[2M+Na]+", 411.14997)],
)
def test_mz_of_caffeine(adduct, mz):
    caffeine = parse_formula("C8H10N4O2")
    assert parse_adduct(adduct).mz(caffeine.mass) == pytest.approx(mz, abs=1e-5)
    assert [ion.name for ion in fitting_adducts(caffeine, mz, 2)] == [adduct]


@SEEDED
@given(USUAL, st.floats(50, 2000), st.sampled_from(["", " "]), st.sampled_from(["", "ION="]))
def test_spacing_changes_nothing_and_mass_comes_back(adduct, mass, gap, prefix):
    read = parse_adduct(prefix + gap.join(adduct.name))
    assert read.name == adduct.name
    assert read.neutral_mass(adduct.mz(mass)) == pytest.approx(mass)


@SEEDED
@given(st.text("[]M+-HNa2O( ", max_size=10))
def test_any_text_is_an_adduct_or_an_input_error(text):
    try:
        adduct = parse_adduct(text)
    except InputError as error:
        assert repr(text) in str(error)
    else:
        assert parse_adduct(adduct.name) == adduct
