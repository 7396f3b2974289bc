"""GNPS's modified cosine of one pair of spectra, in NumPy.

It needs no compiler, so it answers a few pairs at once. `cosine_kernels` gives the same scores in bulk.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from apexgraph.models import Floats, Integers
from apexgraph.networks.pairs import expand, spans
from apexgraph.networks.peaks import PackedSpectra

_ROUNDING = 1e-9  # so that identical spectra reach a cosine of 1


class Thresholds(NamedTuple):
    tolerance_da: float
    min_cosine: float
    min_matches: int
    shifted: bool


class Matches(NamedTuple):
    """Scored pairs of spectra, as parallel arrays. `first` and `second` index the compared lists."""

    first: Integers
    second: Integers
    cosine: Floats
    matched_peaks: Integers

    def take(self, rows: Integers) -> Matches:
        return Matches(self.first[rows], self.second[rows], self.cosine[rows], self.matched_peaks[rows])

    def passing(self, thresholds: Thresholds) -> Matches:
        is_similar = self.cosine >= thresholds.min_cosine - _ROUNDING
        return self.take(np.flatnonzero(is_similar & (self.matched_peaks >= thresholds.min_matches)))


def pair_cosine(
    ours: PackedSpectra, first: int, theirs: PackedSpectra, second: int, tolerance_da: float, shifted: bool
) -> tuple[float, int]:
    """The cosine of two packed spectra, and their number of matched peaks."""
    left, right = slice(*ours.starts[first : first + 2]), slice(*theirs.starts[second : second + 2])
    shifts = [
        0.0,
        *(each for each in _shifts(ours, first, theirs, second) if shifted and abs(each) > tolerance_da),
    ]
    lowest, highest = ours.mz[left] - tolerance_da, ours.mz[left] + tolerance_da
    rows, columns = np.hstack([expand(*spans(theirs.mz[right] + each, lowest, highest)) for each in shifts])
    products = ours.weights[left][rows] * theirs.weights[right][columns]

    # Of equal products the later pair goes first, as in matchms.
    order = np.argsort(products, kind="stable")[::-1]
    cosine, used_rows, used_columns = 0.0, set(), set()
    for row, column, product in zip(
        *(each[order].tolist() for each in (rows, columns, products)), strict=True
    ):
        if row not in used_rows and column not in used_columns:
            used_rows.add(row)
            used_columns.add(column)
            cosine += product
    return min(cosine, 1.0), len(used_rows)


def _shifts(ours: PackedSpectra, first: int, theirs: PackedSpectra, second: int) -> list[float]:
    """How far a fragment moves if it holds the molecules' difference: by that mass over its own charge."""
    if not len(ours.charges) and not len(theirs.charges):
        return [ours.precursor_mz[first] - theirs.precursor_mz[second]]
    ours, theirs = ours.with_charges(), theirs.with_charges()
    one, other = ours.charges[first], theirs.charges[second]
    mass = ours.singly_charged_mz[first] - theirs.singly_charged_mz[second]
    # A fragment with the charge of both precursors moves as they do.
    charges = range(1, min(one, other) + (one != other))
    return [ours.precursor_mz[first] - theirs.precursor_mz[second], *(mass / charge for charge in charges)]
