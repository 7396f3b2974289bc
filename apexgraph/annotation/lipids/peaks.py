"""A spectrum's fragments, ready to be looked up."""

import numpy as np
from numpy.typing import NDArray

from apexgraph.chemistry.elements import ELECTRON_MASS, MASSES
from apexgraph.models import Floats, Spectrum

_PRECURSOR_DA = 5.0  # its isotopes, and its neighbours in the isolation window
_TOLERANCE_PPM = 10.0
_CARBON_13 = MASSES["[13C]"] - MASSES["C"]
# Any long chain gives these, so they speak neither for a class nor against it.
_HYDROCARBONS = np.sort(
    [12 * c + (2 * c + h) * MASSES["H"] - ELECTRON_MASS for c in range(4, 12) for h in (1, -1, -3, -5)]
)


class Fragments:
    """The peaks other than the precursor. Their `heights` are shares of the highest."""

    def __init__(self, spectrum: Spectrum, precursor_mz: float, tolerance_da: float) -> None:
        mz, intensities = spectrum.mz, spectrum.intensities
        nearest = np.abs(mz[:, None] - _HYDROCARBONS).min(axis=1, initial=np.inf)
        kept = (mz < precursor_mz - _PRECURSOR_DA) & (nearest > 0.005) & (intensities > 0)
        self.mz, highest = mz[kept], float(intensities[kept].max(initial=0))
        self.heights = intensities[kept] / (highest or 1)
        precursor = float(intensities[np.abs(mz - precursor_mz) < 0.5].max(initial=0))
        self.breakage = highest / (highest + precursor) if highest else 0.0
        self.has_precursor = precursor > 0
        self._tolerances = tolerance_da + self.mz * _TOLERANCE_PPM / 1e6
        self._edges = (self.mz - self._tolerances, self.mz + self._tolerances)

    def height_at(self, mz: Floats) -> Floats:
        """The highest peak at each m/z, or 0."""
        flat = mz.ravel()
        first, last = np.searchsorted(self._edges[1], flat), np.searchsorted(self._edges[0], flat, "right")
        heights = np.zeros(len(flat))
        for index in np.flatnonzero(last > first):
            heights[index] = self.heights[first[index] : last[index]].max()
        return heights.reshape(mz.shape)

    def explained(self, mz: Floats) -> float:
        """The share of the intensity that lies at these m/z, or at their carbon-13 peaks."""
        both = np.concatenate([mz, mz + _CARBON_13])
        matched: NDArray[np.bool_] = (np.abs(self.mz[:, None] - both) <= self._tolerances[:, None]).any(
            axis=1
        )
        return float(self.heights[matched].sum() / (self.heights.sum() or 1))


def strength(height: float, usual: float) -> float:
    """1 for a peak of its usual height, falling to 0 at a thirtieth of that."""
    return min(1.0, max(0.0, 1 + float(np.log10(height / usual)) / 1.5)) if height else 0.0
