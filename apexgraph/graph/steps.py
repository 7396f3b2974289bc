"""A step of work on a study: published whole, and followed by the answers that it changes."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from apexgraph.graph.answers import keep_current
from apexgraph.graph.client import Graph
from apexgraph.graph.locks import locked
from apexgraph.graph.publishing import Run, publishing
from apexgraph.graph.runs import RunRecord, StudyRef, published_run, published_runs
from apexgraph.models import FilePath

__all__ = ["Run", "RunRecord", "published_run", "published_runs", "step", "withdraw"]

# No answer rests directly on these. Any other step, also one that is added later, makes the answers stale.
_BESIDE_THE_ANSWERS = (
    *("spectra", "link", "compare:"),
    *("network spectral", "network mass", "network homologous", "network correlation"),
)


@contextmanager
def step(
    graph: Graph,
    study: str | StudyRef,
    slot: str,
    *,
    parameters: Mapping[str, Any] | None = None,
    inputs: Iterable[FilePath] = (),
    supersedes: Iterable[str] = (),
) -> Iterator[Run]:
    """Yield a pending run. When the block ends well, it takes the place of the last run of `slot`."""
    slots = [slot, *supersedes]
    stale = not all(name.startswith(_BESIDE_THE_ANSWERS) for name in slots)
    with locked(graph, study if isinstance(study, str) else study.name):
        with publishing(graph, study, slots, "stale" if stale else None, parameters, inputs) as run:
            yield run
        if stale and run.visible:
            keep_current(graph, run.study.name)


def withdraw(
    graph: Graph,
    study: str,
    slot: str,
    parameters: Mapping[str, Any] | None = None,
    *,
    supersedes: Iterable[str] = (),
) -> None:
    """Replace the last run of `slot` by one that wrote nothing."""
    with step(graph, study, slot, parameters=parameters, supersedes=supersedes):
        pass
