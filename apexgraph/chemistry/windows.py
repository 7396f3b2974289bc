"""Searching sorted masses."""

import numpy as np

from apexgraph.models import Floats, Integers


def spans(starts: Integers, lengths: Integers) -> tuple[Integers, Integers]:
    """Every member of a series of ranges, as the number of its range and its value."""
    owners = np.repeat(np.arange(len(starts)), lengths)
    return owners, np.arange(len(owners)) + (starts - (np.cumsum(lengths) - lengths))[owners]


def within(ascending: Floats, low: Floats, high: Floats) -> tuple[Integers, Integers]:
    """Every pair of a window and a value inside it, as indexes into `low` and into `ascending`."""
    starts = np.searchsorted(ascending, low, "left")
    return spans(starts, np.maximum(np.searchsorted(ascending, high, "right") - starts, 0))


def ranks(groups: Integers) -> Integers:
    """Each row's place, from 0, in its run of equal `groups`, which must be sorted."""
    return np.arange(len(groups)) - np.searchsorted(groups, groups, "left")
