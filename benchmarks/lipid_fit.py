"""Fitting the lipid model: a choice among each feature's candidates and "none of these".

Labels alone would teach that every feature is a lipid. So the fit also sees features whose answer is none:
known compounds that are no lipids, decoys with a shifted m/z, and lipids with their true candidate withheld.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from apexgraph.annotation.scoring.model import Model
from benchmarks.lipid_sets import LipidSet, Trial, make_trial

# Each term's starting weight. It also gives the sign that the weight must keep, unless it is `lipid`.
_OWN = {
    "lipid": -5.0, "mass_fit": 1.0, "common_class": 1.0, "usual_adduct": 1.0, "odd_chain": -0.5,
    "unusual_length": -1.0, "class_shown": 3.0, "class_missing": -2.0, "head_and_chains": 1.0,
    "unexplained": -1.0, "rival_marks": -1.0,
}  # fmt: skip
_STUDY = {
    "like_seed": 1.0, "mass_alone": -1.0, "class_seen": 1.0, "ion_seen": 1.0, "adduct_share": 0.5,
    "retention_fits": 0.7, "retention_misses": -0.7, "other_ion": 1.0,
}  # fmt: skip
_WITHHELD = 0.03  # the share of lipids that are taken to lie outside the list
_WRONG_LABELS = 0.05
_RIDGE = 0.5
_PASSES = 2


def training_trials(data: LipidSet) -> list[Trial]:
    """A set with no seeds and with a tenth, and with many of its spectra taken away."""
    if data.lab == "no lipids":
        return [make_trial(data, 0.0), make_trial(data, 0.0, 0.5, draw=101)]
    if not data.spectra:
        return [make_trial(data, share, draw=draw, decoys=True) for share, draw in ((0.03, 101), (0.1, 102))]
    plans = ((0.0, 1.0, 101), (0.1, 0.5, 102), (0.1, 0.1, 103))
    return [make_trial(data, seeds, spectra, draw, decoys=True) for seeds, spectra, draw in plans]


def fit_model(trials: Sequence[Trial]) -> Model:
    """The study's terms depend on the weights, so the two are brought to agree in passes."""
    model = Model("lipids", _OWN | _STUDY, {"first_round": _OWN | {"lipid": -3.0}})
    for _ in range(_PASSES):
        choices = pd.concat(
            [_choices(trial, model).assign(trial=number) for number, trial in enumerate(trials)],
            ignore_index=True,
        )
        model = Model("lipids", _fit(choices, _OWN | _STUDY), {"first_round": _fit(choices, _OWN)})
    return model


def _choices(trial: Trial, model: Model) -> pd.DataFrame:
    """The candidates of the features whose answer is known, with `is_true` and the feature's `weight`."""
    size = len(trial.data.table)
    rows = trial.search.weigh(model, trial.links, witnesses=size)
    positions = rows["position"].to_numpy()
    truth = rows["position"].map(
        {position: lipid.sum_composition for position, lipid in trial.hidden.items()}
    )
    names = np.array([one.shorthand for one in trial.search.ions.species])[rows["species"]]
    is_lipid = np.bincount(positions, rows["chance"], minlength=size)
    # A decoy stands for its feature only as far as that is no lipid.
    weights = np.append(np.full(size, float(trial.data.complete)), 1 - is_lipid[trial.origins])
    weights[list(trial.hidden)] = 1.0
    rows = rows[list(_OWN | _STUDY)].assign(
        position=positions, is_true=names == truth.to_numpy(), weight=weights[positions], withheld=False
    )
    withheld = rows[truth.notna() & ~rows["is_true"]].assign(weight=_WITHHELD, withheld=True)
    return pd.concat([rows[rows["weight"] > 0], withheld])


def _fit(choices: pd.DataFrame, start: dict[str, float]) -> dict[str, float]:
    group = choices.groupby(["trial", "position", "withheld"]).ngroup().to_numpy()
    terms, is_true = choices[list(start)].to_numpy(float), choices["is_true"].to_numpy(float)
    sizes = np.bincount(group)
    weight, is_none = np.bincount(group, choices["weight"]) / sizes, np.bincount(group, is_true) == 0
    first = np.array(list(start.values()))

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        odds = np.exp(np.minimum(terms @ weights, 50))
        total = 1 + np.bincount(group, odds)
        right = (np.bincount(group, odds * is_true) + is_none) / total
        # Labels of lipids are sometimes wrong. That a decoy is no lipid is sure.
        floor = np.where(is_none, 1e-4, _WRONG_LABELS / sizes)
        pull = weight * right / (right + floor)
        slope = terms.T @ (pull[group] * (odds / total[group] - is_true))
        return -weight @ np.log(right + floor) + _RIDGE * (weights**2).sum() / 2, slope + _RIDGE * weights

    bounds = [
        (None, None) if term == "lipid" else (0, None) if w > 0 else (None, 0) for term, w in start.items()
    ]
    found = minimize(loss, first, jac=True, method="L-BFGS-B", bounds=bounds).x
    return {term: round(float(value), 3) for term, value in zip(start, found, strict=True)}
