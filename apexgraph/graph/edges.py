"""The network layers, to and from the graph."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from apexgraph.graph.client import Graph
from apexgraph.graph.layers import LAYERS
from apexgraph.graph.runs import find_study
from apexgraph.graph.steps import Run
from apexgraph.models import Edges, Layer
from apexgraph.progress import progress

if TYPE_CHECKING:
    import pandas as pd

RELATIONSHIPS: dict[Layer, str] = {layer: schema.relationship for layer, schema in LAYERS.items()}
PROPERTIES: dict[Layer, tuple[str, ...]] = {
    layer: tuple(schema.properties) for layer, schema in LAYERS.items()
}
_EDGES_A_BATCH = 25_000


def write_edges(run: Run, edges: Edges) -> None:
    if unknown := set(edges.properties) - set(PROPERTIES[edges.layer]):
        raise ValueError(f"the {edges.layer} layer stores no {', '.join(sorted(unknown))}")
    # Edges of one source go together, so that a batch touches few nodes.
    order = np.argsort(edges.source, kind="stable")
    with progress(f"Writing {edges.layer} edges", len(edges)) as advance:
        for start in range(0, len(edges), _EDGES_A_BATCH):
            batch = order[start : start + _EDGES_A_BATCH]
            ends = np.concatenate([edges.source[batch], edges.target[batch]])
            positions, indexes = np.unique(ends, return_inverse=True)
            run.write(
                "edges/write",
                type=RELATIONSHIPS[edges.layer],
                positions=positions.tolist(),
                sources=indexes[: len(batch)].tolist(),
                targets=indexes[len(batch) :].tolist(),
                values={name: _stored(values[batch]) for name, values in edges.properties.items()},
            )
            advance(len(batch))


def read_edges(graph: Graph, study: str, layer: Layer) -> pd.DataFrame:
    """A layer as `source_id`, `target_id` and its own columns, from all the runs that added to it.

    Args:
        graph: The lab's graph.
        study: The study's name.
        layer: `spectral`, `mass`, `homologous`, `isotopologue`, `adduct` or `correlation`.
    """
    import pandas as pd

    find_study(graph, study)
    columns = PROPERTIES[layer]
    [found] = graph.read("edges/read", study=study, type=RELATIONSHIPS[layer], properties=list(columns))
    return pd.DataFrame(found["edges"], columns=["source_id", "target_id", *columns])


def count_edges(graph: Graph, study: str) -> dict[Layer, int]:
    counts = {row["type"]: row["edges"] for row in graph.read("edges/count", study=study)}
    return {layer: counts.get(relationship, 0) for layer, relationship in RELATIONSHIPS.items()}


def _stored(values: NDArray[np.generic]) -> list[Any]:
    """NaN stands for no value."""
    plain: list[Any] = values.tolist()
    return [None if value != value else value for value in plain] if values.dtype.kind in "fO" else plain
