"""A run writes in many transactions, and becomes visible whole or not at all."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, Literal

from apexgraph.errors import ApexgraphError, ServerError, StudyBusyError
from apexgraph.graph.clearing import clear_hidden_studies, clear_runs
from apexgraph.graph.client import Graph, Row, Transaction
from apexgraph.graph.locks import locked
from apexgraph.graph.runs import (
    StudyRef,
    checksums,
    find_study,
    new_uid,
    to_json,
)
from apexgraph.models import FilePath
from apexgraph.version import __version__

if TYPE_CHECKING:
    import pandas as pd


class Run:
    """A step at work. Its queries get $run, $study (the name) and $prefix (of the features' keys)."""

    def __init__(self, graph: Graph, study: StudyRef, token: str) -> None:
        self.graph, self.study = graph, study
        self.uid = new_uid()
        self.summary: dict[str, Any] = {}
        self.discarded = False
        self.visible = False  # published, in a study that is not hidden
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
def publishing(
    graph: Graph,
    study: str | StudyRef,
    slots: Sequence[str],
    answers: Literal["current", "stale"] | None,
    parameters: Mapping[str, Any] | None = None,
    inputs: Iterable[FilePath] = (),
) -> Iterator[Run]:
    """Yield a pending run of the first of `slots`. When the block ends well, it replaces the runs of all.

    `answers` is what the study's stored answers are from then on.
    """
    name = study if isinstance(study, str) else study.name
    with locked(graph, name) as token:
        if isinstance(study, str):
            study = find_study(graph, name)
        run = Run(graph, study, token)
        record = {
            "slot": slots[0],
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
        [published] = run.write(
            "steps/publish", slots=list(slots), summary=to_json(run.summary), answers=answers
        )
        run.visible = published["visible"]
        clear_runs(graph, study, published["replaced"])
