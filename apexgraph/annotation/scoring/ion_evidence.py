"""What is known of a study's features before any is assigned: their ion network, and rejected formulas."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from apexgraph.chemistry.elements import isotope
from apexgraph.chemistry.formula_table import FormulaTable, Mask
from apexgraph.chemistry.windows import within
from apexgraph.models import Edges, FeatureTable, Floats, Integers

ISOTOPES = {
    "13C": ("C", 13),
    "15N": ("N", 15),
    "18O": ("O", 18),
    "34S": ("S", 34),
    "37Cl": ("Cl", 37),
    "81Br": ("Br", 81),
}
_HALOGEN_STEP_DA, _STEP_PPM, _STEP_S = (1.9955, 1.9995), 10.0, 10.0


@dataclass(frozen=True)
class IonEvidence:
    """Arrays by feature position."""

    is_isotopologue: Mask
    is_form: Mask
    heavy_mz: dict[str, Floats]  # by isotope; NaN where no such peak was found
    ratios: dict[str, Floats]
    main_adducts: dict[int, str]  # of the main ions that have other forms
    form_adducts: dict[int, list[str]]
    charges: Integers  # from the spacing of isotopologues, or else from the table; 0 where unknown
    shows_sulfur: Mask  # strong enough that a 34S peak would have been seen
    lacks_halogen_peak: Mask  # it has a 13C peak, and nothing where the stronger 37Cl or 81Br would be

    @classmethod
    def of(cls, features: FeatureTable, isotopologues: Edges, adducts: Edges) -> IonEvidence:
        positions = np.arange(len(features))
        heavy_mz, ratios = {}, {}
        for label in ISOTOPES:
            rows = isotopologues.properties["isotope"] == label
            heavy_mz[label], ratios[label] = np.full((2, len(features)), np.nan)
            heavy_mz[label][isotopologues.target[rows]] = features.mz[isotopologues.source[rows]]
            ratios[label][isotopologues.target[rows]] = isotopologues.properties["ratio"][rows]
        forms: dict[int, list[str]] = {}
        for main, adduct in zip(adducts.target.tolist(), adducts.properties["adduct"].tolist(), strict=True):
            forms.setdefault(main, []).append(adduct)
        has_carbon_peak = np.isfinite(heavy_mz["13C"])
        spaced = np.nan_to_num(1 / np.maximum(heavy_mz["13C"] - features.mz, 0.1)).round().astype(np.int64)
        charges = np.where(spaced > 1, spaced, 0 if features.charges is None else features.charges)
        return cls(
            np.isin(positions, isotopologues.source),
            np.isin(positions, adducts.source),
            heavy_mz,
            ratios,
            dict(zip(adducts.target.tolist(), adducts.properties["main_adduct"].tolist(), strict=True)),
            forms,
            np.where(charges > 0, charges, spaced),
            _shows_sulfur(features, isotopologues, has_carbon_peak),
            _lacks_halogen_peak(features, has_carbon_peak & (charges <= 1)),
        )


@dataclass(frozen=True)
class Observations:
    features: FeatureTable
    ions: IonEvidence
    rejected: Sequence[tuple[int, str]] = ()  # positions, and formulas that a person ruled out there

    def monoisotopic(self, polarity: str) -> Integers:
        """Positions, in order of m/z."""
        wanted = (np.array(self.features.polarity) == polarity) & ~self.ions.is_isotopologue
        order = np.lexsort((self.features.rt_s, self.features.mz))
        return np.asarray(order[wanted[order]])

    def allows(self, positions: Integers, formulas: FormulaTable) -> Mask:
        """A rejected cation is also ruled out as the [M+H]+ of its neutral form, and the reverse."""
        if not self.rejected:
            return np.ones(len(positions), dtype=bool)
        ruled_out = FormulaTable.parse([formula for _, formula in self.rejected])
        ruled_out = ruled_out.with_hydrogens(-(ruled_out.unsaturation % 1 != 0).astype(np.int64))
        places = np.array([position for position, _ in self.rejected], dtype=np.int64)
        return ~np.isin(formulas.codes + positions, ruled_out.codes + places)


def _shows_sulfur(features: FeatureTable, isotopologues: Edges, has_carbon_peak: Mask) -> Mask:
    """Only in a table that kept 34S peaks, and where one would be as strong as the usual isotopologue."""
    if features.intensity is None or not (isotopologues.properties["isotope"] == "34S").any():
        return np.zeros(len(features), dtype=bool)
    usual = np.median(np.nan_to_num(features.intensity[isotopologues.source], nan=np.inf))
    return has_carbon_peak & (features.intensity * isotope("S", 34)[1] > usual)


def _lacks_halogen_peak(features: FeatureTable, has_carbon_peak: Mask) -> Mask:
    """The table itself is searched, as the ion network leaves out the pairs that it is unsure of."""
    order, light = np.argsort(features.mz), np.flatnonzero(has_carbon_peak)
    mz = features.mz[light]
    slack = mz * _STEP_PPM / 1e6
    row, heavy = within(
        features.mz[order], mz + _HALOGEN_STEP_DA[0] - slack, mz + _HALOGEN_STEP_DA[1] + slack
    )
    apart = np.abs(features.rt_s[light[row]] - features.rt_s[order[heavy]]) > _STEP_S
    lacks = has_carbon_peak.copy()
    lacks[light[row[~apart]]] = False
    return lacks
