"""The formulas that the checked method proposes, each with the odds that its mass gives."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache

import numpy as np

from apexgraph.annotation.propagation.chance import ChanceRates
from apexgraph.annotation.propagation.changes import ELEMENTS, find_changes
from apexgraph.annotation.propagation.masses import MassAccuracy, error_density
from apexgraph.annotation.propagation.proposals import SAME_MASS, Pair, Proposal, by_change, molecular_change
from apexgraph.annotation.propagation.spectra import Alike
from apexgraph.annotation.scoring.model import Model
from apexgraph.chemistry.adducts import Adduct
from apexgraph.chemistry.formula import Formula, parse_change
from apexgraph.models import FeatureTable
from apexgraph.networks.pairs import by_polarity

_SAME_MASS_DA = 0.1
_LEAST_SHARE = 0.05  # of a pair's odds, for a change to be proposed
_PAIRS_AT_ONCE = 2_000


class Formulas:
    """Proposes formulas for the features of one study, from the seeds at these positions."""

    def __init__(self, features: FeatureTable, masses: MassAccuracy, seeds: Sequence[int]) -> None:
        self._features, self._masses = features, masses
        self._chance = {
            side: ChanceRates(
                features.mz[members],
                features.mz[np.intersect1d(members, seeds).astype(int)],
                masses.tolerance[members[0]],
            )
            for side, members in by_polarity(features)
        }

    def listed(self, parent: Proposal, pair: Pair) -> Iterator[Proposal]:
        """By the transformations on the pair's mass edges, and as an isomer if only its spectrum is alike."""
        at, ion, masses = pair.neighbour, parent.start.ion, self._masses
        if parent.formula is None or ion is None:
            return
        mz = float(self._features.mz[at])
        mz_step = mz - float(self._features.mz[pair.parent])
        is_isomer = pair.spectral and abs(mz_step) < _SAME_MASS_DA
        for label in pair.transformations + [SAME_MASS] * is_isomer:
            change = molecular_change(label, mz_step < 0, ion)
            if change is None or change.unsaturation % 1:  # half a ring or double bond makes a radical
                continue
            deviation = (mz / ion.mz(parent.formula.mass + change.mass) - 1) * 1e6 - masses.centre[at]
            if abs(deviation) > masses.tolerance[at]:
                continue
            proposal = by_change(parent, pair, mz, mz_step, change, label)
            if proposal and proposal.formula and _is_molecule(proposal.formula, parent.formula):
                strength = self._chance[self._features.polarity[at]].strength(
                    _mass(label) * (-1 if mz_step < 0 else 1)
                )
                proposal.listed_odds = strength * float(error_density(deviation, masses.spread[at]))
                yield proposal

    def fitted(
        self, alike: Alike, seeds: Mapping[int, Proposal], pairs: Mapping[tuple[int, int], Pair], model: Model
    ) -> Iterator[Proposal]:
        """By any small change that fits, for features whose spectrum is like a seed's."""
        ions = {at: ion for at, seed in seeds.items() if (ion := _natural_ion(seed))}
        rows, mz = np.flatnonzero(np.isin(alike.seed, list(ions))), self._features.mz
        for first in range(0, len(rows), _PAIRS_AT_ONCE):
            part = Alike(*(column[rows[first : first + _PAIRS_AT_ONCE]] for column in alike))
            found = find_changes(part, [ions[at] for at in part.seed.tolist()], mz, self._masses)
            odds = np.exp(model.score(found.terms))
            kept = odds >= _LEAST_SHARE * (1 + np.bincount(found.pair, odds))[found.pair]
            # The changes that are left out still take their share.
            odds /= 1 + np.bincount(found.pair, odds * ~kept)[found.pair]
            for row in np.flatnonzero(kept):
                seed, at = int(part.seed[found.pair[row]]), int(part.feature[found.pair[row]])
                change = Formula(dict(zip(ELEMENTS, found.counts[row].tolist(), strict=True)))
                pair = pairs[seed, at]
                if proposal := by_change(seeds[seed], pair, float(mz[at]), float(mz[at] - mz[seed]), change):
                    proposal.fitted_odds = float(odds[row])
                    yield proposal


def _natural_ion(seed: Proposal) -> tuple[Formula, Adduct] | None:
    """A sample's compounds do not inherit the heavy isotopes of a labelled standard."""
    if seed.formula is None or seed.start.ion is None:
        return None
    is_labelled = any(element == "D" or element.startswith("[") for element in seed.formula)
    return None if is_labelled else (seed.formula, seed.start.ion)


def _is_molecule(formula: Formula, parent: Formula) -> bool:
    return formula.unsaturation >= -0.5 and ("C" in formula or "C" not in parent)


@cache
def _mass(transformation: str) -> float:
    return parse_change(transformation).mass if transformation else 0.0
