"""Spectra as flat arrays, filtered and weighted as GNPS does."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from apexgraph.models import Floats, Integers, Polarity, Spectrum

_PROTON = 1.007276
_PRECURSOR_WINDOW_DA = 20.0
_BIN_DA = 50.0
_PEAKS_IN_BIN = 6
_SPECTRA_AT_ONCE = 2000


class PackedSpectra(NamedTuple):
    """Spectrum i has the peaks from `starts[i]` to `starts[i + 1]`, in order of m/z."""

    precursor_mz: Floats
    starts: Integers
    mz: Floats
    weights: Floats  # square-root intensities, of unit length in each spectrum
    charges: Integers = np.empty(0, np.int64)  # 1 where unknown
    singly_charged_mz: Floats = np.empty(0)  # the precursor's, with one proton gained or lost

    def with_charges(self) -> Self:
        """Spectra that were packed without charges count as singly charged."""
        if len(self.charges) == len(self.precursor_mz):
            return self
        ones = np.ones(len(self.precursor_mz), np.int64)
        return self._replace(charges=ones, singly_charged_mz=self.precursor_mz)


Peaks = PackedSpectra


def pack_peaks(
    spectra: Sequence[Spectrum], *, filter_peaks: bool, polarity: Polarity = "positive"
) -> PackedSpectra:
    parts = [
        _pack_part(spectra[first : first + _SPECTRA_AT_ONCE], filter_peaks)
        for first in range(0, len(spectra), _SPECTRA_AT_ONCE)
    ]
    precursor_mz = np.array([spectrum.precursor_mz for spectrum in spectra], dtype=np.float64)
    charges = np.array([max(spectrum.charge, 1) for spectrum in spectra], dtype=np.int64)
    proton = _PROTON if polarity == "positive" else -_PROTON
    return PackedSpectra(
        precursor_mz,
        np.cumsum(np.concatenate([[0], *(sizes for sizes, _, _ in parts)]), dtype=np.int64),
        np.concatenate([np.empty(0), *(mz for _, mz, _ in parts)]),
        np.concatenate([np.empty(0), *(weights for _, _, weights in parts)]),
        charges,
        precursor_mz * charges - proton * (charges - 1),
    )


def _pack_part(spectra: Sequence[Spectrum], filter_peaks: bool) -> tuple[Integers, Floats, Floats]:
    owner = np.repeat(np.arange(len(spectra)), [len(spectrum.mz) for spectrum in spectra])
    mz = np.concatenate([spectrum.mz for spectrum in spectra], dtype=np.float64)
    intensity = np.concatenate([spectrum.intensities for spectrum in spectra], dtype=np.float64)
    kept = np.flatnonzero((intensity > 0) & np.isfinite(intensity) & np.isfinite(mz))
    if ((np.diff(mz[kept]) < 0) & (np.diff(owner[kept]) == 0)).any():
        kept = kept[np.lexsort((mz[kept], owner[kept]))]
    if filter_peaks:
        kept = kept[_strongest_in_bins(owner[kept], mz[kept], intensity[kept])]
        precursor_mz = np.array([spectrum.precursor_mz for spectrum in spectra])
        kept = kept[np.abs(mz[kept] - precursor_mz[owner[kept]]) > _PRECURSOR_WINDOW_DA]
    owner, intensity = owner[kept], intensity[kept]
    totals = np.bincount(owner, intensity, len(spectra))
    return np.bincount(owner, minlength=len(spectra)), mz[kept], np.sqrt(intensity / totals[owner])


def _strongest_in_bins(owner: Integers, mz: Floats, intensity: Floats) -> Integers:
    opens_bin = (np.diff(mz // _BIN_DA, prepend=-1) != 0) | (np.diff(owner, prepend=-1) != 0)
    bins = np.cumsum(opens_bin) - 1
    rank = np.arange(len(mz)) - np.flatnonzero(opens_bin)[bins]
    crowded = np.bincount(bins)[bins] > _PEAKS_IN_BIN
    order = np.arange(len(mz))
    order[crowded] = order[crowded][np.lexsort((-intensity[crowded], bins[crowded]))]
    return np.sort(order[rank < _PEAKS_IN_BIN])
