"""A study's lipid candidates and their terms. Sure lipids lend their evidence to the others, in rounds."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from apexgraph.annotation.calibration.fit import Calibration
from apexgraph.annotation.lipids.candidates import lipid_ions, list_candidates
from apexgraph.annotation.lipids.fragments import (
    FRAGMENT_TERMS,
    SHOWN,
    FragmentEvidence,
    check_fragments,
    rival_marks,
)
from apexgraph.annotation.lipids.in_source import in_source_ions
from apexgraph.annotation.lipids.links import Links, ruled_out, with_seed_terms
from apexgraph.annotation.lipids.peaks import Fragments
from apexgraph.annotation.lipids.seeds import lipid_seeds, lipid_shares
from apexgraph.annotation.lipids.settings import LipidSettings
from apexgraph.annotation.lipids.study_terms import other_ion_terms, population_terms, retention_terms
from apexgraph.annotation.scoring.model import Model
from apexgraph.models import FeatureTable, Floats, Polarity, Seed, Spectrum

_ROUNDS = 2
_SURE, _LIKELY = 0.8, 0.2
_UNSEPARATED_S = 30.0  # a shorter run was infused
_COELUTION_S = (2.0, 5.0)


class LipidSearch:
    """`candidates` has a row for each lipid ion that fits a feature which no seed names."""

    def __init__(
        self,
        features: FeatureTable,
        spectra: Sequence[Spectrum],
        seeds: Sequence[Seed],
        calibrations: Mapping[Polarity, Calibration],
        settings: LipidSettings,
    ) -> None:
        self.seeds = lipid_seeds(features, seeds)
        self.ions = lipid_ions(self.seeds)
        times = features.rt_s[np.isfinite(features.rt_s)]
        self.span_s = float(np.ptp(times)) if len(times) else 0.0
        self.rt_s = features.rt_s if self.span_s >= _UNSEPARATED_S else np.full(len(features), np.nan)
        self.coelution_s = float(np.clip(self.span_s / 300, *_COELUTION_S))

        rows = self._without_seeds(list_candidates(features, self.ions, calibrations), seeds)
        wanted = {*rows["position"], *(seed.position for seed in self.seeds)}
        self.spectra = {
            each.position: Fragments(each, float(features.mz[each.position]), settings.tolerance_da)
            for each in spectra
            if each.position in wanted
        }
        found = [
            check_fragments(self.spectra[position], self.ions.species[number], adduct)
            if position in self.spectra
            else FragmentEvidence()
            for position, number, adduct in rows[["position", "species", "adduct"]].itertuples(index=False)
        ]
        terms = {term: np.array([getattr(each, term) for each in found], float) for term in FRAGMENT_TERMS}
        terms["rival_marks"] = np.zeros(len(rows))
        for of_feature in rows.groupby("position").indices.values():
            terms["rival_marks"][of_feature] = rival_marks([found[row] for row in of_feature])
        share = rows["subclass"].map(lipid_shares(seeds)).fillna(1.0).to_numpy(float)
        terms["not_isomer"] = share + (1 - share) * terms["class_shown"]
        self.candidates = rows.assign(
            rt_s=self.rt_s[rows["position"]], fragments=np.array(found, object), **terms
        )
        self._seed_rows = self._as_rows()

    def finds_lipids(self, model: Model) -> bool:
        """Whether any seed or spectrum shows a lipid. Masses alone never do."""
        likely = first_chances(self.candidates, model) >= _LIKELY
        return bool(self.seeds) or bool((likely & (self.candidates["class_shown"] >= SHOWN)).any())

    def weigh(self, model: Model, links: Links, witnesses: int | None = None) -> pd.DataFrame:
        """The candidates that remain, with all their terms and their `chance`.

        Only features at positions below `witnesses` lend evidence, which lets a fit add decoys after them.
        """
        own = self.candidates[~ruled_out(self.candidates, self.ions.species, links)]
        own = with_seed_terms(own.reset_index(drop=True), self.seeds, links)
        rows = own.assign(chance=first_chances(own, model))
        for _ in range(_ROUNDS):
            lending = rows if witnesses is None else rows[rows["position"] < witnesses]
            lending = lending.assign(chance=lending["chance"] * lending["not_isomer"])
            likely = pd.concat(
                [self._seed_rows, lending.loc[lending["chance"] >= _LIKELY, self._seed_rows.columns]]
            )
            sure = likely[likely["chance"] >= _SURE]
            shown = sure[sure["class_shown"] >= SHOWN]
            pieces = in_source_ions(own, shown, self.ions.species, self.spectra, self.coelution_s)
            rows = own[~pieces].reset_index(drop=True)
            terms = (
                population_terms(rows, shown, self.ions.table),
                retention_terms(rows, sure, self.span_s),
                other_ion_terms(rows, likely, self.coelution_s),
            )
            rows = pd.concat([rows, *terms], axis=1)
            rows["chance"] = chances(rows, model)
        return rows

    def _without_seeds(self, rows: pd.DataFrame, seeds: Sequence[Seed]) -> pd.DataFrame:
        """A seed's name settles its feature, and a seed's formula allows only that formula."""
        named = [seed.position for seed in seeds if seed.name]
        formulas = {seed.position: seed.formula for seed in seeds if seed.formula}
        fits = [
            position not in formulas or formulas[position] == str(self.ions.species[number].formula)
            for position, number in zip(rows["position"], rows["species"], strict=True)
        ]
        is_open = ~rows["position"].isin(named) & np.array(fits, dtype=bool)
        return rows[is_open].reset_index(drop=True)

    def _as_rows(self) -> pd.DataFrame:
        numbers = {one.shorthand: number for number, one in enumerate(self.ions.species)}
        given = pd.DataFrame(
            [
                (seed.position, numbers.get(seed.lipid.sum_composition, -1), seed.adduct, seed.confidence)
                for seed in self.seeds
            ],
            columns=["position", "species", "adduct", "chance"],
        ).astype(
            {"position": int, "species": int, "adduct": self.ions.table["adduct"].dtype, "chance": float}
        )
        rows = given.merge(self.ions.table, on=["species", "adduct"])
        return rows.assign(rt_s=self.rt_s[rows["position"]], class_shown=1.0)


def chances(rows: pd.DataFrame, model: Model) -> Floats:
    """Each candidate's share of its feature's odds. "None of these" has odds of 1."""
    odds = np.exp(model.score({term: rows[term] for term in model.weights}))
    positions = rows["position"].to_numpy(dtype=np.int64)
    return np.asarray(odds / (1 + np.bincount(positions, odds)[positions]))


def first_chances(rows: pd.DataFrame, model: Model) -> Floats:
    """The chances before anything is known of the study's other lipids."""
    return chances(rows, Model(model.name, model.tables["first_round"]))
