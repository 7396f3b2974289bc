"""The rounds of `assign --method published` in NumPy, with no graph: the floor for their time in Cypher."""

from collections.abc import Callable

import numpy as np

from apexgraph.annotation.assignment.inputs import read_ion_edges
from apexgraph.annotation.assignment.options import (
    PUBLISHED_PPM,
    PUBLISHED_ROUNDS,
    PUBLISHED_WEIGHTS,
    Options,
)
from apexgraph.annotation.assignment.published import Matcher, isotopologue_fits, reachable_candidates
from apexgraph.annotation.assignment.published_rounds import default_min_degree, published_network
from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.annotation.scoring.ion_evidence import IonEvidence, Observations
from apexgraph.chemistry.adducts import Adduct
from apexgraph.chemistry.formula_table import FormulaTable
from apexgraph.graph.client import Graph
from apexgraph.graph.features import read_features
from apexgraph.library.reaction_network import links
from apexgraph.library.seed_networks import read_network
from apexgraph.models import Floats


def numpy_rounds(graph: Graph, study: str, seed_network: str) -> Callable[[], dict[str, str]]:
    """List the candidates of a study that has its ion network. The function returned plays the rounds."""
    features, seeds = read_features(graph, study), read_network(graph, seed_network)
    observed = Observations(features, IonEvidence.of(features, *read_ion_edges(graph, study, features)))
    options, min_degree = Options("published"), default_min_degree(seeds)
    network, _ = published_network(seeds, options)
    adducts = options.adducts_of(features.polarity[0])
    matcher = Matcher(observed, adducts, PUBLISHED_PPM, options.allowed_elements)
    found = reachable_candidates(matcher, network, min_degree, PUBLISHED_ROUNDS)
    numbered = FormulaTable.join([network.seeds, found.formulas]).distinct()
    owners, targets, _ = links(found.formulas, numbered, network.steps)
    numbers, texts = numbered.find(found.formulas.codes), found.formulas.texts()

    def play() -> dict[str, str]:
        by_degree, by_mass, by_isotopes = PUBLISHED_WEIGHTS
        fixed = (
            by_isotopes * _isotope_scores(observed, found, adducts)
            - by_mass * abs(found.error_ppm) / PUBLISHED_PPM
        )
        seeded, is_open = np.arange(len(numbered)) < len(network.seeds), np.ones(len(features), dtype=bool)
        winners = {}
        for _ in range(PUBLISHED_ROUNDS):
            degrees = np.bincount(owners, seeded[targets], len(found))
            rows = np.flatnonzero(is_open[found.position] & (degrees >= min_degree))
            if not len(rows):
                break
            position, most = found.position[rows], np.zeros(len(features))
            np.maximum.at(most, position, degrees[rows])
            order = np.lexsort((-(by_degree * degrees[rows] / most[position] + fixed[rows]), position))
            best = rows[order[np.diff(position[order], prepend=-1) > 0]]
            seeded[numbers[best]], is_open[found.position[best]] = True, False
            winners |= {features.ids[found.position[row]]: texts[row] for row in best}
        return winners

    return play


def _isotope_scores(observed: Observations, found: Candidates, adducts: list[Adduct]) -> Floats:
    errors, expected, ratio = np.array(isotopologue_fits(observed, found, adducts)).transpose(1, 0, 2)
    by_mass = np.maximum(1 - abs(errors) / PUBLISHED_PPM, 0)
    by_ratio = np.maximum(1 - abs(ratio - expected) / np.maximum(expected, 1e-12) / 5, 0)
    scores = (by_mass + np.where(np.isnan(ratio), by_mass, by_ratio)) / 2 * (expected > 0)
    return np.asarray(np.nansum(scores, axis=0) / np.maximum(np.isfinite(errors).sum(axis=0), 1))
