"""A simulated study, taken through the same code as a user's files."""

import logging
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import pandas as pd

from apexgraph.errors import InputError
from apexgraph.graph.connection import Graph
from apexgraph.graph.locks import locked
from apexgraph.graph.steps import published_run
from apexgraph.graph.studies import has_study
from apexgraph.models import FilePath
from apexgraph.reports.tables import write_table
from apexgraph.simulation.files import FEATURES_FILE, write_study
from apexgraph.simulation.study import simulate_study
from apexgraph.workflows.annotate import annotate
from apexgraph.workflows.exchange import export_graphml
from apexgraph.workflows.report import write_report
from apexgraph.workflows.samples import load_samples

log = logging.getLogger(__name__)

STUDY = "demo-simulated"

_RESULTS = ("annotations.tsv", "report.html", "network.graphml")


@dataclass(frozen=True)
class Demo:
    """What `demo` gives.

    Args:
        study: The study's name.
        annotations: The answers, with `true_formula`, `true_name` and so on beside each.
        lipids: Its rows for the main ions of the GPNAEs, their glyco variants and the LPEs.
        files: The files that were written.
    """

    study: str
    annotations: pd.DataFrame
    lipids: pd.DataFrame
    files: list[Path]


def demo(graph: Graph, *, out: FilePath = "demo") -> Demo:
    """Write a simulated study's files to `out`, annotate them there, and compare the result with the truth.

    It replaces an earlier demo, and nothing else.

    Args:
        graph: The connection.
        out: The folder for the simulated files and the results.
    """
    _check_folder(Path(out))
    simulated = simulate_study()
    files = write_study(simulated, out)
    log.info("The demo's data are simulated: nothing in %s was measured.", out)
    with locked(graph, STUDY):
        names = (STUDY if number == 1 else f"{STUDY}-{number}" for number in count(1))
        study = next(name for name in names if _is_free(graph, name))
        try:
            found = annotate(
                graph, files.features, spectra=files.spectra, seeds=files.seeds, study=study, replace=True
            ).annotations
        finally:  # even a demo that was cut short must not pass for a measurement
            graph.write("networks/mark_simulated", study=study)
        load_samples(graph, files.samples, study=study)
        table, report, network = (Path(out) / name for name in _RESULTS)
        write_table(found, table)
        write_report(graph, study=study, out=report, annotations=found)
        export_graphml(graph, study=study, out=network, annotations=found)
    annotations = found.join(simulated.truth.set_index("feature_id").add_prefix("true_"), on="feature_id")
    is_lipid = annotations["true_name"].notna() & (annotations["true_main_id"] == annotations["feature_id"])
    lipids = annotations[is_lipid].sort_values(["true_class", "mz"])
    _tell(annotations, lipids)
    return Demo(study, annotations, lipids, [table, report, network, *files])


def _check_folder(folder: Path) -> None:
    if folder.is_file():
        raise InputError("this is a file", path=folder, hint="Give --out a folder.")
    if any((folder / name).exists() for name in _RESULTS) and not (folder / FEATURES_FILE).exists():
        raise InputError(
            "this folder holds another study's results", path=folder, hint="Choose another --out."
        )


def _is_free(graph: Graph, study: str) -> bool:
    """Whether the name is unused, or is that of an earlier demo."""
    if not has_study(graph, study):
        return True
    loaded = published_run(graph, study, "features")
    return loaded is not None and FEATURES_FILE in loaded.inputs


def _tell(annotations: pd.DataFrame, lipids: pd.DataFrame) -> None:
    confident = annotations[annotations["q_value"] <= 0.05]
    isomers = lipids[lipids["true_class"] == "LPE"]
    log.info(
        "Against the simulated truth: %d of the %d formulas at q ≤ 0.05 are right, and %d of the %d LPEs "
        "are flagged as isomers of a GPNAE.",
        (confident["formula"] == confident["true_formula"]).sum(),
        len(confident),
        isomers["flags"].str.contains("isomer").sum(),
        len(isomers),
    )
