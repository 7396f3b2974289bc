"""Moving a study between graphs, as one file."""

import logging
from typing import Any

from apexgraph.errors import InputError, StudyBusyError
from apexgraph.graph.answers import catch_up
from apexgraph.graph.connection import Graph
from apexgraph.graph.format import migrations
from apexgraph.graph.runs import new_uid
from apexgraph.graph.steps import step
from apexgraph.graph.studies import find_study, pending_study
from apexgraph.importers.studies.files import check_study_file, read_blocks, write_study_file
from apexgraph.lab.packing import pack_study
from apexgraph.lab.unpacking import Unpacker
from apexgraph.models import FilePath, LoadReport
from apexgraph.progress import progress
from apexgraph.reports.files import replacing
from apexgraph.version import __version__

log = logging.getLogger(__name__)

_EXPORT_ATTEMPTS = 3
_COUNTED = ("features", "samples", "runs", "curations", "relationships")


def export_study(graph: Graph, study: str, *, out: FilePath) -> None:
    """Write all of a study to one file: features, spectra, networks, results, curations, links and runs.

    Args:
        graph: The lab's graph.
        study: The study's name.
        out: The file to write.
    """
    find_study(graph, study)
    catch_up(graph, study)
    for attempts_left in reversed(range(_EXPORT_ATTEMPTS)):
        try:
            _export(graph, study, out)
            break
        except StudyBusyError:
            if not attempts_left:
                raise
    log.info("Wrote study %r to %s.", study, out)


def _export(graph: Graph, study: str, out: FilePath) -> None:
    """With no lock. Each published step and each curation changes the study's node, so compare that."""

    def state() -> dict[str, Any]:
        find_study(graph, study)
        return dict(graph.read("transfer/study", study=study)[0]["properties"])

    properties = state()
    header = {"graph_format": max(migrations()), "apexgraph": __version__, "study": properties}
    changed = StudyBusyError(f"Another command keeps changing {study!r}. Export it when that has finished.")
    with replacing(out) as draft:
        try:
            write_study_file(draft, header, pack_study(graph, study, properties["runs"]))
        except LookupError:  # of a node that was replaced meanwhile
            if state() == properties:
                raise
        if state() != properties:
            raise changed


def import_study(
    graph: Graph, path: FilePath, *, study: str | None = None, replace: bool = False
) -> LoadReport:
    """Add the study of an exported file, whole or not at all, under its own name or as `study`.

    Args:
        graph: The lab's graph.
        path: The file that `export_study` wrote.
        study: Another name for the study.
        replace: Take the place of a study of that name.
    """
    header, contents = check_study_file(path, max(migrations()))
    exported = header["study"]
    name = exported["name"] if study is None else study
    with pending_study(graph, name, exported["size"], replace=replace) as pending:
        _refuse_losing_curations(graph, name, contents.curation_uids)
        # New uids let a copy stand beside the study that it was made from.
        uids = {old: new_uid() for old in exported["runs"] if old != "curation"}
        with step(graph, pending, "import") as run, progress("Importing", contents.counts.total()) as advance:
            unpacker = Unpacker(run, exported["name"])
            for block in read_blocks(path, uids | {exported["uid"]: pending.uid}):
                unpacker.write(block)
                advance(len(block["properties"]))
            runs = [uids.get(old, old) for old in exported["runs"]]
            run.write(
                "transfer/write_study", properties=exported | {"name": name, "uid": pending.uid, "runs": runs}
            )
            run.discard()  # the study keeps the history that it came with, and no more
    report = LoadReport({kind: contents.counts[kind] for kind in _COUNTED if contents.counts[kind]})
    for place in unpacker.lost_links:
        report.skip("links to features that this graph does not have", place)
    report.notes.append(f"The study is named {name!r}.")
    return report


def _refuse_losing_curations(graph: Graph, study: str, in_file: set[str]) -> None:
    for row in graph.read("lab/curations", study=study, ids=[]):
        if str(row["uid"]) not in in_file:
            raise InputError(
                f"Replacing {study!r} would lose what {row['who']} said of feature {row['feature_id']!r}",
                hint="Import the file under another --study, or delete the old study first.",
            )
