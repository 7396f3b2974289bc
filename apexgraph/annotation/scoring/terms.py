"""Finds the terms that a model names, and adds them up.

A weight named "mass.likelihood" in data/models/formula.json belongs to the value "likelihood" of the function
`terms(found, study)` in the module `mass` of this package. That module also gives

- STAGE: "all" for every match of a mass, "shortlist" for the leading ones, or "last" if it needs the other
  features' leading formulas;
- PROPERTY: the property of CANDIDATE in which its weighted terms are summed.

So a new term is one module and one line of the JSON. scripts/fit_formula_model.py then fits its weight.
"""

from importlib import import_module
from types import ModuleType
from typing import Literal

import numpy as np

from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.annotation.scoring.model import Model
from apexgraph.annotation.scoring.study import Study
from apexgraph.models import Floats

Stage = Literal["all", "shortlist", "last"]


def with_terms(found: Candidates, study: Study, model: Model, stage: Stage) -> Candidates:
    """The candidates with the unweighted terms of one stage."""
    for name in dict.fromkeys(term.partition(".")[0] for term in model.weights):
        if stage == _module(name).STAGE:
            values = _module(name).terms(found, study)
            found = found.noting({f"{name}.{key}": np.asarray(each, float) for key, each in values.items()})
    return found


def score(found: Candidates, model: Model) -> Floats:
    """The sum of the terms that the candidates have so far: the log odds against "none of these"."""
    total = np.zeros(len(found))
    for term, weight in model.weights.items():
        if term in found.evidence:
            total += weight * found.evidence[term]
    return total


def score_properties(found: Candidates, model: Model) -> dict[str, Floats]:
    """The weighted terms, summed by the kind of evidence, such as `mass_score`."""
    sums: dict[str, Floats] = {}
    for term, weight in model.weights.items():
        if name := _module(term.partition(".")[0]).PROPERTY:
            sums[name] = sums.get(name, 0) + weight * found.evidence[term]
    return sums


def _module(name: str) -> ModuleType:
    return import_module(f"{__package__}.{name}")
