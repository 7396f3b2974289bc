"""The APEX paper's tests of a propagation. They leave the study's results as they were."""

import logging
import math
import random
from collections.abc import Sequence
from itertools import combinations
from typing import Any, Literal

import pandas as pd

from apexgraph.annotation.propagation.engine import Propagation
from apexgraph.annotation.propagation.seeds import Start, named_seeds
from apexgraph.annotation.propagation.settings import DEFAULT_TRIALS, Method, Settings
from apexgraph.errors import InputError
from apexgraph.graph.annotations import read_annotations, read_seeds
from apexgraph.graph.connection import Graph
from apexgraph.graph.features import read_features
from apexgraph.graph.steps import published_run, step
from apexgraph.importers.seeds.sirius import read_sirius
from apexgraph.models import FeatureTable, FilePath
from apexgraph.progress import progress
from apexgraph.workflows.propagate import prepare_propagation

log = logging.getLogger(__name__)

_SET_SIZES = (1, 2, 5)
_SETS_OF_A_SIZE = 3
_SAME_ION_DA = 0.1


def validate_seeds(
    graph: Graph,
    *,
    study: str,
    seed_name: str | None = None,
    method: Method = Settings.method,
    losses: bool = Settings.losses,
    hops: int | None = Settings.hops,
    ppm: float | None = Settings.ppm,
    trials: int = DEFAULT_TRIALS,
) -> pd.DataFrame:
    """Leave one and two seeds out, and overlap three random seed sets each of 1, 2 and 5.

    A leave-out row counts the hidden seeds `tested`, and those whose formula `agreed` or was `wrong`.
    An overlap row counts the features that any set gave a formula, and those on which all three `agreed`.

    Args:
        graph: The lab's graph.
        study: The study's name.
        seed_name: A regular expression. Only the seeds whose name it finds are used.
        method: `checked` or `published`.
        losses: Let the published method annotate lighter neighbours too.
        hops: The most steps from a seed.
        ppm: How far a formula may miss the m/z.
        trials: The most trials of each leave-out test. Where there could be more, they are sampled.
    """
    if trials < 1:
        raise InputError("--trials must be at least 1")
    settings, chooser = Settings(method, losses, hops, ppm), random.Random(0)
    with step(graph, study, "validate seeds") as run:
        run.discard()
        propagation = prepare_propagation(run, settings, seed_name)
        starts = [start for start in propagation.starts if start.usable and start.formula]
        if len(starts) < 2:
            raise InputError(
                f"{study!r} has fewer than two usable seeds with a formula, so none can be left out"
            )
        trial = _Trials(propagation)
        rows = [
            trial.leave_out(f"leave-{word}-out", starts, _subsets(starts, size, trials, chooser))
            for size, word in ((1, "one"), (2, "two"))
            if size < len(starts)
        ] + [
            trial.overlap(size, _subsets(starts, size, _SETS_OF_A_SIZE, chooser))
            for size in _SET_SIZES
            if size < len(starts)
        ]
    table = pd.DataFrame(rows, columns=["test", "trials", "tested", "agreed", "wrong", "not_recovered"])
    table.insert(5, "share", (table["agreed"] / table["tested"]).round(3))
    return table


