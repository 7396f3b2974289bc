"""The table of compounds, and the folder of results that `annotate` leaves."""

import logging
from functools import partial
from pathlib import Path

import pandas as pd

from apexgraph.background import in_background
from apexgraph.graph.client import Graph
from apexgraph.models import FeatureTable, FilePath
from apexgraph.reports.compounds import tabulate_compounds
from apexgraph.reports.graphml import node_table, write_graphml
from apexgraph.reports.html.evidence import read_evidence
from apexgraph.reports.html.page import write_page
from apexgraph.reports.results import Results
from apexgraph.reports.tables import write_table
from apexgraph.workflows.exchange import READABLE, edge_pages

log = logging.getLogger(__name__)

RESULT_FILES = ("annotations.tsv", "report.html", "network.graphml", "compounds.tsv")


def compound_table(graph: Graph, *, study: str, annotations: pd.DataFrame | None = None) -> pd.DataFrame:
    """A row for each `compound_id`, with its identity, its ions and its mean intensity in each group.

    Args:
        graph: The lab's graph.
        study: The study's name.
        annotations: The study's whole `read_annotations` table, to spare reading it again.
    """
    return tabulate_compounds(Results(graph, study, annotations))


def write_results(
    graph: Graph,
    *,
    study: str,
    out: FilePath,
    annotations: pd.DataFrame | None = None,
    features: FeatureTable | None = None,
) -> list[Path]:
    """Write annotations.tsv, report.html, network.graphml and compounds.tsv, and return their paths.

    The network has only the mass edges that a spectrum, a series or a step from a seed supports.

    Args:
        graph: The lab's graph.
        study: The study's name.
        out: The folder to write to.
        annotations: The study's whole `read_annotations` table, to spare reading it again.
        features: The study's `read_features` table with its intensities, for the same reason.
    """
    results = Results(graph, study, annotations, features)
    paths = table, report, network, compounds = [Path(out) / name for name in RESULT_FILES]
    # Neo4j gathers the evidence while the other files are written.
    evidence = in_background(partial(read_evidence, graph, results.study))
    write_table(results.annotations, table)
    write_graphml(network, study, node_table(results), edge_pages(results, READABLE))
    write_table(tabulate_compounds(results), compounds)
    write_page(report, results, evidence())
    log.info("Wrote %s and %s in %s.", ", ".join(RESULT_FILES[:-1]), RESULT_FILES[-1], out)
    return paths
