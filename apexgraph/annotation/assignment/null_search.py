"""What the decoys say: which weights suit this study, and how often so good a match comes about by chance."""

from dataclasses import replace

import numpy as np

from apexgraph.annotation.scoring import adduct
from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.annotation.scoring.model import Model
from apexgraph.annotation.scoring.study import Study
from apexgraph.annotation.scoring.terms import score
from apexgraph.models import Floats, Integers

_STEPS, _LONGEST_STEP, _SETTLED = 25, 1.0, 0.03
_MASS_RANGES = 4


def adapt(
    found: Candidates, searches: Integers, positions: Integers, study: Study, model: Model
) -> tuple[Model, Floats]:
    """The model with this study's weights, and what the study adds to the log odds of each adduct.

    One plus the odds of all of a mass's candidates is how much likelier that mass is for a feature than for a
    decoy. So the weights that best tell the two apart say how common known compounds, halogens, lipids and
    each adduct are here, and how many features have no formula. The model's table `study_spread` names the
    weights that may move, and by about how much. `searches` is sorted, and `positions` are theirs.
    """
    spreads = dict(model.tables["study_spread"])
    names = [name for name in spreads if name in found.evidence and name != adduct.TERM]
    others = np.setdiff1d(np.arange(len(study.priors.adducts)), study.priors.leading)
    # Unknown formulas with halogens also fit salt clusters, so only known ones show how common halogens are.
    is_telling = ~found.formulas.has_halogen() | (study.known.rows(found.formulas) >= 0)
    found = found[np.isin(found.search, searches) & is_telling]
    offsets = np.zeros(len(study.priors.adducts))
    if not len(found):
        return model, offsets
    follows = found.evidence[adduct.FOLLOWS_STUDY]
    traits = np.array(
        [*(found.evidence[name] for name in names), *(follows * (found.adduct == each) for each in others)]
    )
    is_feature, strata = searches < len(study.observed.features), _strata(positions, study)
    features, total = np.bincount(strata, is_feature), np.bincount(strata)
    in_stratum = -(strata == np.arange(len(total))[:, None]).astype(float)
    precision = np.array([*(spreads[name] for name in names), *[spreads[adduct.TERM]] * len(others)]) ** -2.0
    precision = np.append(precision, np.full(len(total), 0.01))

    base, starts, groups = score(found, model) + found.evidence["log_copies"], found.starts[:-1], found.groups
    matched = np.searchsorted(searches, found.search[starts])
    balance = np.log((features + 0.5) / (total - features + 0.5))[strata]
    moves = np.zeros(len(precision))
    for step in range(_STEPS):  # Gauss-Newton, on a logistic loss
        odds = np.exp(np.minimum(base + moves[: len(traits)] @ traits, 60))
        ratio = np.ones(len(searches))
        ratio[matched] += np.add.reduceat(odds, starts)
        if not step:
            moves[len(traits) :] = np.bincount(strata, np.log(ratio)) / np.maximum(total, 1)
        slopes = np.zeros((len(traits), len(searches)))
        slopes[:, matched] = np.add.reduceat(traits * (odds / ratio[matched][groups]), starts, axis=1)
        slopes = np.vstack([slopes, in_stratum])
        chance = 1 / (1 + np.exp(moves[len(traits) :][strata] - balance) / ratio)
        curvature = (slopes * (chance * (1 - chance))) @ slopes.T + np.diag(precision)
        move = np.linalg.solve(curvature, slopes @ (is_feature - chance) - precision * moves)
        moves += move * min(_LONGEST_STEP / max(np.abs(move).max(), 1e-9), 1 if step < _STEPS // 3 else 0.5)
        if np.abs(move).max() < _SETTLED:
            break
    offsets[others] = moves[len(names) : len(traits)]
    moved = {
        name: round(model.weights[name] + float(move), 3) for name, move in zip(names, moves, strict=False)
    }
    return replace(model, weights=model.weights | moved), offsets


def chance_matches(features: Floats, decoys: Floats) -> tuple[Floats, float]:
    """From the summed odds of each search: the share of chance matches among the features that match as well.

    Also the share of features that have a right formula at all, as Storey estimates it.
    """
    order = np.argsort(features)
    ascending = features[order]
    as_good = len(features) - np.searchsorted(ascending, ascending)
    # Decoys are counted from 1, as finding none does not show that there are none.
    decoy_share = (len(decoys) - np.searchsorted(np.sort(decoys), ascending) + 1) / (len(decoys) + 1)
    strict = decoy_share <= 0.5
    nulls = np.min((len(features) - as_good[strict] + 1) / (1 - decoy_share[strict]), initial=len(features))
    chance = np.empty(len(features))
    chance[order] = np.minimum.accumulate(np.minimum(nulls * decoy_share / as_good, 1))
    return chance, float(1 - nulls / max(len(features), 1))


def _strata(positions: Integers, study: Study) -> Integers:
    """Features are compared with decoys of like mass and like evidence."""
    mz = study.observed.features.mz[positions]
    ranges = np.searchsorted(np.quantile(mz, np.arange(1, _MASS_RANGES) / _MASS_RANGES), mz)
    has_partner = np.isin(positions, list(study.observed.ions.main_adducts))
    kinds = (
        ranges * 8
        + 4 * (study.strengths[positions] > 0.5)
        + 2 * (study.spectra.rows[positions] >= 0)
        + has_partner
    )
    return np.asarray(np.unique(kinds, return_inverse=True)[1])
