"""The compiled loops of the modified cosine. Importing this module loads Numba, so do it late.

They take and fill plain arrays, and call no NumPy routine but allocation, which keeps compiling short.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from apexgraph.models import Floats, Integers
from apexgraph.networks.cosine_index import PeakIndex
from apexgraph.networks.peaks import PackedSpectra

_Function = TypeVar("_Function", bound=Callable[..., object])


class Scratch(NamedTuple):
    """Room for the close peaks of one pair of spectra. Both spectra's peaks are numbered in one row."""

    rows: NDArray[np.int32]
    columns: NDArray[np.int32]
    products: Floats
    best: NDArray[np.int32]  # for each peak, its best offer


def _compiled(function: _Function) -> _Function:
    try:
        return cast(_Function, numba.njit(nogil=True, cache=True)(function))
    except RuntimeError:  # no folder is writable, so there can be no cache
        return cast(_Function, numba.njit(nogil=True)(function))


@_compiled
def screen(
    queries: PackedSpectra,
    query: int,
    stop: int,
    index: PeakIndex,
    is_same_set: bool,
    min_cosine: float,
    min_matches: int,
    first: Integers,
    second: Integers,
) -> tuple[int, int]:
    """List the pairs whose upper bound passes, until `stop` or until the lists may overflow.

    The bound adds up every pair of close peaks, where the cosine may use each peak only once.
    Returns the next query and the number of pairs.
    """
    sums = np.zeros(index.size, np.float32)
    counts = np.zeros(index.size, np.int32)
    found = 0
    while query < stop and found + index.size <= len(first):
        charge = queries.charges[query]
        shifted = len(index.origins) > 1
        # A multiply charged query also meets the singly charged spectra, on side 1.
        looks = 1 if not shifted else 4 if charge > 1 else 3 if index.most_charges > 1 else 2
        for peak in range(queries.starts[query], queries.starts[query + 1]):
            weight = np.float32(queries.weights[peak])
            for look in range(looks):
                side = 1 if look == 3 else look
                precursor_mz = queries.singly_charged_mz[query] if look > 1 else queries.precursor_mz[query]
                value = queries.mz[peak] - (precursor_mz if look else 0.0)
                cell = (value - index.origins[side]) * index.cells_per_da
                low = int(min(max(cell - index.reach, 0.0), index.cells - 1.0))
                high = int(min(max(cell + index.reach, 0.0), index.cells - 1.0))
                for entry in range(index.starts[side, low], index.starts[side, high + 1]):
                    owner = index.owners[entry]
                    sums[owner] += weight * index.weights[entry]
                    counts[owner] += 1
        for owner in range(max(query + 1 - index.first, 0) if is_same_set else 0, index.size):
            # The index has no side for a doubly charged fragment of a precursor with more charges.
            is_unbounded = (
                shifted and charge > 1 and index.charges[owner] > 1 and charge + index.charges[owner] > 4
            )
            if is_unbounded or (sums[owner] >= min_cosine and counts[owner] >= min_matches):
                first[found], second[found] = query, index.first + owner
                found += 1
        for owner in range(index.size):
            sums[owner], counts[owner] = 0, 0
        query += 1
    return query, found


@_compiled
def score(
    ours: PackedSpectra,
    first: Integers,
    theirs: PackedSpectra,
    second: Integers,
    tolerance_da: float,
    shifted: bool,
    cosines: Floats,
    matches: Integers,
    scratch: Scratch,
) -> int:
    """Score pairs exactly. Returns how many were done: fewer than all if the scratch arrays are too short."""
    rows, columns, products, best = scratch
    for pair in range(len(first)):
        left, left_stop = ours.starts[first[pair]], ours.starts[first[pair] + 1]
        right, right_stop = theirs.starts[second[pair]], theirs.starts[second[pair] + 1]
        shift = ours.precursor_mz[first[pair]] - theirs.precursor_mz[second[pair]]
        mass = ours.singly_charged_mz[first[pair]] - theirs.singly_charged_mz[second[pair]]
        one, other = ours.charges[first[pair]], theirs.charges[second[pair]]
        live = 0
        # No shift, the precursors' shift, and then that of a fragment of each lower charge.
        for side in range(1 + min(one, other) + (one != other) if shifted else 1):
            offset, low = side * shift if side < 2 else mass / (side - 1), right
            if side and abs(offset) <= tolerance_da:
                continue
            for row in range(left, left_stop):
                while low < right_stop and theirs.mz[low] + offset < ours.mz[row] - tolerance_da:
                    low += 1
                column = low
                while column < right_stop and theirs.mz[column] + offset <= ours.mz[row] + tolerance_da:
                    if live == len(products):
                        return pair
                    rows[live], columns[live] = row - left, left_stop - left + column - right
                    products[live] = ours.weights[row] * theirs.weights[column]
                    live += 1
                    column += 1

        # Greedy matching without a sort: a pair that is the best of both its peaks is taken.
        cosine, taken = 0.0, 0
        while live:
            for each in range(live):
                best[rows[each]], best[columns[each]] = each, each
            for each in range(live):
                if products[each] >= products[best[rows[each]]]:
                    best[rows[each]] = each
                if products[each] >= products[best[columns[each]]]:
                    best[columns[each]] = each
            for each in range(live):
                if best[rows[each]] == each and best[columns[each]] == each:
                    cosine += products[each]
                    taken += 1
                    best[rows[each]], best[columns[each]] = -1, -1
            left_over = 0
            for each in range(live):
                if best[rows[each]] >= 0 and best[columns[each]] >= 0:
                    rows[left_over], columns[left_over] = rows[each], columns[each]
                    products[left_over] = products[each]
                    left_over += 1
            live = left_over
        cosines[pair], matches[pair] = min(cosine, 1.0), taken
    return len(first)
