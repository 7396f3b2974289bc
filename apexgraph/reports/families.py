"""Families: groups of related features that are small enough to be read in one picture."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from apexgraph.models import Edges, Integers

MOST_MEMBERS = 50


def number_families(
    main_ions: Integers, seeds: Integers, named: NDArray[np.bool_], spectral: Edges, homologous: Edges
) -> Integers:
    """Each feature's family, from 1 for the largest; 0 for a feature that stands alone.

    A compound's ions always stay together, and so do a seed and what it named. Spectra, the most similar
    first, and then series join families for as long as they stay small: else most of a study would be one.
    A feature that has only its formula from a seed joins that seed's family if it has no other.
    """
    count = len(main_ions)
    heads, sizes = list(range(count)), [1] * count

    def head_of(position: int) -> int:
        while heads[position] != position:
            heads[position] = heads[heads[position]]
            position = heads[position]
        return position

    def join(pairs: Iterable[tuple[int, int]], most: int) -> None:
        for one, other in pairs:
            first, second = sorted((head_of(one), head_of(other)))
            if first != second and sizes[first] + sizes[second] <= most:
                heads[second] = first
                sizes[first] += sizes[second]

    for partners in (main_ions, np.where(named, seeds, -1)):
        join(((at, other) for at, other in enumerate(partners.tolist()) if other not in (at, -1)), count)
    cosines = np.nan_to_num(spectral.properties["cosine"].astype(float))
    for edges, strength in ((spectral, cosines), (homologous, np.zeros(len(homologous)))):
        order = np.lexsort((edges.target, edges.source, -strength))
        join(zip(edges.source[order].tolist(), edges.target[order].tolist(), strict=True), MOST_MEMBERS)
    reached = ((at, seed) for at, seed in enumerate(seeds.tolist()) if seed not in (at, -1))
    join(((at, seed) for at, seed in reached if sizes[head_of(at)] == 1), MOST_MEMBERS)

    families = [head for head in range(count) if heads[head] == head and sizes[head] > 1]
    numbers = np.zeros(count, dtype=np.int64)
    numbers[sorted(families, key=lambda head: -sizes[head])] = np.arange(1, len(families) + 1)
    return numbers[[head_of(position) for position in range(count)]]
