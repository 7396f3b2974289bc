"""Changes of formula that are in no list of transformations, and how likely each is to be the right one.

A relative differs from its seed by a few atoms, so few changes fit the difference of their masses.
"""

from collections.abc import Iterable
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from apexgraph.annotation.propagation.masses import MassAccuracy, error_density
from apexgraph.annotation.propagation.spectra import Alike
from apexgraph.chemistry.adducts import Adduct
from apexgraph.chemistry.elements import MASSES, VALENCES
from apexgraph.chemistry.formula import Formula
from apexgraph.models import Floats, Integers
from apexgraph.networks.pairs import expand, spans

ELEMENTS = ("C", "H", "O", "N", "P", "S", "F", "Cl", "Br", "I")
CARBON, HYDROGEN, OXYGEN, NITROGEN = range(4)
RARE = slice(4, None)  # the elements that mark a class
HALOGENS = slice(6, None)

_MOST_OF = {"N": 4, "P": 1, "S": 2, "F": 3, "Cl": 2, "Br": 1, "I": 1}
_MOST_HETEROATOMS, _MOST_OXYGEN, _MOST_UNSATURATION = 5, 12, 7
_LARGEST_SHARE = 0.6  # of the atoms that may differ
_MASSES = np.array([MASSES[element] for element in ELEMENTS])
_UNSATURATION = np.array([VALENCES[element] - 2 for element in ELEMENTS]) / 2
_CH2 = np.array(Formula({"C": 1, "H": 2}).counts(ELEMENTS))


class Changes(NamedTuple):
    """For rows of an `Alike`, the changes that fit, as counts of `ELEMENTS`, and their scores' terms."""

    pair: Integers
    counts: Integers
    terms: dict[str, Floats]


def element_counts(formulas: Iterable[Formula]) -> Integers:
    return np.array([each.counts(ELEMENTS) for each in formulas], dtype=np.int64).reshape(-1, len(ELEMENTS))


def unsaturation_change(change: Integers) -> Floats:
    return np.asarray(change @ _UNSATURATION)


def heavy_atoms(counts: Integers) -> Integers:
    return np.asarray(counts.sum(axis=1) - counts[:, HYDROGEN])


def changed_share(first: Integers, second: Integers) -> Floats:
    """The share of the atoms other than hydrogen in which two formulas differ."""
    return heavy_atoms(abs(second - first)) / np.maximum(heavy_atoms(np.maximum(first, second)), 1)


def find_changes(
    alike: Alike, ions: list[tuple[Formula, Adduct]], mz: Floats, masses: MassAccuracy
) -> Changes:
    """Every change that turns a pair's seed, whose formula and adduct are in `ions`, into its feature."""
    observed = mz[alike.feature] / (1 + masses.centre[alike.feature] / 1e6)
    neutral = np.array([adduct.neutral_mass(each) for (_, adduct), each in zip(ions, observed, strict=True)])
    da_in_ppm = observed / 1e6 * np.array([abs(adduct.charge) / adduct.multimer for _, adduct in ions])
    step = neutral - np.array([formula.mass for formula, _ in ions])

    # As in a Kendrick analysis, changes that differ only by CH2 are looked up as one.
    residues, table = _kendrick_table()
    unit, window = _CH2 @ _MASSES, masses.tolerance[alike.feature] * da_in_ppm
    pair, row = expand(*spans(residues, step % unit - window, step % unit + window))
    change = table[row % len(table)].astype(np.int64)
    change += np.rint((step[pair] - change @ _MASSES) / unit).astype(np.int64)[:, None] * _CH2

    seed = element_counts(formula for formula, _ in ions)[pair]
    unsaturation = np.array([formula.unsaturation for formula, _ in ions])[pair] + unsaturation_change(change)
    formula = seed + change
    possible = (formula >= 0).all(axis=1) & (formula[:, CARBON] > 0) & (unsaturation >= 0)
    kept = possible & (changed_share(seed, formula) <= _LARGEST_SHARE)
    pair, seed, change = pair[kept], seed[kept], change[kept]
    feature, deviation = alike.feature[pair], (step[pair] - change @ _MASSES) / da_in_ppm[pair]
    terms = _chemistry_terms(seed, change) | {
        "log_error_density": np.log(error_density(deviation, masses.spread[feature])),
        "log_mz": np.log(mz[feature] / 300),
    }
    return Changes(pair, change, terms)


def _chemistry_terms(seed: Integers, change: Integers) -> dict[str, Floats]:
    size, formula = abs(change), seed + change
    terms = {
        "intercept": np.ones(len(change)),
        "changed_share": changed_share(seed, formula),
        "log_carbons": np.log1p(size[:, CARBON]),
        "log_oxygens": np.log1p(size[:, OXYGEN]),
        "log_nitrogens": np.log1p(size[:, NITROGEN]),
        "log_unsaturation": np.log1p(abs(unsaturation_change(change))),
        "sulfur_and_phosphorus": size[:, RARE].sum(axis=1) - size[:, HALOGENS].sum(axis=1),
        "log_halogens": np.log1p(size[:, HALOGENS].sum(axis=1)),
        "new_elements": ((seed == 0) & (formula > 0))[:, NITROGEN:].sum(axis=1),
        "first_halogen": ~seed[:, HALOGENS].any(axis=1) & formula[:, HALOGENS].any(axis=1),
        "log_exchanged_atoms": np.log1p(
            np.minimum(heavy_atoms(change.clip(0)), heavy_atoms((-change).clip(0)))
        ),
    }
    return {name: np.asarray(values, dtype=float) for name, values in terms.items()}


@cache
def _kendrick_table() -> tuple[Floats, Integers]:
    """Changes without carbon, by their mass modulo CH2. The masses repeat on both sides, to wrap around."""
    heteroatoms = np.array([[each.get(element, 0) for element in ELEMENTS] for each in _heteroatom_changes()])
    oxygens, unsaturations = (np.arange(-most, most + 1) for most in (_MOST_OXYGEN, _MOST_UNSATURATION))
    row, oxygen, unsaturation = (
        axis.ravel() for axis in np.meshgrid(np.arange(len(heteroatoms)), oxygens, unsaturations)
    )
    table = heteroatoms[row]
    table[:, OXYGEN] = oxygen
    table[:, HYDROGEN] = 2 * (unsaturation_change(table) - unsaturation)
    unit = _CH2 @ _MASSES
    residues = table @ _MASSES % unit
    order = np.argsort(residues)
    return np.concatenate([residues[order] + shift for shift in (-unit, 0, unit)]), table[order].astype(
        np.int8
    )


def _heteroatom_changes() -> list[dict[str, int]]:
    """Changes of nitrogen and of up to two other elements."""
    steps = {element: [*range(-most, 0), *range(1, most + 1)] for element, most in _MOST_OF.items()}
    nitrogens = [0, *steps.pop("N")]
    return [
        dict(zip(("N", *others), counts, strict=True))
        for size in range(3)
        for others in combinations(steps, size)
        for counts in product(nitrogens, *(steps[element] for element in others))
        if sum(map(abs, counts)) <= _MOST_HETEROATOMS - (size == 2)
    ]
