"""The unknowns that several studies share."""

from collections.abc import Iterator

from apexgraph.graph.answers import RULES
from apexgraph.graph.client import Graph, Row
from apexgraph.models import Polarity

_GROUPS_A_READ = 60


def recurring_groups(graph: Graph, min_studies: int, polarity: Polarity | None) -> Iterator[Row]:
    """A feature with those that it is linked to, where none has a name; then one outside that group."""
    covered: set[str] = set()
    count = 4 * _GROUPS_A_READ
    while True:
        heads = graph.read("lab/recurring", min_studies=min_studies, polarity=polarity, limit=count)
        waiting = [row["key"] for row in heads]
        while waiting := [key for key in waiting if key not in covered]:
            batch, waiting = waiting[:_GROUPS_A_READ], waiting[_GROUPS_A_READ:]
            found = graph.read("lab/recurrences", keys=batch, sure=RULES["sure"])
            groups = {row["head"]: row for row in found}
            for group in (groups[key] for key in batch if key in groups and key not in covered):
                # The count on a link is out of date once a linked study is deleted.
                if not group["named"] and group["studies"] >= min_studies:
                    yield group
                covered.update(group["members"])
        if len(heads) < count:
            return
        count *= 8
