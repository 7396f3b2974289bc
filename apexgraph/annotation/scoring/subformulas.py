"""Every subformula of each candidate that fits a peak of its spectrum.

Only the atoms other than C and H are listed. What is left of a peak's mass is C and H in at most one way,
as carbon weighs a whole 12 and so the fraction counts the hydrogens.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.chemistry.adducts import Adduct
from apexgraph.chemistry.elements import MASSES, VALENCES
from apexgraph.chemistry.formula import Formula
from apexgraph.chemistry.formula_table import COLUMN, ELEMENTS, FormulaTable, Mask
from apexgraph.chemistry.windows import spans
from apexgraph.models import Floats, Integers

_HETEROATOMS = ("Se", "Si", "I", "Br", "P", "Cl", "F", "S", "N", "O")
_CODES = FormulaTable(np.eye(len(ELEMENTS), dtype=np.int16)).codes
_LOG_FACTORIALS = np.append(0, np.cumsum(np.log(np.arange(1, 10_000))))
_H_FRACTION = MASSES["H"] - 1
_SKELETONS_A_PART, _SKELETONS_IN_CACHE = 60_000, 2_000
_ATOM_DA = 13.0  # a heavy atom with its hydrogens


class Subformulas(NamedTuple):
    candidate: Integers
    peak: Integers
    error_da: Floats
    is_radical: Mask
    chance: Floats  # that a fragment of this nominal mass has these atoms, if they were dealt at random
    loss_code: Integers  # as `FormulaTable.codes`


class _Skeletons(NamedTuple):
    """Each choice of a candidate's heteroatoms."""

    candidate: Integers
    mass: Floats
    atoms: Integers
    bonds: Integers
    log_ways: Floats
    code: Integers


def fragmenting_ions(found: Candidates, adducts: Sequence[Adduct]) -> tuple[FormulaTable, Floats]:
    """Each molecule with one proton more or less, and the mass that a metal adds in place of a proton.

    What else an adduct adds, such as ammonia or formic acid, is the first thing to leave.
    """
    bare = [replace(adduct, multimer=1, change=_bare_change(adduct)) for adduct in adducts]
    return found.ions(bare), np.array([_metal_shift(adduct.change) for adduct in adducts])[found.adduct]


def skeleton_counts(ions: FormulaTable) -> Integers:
    return np.asarray(np.prod([ions.count(element) + 1 for element in _HETEROATOMS], axis=0, dtype=np.int64))


def subformulas(
    ions: FormulaTable, metals: Floats, mz: Floats, tolerance_da: Floats
) -> Iterator[Subformulas]:
    """`mz` and `tolerance_da` have a row of peaks for each ion, with 0 for no peak."""
    parts = np.cumsum(skeleton_counts(ions)) // _SKELETONS_A_PART
    for start, end in pairwise([*np.flatnonzero(np.diff(parts, prepend=-1)).tolist(), len(ions)]):
        rows = slice(start, end)
        part = _explain(ions[rows], metals[rows], mz[rows], tolerance_da[rows])
        yield part._replace(candidate=part.candidate + start)


def _explain(ions: FormulaTable, metals: Floats, mz: Floats, tolerance_da: Floats) -> Subformulas:
    skeletons = _skeletons(ions, metals)
    row, peak = _fitting(skeletons, ions, mz, tolerance_da)
    candidate = skeletons.candidate[row]
    *counts, error = _as_hydrocarbon(mz[candidate, peak] - skeletons.mass[row])
    carbon, hydrogen = (each.astype(np.int64) for each in counts)
    unsaturation = 1 + (2 * carbon - hydrogen + skeletons.bonds[row]) / 2
    all_carbon = ions.count("C").astype(np.int64)[candidate]
    real = np.flatnonzero((unsaturation >= -0.5) & (unsaturation <= carbon + 2) & (carbon <= all_carbon))
    row, peak, candidate, error = row[real], peak[real], candidate[real], error[real]
    carbon, hydrogen = carbon[real], hydrogen[real]
    unsaturation, all_carbon = unsaturation[real], all_carbon[real]

    # Each heavy atom goes to the fragment by its share of the mass, and so do rings and double bonds.
    share = np.clip(mz[candidate, peak] / ions.masses[candidate], 0.02, 0.98)
    heavy = (ions.counts.sum(axis=1) - ions.count("H"))[candidate]
    taken, variance = skeletons.atoms[row] + carbon, share * (1 - share)
    log_chance = skeletons.log_ways[row] + _log_choose(all_carbon, carbon)
    log_chance += taken * np.log(share) + (heavy - taken) * np.log1p(-share)
    whole = ions.unsaturation[candidate]
    spread = np.sqrt(1.5 + 1.5 * variance * np.abs(whole))
    log_chance -= ((unsaturation - share * whole - (1 - share)) / spread) ** 2 / 2
    chance = np.exp(log_chance) * _ATOM_DA * np.sqrt(heavy * variance) / (2 * spread)
    code = skeletons.code[row] + carbon * _CODES[COLUMN["C"]] + hydrogen * _CODES[COLUMN["H"]]
    is_radical = unsaturation % 1 == 0
    return Subformulas(
        candidate, peak, error, is_radical, np.minimum(chance, 1), ions.codes[candidate] - code
    )


