"""Writing a study's report."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from apexgraph.graph.client import Graph
from apexgraph.models import FilePath
from apexgraph.reports.html.evidence import read_evidence
from apexgraph.reports.html.page import write_page
from apexgraph.reports.results import Results

if TYPE_CHECKING:
    import pandas as pd


def write_report(
    graph: Graph,
    *,
    study: str,
    out: FilePath,
    annotations: pd.DataFrame | None = None,
    all_structures: bool = False,
) -> Path:
    """Write one HTML file that works offline, in which the answers can be read and reviewed.

    Args:
        graph: The lab's graph.
        study: The study's name.
        out: The file to write, or a folder, which gets report.html.
        annotations: The study's whole `read_annotations` table, to spare reading it again.
        all_structures: Draw every candidate structure, and not only the likeliest thousand.
    """
    results = Results(graph, study, annotations)
    path = Path(out) / "report.html" if Path(out).is_dir() else Path(out)
    write_page(path, results, read_evidence(graph, results.study), all_structures=all_structures)
    return path
