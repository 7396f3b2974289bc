"""The rounds of the calibrated method. Cypher counts degrees, weighs the terms and ranks the candidates."""

from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from apexgraph.annotation.assignment.calibrated import Shortlist
from apexgraph.annotation.assignment.searches import round_summary
from apexgraph.annotation.scoring import degree
from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.background import on_all_cores
from apexgraph.chemistry.formula_table import FormulaTable, Mask
from apexgraph.graph.client import Row
from apexgraph.graph.steps import Run
from apexgraph.library.reaction_network import links

_SURE = 0.75
_MAY_BE_SURE = 0.5  # a feature whose best has less belief on the shortlist waits for the last round
_FEATURES_A_BATCH = 4_000
_DECIDED = ("rank", "degree", "score", "confidence")


def play_rounds(run: Run, listed: Shortlist, most_rounds: int) -> tuple[Candidates, list[Row]]:
    """The candidates with their round, rank, degree, score and confidence; and what each round added."""
    found, weights = listed.candidates, dict(listed.model.weights)
    model = {"degree_weight": weights.pop(degree.TERM), "weights": list(weights.values())}
    may_be_sure = found.evidence["belief"][found.starts[:-1]] >= _MAY_BE_SURE
    reseeds = may_be_sure[found.groups] & _may_reseed(listed)
    numbered = found.formulas[reseeds].distinct()
    numbers, seeded = numbered.find(found.formulas.codes), np.zeros(len(numbered), dtype=bool)
    features = _features(listed, list(weights), numbered)
    decided = {name: np.zeros(len(found)) for name in ("round", *_DECIDED)}
    rounds: list[Row] = []
    is_last = False
    while not is_last:
        number = len(rounds) + 1
        is_last = number == most_rounds or (bool(rounds) and not rounds[-1]["formulas"])
        is_open = (decided["round"][found.starts[:-1]] == 0) & (may_be_sure | is_last)
        waiting = [features[row] for row in np.flatnonzero(is_open).tolist()]
        given = model | {"seeded": seeded.tolist(), "sure": 0.0 if is_last else _SURE}
        batches = (waiting[at : at + _FEATURES_A_BATCH] for at in range(0, len(waiting), _FEATURES_A_BATCH))
        for settled in on_all_cores(partial(_settle, run, given), batches):
            for first, *columns in settled:
                rows = slice(first, first + len(columns[0]))
                decided["round"][rows] = number
                for name, values in zip(_DECIDED, columns, strict=True):
                    decided[name][rows] = values
        won = (decided["round"] == number) & (decided["rank"] == 1)
        before = int(seeded.sum())
        seeded[numbers[won & reseeds]] |= not is_last
        rounds.append(round_summary(number, int(won.sum()), int(seeded.sum()) - before, is_last=is_last))
    decided[degree.TERM] = np.log1p(decided["degree"])
    return found.noting(decided)[np.lexsort((decided["rank"], found.search))], rounds


def _settle(run: Run, given: Row, features: list[Row]) -> list[list[Any]]:
    return list(run.read("assign/round_calibrated", features=features, **given)[0]["settled"])


def _may_reseed(listed: Shortlist) -> Mask:
    """Neither an ion form nor a contaminant is a metabolite of the study."""
    found, known = listed.candidates, listed.study.known
    rows = known.rows(found.formulas)
    is_new = (known.compounds[rows] == 0) & ~known.is_contaminant[rows]
    return np.asarray(is_new & ~listed.study.observed.ions.is_form[found.position])


def _features(listed: Shortlist, names: list[str], numbered: FormulaTable) -> list[Row]:
    found, network = listed.candidates, listed.study.known.network
    owners, targets, _ = links(found.formulas, numbered, network.steps)
    ends, linked = np.searchsorted(owners, np.arange(len(found) + 1)).tolist(), targets.tolist()
    terms = np.column_stack([found.evidence[name] for name in names]).tolist()
    candidates = [
        {"terms": own, "degree": count, "linked": linked[start:end]}
        for own, count, (start, end) in zip(
            terms, network.degrees(found.formulas).tolist(), pairwise(ends), strict=True
        )
    ]
    unlisted = found.evidence["unlisted"].tolist()
    return [
        {"first": first, "unlisted": unlisted[first], "candidates": candidates[first:end]}
        for first, end in pairwise(found.starts.tolist())
    ]
