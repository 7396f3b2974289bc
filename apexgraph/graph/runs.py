"""What the graph records of a study and of the runs on it."""

import hashlib
import json
import secrets
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from apexgraph.errors import StudyNotFoundError
from apexgraph.graph.client import Graph
from apexgraph.models import FilePath


@dataclass(frozen=True)
class StudyRef:
    """One study. A replaced study keeps its name, but not its `uid`."""

    name: str
    uid: str
    size: int

    @property
    def prefix(self) -> str:
        """What a feature's key has before its position."""
        return f"{self.uid}/"


@dataclass(frozen=True)
class RunRecord:
    """A published run."""

    uid: str
    slot: str
    parameters: dict[str, Any]
    inputs: dict[str, str]
    summary: dict[str, Any]
    finished: str

    def matches(self, parameters: Mapping[str, Any] | None = None, inputs: Iterable[FilePath] = ()) -> bool:
        """Whether it ran with these parameters, on files of this content."""
        same_files = sorted(self.inputs.values()) == sorted(checksums(inputs).values())
        return same_files and self.parameters == json.loads(to_json(parameters or {}))


def new_uid() -> str:
    """For a study or a run. Any longer, and each edge would take a second record of Neo4j's store."""
    return secrets.token_hex(8)


def find_study(graph: Graph, name: str) -> StudyRef:
    rows = graph.read("studies/find", study=name)
    if rows:
        return StudyRef(name, rows[0]["uid"], rows[0]["size"])
    names = [repr(row["name"]) for row in graph.read("studies/names")]
    listed = ", ".join(names[:10]) + (", ..." if len(names) > 10 else "")
    hint = f"It holds {listed}." if names else "Load one with `apexgraph load features`."
    raise StudyNotFoundError(f"The graph has no study {name!r}", hint=hint)


def published_runs(graph: Graph, study: str) -> list[RunRecord]:
    """The runs whose output is visible, oldest first."""
    return [
        RunRecord(
            uid=row["uid"],
            slot=row["slot"],
            finished=row["finished"],
            **{field: json.loads(row[field] or "{}") for field in ("parameters", "inputs", "summary")},
        )
        for row in graph.read("steps/published", study=study)
    ]


def published_run(graph: Graph, study: str, slot: str) -> RunRecord | None:
    return next((run for run in published_runs(graph, study) if run.slot == slot), None)


def checksums(paths: Iterable[FilePath]) -> dict[str, str]:
    sums: dict[str, str] = {}
    for path in map(Path, paths):
        name = path.name if path.name not in sums else f"{path.name} ({len(sums) + 1})"
        if not path.is_file():  # a pipe cannot be read twice
            continue
        with path.open("rb") as stream:
            sums[name] = hashlib.file_digest(stream, "sha256").hexdigest()
    return sums


def to_json(value: Any) -> str:
    return json.dumps(value, sort_keys=True, default=_plain)


def _plain(value: Any) -> Any:
    if isinstance(value, Path):
        return value.name  # a shared graph has no use for one computer's folders
    return value.tolist() if hasattr(value, "tolist") else str(value)
