"""Whether the formula is a lipid's by class and chain, seen as an ion that its class gives."""

import numpy as np

from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.annotation.scoring.study import Study
from apexgraph.models import Floats

STAGE, PROPERTY = "all", "seed_score"


def terms(found: Candidates, study: Study) -> dict[str, Floats]:
    kinds = lipid_kinds(found, study)
    return {"species": np.minimum(kinds, 1), "even_chains": np.maximum(kinds - 1, 0)}


def lipid_kinds(found: Candidates, study: Study) -> Floats:
    """2 for a lipid with an even count of carbons in its chains, 1 for another lipid, and otherwise 0."""
    rows, kinds = study.known.rows(found.formulas), np.zeros(len(found))
    for number, adduct in enumerate(study.priors.adducts):
        if adduct.name in study.known.lipid_ions:
            own = found.adduct == number
            kinds[own] = study.known.lipid_ions[adduct.name][rows[own]]
    return kinds
