"""Carrying a study's seeds to their neighbours."""

import logging
from dataclasses import asdict

import pandas as pd

from apexgraph.annotation.propagation.engine import Propagation
from apexgraph.annotation.propagation.seeds import Start, named_seeds
from apexgraph.annotation.propagation.settings import Method, Settings
from apexgraph.errors import InputError, NoSeedsError
from apexgraph.graph.annotations import read_annotations, read_seeds
from apexgraph.graph.connection import Graph
from apexgraph.graph.features import read_features
from apexgraph.graph.steps import Run, published_run, step
from apexgraph.importers.seeds.diagnostics import resolve_diagnostics
from apexgraph.models import FeatureTable, FilePath
from apexgraph.workflows.networks import build_ion_network
from apexgraph.workflows.reachable_network import warn_of_unreached_seeds

log = logging.getLogger(__name__)

_SEEDS_LISTED = 10


def propagate(
    graph: Graph,
    *,
    study: str,
    seed_name: str | None = None,
    method: Method = "checked",
    losses: bool = False,
    hops: int | None = None,
    ppm: float | None = None,
    min_confidence: float = 0.5,
    diagnostics: FilePath | None = None,
    features: FeatureTable | None = None,
) -> pd.DataFrame:
    """Annotate the neighbours of the seeds whose name `seed_name` finds, and return a row for each.

    A seed's own row shows what the other seeds propose for it. `features` spares a read where the caller
    already has the study's table, as `read_features` gives it.
    """
    settings = Settings(method, losses, hops, ppm, min_confidence, resolve_diagnostics(diagnostics))
    with step(graph, study, "propagate", parameters=asdict(settings) | {"seed_name": seed_name}) as run:
        propagation = prepare_propagation(run, settings, seed_name, features)
        added = propagation.spread(propagation.starts)
        propagation.finish()
        usable = sum(start.usable for start in propagation.starts)
        run.summary.update(
            seeds=usable,
            bad_seeds=[start.feature_id for start in propagation.starts if not start.usable],
            hops=added,
            calibration=propagation.calibration and propagation.calibration.summary(),
        )
    table = read_annotations(graph, study, "propagation")
    log.info(
        "Propagated from %s seeds to %s features: %s with a formula, %s with a name.",
        *(f"{count:,}" for count in (usable, sum(added), table["formula"].count(), table["name"].count())),
    )
    return table


def prepare_propagation(
    run: Run, settings: Settings, seed_name: str | None, features: FeatureTable | None = None
) -> Propagation:
    """Choose and check the seeds, tell the user of the bad ones, and refuse where nothing can be done."""
    graph, study = run.graph, run.study.name
    known = read_seeds(graph, study)
    chosen = named_seeds(known, seed_name)
    if not known:
        raise NoSeedsError(
            f"{study!r} has no seeds", hint="Add some with `apexgraph load seeds`, or use `apexgraph assign`."
        )
    if not chosen:
        examples = ", ".join(list(dict.fromkeys(seed.name for seed in known if seed.name))[:5])
        raise NoSeedsError(
            f"No seed of {study!r} has a name that matches {seed_name!r}",
            hint=f"Its seeds include {examples}." if examples else "Its seeds have no names.",
        )
    if not run.read("propagate/has_network")[0]["found"]:
        if not published_run(graph, study, "network mass"):
            raise InputError(
                f"{study!r} has no network yet",
                hint="Build one with `apexgraph network mass`, or load one with `apexgraph load edges`.",
            )
        log.warning("The networks of %r have no edges.", study)
    warn_of_unreached_seeds(graph, study, chosen)
    features = features or read_features(graph, study)
    propagation = Propagation(run, features, settings, known, chosen)
    if propagation.calibration:
        level = logging.WARNING if propagation.calibration.masses_look_wrong else logging.INFO
        log.log(level, "%s", propagation.calibration.describe())
        _report_checks(propagation.starts)
    if not any(start.usable for start in propagation.starts):
        raise NoSeedsError(
            f"No seed of {study!r} fits its own m/z",
            hint="Check the formulas and the polarity; for a less accurate instrument, give --ppm.",
        )
    if propagation.calibration and not published_run(graph, study, "network ions"):
        build_ion_network(graph, study=study, features=features)
    return propagation


def _report_checks(starts: list[Start]) -> None:
    bad = [
        f"Bad seed, left out: {start} is {start.error_ppm:+,.0f} ppm from {start.formula} as {start.adduct}, "
        "and no usual adduct fits."
        for start in starts
        if not start.usable
    ]
    changed = [
        f"Seed {start} does not fit as {start.seed.adduct}, so it is taken as {start.adduct}."
        for start in starts
        if start.seed.adduct and start.adduct and start.adduct.name != start.seed.adduct
    ]
    for lines in (bad, changed):
        for line in lines[:_SEEDS_LISTED]:
            log.warning("%s", line)
        if len(lines) > _SEEDS_LISTED:
            log.warning("The same holds for %d more seeds.", len(lines) - _SEEDS_LISTED)
