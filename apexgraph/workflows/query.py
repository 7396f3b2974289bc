"""A user's own Cypher, or a saved query, as a table."""

import logging
from collections.abc import Mapping
from typing import Any

import pandas as pd
from neo4j.graph import Node, Path, Relationship

from apexgraph.errors import InputError
from apexgraph.graph.connection import Graph
from apexgraph.graph.runs import find_study
from apexgraph.server.saved import PICTURE_COLUMN, saved_queries

log = logging.getLogger(__name__)


def query(
    graph: Graph, cypher: str, parameters: Mapping[str, Any] | None = None, *, write: bool = False
) -> pd.DataFrame:
    """Run Cypher. Unless `write` is set, a query that would change the graph is refused.

    Args:
        graph: The graph that `connect` opened.
        cypher: The query.
        parameters: The values of its `$names`.
        write: Allow it to change the graph.
    """
    if not cypher.strip():
        raise InputError("The query is empty")
    columns, records, summary = graph.run_once(cypher, parameters, write=write)
    changes = {name: count for name, count in vars(summary.counters).items() if count and name[0] != "_"}
    if changes:
        log.info("%s.", ", ".join(f"{count:,} {name.replace('_', ' ')}" for name, count in changes.items()))
    # As objects, so that a column of integers with a null in it is not turned into floats.
    table = pd.DataFrame(
        [[_plain(value) for value in record] for record in records], columns=columns, dtype=object
    )
    return table.apply(_typed) if len(table) else table


def saved_query(graph: Graph, name: str, parameters: Mapping[str, Any] | None = None) -> pd.DataFrame:
    """Run one of the queries of Browser's guide.

    Args:
        graph: The graph that `connect` opened.
        name: The query's name, as `apexgraph query --list` shows it.
        parameters: Values in place of its defaults, such as `{"study": "liver"}`.
    """
    known, given = saved_queries(), dict(parameters or {})
    if name not in known:
        raise InputError(f"There is no saved query {name!r}", hint=f"There are: {', '.join(known)}.")
    saved = known[name]
    if unknown := sorted(set(given) - set(saved.defaults)):
        takes = ", ".join(saved.defaults) or "none"
        raise InputError(f"The query {name!r} has no parameter {unknown[0]!r}", hint=f"It takes: {takes}.")
    if given.get("study") is not None:
        find_study(graph, str(given["study"]))
    return query(graph, saved.text, saved.defaults | given).drop(columns=PICTURE_COLUMN, errors="ignore")


def _typed(column: "pd.Series[Any]") -> "pd.Series[Any]":
    if pd.api.types.infer_dtype(column) == "integer" and column.isna().any():
        return column.astype("Int64")
    return column.infer_objects()


def _plain(value: Any) -> Any:
    if isinstance(value, Node):
        return {"labels": sorted(value.labels), **_plain(dict(value))}
    if isinstance(value, Relationship):
        return {"type": value.type, **_plain(dict(value))}
    if isinstance(value, Path):
        steps = zip(value.relationships, value.nodes[1:], strict=True)
        return [_plain(value.start_node), *(_plain(part) for step in steps for part in step)]
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return value.iso_format() if hasattr(value, "iso_format") else value
