"""What the study's sure lipids say about a candidate: its class, its adduct, its time and its other ions."""

import numpy as np
import pandas as pd

from apexgraph.annotation.lipids.candidates import within
from apexgraph.annotation.lipids.fragments import SHOWN
from apexgraph.annotation.lipids.retention import predict_retention, retention_odds
from apexgraph.models import Floats

_MANY = 30  # more lipids of a kind than this add nothing


def population_terms(candidates: pd.DataFrame, shown: pd.DataFrame, ions: pd.DataFrame) -> pd.DataFrame:
    """From the lipids that a seed or fragments show. A species counts once, and never for itself."""
    shown = shown.drop_duplicates(["species", "adduct"])
    species = shown.drop_duplicates("species")

    def others(rows: pd.DataFrame, *columns: str) -> Floats:
        return _count(candidates, rows, *columns) - _count(candidates, rows, *columns, "species")

    # An adduct's share is taken among the lipids that could have it, which tells formate from acetate.
    possible = ions[["subclass", "adduct", "charge"]].drop_duplicates()
    could = shown[["species", "subclass", "charge"]].merge(possible, on="subclass", suffixes=("_seen", ""))
    could = could[could["charge_seen"] * could["charge"] > 0].drop_duplicates(["species", "adduct"])
    share = (others(shown, "adduct") + 0.5) / (others(could, "adduct") + 1)
    return pd.DataFrame(
        {
            "mass_alone": (
                (_count(candidates, species, "subclass") == 0) & (candidates["class_shown"] < SHOWN)
            )
            * 1.0,
            "class_seen": _some(others(species, "subclass")),
            "ion_seen": _some(others(shown, "subclass", "adduct")),
            "adduct_share": np.log(np.clip(share, 0.005, 1)),
            "same_ion": others(shown, "subclass", "adduct"),
        }
    )


def retention_terms(candidates: pd.DataFrame, sure: pd.DataFrame, span_s: float) -> pd.DataFrame:
    """How well each candidate's time fits its carbons and double bonds."""
    expected, spread = predict_retention(sure, candidates)
    odds = retention_odds(candidates["rt_s"].to_numpy() - expected, spread, span_s)
    return pd.DataFrame(
        {
            "retention_fits": np.maximum(odds, 0),
            "retention_misses": np.maximum(-odds, 0),
            "expected_rt_s": expected,
            "rt_spread_s": spread,
        }
    )


def other_ion_terms(candidates: pd.DataFrame, likely: pd.DataFrame, coelution_s: float) -> pd.DataFrame:
    """The best `chance` among the features that elute with each candidate as another ion of its species."""
    likely = likely.dropna(subset="rt_s").sort_values("species")
    species = candidates["species"].to_numpy(dtype=float)
    own, other = within(likely["species"].to_numpy(dtype=float), species, species)
    pairs = likely.iloc[other].set_axis(own)[["rt_s", "adduct", "chance"]]
    together = np.abs(pairs["rt_s"].to_numpy() - candidates["rt_s"].to_numpy()[own]) <= coelution_s
    pairs = pairs[together & (pairs["adduct"].to_numpy() != candidates["adduct"].to_numpy()[own])]
    best = pairs.sort_values("chance")
    best = best[~best.index.duplicated(keep="last")].reindex(candidates.index)
    return pd.DataFrame({"other_ion": best["chance"].fillna(0.0), "other_adduct": best["adduct"]})


def _count(candidates: pd.DataFrame, rows: pd.DataFrame, *columns: str) -> Floats:
    """How many of the rows agree with each candidate in these columns."""
    counts = rows.groupby(list(columns)).size().rename("count").reset_index()
    return np.asarray(candidates[list(columns)].merge(counts, how="left")["count"].fillna(0), dtype=float)


def _some(count: Floats) -> Floats:
    return np.asarray(np.log1p(np.minimum(count, _MANY)) / np.log1p(_MANY))
