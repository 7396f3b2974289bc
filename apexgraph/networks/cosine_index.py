"""An index of the fragments and neutral losses of a block of spectra."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apexgraph.models import Floats, Integers
from apexgraph.networks.peaks import PackedSpectra

BLOCK_SPECTRA = 4096  # the tallies of one block fit in the processor's nearest cache

_CELLS_PER_TOLERANCE = 8
_MOST_CELLS = 1 << 18


class PeakIndex(NamedTuple):
    """Peaks in narrow cells: by m/z on side 0, and by m/z less the precursor's on side 1.

    Side 2 has only the peaks of multiply charged precursors, less the singly charged precursor's m/z.

    A look-up takes whole cells, so it finds every close peak, and a few more.
    """

    first: int  # the block's first spectrum
    size: int
    origins: Floats  # the value at which each side's first cell begins
    cells: int
    cells_per_da: float
    reach: float  # the tolerance, in cells
    starts: NDArray[np.uint32]  # by side and cell
    owners: NDArray[np.uint16]  # counted from `first`
    weights: NDArray[np.float32]
    charges: Integers  # of each spectrum's precursor
    most_charges: int


def index_block(peaks: PackedSpectra, first: int, tolerance_da: float, shifted: bool) -> PeakIndex:
    bounds = peaks.starts[first : first + BLOCK_SPECTRA + 1]
    owners = np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))
    mz, weights = peaks.mz[bounds[0] : bounds[-1]], peaks.weights[bounds[0] : bounds[-1]]
    charges = peaks.charges[first : first + BLOCK_SPECTRA]
    every, charged = np.arange(len(mz)), np.flatnonzero(charges[owners] > 1)
    sides = [mz]
    if shifted:
        sides.append(mz - peaks.precursor_mz[first + owners])
        sides.append(mz[charged] - peaks.singly_charged_mz[first + owners[charged]])
    origins = np.array([side.min(initial=0.0) for side in sides])
    side_of = np.repeat(np.arange(len(sides)), [len(side) for side in sides])
    values = np.concatenate(sides) - origins[side_of]
    width = float(values.max(initial=1.0))
    cells_per_da = min(_CELLS_PER_TOLERANCE / tolerance_da, _MOST_CELLS / width)
    cells = int(width * cells_per_da) + 1

    # Each side has a spare cell at its end, so that `starts[side, cell + 1]` always exists.
    keys = (values * cells_per_da).astype(np.int64) + (cells + 1) * side_of
    sizes = np.bincount(keys, minlength=len(sides) * (cells + 1))
    order = np.concatenate([every, every, charged])[np.argsort(keys)]
    return PeakIndex(
        first=first,
        size=len(bounds) - 1,
        origins=origins,
        cells=cells,
        cells_per_da=cells_per_da,
        reach=tolerance_da * cells_per_da + 1e-6,  # the margin covers rounding
        starts=(np.cumsum(sizes) - sizes).astype(np.uint32).reshape(len(sides), cells + 1),
        owners=owners[order].astype(np.uint16),
        weights=weights[order].astype(np.float32),
        charges=charges,
        most_charges=int(charges.max(initial=1)),
    )