def _skeletons(ions: FormulaTable, metals: Floats) -> _Skeletons:
    candidate, has_metal = spans(np.zeros(len(ions), dtype=np.int64), 1 + (metals > 0))
    none = np.zeros(len(candidate), dtype=np.int64)
    found = _Skeletons(candidate, has_metal * metals[candidate], none, none, none.astype(float), none)
    for element in _HETEROATOMS:
        if ions.count(element).any():
            most = ions.count(element).astype(np.int64)[found.candidate]
            row, count = spans(0 * most, most + 1)
            found = _Skeletons(
                found.candidate[row],
                found.mass[row] + count * MASSES[element],
                found.atoms[row] + count,
                found.bonds[row] + count * (VALENCES[element] - 2),
                found.log_ways[row] + _log_choose(most[row], count),
                found.code[row] + count * _CODES[COLUMN[element]],
            )
    return found


def _fitting(
    skeletons: _Skeletons, ions: FormulaTable, mz: Floats, tolerance_da: Floats
) -> tuple[Integers, Integers]:
    """The pairs of a skeleton and a peak. This is most of the work, so it is done in single precision."""
    peaks, tolerance = np.where(mz > 0, mz, -99).astype(np.float32), tolerance_da.astype(np.float32)
    masses, most_hydrogen = skeletons.mass.astype(np.float32), ions.count("H").astype(np.float32) + 2
    pairs = []
    for start in range(0, len(masses), _SKELETONS_IN_CACHE):
        rows = slice(start, start + _SKELETONS_IN_CACHE)
        own = skeletons.candidate[rows]
        carbon, hydrogen, error = _as_hydrocarbon(peaks.take(own, axis=0) - masses[rows, None])
        fits = (np.abs(error) <= tolerance.take(own, axis=0)) & (carbon >= 0) & (hydrogen >= 0)
        fits &= hydrogen <= np.minimum(most_hydrogen[own, None], 2 * carbon + 12)
        pairs.append(np.flatnonzero(fits) + start * mz.shape[1])
    return np.divmod(np.concatenate(pairs), mz.shape[1])


def _as_hydrocarbon(mass: NDArray[np.floating[Any]]) -> tuple[Floats, Floats, Floats]:
    nominal = np.floor(mass + 0.04)
    fraction = mass - nominal
    carbon = np.rint((nominal - fraction / _H_FRACTION) / 12)
    hydrogen = nominal - 12 * carbon
    return carbon, hydrogen, fraction - _H_FRACTION * hydrogen


def _log_choose(total: Integers, taken: Integers) -> Floats:
    return np.asarray(_LOG_FACTORIALS[total] - _LOG_FACTORIALS[taken] - _LOG_FACTORIALS[total - taken])


def _bare_change(adduct: Adduct) -> Formula:
    losses = {element: count for element, count in adduct.change.items() if count < 0 and element != "H"}
    return adduct.change if losses else Formula({"H": 1 if adduct.charge > 0 else -1})


def _metal_shift(change: Mapping[str, int]) -> float:
    return sum((MASSES[metal] - MASSES["H"]) * change.get(metal, 0) for metal in ("Li", "Na", "K"))
