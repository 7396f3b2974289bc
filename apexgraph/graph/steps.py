"""A step writes in many transactions, and becomes visible whole or not at all."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

from apexgraph.errors import ApexgraphError, ServerError, StudyBusyError
from apexgraph.graph.clearing import clear_hidden_studies, clear_runs
from apexgraph.graph.client import Graph, Row, Transaction
from apexgraph.graph.locks import locked
from apexgraph.graph.runs import (
    RunRecord,
    StudyRef,
    checksums,
    find_study,
    new_uid,
    published_run,
    published_runs,
    to_json,
)
from apexgraph.models import FilePath
from apexgraph.version import __version__

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Run", "RunRecord", "published_run", "published_runs", "step", "withdraw"]

# The stored consensus is made from these, so it goes when one of them changes.
_UNDER_CONSENSUS = ("propagate", "assign", "seeds:", "lab seeds")


class Run:
    """A step at work. Its queries get $run, $study (the name) and $prefix (of the features' keys)."""

    def __init__(self, graph: Graph, study: StudyRef, token: str) -> None:
        self.graph, self.study = graph, study
        self.uid = new_uid()
        self.summary: dict[str, Any] = {}
        self.discarded = False
        self._token = token
        self._batches = 0

    @property
    def _context(self) -> dict[str, str]:
        return {"run": self.uid, "study": self.study.name, "prefix": self.study.prefix}

    def read(self, query: str, /, **parameters: Any) -> list[Row]:
        return self.graph.read(query, **self._context | parameters)

    def frame(self, query: str, /, **parameters: Any) -> pd.DataFrame:
        return self.graph.frame(query, **self._context | parameters)

    def write(self, query: str, /, **parameters: Any) -> list[Row]:
        """One transaction, applied once, even if the connection drops at its commit and it is sent again."""
        return self.transaction(lambda work: work.run(query, **self._context | parameters))

    def transaction(self, work: Callable[[Transaction], list[Row]]) -> list[Row]:
        self._batches += 1
        rows: list[Row] = []

        def fenced(transaction: Transaction) -> None:
            fence = transaction.run("steps/fence", **self._context, token=self._token, batch=self._batches)
            if not fence:
                raise StudyBusyError(
                    f"This command stalled, and another took over {self.study.name!r}. Run it again."
                )
            if fence[0]["new"]:
                rows[:] = work(transaction)

        self.graph.transaction(fenced)
        return rows

    def discard(self) -> None:
        """Leave the study as it was when the step ends."""
        self.discarded = True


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
    name = study if isinstance(study, str) else study.name
    with locked(graph, name) as token:
        if isinstance(study, str):
            study = find_study(graph, name)
        run = Run(graph, study, token)
        record = {
            "slot": slot,
            "parameters": to_json(parameters or {}),
            "inputs": to_json(checksums(inputs)),
            "version": __version__,
        }
        [begun] = graph.write(
            "steps/begin", study=name, uid=study.uid, run=run.uid, token=token, record=record
        )
        clear_runs(graph, study, begun["dead_runs"])
        if begun["dead_studies"]:
            clear_hidden_studies(graph, name)
        try:
            yield run
        except ServerError:
            raise  # the next step clears up
        except BaseException:
            with suppress(ApexgraphError):
                clear_runs(graph, study, [run.uid])
            raise
        if run.discarded:
            clear_runs(graph, study, [run.uid])
            return
        slots = [slot, *supersedes, *(["consensus"] if slot.startswith(_UNDER_CONSENSUS) else [])]
        [published] = run.write("steps/publish", slots=slots, summary=to_json(run.summary))
        clear_runs(graph, study, published["replaced"])


def withdraw(graph: Graph, study: str, slot: str, parameters: Mapping[str, Any] | None = None) -> None:
    """Replace the last run of `slot` by one that wrote nothing."""
    with step(graph, study, slot, parameters=parameters):
        pass
