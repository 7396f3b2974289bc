"""The formulas that the checked method proposes, each with the odds that its mass gives."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from apexgraph.annotation.propagation.chance import ChanceRates
from apexgraph.annotation.propagation.changes import ELEMENTS, find_changes
from apexgraph.annotation.propagation.masses import MassAccuracy, error_density
from apexgraph.annotation.propagation.proposals import (
    SAME_MASS,
    Pair,
    Proposal,
    by_change,
    changed,
    molecular_change,
)
from apexgraph.annotation.propagation.spectra import Alike
from apexgraph.annotation.scoring.model import Model
from apexgraph.chemistry.adducts import Adduct
from apexgraph.chemistry.elements import isotope
from apexgraph.chemistry.formula import Formula, parse_change
from apexgraph.graph.client import Row
from apexgraph.models import FeatureTable, Polarity
from apexgraph.networks.pairs import by_polarity

_SAME_MASS_DA = 0.1
_LEAST_SHARE = 0.05  # of a pair's odds, for a change to be proposed
_PAIRS_AT_ONCE = 2_000
_CARBON_13 = isotope("C", 13)[1]


class _Step(NamedTuple):
    """One transformation of one ion."""

    change: Formula
    expected_mz: float
    strength: float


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
        self._steps: dict[tuple[str, str, str, bool], _Step | None] = {}

    def listed(self, parent: Proposal, pair: Pair) -> Iterator[Proposal]:
        """By the transformations on the pair's mass edges, and as an isomer if only its spectrum is alike."""
        at, ion, masses = pair.neighbour, parent.start.ion, self._masses
        if parent.formula is None or ion is None:
            return
        mz = self._features.mz.item(at)
        mz_step = mz - self._features.mz.item(pair.parent)
        is_isomer = pair.spectral and abs(mz_step) < _SAME_MASS_DA
        for label in pair.transformations + [SAME_MASS] * is_isomer:
            key = str(parent.formula_text), ion.name, label, mz_step < 0
            if key not in self._steps:
                self._steps[key] = self._step(
                    parent.formula, ion, self._features.polarity[at], label, mz_step < 0
                )
            if (step := self._steps[key]) is None:
                continue
            deviation = (mz / step.expected_mz - 1) * 1e6 - masses.centre.item(at)
            if abs(deviation) <= masses.tolerance.item(at) and (
                proposal := by_change(parent, pair, mz, mz_step, step.change, label)
            ):
                proposal.listed_odds = step.strength * error_density(deviation, masses.spread.item(at))
                yield proposal

    def _step(self, parent: Formula, ion: Adduct, side: Polarity, label: str, is_loss: bool) -> _Step | None:
        change = molecular_change(label, is_loss, ion)
        if change is None or change.unsaturation % 1:  # half a ring or double bond makes a radical
            return None
        formula = changed(parent, change)
        if formula is None or formula.unsaturation < -0.5 or ("C" in parent and "C" not in formula):
            return None
        mass = parse_change(label).mass if label else 0.0
        strength = self._chance[side].strength(-mass if is_loss else mass)
        return _Step(change, ion.mz(formula.mass), strength)

    def fitted(
        self, alike: Alike, seeds: Mapping[int, Proposal], pairs: Mapping[tuple[int, int], Pair], model: Model
    ) -> Iterator[Proposal]:
        """By any small change that fits, for features whose spectrum is like a seed's."""
        ions = {at: ion for at, seed in seeds.items() if (ion := _natural_ion(seed))}
        rows, mz = np.flatnonzero(np.isin(alike.seed, list(ions))), self._features.mz
        for first in range(0, len(rows), _PAIRS_AT_ONCE):
            part = Alike._make(column[rows[first : first + _PAIRS_AT_ONCE]] for column in alike)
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


def formula_evidence(proposals: Sequence[Proposal]) -> list[Row]:
    """The rows of cypher/propagate/choose_formulas. Parents that are isomers give the same row, once."""
    rows = {}
    for each in proposals:
        if each.formula and each.parent and (ion := each.start.ion):
            row = {
                "feature": str(each.position),
                "formula": each.formula_text,
                "adduct": ion.name,
                "parent_formula": each.parent.formula_text,
                "parent_confidence": each.parent.properties["confidence"],
                "listed_odds": each.listed_odds,
                "fitted_odds": each.fitted_odds,
                "spectral": each.spectral,
                "homologous": each.homologous,
                "expected_carbon_13": each.formula.get("C", 0) * ion.multimer * _CARBON_13 or None,
                "has_m2_element": not {"S", "Cl", "Br"}.isdisjoint(each.formula),
            }
            rows[tuple(row.values())] = row
    return list(rows.values())
