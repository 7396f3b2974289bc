"""One comparison of groups, from intensities to the selected features."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from apexgraph.errors import InputError
from apexgraph.models import FeatureTable, Floats, Integers
from apexgraph.statistics import cautions
from apexgraph.statistics.design import Mask, Sample, Unit, collapse, filled_logs, units_of, were_measured
from apexgraph.statistics.pca import Pca, fit_pca
from apexgraph.statistics.plsda import PlsDa, fit_plsda
from apexgraph.statistics.preparation import Prepared, by_polarity, prepare
from apexgraph.statistics.settings import ComparisonSettings
from apexgraph.statistics.standards import find_standards
from apexgraph.statistics.univariate import ALPHA, FEWEST_SUBJECTS, adjusted, describe_features

__all__ = ["ALPHA", "Comparison", "ComparisonSettings", "compare"]


@dataclass
class Comparison:
    """The result for groups A and B, or more. A fold change is A over B, or else highest over lowest."""

    groups: tuple[str, ...]
    table: pd.DataFrame  # a row for each feature; its index is the feature's position
    units: list[Unit]
    levels: Floats  # normalised intensities, feature positions by units; NaN where not detected
    model: PlsDa | None
    notes: list[str]  # what was left out, and what to beware of
    pca: Pca | None = None
    classes: pd.DataFrame = field(default_factory=pd.DataFrame)  # a row for each class of compounds

    @property
    def summary(self) -> dict[str, Any]:
        names = ("r2", "q2", "r2_intercept", "q2_intercept", "permutation_p")
        figures = {name: getattr(self.model, name, math.nan) for name in names}
        return {
            "group_a": self.groups[0],
            "group_b": self.groups[1],
            "subjects_a": sum(unit.group == self.groups[0] for unit in self.units),
            "subjects_b": sum(unit.group == self.groups[1] for unit in self.units),
            "injections": sum(len(unit.columns) for unit in self.units),
            "features": len(self.table),
            "tested": int(self.table["p_value"].notna().sum()),
            "significant": int((self.table["p_adjusted"] < ALPHA).sum()),
            "selected": int(self.table["selected"].sum()),
            **{name: None if math.isnan(value) else value for name, value in figures.items()},
            "permutations": len(self.model.permuted) if self.model else 0,
            "notes": self.notes,
            "groups": list(self.groups),
            "subjects": [sum(unit.group == group for unit in self.units) for group in self.groups],
        }


def compare(
    table: FeatureTable,
    samples: Sequence[Sample],
    groups: tuple[str, ...],
    settings: ComparisonSettings,
    background: Mask | None = None,
) -> Comparison:
    """`background` marks the features that the blanks hold, which are not tested."""
    units = units_of(samples, groups)
    notes = cautions.of_design(samples, units, paired=settings.paired)
    standards = find_standards(table, settings.standards, settings.ppm).tolist()
    prepared = prepare(
        table,
        samples,
        settings.method,
        standards,
        correct_batches=settings.correct_batches,
        background=background,
    )
    left_out = _quality_verdicts(prepared, standards, settings.max_rsd, background)
    levels = np.full((len(table), len(units)), np.nan)
    measured = np.zeros(levels.shape, dtype=bool)
    parts = []
    for _, rows in by_polarity(table):
        levels[rows], present = collapse(prepared.intensities[rows], units)
        measured[rows] = present
        own_units = [unit for unit, there in zip(units, present, strict=True) if there]
        smaller = min(sum(unit.group == group for unit in own_units) for group in groups)
        # This filter does not look at which group has the peak, so it cannot bias the tests.
        left_out[rows[(~np.isnan(levels[rows])).sum(axis=1) < max(smaller / 2, 1)]] = "rarely detected"
        values, to_test = levels[rows][:, present], left_out[rows] == ""
        parts.append(
            describe_features(values, own_units, groups, to_test, paired=settings.paired).set_index(rows)
        )
    results = pd.concat(parts).sort_index()
    if results["fold_change"].isna().all():
        raise InputError(f"no feature was measured in each of {' and '.join(map(repr, groups))}")
    tested = results["p_value"].notna().to_numpy()
    left_out[(left_out == "") & ~tested] = "too few subjects"

    complete = np.flatnonzero(measured[tested].all(axis=0))
    model = _model(levels[tested][:, complete], [units[at] for at in complete], groups, settings)
    kept = complete if model else np.flatnonzero(measured.any(axis=0))
    vip = np.full(len(table), np.nan)
    vip[tested] = model.vip if model else np.nan
    after_p = list(results.columns).index("p_value") + 1
    results.insert(after_p, "p_adjusted", adjusted(results["p_value"].to_numpy()))
    results.insert(after_p + 1, "vip", vip)
    results.insert(
        after_p + 2,
        "selected",
        (vip > 1) & (results["p_value"] < ALPHA) if len(groups) == 2 else results["p_adjusted"] < ALPHA,
    )
    for column in [name for name in results.columns if name.startswith("p_value ")]:
        place = list(results.columns).index(column) + 1
        results.insert(
            place, column.replace("p_value", "p_adjusted", 1), adjusted(results[column].to_numpy())
        )
    results["qc_rsd"], results["not_tested"] = prepared.rsd, left_out.astype(str)
    comparison = Comparison(
        groups,
        results,
        [units[at] for at in kept],
        levels[:, kept],
        model,
        notes + prepared.notes,
        fit_pca(prepared.intensities[_for_pca(table, prepared, left_out)], samples, groups),
    )
    comparison.notes += cautions.of_missing_units(units, comparison.units) + cautions.of_results(
        comparison.summary, results
    )
    return comparison


def _quality_verdicts(
    prepared: Prepared, standards: list[int], max_rsd: float, background: Mask | None
) -> np.ndarray[Any, Any]:
    """Why each feature is not to be tested, or "" if it is."""
    left_out = np.full(len(prepared.rsd), "", dtype=object)
    unreliable = prepared.unreliable(max_rsd)
    left_out[unreliable] = "varies in QCs"
    left_out[unreliable & np.isnan(prepared.rsd)] = "missing from QCs"
    if background is not None:
        left_out[background] = "in blanks"
    left_out[standards] = "internal standard"
    return left_out


def _for_pca(table: FeatureTable, prepared: Prepared, left_out: np.ndarray[Any, Any]) -> Integers:
    """The features that pass the filters; of the larger polarity, if each has injections of its own."""
    usable = np.isin(left_out, ["", "too few subjects"])
    sides = [rows[usable[rows]] for _, rows in by_polarity(table)]
    injections = {were_measured(prepared.intensities[rows]).tobytes() for rows in sides}
    return np.concatenate(sides) if len(injections) == 1 else max(sides, key=len)


def _model(
    levels: Floats, units: list[Unit], groups: tuple[str, ...], settings: ComparisonSettings
) -> PlsDa | None:
    labels: Mask = np.array([unit.group == groups[0] for unit in units], dtype=bool)
    if len(groups) > 2 or len(levels) < 2 or min(labels.sum(), (~labels).sum()) < FEWEST_SUBJECTS:
        return None
    logs = np.nan_to_num(filled_logs(levels))
    if np.ptp(logs, axis=1).max() < 1e-9:
        return None
    subjects = np.unique([unit.subject for unit in units], return_inverse=True)[1]
    return fit_plsda(
        logs.T,
        labels,
        subjects,
        components=settings.components,
        permutations=settings.permutations,
        seed=settings.seed,
    )
