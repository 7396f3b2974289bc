"""Loading a study's files, one at a time. Each function logs what it loaded and skipped, and returns that."""

import logging
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from apexgraph.graph.client import Graph
from apexgraph.graph.features import read_features, read_spectra
from apexgraph.graph.locks import locked
from apexgraph.importers.edges.files import read_edge_file
from apexgraph.importers.seeds.files import read_seed_file
from apexgraph.importers.seeds.settings import SeedRules
from apexgraph.importers.spectra.files import read_spectrum_file
from apexgraph.importers.spectra.joining import join_spectra
from apexgraph.importers.tables.columns import Columns
from apexgraph.importers.tables.formats import RtUnit
from apexgraph.importers.tables.polarity_clues import polarity_of_hits
from apexgraph.models import FilePath, Layer, LoadReport, Polarity
from apexgraph.workflows.load_files import Part, StudyFiles, read_study_files
from apexgraph.workflows.load_store import log_report, store_part, store_study_files

log = logging.getLogger(__name__)

__all__ = [
    "Columns",
    "SeedRules",
    "StudyFiles",
    "load_edges",
    "load_features",
    "load_seeds",
    "load_spectra",
    "read_study_files",
    "store_study_files",
]


def load_features(
    graph: Graph,
    path: FilePath,
    *,
    study: str,
    polarity: Polarity | None = None,
    rt_unit: RtUnit | None = None,
    intensities: FilePath | None = None,
    no_seeds: bool = False,
    replace: bool = False,
    columns: Columns | None = None,
    rules: SeedRules | None = None,
) -> LoadReport:
    """Make a study of a feature table, with its intensities and the seeds that it holds.

    Args:
        graph: The graph to load into.
        path: The feature table: CSV, TSV, xlsx or mzTab-M.
        study: The study's name.
        polarity: The ion mode, where the table does not show it.
        rt_unit: The unit of its retention times, where it does not show it.
        intensities: A matrix of intensities by feature id, such as W4M's dataMatrix.
        no_seeds: Ignore the names and formulas in the table.
        replace: Replace a study of the same name.
        columns: The table's headings, where they are not recognised.
        rules: What a seed must meet.
    """
    files = read_study_files(
        path,
        intensities=intensities,
        polarity=polarity,
        rt_unit=rt_unit,
        no_seeds=no_seeds,
        columns=columns,
        rules=rules,
    )
    return store_study_files(graph, files, study=study, replace=replace)


def load_spectra(
    graph: Graph, path: FilePath, *, study: str, key: str | None = None, tolerance_da: float | None = None
) -> LoadReport:
    """Give a study's features their MS2 spectra from an MGF or MSP file, in place of any earlier ones.

    Args:
        graph: The graph that holds the study.
        path: The MGF or MSP file.
        study: The study's name.
        key: The header that holds feature ids, or "mz" to join by m/z and time.
        tolerance_da: How far a precursor may lie from its feature's m/z.
    """
    file = read_spectrum_file(path)
    with locked(graph, study):
        joined = join_spectra(file, read_features(graph, study), key=key, tolerance_da=tolerance_da)
        return _stored(
            graph, study, Part("spectra", path, *joined), {"key": key, "tolerance_da": tolerance_da}
        )


def load_edges(
    graph: Graph,
    path: FilePath,
    *,
    study: str,
    layer: Layer | None = None,
    source_column: str | None = None,
    target_column: str | None = None,
) -> LoadReport:
    """Add a file's edges to a study, in place of those of an earlier file of the same name.

    Args:
        graph: The graph that holds the study.
        path: GNPS pairs, GraphML, ion identity edges or any edge list.
        study: The study's name.
        layer: What the edges mean, where the file does not say.
        source_column: The column of one end's ids.
        target_column: The column of the other end's ids.
    """
    with locked(graph, study):
        features = read_features(graph, study)
        found = read_edge_file(
            path, features, layer=layer, source_column=source_column, target_column=target_column
        )
        return _stored(graph, study, Part(f"edges:{Path(path).name}", path, *found), {"layer": layer})


def load_seeds(
    graph: Graph,
    path: FilePath,
    *,
    study: str,
    rt_unit: RtUnit | None = None,
    columns: Columns | None = None,
    rules: SeedRules | None = None,
) -> LoadReport:
    """Add known compounds from a list, GNPS hits, SIRIUS results or a spectral library.

    Args:
        graph: The graph that holds the study.
        path: The file of seeds.
        study: The study's name.
        rt_unit: The unit of the file's retention times, where it does not show it.
        columns: The file's headings, where they are not recognised.
        rules: What a seed must meet.
    """
    rules = rules or SeedRules()
    with locked(graph, study):
        features = read_features(graph, study)
        side = polarity_of_hits([path], features)
        if side and side not in features.polarity:
            log.warning(
                "%s shows %s ions, but the study's features are not. If the hits are right, "
                "load the table again with --polarity %s --replace.",
                *(path, side, side),
            )
        found = read_seed_file(
            path,
            features,
            spectra=lambda: read_spectra(graph, study),
            rules=rules,
            columns=columns,
            rt_unit=rt_unit,
        )
        return _stored(graph, study, Part(f"seeds:{Path(path).name}", path, *found), asdict(rules))


def _stored(graph: Graph, study: str, part: Part[Any], parameters: Mapping[str, Any]) -> LoadReport:
    store_part(graph, study, part, parameters)
    log_report(part.path, part.report)
    return part.report
