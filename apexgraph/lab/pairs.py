"""The features of two studies that share an m/z, and what else can be measured of each pair."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from apexgraph.lab.alignment import Alignment, align
from apexgraph.lab.settings import Criteria
from apexgraph.models import FeatureTable, Floats, Integers, Spectrum
from apexgraph.networks.pairs import by_polarity, expand, joined, spans
from apexgraph.networks.spectral import score_pairs

# One compound's spectra differ between instruments, so only a very low cosine speaks against a pair.
UNLIKE_COSINE = 0.3
_PRECURSOR_WINDOW_DA = 20.0


@dataclass(frozen=True)
class MeasuredPairs:
    """Positions in this study and the other, with NaN for a measure that a pair lacks."""

    source: Integers
    target: Integers
    cosine: Floats
    matched_peaks: Integers
    spectra_differ: NDArray[np.bool_]
    rt_error_s: Floats
    alignment: Alignment | None


def pair_by_mass(ours: FeatureTable, theirs: FeatureTable, ppm: float) -> tuple[Integers, Integers]:
    sources, targets = [], []
    their_sides = dict(by_polarity(theirs))
    for polarity, positions in by_polarity(ours):
        if polarity in their_sides:
            mz, others = ours.mz[positions], their_sides[polarity]
            rows, columns = expand(*spans(theirs.mz[others], mz / (1 + ppm / 1e6), mz / (1 - ppm / 1e6)))
            sources.append(positions[rows])
            targets.append(others[columns])
    return joined(sources), joined(targets)


def measure_pairs(
    source: Integers,
    target: Integers,
    rt_s: tuple[Floats, Floats],
    spectra: tuple[Mapping[int, Spectrum], Mapping[int, Spectrum]],
    criteria: Criteria,
) -> MeasuredPairs:
    """`rt_s` and `spectra` hold this study's and the other's, by feature position."""
    cosine, matched = np.full(len(source), np.nan), np.zeros(len(source), np.int64)
    differ = np.zeros(len(source), bool)
    both = np.flatnonzero(np.isin(source, list(spectra[0])) & np.isin(target, list(spectra[1])))
    if len(both):
        first = [spectra[0][position] for position in source[both].tolist()]
        second = [spectra[1][position] for position in target[both].tolist()]
        score = partial(score_pairs, first, second, tolerance_da=criteria.tolerance_da, shifted=False)
        # Whole spectra, as in a library search: GNPS's filter leaves a small molecule too few peaks.
        cosine[both], matched[both] = score(filter_peaks=False)
        # But two strong precursors would then pass for a match, and the filter takes those out.
        unlike = score(filter_peaks=True)[0] < min(UNLIKE_COSINE, criteria.min_cosine)
        fragments = np.array([min(_fragments(a), _fragments(b)) for a, b in zip(first, second, strict=True)])
        differ[both] = unlike & (fragments >= criteria.min_matches)

    ours_s, theirs_s = rt_s[0][source], rt_s[1][target]
    alike = (cosine >= criteria.min_cosine) & (matched >= criteria.min_matches)
    anchors = _one_to_one(source, target, ~differ) | _one_to_one(source, target, alike)
    alignment = align(ours_s[anchors], theirs_s[anchors]) if criteria.use_rt else None
    rt_error_s = alignment.error_s(ours_s, theirs_s) if alignment else np.full(len(source), np.nan)
    return MeasuredPairs(source, target, cosine, matched, differ, rt_error_s, alignment)


def _one_to_one(source: Integers, target: Integers, among: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The pairs, of those marked, whose two features are in no other marked pair."""
    alone: NDArray[np.bool_] = among.copy()
    for ends in (source, target):
        alone &= np.bincount(ends, weights=among)[ends] == 1
    return alone


def _fragments(spectrum: Spectrum) -> int:
    return int((spectrum.mz < spectrum.precursor_mz - _PRECURSOR_WINDOW_DA).sum())
