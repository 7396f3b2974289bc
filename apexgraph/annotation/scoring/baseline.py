"""The odds that any one formula is right, against "none of these": an artefact, or an ion out of scope."""

import numpy as np

from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.annotation.scoring.study import Study
from apexgraph.models import Floats

STAGE, PROPERTY = "all", "composition_score"

_USUAL_MZ = 300.0


def terms(found: Candidates, study: Study) -> dict[str, Floats]:
    return {
        "constant": np.ones(len(found)),
        "mz": np.log(study.observed.features.mz / _USUAL_MZ)[found.position],
    }
