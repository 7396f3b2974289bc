"""Neo4j Browser with apexgraph's guide and style, on the local server or a lab's own."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Thread
from urllib.parse import urlencode, urlsplit

from apexgraph.errors import InputError, QueryError
from apexgraph.graph.answers import catch_up
from apexgraph.graph.client import Graph
from apexgraph.graph.connection import named_server
from apexgraph.graph.failures import shown_uri
from apexgraph.models import FilePath
from apexgraph.server import guide
from apexgraph.server.address import Address
from apexgraph.server.download import install
from apexgraph.server.local import LocalServer
from apexgraph.server.settings import LOOPBACK

log = logging.getLogger(__name__)

USUAL_HTTP_PORT = 7474
AURA_DOMAIN = ".databases.neo4j.io"
HOSTED_BROWSER = "https://browser.neo4j.io/"


def browser_url(graph: Graph) -> str:
    """The page of this server's Browser, with address and user filled in, and never the password.

    Args:
        graph: The lab's graph.
    """
    catch_up(graph)  # the features of an older release's studies get their captions
    address = graph.address
    target = urlsplit(shown_uri(address))
    if address.browser_url:
        LocalServer().write_guide()  # the server may have been started by an older apexgraph
        page = address.browser_url
    elif (target.hostname or "").endswith(AURA_DOMAIN):
        page = HOSTED_BROWSER
    else:
        page = f"http://{target.netloc.removesuffix(f':{target.port}')}:{_http_port(graph)}/browser/"
    return _with_query(page, _login(address))


@contextmanager
def serving_browser(at: str) -> Iterator[str]:
    """Serve Browser and the guide for a server that has neither, and yield the page's address.

    Args:
        at: A port, for this computer alone, or HOST:PORT.
    """
    host, _, port = at.rpartition(":")
    if not port.isdecimal():
        raise InputError(f"{at!r} is not an address", hint="Give a port, as in 7475, or HOST:PORT.")
    local, named = LocalServer(), named_server()
    folder = install(local.release, local.cache, browser_only=True) / "web"
    local.write_guide()
    with guide.web_server(folder, host or LOOPBACK, int(port)) as server:
        # Unless it is told otherwise, Neo4j lets Browser read guides from the name localhost alone.
        origin = f"http://{'localhost' if host in ('', '0.0.0.0') else host}:{server.server_port}"
        log.info("For the colours, run in Browser  :style %s/%s/style.grass", origin, guide.PAGES)
        play = {"cmd": "play", "arg": f"{origin}/{guide.PAGES}/guide.html"}
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield _with_query(f"{origin}/browser/", (_login(named) if named else {}) | play)
        finally:
            server.shutdown()


def write_guide(out: FilePath) -> Path:
    """Write guide.html and style.grass to a folder, for a web server of the lab's own.

    Args:
        out: The folder, which is made if need be.
    """
    folder = Path(out)
    try:
        guide.write_pages(folder)
    except OSError as error:
        raise InputError(f"cannot write the guide: {error.strerror}", path=folder) from error
    log.info("Wrote guide.html and style.grass to %s.", folder)
    return folder


def _login(address: Address) -> dict[str, str]:
    target = urlsplit(shown_uri(address))
    return {"dbms": f"{target.scheme}://{address.username}@{target.netloc}"}


def _with_query(page: str, query: dict[str, str]) -> str:
    return f"{page}?{urlencode(query, safe=':/@')}"


def _http_port(graph: Graph) -> int:
    try:
        [setting] = graph.read("server/http_address")
        return int(setting["value"].rpartition(":")[2])
    except (QueryError, ValueError):  # only an administrator may see the settings
        return USUAL_HTTP_PORT
