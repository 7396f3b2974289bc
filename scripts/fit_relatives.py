"""Fit the two models of the propagation to compounds of known structure, and write them to the package.

    python scripts/fit_relatives.py DATA/structures

Each set is a folder with features.tsv, spectra.mgf and truth.tsv (formula, adduct and smiles).
`formula_changes` says which formula a feature has, given a seed with a similar spectrum.
`relatives` says whether a feature of known formula is a structural relative of a seed.
"""

import json
import sys
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import expit

from apexgraph.annotation.propagation.changes import element_counts, find_changes
from apexgraph.annotation.propagation.masses import MassAccuracy
from apexgraph.annotation.propagation.relatives import FULL_EVIDENCE, Pairs, RelativeTerms
from apexgraph.annotation.propagation.seeds import as_given
from apexgraph.annotation.propagation.spectra import FragmentSpectra
from apexgraph.annotation.scoring.model import Model
from apexgraph.chemistry.formula import Formula, parse_formula
from apexgraph.chemistry.structures import RELATIVES_FROM, tanimoto
from apexgraph.chemistry.transformations import transformation_set
from apexgraph.importers.spectra.files import read_spectrum_file
from apexgraph.models import Edges, FeatureTable, Floats, Seed, Spectrum
from apexgraph.networks.spectral import find_spectral_edges

SETS = ("fiehn_hilic_pos", "riken_plant_pos", "bafg_drugs_pos", "casmi2016_pos", "riken_lipids_neg")
SPLITS = (0, 3, 6)  # three in ten compounds are seeds, in three ways that share none

_FORMULAS = [
    *("large_change", "log_shared_atoms", "log_unsaturation_change", "log_changed_heteroatoms"),
    *("shares_rare_element", "shared_saturation", "wrong_retention_order"),
]
_MASSES = ["changed_mz_share", "log_mz"]
_SPECTRA = ["cosine", "likelier_unrelated_seed"]
TERMS = {
    FULL_EVIDENCE: [
        "intercept",
        *_SPECTRA,
        "spectral_edge",
        *_FORMULAS,
        "cosine_over_chance",
        "retention_gap",
    ],
    "spectra and masses": ["intercept", *_SPECTRA, *_MASSES, "retention_gap"],
    "edges and formulas": [*("intercept", "spectral_edge", "no_spectral_edge", *_FORMULAS, "retention_gap")],
    "edges and masses": ["intercept", *_MASSES, "retention_gap"],
}
# In a real study some features are not the seed's kind of ion, which standards always are. So each pair is
# also shown as a 13C isotopologue and as a sodium adduct, for which no change is right. The weights of
# these are estimates.
_OTHER_IONS = {0.0: 1.0, 1.003355: 0.15, 21.981944: 0.15}
_LIPID_WEIGHT = 0.2  # nearly all pairs of lipids are relatives, and they are many
_RIDGE = 0.3
_MODELS = Path(__file__).resolve().parents[1] / "apexgraph" / "data" / "models"


def is_seed(feature_id: str, split: int = 0) -> bool:
    return (zlib.crc32(feature_id.encode()) + split) % 10 < 3


def read_truth(folder: Path) -> pd.DataFrame:
    tables = (
        pd.read_csv(folder / f"{name}.tsv", sep="\t", dtype={"feature_id": str})
        for name in ("features", "truth")
    )
    return next(tables).merge(next(tables), on="feature_id")


