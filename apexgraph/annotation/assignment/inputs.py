"""What an assignment takes from the graph."""

from dataclasses import dataclass

import pandas as pd

from apexgraph.graph.annotations import read_seeds
from apexgraph.graph.client import Graph
from apexgraph.graph.edges import read_edges
from apexgraph.graph.features import read_spectra
from apexgraph.models import Edges, FeatureTable, Layer, Seed, Spectrum


@dataclass(frozen=True)
class Inputs:
    features: FeatureTable
    ion_edges: tuple[Edges, Edges]
    rejected: list[tuple[int, str]]  # positions and formulas
    seeds: list[Seed]
    spectra: list[Spectrum]


def read_inputs(
    graph: Graph,
    study: str,
    features: FeatureTable,
    *,
    ion_edges: tuple[Edges, Edges] | None = None,
    with_spectra: bool = True,
) -> Inputs:
    """Call it before other edges are written, not meanwhile: Neo4j isolates no read from their commit."""
    has_spectra = features.has_spectrum is not None and features.has_spectrum.any()
    return Inputs(
        features,
        ion_edges or read_ion_edges(graph, study, features),
        [(row["position"], row["formula"]) for row in graph.read("assign/rejections", study=study)],
        read_seeds(graph, study),
        read_spectra(graph, study) if with_spectra and has_spectra else [],
    )


def read_ion_edges(graph: Graph, study: str, features: FeatureTable) -> tuple[Edges, Edges]:
    """The study's isotopologue and adduct edges: one for each feature, to a feature that has none."""
    positions = pd.Index(features.ids)
    found: list[Edges] = []
    needed: dict[Layer, list[str]] = {"isotopologue": [], "adduct": ["adduct", "main_adduct"]}
    for layer, columns in needed.items():
        table = read_edges(graph, study, layer).dropna(subset=columns)
        table = table.sort_values(list(table.columns)).drop_duplicates("source_id")
        table = table[~table["target_id"].isin(table["source_id"])]
        if found:
            heavy = positions[found[0].source]
            table = table[~table["source_id"].isin(heavy) & ~table["target_id"].isin(heavy)]
        source, target = (
            positions.get_indexer(pd.Index(table.pop(end))) for end in ("source_id", "target_id")
        )
        properties = {str(name): table[name].to_numpy(float if name == "ratio" else object) for name in table}
        found.append(Edges(layer, source, target, properties))
    return found[0], found[1]
