"""The mass errors that a calibration is fitted to."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apexgraph.chemistry.adducts import parse_adduct, usual_adducts
from apexgraph.chemistry.formula import parse_formula
from apexgraph.chemistry.formula_table import FormulaTable
from apexgraph.chemistry.windows import within
from apexgraph.data.hmdb4 import hmdb4_formulas
from apexgraph.errors import InputError
from apexgraph.models import FeatureTable, Floats, Integers, Polarity, Seed

WINDOW_PPM = 50.0
_UNIQUE_PPM = 5.0
_SEED_WEIGHT = 2.0


class MassErrors(NamedTuple):
    mz: Floats
    ppm: Floats
    weight: Floats
    from_seed: NDArray[np.bool_]
    position: Integers


def mass_errors(features: FeatureTable, seeds: Sequence[Seed], polarity: Polarity | None) -> MassErrors:
    """Errors within the window: of the seeds, and of other features as [M+H]+ or [M-H]- of HMDB."""
    sides: list[Polarity] = [polarity] if polarity else ["positive", "negative"]
    known = {
        seed.position: error
        for seed in seeds
        if features.polarity[seed.position] in sides
        and abs(error := _seed_error(features, seed)) <= WINDOW_PPM
    }
    positions, errors = [np.array(list(known), dtype=np.int64)], [np.array(list(known.values()), dtype=float)]
    polarities = np.array(features.polarity, dtype=str)
    is_single = True if features.charges is None else features.charges <= 1
    for side in sides:
        members = np.setdiff1d(np.flatnonzero((polarities == side) & is_single), positions[0])
        ions, mz = usual_adducts(side)[0].mz(_unique_masses()), features.mz[members]
        feature, ion = within(ions, mz / (1 + WINDOW_PPM / 1e6), mz / (1 - WINDOW_PPM / 1e6))
        positions.append(members[feature])
        errors.append((mz[feature] / ions[ion] - 1) * 1e6)
    mz = features.mz[np.concatenate(positions)]
    from_seed = np.arange(len(mz)) < len(known)
    # Isomers and the pieces of a split peak repeat one match, so they count for less.
    ascending = np.sort(features.mz)
    alike = np.searchsorted(ascending, mz * (1 + 3e-6), "right") - np.searchsorted(ascending, mz * (1 - 3e-6))
    weight = np.where(from_seed, _SEED_WEIGHT, 1.0) / np.sqrt(alike)
    return MassErrors(mz, np.concatenate(errors), weight, from_seed, np.concatenate(positions))


def _seed_error(features: FeatureTable, seed: Seed) -> float:
    """Under the seed's own adduct, or else the usual one that fits best."""
    if seed.formula is None:
        return np.inf
    try:
        formula = parse_formula(seed.formula)
        adducts = (
            [parse_adduct(seed.adduct)] if seed.adduct else usual_adducts(features.polarity[seed.position])
        )
    except InputError:
        return np.inf
    return min((adduct.error_ppm(formula, float(features.mz[seed.position])) for adduct in adducts), key=abs)


@cache
def _unique_masses() -> Floats:
    """Masses of HMDB's neutral formulas that no other lies close to."""
    table = FormulaTable.parse([known.formula for known in hmdb4_formulas()])
    masses = np.sort(table.masses[table.is_molecule()])
    apart = np.diff(masses) > masses[1:] * _UNIQUE_PPM / 1e6
    return np.asarray(masses[np.append(apart, True) & np.append(True, apart)])