class KnownSet:
    """One lab's compounds, and the examples that they give for each model."""

    def __init__(self, folder: Path) -> None:
        self.name, truth = folder.name, read_truth(folder)
        polarity: Any = ["negative" if folder.name.endswith("neg") else "positive"] * len(truth)
        self.features = FeatureTable(list(truth["feature_id"]), *truth[["mz", "rt_s"]].to_numpy().T, polarity)
        rows = zip(truth["name"], truth["formula"], truth["adduct"], truth["smiles"], strict=True)
        self.seeds = [Seed(at, *row[:3], smiles=row[3]) for at, row in enumerate(rows)]
        self.formulas = [parse_formula(text) for text in truth["formula"]]
        positions = {feature_id: at for at, feature_id in enumerate(self.features.ids)}
        spectra = [
            Spectrum(positions[each.fields["featureid"]], each.precursor_mz, each.mz, each.intensities)
            for each in read_spectrum_file(folder / "spectra.mgf").records
        ]
        self.spectra, self.no_spectra = (FragmentSpectra(self.features, each) for each in (spectra, []))
        self.spectral = _joined(find_spectral_edges(spectra, polarity))
        self.listed = self._listed()
        changes, relatives = zip(*map(self._examples, SPLITS), strict=True)
        self.changes = (
            pd.concat(changes, keys=SPLITS, names=["split"]).reset_index("split").assign(set=self.name)
        )
        self.relatives = pd.concat(relatives).assign(set=self.name)
        for rows in (self.changes, self.relatives):
            rows["weight"] *= _LIPID_WEIGHT if "lipids" in self.name else 1

    def _listed(self) -> set[tuple[int, int]]:
        """The pairs that a right mass edge joins."""
        at: dict[tuple[Formula, str | None], list[int]] = {}
        for seed, formula in zip(self.seeds, self.formulas, strict=True):
            at.setdefault((formula, seed.adduct), []).append(seed.position)
        return {
            pair
            for seed, formula in zip(self.seeds, self.formulas, strict=True)
            for step in transformation_set("general")
            for other in at.get((formula + step.change, seed.adduct), ())
            for pair in ((seed.position, other), (other, seed.position))
        }

    def _examples(self, split: int) -> tuple[pd.DataFrame, pd.DataFrame]:
        seeds = [seed for seed in self.seeds if is_seed(self.features.ids[seed.position], split)]
        starts = {seed.position: as_given(seed, self.features) for seed in seeds}
        alike = self.spectra.nearest_seeds(np.array(list(starts)))
        ions: Any = [(starts[at].molecule, starts[at].ion) for at in alike.seed.tolist()]
        masses = MassAccuracy(self.features, seeds)
        found, *decoys = (
            find_changes(alike, ions, self.features.mz + shift, masses) for shift in _OTHER_IONS
        )
        counts = element_counts(self.formulas)
        right = (found.counts == (counts[alike.feature] - counts[alike.seed])[found.pair]).all(axis=1)

        def hidden(pairs: set[tuple[int, int]]) -> set[tuple[int, int]]:
            return {(seed, other) for seed, other in pairs if seed in starts and other not in starts}

        near = set(zip(alike.seed.tolist(), alike.feature.tolist(), strict=True))
        explained = set(zip(*(side[found.pair[right]].tolist() for side in alike[:2]), strict=True))
        listed, spectral = hidden(self.listed), hidden(self.spectral)
        with_peaks, without = (
            RelativeTerms(self.features, each, starts, alike) for each in (self.spectra, self.no_spectra)
        )
        relatives = [
            self._rows(with_peaks, explained | listed, formulas=True),
            self._rows(with_peaks, near, formulas=False),
            self._rows(without, listed | (spectral & explained), formulas=True),
            self._rows(without, listed, formulas=True, edges=False),
            self._rows(without, spectral & near, formulas=False),
        ]
        changes = [
            pd.DataFrame(each.terms).assign(
                pair=each.pair, shift=shift, weight=weight, right=False if shift else right
            )
            for each, (shift, weight) in zip([found, *decoys], _OTHER_IONS.items(), strict=True)
        ]
        return pd.concat(changes), pd.concat(relatives).assign(weight=1.0)

    def _rows(
        self, terms: RelativeTerms, chosen: set[tuple[int, int]], *, formulas: bool, edges: bool = True
    ) -> pd.DataFrame:
        pairs = sorted(chosen)
        seed, feature = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
        spectral = np.array([pair in self.spectral for pair in pairs], dtype=bool)
        known = [self.formulas[at] if formulas else Formula() for at in feature]
        found = terms.of(Pairs(seed, feature, known, spectral & edges, ~spectral & edges))
        related = [tanimoto(*(str(self.seeds[at].smiles) for at in pair)) >= RELATIVES_FROM for pair in pairs]
        return pd.DataFrame(found.values).assign(evidence=found.evidence, related=related)


def fit(sets: Sequence[KnownSet]) -> dict[str, Model]:
    """Both models, by name."""
    relatives = pd.concat([each.relatives for each in sets])
    weights = {
        evidence: _logistic(relatives[relatives["evidence"] == evidence], terms)
        for evidence, terms in TERMS.items()
    }
    changes = _softmax(pd.concat([each.changes for each in sets]))
    tables: dict[str, Any] = {"fitted_on": [each.name for each in sets]}
    return {
        "formula_changes": Model("formula_changes", changes, tables),
        "relatives": Model("relatives", weights.pop(FULL_EVIDENCE), tables | {"other_evidence": weights}),
    }


def _logistic(rows: pd.DataFrame, terms: list[str]) -> dict[str, float]:
    values, (related, counted) = rows[terms].to_numpy(float), rows[["related", "weight"]].to_numpy(float).T

    def loss(weights: Floats) -> tuple[float, Floats]:
        score = values @ weights
        return counted @ (np.logaddexp(0, score) - related * score), values.T @ (
            counted * (expit(score) - related)
        )

    return _minimum(loss, terms)


def _softmax(rows: pd.DataFrame) -> dict[str, float]:
    """Each pair chooses among its changes and "none of these", which scores 0."""
    pair = rows.groupby(["set", "split", "shift", "pair"]).ngroup().to_numpy()
    terms = [
        name for name in rows.columns if name not in ("set", "split", "shift", "pair", "right", "weight")
    ]
    values, (right, counted) = rows[terms].to_numpy(float), rows[["right", "weight"]].to_numpy(float).T
    of_pair = np.bincount(pair, counted) / np.bincount(pair)

    def loss(weights: Floats) -> tuple[float, Floats]:
        score = values @ weights
        total = 1 + np.bincount(pair, np.exp(score))
        slope = values.T @ (counted * (np.exp(score) / total[pair] - right))
        return of_pair @ np.log(total) - (counted * right) @ score, slope

    return _minimum(loss, terms)


def _minimum(loss: Any, terms: list[str]) -> dict[str, float]:
    ridge = np.array([0.0 if term == "intercept" else _RIDGE for term in terms])

    def penalised(weights: Floats) -> tuple[float, Floats]:
        value, slope = loss(weights)
        return value + ridge @ weights**2 / 2, slope + ridge * weights

    best = minimize(penalised, np.zeros(len(terms)), jac=True, method="L-BFGS-B")
    return dict(zip(terms, best.x.round(3).tolist(), strict=True))


def _joined(edges: Edges) -> set[tuple[int, int]]:
    source, target = edges.source.tolist(), edges.target.tolist()
    return {*zip(source, target, strict=True), *zip(target, source, strict=True)}


if __name__ == "__main__":
    for name, model in fit([KnownSet(Path(sys.argv[1]) / each) for each in SETS]).items():
        stored = {"weights": model.weights, "tables": model.tables}
        (_MODELS / f"{name}.json").write_text(json.dumps(stored, indent=2) + "\n", encoding="utf-8")
