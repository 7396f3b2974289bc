"""The chance of each structure of a formula, and of "not in the library", before any spectrum is seen."""

import math
from collections.abc import Sequence

import numpy as np

from apexgraph.annotation.scoring.model import Model
from apexgraph.chemistry.formula import parse_formula
from apexgraph.library.compounds import Compound
from apexgraph.models import Floats

_NEWEST_CHEBI, _NEWEST_HMDB = 170_000, 250_000
# Until a study has shown otherwise, it is taken for this many features of which this share are unlisted.
_PRIOR_FEATURES, _PRIOR_UNLISTED = 10, 0.4
# An entry of a loaded list counts as a middling metabolite, and more if the list is shorter than this.
_LONG_LIST = 50_000


def fame_terms(compound: Compound) -> dict[str, float]:
    """What tells how well known a compound is."""
    return {
        "curated": compound.curated,
        "entries": math.log(compound.entries),
        "in_chebi": compound.chebi > 0,
        "in_hmdb": compound.hmdb > 0,
        "early_in_chebi": math.log(_NEWEST_CHEBI / max(compound.chebi, 10_000)) if compound.chebi else 0,
        "early_in_hmdb": math.log(_NEWEST_HMDB / max(compound.hmdb, 200)) if compound.hmdb else 0,
        "biofluids": math.log1p(compound.biofluids),
        "mentions": math.log1p(compound.mentions),
        "short_name": math.log(60 / min(max(min(map(len, compound.names), default=60), 8), 60)),
    }


def unlisted_terms(formula: str, isomers: int, unlisted_share: float) -> dict[str, float]:
    """What tells how likely a compound is to be in no list.

    Args:
        formula: Its formula.
        isomers: How many listed compounds have that formula.
        unlisted_share: What `unlisted_share` gives for its study.
    """
    return {
        "unlisted": 1.0,
        "unlisted_mass": math.log(parse_formula(formula).mass / 300),
        "unlisted_isomers": math.log(isomers),
        "unlisted_in_study": math.log(unlisted_share / (1 - unlisted_share)),
    }


def unlisted_share(unlisted: Sequence[bool]) -> float:
    """The share of a study's compounds whose formula no list has.

    It is small in a mix of standards and large in an extract. Where it is large, a famous formula is also
    more often an unlisted isomer.
    """
    return (sum(unlisted) + _PRIOR_FEATURES * _PRIOR_UNLISTED) / (len(unlisted) + _PRIOR_FEATURES)


def shortness(size: int) -> float:
    """How many times likelier an entry of a loaded list of this size is than one of a large database."""
    return math.sqrt(max(_LONG_LIST / size, 1))


def priors(compounds: Sequence[Compound], share: float, model: Model) -> Floats:
    """The chance of each of one formula's compounds. What is missing from 1 is that of an unlisted one."""
    weights = model.tables["fame"]
    scores = []
    for compound in compounds:
        score = sum(weights[term] * value for term, value in fame_terms(compound).items())
        if compound.list_size:
            score = max(score, model.tables["middling_fame"])
            score += math.log(2 * shortness(compound.list_size))
            score += weights["mentions"] * math.log1p(compound.citations)
        scores.append(score)
    terms = unlisted_terms(compounds[0].neutral_formula, len(compounds), share)
    odds = np.exp(np.array(scores) - sum(weights[term] * value for term, value in terms.items()))
    return np.asarray(odds / (1 + odds.sum()))
