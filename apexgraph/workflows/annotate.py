"""From a user's files to one answer for each feature: the other workflows in a row."""

import logging
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from apexgraph.annotation.propagation.seeds import name_search
from apexgraph.annotation.propagation.settings import Method, Settings
from apexgraph.background import in_background
from apexgraph.errors import InputError, NoSeedsError
from apexgraph.graph.annotations import read_annotations
from apexgraph.graph.answers import answering_once
from apexgraph.graph.connection import Graph
from apexgraph.graph.features import read_features
from apexgraph.graph.steps import withdraw
from apexgraph.importers.edges.transformations import resolve_transformations
from apexgraph.importers.seeds.checks import SeedRules
from apexgraph.importers.seeds.diagnostics import resolve_diagnostics
from apexgraph.importers.tables.columns import Columns
from apexgraph.importers.tables.formats import RtUnit
from apexgraph.models import FilePath, Layer, Polarity
from apexgraph.networks.homologous import SeriesRules
from apexgraph.networks.mass import DEFAULT_PPM
from apexgraph.networks.spectral import checked_thresholds
from apexgraph.reports.tables import write_table
from apexgraph.workflows.assign import plan_assignment, prepare_assignment, run_assignment
from apexgraph.workflows.exchange import export_graphml
from apexgraph.workflows.lab_seeds import use_lab_seeds as take_lab_seeds
from apexgraph.workflows.load import read_study_files, store_study_files
from apexgraph.workflows.networks import (
    build_homologous_network,
    build_ion_network,
    build_spectral_network,
)
from apexgraph.workflows.propagate import propagate
from apexgraph.workflows.reachable_network import build_reachable_mass_network
from apexgraph.workflows.report import write_report
from apexgraph.workflows.reruns import start_afresh

log = logging.getLogger(__name__)

WHOLE_MASS_NETWORK_EDGES = 1_000_000


@dataclass(frozen=True)
class Annotated:
    study: str
    annotations: pd.DataFrame
    files: list[Path]


