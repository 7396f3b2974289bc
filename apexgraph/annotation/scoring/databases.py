"""Whether the seed network or the compound library has the formula, and how well known it is there."""

import numpy as np

from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.annotation.scoring.study import Study
from apexgraph.models import Floats

STAGE, PROPERTY = "all", "seed_score"

_MOST_COMPOUNDS = 20


def terms(found: Candidates, study: Study) -> dict[str, Floats]:
    known = study.known
    rows = known.rows(found.formulas)
    columns = {
        "known": (known.compounds > 0) | (known.skeletons > 0),
        "network": known.compounds > 0,
        "blood": known.in_blood,
        "isomers": np.log(np.clip(np.maximum(known.skeletons, known.compounds), 1, _MOST_COMPOUNDS)),
        "fame": known.fame,
        "contaminant": known.is_contaminant,
    }
    values = {name: np.asarray(column, dtype=float)[rows] for name, column in columns.items()}
    # The strong peaks of a study are more often compounds that someone has described.
    return values | {"fame_if_strong": values["fame"] * study.strengths[found.position]}
