"""GraphML for Cytoscape, written as a stream so that a million edges need little memory."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any
from xml.sax.saxutils import escape

import pandas as pd

from apexgraph.graph.layers import LAYERS
from apexgraph.models import Edges, FilePath
from apexgraph.reports.files import replacing
from apexgraph.reports.results import LIKELY, Results

# GraphML declares every attribute before the first node.
EDGE_ATTRIBUTES = {"layer": "string"} | {
    name: {float: "double", int: "int", str: "string", bool: "boolean"}[kind]
    for layer in LAYERS.values()
    for name, kind in layer.properties.items()
}
_EDGES_AT_ONCE = 50_000
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ENTITIES = {'"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}


def node_table(results: Results) -> pd.DataFrame:
    """The annotations, with a label, the family and the intensities."""
    table = results.annotations
    identity = table["identity"].astype(object)
    unsure = identity.notna() & table["identity_confidence"].lt(LIKELY)
    label = identity.mask(unsure, identity[unsure].map("{}?".format))
    for fallback in (table["name"], table["formula"], table["mz"].map("{:.4f}".format)):
        label = label.where(label.notna(), fallback)
    nodes = table.assign(
        label=label,
        seed=table["hops"].eq(0).fillna(False).astype(bool),
        family=pd.Series(results.families, dtype="Int64").mask(results.families == 0),
    )
    return pd.concat([nodes, results.abundances], axis="columns")


def write_graphml(path: FilePath, name: str, nodes: pd.DataFrame, layers: Iterable[Edges]) -> int:
    """Write a node for each row, known by its `feature_id`, and return the number of edges."""
    ids = [_text(feature_id) for feature_id in nodes["feature_id"]]
    node_types = {str(column): _type_of(nodes[column]) for column in nodes.columns}
    edge_count = 0
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="\n") as stream:
        stream.write('<?xml version="1.0" encoding="UTF-8"?>\n')
        stream.write('<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n')
        stream.writelines(_declarations("graph", {"name": "string"}))
        stream.writelines(_declarations("node", node_types))
        stream.writelines(_declarations("edge", EDGE_ATTRIBUTES))
        stream.write(f'<graph id="{_text(name)}" edgedefault="directed">\n')
        stream.write(f'<data key="g0">{_text(name)}</data>\n')
        columns = [
            _data(f"n{index}", kind, [None if value is pd.NA else value for value in nodes[column].tolist()])
            for index, (column, kind) in enumerate(node_types.items())
        ]
        stream.writelines(
            f'<node id="{node}">{"".join(data)}</node>\n' for node, *data in zip(ids, *columns, strict=True)
        )
        for edges in layers:
            for start in range(0, len(edges), _EDGES_AT_ONCE):
                stream.write(_edge_elements(edges, slice(start, start + _EDGES_AT_ONCE), ids))
            edge_count += len(edges)
        stream.write("</graph>\n</graphml>\n")
    return edge_count


def _edge_elements(edges: Edges, rows: slice, ids: list[str]) -> str:
    sources = [f'<edge source="{ids[position]}" target="' for position in edges.source[rows].tolist()]
    layer = f'"><data key="e0">{edges.layer}</data>'
    targets = [ids[position] + layer for position in edges.target[rows].tolist()]
    columns = [
        _data(f"e{index}", kind, edges.properties[name][rows].tolist())
        for index, (name, kind) in enumerate(EDGE_ATTRIBUTES.items())
        if name in edges.properties
    ]
    return "</edge>\n".join(map("".join, zip(sources, targets, *columns, strict=True))) + "</edge>\n"


def _declarations(owner: str, types: Mapping[str, str]) -> Iterator[str]:
    for index, (name, kind) in enumerate(types.items()):
        yield f'<key id="{owner[0]}{index}" for="{owner}" attr.name="{_text(name)}" attr.type="{kind}"/>\n'


def _data(key: str, kind: str, values: list[Any]) -> list[str]:
    """An element for each value, or nothing where it is missing. Most values repeat."""
    spell: Any = {"string": _text, "double": float, "int": int, "boolean": _boolean}[kind]
    elements = {
        value: "" if value in (None, "") or value != value else f'<data key="{key}">{spell(value)}</data>'
        for value in set(values)
    }
    return [elements[value] for value in values]


def _type_of(column: "pd.Series[Any]") -> str:
    return {"f": "double", "i": "int", "u": "int", "b": "boolean"}.get(column.dtype.kind, "string")


def _boolean(value: object) -> str:
    return "true" if value else "false"


def _text(value: object) -> str:
    # XML cannot hold most control characters, even escaped. Spelling them out keeps ids distinct.
    return escape(_NOT_XML.sub(lambda match: ascii(match[0])[1:-1], str(value)), _ENTITIES)
