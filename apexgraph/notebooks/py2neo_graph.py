"""A py2neo connection to the graph. py2neo is at its end of life, so nothing else depends on it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from apexgraph.errors import ApexgraphError
from apexgraph.graph.connection import Graph

if TYPE_CHECKING:
    import py2neo


def py2neo_graph(graph: Graph) -> py2neo.Graph:
    """A py2neo Graph on the same server, with the same login.

    Args:
        graph: The connection.
    """
    try:
        import py2neo
    except ImportError:
        raise ApexgraphError("py2neo is not installed. Run: pip install 'apexgraph[py2neo]'") from None
    address = graph.address
    return py2neo.Graph(address.uri, auth=(address.username, address.password), name=address.database)
