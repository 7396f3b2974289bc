"""Retention time against carbons and double bonds, learned from a study's own sure lipids.

It is a Gaussian process. Each class has its own level, and all share the effect of a carbon and of a double
bond until their own members say otherwise. So it serves reversed phase and HILIC alike.
"""

import numpy as np
import pandas as pd

from apexgraph.models import Floats

_FEWEST, _MOST = 5, 800  # species to learn from
_NOISES = (0.015, 0.04, 0.1, 0.25)  # as shares of the spread of all their times
_TAIL, _PEAK_HEIGHT = 4.0, 0.375  # of a Student t
_OUTLIER_SPREADS = 4.0
_ELSEWHERE = 0.02  # the share of right answers that elute anywhere


def predict_retention(sure: pd.DataFrame, wanted: pd.DataFrame) -> tuple[Floats, Floats]:
    """The expected `rt_s` of each wanted row and its spread, or NaN. No species predicts itself."""
    unknown = np.full(len(wanted), np.nan)
    columns = ["lipid_class", "subclass", "carbons", "double_bonds"]
    known = sure.groupby("species").agg({**dict.fromkeys(columns, "first"), "rt_s": "median"}).dropna()
    known = known.iloc[:: len(known) // _MOST + 1]
    if len(known) < _FEWEST or not (scale := float(known["rt_s"].std())) > 0:
        return unknown, unknown
    asked = wanted.drop_duplicates("species").set_index("species")[columns]
    middles = known.groupby("lipid_class")[["carbons", "double_bonds"]].mean()
    asked = asked[asked["lipid_class"].isin(middles.index)]
    level = float(known["rt_s"].mean())
    times = (known["rt_s"].to_numpy() - level) / scale
    covariance = _covariance(known, known, middles)

    noise = max(_NOISES, key=lambda each: _log_density(*_left_out(covariance, times, each)).sum())
    error, spread = _left_out(covariance, times, noise)
    # An outlier stays, but with so much noise that it moves nothing.
    noises = np.where(np.abs(error) > _OUTLIER_SPREADS * spread, 3.0, noise)
    inverse = np.linalg.inv(covariance + np.diag(noises**2))
    between = _covariance(asked, known, middles)
    mean = between @ (inverse @ times)
    variance = _variance(asked, middles) - ((between @ inverse) * between).sum(axis=1) + noise**2
    own = known.index.get_indexer(asked.index)
    is_known, own = own >= 0, own[own >= 0]
    mean[is_known] = (times - inverse @ times / np.diag(inverse))[own]
    variance[is_known] = (1 / np.diag(inverse) - noises**2 + noise**2)[own]
    found = pd.DataFrame({"mean": level + scale * mean, "spread": scale * np.sqrt(variance)}, asked.index)
    found = found.reindex(wanted["species"])
    return found["mean"].to_numpy(), found["spread"].to_numpy()


def retention_odds(error_s: Floats, spread_s: Floats, span_s: float) -> Floats:
    """The log of how much likelier such an error is for the right lipid than for any feature of the run."""
    ratio = np.exp(_log_density(error_s, spread_s)) * span_s
    return np.asarray(np.nan_to_num(np.log(_ELSEWHERE + (1 - _ELSEWHERE) * ratio)))


def _log_density(error: Floats, spread: Floats) -> Floats:
    return np.asarray(
        np.log(_PEAK_HEIGHT / spread) - (_TAIL + 1) / 2 * np.log1p((error / spread) ** 2 / _TAIL)
    )


def _left_out(covariance: Floats, times: Floats, noise: float) -> tuple[Floats, Floats]:
    """Each species' error and spread when the others predict it."""
    inverse = np.linalg.inv(covariance + noise**2 * np.eye(len(times)))
    return inverse @ times / np.diag(inverse), np.diag(inverse) ** -0.5


def _coordinates(rows: pd.DataFrame, middles: pd.DataFrame) -> Floats:
    centred = rows[middles.columns].to_numpy() - middles.loc[rows["lipid_class"]].to_numpy()
    return np.asarray(centred / (10.0, 6.0))


def _kernel(product: Floats, distance: Floats | float, same_class: Floats, same_subclass: Floats) -> Floats:
    own = 1.0 + 0.1 * product + 0.02 * np.exp(-distance / 2)
    return np.asarray(0.5 * product + same_class * own + 0.05 * same_subclass)


def _covariance(first: pd.DataFrame, second: pd.DataFrame, middles: pd.DataFrame) -> Floats:
    a, b = _coordinates(first, middles), _coordinates(second, middles)
    product = a @ b.T
    distance = (a**2).sum(axis=1)[:, None] + (b**2).sum(axis=1) - 2 * product
    same = []
    for column in ("lipid_class", "subclass"):
        codes = pd.factorize(pd.concat([first[column], second[column]]))[0]
        same.append(codes[: len(first), None] == codes[len(first) :])
    return _kernel(product, distance, *same)


def _variance(rows: pd.DataFrame, middles: pd.DataFrame) -> Floats:
    ones = np.ones(len(rows))
    return _kernel((_coordinates(rows, middles) ** 2).sum(axis=1), 0.0, ones, ones)
