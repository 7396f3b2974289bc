"""One assignment of a study, from its features to the table of winners."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from apexgraph.annotation.assignment.candidates import Peaks
from apexgraph.annotation.assignment.inheritance import inherit
from apexgraph.annotation.assignment.ion_evidence import IonEvidence
from apexgraph.annotation.assignment.methods import (
    Listing,
    list_calibrated,
    list_published,
    run_calibrated,
    run_published,
)
from apexgraph.annotation.assignment.options import PUBLISHED_PPM, Options
from apexgraph.annotation.assignment.seed_store import SeedNetwork
from apexgraph.annotation.calibration.fit import Calibration, calibrate
from apexgraph.errors import InputError
from apexgraph.graph.annotations import read_seeds, result_table
from apexgraph.graph.client import Graph
from apexgraph.graph.edges import read_edges
from apexgraph.graph.features import read_spectra
from apexgraph.graph.steps import Run
from apexgraph.models import Edges, FeatureTable, Layer, Polarity

log = logging.getLogger(__name__)

_ENOUGH_FEATURES = 10  # to say anything of a study's masses
_MOSTLY_CHANCE = 0.5


@dataclass(frozen=True)
class Prepared:
    """The part of an assignment that is worked out before anything is written."""

    options: Options
    peaks: Peaks
    ion_edges: tuple[Edges, Edges]
    calibrations: dict[Polarity, Calibration]  # the commoner polarity first
    listing: Listing


def read_ion_edges(graph: Graph, study: str, features: FeatureTable) -> tuple[Edges, Edges]:
    """The study's isotopologue and adduct edges: one for each feature, to a feature that has none."""
    positions = pd.Index(features.ids)
    found: list[Edges] = []
    needed: dict[Layer, list[str]] = {"isotopologue": [], "adduct": ["adduct", "main_adduct"]}
    for layer, columns in needed.items():
        table = read_edges(graph, study, layer).dropna(subset=columns)
        table = table.sort_values(list(table.columns)).drop_duplicates("source_id")
        table = table[~table["target_id"].isin(table["source_id"])]
        if found:
            heavy = positions[found[0].source]
            table = table[~table["source_id"].isin(heavy) & ~table["target_id"].isin(heavy)]
        source, target = (
            positions.get_indexer(pd.Index(table.pop(end))) for end in ("source_id", "target_id")
        )
        properties = {str(name): table[name].to_numpy(float if name == "ratio" else object) for name in table}
        found.append(Edges(layer, source, target, properties))
    return found[0], found[1]


def prepare(
    graph: Graph,
    study: str,
    features: FeatureTable,
    ion_edges: tuple[Edges, Edges],
    seeds: SeedNetwork,
    options: Options,
) -> Prepared:
    """Calibrate the masses and list the candidates. It only reads the graph."""
    polarities = sorted(set(features.polarity), key=lambda side: (-features.polarity.count(side), side))
    if not any(options.adducts_of(side) for side in polarities):
        raise InputError(f"None of the --adducts is {' or '.join(polarities)}, as the study's features are")
    rejected = [(row["position"], row["formula"]) for row in graph.read("assign/rejections", study=study)]
    peaks = Peaks(features, IonEvidence.of(features, *ion_edges), rejected)
    known = read_seeds(graph, study)
    calibrations = {side: calibrate(features, known, side) for side in polarities}
    if options.method == "calibrated":
        has_spectra = features.has_spectrum is not None and features.has_spectrum.any()
        spectra = read_spectra(graph, study) if has_spectra else []
        listing = list_calibrated(peaks, seeds, options, calibrations, spectra)
    else:
        listing = list_published(peaks, seeds, options)
    return Prepared(options, peaks, ion_edges, calibrations, listing)


def assign_features(run: Run, prepared: Prepared) -> pd.DataFrame:
    """Write the run's candidates, winners and summary, and return the winners."""
    options, peaks, calibrations = prepared.options, prepared.peaks, prepared.calibrations
    features = peaks.features
    _report(calibrations, options)
    if options.method == "calibrated":
        flags = ["uncalibrated"] if all(each.masses_look_wrong for each in calibrations.values()) else []
        rounds = run_calibrated(run, peaks, prepared.listing, options, flags)
        inherit(run, features, *prepared.ion_edges, flags)
        is_told = any(each.masses_look_wrong for each in calibrations.values())
        if run.summary["least_chance"] > _MOSTLY_CHANCE and len(features) >= _ENOUGH_FEATURES and not is_told:
            log.warning(
                "The masses look wrong, or the seed network does not suit them: masses that were moved on "
                "purpose match about as well. Check the calibration and the polarity."
            )
    else:
        rounds = run_published(run, peaks, prepared.listing, options)
    rows = run.frame("assign/results").sort_values("position", ignore_index=True)
    run.summary.update(
        rounds=rounds,
        assigned=len(rows),
        calibration=next(iter(calibrations.values())).summary(),
        calibrations={side: each.summary() for side, each in calibrations.items()},
    )
    extras = rows[["round", "degree", "score", "example"]].astype(
        {"round": "Int64", "degree": "Int64", "score": float}
    )
    return result_table(rows).join(extras.round({"score": 3}))


def _report(calibrations: Mapping[Polarity, Calibration], options: Options) -> None:
    for side, calibration in calibrations.items():
        which = f"{side.capitalize()} mode. " if len(calibrations) > 1 else ""
        if options.method == "calibrated":
            log.log(
                logging.WARNING if calibration.masses_look_wrong else logging.INFO,
                "%s%s",
                which,
                calibration.describe(),
            )
        elif calibration.masses_look_wrong:
            log.warning("%sThe masses look wrong. Check the calibration and the polarity.", which)
        ppm = options.ppm or (None if options.method == "calibrated" else PUBLISHED_PPM)
        centre = float(np.median(calibration.knots_ppm))
        if ppm and calibration.reliable and abs(centre) + calibration.spread_ppm > ppm * 0.9:
            log.warning(
                "%sThe mass error is %+.1f ± %.1f ppm, so a tolerance of %g ppm misses many right formulas. "
                "The calibrated method without --ppm allows for it.",
                *(which, centre, calibration.spread_ppm, ppm),
            )
