"""The strongest peaks of a study's spectra, as one matrix."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from apexgraph.chemistry.elements import ELECTRON_MASS
from apexgraph.chemistry.windows import ranks
from apexgraph.models import FeatureTable, Floats, Integers, Spectrum

PEAKS = 24
_BIN_DA, _COMMONEST_BIN = 0.02, 150  # a peak of more spectra than this says little of any, and costs much
_LEAST_COSINE, _NEIGHBOURS, _SPECTRA_A_PART = 0.35, 5, 2_000


@dataclass
class StrongPeaks:
    """Spectra by peaks, the strongest first. An empty place has a weight of 0."""

    rows: Integers  # by feature position; -1 without a usable spectrum
    positions: Integers
    precursor_mz: Floats
    mz: Floats  # as the mass of the fragment's atoms, and calibrated once that is done
    weights: Floats  # cube roots of the relative intensities
    spread_da: Floats

    @classmethod
    def of(cls, features: FeatureTable, spectra: Sequence[Spectrum]) -> StrongPeaks:
        mz, weights = np.zeros((2, len(spectra), PEAKS))
        for row, spectrum in enumerate(spectra):
            below = np.flatnonzero(
                (spectrum.mz < features.mz[spectrum.position] - 1.5) & (spectrum.intensities > 0)
            )
            peaks = below[np.argsort(-spectrum.intensities[below], kind="stable")[:PEAKS]]
            sign = 1 if features.polarity[spectrum.position] == "positive" else -1
            mz[row, : len(peaks)] = spectrum.mz[peaks] + sign * ELECTRON_MASS
            weights[row, : len(peaks)] = spectrum.intensities[peaks]
        usable = weights[:, 0] > 0
        positions = np.array([spectrum.position for spectrum in spectra], dtype=np.int64)[usable]
        rows = np.full(len(features), -1)
        rows[positions] = np.arange(len(positions))
        mz, weights = mz[usable], np.cbrt(weights[usable] / weights[usable, :1])
        return cls(rows, positions, features.mz[positions], mz, weights, np.zeros_like(mz))

    @cached_property
    def neighbours(self) -> tuple[Integers, Integers, Floats]:
        """Each feature's most similar spectra by fragments and losses: both positions, and the cosine.

        The spectral network is not used, so that the answer is the same whether or not a study has one.
        """
        from scipy.sparse import csr_array

        row, peak = np.nonzero(self.weights)
        mz = self.mz[row, peak]
        bins = (np.concatenate([mz, self.precursor_mz[row] - mz]) / _BIN_DA).astype(np.int64) * 2
        bins[len(mz) :] += 1
        row, values = np.tile(row, 2), np.tile(self.weights[row, peak] ** 1.5, 2)
        values /= np.sqrt(np.bincount(row, values**2))[row] / np.sqrt(2)  # either half may match in full
        telling = np.bincount(bins)[bins] <= _COMMONEST_BIN
        vectors = csr_array((values[telling], (row[telling], bins[telling])), (len(self.mz), bins.max() + 1))
        transposed, parts = vectors.T.tocsr(), []
        for start in range(0, len(self.mz), _SPECTRA_A_PART):
            products = (vectors[start : start + _SPECTRA_A_PART] @ transposed).tocoo()
            alike = products.data >= _LEAST_COSINE
            parts.append((products.row[alike] + start, products.col[alike], products.data[alike]))
        first, second, cosine = map(np.concatenate, zip(*parts, strict=True))
        # Isomers have the same candidates, and would only repeat each other.
        other = np.flatnonzero(np.abs(self.precursor_mz[first] - self.precursor_mz[second]) > 0.5)
        other = other[np.lexsort((-cosine[other], self.positions[first[other]]))]
        other = other[ranks(self.positions[first[other]]) < _NEIGHBOURS]
        return self.positions[first[other]], self.positions[second[other]], np.minimum(cosine[other], 1)
