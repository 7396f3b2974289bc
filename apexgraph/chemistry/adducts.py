"""Ion forms, such as [M+H]+ or [2M+Na]+, in one spelling whichever way a file writes them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import TypeVar

from apexgraph.chemistry.elements import ELECTRON_MASS
from apexgraph.chemistry.formula import Formula, parse_formula
from apexgraph.errors import InputError
from apexgraph.models import Floats, Polarity

_Mass = TypeVar("_Mass", float, Floats)

# The commonest first: where several fit, the first is taken.
_USUAL: dict[Polarity, str] = {
    "positive": "[M+H]+ [M+Na]+ [M+NH4]+ [M+K]+ [M+H-H2O]+ [M]+ [M+H-NH3]+ [M+H-2H2O]+ [M+CH3CN+H]+ "
    "[M+2Na-H]+ [2M+H]+ [2M+Na]+ [2M+NH4]+ [2M+K]+ [M+2H]2+",
    "negative": "[M-H]- [M+HCOO]- [M+Cl]- [M+CH3COO]- [M-H-H2O]- [M+Na-2H]- [M+K-2H]- [M]- [2M-H]- "
    "[2M+HCOO]- [2M+Na-2H]- [M-2H]2-",
}
_ABBREVIATIONS = {
    **dict.fromkeys(["FA", "HFA"], "CH2O2"),
    **dict.fromkeys(["HAC", "HOAC", "ACOH", "AA"], "C2H4O2"),
    **dict.fromkeys(["AC", "OAC", "ACO", "ACETATE"], "C2H3O2"),
    **dict.fromkeys(["ACN", "MECN"], "C2H3N"),
    **dict.fromkeys(["ISOPROP", "IPA"], "C3H8O"),
    "FORMATE": "CHO2",
    "MEOH": "CH4O",
    "TFA": "C2HF3O2",
    "DMSO": "C2H6OS",
    "NA": "Na",
    "CL": "Cl",
    "BR": "Br",
    "LI": "Li",
    "H": "H",
    "K": "K",
    "NH4": "NH4",
    "H2O": "H2O",
    "H20": "H2O",  # a zero, as MoNA writes it
}
# What each part adds to the charge, for spellings such as M+H that state none.
_CHARGES = {
    **dict.fromkeys(["H", "Li", "Na", "K", "H4N", "CH3"], 1),
    **dict.fromkeys(["Ca", "Mg", "Fe"], 2),
    **dict.fromkeys(["Cl", "Br", "F", "I", "CHO2", "C2H3O2", "HO"], -1),
}
_BODY = r"(?P<multimer>[1-9]?)[Mm](?P<terms>(?:[+-]\d{0,2}[A-Za-z(][A-Za-z0-9()]*)*)"
_BRACKETED = re.compile(rf"[\[(]{_BODY}[\])](?P<charge>\d?[+-]|[+-]\d|\++|-+|)[.*•]?")
_BARE = re.compile(rf"{_BODY}(?P<charge>\++|-+|)[.*•]?")
_PLAIN_SIGNS = str.maketrans("−–‐⁻⁺²³₂₃₄·˙", "----+23234..")
# Other ways to write an ion, each with the usual way.
_RESPELLINGS = [
    (re.compile(pattern, re.IGNORECASE), usual)
    for pattern, usual in (
        (r"^ion=", ""),
        (r"^(?=[^\[]*\])(?!\()", "["),  # GNPS's libraries hold M+2H]
        (r"^\[?cat(?:ion)?\]?$", "[M]+"),
        (r"^\[?an(?:ion)?\]?$", "[M]-"),
        (r"^\[?cat(?:ion)?\+2H\]?$", "[M+2H]3+"),
        (r"^\[?cat(?:ion)?\+(H|Na|K)\]?$", r"[M+\1]2+"),
        (r"^\[?cat(?:ion)?-2H\]?$", "[M-2H]-"),
        (r"^(\[?\d?)(?:cat|an)(?:ion)?(?![a-z])", r"\1M"),
        (r"^protonated$", "M+H"),
        (r"^deprotonated$", "M-H"),
        (r"^(\[?)M(H|Na|K|NH4)(?=\]?\+?$)", r"\1M+\2"),
        (r"^(?=[+-]\d?(?-i:[A-Z]))", "M"),  # LipidSearch's +NH4
        (r"^\((.+)\)(\+?-?\d?)\[([+-].+)\]$", r"[\1\3]\2"),  # MassHunter's (M+H)+[-H2O]
        (r"^\[(.+?)([+-])[.*•]?\]$", r"[\1]\2"),
        (r"^M([2-9][+-]|[+-][2-9])$", r"[M]\1"),
        (r"(?<=[\]M])[.*•]([+-])$", r"\1"),
    )
]


@dataclass(frozen=True)
class Adduct:
    """An ion of `multimer` molecules, plus `change`, with a signed `charge`."""

    name: str = field(compare=False)
    multimer: int
    change: Formula
    charge: int

    def __str__(self) -> str:
        return self.name

    @property
    def polarity(self) -> Polarity:
        return "positive" if self.charge > 0 else "negative"

    @property
    def shift(self) -> float:
        """The mass in Da that the ion has beyond its molecules, electrons included."""
        return self.change.mass - self.charge * ELECTRON_MASS

    def mz(self, neutral_mass: _Mass) -> _Mass:
        return (self.multimer * neutral_mass + self.shift) / abs(self.charge)

    def neutral_mass(self, mz: _Mass) -> _Mass:
        return (mz * abs(self.charge) - self.shift) / self.multimer

    def error_ppm(self, formula: Formula, observed_mz: float) -> float:
        """How far the observed m/z lies above that of this ion of `formula`."""
        return (observed_mz / self.mz(formula.mass) - 1) * 1e6


@lru_cache(maxsize=4096)
def parse_adduct(text: str, polarity: Polarity | None = None) -> Adduct:
    """Read M+H, [M + H]+, [M+H]1+, ION=[M+H]+, [M+FA-H]-, [Cat]+ and the like.

    Args:
        text: The adduct.
        polarity: Gives a single charge to an ion that shows none, such as [M].
    """
    adduct = _parse(text, polarity)
    known = usual_adducts(adduct.polarity)
    return known[known.index(adduct)] if adduct in known else adduct


@cache
def usual_adducts(polarity: Polarity) -> tuple[Adduct, ...]:
    """The ion forms that electrospray commonly gives, the commonest first.

    Args:
        polarity: The ion mode.
    """
    return tuple(_parse(name) for name in _USUAL[polarity].split())


def fitting_adducts(
    formula: Formula, mz: float, ppm: float, polarity: Polarity | None = None
) -> list[Adduct]:
    """The usual adducts under which `formula` lies within `ppm` of `mz`.

    Args:
        formula: The neutral formula.
        mz: The observed m/z.
        ppm: The tolerance.
        polarity: The ion mode; by default both.
    """
    return [
        adduct
        for side in ([polarity] if polarity else _USUAL)
        for adduct in usual_adducts(side)
        if abs(adduct.error_ppm(formula, mz)) <= ppm
    ]


def _parse(text: str, polarity: Polarity | None = None) -> Adduct:
    compact = "".join(text.translate(_PLAIN_SIGNS).split())
    for pattern, usual in _RESPELLINGS:
        compact = pattern.sub(usual, compact)
    match = _BRACKETED.fullmatch(compact) or _BARE.fullmatch(compact)
    if match is None:
        raise InputError(f"{text!r} is not an adduct such as [M+H]+")
    change, implied_charge, spelling = Formula(), 0, ""
    for sign, times, term in re.findall(r"([+-])(\d*)([^+-]+)", match["terms"]):
        term = _ABBREVIATIONS.get(term.upper(), term)
        try:
            part = parse_formula(term)
        except InputError as error:
            raise InputError(f"{text!r} is not an adduct: {error.cause}") from None
        count = int(f"{sign}{times or 1}")
        change += part * count
        implied_charge += _CHARGES.get(str(part), 0) * count
        spelling += f"{sign}{times if times != '1' else ''}{term}"
    charge = _stated_charge(match["charge"]) or implied_charge
    if not charge and polarity:
        charge = 1 if polarity == "positive" else -1
    if not charge:
        raise InputError(f"{text!r} does not show the ion's charge", hint="Write it as in [M+H]+.")
    multimer = int(match["multimer"] or 1)
    size = abs(charge) if abs(charge) > 1 else ""
    name = f"[{multimer if multimer > 1 else ''}M{spelling}]{size}{'+' if charge > 0 else '-'}"
    return Adduct(name, multimer, change, charge)


def _stated_charge(text: str) -> int:
    digits = text.strip("+-")
    return (int(digits) if digits else len(text)) * (-1 if "-" in text else 1)
