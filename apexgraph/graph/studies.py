"""Making, replacing and deleting a study, each in one visible move."""

import logging
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from apexgraph.errors import ApexgraphError, InputError, ServerError
from apexgraph.graph.answers import keep_current, partners_of, update_partners
from apexgraph.graph.clearing import clear_hidden_studies
from apexgraph.graph.client import Graph
from apexgraph.graph.features import write_features
from apexgraph.graph.locks import locked
from apexgraph.graph.runs import StudyRef, find_study, new_uid
from apexgraph.graph.steps import Run, step
from apexgraph.models import FeatureTable, FilePath

__all__ = ["StudyRef", "find_study", "has_study", "new_study", "pending_study", "remove_study"]

log = logging.getLogger(__name__)

_NAME_LENGTH = 200
_SAME_FEATURE_PPM = 20


def has_study(graph: Graph, name: str) -> bool:
    return bool(graph.read("studies/find", study=name))


@contextmanager
def pending_study(
    graph: Graph, name: str, size: int, *, replace: bool = False, carried: list[dict[str, int]] | None = None
) -> Iterator[StudyRef]:
    """Yield an empty, hidden study for `size` features. It appears when the block ends well.

    `carried` pairs the `old` and `new` positions of features whose curations move from a replaced study.
    """
    if not name.strip() or len(name) > _NAME_LENGTH or not name.isprintable():
        raise InputError(f"A study's name must have 1 to {_NAME_LENGTH} printable characters")
    with locked(graph, name) as token:
        if not replace and has_study(graph, name):
            raise InputError(
                f"The graph already has a study {name!r}",
                hint="Choose another name with --study, or add --replace to load this in its place.",
            )
        clear_hidden_studies(graph, name)
        study = StudyRef(name, new_uid(), size)
        graph.write("studies/begin", study=name, uid=study.uid, size=size)
        try:
            yield study
        except ServerError:
            raise  # the next step clears up
        except BaseException:
            with suppress(ApexgraphError):
                clear_hidden_studies(graph, name)
            raise
        partners = partners_of(graph, name) if replace else []
        graph.write("studies/publish", study=name, uid=study.uid, token=token, carried=carried or [])
        if find_study(graph, name).uid != study.uid:
            raise ServerError(f"This command stalled, and another took over {name!r}. Run it again.")
        clear_hidden_studies(graph, name)
        keep_current(graph, name)
        update_partners(graph, partners)


@contextmanager
def new_study(
    graph: Graph,
    name: str,
    table: FeatureTable,
    *,
    replace: bool = False,
    parameters: Mapping[str, Any] | None = None,
    inputs: Iterable[FilePath] = (),
) -> Iterator[Run]:
    """Write a table's features and samples, and yield their run. `step(graph, run.study, ...)` adds more."""
    with locked(graph, name):
        carried = _curated_positions(graph, name, table) if replace else []
        with (
            pending_study(graph, name, len(table), replace=replace, carried=carried) as study,
            step(graph, study, "features", parameters=parameters, inputs=inputs) as run,
        ):
            write_features(run, table)
            yield run
    if carried:
        log.info("Kept the curations of %d features.", len(carried))


def remove_study(graph: Graph, name: str) -> None:
    with locked(graph, name):
        clear_hidden_studies(graph, name)
        partners = partners_of(graph, name)
        graph.write("studies/retire", uid=find_study(graph, name).uid)
        clear_hidden_studies(graph, name)
        update_partners(graph, partners)


def _curated_positions(graph: Graph, name: str, table: FeatureTable) -> list[dict[str, int]]:
    positions = {feature_id: position for position, feature_id in enumerate(table.ids)}
    carried = []
    for old in graph.read("studies/curated", study=name):
        new = positions.get(old["id"])
        if new is None or abs(table.mz[new] / old["mz"] - 1) * 1e6 > _SAME_FEATURE_PPM:
            raise InputError(
                f"Replacing {name!r} would lose the curation of feature {old['id']!r} (m/z {old['mz']:.4f}), "
                "which the new table does not have",
                hint="Load the table under another --study, or delete the old study first.",
            )
        carried.append({"old": old["position"], "new": new})
    return carried
