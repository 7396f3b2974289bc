"""Leaving out the scans that an instrument puts between those of the sample."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from apexgraph.importers.infusion.mzml import Scan

_SPARSE = 4  # a reference scan has at most a quarter of the peaks of the sample's
_SAME_ION_DA = 0.05


def sample_scans(scans: Iterable[Scan], left_out: Counter[str]) -> list[Scan]:
    """The scans that measure the sample at its best resolution. The others are counted in `left_out`."""
    kept = [scan for scan in scans if len(scan.mz) or scan.is_calibration]
    kept = _without(kept, [scan.is_calibration for scan in kept], "calibration or lock-mass", left_out)
    if not all(scan.is_low_resolution for scan in kept):
        kept = _without(kept, [scan.is_low_resolution for scan in kept], "ion-trap or quadrupole", left_out)
    further = _further_functions(kept)
    is_further = [(scan.polarity, scan.function) in further for scan in kept]
    return _without(kept, is_further, "lock-mass or high-energy", left_out)


def without_reference_scans(scans: list[Scan], left_out: Counter[str]) -> list[Scan]:
    """Of one window's scans, drop a lock mass that the file does not mark.

    Such scans recur between the others, and hold few peaks, of which the highest is not the sample's.
    """
    sizes = np.array([len(scan.mz) for scan in scans])
    is_sparse = sizes * _SPARSE <= np.quantile(sizes, 0.75)
    sparse = np.flatnonzero(is_sparse)
    if len(sparse) < 2 or np.median(np.diff(sparse)) < 2:
        return scans
    tops = np.array([scan.mz[scan.intensities.argmax()] for scan in scans])
    is_lock_mass = np.abs(tops - np.median(tops[sparse])) <= _SAME_ION_DA
    if is_lock_mass[sparse].mean() < 0.8 or is_lock_mass[~is_sparse].any():
        return scans
    return _without(scans, (is_sparse & is_lock_mass).tolist(), "calibration or lock-mass", left_out)


def _further_functions(scans: list[Scan]) -> set[tuple[str | None, int | None]]:
    """Functions that take turns with an earlier one over its range, as Waters' MSe and LockSpray do."""
    rows: dict[tuple[str | None, int], list[int]] = {}
    for row, scan in enumerate(scans):
        if scan.function is not None:
            rows.setdefault((scan.polarity, scan.function), []).append(row)
    ranges = {key: _range([scans[row] for row in own]) for key, own in rows.items()}
    return {
        later
        for later in rows
        for earlier in rows
        if earlier[0] == later[0]
        and earlier[1] < later[1]
        and rows[later][0] < rows[earlier][-1]
        and rows[earlier][0] < rows[later][-1]
        and _share_covered(ranges[later], ranges[earlier]) >= 0.9
    }


def _range(scans: list[Scan]) -> tuple[float, float]:
    return scans[0].window or (min(s.mz.min() for s in scans), max(s.mz.max() for s in scans))


def _share_covered(one: tuple[float, float], other: tuple[float, float]) -> float:
    """Of the narrower range. Windows that are stitched overlap less."""
    common = min(one[1], other[1]) - max(one[0], other[0])
    return (common + 1) / (min(one[1] - one[0], other[1] - other[0]) + 1)


def _without(scans: list[Scan], dropped: list[bool], kind: str, left_out: Counter[str]) -> list[Scan]:
    if any(dropped):
        left_out[kind] += sum(dropped)
    return [scan for scan, is_dropped in zip(scans, dropped, strict=True) if not is_dropped]
