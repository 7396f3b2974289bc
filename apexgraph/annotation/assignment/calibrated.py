"""The candidates of the calibrated method, each with its array evidence, for features and for decoys."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from apexgraph.annotation.assignment.adduct_priors import AdductPriors
from apexgraph.annotation.assignment.candidates import Candidates, Peaks, check_count
from apexgraph.annotation.assignment.composition import composition_score
from apexgraph.annotation.assignment.formulas import FormulaTable
from apexgraph.annotation.assignment.fragments import INORGANIC, fragment_scores
from apexgraph.annotation.assignment.network import Network
from apexgraph.annotation.assignment.options import Options
from apexgraph.annotation.assignment.plausible import plausible_formulas
from apexgraph.annotation.assignment.windows import ranks, within
from apexgraph.annotation.calibration.fit import Calibration
from apexgraph.chemistry.elements import MASSES
from apexgraph.chemistry.formula import Formula
from apexgraph.models import Floats, Integers, Polarity, Spectrum
from apexgraph.progress import progress

# The likelihood's constants. Cypher gets them as parameters; here they only draw up the shortlist.
TAIL, OUTLIERS = 3.0, 0.003
DEGREE_WEIGHT = 1.3
UNLISTED = 1.0  # the weight of "none of these": an artefact, or a formula out of scope

MOST_CANDIDATES = 50_000_000
_COMPOSITION_WEIGHT = 0.3
_TAIL_PPM = 4.0  # searched beyond the calibration's tolerance, for weak and merged peaks
_FEWEST_DECOYS, _MOST_DECOYS, _DECOY_RANGE_PPM = 2_000, 5_000, 30.0
_SEARCHES_A_PART = 4_000
_HOPELESS = -5.5


class Probes(NamedTuple):
    """The masses that are searched, of one polarity."""

    search: Integers
    position: Integers
    mz: Floats


@dataclass
class Lister:
    peaks: Peaks
    network: Network
    seed_scores: Floats  # for each of the network's seeds
    calibrations: Mapping[Polarity, Calibration]
    spectra: Mapping[int, Spectrum]
    options: Options

    def __post_init__(self) -> None:
        self.priors = AdductPriors.of(self.peaks, self.options)
        elements, near = self.options.allowed_elements, self.network.surroundings[0]
        charges = np.maximum(
            self.peaks.ions.is_doubly_charged * 2,
            max((abs(each.charge) for each in self.options.adducts or ()), default=1),
        )
        heaviest = float((self.peaks.features.mz * charges).max()) + 40
        parts = [self.network.seeds, near[near.made_of(elements)], FormulaTable.parse(INORGANIC)]
        space = FormulaTable.join([*parts, plausible_formulas(elements, np.ceil(heaviest / 100) * 100)])
        order = np.argsort(space.masses)
        self.space = space[order[np.diff(space.codes[order], prepend=0) != 0]]

    def window_ppm(self, polarity: Polarity) -> float:
        return self.options.ppm or self.calibrations[polarity].tolerance_ppm + _TAIL_PPM

    def candidates(self) -> tuple[Candidates, dict[str, int]]:
        """The shortlists of the features, then of the decoys; and how many of each were searched."""
        real, decoys = {}, {}
        for side in self.calibrations:
            positions = self.peaks.monoisotopic(side)
            real[side] = Probes(positions, positions, self.peaks.features.mz[positions])
            self._check_size(real[side], side)
        total = sum(len(probes.mz) for probes in real.values())
        count = int(np.clip(total, _FEWEST_DECOYS, _MOST_DECOYS))
        first = len(self.peaks.features)
        for side, probes in real.items():
            decoys[side] = _decoys(probes, count * len(probes.mz) // total, self.window_ppm(side), first)
            first += len(decoys[side].mz)
        parts = []
        with progress("Listing candidates", total + count) as advance:
            for side, probes in [*real.items(), *decoys.items()]:
                for start in range(0, len(probes.mz), _SEARCHES_A_PART):
                    part = Probes(*(column[start : start + _SEARCHES_A_PART] for column in probes))  # type: ignore[arg-type]
                    parts.append(self._shortlist(self._matches(part, side), side))
                    advance(len(part.mz))
        return Candidates.join(parts), {"features": total, "decoys": first - len(self.peaks.features)}

    def _check_size(self, probes: Probes, polarity: Polarity) -> None:
        ppm, masses = self.window_ppm(polarity), self.space.masses
        count = np.searchsorted(masses, probes.mz * (1 + ppm / 1e6)) - np.searchsorted(
            masses, probes.mz * (1 - ppm / 1e6)
        )
        check_count(int(count.sum()) * len(self.options.adducts_of(polarity)), MOST_CANDIDATES, ppm)

    def _matches(self, probes: Probes, polarity: Polarity) -> Candidates:
        calibration, ppm = self.calibrations[polarity], self.window_ppm(polarity)
        # A tolerance that the user gives holds for the error as it is reported.
        middle = probes.mz if self.options.ppm else probes.mz / (1 + calibration.centre_ppm(probes.mz) / 1e6)
        low, high = middle / (1 + ppm / 1e6), middle / (1 - ppm / 1e6)
        seeds = self.network.seeds[np.argsort(self.network.seeds.masses)]
        parts = []
        for number, adduct in enumerate(self.priors.adducts):
            tried = np.isfinite(self.priors.scores[probes.position, number])
            seeds_only = self.priors.seeds_only[probes.position, number]
            for table, wanted in ((self.space, tried & ~seeds_only), (seeds, tried & seeds_only)):
                rows = np.flatnonzero(wanted)
                window, row = within(
                    table.masses, adduct.neutral_mass(low[rows]), adduct.neutral_mass(high[rows])
                )
                rows, errors = (
                    rows[window],
                    (probes.mz[rows[window]] / adduct.mz(table.masses[row]) - 1) * 1e6,
                )
                parts.append(
                    Candidates(
                        probes.search[rows],
                        probes.position[rows],
                        table[row],
                        np.full(len(row), number),
                        errors,
                    )
                )
        found = Candidates.join(parts)
        possible = (found.ions(self.priors.adducts).counts >= 0).all(axis=1) & (found.formulas.count("C") > 0)
        return found[possible & self.peaks.allows(found.position, found.formulas)]

    def _shortlist(self, found: Candidates, polarity: Polarity) -> Candidates:
        calibration = self.calibrations[polarity]
        spread = (
            calibration.spread_ppm if calibration.reliable or not self.options.ppm else self.options.ppm / 3
        )
        terms = {
            "seed": np.append(self.seed_scores, 0)[self.network.seeds.find(found.formulas.codes)],
            "composition": _COMPOSITION_WEIGHT * composition_score(found.formulas),
            "isotope": self.peaks.ions.score(found.position, found.ions(self.priors.adducts)),
            "adduct": self.priors.score(found.position, found.adduct, found.formulas),
        }
        z = (found.error_ppm - calibration.centre_ppm(self.peaks.features.mz[found.position])) / spread
        guess = sum(terms.values()) + np.log((1 + z * z / TAIL) ** (-(TAIL + 1) / 2) + OUTLIERS)
        guess += DEGREE_WEIGHT * np.log1p(self.network.degrees(found.formulas))
        found = replace(found, evidence=terms | {"deviation": z, "guess": guess, "rest": 0 * z})
        found = self._with_fragments(_best(found, 25, 9.0), polarity)
        return _best(found, 5, 4.5)

    def _with_fragments(self, found: Candidates, polarity: Polarity) -> Candidates:
        scores, explained = np.zeros(len(found)), np.full(len(found), np.nan)
        # What an adduct adds, such as ammonia or formic acid, is the first thing to leave.
        bare = [replace(adduct, change=_losses(adduct.change)) for adduct in self.priors.adducts]
        molecules, starts = found.ions(bare).packed, found.starts
        metals = np.array([_metal_shift(adduct.change) for adduct in self.priors.adducts])[found.adduct]
        spread = max(3.0, 2 * self.calibrations[polarity].spread_ppm)
        for rows in map(slice, starts[:-1].tolist(), starts[1:].tolist()):
            if spectrum := self.spectra.get(int(found.position[rows.start])):
                sign = 1 if polarity == "positive" else -1
                scores[rows], explained[rows] = fragment_scores(
                    spectrum, sign, molecules[rows], metals[rows], self.space, spread
                )
        more = {"fragment": scores, "explained_peaks": explained, "guess": found.evidence["guess"] + scores}
        return replace(found, evidence=found.evidence | more)


def _decoys(probes: Probes, count: int, window_ppm: float, first_number: int) -> Probes:
    """Features again, moved too far to keep a right formula, yet not out of the range of organic masses."""
    numbers = np.arange(count)
    rows = numbers * len(probes.mz) // max(count, 1)
    # The golden ratio spreads the offsets evenly, with no random numbers.
    offsets = (2 * window_ppm + _DECOY_RANGE_PPM * (numbers * 0.6180339887 % 1)) * (-1) ** numbers
    return Probes(first_number + numbers, probes.position[rows], probes.mz[rows] * (1 + offsets / 1e6))


def _best(found: Candidates, most: int, reach: float) -> Candidates:
    """Each search's leading candidates, in order. The weight of the others is added to its `rest`."""
    found = found[np.lexsort((found.adduct, -found.evidence["guess"], found.search))]
    guess, place = found.evidence["guess"], ranks(found.search)
    leader = np.arange(len(found)) - place
    keep = (place < most) & (guess >= guess[leader] - reach) & (guess[leader] >= _HOPELESS)
    dropped = np.bincount(leader, np.exp(guess) * ~keep, len(found))[leader]
    return replace(found, evidence=found.evidence | {"rest": found.evidence["rest"] + dropped})[keep]


def _losses(change: Formula) -> Formula:
    return Formula({element: count for element, count in change.items() if count < 0 and element != "H"})


def _metal_shift(change: Mapping[str, int]) -> float:
    return sum((MASSES[metal] - MASSES["H"]) * change.get(metal, 0) for metal in ("Li", "Na", "K"))
