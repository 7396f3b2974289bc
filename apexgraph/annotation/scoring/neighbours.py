"""Agreement with spectral neighbours: relatives mostly have the same N, P, S and halogens."""

import numpy as np

from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.annotation.scoring.study import Study
from apexgraph.chemistry.formula_table import FormulaTable
from apexgraph.chemistry.windows import spans
from apexgraph.models import Floats, Integers

STAGE, PROPERTY = "last", "fragment_score"

_UNSEEN = 0.5  # the weight of an imagined neighbour that agrees with nothing


def terms(found: Candidates, study: Study) -> dict[str, Floats]:
    leaders = study.leaders
    if leaders is None or not len(study.spectra.mz):
        return {"agreement": np.zeros(len(found))}
    size = len(study.observed.features)
    beliefs, kinds = np.zeros(size), np.zeros(size, dtype=np.int64)
    beliefs[leaders.position], kinds[leaders.position] = leaders.evidence["belief"], _kinds(leaders.formulas)
    feature, neighbour, cosine = study.spectra.neighbours
    first, last = (np.searchsorted(feature, found.position, side) for side in ("left", "right"))
    row, pair = spans(first, last - first)
    weight = (cosine * beliefs[neighbour])[pair]
    agrees = _kinds(found.formulas)[row] == kinds[neighbour][pair]
    return {
        "agreement": np.bincount(row, weight * agrees, len(found))
        / (np.bincount(row, weight, len(found)) + _UNSEEN)
    }


def _kinds(formulas: FormulaTable) -> Integers:
    kinds = np.zeros(len(formulas), dtype=np.int64)
    for element in ("N", "P", "S", "F", "Cl", "Br", "I"):
        kinds = kinds * 64 + formulas.count(element)
    return kinds
