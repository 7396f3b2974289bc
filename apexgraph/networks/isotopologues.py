"""Isotopologue peaks, each tied to its monoisotopic feature."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from apexgraph.chemistry.elements import isotope
from apexgraph.models import Floats
from apexgraph.networks.coelution import PartnerSearch


class Isotopologue(NamedTuple):
    heavy: int
    monoisotopic: int
    isotope: str
    ratio: float


class _Rule(NamedTuple):
    element: str
    mass_number: int
    fewest: float  # atoms; under 1, since trap instruments understate weak peaks
    most: float
    most_per_da: float = 0.0  # further atoms for each Da of the ion
    charge: int = 1

    @property
    def label(self) -> str:
        return f"{self.mass_number}{self.element}"

    @property
    def shift(self) -> float:
        return isotope(self.element, self.mass_number)[0] / self.charge

    def ratio_range(self, mz: Floats) -> tuple[float, Floats]:
        abundance = isotope(self.element, self.mass_number)[1]
        return abundance * self.fewest, abundance * (self.most + self.most_per_da * mz * self.charge)


_RULES = (
    _Rule("C", 13, 0.3, 1, 1 / 10),
    _Rule("C", 13, 5, 1, 1 / 10, charge=2),
    _Rule("N", 15, 0.2, 1, 1 / 25),
    _Rule("O", 18, 0.2, 1, 1 / 20),
    _Rule("S", 34, 0.25, 4.5),
)
# These lie within 2.4 mDa of 34S. Only intensities tell them apart, and keep them from passing for it.
_RULES_WITH_INTENSITIES = (_Rule("Cl", 37, 0.6, 4.5), _Rule("K", 41, 0.5, 1.5), _Rule("Br", 81, 0.75, 4.5))


def find_isotopologues(search: PartnerSearch) -> list[Isotopologue]:
    """A peak with several heavy atoms, such as 13C2, is found through the peak that has one fewer."""
    offers = []
    for rule in _RULES + _RULES_WITH_INTENSITIES:
        pairs = search.find(search.mz + rule.shift, rule.ratio_range)
        if rule in _RULES_WITH_INTENSITIES:
            pairs = pairs.take(np.isfinite(pairs.ratio))
        # Half steps go first, or a doubly charged ion's second isotopologue would pass for its first.
        offers += [
            (-rule.charge, distance, heavy, light, rule.label, ratio)
            for distance, heavy, light, ratio in zip(
                *(each.tolist() for each in (pairs.distance, pairs.partner, pairs.base, pairs.ratio)),
                strict=True,
            )
        ]
    parents: dict[int, tuple[int, str, float]] = {}
    taken = set()
    for _, _, heavy, light, label, ratio in sorted(offers):
        if heavy not in parents and (light, label) not in taken:
            parents[heavy] = light, label, ratio
            taken.add((light, label))
    return [_traced(heavy, parents) for heavy in sorted(parents)]


def _traced(heavy: int, parents: dict[int, tuple[int, str, float]]) -> Isotopologue:
    labels: Counter[str] = Counter()
    lightest, total_ratio = heavy, 1.0
    while lightest in parents:
        lightest, label, ratio = parents[lightest]
        labels[label] += 1
        total_ratio *= ratio
    name = "+".join(f"{label}{count if count > 1 else ''}" for label, count in sorted(labels.items()))
    return Isotopologue(heavy, lightest, name, float(f"{total_ratio:.5g}"))
