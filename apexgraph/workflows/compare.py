"""Comparing groups of a study, and keeping the result in the graph."""

from __future__ import annotations

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

import pandas as pd

from apexgraph.chemistry.formula import parse_formula
from apexgraph.errors import InputError
from apexgraph.graph.annotations import read_annotations
from apexgraph.graph.answers import catch_up
from apexgraph.graph.client import Graph
from apexgraph.graph.runs import find_study
from apexgraph.graph.steps import Run, step
from apexgraph.models import FilePath
from apexgraph.statistics.classes import changes_by_class
from apexgraph.statistics.comparison import Comparison, ComparisonSettings, compare
from apexgraph.statistics.design import Sample
from apexgraph.workflows.samples import read_cohort

log = logging.getLogger(__name__)

_LEADING = ["feature_id", "mz", "rt_s", "formula", "adduct", "name"]
_STORED = [
    "fold_change",
    "higher_in",
    "absent_from",
    "p_value",
    "p_adjusted",
    "vip",
    "selected",
    "qc_rsd",
    "not_tested",
]
_ROWS_A_BATCH = 10_000


def compare_groups(
    graph: Graph,
    groups: Sequence[str],
    *,
    study: str,
    settings: ComparisonSettings | None = None,
    out: FilePath | None = None,
) -> Comparison:
    """Compare two or more groups. The table is joined to the annotations, the clearest changes first.

    Args:
        graph: The lab's graph.
        groups: The groups' names. Of two, fold changes are the first over the second.
        study: The study's name.
        settings: How to normalise, filter and test.
        out: A folder for the tables, a summary and the plots.
    """
    settings = settings or ComparisonSettings()
    if isinstance(groups, str) or len(groups) < 2 or len(set(groups)) < len(groups):
        raise InputError("a comparison needs two different groups, or more")
    if out is not None and Path(out).exists() and not Path(out).is_dir():
        raise InputError("this is a file", path=out, hint="Give --out the name of a folder.")
    names = tuple(groups)
    parameters = asdict(settings) | {"groups": names, "normalise": settings.method}
    if settings.max_rsd == float("inf"):
        parameters["max_rsd"] = None  # JSON has no infinity
    # B against A is the same comparison, so it takes the same slot.
    with step(graph, study, "compare:" + " vs ".join(sorted(names)), parameters=parameters) as run:
        table, samples = read_cohort(graph, study)
        _check_groups(samples, names, study)
        answers = read_annotations(graph, study)
        background = answers["flags"].str.contains(r"\bblank\b").to_numpy(dtype=bool)
        comparison = compare(table, samples, names, settings, background)
        _store(run, comparison)
        comparison.table = _joined(comparison.table, answers)
        comparison.classes = changes_by_class(
            comparison.table, comparison.levels, comparison.units, names, paired=settings.paired
        )
        if out is not None:
            from apexgraph.reports.comparison import write_comparison

            write_comparison(comparison, Path(out))
    for note in comparison.notes:
        log.warning("%s", note)
    return comparison


def changed_neighbours(graph: Graph, formula: str, *, study: str) -> pd.DataFrame:
    """The neighbours of a formula's features that have an adjusted p below 0.05 in a comparison.

    Args:
        graph: The lab's graph.
        formula: A neutral formula.
        study: The study's name.
    """
    find_study(graph, study)
    catch_up(graph, study)
    return graph.frame("compare/changed_neighbours", study=study, formula=str(parse_formula(formula)))


def _check_groups(samples: Sequence[Sample], names: tuple[str, ...], study: str) -> None:
    known = Counter(sample.group for sample in samples if sample.group and sample.role == "sample")
    if not known:
        hint = "Load a sample sheet with `apexgraph load samples`."
        raise InputError(f"The samples of {study!r} have no groups", hint=hint)
    for group in names:
        if group not in known:
            listed = ", ".join(f"{name!r} ({count})" for name, count in known.most_common(12))
            raise InputError(
                f"{study!r} has no group {group!r}, QCs and blanks aside", hint=f"It has {listed}."
            )


def _store(run: Run, comparison: Comparison) -> None:
    run.summary |= comparison.summary
    run.write("compare/write_comparison", properties=run.summary | {"name": " vs ".join(comparison.groups)})
    results = comparison.table.loc[comparison.table["fold_change"].notna(), _STORED]
    rows = [
        [position, {name: value for name, value in row.items() if value == value and value != ""}]
        for position, row in zip(results.index.tolist(), results.to_dict("records"), strict=True)
    ]
    for start in range(0, len(rows), _ROWS_A_BATCH):
        run.write("compare/write_results", rows=rows[start : start + _ROWS_A_BATCH])


def _joined(results: pd.DataFrame, annotations: pd.DataFrame) -> pd.DataFrame:
    table = pd.concat([annotations[_LEADING], results, annotations.drop(columns=_LEADING)], axis=1)
    order = pd.DataFrame({"p": table["p_value"], "size": -table["log2_fold_change"].abs()})
    return table.loc[order.sort_values(["p", "size"], kind="stable").index]
