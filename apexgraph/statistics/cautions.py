"""What a reader of a comparison must be told: what was left out, and what could mislead."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from apexgraph.errors import InputError
from apexgraph.statistics.design import Sample, Unit
from apexgraph.statistics.univariate import FEWEST_SUBJECTS


def of_design(samples: Sequence[Sample], units: Sequence[Unit], *, paired: bool) -> list[str]:
    notes = []
    compared = [samples[column] for unit in units for column in unit.columns]
    if not any(sample.subject for sample in compared) and len(compared) >= 2 * FEWEST_SUBJECTS:
        notes.append(
            "No subjects are named, so each injection counts as independent. If some are repeats, the "
            "p-values are too small: load the sample sheet with --subject-column."
        )
    subjects = Counter(unit.subject for unit in units)
    in_both = sum(count > 1 for count in subjects.values())
    if paired and not in_both:
        hint = "Load the sample sheet with --subject-column, or leave out --paired."
        raise InputError("no subject is in both groups, so there are no pairs", hint=hint)
    if paired and in_both < len(subjects):
        notes.append(
            f"The paired test left out {len(subjects) - in_both} subjects that are in one group only."
        )
    if in_both and not paired:
        notes.append(
            f"{in_both} subjects are in both groups. If they are the same individuals, use --paired; "
            "if not, give them different names."
        )
    mixed = Counter(batch for batch, _ in {(sample.batch, sample.group) for sample in compared})
    if None not in mixed and max(mixed.values()) == 1:
        notes.append("No batch holds both groups, so a difference between them may be one between batches.")
    return notes


def of_missing_units(units: Sequence[Unit], kept: Sequence[Unit]) -> list[str]:
    missing = [unit.subject for unit in units if unit not in kept]
    if not missing:
        return []
    names = ", ".join(missing[:5]) + (", ..." if len(missing) > 5 else "")
    return [f"{len(missing)} subjects are left out where they have no intensities, and of PLS-DA: {names}."]


def of_results(summary: Mapping[str, Any], results: pd.DataFrame) -> list[str]:
    sizes = summary["subjects"]
    if not summary["tested"]:
        if (results["not_tested"] != "too few subjects").all():
            return [
                "Left out the tests and PLS-DA: no feature passed the filters. See the column not_tested."
            ]
        return [
            f"Left out the tests and PLS-DA: they need {FEWEST_SUBJECTS} subjects in each group (or as many "
            f"pairs), and these have {' and '.join(map(str, sizes))}. Only fold changes are given."
        ]
    notes: list[str] = []
    if len(sizes) > 2:
        return notes
    if (lowest := 2 / math.comb(sum(sizes), sizes[0])) >= 0.05:
        notes.append(
            f"With {sizes[0]} and {sizes[1]} subjects, no rank test can give a p below {lowest:.2g}."
        )
    if summary["q2"] is None:
        notes.append(
            f"Left out PLS-DA, VIP and the selection: they need 2 tested features, and {FEWEST_SUBJECTS} "
            "subjects in each group that were measured in every polarity."
        )
    elif summary["q2"] <= 0 or (summary["permutations"] >= 20 and (summary["permutation_p"] or 0) > 0.05):
        notes.append(
            "PLS-DA predicts the groups no better than chance. Its scores plot separates any labels, and "
            "chance alone selects up to 5% of the features: go by p_adjusted."
        )
    return notes
