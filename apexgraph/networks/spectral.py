"""Spectral similarity by GNPS's modified cosine: given pairs, one set against another, or a network."""

from collections.abc import Iterable, Sequence

import numpy as np

from apexgraph.errors import InputError
from apexgraph.models import Edges, Floats, Integers, Polarity, Spectrum
from apexgraph.networks.cosine import Matches, Thresholds, pair_cosine
from apexgraph.networks.limits import MAX_EDGES, check_range
from apexgraph.networks.peaks import PackedSpectra, pack_peaks

# Up to here, NumPy is done before Numba has loaded.
_FEW_PAIRS = 8000


def score_pairs(
    first: Sequence[Spectrum],
    second: Sequence[Spectrum],
    *,
    tolerance_da: float = 0.02,
    filter_peaks: bool = True,
    shifted: bool = True,
    polarity: Polarity = "positive",
) -> tuple[Floats, Integers]:
    """The cosine and matched peaks of `first[i]` with `second[i]`.

    Args:
        first: One spectrum of each pair.
        second: The other.
        tolerance_da: How far two matched peaks may lie apart.
        filter_peaks: Filter the peaks as GNPS does.
        shifted: Also match peaks that moved with the precursor. Without it, this is the plain cosine.
        polarity: The ion mode. It matters only between precursors of different charge.
    """
    if len(first) != len(second):
        raise InputError(f"{len(first)} spectra cannot be paired with {len(second)}")
    thresholds = checked_thresholds(tolerance_da, 0, 1, shifted)
    ours, theirs = (
        pack_peaks(spectra, filter_peaks=filter_peaks, polarity=polarity) for spectra in (first, second)
    )
    rows = np.arange(len(first))
    return _score(ours, rows, theirs, rows, thresholds)


def search_spectra(
    queries: Sequence[Spectrum],
    references: Sequence[Spectrum] | None = None,
    *,
    tolerance_da: float = 0.02,
    min_cosine: float = 0.8,
    min_matches: int = 3,
    filter_peaks: bool = True,
    shifted: bool = True,
    max_edges: int = MAX_EDGES,
    polarity: Polarity = "positive",
) -> Matches:
    """Every query and reference that are similar.

    Args:
        queries: The spectra to search for.
        references: The spectra to search in. Without them, the queries are compared with each other.
        tolerance_da: How far two matched peaks may lie apart.
        min_cosine: The least cosine of a pair.
        min_matches: The fewest matched peaks of a pair.
        filter_peaks: Filter the peaks as GNPS does.
        shifted: Also match peaks that moved with the precursor. Without it, this is the plain cosine.
        max_edges: Stop with an error beyond this many pairs.
        polarity: The ion mode. It matters only between precursors of different charge.
    """
    thresholds = checked_thresholds(tolerance_da, min_cosine, min_matches, shifted)
    ours = pack_peaks(queries, filter_peaks=filter_peaks, polarity=polarity)
    theirs = (
        ours if references is None else pack_peaks(references, filter_peaks=filter_peaks, polarity=polarity)
    )
    count = len(theirs.precursor_mz)
    if len(queries) * count > _FEW_PAIRS * (2 if references is None else 1):
        from apexgraph.networks.cosine_search import search_in_bulk

        return _gathered(search_in_bulk(ours, theirs, thresholds), max_edges)
    first, second = np.divmod(np.arange(len(queries) * count), max(count, 1))
    if references is None:
        first, second = first[first < second], second[first < second]
    scored = Matches(first, second, *_score(ours, first, theirs, second, thresholds))
    return _gathered([scored.passing(thresholds)], max_edges)


def find_spectral_edges(
    spectra: Sequence[Spectrum],
    polarity: Sequence[Polarity],
    *,
    tolerance_da: float = 0.02,
    min_cosine: float = 0.8,
    min_matches: int = 3,
    filter_peaks: bool = True,
    top_k: int | None = None,
    max_edges: int = MAX_EDGES,
) -> Edges:
    """The similar pairs of features.

    Args:
        spectra: The features' spectra.
        polarity: Each feature's ion mode, by position.
        tolerance_da: How far two matched peaks may lie apart.
        min_cosine: The least cosine of an edge.
        min_matches: The fewest matched peaks of an edge.
        filter_peaks: Filter the peaks as GNPS does.
        top_k: Keep an edge only if it is among the best k of both its ends.
        max_edges: Stop with an error beyond this many edges.
    """
    if top_k is not None:
        check_range("--top-k", top_k, 1)
    parts = []
    sides: tuple[Polarity, ...] = ("positive", "negative")
    for side in sides:
        group = [spectrum for spectrum in spectra if polarity[spectrum.position] == side]
        found = search_spectra(
            group,
            tolerance_da=tolerance_da,
            min_cosine=min_cosine,
            min_matches=min_matches,
            filter_peaks=filter_peaks,
            max_edges=max_edges,
            polarity=side,
        )
        positions = np.array([spectrum.position for spectrum in group], dtype=np.int64)
        parts.append(found._replace(first=positions[found.first], second=positions[found.second]))
    pairs = _gathered(parts, max_edges)
    if top_k is not None:
        pairs = _mutual_best(pairs, top_k)
    properties = {"cosine": pairs.cosine.round(6), "matched_peaks": pairs.matched_peaks}
    return Edges("spectral", pairs.first, pairs.second, dict(properties))


def checked_thresholds(tolerance_da: float, min_cosine: float, min_matches: int, shifted: bool) -> Thresholds:
    check_range("--tolerance (in Da)", tolerance_da, 1e-5, 2)
    check_range("--min-cosine", min_cosine, 0, 1)
    check_range("--min-matches", min_matches, 0, 10_000)
    # Spectra that share no peak are never similar. Exact types keep Numba to one compiled version.
    return Thresholds(float(tolerance_da), float(min_cosine), max(int(min_matches), 1), bool(shifted))


def _score(
    ours: PackedSpectra, first: Integers, theirs: PackedSpectra, second: Integers, thresholds: Thresholds
) -> tuple[Floats, Integers]:
    settings = thresholds.tolerance_da, thresholds.shifted
    if len(first) > _FEW_PAIRS:
        from apexgraph.networks.cosine_search import score_in_bulk

        return score_in_bulk(ours, first, theirs, second, *settings)
    scores = [pair_cosine(ours, a, theirs, b, *settings) for a, b in zip(first, second, strict=True)]
    cosines, matches = np.array(scores, dtype=np.float64).reshape(-1, 2).T
    return cosines, matches.astype(np.int64)


def _gathered(parts: Iterable[Matches], max_edges: int) -> Matches:
    nothing = np.empty(0, np.int64)
    kept, total = [Matches(nothing, nothing, np.empty(0), nothing)], 0
    for part in parts:
        kept.append(part)
        total += len(part.first)
        if total > max_edges:
            raise InputError(
                f"more than {max_edges:,} pairs of spectra are similar",
                hint="Raise --min-cosine or --min-matches, lower --tolerance, or raise --max-edges.",
            )
    pairs = Matches(*(np.concatenate(column) for column in zip(*kept, strict=True)))
    return pairs.take(np.lexsort((pairs.second, pairs.first)))


def _mutual_best(pairs: Matches, top_k: int) -> Matches:
    ends = np.column_stack([pairs.first, pairs.second]).ravel()
    order = np.lexsort((-np.repeat(pairs.cosine, 2), ends))
    rank = np.empty_like(order)
    rank[order] = np.arange(len(ends)) - np.searchsorted(ends[order], ends[order])
    return pairs.take(np.flatnonzero(rank.reshape(-1, 2).max(axis=1) < top_k))
