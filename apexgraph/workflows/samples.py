"""Loading a sample sheet, and reading a study's samples back."""

from dataclasses import asdict

from apexgraph.errors import InputError
from apexgraph.graph.clearing import clear_runs
from apexgraph.graph.client import Graph
from apexgraph.graph.features import read_features
from apexgraph.graph.locks import locked
from apexgraph.graph.runs import StudyRef, find_study
from apexgraph.graph.steps import published_runs, step
from apexgraph.importers.tables.samples import SheetColumns, read_sample_sheet
from apexgraph.models import FeatureTable, FilePath, LoadReport
from apexgraph.statistics.design import Sample

_RESTS_ON_SAMPLES = ("compare:", "network correlation")


def load_samples(
    graph: Graph, path: FilePath, *, study: str, columns: SheetColumns | None = None
) -> LoadReport:
    """Give each sample its group, role, batch and subject. A new sheet replaces the old one."""
    columns = columns or SheetColumns()
    report = LoadReport()
    with locked(graph, study):
        found, before = find_study(graph, study), read_samples(graph, study)
        samples = read_sample_sheet(path, [sample.name for sample in before], columns, report)
        report.unchanged = samples == before
        if not report.unchanged:
            stale = [run for run in published_runs(graph, study) if run.slot.startswith(_RESTS_ON_SAMPLES)]
            write_samples(graph, found, samples, path, columns, [run.uid for run in stale])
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
) -> None:
    with step(graph, study, "samples", parameters=asdict(columns), inputs=[sheet]) as run:
        run.write("samples/write", samples=[asdict(sample) for sample in samples], stale=stale)
    clear_runs(graph, study, stale)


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
