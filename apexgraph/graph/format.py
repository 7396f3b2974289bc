"""The graph's constraints and indexes, its format version, and the migrations between versions."""

import logging
import time
from functools import partial

from apexgraph.errors import FormatVersionError, QueryError, ServerError
from apexgraph.graph.client import Graph, Transaction
from apexgraph.graph.queries import query_names, query_text

log = logging.getLogger(__name__)

_SCHEMA_ATTEMPTS = 10


def migrations() -> dict[int, str]:
    """Each version, and the query that brings the one before to it."""
    return {int(name.split("/")[1].partition("_")[0]): name for name in query_names("migrations")}


def prepare(graph: Graph) -> None:
    """Bring the graph to this program's format. A newer one is refused before anything is written."""
    # With no retry, so that a server that is down is reported at once.
    _, rows, _ = graph.run_once(query_text("format/read"))
    version, applied = rows[0] if rows else (0, [])
    steps = migrations()
    if version > max(steps):
        raise FormatVersionError(
            f"This graph has format version {version}, and this apexgraph reads up to {max(steps)}. "
            "Nothing was changed. Upgrade apexgraph."
        )
    missing = [name for name in query_names("schema") if name not in applied]
    if missing:
        _create_schema(graph, missing)
    for number in sorted(number for number in steps if number > version):
        if version:
            log.info("Migrating the graph to format version %d.", number)
        graph.transaction(partial(_migrate, number=number, query=steps[number]))
    if missing:
        graph.write("format/note_schema", names=missing)
    if version == 1:
        from apexgraph.graph.answers import catch_up

        catch_up(graph)


def _migrate(work: Transaction, number: int, query: str) -> None:
    # Another command may have got here first; the version and the change commit together.
    if work.run("format/advance", version=number):
        work.run(query)


def _create_schema(graph: Graph, names: list[str]) -> None:
    for attempts_left in reversed(range(_SCHEMA_ATTEMPTS)):
        try:
            graph.transaction(lambda work: [work.run(name) for name in names])
            break
        except (QueryError, ServerError) as error:
            # IF NOT EXISTS does not cover a command that is creating the same index right now.
            if not attempts_left or ".Schema." not in str(getattr(error.__cause__, "code", "")):
                raise
            time.sleep(0.5)
    graph.write("format/await_indexes")
