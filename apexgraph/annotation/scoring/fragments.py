"""How well the subformulas of each candidate explain its MS2 spectrum."""

from functools import cache

import numpy as np

from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.annotation.scoring.spectra import PEAKS
from apexgraph.annotation.scoring.study import Study
from apexgraph.annotation.scoring.subformulas import fragmenting_ions, skeleton_counts, subformulas
from apexgraph.chemistry.formula import parse_formula
from apexgraph.chemistry.formula_table import FormulaTable
from apexgraph.models import Floats

STAGE, PROPERTY = "shortlist", "fragment_score"

_NAMES = ("fit", "likelihood", "losses", "choices", "share", "anion_loss", "explained_peaks")
_BESIDE_BEST = ("fit", "likelihood", "losses", "choices")
_REACH = 4.0  # in spreads
_INDEPENDENT_PEAKS = 8.0  # the fragments of one molecule repeat each other, so together they count as so many
_UNEXPLAINED = 0.06  # the likelihood of a peak that is no subformula, beside 1 for one that fits exactly
_RADICAL = 0.35
_NOISE_DA, _NOISE_SHARE = 0.06, 0.3  # how widely noise lies around a nominal mass, and how common it is
_CLUSTERING = 0.7  # heteroatoms stay together in groups, so fragments vary more than if dealt at random
_USUAL_SHARE = 0.7

_LOSSES = """
    H2O H4O2 H6O3 H3N H5NO CO CO2 CH2O CH2O2 CH4O C2O2 C2H2O C2H4O2 CH3 CH4 C2H4 C3H6 C4H8 C5H8 C6H6 C2H6O
    CHN CHNO CH3NO CH5N C2H7N C3H9N C4H11N C2H3N C2H3NO CH2N2 CH5N3 C2H5NO2 C3H5NO2 C5H7NO3 C5H5N5 NO2 NO HNO2
    H2S CH4S CH3S O2S O3S H2O4S HO3P H3O4P C2H8NO4P C5H14NO4P C3H9O6P C6H13O9P HF H2F2 CHF3 CF3 HCl Cl CH3Cl
    HBr Br HI I C5H8O4 C6H10O4 C6H10O5 C6H12O6 C6H8O6 C12H20O9 C12H20O10 C11H18O9 C4H8O4 C3H6O3 C8H13NO5
"""
# Ions of phosphate and sulfate groups and of choline. Their atoms stay together far more than chance has it.
_GROUPS = "H4O4P H2O4P O3P C2H6O4P C3H6O5P C2H7NO4P C4H11NO4P C5H15NO4P C5H14NO C5H12N C3H10N O3S HO4S"


def terms(found: Candidates, study: Study) -> dict[str, Floats]:
    """The sums over peaks are taken beside those of the feature's best explanation."""
    values = {name: np.zeros(len(found)) for name in _NAMES}
    rows = np.flatnonzero(study.spectra.rows[found.position] >= 0)
    if len(rows):
        own = found[rows]
        measured = _measure(own, study)
        best = own.best_of_search(measured["likelihood"])
        for name, each in measured.items():
            values[name][rows] = each - each[best] if name in _BESIDE_BEST else each
    return values


def _measure(found: Candidates, study: Study) -> dict[str, Floats]:
    spectra, adducts = study.spectra, study.priors.adducts
    rows = spectra.rows[found.position]
    spread, weights = spectra.spread_da[rows], spectra.weights[rows]
    ions, metals = fragmenting_ions(found, adducts)
    holds_anion = np.array([each.charge < 0 and each.shift > 30 for each in adducts])[found.adduct]
    methylene, groups = FormulaTable.parse(["CH2"]).codes[0], FormulaTable.parse(_GROUPS.split())
    fit, likelihood, losses = np.zeros((3, len(found) * PEAKS))
    shows_bare_ion = np.zeros(len(found), dtype=bool)
    for part in subformulas(ions, metals, spectra.mz[rows], _REACH * spread):
        cells = part.candidate * PEAKS + part.peak
        width = spread.ravel()[cells]
        close = (1 + (part.error_da / width) ** 2 / 5) ** -3
        usual = close * np.where(part.is_radical, _RADICAL, 1.0)
        # An anion leaves as its acid, or from a choline lipid as its methyl ester.
        is_bare = (part.loss_code == 0) | (holds_anion[part.candidate] & (part.loss_code == methylene))
        is_common = is_bare | (_common_losses().find(part.loss_code) >= 0)
        is_common |= groups.find(ions.codes[part.candidate] - part.loss_code) >= 0
        shows_bare_ion[part.candidate[is_bare]] = True
        np.maximum.at(fit, cells, usual)
        np.maximum.at(losses, cells, close * is_common)
        np.add.at(
            likelihood, cells, usual * np.maximum(part.chance**_CLUSTERING, is_common) * _NOISE_DA / width
        )
    total = weights.sum(axis=1)
    counted = np.minimum(total, _INDEPENDENT_PEAKS)

    def mean(by_peak: Floats) -> Floats:
        return np.asarray(np.einsum("ij,ij->i", by_peak.reshape(weights.shape), weights) / total)

    return {
        "fit": counted * mean(np.log(_UNEXPLAINED + fit)),
        "likelihood": counted * mean(np.log(_NOISE_SHARE + likelihood)),
        "losses": counted * mean(losses),
        "choices": np.sqrt(counted) * np.log(skeleton_counts(ions)),  # many subformulas fit more by chance
        "share": np.sqrt(counted) * (mean((fit > 0).astype(float)) - _USUAL_SHARE),
        "anion_loss": holds_anion * np.where(shows_bare_ion, 1.0, -1.0),
        "explained_peaks": (fit.reshape(weights.shape) > 0).sum(axis=1).astype(float),
    }


@cache
def _common_losses() -> FormulaTable:
    """With the common fatty acids, lost whole or as ketenes."""
    chains = [(14, 0), (16, 0), (16, 1), (18, 0), (18, 1), (18, 2), (18, 3), (20, 4), (20, 5), (22, 6)]
    acids = [f"C{n}H{2 * (n - d) - 2 * ketene}O{2 - ketene}" for n, d in chains for ketene in (0, 1)]
    return FormulaTable.of(map(parse_formula, _LOSSES.split() + acids)).distinct()
