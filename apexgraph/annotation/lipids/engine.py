"""The lipid step in the graph: Python lists and measures the candidates, and Cypher chooses among them."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from apexgraph.annotation.lipids.evidence import describe
from apexgraph.annotation.lipids.links import Links
from apexgraph.annotation.lipids.search import LipidSearch
from apexgraph.annotation.lipids.seeds import LipidSeed
from apexgraph.annotation.scoring.model import Model
from apexgraph.graph.client import Row
from apexgraph.graph.steps import Run

_RIVAL_CHANCE = 0.005
_FEATURES_A_BATCH = 2_000


def choose_lipids(
    run: Run, search: LipidSearch, model: Model, min_confidence: float, other_seeds: Sequence[str]
) -> list[Row]:
    """Write each feature's lipid, and return them. `other_seeds` are the ids of seeds that are no lipids."""
    links = _read_links(run, search)
    rows = search.weigh(model, links)
    features = [*_seeds(search.seeds, links), *_shortlists(rows, search, model, min_confidence)]
    chosen: list[Row] = []
    for start in range(0, len(features), _FEATURES_A_BATCH):
        [written] = run.write(
            "lipids/choose",
            features=features[start : start + _FEATURES_A_BATCH],
            weights=list(model.weights.values()),
            min_confidence=min_confidence,
            other_seeds=list(other_seeds),
        )
        chosen += written["lipids"]
    return chosen


def _read_links(run: Run, search: LipidSearch) -> Links:
    seeds = [seed.position for seed in search.seeds]
    positions = sorted({*search.candidates["position"].tolist(), *seeds})
    [found] = run.read("lipids/links", positions=positions, seeds=seeds)

    def of(kind: str) -> list[Any]:
        return [link[1:] for link in found["links"] if link[0] == kind]

    return Links(
        [position for position, *_ in of("isotopologue")],
        [(position, main) for position, main, *_ in of("derived")],
        [(position, seed, cosine or 0.0) for seed, position, cosine, *_ in of("similar")],
        [(position, name, formula) for position, _, _, name, formula in of("rejected")],
    )


def _seeds(seeds: Sequence[LipidSeed], links: Links) -> Iterator[Row]:
    rejected = {(position, formula) for position, _, formula in links.rejections}
    for seed in seeds:
        if (seed.position, str(seed.lipid.formula)) in rejected:
            continue
        lipid = {
            "identity": seed.lipid.shorthand,
            "sum_composition": seed.lipid.sum_composition,
            "class": seed.lipid.lipid_class,
            "formula": str(seed.lipid.formula),
            "adduct": seed.adduct,
            "error_ppm": seed.error_ppm,
            "evidence": [f"It is the seed {seed.name}."],
            "of_seed": True,
        }
        candidate = {"lipid": lipid, "mass": seed.lipid.formula.mass, "terms": [], "given": seed.confidence}
        yield {"position": seed.position, "candidates": [candidate], "unlisted_odds": 0.0}


def _shortlists(
    rows: pd.DataFrame, search: LipidSearch, model: Model, min_confidence: float
) -> Iterator[Row]:
    """The features that may reach `min_confidence`. Their faintest candidates go as one sum of odds."""
    by_feature = rows.groupby("position")["chance"]
    rows = rows.assign(odds=rows["chance"] / (1 - by_feature.transform("sum")).clip(lower=1e-12))
    rows = rows[by_feature.transform("max") >= 0.99 * min_confidence]
    features: dict[int, Row] = {}
    row: Any
    for row, terms in zip(rows.itertuples(), rows[list(model.weights)].to_numpy().tolist(), strict=True):
        feature = features.setdefault(
            row.position, {"position": row.position, "candidates": [], "unlisted_odds": 0.0}
        )
        if row.chance < _RIVAL_CHANCE:
            feature["unlisted_odds"] += row.odds
            continue
        one = search.ions.species[row.species]
        lipid = {
            "identity": row.fragments.chains.shorthand or one.shorthand,
            "sum_composition": one.shorthand,
            "class": one.lipid_class,
            "formula": str(one.formula),
            "adduct": row.adduct,
            "error_ppm": row.error_ppm,
            "evidence": describe(row, one, row.position in search.spectra),
        }
        feature["candidates"].append(
            {
                "lipid": lipid,
                "mass": one.mass,
                "terms": terms,
                "class_shown": row.class_shown,
                "mass_alone": bool(row.mass_alone),
                "not_isomer": row.not_isomer,
            }
        )
    return iter(features.values())
