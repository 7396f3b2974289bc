"""Fit the weights of apexgraph/data/models/formula.json: python -m scripts.fit_formula_model DATA

It is a conditional logistic regression: of a mass's candidates and "none of these", which one is right? The
masses are those with a known formula, and their decoys. The terms are those that the file names, and its
present weights draw up the shortlists, so run it twice after a large change.
"""

import json
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from apexgraph.annotation.assignment.calibrated import weigh
from apexgraph.annotation.assignment.engine import MODEL
from apexgraph.annotation.assignment.options import Options
from apexgraph.annotation.scoring.known import KnownFormulas
from apexgraph.annotation.scoring.model import Model, load_model
from apexgraph.chemistry.formula_table import FormulaTable
from apexgraph.library.defaults import DEFAULT_SEED_NETWORK
from apexgraph.library.seed_networks import built_in_network
from apexgraph.models import Floats, Integers
from benchmarks.formula_sets import NAMES, TruthSet, read_set

FILE = Path(__file__).resolve().parents[1] / f"apexgraph/data/models/{MODEL}.json"
# Standards are nearly all in the library, and a study's compounds are not. So some are made unknown.
WITHHELD = 0.2
DECOYS_A_TRUE_PEAK = 0.5
# Its spectra seem to have been filtered by the true formula.
NO_SPECTRAL_FIT, SPECTRAL_TERMS = "casmi2016_pos", ("fragments.", "neighbours.")
# The mean and spread expected of a weight. The first three terms are log likelihoods as they stand, and
# few of the true peaks bear on the others.
PRIORS = {
    "mass.likelihood": (1.0, 0.1),
    "adduct.prior": (1.0, 0.001),
    "isotopes.likelihood": (1.0, 0.05),
    "databases.contaminant": (2.0, 0.5),
    "fragments.anion_loss": (2.0, 0.5),
    "adduct.reread": (0.0, 0.3),  # the labels seldom tell such an ion from [M+H]+
    "adduct.reread_fame": (-0.2, 0.1),
    "composition.known": (0.0, 0.03),
    "lipids.species": (1.0, 0.7),
    "lipids.even_chains": (1.0, 0.5),
}
OTHER_PRIOR = (0.0, 2.0)


@dataclass(frozen=True)
class Examples:
    """The shortlists of one set, grouped by search."""

    name: str
    terms: Floats
    log_copies: Floats
    is_right: Floats
    starts: Integers
    groups: Integers
    weights: Floats  # of each search


def examples(truth_set: TruthSet, model: Model) -> Examples:
    formulas = sorted(set(truth_set.truth.values()))
    withheld = np.random.default_rng(0).choice(formulas, round(WITHHELD * len(formulas)), replace=False)
    known = KnownFormulas.of(built_in_network(DEFAULT_SEED_NETWORK), withheld=withheld.tolist())
    weighed = weigh(truth_set.evidence(known), model, Options().allowed_elements)
    true = FormulaTable.parse([truth_set.truth.get(key, "") for key in truth_set.features.ids]).codes
    found = weighed.candidates[true[weighed.candidates.position] != 0]
    is_feature = found.search < len(true)
    terms = np.column_stack([found.evidence[name] for name in model.weights])
    if truth_set.name == NO_SPECTRAL_FIT:
        terms[:, [name.startswith(SPECTRAL_TERMS) for name in model.weights]] = 0
    decoy_weight = (
        DECOYS_A_TRUE_PEAK * len(truth_set.truth) / max((true[weighed.decoys.position] != 0).sum(), 1)
    )
    return Examples(
        truth_set.name,
        terms,
        found.evidence["log_copies"],
        (is_feature & (found.formulas.codes == true[found.position])).astype(float),
        found.starts[:-1],
        found.groups,
        np.where(is_feature[found.starts[:-1]], 1.0, decoy_weight),
    )


def fit(sets: Sequence[Examples], model: Model) -> Model:
    """By Newton's method. Each set has its own value of the weights that a study may move."""
    names, spreads = list(model.weights), model.tables["study_spread"]
    movable = [place for place, name in enumerate(names) if name in spreads and name != "adduct.prior"]
    priors = [PRIORS.get(name, OTHER_PRIOR) for name in names]
    priors += [(0.0, spreads[names[place]]) for _ in sets for place in movable]
    means, precisions = np.array(priors)[:, 0], np.array(priors)[:, 1] ** -2
    values = np.append(list(model.weights.values()), means[len(names) :])
    for _ in range(40):
        gradient, curvature = -precisions * (values - means), np.diag(precisions)
        for number, each in enumerate(sets):
            own = np.eye(len(names), len(values))
            own[movable, len(names) + number * len(movable) + np.arange(len(movable))] = 1
            slope, information = _derivatives(each, own @ values)
            gradient, curvature = gradient + own.T @ slope, curvature + own.T @ information @ own
        step = np.linalg.solve(curvature, gradient)
        values += step * min(1, 0.7 / np.abs(step).max())
        if np.abs(step).max() < 0.002:
            break
    return replace(model, weights=dict(zip(names, values[: len(names)].round(3).tolist(), strict=True)))


def _derivatives(each: Examples, weights: Floats) -> tuple[Floats, Floats]:
    odds = np.exp(each.terms @ weights + each.log_copies)
    chances = odds / (1 + np.add.reduceat(odds, each.starts))[each.groups]
    weighted = each.terms * chances[:, None]
    expected, by_row = np.add.reduceat(weighted, each.starts), each.weights[each.groups]
    information = (weighted.T * by_row) @ each.terms - (expected.T * each.weights) @ expected
    return ((each.is_right - chances) * by_row) @ each.terms, information


def main(data: Path) -> None:
    model = load_model(MODEL)
    fitted = fit([examples(read_set(data, name), model) for name in NAMES], model)
    FILE.write_text(json.dumps({"weights": fitted.weights, "tables": fitted.tables}, indent=2) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
