"""Modified cosines in bulk: screen by an upper bound, then score what is left. It loads Numba."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from apexgraph.models import Floats, Integers
from apexgraph.networks import cosine_kernels
from apexgraph.networks.cosine import Matches, Thresholds
from apexgraph.networks.cosine_index import BLOCK_SPECTRA, PeakIndex, index_block
from apexgraph.networks.peaks import PackedSpectra
from apexgraph.progress import progress

_QUERIES_IN_TASK = 256
_CANDIDATES_AT_ONCE = 16 * BLOCK_SPECTRA
_MOST_THREADS = 8
_BOUND_MARGIN = 1e-3  # the bound is summed in single precision


def score_in_bulk(
    ours: PackedSpectra,
    first: Integers,
    theirs: PackedSpectra,
    second: Integers,
    tolerance_da: float,
    shifted: bool,
) -> tuple[Floats, Integers]:
    ours, theirs = ours.with_charges(), theirs.with_charges()
    cosines, matches = np.zeros(len(first)), np.zeros(len(first), np.int64)
    most_peaks = _most_peaks(ours, first) + _most_peaks(theirs, second)
    best = np.empty(most_peaks, np.int32)
    done, room = 0, 4 * most_peaks + 1
    while done < len(first):
        scratch = cosine_kernels.Scratch(
            np.empty(room, np.int32), np.empty(room, np.int32), np.empty(room), best
        )
        done += cosine_kernels.score(
            ours,
            first[done:],
            theirs,
            second[done:],
            tolerance_da,
            shifted,
            cosines[done:],
            matches[done:],
            scratch,
        )
        room *= 4
    return cosines, matches


def search_in_bulk(
    queries: PackedSpectra, references: PackedSpectra, thresholds: Thresholds
) -> Iterator[Matches]:
    """Yield the pairs that pass, in parts. Within one set each comes once, the earlier spectrum first."""
    is_same_set, queries = queries is references, queries.with_charges()
    references = queries if is_same_set else references.with_charges()
    blocks = range(0, len(references.precursor_mz), BLOCK_SPECTRA)
    count = len(queries.precursor_mz)
    stops = [min(count, first + BLOCK_SPECTRA) if is_same_set else count for first in blocks]
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS))
    try:
        with progress("Comparing spectra", sum(stops)) as advance:
            for first, stop in zip(blocks, stops, strict=True):
                index = index_block(references, first, thresholds.tolerance_da, thresholds.shifted)
                task = partial(_search_block, queries, references, index, thresholds, stop)
                for hits in pool.map(task, range(0, stop, _QUERIES_IN_TASK)):
                    yield from hits
                    advance(_QUERIES_IN_TASK)
    finally:
        pool.shutdown(cancel_futures=True)


def _search_block(
    queries: PackedSpectra,
    references: PackedSpectra,
    index: PeakIndex,
    thresholds: Thresholds,
    end: int,
    query: int,
) -> list[Matches]:
    tolerance_da, min_cosine, min_matches, shifted = thresholds
    stop, is_same_set = min(query + _QUERIES_IN_TASK, end), queries is references
    first, second = np.empty((2, _CANDIDATES_AT_ONCE), np.int64)
    hits = []
    while query < stop:
        query, found = cosine_kernels.screen(
            queries, query, stop, index, is_same_set, min_cosine - _BOUND_MARGIN, min_matches, first, second
        )
        ours, theirs = first[:found], second[:found]
        cosines, matches = score_in_bulk(queries, ours, references, theirs, tolerance_da, shifted)
        hits.append(Matches(ours, theirs, cosines, matches).passing(thresholds))
    return hits


def _most_peaks(peaks: PackedSpectra, spectra: Integers) -> int:
    return int((peaks.starts[spectra + 1] - peaks.starts[spectra]).max(initial=0))
