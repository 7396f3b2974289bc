"""The mass-difference network, by MetNet's rule."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from apexgraph.chemistry.transformations import Transformation
from apexgraph.models import Edges, FeatureTable, Integers
from apexgraph.networks.limits import check_range
from apexgraph.networks.pairs import Pairs, by_polarity, expand, joined, partner_window, spans
from apexgraph.networks.settings import MassSettings

DEFAULT_PPM = MassSettings.ppm


def count_by_transformation(
    table: FeatureTable, transformations: Sequence[Transformation], ppm: float = DEFAULT_PPM
) -> dict[str, int]:
    """The exact number of edges that each transformation gives, without listing them."""
    check_range("--ppm", ppm, 0.001, 1000)
    counts = dict.fromkeys((each.label for each in transformations), 0)
    for _, positions in by_polarity(table):
        mz = table.mz[positions]
        for each in transformations:
            starts, stops = spans(mz, *partner_window(mz, each.mass, ppm))
            counts[each.label] += int((stops - starts).sum())
    return counts


def count_mass_edges(
    table: FeatureTable, transformations: Sequence[Transformation], ppm: float = DEFAULT_PPM
) -> int:
    """The exact size of the whole network, without listing it."""
    return sum(count_by_transformation(table, transformations, ppm).values())


def find_mass_edges(
    table: FeatureTable,
    transformations: Sequence[Transformation],
    ppm: float = DEFAULT_PPM,
    *,
    around: ArrayLike | None = None,
    pairs: tuple[ArrayLike, ArrayLike] | None = None,
) -> Edges:
    """An edge from light to heavy for each pair of features and each transformation that fits it.

    `around` keeps only the edges that touch those positions. `pairs`, two parallel arrays of positions
    in either order, adds the edges between those pairs; given alone, it yields only those.
    """
    check_range("--ppm", ppm, 0.001, 1000)
    is_partial = around is not None or pairs is not None
    is_centre = np.full(len(table), not is_partial)
    if around is not None:
        is_centre[np.asarray(around, dtype=np.int64)] = True
    groups = [positions for _, positions in by_polarity(table)]
    light, heavy = _other_pairs(table, pairs or ([], []), is_centre)

    sources, targets, kinds = [], [], []
    for kind, each in enumerate(transformations):
        found = [
            part for positions in groups for part in _touching(table, positions, is_centre, each.mass, ppm)
        ]
        lowest, highest = partner_window(table.mz[light], each.mass, ppm)
        fits = (table.mz[heavy] >= lowest) & (table.mz[heavy] <= highest)
        for source, target in [*found, (light[fits], heavy[fits])]:
            sources.append(source)
            targets.append(target)
            kinds.append(np.full(len(source), kind))

    source, target = joined(sources), joined(targets)
    order = np.argsort(source * len(table) + target, kind="stable")
    labels = np.array([each.label for each in transformations], dtype=object)
    return Edges("mass", source[order], target[order], {"transformation": labels[joined(kinds)[order]]})


def _touching(
    table: FeatureTable, positions: Integers, is_centre: NDArray[np.bool_], step: float, ppm: float
) -> Iterator[Pairs]:
    """The pairs whose lighter end is a centre, then those where only the heavier end is one."""
    mz = table.mz[positions]
    centres, others = np.flatnonzero(is_centre[positions]), np.flatnonzero(~is_centre[positions])
    rows, heavier = expand(*spans(mz, *partner_window(mz[centres], step, ppm)))
    yield positions[centres[rows]], positions[heavier]
    rows, heavier = expand(*spans(mz[centres], *partner_window(mz[others], step, ppm)))
    yield positions[others[rows]], positions[centres[heavier]]


def _other_pairs(
    table: FeatureTable, pairs: tuple[ArrayLike, ArrayLike], is_centre: NDArray[np.bool_]
) -> Pairs:
    """The given pairs that touch no centre: light to heavy, of one polarity, each once."""
    first, second = (np.asarray(side, dtype=np.int64) for side in pairs)
    polarity = np.asarray(table.polarity)
    keep = ~is_centre[first] & ~is_centre[second] & (polarity[first] == polarity[second])
    first, second = first[keep], second[keep]
    rising = table.mz[first] < table.mz[second]
    keys = np.unique(np.where(rising, first * len(table) + second, second * len(table) + first))
    return np.divmod(keys, max(len(table), 1))
