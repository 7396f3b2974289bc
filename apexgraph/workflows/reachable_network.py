"""A mass network that does not grow with the square of a large study."""

import logging
from collections.abc import Sequence

import pandas as pd

from apexgraph.annotation.propagation.seeds import named_seeds
from apexgraph.graph.annotations import read_seeds
from apexgraph.graph.connection import Graph
from apexgraph.graph.edges import read_edges
from apexgraph.graph.runs import RunRecord
from apexgraph.importers.edges.transformations import resolve_transformations
from apexgraph.models import FeatureTable, FilePath, Seed
from apexgraph.networks.mass import count_mass_edges
from apexgraph.workflows.networks import build_mass_network

log = logging.getLogger(__name__)

_OTHER_LAYERS = ("network spectral", "network homologous", "edges:")


def build_reachable_mass_network(
    graph: Graph,
    study: str,
    table: FeatureTable,
    seed_name: str | None,
    transformations: FilePath,
    ppm: float,
    limit: int,
) -> None:
    """The whole network up to `limit` edges; past that, only the edges that a propagation can follow.

    Args:
        graph: The lab's graph.
        study: The study's name.
        table: Its features.
        seed_name: A regular expression that picks the seeds.
        transformations: A built-in set, or the path of a file.
        ppm: The tolerance of a mass edge.
        limit: The most edges of a whole network.
    """
    predicted = count_mass_edges(table, resolve_transformations(transformations), ppm)
    if predicted <= limit:
        build_mass_network(
            graph, study=study, transformations=transformations, ppm=ppm, max_edges=limit, features=table
        )
        return
    log.info(
        "The whole mass network would have %s edges, over the limit of %s, so only those that the seeds can "
        "reach are built. The annotations are the same.",
        *(f"{predicted:,}", f"{limit:,}"),
    )
    # The first hop starts at a seed, and every later one needs a second layer.
    others = pd.concat([read_edges(graph, study, "spectral"), read_edges(graph, study, "homologous")])
    positions = pd.Index(table.ids)
    build_mass_network(
        graph,
        study=study,
        transformations=transformations,
        ppm=ppm,
        around=[seed.position for seed in named_seeds(read_seeds(graph, study), seed_name)],
        pairs=(
            positions.get_indexer(pd.Index(others["source_id"])),
            positions.get_indexer(pd.Index(others["target_id"])),
        ),
        features=table,
    )


def warn_of_unreached_seeds(runs: Sequence[RunRecord], seeds: Sequence[Seed]) -> None:
    """A partial network serves only the seeds and the other layers that it was built for.

    Args:
        runs: The study's published runs, oldest first.
        seeds: The seeds that are to be propagated.
    """
    for place, run in enumerate(runs):
        if run.slot != "network mass" or not run.parameters.get("partial"):
            continue
        unreached = {seed.position for seed in seeds} - set(run.summary.get("around", ()))
        is_outdated = any(later.slot.startswith(_OTHER_LAYERS) for later in runs[place + 1 :])
        if unreached or is_outdated:
            log.warning(
                "Only a part of the mass network was built, and %s, so annotations may be missing. "
                "Run `apexgraph annotate` again, or build all of it with `apexgraph network mass`.",
                f"not for {len(unreached):,} of these seeds"
                if unreached
                else "other layers have changed since",
            )
