"""How many seeds lie one reaction away. The rounds in Cypher add the study's own sure formulas."""

import numpy as np

from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.annotation.scoring.study import Study
from apexgraph.models import Floats

STAGE, PROPERTY = "all", None  # CANDIDATE has the degree itself
TERM = "degree.log"


def terms(found: Candidates, study: Study) -> dict[str, Floats]:
    return {"log": np.log1p(study.known.network.degrees(found.formulas))}
