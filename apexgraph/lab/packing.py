"""A study out of the graph, as blocks of nodes and relationships with whatever properties they have."""

import logging
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from apexgraph.graph.client import Graph, Row
from apexgraph.progress import progress

log = logging.getLogger(__name__)

# The relationship that ties each kind of node to the study, or to its parent.
TIES = {
    "runs": "HAS_RUN",
    "samples": "HAS_SAMPLE",
    "features": "HAS_FEATURE",
    "results": "MADE_BY",
    "curations": "ANNOTATES",
}
LINKS = ("SAME_AS", "SAME_COMPOUND")
_NODES_A_BLOCK = 1_000
_RELATIONSHIPS_A_BLOCK = 20_000


def pack_study(graph: Graph, study: str, runs: list[str]) -> Iterator[dict[str, Any]]:
    """Every node comes before the blocks that refer to it."""
    groups = sorted(graph.read("transfer/owned", study=study), key=lambda row: list(TIES).index(row["kind"]))
    batches = [
        (group, slice(start, start + _NODES_A_BLOCK))
        for group in groups
        for start in range(0, len(group["nodes"]), _NODES_A_BLOCK)
    ]
    numbers: dict[str, int] = {}
    left_out: Counter[str] = Counter()
    with progress("Exporting the study", 2 * len(batches)) as advance:
        for group, rows in batches:
            [read] = graph.read("transfer/read_nodes", nodes=group["nodes"][rows])
            parents = [numbers[parent] for parent in group["parents"][rows]]
            _number(numbers, group["nodes"][rows])
            yield {"kind": group["kind"], "labels": group["labels"], "parents": parents} | read
            advance(1)
        for group, rows in batches:
            tie = TIES[group["kind"]]
            for row in graph.read(
                "transfer/read_relationships", nodes=group["nodes"][rows], hanging=tie, runs=runs
            ):
                yield from _outside_nodes(graph, row["type"], row["targets"], numbers)
                yield from _relationships(row, numbers, left_out)
            advance(1)
    for row in graph.read("transfer/read_incoming", study=study):
        yield from _outside_nodes(graph, row["type"], row["sources"], numbers)
        for block in _relationships(row, numbers, left_out):
            yield block | {"kind": "incoming links", "slot": row["slot"]}
    for kind, count in left_out.items():
        log.warning("Left out %d %s relationships, which lead out of the study.", count, kind)


def _outside_nodes(
    graph: Graph, relationship: str, nodes: list[str], numbers: dict[str, int]
) -> Iterator[dict[str, Any]]:
    new = [node for node in dict.fromkeys(nodes) if node not in numbers]
    by_kind: dict[str, list[Row]] = defaultdict(list)
    for row in graph.read("transfer/read_outside", nodes=new) if new else []:
        if row["kind"] != "linked" or relationship in LINKS:
            by_kind[row["kind"]].append(row)
    for kind, rows in by_kind.items():
        _number(numbers, [row["id"] for row in rows])
        block = {"kind": kind, "properties": [row["properties"] for row in rows]}
        yield block | ({"formulas": [row["formula"] for row in rows]} if kind == "compounds" else {})


def _relationships(row: Row, numbers: dict[str, int], left_out: Counter[str]) -> Iterator[dict[str, Any]]:
    ends = zip(row["sources"], row["targets"], strict=True)
    kept = [at for at, (source, target) in enumerate(ends) if source in numbers and target in numbers]
    left_out += Counter({row["type"]: len(row["targets"]) - len(kept)})
    for start in range(0, len(kept), _RELATIONSHIPS_A_BLOCK):
        batch = kept[start : start + _RELATIONSHIPS_A_BLOCK]
        yield {
            "kind": "relationships",
            "type": row["type"],
            "sources": [numbers[row["sources"][at]] for at in batch],
            "targets": [numbers[row["targets"][at]] for at in batch],
            "properties": [row["properties"][at] for at in batch],
        }


def _number(numbers: dict[str, int], nodes: list[str]) -> None:
    first = len(numbers)
    numbers.update((node, first + offset) for offset, node in enumerate(nodes))
