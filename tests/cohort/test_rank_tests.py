"""Our statistics against SciPy's and statsmodels'."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from statsmodels.multivariate.pca import PCA
from statsmodels.stats.multitest import multipletests

from apexgraph.statistics.pca import fit_pca
from apexgraph.statistics.rank_tests import mann_whitney, several_groups, signed_rank
from apexgraph.statistics.univariate import adjusted
from tests.cohort.cohorts import make_cohort

EVERY_ORDER = stats.PermutationMethod(n_resamples=np.inf)


def tied(*shape, seed=0):
    """With a floor, as missing peaks have, and other ties."""
    return np.maximum(np.random.default_rng(seed).integers(1, 9, shape), 3).astype(float)


@pytest.mark.parametrize("sizes", [(4, 4), (6, 3)])
def test_the_exact_mann_whitney_counts_ties(sizes):
    first, second = tied(8, sizes[0]), tied(8, sizes[1], seed=1) + 1
    expected = [
        stats.mannwhitneyu(a, b, method=EVERY_ORDER).pvalue for a, b in zip(first, second, strict=True)
    ]
    assert mann_whitney(first, second) == approx(expected)
    assert stats.mannwhitneyu(first, second, axis=1, method="exact").pvalue != approx(expected)


def test_the_exact_signed_rank_counts_ties():
    changes = np.array([[1, 1, 2, 2, -1, 3, 0], [1, 1, 1, 1, 1, 1, -1]], dtype=float)
    expected = [stats.wilcoxon(row[row != 0], method=EVERY_ORDER).pvalue for row in changes]
    assert signed_rank(2**changes, np.ones_like(changes)) == approx(expected)


@pytest.mark.parametrize(("paired", "test"), [(False, stats.kruskal), (True, stats.friedmanchisquare)])
def test_several_groups(paired, test):
    groups = [np.vstack([tied(3, 6, seed=seed), np.ones(6)]) for seed in range(3)]
    expected = [test(*(group[row] for group in groups)).pvalue for row in range(3)]
    assert several_groups(groups, paired=paired) == approx([*expected, 1])


def test_the_adjustment_is_benjamini_and_hochbergs():
    p_values = np.random.default_rng(0).random(40) ** 3
    assert adjusted(np.append(p_values, np.nan))[:-1] == approx(multipletests(p_values, method="fdr_bh")[1])


def test_the_components_are_those_of_statsmodels_and_the_qcs_lie_together():
    table, samples = make_cohort(features=12)
    ours = fit_pca(table.intensities, samples, ["A", "B"])
    theirs = PCA(np.log2(table.intensities).T, standardize=True)
    assert ours.explained == approx(theirs.eigenvals[:2] / theirs.eigenvals.sum())
    assert abs(np.corrcoef(ours.scores[:, 0], theirs.scores[:, 0])[0, 1]) == approx(1)
    assert ours.scores[-4:].std(axis=0).max() < ours.scores[:-4].std(axis=0).min() / 3
