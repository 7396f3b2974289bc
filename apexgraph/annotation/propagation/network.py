"""A propagation's reads of the graph."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import attrgetter

from apexgraph.annotation.propagation.proposals import Pair, Proposal
from apexgraph.graph.client import Row
from apexgraph.graph.steps import Run

_PARENTS_A_BATCH = 1_000
_PROPOSALS_A_BATCH = 10_000


class Network:
    """The study's layers, as seen from the seeds at these positions."""

    def __init__(self, run: Run, seeds: Iterable[int]) -> None:
        self._run, self._seeds = run, sorted(seeds)
        self._contexts: dict[int, Row] = {}

    def neighbours(self, parents: Iterable[int], least_layers: int, losses: bool) -> list[Pair]:
        positions, pairs = sorted(parents), []
        for first in range(0, len(positions), _PARENTS_A_BATCH):
            batch = positions[first : first + _PARENTS_A_BATCH]
            [found] = self._run.read(
                "propagate/neighbours", parents=batch, least_layers=least_layers, losses=losses
            )
            pairs += [Pair._make([*row[:4], sorted(row[4]), row[5]]) for row in found["pairs"]]
        return sorted(pairs, key=lambda pair: pair[:2])

    def contexts(self, proposals: Sequence[Proposal]) -> dict[str, Row]:
        """What is known of the features and the seeds of these proposals. Cypher's keys must be text."""
        positions = {at for each in proposals for at in (each.position, each.start.seed.position)}
        if missing := sorted(positions - self._contexts.keys()):
            rows = self._run.read("propagate/context", positions=missing, seeds=self._seeds)
            self._contexts |= {row["position"]: row for row in rows}
        return {str(position): self._contexts[position] for position in positions}


def in_batches(proposals: Iterable[Proposal]) -> Iterator[list[Proposal]]:
    """Batches that keep all proposals for one feature together."""
    batch: list[Proposal] = []
    position = attrgetter("position")
    for _, group in groupby(sorted(proposals, key=position), position):
        batch.extend(group)
        if len(batch) >= _PROPOSALS_A_BATCH:
            yield batch
            batch = []
    if batch:
        yield batch
