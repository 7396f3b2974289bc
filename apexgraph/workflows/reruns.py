"""Making a used study like a new one, so that the same `annotate` gives the same result on both."""

import logging
from collections.abc import Mapping
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from apexgraph.graph.connection import Graph
from apexgraph.graph.runs import RunRecord, published_runs
from apexgraph.graph.steps import step, withdraw
from apexgraph.workflows.load_files import StudyFiles
from apexgraph.workflows.load_store import store_part

log = logging.getLogger(__name__)

_FILE_SLOTS = ("spectra", "edges:", "seeds:")
_LIBRARIES = ("neo4j", "numpy", "scipy", "rdkit", "pygoslin")


def start_afresh(
    graph: Graph, study: str, files: StudyFiles, skipped: list[str], settings: Mapping[str, Any]
) -> None:
    """Record the command, and drop what only an earlier one brought or built.

    `skipped` has the slots of the steps that this command leaves out. What `load` added stays, as curations
    do, unless it is a layer that the command's own edges replace.
    """
    runs = published_runs(graph, study)
    parts: list[Any] = [*([files.spectra] if files.spectra else []), *files.edges, *files.seeds]
    given = [part.slot for part in parts]
    earlier: list[str] = next((run.summary.get("files", []) for run in runs if run.slot == "annotate"), [])
    others = [run for run in runs if run.slot.startswith(_FILE_SLOTS) and run.slot not in given]
    dropped = [run for run in others if run.uid in earlier or _holds_a_layer(run, files)]
    slots = [*(run.slot for run in dropped), *skipped, *(f"network {layer}" for layer in files.layers)]
    if "spectra" in slots:
        slots.append("network spectral")
    for run in others:
        what = f"the {run.slot.partition(':')[0]} of {', '.join(run.inputs) or 'an earlier load'}"
        if run in dropped:
            log.info("Dropped %s, which this command does not give.", what)
        elif run.inputs:
            log.info("Also using %s, which were loaded into the study before.", what)
    if dropped:
        withdraw(graph, study, "annotate", supersedes=slots)
        for part in parts:  # a renamed copy of a dropped file was passed over as already loaded
            store_part(graph, study, part)
        runs = published_runs(graph, study)
    with step(graph, study, "annotate", parameters=settings, supersedes=() if dropped else slots) as record:
        record.summary |= {"files": [run.uid for run in runs if run.slot in given], "versions": _versions()}


def _holds_a_layer(run: RunRecord, files: StudyFiles) -> bool:
    return run.slot.startswith("edges:") and any(run.summary.get(f"{layer} edges") for layer in files.layers)


def _versions() -> dict[str, str]:
    found = {}
    for library in _LIBRARIES:
        try:
            found[library] = version(library)
        except PackageNotFoundError:  # conda's builds may lack the metadata
            continue
    return found
