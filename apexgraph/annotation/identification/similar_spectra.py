"""Which analytes have like spectra."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from apexgraph.annotation.identification.settings import Settings
from apexgraph.annotation.identification.shortlists import Shortlist
from apexgraph.background import on_all_cores
from apexgraph.chemistry.windows import ranks
from apexgraph.models import Floats, Integers, Spectrum

_PEAKS = 30
_BIN_DA = 0.02
_LOSS_WEIGHT = 0.6
_FEWEST_SHARED = 4  # bins: a peak lies in two, so this is two peaks
_PAIRS_AT_ONCE, _COUNTED_AT_ONCE = 2_000_000, 20_000
_SAME_MZ = 0.01

_Pairs = tuple[Integers, Integers, Floats]


def most_similar(shortlists: Sequence[Shortlist], settings: Settings) -> Iterator[tuple[int, int, float]]:
    # What a contaminant resembles says nothing of the sample.
    heard = np.array([bool(one.candidates) and not one.analyte.contaminant for one in shortlists], dtype=bool)
    listens = np.array([one.anchor is None and not one.analyte.contaminant for one in shortlists], dtype=bool)
    is_seed = np.array([one.anchor is not None for one in shortlists], dtype=bool)
    mz = np.array([one.analyte.main.mz for one in shortlists])
    for rows, columns, values in _similarities(shortlists, listens, heard, settings.min_similarity):
        # Isomers and split peaks would only echo each other.
        is_echo = np.abs(mz[rows] - mz[columns]) < _SAME_MZ
        for kind in (is_seed[columns], ~is_seed[columns] & ~is_echo):
            order = np.flatnonzero(kind)[np.lexsort((-values[kind], rows[kind]))]
            order = order[ranks(rows[order]) < settings.neighbours]
            yield from zip(*(each[order].tolist() for each in (rows, columns, values)), strict=True)


def _similarities(
    shortlists: Sequence[Shortlist], listens: Any, heard: Any, least: float
) -> Iterator[_Pairs]:
    """Blocks of similar pairs. Where a study has no spectra, a spectral layer that it brought serves."""
    analytes = [shortlist.analyte for shortlist in shortlists]
    if not any(analyte.spectrum for analyte in analytes):
        number_at = {analyte.main.position: number for number, analyte in enumerate(analytes)}
        cosines: dict[int, dict[int, float]] = {}
        for number, analyte in enumerate(analytes):
            for position, cosine in analyte.similar.items():
                if (other := number_at.get(position)) is not None and cosine:
                    cosines.setdefault(number, {})[other] = cosines.setdefault(other, {})[number] = cosine
        for number, others in cosines.items():
            if listens[number] and (
                kept := [other for other in others if heard[other] and others[other] >= least]
            ):
                yield np.full(len(kept), number), np.array(kept), np.array([others[other] for other in kept])
        return
    for polarity in ("positive", "negative"):
        numbers = np.flatnonzero([bool(one.spectrum) and one.main.polarity == polarity for one in analytes])
        rows, columns = np.flatnonzero(listens[numbers]), np.flatnonzero(heard[numbers])
        if len(rows) and len(columns):
            vectors = _vectors([spectrum for at in numbers if (spectrum := analytes[at].spectrum)])
            blocks = np.array_split(rows, 1 + len(rows) * len(columns) // _PAIRS_AT_ONCE)
            search = partial(_similar_pairs, vectors, columns, vectors[columns].T.tocsr(), least)
            for ours, theirs, values in on_all_cores(search, blocks):
                yield numbers[ours], numbers[theirs], values


def _similar_pairs(vectors: Any, columns: Integers, transposed: Any, least: float, rows: Integers) -> _Pairs:
    products = vectors[rows] @ transposed
    high = np.flatnonzero(products.data >= least)
    ours, theirs = rows[np.searchsorted(products.indptr, high, "right") - 1], columns[products.indices[high]]
    order = np.lexsort((theirs, ours))
    shared = np.concatenate(
        [
            np.diff(vectors[ours[part]].multiply(vectors[theirs[part]]).indptr)
            for part in np.array_split(order, 1 + len(order) // _COUNTED_AT_ONCE)
        ]
    )
    order = order[shared >= _FEWEST_SHARED]
    return ours[order], theirs[order], products.data[high[order]]


def _vectors(spectra: Sequence[Spectrum]) -> Any:
    """Fragments and neutral losses in bins, at unit length. A peak that few spectra have counts more."""
    from scipy import sparse

    owners, bins, weights = [], [], []
    for owner, spectrum in enumerate(spectra):
        below = np.flatnonzero((spectrum.mz < spectrum.precursor_mz - 1.5) & (spectrum.intensities > 0))
        top = below[np.argsort(-spectrum.intensities[below], kind="stable")[:_PEAKS]]
        places = np.array([spectrum.mz[top], spectrum.precursor_mz - spectrum.mz[top]]) / _BIN_DA
        # Two grids, half a bin apart, so that no edge of a bin parts two close peaks altogether.
        bins.append(
            np.vstack([places, places + 0.5]).astype(np.int64).ravel() * 4 + np.repeat(range(4), len(top))
        )
        weights.append(np.outer([1, _LOSS_WEIGHT] * 2, np.sqrt(spectrum.intensities[top])).ravel())
        owners.append(np.full(4 * len(top), owner))
    _, column, counts = np.unique(np.concatenate(bins), return_inverse=True, return_counts=True)
    values = np.concatenate(weights) * np.sqrt(np.log(1 + max(len(spectra), 100) / counts))[column]
    shape = len(spectra), max(len(counts), 1)
    vectors = sparse.csr_array((values, (np.concatenate(owners), column)), shape=shape)
    lengths = np.sqrt(vectors.multiply(vectors).sum(axis=1))
    return sparse.csr_array(vectors.multiply(1 / np.maximum(lengths, 1e-12)[:, None]))
