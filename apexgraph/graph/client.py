"""The one way to Neo4j: named queries, in transactions that the driver retries."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Self, TypeAlias, TypeVar

import neo4j
from neo4j.exceptions import IncompleteCommit

from apexgraph.graph.failures import bad_address, explained
from apexgraph.graph.planning import Planning
from apexgraph.graph.queries import query_text
from apexgraph.server.address import Address

if TYPE_CHECKING:
    import pandas as pd

Row: TypeAlias = dict[str, Any]
_Result = TypeVar("_Result")

RETRY_S = 20.0
_LOST_COMMITS = 3


class Transaction:
    """Several named queries that commit together."""

    def __init__(self, transaction: neo4j.ManagedTransaction, planning: Planning) -> None:
        self._transaction = transaction
        self._options = planning.options(
            lambda: transaction.run(query_text("server/nodes")).single(strict=True)["nodes"]
        )

    def run(self, query: str, /, **parameters: Any) -> list[Row]:
        columns, rows = self._table(query, parameters)
        return [dict(zip(columns, row, strict=True)) for row in rows]

    def frame(self, query: str, /, **parameters: Any) -> pd.DataFrame:
        import pandas as pd

        columns, rows = self._table(query, parameters)
        return pd.DataFrame(rows, columns=columns)

    def _table(self, query: str, parameters: dict[str, Any]) -> tuple[list[str], list[Any]]:
        """A long table comes far faster as one record of `columns` and `rows`, which is unpacked here."""
        result = self._transaction.run(self._options + query_text(query), parameters)
        columns, rows = list(result.keys()), [tuple(record) for record in result]
        return rows[0] if columns == ["columns", "rows"] else (columns, rows)


class Graph:
    """A connection to a lab's graph. `connect` makes one; close it, or use it in a `with` block.

    Args:
        address: Where the server is, and how to log in.
    """

    def __init__(self, address: Address) -> None:
        if address.uri.partition("://")[0].partition("+")[0].lower() not in ("bolt", "neo4j"):
            raise bad_address(address)
        self.address = address
        self._planning = Planning()
        # Bookmarks make a read on a cluster wait for this connection's earlier writes.
        self._bookmarks = neo4j.GraphDatabase.bookmark_manager()
        with explained(address):
            try:
                self._driver = neo4j.GraphDatabase.driver(
                    address.uri,
                    auth=(address.username, address.password),
                    connection_timeout=10,
                    max_transaction_retry_time=RETRY_S,
                    # Studies that share formulas deadlock now and then, so try soon and often.
                    initial_retry_delay=0.1,
                    retry_delay_multiplier=1.4,
                    notifications_min_severity="OFF",
                    telemetry_disabled=True,
                )
            except ValueError:
                raise bad_address(address) from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._driver.close()

    def read(self, query: str, /, **parameters: Any) -> list[Row]:
        """Run the file cypher/`query`.cypher as a read."""
        return self.transaction(lambda work: work.run(query, **parameters), write=False)

    def write(self, query: str, /, **parameters: Any) -> list[Row]:
        """Run a query that is safe to repeat. A step's `Run.write` makes any query so."""
        return self.transaction(lambda work: work.run(query, **parameters))

    def frame(self, query: str, /, **parameters: Any) -> pd.DataFrame:
        return self.transaction(lambda work: work.frame(query, **parameters), write=False)

    def transaction(self, work: Callable[[Transaction], _Result], *, write: bool = True) -> _Result:
        """Call `work` in one transaction, and again after a deadlock or a dropped connection."""

        def attempt() -> _Result:
            with self._session(write) as session:
                execute = session.execute_write if write else session.execute_read
                return execute(lambda transaction: work(Transaction(transaction, self._planning)))

        with explained(self.address):
            # The driver does not repeat a commit whose answer was lost. Ours are safe to repeat.
            for _ in range(_LOST_COMMITS):
                with suppress(IncompleteCommit):
                    return attempt()
            return attempt()

    def run_once(
        self, text: str, parameters: Mapping[str, Any] | None = None, *, write: bool = False
    ) -> tuple[list[str], list[neo4j.Record], neo4j.ResultSummary]:
        """Run Cypher text with no retry: it may not be safe to repeat, and a failure shows at once."""
        with explained(self.address), self._session(write) as session:
            result = session.run(text, dict(parameters or {}))
            return list(result.keys()), list(result), result.consume()

    def _session(self, write: bool) -> neo4j.Session:
        return self._driver.session(
            database=self.address.database,
            bookmark_manager=self._bookmarks,
            default_access_mode=neo4j.WRITE_ACCESS if write else neo4j.READ_ACCESS,
            fetch_size=-1,
        )
