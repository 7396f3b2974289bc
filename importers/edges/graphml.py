"""The edges of a GraphML file, as a table like any other edge list."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring
from numpy.dtypes import StringDType

from apexgraph.errors import InputError
from apexgraph.importers.tables.matching import IdIndex
from apexgraph.importers.text.files import read_text
from apexgraph.importers.text.table import Table, column_key
from apexgraph.models import FilePath

# Cytoscape and igraph number the nodes afresh, and keep the feature's id as an attribute.
_ID_ATTRIBUTES = ("featureid", "clusterindex", "rowid", "sharedname", "name", "id", "", "label")
_MZ_ATTRIBUTES = ("mz", "precursormass", "precursormz", "rowmz")


def read_graphml(path: FilePath, ids: Sequence[str]) -> Table:
    """The table's `lines` count edges, since XML need not have lines."""
    root = _parse(path)
    names = {key.get("id"): key.get("attr.name") or key.get("id") or "" for key in root.iterfind("{*}key")}

    def attributes(element: Element) -> dict[str, str]:
        return {
            column_key(names.get(data.get("key"), data.get("key") or "")): (data.text or "").strip()
            for data in element.iterfind("{*}data")
        }

    nodes = {
        node.get("id", ""): attributes(node) | {"": node.get("id", "")}
        for node in root.iterfind(".//{*}node")
    }
    index = IdIndex(ids)
    id_attribute = max(
        _ID_ATTRIBUTES,
        key=lambda key: (index.positions([node.get(key, "") for node in nodes.values()]) >= 0).sum(),
    )
    rows = []
    for edge in root.iterfind(".//{*}edge"):
        row = attributes(edge)
        for end in ("source", "target"):
            node = nodes.get(edge.get(end, ""), {})
            row[f"{end}id"] = node.get(id_attribute) or edge.get(end, "")
            row[f"{end}mz"] = next((node[key] for key in _MZ_ATTRIBUTES if key in node), "")
        rows.append(row)
    if not rows:
        raise InputError("this network has no edges", path=path, hint="Give a GraphML file with edges.")
    header = list(dict.fromkeys(key for row in rows for key in row))
    cells = np.array([[row.get(key, "") for key in header] for row in rows], dtype=StringDType())
    return Table(path, header, cells, list(range(1, len(rows) + 1)), unit="edge")


def _parse(path: FilePath) -> Element:
    try:
        return fromstring(read_text(path).lstrip())
    except DefusedXmlException:
        cause = "the file declares XML entities, which are not expanded"
        raise InputError(cause, path=path, hint="Export plain GraphML.") from None
    except ParseError as error:
        hint = "It may be cut short: export it again."
        raise InputError(
            "this is not well-formed XML", path=path, line=error.position[0], hint=hint
        ) from None
