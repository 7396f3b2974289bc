"""Giving a study's lipids their shorthand."""

import logging
from collections.abc import Sequence
from dataclasses import asdict

import pandas as pd

from apexgraph.annotation.calibration.fit import calibrate
from apexgraph.annotation.lipids.engine import choose_lipids
from apexgraph.annotation.lipids.search import LipidSearch
from apexgraph.annotation.lipids.seeds import named_lipid
from apexgraph.annotation.lipids.settings import LipidSettings
from apexgraph.annotation.scoring.model import load_model
from apexgraph.graph.annotations import read_seeds
from apexgraph.graph.client import Row
from apexgraph.graph.connection import Graph
from apexgraph.graph.features import read_features, read_spectra
from apexgraph.graph.locks import locked
from apexgraph.graph.steps import published_run, step, withdraw
from apexgraph.models import FeatureTable, Spectrum
from apexgraph.workflows.networks import build_ion_network

log = logging.getLogger(__name__)

COLUMNS = ("identity", "sum_composition", "class", "formula", "adduct", "error_ppm", "confidence")
_CLASSES_LISTED = 6


def annotate_lipids(
    graph: Graph,
    *,
    study: str,
    features: FeatureTable | None = None,
    spectra: Sequence[Spectrum] | None = None,
    min_confidence: float = LipidSettings.min_confidence,
    tolerance_da: float = LipidSettings.tolerance_da,
) -> pd.DataFrame:
    """Give each lipid its shorthand, from its mass, its class's fragments, its adduct and its retention.

    A study in which neither a seed nor a spectrum shows a lipid gets none.

    Args:
        graph: The lab's graph.
        study: The study's name.
        features: The study's table as `read_features` gives it, which spares a read.
        spectra: All the study's spectra, for the same reason.
        min_confidence: The least chance, of the class and sum composition, at which a shorthand is given.
        tolerance_da: How far a fragment may lie from its m/z, on top of 10 ppm.

    Returns:
        A row for each lipid, seeds included, with its evidence and its rivals.
    """
    settings, model = LipidSettings(min_confidence, tolerance_da), load_model("lipids")
    with locked(graph, study):
        features = features or read_features(graph, study)
        seeds = read_seeds(graph, study)
        has_spectra = features.has_spectrum is None or bool(features.has_spectrum.any())
        search = None
        if has_spectra or any(named_lipid(seed.name) for seed in seeds):
            calibrations = {side: calibrate(features, seeds, side) for side in sorted(set(features.polarity))}
            spectra = (spectra or read_spectra(graph, study)) if has_spectra else []
            search = LipidSearch(features, spectra, seeds, calibrations, settings)
        if search is None or not search.finds_lipids(model):
            if published_run(graph, study, "lipids"):
                withdraw(graph, study, "lipids")
            return _table([], features)
        if not published_run(graph, study, "network ions"):
            build_ion_network(graph, study=study, features=features)
        others = [features.ids[seed.position] for seed in seeds if seed.name and not named_lipid(seed.name)]
        with step(graph, study, "lipids", parameters=asdict(settings)) as run:
            table = _table(choose_lipids(run, search, model, min_confidence, others), features)
            classes = table["class"].value_counts()
            run.summary.update(
                model=model.record(),
                terms=list(model.weights),
                seeds=len(search.seeds),
                classes=classes.to_dict(),
            )
    if len(table):
        listed = ", ".join(f"{count:,} {name}" for name, count in classes.head(_CLASSES_LISTED).items())
        more = " and others" if len(classes) > _CLASSES_LISTED else ""
        log.info("Gave %s features a lipid's shorthand: %s%s.", f"{len(table):,}", listed, more)
    return table


def _table(lipids: list[Row], features: FeatureTable) -> pd.DataFrame:
    lipids = sorted(lipids, key=lambda lipid: lipid["position"])
    positions = [lipid["position"] for lipid in lipids]
    table = pd.DataFrame(
        {
            "feature_id": [features.ids[position] for position in positions],
            "mz": features.mz[positions],
            "rt_s": features.rt_s[positions],
            **{column: [lipid[column] for lipid in lipids] for column in COLUMNS},
            "rivals": [";".join(lipid["rivals"]) for lipid in lipids],
            "evidence": [" ".join(lipid["evidence"]) for lipid in lipids],
        }
    )
    return table.round({"rt_s": 3, "error_ppm": 2, "confidence": 4})
