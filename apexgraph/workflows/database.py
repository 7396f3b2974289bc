"""The server itself: starting and stopping it, its state, and backups of its whole graph."""

import logging
import shutil
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from apexgraph.errors import InputError, ServerError, StudyBusyError
from apexgraph.graph.client import Graph, Row
from apexgraph.graph.connection import connect, named_server
from apexgraph.graph.failures import shown_uri
from apexgraph.graph.format import prepare
from apexgraph.graph.locks import RENEW_S
from apexgraph.graph.queries import query_text
from apexgraph.models import FilePath
from apexgraph.reports.files import replacing
from apexgraph.server import backup
from apexgraph.server.address import Address
from apexgraph.server.local import LocalServer

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class ServerStatus:
    """The server that commands use. What does not apply to it is None.

    Args:
        running: Whether it answers.
        local: Whether it is apexgraph's own, and not one that NEO4J_URI names.
        uri: Its Bolt address.
        username: The login that commands use.
        release: Neo4j's version and edition.
        studies: How many studies the graph holds.
        nodes: How many nodes.
        relationships: How many relationships.
        browser_url: The page of Neo4j Browser.
        pid: The id of its process.
        password_file: The file that holds its password.
        folder: The folder of its graph and logs.
    """

    running: bool
    local: bool
    uri: str | None = None
    username: str | None = None
    release: str | None = None
    studies: int | None = None
    nodes: int | None = None
    relationships: int | None = None
    browser_url: str | None = None
    pid: int | None = None
    password_file: Path | None = None
    folder: Path | None = None


def server_status() -> ServerStatus:
    """Report on the server that NEO4J_URI names, or on the local one. Starts and changes nothing."""
    if named := named_server():
        return ServerStatus(True, False, shown_uri(named), named.username, **_ask(named, "server/status")[0])
    server = LocalServer()
    if not (address := server.status()):
        return ServerStatus(running=False, local=True, folder=server.folder)
    return ServerStatus(
        running=True,
        local=True,
        uri=address.uri,
        username=address.username,
        browser_url=address.browser_url,
        pid=address.pid,
        password_file=server.password_file,
        folder=server.folder,
        **_ask(address, "server/status")[0],
    )


def start_server(*, repair: bool = False) -> ServerStatus:
    """Start the local server unless it runs. With NEO4J_URI set, only check that that server answers.

    It then runs until `stop_server`, however long it is unused.

    Args:
        repair: Cut off the unreadable end that a full disk can leave in the transaction log.
    """
    if named_server():
        log.info("NEO4J_URI is set, so commands use that server and the local one is not started.")
    else:
        LocalServer().start(repair)
        LocalServer().keep_running()
        connect().close()
    return server_status()


def stop_server() -> bool:
    """Stop the local server. False when it was not running."""
    server = _local_server("stop", "Stop that one where it runs")
    server.keep_running(False)
    return server.stop()


def backup_graph(out: FilePath | None = None) -> Path:
    """Write the whole local graph to a Neo4j dump and give its path.

    Args:
        out: The file or folder to write to. By default, a dated file in the working folder.
    """
    server = _local_server("back up", "Use `apexgraph study export`, or neo4j-admin where that one runs")
    target = Path(out or ".")
    if target.is_dir():
        target /= f"apexgraph-{datetime.now():%Y%m%d-%H%M%S}.dump"
    _require_idle(server)
    with backup.dumped(server) as dump, replacing(target) as draft:
        shutil.copyfile(dump, draft)
    log.info("Wrote the whole graph to %s.", target)
    return target


def restore_graph(path: FilePath) -> ServerStatus:
    """Replace the whole local graph by a backup. If that fails, the graph stays as it was.

    Args:
        path: A file that `backup_graph` wrote.
    """
    server, dump = check_restore(path), Path(path)
    _require_idle(server)
    backup.restore(server, dump, _open)
    log.info("Restored the graph from %s.", dump)
    return server_status()


def check_restore(path: FilePath) -> LocalServer:
    """Refuse a backup that is missing, and give the server that it would be restored to."""
    server = _local_server("restore", "Use `apexgraph study import`, or neo4j-admin where that one runs")
    dump = Path(path)
    if not dump.is_file():
        raise InputError(
            "there is no such file", path=dump, hint="Give a file that `apexgraph db backup` wrote."
        )
    return server


def _open(address: Address) -> None:
    with Graph(address) as graph:
        prepare(graph)


def _ask(address: Address, query: str, **parameters: float) -> list[Row]:
    """With no retry, so that a server that is down is reported at once."""
    with Graph(address) as graph:
        try:
            return [record.data() for record in graph.run_once(query_text(query), parameters)[1]]
        except ValueError as error:  # the driver's word for a host name that does not resolve
            raise ServerError(f"Cannot find the host of {shown_uri(address)}. Check NEO4J_URI.") from error


def _local_server(verb: str, way_out: str) -> LocalServer:
    if named := named_server():
        raise InputError(
            f"NEO4J_URI names {shown_uri(named)}, and apexgraph can {verb} only its local server",
            hint=f"{way_out}, or unset NEO4J_URI to {verb} the local one.",
        )
    return LocalServer()


def _require_idle(server: LocalServer) -> None:
    if not (address := server.status()):
        return
    try:
        writers = _ask(address, "server/writers", within_s=3 * RENEW_S)
    except ServerError:  # nobody writes to a broken graph, and that is when a restore is needed
        return
    if writers:
        raise StudyBusyError(
            f"A command is writing to {writers[0]['name']!r}, and the server would have to stop. "
            "Run this again when it has finished."
        )
