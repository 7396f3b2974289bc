"""Two-sided rank tests, a feature in each row.

SciPy's exact tests take no account of ties, and missing peaks are ties. So where a test is exact, its
distribution is counted here from the ranks as they are.
"""

from functools import lru_cache

import numpy as np
from scipy import stats

from apexgraph.models import Floats, Integers

_EXACT_UP_TO = 8
_EXACT_PAIRS = 50


def mann_whitney(first: Floats, second: Floats) -> Floats:
    if min(first.shape[1], second.shape[1]) > _EXACT_UP_TO:
        p_values: Floats = stats.mannwhitneyu(first, second, axis=1, method="asymptotic").pvalue
        return np.nan_to_num(p_values, nan=1.0)
    smaller, larger = sorted((first, second), key=lambda values: values.shape[1])
    size = smaller.shape[1]
    return np.array(
        [
            _two_sided(_rank_sums(tuple(sorted(ranks)), size), sum(ranks[:size]))
            for ranks in _doubled_ranks(np.hstack([smaller, larger])).tolist()
        ]
    )


def signed_rank(first: Floats, second: Floats) -> Floats:
    p_values = np.ones(len(first))
    for row, changes in enumerate(np.round(np.log(first / second), 12)):
        signed = changes[changes != 0]  # a pair with the peak in neither sample has no sign
        if len(signed) > _EXACT_PAIRS:
            p_values[row] = stats.wilcoxon(signed, method="approx").pvalue
        elif len(signed):
            ranks = _doubled_ranks(np.abs(signed))
            p_values[row] = _two_sided(
                _rank_sums(tuple(sorted(ranks.tolist()))), int(ranks[signed > 0].sum())
            )
    return p_values


def several_groups(groups: list[Floats], *, paired: bool) -> Floats:
    """Kruskal and Wallis's test, or Friedman's where each subject is in every group."""
    test = stats.friedmanchisquare if paired else stats.kruskal
    p_values = np.ones(len(groups[0]))
    varies = np.ptp(np.stack(groups), axis=0).any(axis=1) if paired else np.ptp(np.hstack(groups), axis=1) > 0
    if varies.any():
        p_values[varies] = test(*(values[varies] for values in groups), axis=1).pvalue
    return p_values


def _doubled_ranks(values: Floats) -> Integers:
    """Tied values share a rank that may end in a half."""
    return np.asarray(2 * stats.rankdata(values, axis=-1), dtype=np.int64)


@lru_cache(maxsize=4096)
def _rank_sums(ranks: tuple[int, ...], size: int | None = None) -> Floats:
    """In how many ways `size` of the ranks, or any number of them, add up to each sum."""
    ways = np.zeros(((size or 0) + 1, sum(ranks[-size:] if size else ranks) + 1))
    ways[0, 0] = 1
    for rank in ranks:
        before = ways[: -1 if size else None, :-rank].copy()
        ways[1 if size else 0 :, rank:] += before
    return np.asarray(ways[-1])


def _two_sided(ways: Floats, observed: int) -> float:
    return float(min(1.0, 2 * min(ways[: observed + 1].sum(), ways[observed:].sum()) / ways.sum()))
