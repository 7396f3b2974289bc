"""Molecular formulas, and changes to them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import ItemsView, Iterable, Iterator, KeysView, Mapping
from functools import lru_cache

from apexgraph.chemistry.elements import LABELS, MASSES, VALENCES
from apexgraph.errors import InputError

# "C30.0" is a whole count as a spreadsheet writes it; in "CH3.H2O" the dot joins two parts.
_TOKEN = re.compile(r"(\[\d+[A-Z][a-z]?\]|[A-Z][a-z]?|\(|\))(?:(\d{1,4})(?:\.0+(?!\d))?)?|\.(?=[A-Z(])")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉−–", "0123456789--")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_ISOTOPES = {isotope: symbol for symbol, isotope in LABELS.items()} | {
    (element, round(MASSES[element])): element for element in "HCNOS"
}
_PRIMED = {"H": "D", "C": "[13C]", "N": "[15N]", "O": "[18O]", "S": "[34S]", "Cl": "[37Cl]"}  # Skyline's
_NUMBER, _ELEMENT, _COUNT = r"(?P<number>\d{1,2})", r"(?P<element>[A-Z][a-z]?)", r"(?P<count>\d*)"
_ISOTOPE_SPELLINGS = [
    re.compile(pattern)
    for pattern in (
        rf"[\[({{^]{_NUMBER}[\])}}^]{_ELEMENT}{_COUNT}",  # [13]C6, as enviPat and Compound Discoverer write
        rf"[\[({{]{_NUMBER}{_ELEMENT}{_COUNT}[\])}}]",  # [13C6] and (13C)6
        rf"\[{_ELEMENT}{_NUMBER}\]{_COUNT}",  # [C13]6
        rf"{_ELEMENT}\[{_NUMBER}\]{_COUNT}",  # C[13]6
        # C3 13C6 and ^13C6, but not the 2H2O of a hydrate
        rf"(?:\^|(?<!\S)(?!2H\d*[A-Z])){_NUMBER}{_ELEMENT}{_COUNT}",
    )
]


class Formula(Mapping[str, int]):
    """Immutable element counts. A count is negative only in a change, such as O-NH.

    Args:
        counts: The number of atoms of each element or isotope label.
    """

    __slots__ = ("_counts",)

    def __init__(self, counts: Mapping[str, int] | None = None) -> None:
        present = {element: int(count) for element, count in (counts or {}).items() if count}
        self._counts = {element: present[element] for element in hill_order(present)}

    def __getitem__(self, element: str) -> int:
        return self._counts[element]

    def __iter__(self) -> Iterator[str]:
        return iter(self._counts)

    def __len__(self) -> int:
        return len(self._counts)

    def __contains__(self, element: object) -> bool:
        return element in self._counts

    # Those that a Mapping comes with are several times slower.
    def keys(self) -> KeysView[str]:
        return self._counts.keys()

    def items(self) -> ItemsView[str, int]:
        return self._counts.items()

    def __hash__(self) -> int:
        return hash(tuple(self._counts.items()))

    def __add__(self, other: Formula) -> Formula:
        counts = self._counts
        return Formula(counts | {element: counts.get(element, 0) + count for element, count in other.items()})

    def __sub__(self, other: Formula) -> Formula:
        return self + other * -1

    def __mul__(self, times: int) -> Formula:
        return Formula({element: count * times for element, count in self.items()})

    def __str__(self) -> str:
        gained = _spell({element: count for element, count in self.items() if count > 0})
        lost = _spell({element: -count for element, count in self.items() if count < 0})
        return f"{gained}-{lost}" if lost else gained

    def __repr__(self) -> str:
        return f"Formula({str(self)!r})"

    @property
    def mass(self) -> float:
        """The monoisotopic mass in Da."""
        return sum(MASSES[element] * count for element, count in self._counts.items())

    @property
    def unsaturation(self) -> float:
        """Rings plus double bonds. A radical's or an ion's ends in a half."""
        return 1 + sum((VALENCES.get(element, 2) - 2) * count for element, count in self.items()) / 2

    @property
    def unlabelled(self) -> Formula:
        """The formula with every isotope label counted as its element."""
        counts: Counter[str] = Counter()
        for symbol, count in self.items():
            counts[LABELS[symbol][0] if symbol in LABELS else symbol] += count
        return Formula(counts)

    def counts(self, elements: Iterable[str]) -> list[int]:
        """The number of atoms of each of these elements.

        Args:
            elements: Their symbols.
        """
        return [self._counts.get(element, 0) for element in elements]


def hill_order(elements: Iterable[str]) -> list[str]:
    """Carbon, hydrogen, then the alphabet; without carbon, the alphabet alone.

    Args:
        elements: Their symbols.
    """
    present = sorted(set(elements))
    first = [element for element in ("C", "H") if element in present] if "C" in present else []
    return first + [element for element in present if element not in first]


@lru_cache(maxsize=65536)
def parse_formula(text: str) -> Formula:
    """Read a formula such as C6H12O6, C6 H12 O6, C30.0H54.0N1.0, (CH3)3N, C9H14D3NO4 or C3[13]C6H11NO2.

    Args:
        text: The formula, without a charge. `salts.read_parts` reads charges and counter-ions.
    """
    compact = "".join(_with_usual_labels(text.translate(_SUBSCRIPTS)).split())
    groups: list[Counter[str]] = [Counter()]
    offset = 0
    while offset < len(compact):
        token = _TOKEN.match(compact, offset)
        if token is None:
            raise InputError(f"{text!r} is not a formula: cannot read {compact[offset:]!r}")
        symbol, count, offset = token[1], int(token[2] or 1), token.end()
        if symbol == "(" and token[2] is None:
            groups.append(Counter())
        elif symbol == ")" and len(groups) > 1:
            for element, inner in groups.pop().items():
                groups[-1][element] += inner * count
        elif symbol in MASSES:
            groups[-1][symbol] += count
        elif symbol:
            raise InputError(f"{text!r} is not a formula: {symbol!r} is not an element")
    if len(groups) > 1:
        raise InputError(f"{text!r} is not a formula: a bracket is left open")
    formula = Formula(groups[0])
    if not formula:
        raise InputError(f"{text!r} is not a formula: it has no atoms")
    return formula


@lru_cache(maxsize=4096)
def parse_change(text: str) -> Formula:
    """Read gains and losses such as CH2, -H2O, +O-NH or C2H3N-1.

    Args:
        text: The change.
    """
    compact = "".join(text.translate(_SUBSCRIPTS).split())
    # A negative count, as in ON-1H-1, is the same as a loss of that element.
    compact = re.sub(r"([A-Z][a-z]?)-(\d+)", r"-\1\2+", compact).rstrip("+").replace("+-", "-")
    if not re.fullmatch(r"[+-]?[^+-]+([+-][^+-]+)*", compact):
        raise InputError(f"{text!r} is not a formula, or a sum of formulas such as O-NH")
    change = Formula()
    for sign, term in re.findall(r"([+-]?)([^+-]+)", compact):
        change += parse_formula(term) * (-1 if sign == "-" else 1)
    if not change:
        raise InputError(f"{text!r} changes nothing")
    return change


def _with_usual_labels(text: str) -> str:
    """Every spelling of an isotope as D or [13C]."""
    if text.isascii() and text.isalnum() and not text[0].isdigit():
        return text
    text = re.sub(r"</?sub>|(?<=[A-Za-z])_(?=\d)", "", re.sub(r"<sup>(\d+)</sup>", r"[\1]", text))
    text = re.sub("[⁰¹²³⁴-⁹]+(?=[A-Z])", lambda raised: f"[{raised[0].translate(_SUPERSCRIPTS)}]", text)
    text = re.sub(r"([A-Z][a-z]?)'", lambda primed: _PRIMED.get(primed[1], primed[0]), text)
    for spelling in _ISOTOPE_SPELLINGS:
        text = spelling.sub(_usual_label, text)
    return text


def _usual_label(found: re.Match[str]) -> str:
    symbol = _ISOTOPES.get((found["element"], int(found["number"])))
    return f"{symbol}{found['count']}" if symbol else found[0]


def _spell(counts: Mapping[str, int]) -> str:
    return "".join(
        f"{element}{counts[element] if counts[element] > 1 else ''}" for element in hill_order(counts)
    )
