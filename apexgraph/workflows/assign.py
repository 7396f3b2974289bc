"""Giving features a formula, with no seeds of the user's."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from apexgraph.annotation.assignment.engine import Prepared, assign_features, prepare
from apexgraph.annotation.assignment.inputs import read_inputs
from apexgraph.annotation.assignment.options import (
    SURE_Q,
    Method,
    Options,
    parse_adducts,
    parse_elements,
)
from apexgraph.errors import InputError
from apexgraph.graph.client import Graph
from apexgraph.graph.features import read_features
from apexgraph.graph.locks import locked
from apexgraph.graph.runs import find_study
from apexgraph.graph.steps import published_run, step
from apexgraph.library.defaults import DEFAULT_SEED_NETWORK
from apexgraph.library.seed_networks import SeedNetwork, read_network
from apexgraph.models import FeatureTable, FilePath
from apexgraph.workflows.networks import build_ion_network
from apexgraph.workflows.seed_networks import resolve_reactions

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class AssignmentPlan:
    """What an assignment needs besides a study."""

    options: Options
    seeds: SeedNetwork
    parameters: dict[str, Any]  # as the run records them
    inputs: list[FilePath]


def assign(
    graph: Graph,
    *,
    study: str,
    method: Method = Options.method,
    seed_network: str = DEFAULT_SEED_NETWORK,
    ppm: float | None = None,
    adducts: str | Sequence[str] | None = None,
    elements: str | None = None,
    reactions: FilePath | None = None,
    min_degree: int | None = None,
    weights: Sequence[float] | None = None,
    max_rounds: int | None = None,
    features: FeatureTable | None = None,
) -> pd.DataFrame:
    """Assign formulas, in place of the study's earlier ones, and return a row for each feature that got one.

    Args:
        graph: The lab's graph.
        study: The study's name.
        method: `calibrated` weighs all the evidence and gives a confidence; `published` is Sun et al. 2023;
            `database` takes a match in the seed network if it is the only one.
        seed_network: The known formulas to start from.
        ppm: The largest mass error. By default it follows the calibration, and is 2 for the other methods.
        adducts: Search only these, as in `"[M+H]+,[M+NH4]+"`.
        elements: Search only these, as in `"CHNOPS"`.
        reactions: A file of reactions, in place of the network's.
        min_degree: For `published`: the least number of seeds one reaction away.
        weights: For `published`: those of degree, m/z and isotopes.
        max_rounds: The cap on rounds.
        features: The study's table as `read_features` gives it, which spares a read.
    """
    plan = plan_assignment(
        graph, method, seed_network, ppm, adducts, elements, reactions, min_degree, weights, max_rounds
    )
    if not find_study(graph, study).size:
        raise InputError(
            f"The study {study!r} has no features", hint="Load them with `apexgraph load features`."
        )
    with locked(graph, study):
        if features is None or features.has_spectrum is None:
            features = read_features(graph, study)
        if published_run(graph, study, "network ions") is None:
            build_ion_network(graph, study=study, features=features)
        inputs = read_inputs(graph, study, features, with_spectra=method == "calibrated")
        table = run_assignment(graph, study, plan, prepare(inputs, plan.seeds, plan.options))
    # Within `annotate`, the joined answers give this count.
    if method == "calibrated":
        log.info("Of those, %s are at q ≤ %g.", f"{(table['q_value'] <= SURE_Q).sum():,}", SURE_Q)
    return table


def plan_assignment(
    graph: Graph,
    method: Method,
    seed_network: str,
    ppm: float | None,
    adducts: str | Sequence[str] | None,
    elements: str | None,
    reactions: FilePath | None = None,
    min_degree: int | None = None,
    weights: Sequence[float] | None = None,
    max_rounds: int | None = None,
) -> AssignmentPlan:
    """Check the options of `assign`, and read its seed network."""
    weighting = None if weights is None else tuple(weights)
    options = Options(
        method, ppm, parse_adducts(adducts), parse_elements(elements), min_degree, weighting, max_rounds
    )
    own_reactions = None if reactions is None else resolve_reactions(reactions)
    seeds = read_network(graph, seed_network)
    if own_reactions:
        seeds = replace(seeds, reactions=own_reactions)
    parameters = {
        "method": method,
        "seed_network": seed_network,
        "seed_checksum": seeds.checksum,
        "ppm": ppm,
        "adducts": options.adducts and [adduct.name for adduct in options.adducts],
        "elements": elements,
        "min_degree": min_degree,
        "weights": weighting,
        "max_rounds": max_rounds,
    }
    return AssignmentPlan(options, seeds, parameters, [reactions] if reactions else [])


def run_assignment(graph: Graph, study: str, plan: AssignmentPlan, prepared: Prepared) -> pd.DataFrame:
    features = prepared.observed.features
    warn_of_assumed_polarity(graph, study, features)
    with step(graph, study, "assign", parameters=plan.parameters, inputs=plan.inputs) as run:
        table = assign_features(run, prepared)
    log.info("Assigned a formula to %s of %s features.", f"{len(table):,}", f"{len(features):,}")
    return table


def warn_of_assumed_polarity(graph: Graph, study: str, features: FeatureTable) -> None:
    loaded = published_run(graph, study, "features")
    if loaded and loaded.summary.get("polarity_assumed"):
        log.warning(
            "The study's polarity was assumed to be %s. If it is not, every formula is wrong: "
            "load it again with --polarity and --replace.",
            features.polarity[0],
        )
