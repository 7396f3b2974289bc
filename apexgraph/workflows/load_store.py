"""Storing files that have been read, so that storing the same again changes nothing."""

import dataclasses
import hashlib
import logging
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from apexgraph.errors import InputError
from apexgraph.graph.annotations import write_seeds
from apexgraph.graph.client import Graph
from apexgraph.graph.edges import write_edges
from apexgraph.graph.features import write_spectra
from apexgraph.graph.locks import locked
from apexgraph.graph.runs import RunRecord, StudyRef, checksums, published_runs
from apexgraph.graph.steps import step
from apexgraph.graph.studies import has_study, new_study
from apexgraph.importers.tables.features import FeatureFile
from apexgraph.models import FilePath, LoadReport
from apexgraph.workflows.load_files import Part, StudyFiles

log = logging.getLogger(__name__)

# What is normal in an export is reported, but is no cause for a warning.
_ROUTINE_SKIPS = (
    "MS1 blocks",
    "self-loops",
    "blocks with",
    "further",
    "hits",
    "software",
    "placeholders",
    "rows of the samples",
)
# Stored digests were made without these, and must still match the same file.
_NEWER_FIELDS = ("smiles", "inchikey", "compound_class")
# Features keep their places whatever these are, so a study that an earlier version stored stays usable.
_MAY_BE_READ_ANEW = {"seeds", "intensities", "adducts"}
_NOT_DIGESTED = ("origin", "charge")  # the file's name, and what the stored digests of spectra lack


def store_study_files(graph: Graph, files: StudyFiles, *, study: str, replace: bool = False) -> LoadReport:
    """Store a new study whole or not at all, or add to the study that has this very table. Logs each file.

    Args:
        graph: The graph to store it in.
        files: What `read_study_files` returned.
        study: The study's name.
        replace: Replace a study of the same name.
    """
    parts: list[Part[Any]] = [*([files.spectra] if files.spectra else []), *files.edges, *files.seeds]
    features = files.features
    digests = _feature_digests(features)
    with locked(graph, study):
        if not replace and has_study(graph, study):
            runs = published_runs(graph, study)
            _refuse_another_table(runs, digests, study, files.paths)
            features.report.unchanged = True
            for part in parts:
                store_part(graph, study, part)
        else:
            parameters = {"format": features.format, "rt_unit": features.rt_unit}
            with new_study(
                graph, study, files.table, replace=replace, parameters=parameters, inputs=files.paths
            ) as run:
                write_seeds(run, features.seeds)
                run.summary |= _summary(features.report) | {"digests": digests}
                run.summary["polarity_assumed"] = features.polarity_assumed
                features.report.unchanged = False
                for part in parts:
                    store_part(graph, run.study, part)
    reports = [(files.paths[0], features.report), *((part.path, part.report) for part in parts)]
    for path, report in reports:
        log_report(path, report)
    return _joined([report for _, report in reports])


def store_part(
    graph: Graph, study: str | StudyRef, part: Part[Any], parameters: Mapping[str, Any] | None = None
) -> None:
    """Put one file's spectra, edges or seeds in their slot, unless the study has just these already."""
    kind, digest = part.slot.partition(":")[0], _digest(part.items)
    runs = published_runs(graph, study) if isinstance(study, str) else []
    own = next((run for run in runs if run.slot == part.slot), None)
    # A renamed copy of a loaded file must not double its edges.
    held = [own] if own else [run for run in runs if run.slot.startswith(kind) and part.items]
    part.report.unchanged = any(run.summary.get("digest") == digest for run in held)
    if not part.report.unchanged and own and _lacks_only_structures(own, part):
        part.report.unchanged = True
        part.report.notes.append(
            "An earlier version stored them without structures. Replace the study to add those."
        )
    if part.report.unchanged or not (part.items or own):
        return
    outdated = [run.slot for run in runs if kind == "spectra" and run.slot == "network spectral"]
    with step(graph, study, part.slot, parameters=parameters, inputs=[part.path], supersedes=outdated) as run:
        if kind == "spectra":
            write_spectra(run, part.items)
        elif kind == "seeds":
            write_seeds(run, part.items)
        else:
            for edges in part.items:
                write_edges(run, edges)
        run.summary |= _summary(part.report) | {"digest": digest}
    if own:
        earlier = ", ".join(own.inputs) or "an earlier load"
        also = ", and the spectral network that was built on those" if outdated else ""
        part.report.notes.append(f"They replace the {kind} of {earlier}{also}.")


