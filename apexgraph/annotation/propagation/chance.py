"""How much a mass difference says: how often it occurs in a study, against how often it would by chance."""

import numpy as np

from apexgraph.models import Floats, Integers

_BACKGROUND_PPM = 30.0  # how far beyond the tolerance chance pairs are counted
_MOST_FEATURES = 10_000  # an even sample of this size measures the rates well enough
_STUDY_WEIGHT = 10  # the whole study's rates count for as much as those of this many seeds


class ChanceRates:
    """The features and the seeds of one polarity."""

    def __init__(self, mz: Floats, seed_mz: Floats, tolerance_ppm: float) -> None:
        self._mz = np.sort(mz)
        self._window = tolerance_ppm * np.sqrt(2)  # both masses of a pair have an error
        seed_mz = np.sort(seed_mz)
        self._seed_mz = seed_mz[np.diff(seed_mz, prepend=0) > seed_mz * self._window / 1e6]
        self._strengths: dict[float, float] = {}

    def strength(self, mz_step: float) -> float:
        """The real partners that a feature has at this step, over its chance partners in one ppm.

        Times the density of a proposal's mass error, this gives the odds that its formula is right.
        A step that many of the seeds show counts for more than it does in the study at large.
        """
        if mz_step not in self._strengths:
            real, by_chance = self._among_seeds(mz_step) + _STUDY_WEIGHT * self._in_study(abs(mz_step))
            self._strengths[mz_step] = float(real / by_chance)
        return self._strengths[mz_step]

    def _in_study(self, mz_step: float) -> Floats:
        sample = self._mz[:: len(self._mz) // _MOST_FEATURES + 1]
        near, around = (counts.sum() for counts in self._partners(sample + mz_step))
        # The added counts keep a table of a few features from giving zeros.
        chance = (around + 1) / (2 * _BACKGROUND_PPM)
        return np.asarray(np.array([max(near - chance * 2 * self._window, 1), chance]) / len(sample))

    def _among_seeds(self, mz_step: float) -> Floats:
        expected = self._seed_mz + mz_step
        near, around = self._partners(expected[expected > 0])
        chance = around.sum() / (2 * _BACKGROUND_PPM)
        # One match is the proposal itself, which is no evidence for its own kind.
        return np.array([max(np.count_nonzero(near) - 1 - chance * 2 * self._window, 0), chance])

    def _partners(self, expected: Floats) -> tuple[Integers, Integers]:
        """The features at each expected m/z, and those in the background around it."""
        near = self._within(expected, self._window)
        return near, self._within(expected, self._window + _BACKGROUND_PPM) - near

    def _within(self, expected: Floats, ppm: float) -> Integers:
        low, high = (np.searchsorted(self._mz, expected * (1 + side * ppm / 1e6)) for side in (-1, 1))
        return high - low
