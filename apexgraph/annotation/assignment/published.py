"""The candidates of Sun et al.'s method, and of the database search that they compare it with."""

from collections.abc import Sequence

import numpy as np

from apexgraph.annotation.scoring.candidates import Candidates, check_count
from apexgraph.annotation.scoring.ion_evidence import ISOTOPES, Observations
from apexgraph.chemistry.adducts import Adduct
from apexgraph.chemistry.elements import isotope
from apexgraph.chemistry.formula_table import FormulaTable, Mask
from apexgraph.chemistry.windows import spans
from apexgraph.library.reaction_network import Network, one_step_from
from apexgraph.models import Floats, Integers

MOST_CANDIDATES = 2_000_000
_ISOTOPES = ("13C", "15N", "18O", "34S")
_LIGHTEST_DA, _HEAVIEST_DA = 50, 800
_LEAST_H_PER_C, _MOST_H_PER_C = 0.4, 5.1


def in_scope(formulas: FormulaTable, elements: frozenset[str]) -> Mask:
    return formulas.made_of(elements) & (formulas.masses >= _LIGHTEST_DA) & (formulas.masses <= _HEAVIEST_DA)


class Matcher:
    """Finds the features that lie within the tolerance of a formula's ions."""

    def __init__(
        self, observed: Observations, adducts: Sequence[Adduct], ppm: float, elements: frozenset[str]
    ) -> None:
        self.observed, self.adducts, self.ppm, self.elements = observed, adducts, ppm, elements
        self.open = {side: observed.monoisotopic(side) for side in {adduct.polarity for adduct in adducts}}
        self._count = 0

    def match(self, formulas: FormulaTable) -> Candidates:
        formulas = formulas[in_scope(formulas, self.elements) & formulas.is_molecule()]
        parts = []
        for number, adduct in enumerate(self.adducts):
            positions = self.open[adduct.polarity]
            mz, ions = self.observed.features.mz[positions], adduct.mz(formulas.masses)
            starts = np.searchsorted(mz, ions * (1 - self.ppm / 1e6), "left")
            lengths = np.searchsorted(mz, ions * (1 + self.ppm / 1e6), "right") - starts
            self._count += int(lengths.sum())
            check_count(self._count, MOST_CANDIDATES, self.ppm)
            row, peak = spans(starts, lengths)
            errors = (mz[peak] / ions[row] - 1) * 1e6
            parts.append(
                Candidates(positions[peak], positions[peak], formulas[row], np.full(len(row), number), errors)
            )
        found = Candidates.join(parts)
        possible = (found.ions(self.adducts).counts >= 0).all(axis=1)
        return found[possible & self.observed.allows(found.position, found.formulas)]

    def close(self, positions: Integers) -> None:
        self.open = {side: still[~np.isin(still, positions)] for side, still in self.open.items()}


def database_candidates(matcher: Matcher, network: Network) -> Candidates:
    return _in_order(matcher.match(network.seeds))


def reachable_candidates(matcher: Matcher, network: Network, min_degree: int, rounds: int) -> Candidates:
    """The candidates that could reach `min_degree` in time, even if every one that does became a seed.

    Most of the formulas that fit a mass never can. Growing the list outwards from the seeds leaves those out
    unseen, and changes no result.
    """
    seeds = network.seeds
    near, ways = network.surroundings
    enough = ways >= min_degree
    waves = [matcher.match(_likely(near[enough]))]
    # These features settle in the first round, so later candidates cannot matter to them.
    matcher.close(waves[0].position)
    for _ in range(rounds - 1):
        new = waves[-1].formulas.distinct()
        new = new[seeds.find(new.codes) < 0]
        if not len(new):
            break
        seeds = FormulaTable.join([seeds, new])
        products, more_ways = one_step_from(new, network.steps)
        rows = near.find(products.codes)
        before = np.append(ways, 0)[rows]
        after = before + more_ways
        waves.append(matcher.match(_likely(products[(before < min_degree) & (after >= min_degree)])))
        ways = np.concatenate([ways, after[rows < 0]])
        ways[rows[rows >= 0]] = after[rows >= 0]
        near = FormulaTable.join([near, products[rows < 0]])
    return _in_order(Candidates.join(waves))


def isotopologue_fits(
    observed: Observations, found: Candidates, adducts: Sequence[Adduct]
) -> list[tuple[Floats, Floats, Floats]]:
    """For each isotope: its peak's error in ppm (NaN without a peak), and its expected and measured ratio."""
    atoms, mz = found.ions(adducts), observed.features.mz[found.position] / (1 + found.error_ppm / 1e6)
    charges = np.array([abs(adduct.charge) for adduct in adducts])[found.adduct]
    fits: list[tuple[Floats, Floats, Floats]] = []
    for label in _ISOTOPES:
        shift, abundance = isotope(*ISOTOPES[label])
        errors = (observed.ions.heavy_mz[label][found.position] / (mz + shift / charges) - 1) * 1e6
        expected = np.asarray(atoms.count(ISOTOPES[label][0]) * abundance)
        fits.append((errors, expected, observed.ions.ratios[label][found.position]))
    return fits


def _likely(formulas: FormulaTable) -> FormulaTable:
    ratio = formulas.count("H") / formulas.count("C")
    return formulas[(ratio >= _LEAST_H_PER_C) & (ratio <= _MOST_H_PER_C)]


def _in_order(found: Candidates) -> Candidates:
    """Of a feature's candidates with equal scores the first wins: the smaller error, the earlier adduct."""
    return found[np.lexsort((found.adduct, np.abs(found.error_ppm).round(6), found.search))]
