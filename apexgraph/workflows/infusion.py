"""Loading direct-infusion runs as a study."""

from collections.abc import Sequence
from dataclasses import asdict

from apexgraph.errors import InputError
from apexgraph.graph.client import Graph
from apexgraph.graph.runs import find_study
from apexgraph.graph.steps import published_run
from apexgraph.graph.studies import has_study, new_study
from apexgraph.importers.infusion.files import infusion_files, read_infusions, without_background
from apexgraph.importers.infusion.settings import InfusionSettings
from apexgraph.importers.tables.samples import SheetColumns, read_sample_sheet
from apexgraph.models import FilePath, LoadReport
from apexgraph.statistics.design import Sample
from apexgraph.statistics.standards import find_standards
from apexgraph.workflows.samples import write_samples


def load_infusion(
    graph: Graph,
    paths: FilePath | Sequence[FilePath],
    *,
    study: str,
    samples: FilePath | None = None,
    columns: SheetColumns | None = None,
    settings: InfusionSettings | None = None,
    standards: Sequence[str] = (),
    replace: bool = False,
) -> LoadReport:
    """Load centroided mzML files, or folders of them, one file for each injection.

    Args:
        graph: The graph to load into.
        paths: The mzML files, or their folders.
        study: The study's name.
        samples: A sample sheet. What its blanks hold is removed.
        columns: The sheet's headings, where they are not the usual ones.
        settings: How scans become peaks, and peaks become features.
        standards: The formulas of internal standards, which are kept though blanks hold them.
        replace: Replace a study of the same name.
    """
    settings, columns = settings or InfusionSettings(), columns or SheetColumns()
    files = infusion_files(paths if isinstance(paths, Sequence) and not isinstance(paths, str) else [paths])
    report = LoadReport()
    described = [Sample(name) for name in files]
    if samples is not None:
        described = read_sample_sheet(samples, list(files), columns, report)
    elif columns != SheetColumns():
        raise InputError("columns are named, but there is no sample sheet", hint="Give it with --samples.")
    if settings.min_samples > len(files):
        raise InputError(f"--min-samples is {settings.min_samples}, but there are only {len(files)} files")
    parameters = asdict(settings) | {
        "samples": list(files),
        "standards": list(standards),
        "columns": asdict(columns),
    }
    inputs = [*files.values(), *([samples] if samples else [])]
    if not replace and has_study(graph, study):
        earlier = published_run(graph, study, "features")
        if earlier is None or not earlier.matches(parameters, inputs):
            hint = "Choose another name with --study, or add --replace to load this in its place."
            raise InputError(f"The graph already has a study {study!r}", hint=hint)
        return LoadReport({"features": find_study(graph, study).size, "samples": len(files)}, unchanged=True)

    table = read_infusions(files, settings, report)
    protected = find_standards(table, standards, settings.ppm)
    table = without_background(table, described, settings.blank_ratio, protected, report)
    sides = sorted(set(table.polarity), reverse=True)
    report.loaded = {f"{side} features": table.polarity.count(side) for side in sides} | {
        "samples": len(files)
    }
    with new_study(graph, study, table, replace=replace, parameters=parameters, inputs=inputs) as run:
        run.summary |= report.loaded
        if samples is not None:
            write_samples(graph, run.study, described, samples, columns, stale=[])
    return report
