"""Seeds into the graph, and seeds and results out of it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any, Literal

from apexgraph.chemistry.adducts import parse_adduct
from apexgraph.chemistry.formula import parse_formula
from apexgraph.chemistry.ion_fit import fit_ion
from apexgraph.graph.answers import STORED, catch_up
from apexgraph.graph.client import Graph
from apexgraph.graph.runs import find_study
from apexgraph.graph.seeds import seed_of
from apexgraph.graph.steps import Run
from apexgraph.models import Seed

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ("feature_id", "mz", "rt_s", *STORED)
_METHOD_COLUMNS = COLUMNS[: COLUMNS.index("source") + 1]
_DIGITS = {"rt_s": 3, "error_ppm": 2} | dict.fromkeys(
    ["confidence", "q_value", "name_confidence", "identity_confidence"], 4
)
_ROWS_A_BATCH = 5_000


def write_seeds(run: Run, seeds: Sequence[Seed]) -> None:
    """Store seeds with their mass error. A missing adduct is inferred from the feature's m/z."""
    for start in range(0, len(seeds), _ROWS_A_BATCH):
        batch = seeds[start : start + _ROWS_A_BATCH]
        features = run.read("annotations/seed_features", positions=[int(seed.position) for seed in batch])
        rows = [_seed_row(seed, **feature) for seed, feature in zip(batch, features, strict=True)]
        run.write("annotations/write_seeds", seeds=rows)


def read_seeds(graph: Graph, study: str) -> list[Seed]:
    """Each feature's seed: a curation before a person's file, that before the lab's and software's."""
    return [seed_of(row) for row in graph.read("annotations/seeds", study=study)]


def read_annotations(
    graph: Graph, study: str, source: Literal["propagation", "assignment"] | None = None
) -> pd.DataFrame:
    """A study's answers, a row for each feature; or what one method alone annotated.

    Args:
        graph: The lab's graph.
        study: The study's name.
        source: `propagation` or `assignment`, for that method's own results.
    """
    find_study(graph, study)
    if source is None:
        catch_up(graph, study)
        return result_table(graph.frame("answers/read", study=study, keys=[], columns=COLUMNS), COLUMNS)
    rows = graph.frame("annotations/of_source", study=study, source=source)
    if source == "assignment":
        return result_table(rows)
    table = result_table(rows, (*_METHOD_COLUMNS, "seed_count", "name_confidence"))
    return table.astype({"seed_count": "Int64"})


def result_table(rows: pd.DataFrame, columns: Sequence[str] = _METHOD_COLUMNS) -> pd.DataFrame:
    """The result columns, with lists joined and numbers rounded."""
    table = rows.reindex(columns=list(columns))
    for column in ("flags", "alternatives"):
        table[column] = [";".join(items) if isinstance(items, list) else "" for items in table[column]]
    types = dict.fromkeys(["mz", *_DIGITS], "float") | {"hops": "Int64", "level": "Int64"}
    return table.astype({name: kind for name, kind in types.items() if name in columns}).round(_DIGITS)


def _seed_row(seed: Seed, mz: float, polarity: Literal["positive", "negative"]) -> dict[str, Any]:
    properties = asdict(seed)
    position = int(properties.pop("position"))
    if not seed.formula:
        return {"position": position, "properties": properties}
    formula = parse_formula(seed.formula)
    fit = fit_ion(
        formula, mz, polarity, parse_adduct(seed.adduct) if seed.adduct else None, only_that_adduct=True
    )
    if seed.adduct or fit.verdict != "wrong":
        properties |= {"adduct": fit.adduct.name, "error_ppm": fit.error_ppm}
    return {"position": position, "properties": properties, "mass": formula.mass}
