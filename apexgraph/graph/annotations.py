"""Seeds into the graph, and seeds and results out of it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any, Literal

from apexgraph.chemistry.adducts import fitting_adducts, parse_adduct
from apexgraph.chemistry.formula import parse_formula
from apexgraph.graph.client import Graph
from apexgraph.graph.runs import find_study
from apexgraph.graph.steps import Run, step
from apexgraph.models import Seed

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = (
    *("feature_id", "mz", "rt_s", "formula", "adduct", "name", "error_ppm", "confidence", "q_value"),
    *("layers", "seed_id", "hops", "flags", "alternatives", "source"),
)
_DIGITS = {"rt_s": 3, "error_ppm": 2, "confidence": 4, "q_value": 4}
_ROWS_A_BATCH = 5_000
_ADDUCT_SEARCH_PPM = 30


def write_seeds(run: Run, seeds: Sequence[Seed]) -> None:
    """Store seeds with their mass error. A missing adduct is inferred from the feature's m/z."""
    for start in range(0, len(seeds), _ROWS_A_BATCH):
        batch = seeds[start : start + _ROWS_A_BATCH]
        features = run.read("annotations/seed_features", positions=[int(seed.position) for seed in batch])
        rows = [_seed_row(seed, **feature) for seed, feature in zip(batch, features, strict=True)]
        run.write("annotations/write_seeds", seeds=rows)


def read_seeds(graph: Graph, study: str) -> list[Seed]:
    """Each feature's seed: a curation before a person's file, that before the lab's and software's."""
    return [Seed(**row) for row in graph.read("annotations/seeds", study=study)]


def read_annotations(
    graph: Graph, study: str, source: Literal["propagation", "assignment"] | None = None
) -> pd.DataFrame:
    """What one method annotated; by default every feature, with the answer that joins all that is known."""
    find_study(graph, study)
    if source is None:
        return result_table(graph.frame("annotations/joined", study=study, keys=[]))
    rows = graph.frame("annotations/of_source", study=study, source=source)
    table = result_table(rows)
    return table.assign(seed_count=rows["seed_count"].astype("Int64")) if source == "propagation" else table


def store_consensus(graph: Graph, study: str) -> pd.DataFrame:
    """Keep the joined answers as nodes, for Browser and users' own queries, and return their table."""
    with step(graph, study, "consensus") as run:
        rows = run.frame("annotations/joined", keys=[])
        answered = (
            rows[rows["formula"].notna() | rows["name"].notna()].astype({"hops": "Int64"}).astype(object)
        )
        names = [name for name in COLUMNS[3:] if name != "source"]
        values = answered[["position", *names]].where(answered.notna(), None).to_numpy().tolist()
        for start in range(0, len(values), _ROWS_A_BATCH):
            run.write("annotations/write_consensus", rows=values[start : start + _ROWS_A_BATCH])
    return result_table(rows)


def result_table(rows: pd.DataFrame) -> pd.DataFrame:
    """The result columns, with lists joined and numbers rounded."""
    table = rows.reindex(columns=list(COLUMNS))
    for column in ("flags", "alternatives"):
        table[column] = [";".join(items) if isinstance(items, list) else "" for items in table[column]]
    return table.astype(dict.fromkeys(["mz", *_DIGITS], float)).astype({"hops": "Int64"}).round(_DIGITS)


def _seed_row(seed: Seed, mz: float, polarity: Literal["positive", "negative"]) -> dict[str, Any]:
    properties = asdict(seed)
    position = int(properties.pop("position"))
    if not seed.formula:
        return {"position": position, "properties": properties}
    formula = parse_formula(seed.formula)
    fitting = fitting_adducts(formula, mz, _ADDUCT_SEARCH_PPM, polarity)
    if adduct := parse_adduct(seed.adduct) if seed.adduct else next(iter(fitting), None):
        properties |= {"adduct": adduct.name, "error_ppm": adduct.error_ppm(formula, mz)}
    return {"position": position, "properties": properties, "mass": formula.mass}
