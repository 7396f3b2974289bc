"""Finding the same ion in the peak lists of several scans, scan windows or samples."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from apexgraph.models import Floats, Integers


@dataclass
class PeakList:
    mz: Floats
    intensities: Floats

    def select(self, which: Integers | NDArray[np.bool_]) -> PeakList:
        return PeakList(self.mz[which], self.intensities[which])


def group_peaks(
    lists: Sequence[PeakList], ppm: float, at_least: int = 1
) -> tuple[PeakList, Integers, Integers]:
    """Find the same ion in several peak lists. Returns all peaks, the list of each, and its group.

    The strongest free peak starts a group, which takes from each list the nearest peak within `ppm`.
    So peaks that one list resolves stay apart, and noise cannot chain two ions together. Peaks whose
    group would have fewer than `at_least` members are left out.
    """
    mz = np.concatenate([peaks.mz for peaks in lists])
    order = np.argsort(mz, kind="stable")
    mz, weight = mz[order], np.concatenate([peaks.intensities for peaks in lists])[order]
    origin = np.repeat(np.arange(len(lists)), [len(peaks.mz) for peaks in lists])[order]
    place = np.log(mz) * 1e6  # differences here are in ppm
    leader = np.full(len(mz), -1)
    free = np.arange(len(mz))
    while len(free):
        # Stretches that a wide gap parts cannot meet, so each forms one group in every pass.
        stretch = np.cumsum(np.diff(place[free], prepend=-np.inf) > ppm) - 1
        large = np.bincount(stretch)[stretch] >= at_least
        free, stretch = free[large], np.unique(stretch[large], return_inverse=True)[1]
        strongest = free[best_of_each(stretch, -weight[free])]
        centre = place[strongest]
        for _ in range(2):
            distance = np.abs(place[free] - centre[stretch])
            near = np.flatnonzero(distance <= ppm)
            taken = near[best_of_each(stretch[near] * len(lists) + origin[free[near]], distance[near])]
            centre = weighted_means(stretch[taken], place[free[taken]], weight[free[taken]])
        leader[free[taken]] = free[taken][best_of_each(stretch[taken], distance[taken])][stretch[taken]]
        free = np.delete(free, taken)
    kept = np.flatnonzero((leader >= 0) & (np.bincount(leader + 1)[leader + 1] >= at_least))
    return PeakList(mz[kept], weight[kept]), origin[kept], np.unique(leader[kept], return_inverse=True)[1]


def weighted_means(group: Integers, values: Floats, weights: Floats) -> Floats:
    return np.asarray(np.bincount(group, values * weights) / np.bincount(group, weights), dtype=np.float64)


def best_of_each(group: Integers, cost: Floats) -> Integers:
    """The index of the lowest cost in each group, in the groups' order."""
    order = np.lexsort((cost, group))
    return order[np.diff(group[order], prepend=-1) > 0]
