"""Compounds that come from plastics, solvents and the air of a lab, and not from the sample.

A formula that a common metabolite shares is left out: dimethyl phthalate's is that of ferulic acid.
"""

from functools import cache
from typing import NamedTuple

from apexgraph.chemistry.formula import parse_formula
from apexgraph.models import Polarity

_PHTHALIC_ANHYDRIDE_MZ = 149.0233


class Contaminant(NamedTuple):
    name: str
    polarity: Polarity | None  # the only one in which it ionises
    marker_mz: float | None = None  # a peak that its spectrum always has


# Each with its end groups, its repeating unit and the usual numbers of units.
_POLYMERS: list[tuple[str, str, str, range, Polarity | None]] = [
    ("polyethylene glycol (PEG)", "H2O", "C2H4O", range(4, 31), None),
    ("polypropylene glycol (PPG)", "H2O", "C3H6O", range(4, 21), None),
    ("cyclic siloxane", "C2H6OSi", "C2H6OSi", range(2, 16), "positive"),
    ("Triton X", "C14H22O", "C2H4O", range(5, 19), "positive"),
    ("nonylphenol ethoxylate", "C15H24O", "C2H4O", range(5, 19), "positive"),
    ("lauryl alcohol ethoxylate", "C12H26O", "C2H4O", range(4, 17), "positive"),
    ("lauryl ether sulfate", "C12H26O4S", "C2H4O", range(1, 7), "negative"),
    ("alkylbenzene sulfonate", "C6H6O3S", "CH2", range(10, 15), "negative"),
]
_PHTHALATES = {
    "C8H4O3": "phthalic anhydride, a fragment of phthalates",
    "C12H14O4": "diethyl phthalate",
    "C16H22O4": "dibutyl phthalate",
    "C19H20O4": "benzyl butyl phthalate",
    "C24H38O4": "dioctyl phthalate",
    "C26H42O4": "diisononyl phthalate",
    "C28H46O4": "diisodecyl phthalate",
}
_OTHERS: dict[Polarity, dict[str, str]] = {
    "positive": {
        "C22H43NO": "erucamide, a slip agent",
        "C20H34O8": "acetyl tributyl citrate, a plasticiser",
        "C12H27O4P": "tributyl phosphate, a plasticiser",
        "C18H15O4P": "triphenyl phosphate, a plasticiser",
        "C18H39O7P": "tris(butoxyethyl) phosphate, a plasticiser",
        "C10H15NO2S": "N-butylbenzenesulfonamide, a plasticiser",
        "C18H15OP": "triphenylphosphine oxide",
        "C42H63O3P": "Irgafos 168, an antioxidant of plastics",
        "C42H63O4P": "oxidised Irgafos 168, an antioxidant of plastics",
        "C35H62O3": "Irganox 1076, an antioxidant of plastics",
        "C73H108O12": "Irganox 1010, an antioxidant of plastics",
        "C30H58O4S": "dilauryl thiodipropionate, an antioxidant of plastics",
        "C28H52N2O4": "Tinuvin 770, a stabiliser of plastics",
        "C13H24N2O": "dicyclohexylurea",
    },
    "negative": {"C12H26O4S": "lauryl sulfate (SDS)", "C2HF3O2": "trifluoroacetic acid"},
}


@cache
def contaminants() -> dict[str, Contaminant]:
    """The common contaminants, by neutral formula in Hill order."""
    found = {
        str(parse_formula(ends) + parse_formula(unit) * count): Contaminant(name, polarity)
        for name, ends, unit, counts, polarity in _POLYMERS
        for count in counts
    }
    for formula, name in _PHTHALATES.items():
        marker_mz = None if formula == "C8H4O3" else _PHTHALIC_ANHYDRIDE_MZ
        found[formula] = Contaminant(name, "positive", marker_mz)
    for polarity, names in _OTHERS.items():
        found |= {formula: Contaminant(name, polarity) for formula, name in names.items()}
    return found


def contaminant(formula: str, polarity: Polarity | None = None) -> str | None:
    """The name of the common contaminant that has this formula, if there is one.

    Args:
        formula: A neutral formula in Hill order.
        polarity: The ion's. In negative mode, dioctyl phthalate's formula is that of a bile acid.
    """
    found = contaminants().get(formula)
    return found.name if found and (polarity is None or found.polarity in (None, polarity)) else None
