"""Compares the spectra of seeds and features.

Most true relatives fall short of the spectral layer's cosine, which a few tall peaks decide. Here the
precursor is left out and small peaks count for more.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apexgraph.annotation.propagation.proposals import Pair
from apexgraph.chemistry.diagnostics import Diagnostic
from apexgraph.models import FeatureTable, Floats, Integers, Spectrum
from apexgraph.networks.cosine import Thresholds, pair_cosine
from apexgraph.networks.pairs import by_polarity
from apexgraph.networks.peaks import Peaks

FRAGMENT_TOLERANCE_DA = 0.01
LEAST_COSINE = 0.35  # under it, two spectra count as unlike

_LEAST_PEAKS = 2
_MOST_PEAKS = 50
_INTENSITY_POWER = 0.25
_PRECURSOR_WINDOW_DA = 1.5
_SEEDS_A_FEATURE = 4
_USUAL_EDGE_COSINE = 0.8
_EDGE_SCALE = 0.7  # the cosine here is usually lower than the spectral layer's
_FEW_SPECTRA = 150  # up to here, NumPy is done before Numba has loaded


class Alike(NamedTuple):
    """Seeds and features with similar spectra, by position."""

    seed: Integers
    feature: Integers
    cosine: Floats


class FragmentSpectra:
    """A study's spectra, by the position of their feature."""

    def __init__(
        self, features: FeatureTable, spectra: Sequence[Spectrum], tolerance_da: float = FRAGMENT_TOLERANCE_DA
    ) -> None:
        self._features, self._tolerance_da = features, float(tolerance_da)
        self._spectra = {spectrum.position: spectrum for spectrum in spectra}
        self._fragments = {spectrum.position: _fragments(spectrum) for spectrum in spectra}
        self._peaks = self._pack(np.arange(len(features)))
        self.has_fragments: NDArray[np.bool_] = np.diff(self._peaks.starts) > 0

    def compare(self, first: Integers, second: Integers) -> tuple[Floats, Integers]:
        """Each pair's modified cosine and matched peaks. The cosine is NaN where one has no fragments."""
        cosine, matched = np.full(len(first), np.nan), np.zeros(len(first), np.int64)
        rows, peaks = np.flatnonzero(self.has_fragments[first] & self.has_fragments[second]), self._peaks
        if len(rows) and len(self._spectra) > _FEW_SPECTRA:
            from apexgraph.networks.cosine_search import score_in_bulk

            scores = score_in_bulk(peaks, first[rows], peaks, second[rows], self._tolerance_da, True)
            cosine[rows], matched[rows] = scores
        else:
            for row in rows:
                score = pair_cosine(peaks, first[row], peaks, second[row], self._tolerance_da, True)
                cosine[row], matched[row] = score
        return cosine, matched

    def nearest_seeds(self, seeds: Integers, edges: Sequence[Pair] = ()) -> Alike:
        """For each feature that is not one of them, the few seeds whose spectra are most like its own.

        `edges` are those of the spectral layer. They count even where the peaks are absent, or look unlike.
        """
        seed, feature = np.array([edge[:2] for edge in edges], dtype=np.int64).reshape(-1, 2).T
        cosine, matched = self.compare(seed, feature)
        unseen = ~_are_alike(cosine, matched)
        stated = np.array([edge.cosine or _USUAL_EDGE_COSINE for edge in edges]) * _EDGE_SCALE
        parts = [Alike(seed[unseen], feature[unseen], stated[unseen])]
        for _, members in by_polarity(self._features):
            members = members[self.has_fragments[members]]
            ours, others = np.intersect1d(members, seeds), np.setdiff1d(members, seeds)
            if not len(ours) or len(self._spectra) <= _FEW_SPECTRA:
                seed, feature = np.repeat(ours, len(others)), np.tile(others, len(ours))
                cosine, matched = self.compare(seed, feature)
                kept = _are_alike(cosine, matched)
                parts.append(Alike(seed[kept], feature[kept], cosine[kept]))
                continue
            from apexgraph.networks.cosine_search import search_in_bulk

            limits = Thresholds(self._tolerance_da, LEAST_COSINE, _LEAST_PEAKS, True)
            for hits in search_in_bulk(self._pack(others), self._pack(ours), limits):
                found = Alike(ours[hits.second], others[hits.first], hits.cosine)
                parts.append(_nearest([found], self._features.mz))
        return _nearest(parts, self._features.mz)

    def diagnostic_peaks(
        self, position: int, name: str, diagnostics: Sequence[Diagnostic]
    ) -> tuple[int, int]:
        """How many peaks of the class of this name a feature's spectrum has, and how many it should."""
        if position not in self._spectra:
            return 0, 0
        precursor, polarity = self._features.mz[position], self._features.polarity[position]
        expected = [
            precursor - peak.mz if peak.kind == "loss" else peak.mz
            for peak in diagnostics
            if peak.compound_class.lower() in name.lower() and peak.polarity in (None, polarity)
        ]
        mz = self._spectra[position].mz
        return sum(bool((abs(mz - wanted) <= self._tolerance_da).any()) for wanted in expected), len(expected)

    def _pack(self, positions: Integers) -> Peaks:
        nothing = np.empty(0), np.empty(0)
        parts = [self._fragments.get(position, nothing) for position in positions.tolist()]
        mz, weights = (np.concatenate(column) for column in zip(nothing, *parts, strict=True))
        starts = np.cumsum([0, *(len(part[0]) for part in parts)], dtype=np.int64)
        return Peaks(self._features.mz[positions], starts, mz, weights)


def _nearest(parts: Sequence[Alike], mz: Floats) -> Alike:
    """The best few seeds of each feature. Of seeds with much the same spectrum, the closest in mass."""
    nothing = Alike(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))
    seed, feature, cosine = (np.concatenate(column) for column in zip(nothing, *parts, strict=True))
    distance = abs(mz[seed] - mz[feature]) / np.maximum(mz[seed], mz[feature])
    order = np.lexsort((seed, distance / 2 - cosine, feature))
    rank = np.arange(len(order)) - np.searchsorted(feature[order], feature[order])
    kept = order[rank < _SEEDS_A_FEATURE]
    return Alike(seed[kept], feature[kept], cosine[kept])


def _are_alike(cosine: Floats, matched: Integers) -> NDArray[np.bool_]:
    return (cosine >= LEAST_COSINE) & (matched >= _LEAST_PEAKS)


def _fragments(spectrum: Spectrum) -> tuple[Floats, Floats]:
    """The tallest peaks below the precursor in order of m/z, with weights of unit length."""
    mz, intensity = spectrum.mz, spectrum.intensities
    below = np.flatnonzero((mz < spectrum.precursor_mz - _PRECURSOR_WINDOW_DA) & (intensity > 0))
    tallest = below[np.argsort(-intensity[below], kind="stable")[:_MOST_PEAKS]]
    tallest = tallest[np.argsort(mz[tallest])]
    weights = intensity[tallest] ** _INTENSITY_POWER
    return mz[tallest], weights / (np.linalg.norm(weights) or 1)
