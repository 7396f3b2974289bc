"""Whether the server may plan a query anew.

In a small graph each step upsets the statistics, and planning takes longer than most queries run, so plans
are kept. But a plan made there may scan everything, so in a large graph the server replans by its own rule.
"""

import time
from collections.abc import Callable

KEEP_PLAN = "CYPHER replan=skip\n"
SMALL_GRAPH_NODES = 100_000
RECOUNT_S = 2.0


class Planning:
    def __init__(self) -> None:
        self._options = KEEP_PLAN
        self._counted = -float("inf")

    def options(self, count_nodes: Callable[[], int]) -> str:
        """What to put before a query's text."""
        if time.monotonic() - self._counted >= RECOUNT_S:
            self._options = KEEP_PLAN if count_nodes() < SMALL_GRAPH_NODES else ""
            self._counted = time.monotonic()
        return self._options
