"""For an unknown formula, the known ones a small step away, as a drug is from its transformation products."""

import numpy as np

from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.annotation.scoring.study import Study
from apexgraph.chemistry.formula import parse_change
from apexgraph.chemistry.formula_table import FormulaTable
from apexgraph.models import Floats

STAGE, PROPERTY = "shortlist", "seed_score"

_CHANGES = "H2 O CH2 C2H4 H2O CO C2H2O CH2O C6H10O5 Cl-H F-H"
_STEPS = FormulaTable.of(parse_change(text) * sign for text in _CHANGES.split() for sign in (1, -1)).codes


def terms(found: Candidates, study: Study) -> dict[str, Floats]:
    counts, unknown = np.zeros(len(found)), study.known.rows(found.formulas) < 0
    rows = study.known.formulas.find(found.formulas.codes[unknown, None] + _STEPS)
    counts[unknown] = np.log1p((study.known.skeletons[rows] > 0).sum(axis=1))
    return {"log": counts}
