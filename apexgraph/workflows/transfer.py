"""Moving a study between graphs, as one file."""

import logging

from apexgraph.errors import InputError
from apexgraph.graph.connection import Graph
from apexgraph.graph.format import migrations
from apexgraph.graph.locks import locked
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

_COUNTED = ("features", "samples", "runs", "curations", "relationships")


def export_study(graph: Graph, study: str, *, out: FilePath) -> None:
    """Write all of a study to one file: features, spectra, networks, results, curations and runs."""
    with locked(graph, study), replacing(out) as draft:
        find_study(graph, study)
        properties = graph.read("transfer/study", study=study)[0]["properties"]
        header = {"graph_format": max(migrations()), "apexgraph": __version__, "study": properties}
        write_study_file(draft, header, pack_study(graph, study, properties["runs"]))
    log.info("Wrote study %r to %s.", study, out)


def import_study(
    graph: Graph, path: FilePath, *, study: str | None = None, replace: bool = False
) -> LoadReport:
    """Add the study of an exported file, whole or not at all, under its own name or as `study`."""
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
