from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apexgraph.chemistry.formula import Formula, parse_change, parse_formula
from apexgraph.chemistry.salts import read_parts
from apexgraph.errors import InputError

SEEDED = settings(derandomize=True, max_examples=100, deadline=None, database=None)
ELEMENTS = st.sampled_from(["C", "H", "N", "O", "P", "S", "Cl", "Na", "Co", "D", "[13C]"])
COUNTS = st.dictionaries(ELEMENTS, st.integers(1, 300), min_size=1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("C6 H12 O6", "C6H12O6"),
        ("C30.0H54.0N1.0", "C30H54N"),
        ("H3O4P ", "H3O4P"),
        ("C₆H₁₂O₆", "C6H12O6"),
        ("(CH3)3N", "C3H9N"),
        ("CH3COOH", "C2H4O2"),
        ("C9H14[2H]3NO4", "C9H14D3NO4"),
        ("ClNa", "ClNa"),
        ("C<sub>6</sub>H<sub>6</sub>", "C6H6"),
        *(
            (text, "C6H4D2")
            for text in ("C6H4[2]H2", "C6H4[2H2]", "C6H4(2H)2", "C6H4²H2", "C6H4H'2", "C6 H4 2H2")
        ),
        *(
            (text, "C4H6[13C]2")
            for text in (
                "C4[13]C2H6",
                "C4(13C2)H6",
                "C4 13C2 H6",
                "13C2C4H6",
                "C4¹³C₂H6",
                "C4^13C2H6",
                "C4[C13]2H6",
            )
        ),
        ("[12]C4C[13]2H6", "C4H6[13C]2"),
        ("CH3[37]Cl", "CH3[37Cl]"),
    ],
)
def test_spellings(text, expected):
    assert str(parse_formula(text)) == expected


@pytest.mark.parametrize(
    "text", ["", "C6H12O6+Gluc", "glucose", "C6H12Xx", "C(H2", "C1.5H3", "c6h12o6", "12"]
)
def test_what_is_no_formula_is_refused(text):
    with pytest.raises(InputError, match="not a formula"):
        parse_formula(text)


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("C9H18NO4+", [("C9H18NO4", 1)]),
        ("[C8H20N]⁺", [("C8H20N", 1)]),
        ("C4H4O4^2-", [("C4H4O4", -2)]),
        ("C30.0H54.0N1.0", [("C30H54N", 0)]),
        ("C8 H10 Cl N", [("C8H10ClN", 0)]),
        ("Na+.C2H3O2-", [("C2H3O2", -1), ("Na", 1)]),
        ("C6H12O6.1.5H2O", [("C6H12O6", 0), ("H2O", 0)]),
        ("C6H12O6 • xH2O", [("C6H12O6", 0), ("H2O", 0)]),
    ],
)
def test_charges_and_counter_ions(text, parts):
    assert [(str(part.formula), part.charge) for part in read_parts(text)] == parts


@SEEDED
@given(st.text("CHNal0123()[].+- x·²^'", max_size=12))
def test_any_text_has_parts_or_is_an_input_error(text):
    with suppress(InputError):
        assert all(part.formula.mass > 0 for part in read_parts(text))


def test_mass_and_unsaturation():
    caffeine = parse_formula("C8H10N4O2")
    assert caffeine.mass == pytest.approx(194.080376, abs=1e-6)
    assert caffeine.unsaturation == 6


@pytest.mark.parametrize("text", ["O-NH", "+O-NH", "-NH+O", "ON-1H-1", "O − NH"])
def test_a_change_has_one_spelling(text):
    assert str(parse_change(text)) == "O-HN"


@SEEDED
@given(COUNTS, st.sampled_from(["", " "]), st.sampled_from(["", ".0"]))
def test_any_order_spacing_and_float_counts_read_alike(counts, gap, decimals):
    text = gap.join(f"{element}{count}{decimals}" for element, count in counts.items())
    assert dict(parse_formula(text)) == counts
    assert parse_formula(str(Formula(counts))) == Formula(counts)


@SEEDED
@given(COUNTS, COUNTS)
def test_a_difference_reads_back_and_keeps_mass(first, second):
    change = Formula(first) - Formula(second)
    assert change.mass == pytest.approx(Formula(first).mass - Formula(second).mass, abs=1e-8)
    assert not change or parse_change(str(change)) == change


@SEEDED
@given(st.text("CHNOl0123()[].+- x", max_size=12))
def test_any_text_is_a_formula_or_an_input_error(text):
    try:
        formula = parse_formula(text)
    except InputError as error:
        assert repr(text) in str(error)
    else:
        assert formula.mass > 0
