"""Loading a sample sheet, and reading a study's samples back."""

import math
from dataclasses import asdict

import numpy as np

from apexgraph.errors import InputError
from apexgraph.graph.clearing import clear_runs
from apexgraph.graph.client import Graph
from apexgraph.graph.features import read_features
from apexgraph.graph.locks import locked
from apexgraph.graph.runs import StudyRef, find_study
from apexgraph.graph.steps import published_runs, step
from apexgraph.importers.tables.samples import SheetColumns, read_sample_sheet
from apexgraph.models import FeatureTable, FilePath, LoadReport
from apexgraph.statistics.blanks import in_blanks
from apexgraph.statistics.design import Sample
from apexgraph.statistics.settings import BLANK_RATIO

_RESTS_ON_SAMPLES = ("compare:", "network correlation")


def load_samples(
    graph: Graph,
    path: FilePath,
    *,
    study: str,
    columns: SheetColumns | None = None,
    blank_ratio: float = BLANK_RATIO,
) -> LoadReport:
    """Give each sample its group, role, batch and subject, and flag what the blanks hold.

    Args:
        graph: The lab's graph.
        path: The sample sheet. A new one replaces the old.
        study: The study's name.
        columns: The sheet's headings, where they are not the usual ones.
        blank_ratio: A feature is flagged `blank` unless some group has more than this many times the blanks'
            mean. With 0, none is.
    """
    if not 0 <= blank_ratio < math.inf:
        raise InputError("--blank-ratio must be 0 or more")
    columns = columns or SheetColumns()
    report = LoadReport()
    with locked(graph, study):
        found, before = find_study(graph, study), read_samples(graph, study)
        samples = read_sample_sheet(path, [sample.name for sample in before], columns, report)
        runs = published_runs(graph, study)
        ratio = blank_ratio if any(sample.role == "blank" for sample in samples) else None
        last_ratio = next((run.parameters.get("blank_ratio") for run in runs if run.slot == "samples"), None)
        report.unchanged = samples == before and ratio == last_ratio
        if not report.unchanged:
            stale = [run for run in runs if run.slot.startswith(_RESTS_ON_SAMPLES)]
            flagged = write_samples(graph, found, samples, path, columns, [run.uid for run in stale], ratio)
            if ratio:
                report.notes.append(
                    f"Flagged {flagged:,} features as `blank`: no group has more than {ratio:g} times what "
                    "the blanks hold. Comparisons leave them out."
                )
            if stale:
                slots = ", ".join(run.slot for run in stale)
                report.notes.append(f"Removed the results that rested on the old sheet: {slots}.")
    return report


def write_samples(
    graph: Graph,
    study: StudyRef,
    samples: list[Sample],
    sheet: FilePath,
    columns: SheetColumns,
    stale: list[str],
    blank_ratio: float | None = None,
) -> int:
    """Returns how many features were flagged as the blanks'."""
    parameters, positions = asdict(columns) | {"blank_ratio": blank_ratio}, []
    with step(graph, study, "samples", parameters=parameters, inputs=[sheet]) as run:
        if blank_ratio:
            table = read_features(graph, study, intensities=True)
            positions = np.flatnonzero(in_blanks(table, samples, blank_ratio)).tolist()
            run.write("samples/mark_blanks", positions=positions)
        run.write("samples/write", samples=[asdict(sample) for sample in samples], stale=stale)
    clear_runs(graph, study, stale)
    return len(positions)


def read_samples(graph: Graph, study: str) -> list[Sample]:
    """The study's samples, in the order of its intensities."""
    find_study(graph, study)
    samples = [Sample(**row) for row in graph.read("samples/read", study=study)]
    if not samples:
        hint = "Load a feature table that has a column for each sample, or give it --intensities."
        raise InputError(f"The study {study!r} has no samples", hint=hint)
    return samples


def read_cohort(graph: Graph, study: str) -> tuple[FeatureTable, list[Sample]]:
    samples = read_samples(graph, study)
    return read_features(graph, study, intensities=True), samples
