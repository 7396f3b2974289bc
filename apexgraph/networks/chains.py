"""Long paths through an acyclic graph, without listing every path or pair: isomers make those too many."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from apexgraph.models import Integers


class Neighbours(NamedTuple):
    """The neighbours of link `i` on one side are `order[starts[i]:stops[i]]`."""

    order: Integers
    starts: Integers
    stops: Integers


def covering_chains(
    before: Neighbours,
    after: Neighbours,
    bands: Sequence[slice],
    cost: Integers,
    min_length: int,
    budget: int,
) -> list[list[int]]:
    """Chains that together hold every link that lies on any valid chain, the longest first.

    Args:
        before: The links that each link may follow.
        after: The links that may follow each link.
        bands: The links in groups, so that a link follows only links of earlier groups.
        cost: What each link takes of the budget.
        min_length: The fewest links of a valid chain.
        budget: The most that a valid chain's links may cost together.
    """
    behind, previous = _longest(before, bands, cost, budget)
    ahead, following = _longest(after, bands[::-1], cost, budget)
    lengths = 1 + behind + _with_spare(ahead, cost, budget)
    spent_behind, longest = lengths.argmax(axis=0), lengths.max(axis=0)
    valid = np.flatnonzero(longest >= min_length)
    valid = valid[np.argsort(-longest[valid], kind="stable")]

    # A memoryview gives plain integers, many times faster than an array.
    backwards, forwards = ([row.data for row in side] for side in (previous, following))
    costs = cost.data
    chains: list[list[int]] = []
    covered: set[int] = set()
    for link, spent in zip(valid.tolist(), spent_behind[valid].tolist(), strict=True):
        if link not in covered:
            head = _walk(link, backwards, costs, spent)
            tail = _walk(link, forwards, costs, budget - costs[link] - spent)
            chains.append([*reversed(head), link, *tail])
            covered.update(chains[-1])
    return chains


def _longest(
    neighbours: Neighbours, bands: Sequence[slice], cost: Integers, budget: int
) -> tuple[Integers, Integers]:
    """For each budget and link: how many links can lead up to it, and the last of them (or -1)."""
    count = len(cost)
    length = np.zeros((budget + 1, count), dtype=np.int64)
    last = np.full_like(length, -1)
    place = np.empty(count, dtype=np.int64)
    place[neighbours.order] = np.arange(count)
    # Length × count + link, so that one maximum finds the longest chain, and of those the last link.
    offers = np.full((budget + 1, count + 1), -1)
    for band in bands:
        links = np.arange(band.start, band.stop)
        led = links[neighbours.stops[band] > neighbours.starts[band]]
        # `reduceat` also reduces what lies between two spans, which in falling order is nothing.
        led = led[np.argsort(-neighbours.starts[led])]
        edges = np.column_stack([neighbours.starts[led], neighbours.stops[led]]).ravel()
        for spare in range(budget + 1):
            if len(led):
                best = np.maximum.reduceat(offers[spare, : edges.max() + 1], edges)[::2]
                found = best >= 0
                length[spare, led[found]], last[spare, led[found]] = np.divmod(best[found], count)
            paid = links[cost[band] <= spare]
            offers[spare, place[paid]] = (length[spare - cost[paid], paid] + 1) * count + paid
    return length, last


def _with_spare(ahead: Integers, cost: Integers, budget: int) -> Integers:
    """The links that can follow each link, for each amount spent behind it; far below 0 if overspent."""
    spare = budget - cost - np.arange(budget + 1)[:, None]
    lengths = np.take_along_axis(ahead, np.maximum(spare, 0), axis=0)
    return np.where(spare >= 0, lengths, -len(cost) - 1)


def _walk(link: int, neighbour: Sequence[memoryview], cost: memoryview, spare: int) -> list[int]:
    path = []
    while (link := neighbour[spare][link]) >= 0:
        path.append(link)
        spare -= cost[link]
    return path
