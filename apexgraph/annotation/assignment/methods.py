"""The three methods. Python lists candidates and repeats a round; cypher/assign/ decides."""

from __future__ import annotations

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from apexgraph.annotation.assignment import calibrated, published
from apexgraph.annotation.assignment.candidates import Candidates, Peaks
from apexgraph.annotation.assignment.formulas import COLUMN, FormulaTable
from apexgraph.annotation.assignment.network import Network, signed_steps
from apexgraph.annotation.assignment.options import PUBLISHED_PPM, PUBLISHED_WEIGHTS, Options
from apexgraph.annotation.assignment.searches import Searches
from apexgraph.annotation.assignment.seed_store import SeedNetwork
from apexgraph.annotation.calibration.fit import Calibration
from apexgraph.chemistry.adducts import Adduct
from apexgraph.errors import InputError
from apexgraph.graph.client import Row
from apexgraph.graph.steps import Run
from apexgraph.models import Floats, Polarity, Spectrum

log = logging.getLogger(__name__)

PUBLISHED_ROUNDS, _CALIBRATED_ROUNDS = 50, 3
_SURE = 0.75
# Log odds for being a seed: as such, for each factor of e in its compounds, and for occurring in blood.
_SEED, _COMPOUNDS, _MOST_COMPOUNDS, _BLOOD = 1.2, 0.3, 20, 0.8


@dataclass(frozen=True)
class Listing:
    """The candidates of a method, and what they were listed from."""

    network: Network
    examples: list[str]  # a compound for each of the network's seeds
    adducts: list[Adduct]
    candidates: Candidates
    min_degree: int = 0
    searched: dict[str, int] = field(default_factory=dict)  # how many features and decoys


def default_min_degree(network: SeedNetwork) -> int:
    """The paper's cut-off is lower for its small blood network."""
    return 2 if network.name in ("hmdb-blood", "hmdb4-serum") else 3


def published_network(seeds: SeedNetwork, options: Options) -> tuple[Network, list[str]]:
    """The seeds that the paper would keep, and an example of each."""
    rows = np.flatnonzero(published.in_scope(seeds.table, options.allowed_elements))
    if not len(rows):
        raise _empty(seeds, "of 50 to 800 Da and of the chosen elements")
    names = [seeds.members[row].name for row in rows.tolist()]
    return Network(seeds.table[rows], signed_steps(seeds.reactions)), names


def list_published(peaks: Peaks, seeds: SeedNetwork, options: Options) -> Listing:
    network, examples = published_network(seeds, options)
    adducts = [adduct for side in sorted(set(peaks.features.polarity)) for adduct in options.adducts_of(side)]
    ppm, most_rounds = options.ppm or PUBLISHED_PPM, options.max_rounds or PUBLISHED_ROUNDS
    min_degree = options.min_degree or default_min_degree(seeds)
    matcher = published.Matcher(peaks, adducts, ppm, options.allowed_elements)
    if options.method == "database":
        candidates = published.database_candidates(matcher, network)
    else:
        candidates = published.reachable_candidates(matcher, network, min_degree, most_rounds)
    return Listing(network, examples, adducts, candidates, min_degree=min_degree)


def run_published(run: Run, peaks: Peaks, listing: Listing, options: Options) -> list[Row]:
    """Sun et al.'s method, or the database search. Returns what each round added."""
    min_degree, most_rounds = listing.min_degree, options.max_rounds or PUBLISHED_ROUNDS
    searches = Searches(run, peaks, listing.network, listing.candidates, listing.adducts)
    searches.open_published(options.ppm or PUBLISHED_PPM)
    if options.method == "database":
        rounds = [searches.play_round("assign/round_database", 1, reseed=False)]
    else:
        rounds = []
        weights = [float(weight) for weight in options.weights or PUBLISHED_WEIGHTS]
        for number in range(1, most_rounds + 1):
            rounds.append(
                searches.play_round("assign/round_published", number, min_degree=min_degree, weights=weights)
            )
            if not rounds[-1]["formulas"]:
                break
        else:
            log.warning("The search stopped at its cap of %d rounds. --max-rounds raises it.", most_rounds)
    searches.record(listing.examples, [])
    return rounds


def list_calibrated(
    peaks: Peaks,
    seeds: SeedNetwork,
    options: Options,
    calibrations: Mapping[Polarity, Calibration],
    spectra: Sequence[Spectrum],
) -> Listing:
    network, seed_scores, examples = _neutral_network(seeds, options)
    by_position = {spectrum.position: spectrum for spectrum in spectra}
    lister = calibrated.Lister(peaks, network, seed_scores, calibrations, by_position, options)
    candidates, searched = lister.candidates()
    return Listing(network, examples, list(lister.priors.adducts), candidates, searched=searched)


def run_calibrated(run: Run, peaks: Peaks, listing: Listing, options: Options, flags: list[str]) -> list[Row]:
    searches = Searches(run, peaks, listing.network, listing.candidates, listing.adducts)
    searches.open_calibrated(calibrated.TAIL, calibrated.OUTLIERS)
    model: Row = {"degree_weight": calibrated.DEGREE_WEIGHT, "unlisted": calibrated.UNLISTED}
    rounds: list[Row] = []
    for number in range(1, options.max_rounds or _CALIBRATED_ROUNDS):
        rounds.append(searches.play_round("assign/round_calibrated", number, sure=_SURE, **model))
        if not rounds[-1]["formulas"]:
            break
    rounds.append(
        searches.play_round("assign/round_calibrated", len(rounds) + 1, reseed=False, sure=0.0, **model)
    )
    [null] = run.write("assign/null_search", **listing.searched)
    run.summary.update(null)
    searches.record(listing.examples, flags)
    return rounds


def _neutral_network(seeds: SeedNetwork, options: Options) -> tuple[Network, Floats, list[str]]:
    """Databases list choline and the like as cations. Less a proton, they are found as [M+H]+."""
    counts = seeds.table.counts.copy()
    counts[(seeds.table.unsaturation % 1 != 0) & (seeds.table.count("N") > 0), COLUMN["H"]] -= 1
    table = FormulaTable(counts)
    scores = np.array(
        [
            _SEED + _COMPOUNDS * np.log(min(member.compounds, _MOST_COMPOUNDS)) + _BLOOD * member.serum
            for member in seeds.members
        ]
    )
    rows = np.argsort(-scores, kind="stable")
    rows = rows[(table.is_molecule() & (table.made_of(options.elements) if options.elements else True))[rows]]
    rows = rows[np.unique(table.codes[rows], return_index=True)[1]]
    if not len(rows):
        raise _empty(seeds, "of a neutral organic molecule of the chosen elements")
    return (
        Network(table[rows], signed_steps(seeds.reactions)),
        scores[rows],
        [seeds.members[row].name for row in rows.tolist()],
    )


def _empty(seeds: SeedNetwork, kind: str) -> InputError:
    return InputError(
        f"The seed network {seeds.name!r} has no formula {kind}", hint="Choose another with --seed-network."
    )
