"""The terms of the model that says whether a feature is a structural relative of a seed.

The weights are in data/models/relatives.json. There is a set for each kind of evidence that a pair can
have, since a missing spectrum or formula changes what the other terms are worth.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apexgraph.annotation.propagation.changes import (
    CARBON,
    ELEMENTS,
    HALOGENS,
    HYDROGEN,
    NITROGEN,
    OXYGEN,
    RARE,
    changed_share,
    element_counts,
    heavy_atoms,
    unsaturation_change,
)
from apexgraph.annotation.propagation.seeds import Start
from apexgraph.annotation.propagation.spectra import LEAST_COSINE, Alike, FragmentSpectra
from apexgraph.annotation.scoring.model import Model
from apexgraph.chemistry.formula import Formula
from apexgraph.chemistry.structures import RELATIVES_FROM, tanimoto
from apexgraph.errors import InputError
from apexgraph.models import FeatureTable, Floats, Integers

FULL_EVIDENCE = "spectra and formulas"

_SMALL_SHARE = 0.3  # of the atoms, up to which the size of a change says nothing more than what is shared
_USUAL_RETENTION_GAP = 0.4
_FEW_FEATURES = 50  # in a shorter table, ranks of retention would all lie far apart
_SEEDS_FOR_A_TREND = 5


class Pairs(NamedTuple):
    """Seeds and their possible relatives. A formula that is not known is empty."""

    seed: Integers
    feature: Integers
    formulas: Sequence[Formula]
    spectral_edge: NDArray[np.bool_]
    no_spectral_edge: NDArray[np.bool_]  # although both have a spectrum


class Terms(NamedTuple):
    """For each pair: the weights that apply, its cosine (NaN if none counts), and its unweighted terms."""

    evidence: list[str]
    cosine: Floats
    values: dict[str, Floats]


def weights_by_evidence(model: Model) -> dict[str, dict[str, float]]:
    return {FULL_EVIDENCE: model.weights, **model.tables["other_evidence"]}


class RelativeTerms:
    """Describes pairs of one study, given its seeds by position and the seeds that each feature is like."""

    def __init__(
        self, features: FeatureTable, spectra: FragmentSpectra, starts: Mapping[int, Start], alike: Alike
    ) -> None:
        self._mz, self._spectra, self._starts = features.mz, spectra, starts
        self._rivals: dict[int, list[tuple[int, float]]] = {}
        for seed, feature, cosine in zip(*(column.tolist() for column in alike), strict=True):
            self._rivals.setdefault(feature, []).append((seed, cosine))
        timed = np.sort(features.rt_s[np.isfinite(features.rt_s)])
        rank = np.searchsorted(timed, features.rt_s) / max(len(timed), _FEW_FEATURES)
        self._retention = np.where(np.isfinite(features.rt_s), rank, np.nan)
        self._counts = np.zeros((len(features), len(ELEMENTS)), np.int64)
        self._counts[list(starts)] = element_counts(start.molecule or Formula() for start in starts.values())
        self._trend = self._retention_trend()

    def of(self, pairs: Pairs) -> Terms:
        cosine, _ = self._spectra.compare(pairs.seed, pairs.feature)
        # An edge between spectra that look unlike here came from a measure that knows them better.
        cosine[pairs.spectral_edge & (cosine < LEAST_COSINE)] = np.nan
        seed, feature = self._counts[pairs.seed], element_counts(pairs.formulas)
        lighter, heavier = np.sort([self._mz[pairs.seed], self._mz[pairs.feature]], axis=0)
        later = self._retention[pairs.feature] - self._retention[pairs.seed]
        expected = self._trend * np.sign(_lipophilicity(feature) - _lipophilicity(seed))
        change, shared = feature - seed, np.minimum(seed, feature)
        values = {
            "intercept": np.ones(len(cosine)),
            "cosine": cosine,
            "cosine_over_chance": np.maximum(cosine - LEAST_COSINE, 0),
            "likelier_unrelated_seed": self._likelier_unrelated(pairs, cosine),
            "spectral_edge": pairs.spectral_edge,
            "no_spectral_edge": pairs.no_spectral_edge,
            "large_change": np.maximum(changed_share(seed, feature) - _SMALL_SHARE, 0),
            "log_shared_atoms": np.log(np.maximum(heavy_atoms(shared), 1)),
            "log_unsaturation_change": np.log1p(abs(unsaturation_change(change))),
            "log_changed_heteroatoms": np.log1p(abs(change[:, NITROGEN:]).sum(axis=1)),
            "shares_rare_element": shared[:, RARE].any(axis=1),
            "shared_saturation": shared[:, HYDROGEN] / np.maximum(heavy_atoms(shared), 1),
            "changed_mz_share": 1 - lighter / heavier,
            "log_mz": np.log(lighter / 300),
            "retention_gap": np.sqrt(abs(later)) - _USUAL_RETENTION_GAP,
            "wrong_retention_order": np.maximum(-expected * later, 0),
        }
        evidence = [
            f"{'edges' if np.isnan(each) else 'spectra'} and {'formulas' if formula else 'masses'}"
            for each, formula in zip(cosine, pairs.formulas, strict=True)
        ]
        return Terms(evidence, cosine, {name: np.nan_to_num(each * 1.0) for name, each in values.items()})

    def _retention_trend(self) -> float:
        """Near 1 where greasy seeds elute late, as on a reversed phase, and below 0 on HILIC."""
        known = self._counts.any(axis=1) & np.isfinite(self._retention)
        grease, retention = _lipophilicity(self._counts[known]), self._retention[known]
        if known.sum() < _SEEDS_FOR_A_TREND or not np.ptp(grease) or not np.ptp(retention):
            return 0.0
        return float(np.corrcoef(grease, retention)[0, 1])

    def _likelier_unrelated(self, pairs: Pairs, cosine: Floats) -> Floats:
        """By how much the spectrum is more like that of a seed with an unrelated structure."""
        leads = np.zeros(len(cosine))
        for row in np.flatnonzero(np.isfinite(cosine)):
            for rival, theirs in self._rivals.get(pairs.feature[row], ()):
                if theirs - cosine[row] > leads[row] and self._are_unrelated(pairs.seed[row], rival):
                    leads[row] = theirs - cosine[row]
        return leads

    def _are_unrelated(self, first: int, second: int) -> bool:
        ours, theirs = self._starts[first].seed.smiles, self._starts[second].seed.smiles
        try:
            return bool(ours and theirs and tanimoto(ours, theirs) < RELATIVES_FROM)
        except InputError:  # a seed is usable without its structure
            return False


def _lipophilicity(counts: Integers) -> Floats:
    """A rough rank from the formula alone."""
    polar = counts[:, OXYGEN] + counts[:, NITROGEN]
    return np.asarray(counts[:, CARBON] + counts[:, HALOGENS].sum(axis=1) - 1.5 * polar, dtype=float)
