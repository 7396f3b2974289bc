"""Finding the feature that a row or a spectrum means: by its id, or by its m/z and retention time."""

import re
from collections.abc import Sequence

import numpy as np

from apexgraph.models import FeatureTable, Floats, Integers

NO_FEATURE = -1
SEVERAL_FEATURES = -2
RT_TOLERANCE_S = 15.0
_CCS_TOLERANCE = 0.01  # of the value: about what one instrument repeats
_TWINS = 0.01  # squared tolerances: m/z and time cannot tell such features apart

_WRITTEN_AS_FLOAT = re.compile(r"(\d+)[.,]0+")


class IdIndex:
    """Ids are text, so 007 is not 7. Only 7.0, as pandas writes a column with gaps, stands for 7."""

    def __init__(self, ids: Sequence[str]) -> None:
        self._positions = {
            match[1]: at for at, id_ in enumerate(ids) if (match := _WRITTEN_AS_FLOAT.fullmatch(id_))
        }
        self._positions.update({id_: position for position, id_ in enumerate(ids)})

    def positions(self, ids: Sequence[str]) -> Integers:
        known = self._positions
        return np.array([known[id_] if id_ in known else self._near(id_) for id_ in ids], dtype=np.int64)

    def _near(self, id_: str) -> int:
        whole = _WRITTEN_AS_FLOAT.fullmatch(id_)
        return self._positions.get(whole[1], NO_FEATURE) if whole else NO_FEATURE


def nearest_features(
    features: FeatureTable,
    mz: Floats,
    rt_s: Floats,
    tolerance_da: Floats,
    rt_tolerance_s: float = RT_TOLERANCE_S,
    ccs: Floats | None = None,
    mobility: Floats | None = None,
) -> Integers:
    """The nearest feature within both tolerances. Without a retention time, it must be the only one.

    Cross sections or mobilities choose among the features that fit. Where the query has neither, features
    that differ in nothing else cannot be chosen between.
    """
    order = np.argsort(features.mz, kind="stable")
    starts = np.searchsorted(features.mz[order], mz - tolerance_da)
    ends = np.searchsorted(features.mz[order], mz + tolerance_da, side="right")
    positions = np.full(len(mz), NO_FEATURE, dtype=np.int64)
    has_mobility = features.ccs is not None or features.mobility is not None
    for query in np.flatnonzero(ends > starts):
        near = order[starts[query] : ends[query]]
        gaps = np.abs(features.rt_s[near] - rt_s[query]) / rt_tolerance_s
        drifts = np.zeros(len(near))
        for ours, theirs in ((features.mobility, mobility), (features.ccs, ccs)):
            if ours is not None and theirs is not None and theirs[query] > 0:
                drifts = np.nan_to_num(np.abs(ours[near] / theirs[query] - 1) / _CCS_TOLERANCE, nan=3)
        if np.isnan(gaps).all():
            near = near[drifts <= drifts.min() + 1]
            positions[query] = near[0] if len(near) == 1 else SEVERAL_FEATURES
        elif (gaps <= 1).any():
            distance = gaps**2 + drifts**2 + ((features.mz[near] - mz[query]) / tolerance_da[query]) ** 2
            distance = np.where(gaps <= 1, distance, np.inf)
            are_twins = has_mobility and not drifts.any() and (distance <= distance.min() + _TWINS).sum() > 1
            positions[query] = SEVERAL_FEATURES if are_twins else near[np.argmin(distance)]
    return positions


def nearest_in_any_unit(
    features: FeatureTable,
    mz: Floats,
    rt: Floats,
    tolerance_da: Floats,
    scales: Sequence[float],
    rt_tolerance_s: float = RT_TOLERANCE_S,
    ccs: Floats | None = None,
    mobility: Floats | None = None,
) -> tuple[Integers, float]:
    """The matches under whichever factor from `rt` to seconds gives most, and that factor."""
    tried = [
        (nearest_features(features, mz, rt * scale, tolerance_da, rt_tolerance_s, ccs, mobility), scale)
        for scale in scales
    ]
    return max(tried, key=lambda result: int((result[0] >= 0).sum()))


def rounding_of(mz: Floats) -> float:
    """How far these values may be off only because they were written with few decimals."""
    known = mz[~np.isnan(mz)]
    for decimals in (0, 1, 2):
        if len(known) and np.allclose(known, np.round(known, decimals), rtol=0, atol=1e-9):
            return float(0.5 * 10**-decimals)
    return 0.0
