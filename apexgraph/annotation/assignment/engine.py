"""One assignment of a study, from its features to the table of winners."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from apexgraph.annotation.assignment.advice import limits, report_calibrations
from apexgraph.annotation.assignment.calibrated import Shortlist, shortlist
from apexgraph.annotation.assignment.calibrated_rounds import play_rounds
from apexgraph.annotation.assignment.inheritance import inherit
from apexgraph.annotation.assignment.inputs import Inputs
from apexgraph.annotation.assignment.options import Options
from apexgraph.annotation.assignment.published_rounds import (
    PublishedCandidates,
    list_published,
    run_published,
)
from apexgraph.annotation.assignment.record import record
from apexgraph.annotation.assignment.winners import as_cation, set_q_values, winners
from apexgraph.annotation.calibration.fit import Calibration, calibrate
from apexgraph.annotation.scoring.adduct_priors import AdductPriors
from apexgraph.annotation.scoring.ion_evidence import IonEvidence, Observations
from apexgraph.annotation.scoring.known import KnownFormulas
from apexgraph.annotation.scoring.model import Model, load_model
from apexgraph.annotation.scoring.spectra import StrongPeaks
from apexgraph.annotation.scoring.study import Study
from apexgraph.errors import InputError
from apexgraph.graph.annotations import result_table
from apexgraph.graph.steps import Run
from apexgraph.library.seed_networks import SeedNetwork
from apexgraph.models import Edges, Polarity, Spectrum

MODEL = "formula"


@dataclass(frozen=True)
class Prepared:
    """The part of an assignment that is worked out before anything is written."""

    options: Options
    observed: Observations
    ion_edges: tuple[Edges, Edges]
    calibrations: dict[Polarity, Calibration]  # the commoner polarity first
    listed: Shortlist | PublishedCandidates


def prepare(
    inputs: Inputs,
    seeds: SeedNetwork,
    options: Options,
    *,
    withheld: Sequence[str] = (),
    model: Model | None = None,
) -> Prepared:
    """Calibrate the masses and list the candidates. It does not use the graph.

    To test the method, `withheld` formulas are taken as unknown, and `model` replaces the built-in.
    """
    features, ion_edges = inputs.features, inputs.ion_edges
    polarities = sorted(set(features.polarity), key=lambda side: (-features.polarity.count(side), side))
    if not any(options.adducts_of(side) for side in polarities):
        raise InputError(f"None of the --adducts is {' or '.join(polarities)}, as the study's features are")
    observed = Observations(features, IonEvidence.of(features, *ion_edges), inputs.rejected)
    calibrations = {side: calibrate(features, inputs.seeds, side) for side in polarities}
    if options.method != "calibrated":
        return Prepared(options, observed, ion_edges, calibrations, list_published(observed, seeds, options))
    known = KnownFormulas.of(seeds, options.elements, withheld)
    evidence = study_evidence(observed, inputs.spectra, calibrations, known, options)
    listed = shortlist(evidence, model or load_model(MODEL), options.allowed_elements)
    return Prepared(options, observed, ion_edges, calibrations, listed)


def study_evidence(
    observed: Observations,
    spectra: Sequence[Spectrum],
    calibrations: Mapping[Polarity, Calibration],
    known: KnownFormulas,
    options: Options,
) -> Study:
    open_adducts = [adduct for side in sorted(calibrations) for adduct in options.adducts_of(side)]
    priors = AdductPriors.of(observed, open_adducts, only_these=bool(options.adducts))
    return Study(
        observed, known, priors, calibrations, StrongPeaks.of(observed.features, spectra), options.ppm
    )


def assign_features(run: Run, prepared: Prepared) -> pd.DataFrame:
    """Write the run's candidates, winners and summary, and return the winners."""
    options, calibrations = prepared.options, prepared.calibrations
    report_calibrations(calibrations, options)
    if isinstance(prepared.listed, Shortlist):
        rows = _assign_calibrated(run, prepared, prepared.listed)
    else:
        run.summary["rounds"] = run_published(run, prepared.observed, prepared.listed, options)
        rows = run.frame("assign/results").sort_values("position", ignore_index=True)
    run.summary.update(
        assigned=len(rows),
        calibration=next(iter(calibrations.values())).summary(),
        calibrations={side: each.summary() for side, each in calibrations.items()},
    )
    extras = rows[["round", "degree", "score", "example"]].astype(
        {"round": "Int64", "degree": "Int64", "score": float}
    )
    return result_table(rows).join(extras.round({"score": 3}))


def _assign_calibrated(run: Run, prepared: Prepared, listed: Shortlist) -> pd.DataFrame:
    ranked, rounds = play_rounds(run, listed, prepared.options.most_rounds)
    answers = winners(ranked, listed.study)
    inherit(run, prepared.observed, *prepared.ion_edges, answers)
    set_q_values(answers.values())
    for position, answer in answers.items():
        if prepared.calibrations[prepared.observed.features.polarity[position]].masses_look_wrong:
            answer.flags.insert(0, "uncalibrated")
        if answer.contaminant:
            answer.flags.append("contaminant")
        if answer.is_cation:
            answer.formula, answer.adduct = as_cation(answer.formula, answer.adduct)
    run.summary.update(
        listed.summary,
        rounds=rounds,
        model=listed.fitted.record(),
        terms=list(listed.model.weights),
        weights=list(listed.model.weights.values()),
        limits=limits(listed, [answer.confidence for answer in answers.values()]),
    )
    return record(run, listed, ranked, answers)
