"""How plausible the element counts are. That matters less for a formula that is known to exist."""

import numpy as np

from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.annotation.scoring.composition_odds import composition_odds
from apexgraph.annotation.scoring.study import Study
from apexgraph.models import Floats

STAGE, PROPERTY = "all", "composition_score"

_LOWEST_KNOWN = -10.0


def terms(found: Candidates, study: Study) -> dict[str, Floats]:
    odds, is_known = composition_odds(found.formulas), study.known.rows(found.formulas) >= 0
    has_halogen = found.formulas.has_halogen()
    return {
        "known": is_known * np.maximum(odds, _LOWEST_KNOWN),
        "unknown": ~is_known * odds,
        "halogen": has_halogen.astype(float),
        "unknown_halogen": (has_halogen & ~is_known).astype(float),
    }
