"""A study in the formats of other programs."""

import logging
from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from apexgraph.errors import InputError
from apexgraph.graph.connection import Graph
from apexgraph.graph.layers import LAYERS
from apexgraph.models import Edges, FilePath
from apexgraph.reports.compounds import tabulate_compounds
from apexgraph.reports.graphml import node_table, write_graphml
from apexgraph.reports.mztab import write_mztab
from apexgraph.reports.results import Results
from apexgraph.reports.tables import MAIN_SHEET, write_workbook

log = logging.getLogger(__name__)

SUPPORTED_MASS = "supported_mass"
# The layers that give a picture which can be read.
READABLE = tuple(SUPPORTED_MASS if layer == "mass" else layer for layer in LAYERS)
_HAIRBALL_EDGES_A_FEATURE = 3


def export_graphml(
    graph: Graph,
    *,
    study: str,
    out: FilePath,
    annotations: pd.DataFrame | None = None,
    layers: str | Sequence[str] | None = None,
    cytoscape: bool = False,
) -> None:
    """Write the features, with their answers, families and intensities by group, and the edges as GraphML.

    Args:
        graph: The lab's graph.
        study: The study's name.
        out: The file to write.
        annotations: The study's whole `read_annotations` table, to spare reading it again.
        layers: The layers to write, as a list or with commas; by default all. `supported_mass` stands for the
            mass edges that a spectrum, a series or a step from a seed supports.
        cytoscape: Write the column `name` as `annotation`, since Cytoscape keeps a node's id under `name`,
            and by default only the supported mass edges.
    """
    chosen = list(READABLE if cytoscape else LAYERS) if layers is None else _layer_names(layers)
    results = Results(graph, study, annotations)
    nodes = node_table(results)
    if cytoscape:
        nodes = nodes.rename(columns={"name": "annotation"})
    edges = write_graphml(out, study, nodes, edge_pages(results, chosen))
    log.info("Wrote %s features and %s edges to %s.", f"{len(nodes):,}", f"{edges:,}", out)
    unsupported = edges - sum(map(len, edge_pages(results, READABLE)))
    if layers is None and unsupported > _HAIRBALL_EDGES_A_FEATURE * len(nodes):
        log.info(
            "%s of them are mass differences that nothing else supports, and will hide the families in a "
            "picture. To leave them out, use --cytoscape or --layers.",
            f"{unsupported:,}",
        )


def export_mztab(graph: Graph, *, study: str, out: FilePath) -> None:
    """Write the compounds, their features, the intensities and the evidence as mzTab-M 2.0.

    Args:
        graph: The lab's graph.
        study: The study's name.
        out: The file to write.
    """
    results = Results(graph, study)
    write_mztab(out, results)
    log.info("Wrote %s features to %s.", f"{results.study.size:,}", out)


def export_workbook(graph: Graph, *, study: str, out: FilePath) -> None:
    """Write an Excel workbook: the annotations with each sample's intensity, the compounds and the samples.

    Args:
        graph: The lab's graph.
        study: The study's name.
        out: The file to write, which ends in `.xlsx`.
    """
    if Path(out).suffix.lower() != ".xlsx":
        raise InputError("a workbook's name ends in .xlsx", path=out)
    results = Results(graph, study)
    table, features = results.annotations, results.features
    if features.intensities is None:
        intensities = results.abundances
    else:
        headings = [f"{name} (sample)" if name in table else name for name in features.samples]
        intensities = pd.DataFrame(features.intensities, columns=headings)
    sheets = {
        MAIN_SHEET: pd.concat([table, intensities], axis="columns"),
        "compounds": tabulate_compounds(results),
    }
    if results.groups:
        samples = pd.DataFrame(results.samples)[["name", "group", "role"]]
        sheets["samples"] = samples.rename(columns={"name": "sample"})
    write_workbook(sheets, out)
    log.info(
        "Wrote %s features and %s compounds to %s.", f"{len(table):,}", f"{len(sheets['compounds']):,}", out
    )


def edge_pages(results: Results, names: Sequence[str]) -> Iterator[Edges]:
    """The edges of the layers named."""
    for layer, edges in results.edges(list(LAYERS)).items():
        if layer == "mass" and layer in names:
            yield from results.every_mass_edge()
        elif layer in names or (layer == "mass" and SUPPORTED_MASS in names):
            yield edges


def _layer_names(layers: str | Sequence[str]) -> list[str]:
    known = [*LAYERS, SUPPORTED_MASS]
    given = (layers if isinstance(layers, str) else ",".join(layers)).split(",")
    names = [name.strip().lower().replace("-", "_") for name in given if name.strip()]
    if not names or set(names) - set(known):
        cause = (
            f"has {next(n for n in names if n not in known)!r}, which is no layer" if names else "is empty"
        )
        raise InputError(f"--layers {cause}", hint=f"Choose from {', '.join(known)}.")
    return names
