"""Giving features a structure from the library, or else a class."""

import logging
from collections.abc import Sequence
from dataclasses import asdict

import pandas as pd

from apexgraph.annotation.identification.analytes import Analyte, gather_analytes
from apexgraph.annotation.identification.engine import identify_structures
from apexgraph.annotation.identification.preparation import prepare
from apexgraph.annotation.identification.settings import Settings
from apexgraph.annotation.scoring.model import Model, load_model
from apexgraph.errors import InputError
from apexgraph.graph.annotations import read_seeds
from apexgraph.graph.answers import answering_once
from apexgraph.graph.client import Graph
from apexgraph.graph.features import read_spectra
from apexgraph.graph.locks import locked
from apexgraph.graph.runs import find_study
from apexgraph.graph.steps import published_run, step
from apexgraph.library.compound_lists import CompoundList, find_lists
from apexgraph.models import FilePath, Spectrum
from apexgraph.reports.tables import write_table
from apexgraph.workflows.lipids import annotate_lipids

log = logging.getLogger(__name__)

_DIGITS = {
    "rt_s": 3,
    "error_ppm": 2,
    **dict.fromkeys(
        ["formula_confidence", "identity_confidence", "class_confidence", "unlisted", "explained"], 4
    ),
}


def identify(
    graph: Graph, *, study: str, compounds: str | Sequence[str] = (), out: FilePath | None = None
) -> pd.DataFrame:
    """Rank the structures of each feature's likely formulas, in place of the study's earlier ranking.

    Lipids get their shorthand first, as from `annotate_lipids`.

    Args:
        graph: The lab's graph.
        study: A study whose formulas `assign` or `annotate` has assigned.
        compounds: Names of lists from `load_compounds`, to search besides the built-in library.
        out: A file for the table (.tsv, .csv, .xlsx or .json).

    Returns:
        A row for each compound that got a structure or a class, under its main ion.
    """
    lists = plan_identification(graph, compounds)
    find_study(graph, study)
    with locked(graph, study):
        if published_run(graph, study, "assign") is None:
            hint = f"Run `apexgraph assign --study {study}` first, or `apexgraph annotate`."
            raise InputError(f"The study {study!r} has no formulas to find structures for", hint=hint)
        with answering_once(graph, study):
            spectra = read_spectra(graph, study)
            annotate_lipids(graph, study=study, spectra=spectra)
            run_identification(graph, study, lists, spectra)
        table = graph.frame("identify/results", study=study)
    table["rivals"] = ["; ".join(f"{name} ({chance:.2f})" for name, chance in row) for row in table["rivals"]]
    table = table.astype(dict.fromkeys(["mz", *_DIGITS], float)).round(_DIGITS)
    if out is not None:
        write_table(table, out)
    return table


def plan_identification(graph: Graph, compounds: str | Sequence[str] | None = ()) -> list[CompoundList]:
    """Check the names of loaded lists before any work is done, and give what `run_identification` takes.

    Args:
        graph: The lab's graph, which is not asked if there are no names.
        compounds: Names of lists from `load_compounds`.
    """
    return find_lists(graph, compounds or ())


def run_identification(
    graph: Graph,
    study: str,
    lists: Sequence[CompoundList] = (),
    spectra: Sequence[Spectrum] | None = None,
    model: Model | None = None,
) -> None:
    """The step alone, with no table of results.

    Args:
        graph: The lab's graph.
        study: The study's name.
        lists: What `plan_identification` gave.
        spectra: All the study's spectra, to spare a read; an empty list where it has none.
        model: Other weights than the built-in ones, as from a fit that left this study out.
    """
    model, settings = model or load_model("identification"), Settings()
    parameters = {"compounds": {one.name: one.checksum for one in lists}, "model": model.record()}
    with step(graph, study, "identify", parameters=parameters | asdict(settings)) as run:
        prepared = prepare(read_analytes(graph, study, settings, spectra), model, settings, graph, lists)
        counts = {"identities": 0, "sure": 0, "classes_only": 0}
        if prepared.shortlists:
            counts = identify_structures(run, prepared, model, settings)
        run.summary = counts | {
            "unlisted_share": prepared.unlisted_share,
            "fragment_spread_da": prepared.spread_da,
        }
    log.info(
        "Proposed a structure for %s compounds (%s at confidence 0.9), and only a class for %s more.",
        *(f"{counts[kind]:,}" for kind in ("identities", "sure", "classes_only")),
    )


def read_analytes(
    graph: Graph, study: str, settings: Settings, spectra: Sequence[Spectrum] | None = None
) -> list[Analyte]:
    """The study's compounds, with their likely formulas, spectra, seeds and rejections.

    Args:
        graph: The lab's graph.
        study: The study's name.
        settings: Those of the step.
        spectra: All the study's spectra, if they have been read.
    """
    spectra = read_spectra(graph, study) if spectra is None else spectra
    least = settings.min_formula_confidence
    [found] = graph.read("identify/features", study=study, min_confidence=least, with_edges=not spectra)
    return gather_analytes(found["features"], spectra, read_seeds(graph, study), settings)
