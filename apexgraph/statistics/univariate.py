"""Fold changes and rank tests, one feature at a time."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import stats

from apexgraph.models import Floats
from apexgraph.statistics.design import Mask, Unit, half_minimum, median_of_detected
from apexgraph.statistics.rank_tests import mann_whitney, several_groups, signed_rank

ALPHA = 0.05
FEWEST_SUBJECTS = 3

_DETECTION_PERCENTILE = 1
_GROUPS_IN_PAIRS = 6  # with more, the pairs would swamp the table


def describe_features(
    values: Floats, units: Sequence[Unit], groups: Sequence[str], to_test: Mask, *, paired: bool
) -> pd.DataFrame:
    """Medians, fold changes, and p-values where `to_test` allows."""
    detected = ~np.isnan(values)
    # Absent means low: below the feature's own lowest value, and no higher than what can be detected.
    limit = np.percentile(values[detected], _DETECTION_PERCENTILE) if detected.any() else np.nan
    filled = np.where(detected, values, np.minimum(half_minimum(values), limit))
    inside = [np.array([unit.group == group for unit in units], dtype=bool) for group in groups]
    counts = np.array([detected[:, columns].sum(axis=1) for columns in inside])
    medians = np.array([median_of_detected(filled[:, columns]) for columns in inside])

    def tested(among: Sequence[str]) -> Floats:
        p_values = np.full(len(values), np.nan)
        p_values[to_test] = p_values_of(filled[to_test], units, among, paired=paired)
        return p_values

    def ratio(first: int, second: int) -> Floats:
        if not paired:
            return np.asarray(medians[first] / medians[second])
        ours, theirs = _by_group(filled, units, (groups[first], groups[second]), paired=True)
        return 2 ** median_of_detected(np.log2(ours / theirs))

    names, of_pairs = np.array(groups), {}
    if len(groups) == 2:
        fold_change, suffixes = ratio(0, 1), ["_a", "_b"]
        higher_in = np.select([fold_change > 1, fold_change < 1], list(groups), "")
    else:
        fold_change, suffixes = medians.max(axis=0) / medians.min(axis=0), [f" {group}" for group in groups]
        higher_in = np.where(fold_change > 1, names[medians.argmax(axis=0)], "")
        for first, second in combinations(range(len(groups) if len(groups) <= _GROUPS_IN_PAIRS else 0), 2):
            pair = f"{groups[first]} vs {groups[second]}"
            of_pairs[f"fold_change {pair}"] = ratio(first, second)
            of_pairs[f"p_value {pair}"] = tested((groups[first], groups[second]))
    return pd.DataFrame(
        {
            "fold_change": fold_change,
            "log2_fold_change": np.log2(fold_change),
            "higher_in": higher_in,
            "absent_from": [";".join(names[absent]) if not absent.all() else "" for absent in counts.T == 0],
            "p_value": tested(groups),
            **{f"median{end}": np.where(counts[at], medians[at], np.nan) for at, end in enumerate(suffixes)},
            **{f"detected{end}": counts[at] for at, end in enumerate(suffixes)},
            **of_pairs,
        }
    )


def p_values_of(values: Floats, units: Sequence[Unit], groups: Sequence[str], *, paired: bool) -> Floats:
    """Of the rank test that suits the design; NaN where a group has too few subjects."""
    parts = _by_group(values, units, groups, paired=paired)
    if min(part.shape[1] for part in parts) < FEWEST_SUBJECTS or not len(values):
        return np.full(len(values), np.nan)
    if len(parts) > 2:
        return several_groups(parts, paired=paired)
    return (signed_rank if paired else mann_whitney)(*parts)


def adjusted(p_values: Floats) -> Floats:
    """Benjamini-Hochberg, over the features that were tested."""
    tested = ~np.isnan(p_values)
    result = p_values.copy()
    result[tested] = stats.false_discovery_control(p_values[tested])
    return result


def _by_group(values: Floats, units: Sequence[Unit], groups: Sequence[str], *, paired: bool) -> list[Floats]:
    """If `paired`, of the subjects that are in every group, in one order."""
    columns = [
        {unit.subject: column for column, unit in enumerate(units) if unit.group == group} for group in groups
    ]
    shared = [subject for subject in columns[0] if all(subject in own for own in columns)]
    return [values[:, [own[subject] for subject in (shared if paired else own)]] for own in columns]