def _lacks_only_structures(run: RunRecord, part: Part[Any]) -> bool:
    """Whether the run took these very seeds from this very file, before seeds had their newer fields."""
    if not part.slot.startswith("seeds") or not _read_same_files(run, [part.path]):
        return False
    bare = (dataclasses.replace(seed, **dict.fromkeys(_NEWER_FIELDS)) for seed in part.items)
    return run.summary.get("digest") == _digest(bare)


def _read_same_files(run: RunRecord, paths: list[FilePath]) -> bool:
    return bool(run.inputs) and sorted(run.inputs.values()) == sorted(checksums(paths).values())


def log_report(path: FilePath, report: LoadReport) -> None:
    first, *others = report.lines()
    log.info("%s: %s", Path(path).name, first)
    for line in others:
        is_notable = line.startswith("Skipped") and not line.partition(": ")[2].startswith(_ROUTINE_SKIPS)
        log.log(logging.WARNING if is_notable else logging.INFO, "%s", line if is_notable else f"  {line}")


def _refuse_another_table(
    runs: list[RunRecord], digests: dict[str, str], study: str, paths: list[FilePath]
) -> None:
    run = next((run for run in runs if run.slot == "features"), None)
    stored: dict[str, str] = run.summary.get("digests", {}) if run else {}
    # An earlier version made fewer digests. A study that no table made has none.
    differing = [
        aspect for aspect, digest in digests.items() if not stored or stored.get(aspect, digest) != digest
    ]
    if not differing:
        return
    what = "features" if "features" in differing else " and ".join(differing)
    is_read_anew = "charges" not in stored and set(differing) <= _MAY_BE_READ_ANEW
    if run and is_read_anew and _read_same_files(run, paths):
        log.warning(
            "The study %r keeps the %s that an earlier version read from this file. "
            "To take them as they are read now, add --replace.",
            *(study, what),
        )
        return
    raise InputError(
        f"the graph already has a study {study!r}, with other {what}",
        path=paths[0],
        hint="Choose another name with --study, or add --replace to load this in its place.",
    )


def _feature_digests(file: FeatureFile) -> dict[str, str]:
    table = file.table
    return {
        "features": _digest([table.ids, table.mz]),
        "retention times": _digest([table.rt_s]),
        "polarity": _digest([table.polarity]),
        "adducts": _digest([table.adducts]),
        "intensities": _digest([table.samples, table.intensities, table.intensity]),
        "seeds": _digest(file.seeds),
        "charges": _digest([file.charges]),
        "mobilities": _digest([table.ccs, table.mobility]),
    }


def _digest(values: Iterable[Any]) -> str:
    """Of what was read, not of the file: another encoding is the same, and another option is not."""
    digest = hashlib.sha256()
    for value in values:
        for piece in _pieces(value):
            digest.update(piece + b"\0")
    return digest.hexdigest()[:20]


def _pieces(value: Any) -> Iterator[bytes]:
    if is_dataclass(value):
        for field in fields(value):
            absent = field.name in _NEWER_FIELDS and getattr(value, field.name) is None
            if field.name not in _NOT_DIGESTED and not absent:
                yield from _pieces(getattr(value, field.name))
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from (key.encode(), *_pieces(item))
    elif isinstance(value, np.ndarray):
        yield (
            np.nan_to_num(value, nan=-1.0) if value.dtype.kind == "f" and np.isnan(value).any() else value
        ).tobytes()
    else:
        yield repr(value).encode()


def _summary(report: LoadReport) -> dict[str, Any]:
    skipped = {reason: len(places) for reason, places in report.skipped.items()}
    columns = {"columns": report.columns} if report.columns else {}
    return {**report.loaded, "skipped": skipped, "notes": list(report.notes), **columns}


def _joined(reports: list[LoadReport]) -> LoadReport:
    whole = LoadReport(
        columns=reports[0].columns,
        unchanged=all(report.unchanged or not any(report.loaded.values()) for report in reports),
    )
    for report in reports:
        for what, count in report.loaded.items():
            whole.loaded[what] = whole.loaded.get(what, 0) + count
        for reason, places in report.skipped.items():
            whole.skipped.setdefault(reason, []).extend(places)
        whole.notes += report.notes
    return whole
