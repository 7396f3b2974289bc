"""Sun et al.'s method and the database search. Python lists the candidates, and Cypher decides."""

from __future__ import annotations

import logging
from dataclasses import dataclass

import numpy as np

from apexgraph.annotation.assignment import published
from apexgraph.annotation.assignment.options import PUBLISHED_PPM, PUBLISHED_WEIGHTS, Options
from apexgraph.annotation.assignment.searches import Searches
from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.annotation.scoring.ion_evidence import Observations
from apexgraph.chemistry.adducts import Adduct
from apexgraph.errors import InputError
from apexgraph.graph.client import Row
from apexgraph.graph.steps import Run
from apexgraph.library.reaction_network import Network, signed_steps
from apexgraph.library.seed_networks import SeedNetwork

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class PublishedCandidates:
    """With what they were listed from."""

    network: Network
    examples: list[str]  # a compound for each of the network's seeds
    adducts: list[Adduct]
    candidates: Candidates
    min_degree: int


def default_min_degree(network: SeedNetwork) -> int:
    """The paper's cut-off is lower for its small blood network."""
    return 2 if network.name in ("hmdb-blood", "hmdb4-serum") else 3


def published_network(seeds: SeedNetwork, options: Options) -> tuple[Network, list[str]]:
    """The seeds that the paper would keep, and an example of each."""
    rows = np.flatnonzero(published.in_scope(seeds.table, options.allowed_elements))
    if not len(rows):
        raise InputError(
            f"The seed network {seeds.name!r} has no formula of 50 to 800 Da and of the chosen elements",
            hint="Choose another with --seed-network.",
        )
    names = [seeds.members[row].name for row in rows.tolist()]
    return Network(seeds.table[rows], signed_steps(seeds.reactions)), names


def list_published(observed: Observations, seeds: SeedNetwork, options: Options) -> PublishedCandidates:
    network, examples = published_network(seeds, options)
    adducts = [
        adduct for side in sorted(set(observed.features.polarity)) for adduct in options.adducts_of(side)
    ]
    min_degree = options.min_degree or default_min_degree(seeds)
    matcher = published.Matcher(observed, adducts, options.ppm or PUBLISHED_PPM, options.allowed_elements)
    if options.method == "database":
        candidates = published.database_candidates(matcher, network)
    else:
        candidates = published.reachable_candidates(matcher, network, min_degree, options.most_rounds)
    return PublishedCandidates(network, examples, adducts, candidates, min_degree)


def run_published(
    run: Run, observed: Observations, listed: PublishedCandidates, options: Options
) -> list[Row]:
    """Returns what each round added."""
    searches = Searches(run, observed, listed.network, listed.candidates, listed.adducts)
    searches.open(options.ppm or PUBLISHED_PPM)
    if options.method == "database":
        rounds = [searches.play_round("assign/round_database", 1, reseed=False)]
    else:
        rounds = []
        weights = [float(weight) for weight in options.weights or PUBLISHED_WEIGHTS]
        for number in range(1, options.most_rounds + 1):
            rounds.append(
                searches.play_round(
                    "assign/round_published", number, min_degree=listed.min_degree, weights=weights
                )
            )
            if not rounds[-1]["formulas"]:
                break
        else:
            log.warning(
                "The search stopped at its cap of %d rounds. --max-rounds raises it.", options.most_rounds
            )
    searches.record(listed.examples)
    return rounds
