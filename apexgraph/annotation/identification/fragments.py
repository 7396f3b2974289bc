"""How well each structure of a formula explains a spectrum.

A structure spreads its chances over its fragments, by how readily each kind of bond was seen to break. So
one that can explain anything earns less for a peak than one for which it is the obvious fragment.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from apexgraph.annotation.identification.subformulas import Readings, carriers_of
from apexgraph.chemistry.adducts import Adduct
from apexgraph.chemistry.cleavage import ATOM_KINDS, BOND_KINDS, Fragments, Packing
from apexgraph.chemistry.formula import Formula, parse_change
from apexgraph.models import Floats, Integers

# What may be lost, or with a minus gained, after the cuts.
AFTER_CUTS = ("", "H2", "-H2", "H4", "-H4", "H", "-H", "H2O", "H4O2", "CO", "CH2O2", "NH3")

_CHANGES = [parse_change(text) if text else Formula() for text in AFTER_CUTS]
_FAINT = 0.002  # the chance of a peak that a structure does not foresee
_EXPLAINED = 0.0005  # from this chance on, a peak is shown as explained
_INDEPENDENT_PEAKS = 6.0  # the fragments of one molecule repeat each other


@dataclass(frozen=True)
class Breaking:
    """The fitted log odds of fragmentation."""

    bonds: Floats  # by the number of a broken bond, NO_BOND last
    after_cuts: Floats  # as shares
    with_nitrogen: float  # of a positive fragment that has one

    @classmethod
    def of(cls, table: dict[str, Any]) -> "Breaking":
        ends = np.array([[table["ends"][stays][goes] for goes in ATOM_KINDS] for stays in ATOM_KINDS])
        bonds = np.array([table["bonds"][kind] for kind in BOND_KINDS])[:, None] + ends.ravel()
        shares = np.array([table["after_cuts"][change] for change in AFTER_CUTS])
        return cls(np.append(bonds.ravel(), 0.0), shares, table["with_nitrogen"])


def sources(readings: Readings, packing: Packing) -> Integers:
    """For each reading and each of AFTER_CUTS, the packed fragment that it would come from, or -1."""
    possible = [change.keys() <= packing.places.keys() for change in _CHANGES]
    packed = [packing.pack(change) if can else 0 for change, can in zip(_CHANGES, possible, strict=True)]
    return np.where(possible, readings.parts[:, None] + np.array(packed), -1)


def spectrum_of(
    fragments: Fragments, packing: Packing, breaking: Breaking, positive: bool
) -> tuple[Integers, Floats]:
    """A structure's distinct fragments in order, and the chance of each."""
    scores = breaking.bonds[fragments.bonds].sum(axis=1)
    if positive:
        scores += breaking.with_nitrogen * (packing.counts(fragments.formulas, "N") > 0)
    formulas, which = np.unique(fragments.formulas, return_inverse=True)
    odds = np.bincount(which, np.exp(scores), len(formulas))
    # A last entry that nothing matches keeps a search within bounds.
    return np.append(formulas, np.iinfo(np.int64).max), np.append(odds / (odds.sum() or 1), 0.0)


def reading_chances(
    readings: Readings, packing: Packing, foreseen: Sequence[tuple[Integers, Floats]], breaking: Breaking
) -> Floats:
    """The chance that each structure gives each reading, from what `spectrum_of` gave for them."""
    wanted = sources(readings, packing)
    chances = np.empty((len(foreseen), len(wanted)))
    for row, (formulas, shares) in enumerate(foreseen):
        at = np.searchsorted(formulas, wanted)
        chances[row] = (shares[at] * (formulas[at] == wanted)) @ breaking.after_cuts
    return np.asarray(chances * readings.fits)


def fragment_terms(readings: Readings, chances: Floats) -> dict[str, Floats]:
    """The unweighted terms of each structure. Only peaks that the formula can give are counted.

    The others are noise, or speak against the formula, which assignment has weighed already.
    """
    peaks, which = np.unique(readings.peaks, return_inverse=True)
    of_peaks = chances @ (which[:, None] == np.arange(len(peaks)))
    weights = readings.weights[peaks]
    total = weights.sum()
    worth = _INDEPENDENT_PEAKS * np.tanh(total / _INDEPENDENT_PEAKS)
    shares = weights / (total or 1)
    return {
        "fragments": np.log1p(of_peaks / _FAINT) @ shares * worth,
        "explained": (of_peaks >= _EXPLAINED) @ (weights / (readings.weights.sum() or 1)),
        "peaks": np.full(len(chances), worth),
    }


def explained_peaks(
    readings: Readings, chances: Floats, packing: Packing, adduct: Adduct
) -> tuple[list[float], list[str]]:
    """The m/z of the peaks that one structure explains, in order, and the ion that each would be."""
    carriers, sign = carriers_of(adduct), "+" if adduct.charge > 0 else "-"
    rising = np.argsort(chances, kind="stable")
    rising = rising[chances[rising] >= _EXPLAINED]
    best = dict(zip(readings.peaks[rising].tolist(), rising.tolist(), strict=True))
    found = sorted(zip(readings.mz[list(best)].tolist(), best.values(), strict=True))
    parts, carried = readings.parts.tolist(), readings.carriers.tolist()
    return [mz for mz, _ in found], [
        _ion(packing, parts[at], carriers[carried[at]]) + sign for _, at in found
    ]


@lru_cache(maxsize=4096)  # isomers mostly explain the same peaks
def _ion(packing: Packing, part: int, carrier: Formula) -> str:
    return str(packing.unpack(part) + carrier)