def validate_sirius(
    graph: Graph,
    path: FilePath,
    *,
    study: str,
    source: Literal["propagation", "assignment", "all"] = "propagation",
) -> pd.DataFrame:
    """By layers: the formulas of features that were not seeds, and how many are among SIRIUS's candidates.

    Args:
        graph: The lab's graph.
        path: SIRIUS's formula candidates for the study's features.
        study: The study's name.
        source: Whose formulas to compare: those of one method, or with `all` the joined answers.
    """
    features = read_features(graph, study)
    candidates = _candidates(path, features)
    answers = read_annotations(graph, study, None if source == "all" else source)
    last = published_run(graph, study, "propagate")
    seed_name = last.parameters.get("seed_name") if last and source == "propagation" else None
    seeds = {
        features.ids[seed.position]: seed.formula for seed in named_seeds(read_seeds(graph, study), seed_name)
    }
    hits = [
        formula in candidates[feature]
        for feature, formula in seeds.items()
        if formula and feature in candidates
    ]
    if hits:
        log.info(
            "For comparison, SIRIUS's candidates hold the formula of %d of %d seeds.", sum(hits), len(hits)
        )
    answers = answers[answers["formula"].notna() & ~answers["feature_id"].isin(list(seeds))]
    if answers.empty:
        command = "assign" if source == "assignment" else "propagate"
        raise InputError(
            f"{study!r} has no such formulas to compare", hint=f"Run `apexgraph {command}` first."
        )
    pairs = list(zip(answers["feature_id"], answers["formula"], strict=True))
    marks = pd.DataFrame(
        {
            "formulas": 1,
            "with_candidates": [feature in candidates for feature, _ in pairs],
            "agreed": [formula in candidates.get(feature, ()) for feature, formula in pairs],
        },
        index=pd.Index(answers["layers"].fillna(answers["source"]), name="layers"),
    )
    table = (
        marks.groupby("layers").sum().sort_index(key=lambda layers: -layers.str.count(r"\+"), kind="stable")
    )
    table.loc["all"] = table.sum()
    return table.assign(share=(table["agreed"] / table["with_candidates"]).round(3)).reset_index()


def _candidates(path: FilePath, features: FeatureTable) -> dict[str, set[str]]:
    mz = dict(zip(features.ids, features.mz, strict=True))
    known = [candidate for candidate in read_sirius(path) if candidate.feature_id in mz]
    elsewhere = sum(abs(candidate.mz - mz[candidate.feature_id]) > _SAME_ION_DA for candidate in known)
    if not known or elsewhere > len(known) / 2:
        cause = "their m/z differ" if known else "none of its feature ids is in the study"
        raise InputError(f"these results are of another study: {cause}", path=path)
    formulas: dict[str, set[str]] = {}
    for candidate in known:
        formulas.setdefault(candidate.feature_id, set()).add(candidate.formula)
    return formulas


class _Trials:
    def __init__(self, propagation: Propagation) -> None:
        self._propagation = propagation

    def leave_out(self, test: str, starts: list[Start], hidden_sets: list[list[Start]]) -> list[Any]:
        outcomes = []
        with progress(test, len(hidden_sets)) as advance:
            for hidden in hidden_sets:
                found = self._formulas([start for start in starts if start not in hidden])
                outcomes += [(start, found.get(start.seed.position)) for start in hidden]
                advance(1)
        missed = [(start, formula) for start, formula in outcomes if formula != str(start.molecule)]
        wrong = sum(formula is not None for _, formula in missed)
        names = ";".join(dict.fromkeys(start.feature_id for start, _ in missed))
        return [test, len(hidden_sets), len(outcomes), len(outcomes) - len(missed), wrong, names]

    def overlap(self, size: int, seed_sets: list[list[Start]]) -> list[Any]:
        found = [set(self._formulas(starts).items()) for starts in seed_sets]
        claims = set.union(*found)
        features = len({feature for feature, _ in claims})
        counts = [features, len(set.intersection(*found)), len(claims) - features]
        return [f"overlap of sets of {size}", len(seed_sets), *counts, ""]

    def _formulas(self, starts: Sequence[Start]) -> dict[int, str]:
        best = (each for each in self._propagation.spread(starts) if each.properties["rank"] == 1)
        return {each.position: str(each.formula) for each in best if each.formula}


def _subsets(starts: list[Start], size: int, most: int, chooser: random.Random) -> list[list[Start]]:
    """All subsets of this size, or `most` different ones at random."""
    if math.comb(len(starts), size) <= most:
        return [list(subset) for subset in combinations(starts, size)]
    chosen: set[tuple[int, ...]] = set()
    while len(chosen) < most:
        chosen.add(tuple(sorted(chooser.sample(range(len(starts)), size))))
    return [[starts[index] for index in subset] for subset in sorted(chosen)]
