"""Choosing the server, and opening its graph."""

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from apexgraph.background import in_background
from apexgraph.errors import ServerError
from apexgraph.graph.client import Graph
from apexgraph.graph.failures import shown_uri
from apexgraph.graph.format import prepare
from apexgraph.server.address import Address

if TYPE_CHECKING:
    from apexgraph.server.local import LocalServer

__all__ = ["Graph", "connect", "named_server"]


def connect(
    uri: str | None = None,
    *,
    username: str | None = None,
    password: str | None = None,
    database: str | None = None,
    wait: bool = True,
) -> Graph:
    """Open the graph at `uri` or NEO4J_URI. With neither, use the local server, and start it if need be.

    Args:
        uri: The server's address, such as `neo4j://host:7687`.
        username: The login. By default NEO4J_USERNAME, or `neo4j`.
        password: Its password. By default NEO4J_PASSWORD.
        database: The database. By default NEO4J_DATABASE, or the server's own default.
        wait: With False, go on while the local server starts. The first query then waits for it, and raises
            any error of the start.
    """
    address = named_server(uri, username=username, password=password, database=database)
    if address:
        return _open(address)
    from apexgraph.server.local import LocalServer

    server = LocalServer()
    if wait:
        return _open_local(server)
    server.launch()
    return _OpeningGraph(in_background(lambda: _open_local(server)))


class _OpeningGraph(Graph):
    """Stands in for a graph that another thread is opening."""

    def __init__(self, opened: Callable[[], Graph]) -> None:
        self._opened, self._is_open = opened, False

    def __getattr__(self, name: str) -> Any:
        graph = self._opened()
        self._is_open = True
        return getattr(graph, name)

    def close(self) -> None:
        if self._is_open:
            super().close()
        else:  # the error about a bad file need not wait for the server
            in_background(lambda: self._opened().close())


def _open_local(server: "LocalServer") -> Graph:
    address = server.start()
    try:
        return _open(address)
    except ServerError as error:
        # After a full disk, Neo4j refuses all work until it is restarted.
        if "needs to be restarted" not in str(error.__cause__):
            raise
        return _open(server.restart(address))


def named_server(
    uri: str | None = None,
    *,
    username: str | None = None,
    password: str | None = None,
    database: str | None = None,
) -> Address | None:
    """The server that the arguments or the environment name, if they name one."""
    uri = (uri or os.environ.get("NEO4J_URI", "")).strip()
    if not uri:
        return None
    return Address(
        uri=uri,
        username=username or os.environ.get("NEO4J_USERNAME") or "neo4j",
        password=password or os.environ.get("NEO4J_PASSWORD", ""),
        database=database or os.environ.get("NEO4J_DATABASE") or None,
    )


def _open(address: Address) -> Graph:
    graph = Graph(address)
    try:
        prepare(graph)
    except BaseException as error:
        graph.close()
        if isinstance(error, ValueError):  # the driver's word for a host name that does not resolve
            raise ServerError(f"Cannot find the host of {shown_uri(address)}. Check NEO4J_URI.") from error
        raise
    return graph