def annotate(
    graph: Graph,
    features: FilePath,
    *,
    study: str | None = None,
    out: FilePath | None = None,
    spectra: FilePath | None = None,
    edges: FilePath | Sequence[FilePath] | None = None,
    seeds: FilePath | Sequence[FilePath] | None = None,
    intensities: FilePath | None = None,
    seed_name: str | None = None,
    polarity: Polarity | None = None,
    rt_unit: RtUnit | None = None,
    no_seeds: bool = False,
    replace: bool = False,
    columns: Columns | None = None,
    rules: SeedRules | None = None,
    spectrum_key: str | None = None,
    edge_layer: Layer | None = None,
    transformations: FilePath = "general",
    ppm: float | None = None,
    tolerance_da: float = 0.02,
    min_cosine: float = 0.8,
    min_matches: int = 3,
    gaps: int = 0,
    max_mass_edges: int = WHOLE_MASS_NETWORK_EDGES,
    method: Method = "checked",
    losses: bool = False,
    hops: int | None = None,
    diagnostics: FilePath | None = None,
    seed_network: str = "hmdb4",
    adducts: str | Sequence[str] | None = None,
    elements: str | None = None,
    use_lab_seeds: bool = False,
    min_confidence: float = 0.5,
) -> Annotated:
    """Load the files, build the layers that `edges` do not bring, propagate, assign, and join the answers.

    The study is named after the feature table unless `study` is given. With `out`, that folder gets
    annotations.tsv, report.html and network.graphml.
    """
    study = default_study_name(features) if study is None else study
    # A slip in an option should show before minutes of work, and before the graph is changed.
    Settings(method, losses, hops, ppm, min_confidence, resolve_diagnostics(diagnostics))
    SeriesRules(gaps=gaps)
    checked_thresholds(tolerance_da, min_cosine, min_matches, shifted=True)
    name_search(seed_name)
    resolve_transformations(transformations)
    files = read_study_files(
        features,
        spectra=spectra,
        edges=edges,
        seeds=seeds,
        intensities=intensities,
        polarity=polarity,
        rt_unit=rt_unit,
        no_seeds=no_seeds,
        columns=columns,
        rules=rules,
        spectrum_key=spectrum_key,
        edge_layer=edge_layer,
    )
    assignment = plan_assignment(
        graph, "published" if method == "published" else "calibrated", seed_network, ppm, adducts, elements
    )
    folder = None if out is None else _writable_folder(out)
    with answering_once(graph, study):
        store_study_files(graph, files, study=study, replace=replace)
        start_afresh(graph, study, files, [] if use_lab_seeds else ["lab seeds"], {})
        brought = files.layers
        del files  # a large study's spectra need not be held twice
        if use_lab_seeds:
            log.info("%s", "\n".join(take_lab_seeds(graph, study=study).lines()))
        table = read_features(graph, study, intensities=True)
        build_ion_network(graph, study=study, features=table)
        prepared = in_background(partial(prepare_assignment, graph, study, assignment, table))
        if "spectral" not in brought and table.has_spectrum is not None and table.has_spectrum.any():
            build_spectral_network(
                graph,
                study=study,
                tolerance_da=tolerance_da,
                min_cosine=min_cosine,
                min_matches=min_matches,
                features=table,
            )
        if "homologous" not in brought and not np.isnan(table.rt_s).all():
            build_homologous_network(graph, study=study, gaps=gaps, features=table)
        if "mass" not in brought:
            build_reachable_mass_network(
                graph, study, table, seed_name, transformations, ppm or DEFAULT_PPM, max_mass_edges
            )
        try:
            propagate(
                graph,
                study=study,
                seed_name=seed_name,
                method=method,
                losses=losses,
                hops=hops,
                ppm=ppm,
                min_confidence=min_confidence,
                diagnostics=diagnostics,
                features=table,
            )
        except NoSeedsError as reason:
            log.warning("%s, so features get formulas but no names.", reason.cause)
            withdraw(graph, study, "propagate", {"seed_name": seed_name})  # that of earlier seeds
        run_assignment(graph, study, assignment, prepared())
        annotations = read_annotations(graph, study)
        _tell(annotations)
        return Annotated(
            study, annotations, _write_files(graph, study, annotations, folder) if folder else []
        )


def default_study_name(features: FilePath) -> str:
    name = Path(features).name
    return Path(name.removesuffix(".gz")).stem or name


def _writable_folder(out: FilePath) -> Path:
    folder = Path(out)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        cause = "this is a file" if folder.is_file() else f"cannot write here: {error.strerror}"
        raise InputError(cause, path=folder, hint="Give --out a folder that you can write to.") from error
    return folder


def _tell(annotations: pd.DataFrame) -> None:
    seeds = annotations["hops"].eq(0).fillna(False)
    counts = (
        len(annotations),
        annotations["formula"].count(),
        (annotations["q_value"] <= 0.05).sum(),
        seeds.sum(),
        annotations.loc[~seeds, "name"].count(),
        annotations["flags"].str.contains("disagreement").sum(),
    )
    log.info(
        "Of %s features, %s have a formula (%s at q ≤ 0.05), %s are seeds and %s more have a name. "
        "The evidence disagrees on %s.",
        *(f"{count:,}" for count in counts),
    )


def _write_files(graph: Graph, study: str, annotations: pd.DataFrame, folder: Path) -> list[Path]:
    table, report, network = (folder / name for name in ("annotations.tsv", "report.html", "network.graphml"))
    # Each spends half of its time waiting for Neo4j.
    with ThreadPoolExecutor(1) as pool:
        reported = pool.submit(write_report, graph, study=study, out=report, annotations=annotations)
        write_table(annotations, table)
        export_graphml(graph, study=study, out=network, annotations=annotations)
        reported.result()
    log.info("Wrote %s, %s and %s in %s.", table.name, report.name, network.name, folder)
    return [table, report, network]
