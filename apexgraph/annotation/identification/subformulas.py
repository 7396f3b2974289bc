"""The parts of a formula that the peaks of a spectrum may be."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from apexgraph.chemistry.adducts import Adduct
from apexgraph.chemistry.cleavage import Packing
from apexgraph.chemistry.elements import ELECTRON_MASS, MASSES, VALENCES
from apexgraph.chemistry.formula import Formula, parse_formula
from apexgraph.models import Floats, Integers, Spectrum
from apexgraph.networks.pairs import expand, spans

_PEAKS, _PEAKS_FOR_SPREAD = 30, 5
_WEAKEST = 0.003
_SMALLEST_MZ = 200.0  # below it, errors stop shrinking in step with m/z
_NARROWEST_DA, _WIDEST_DA, _USUAL_DA = 0.0008, 0.005, 0.003  # spreads, of which a peak may be three off
_METALS = ("Li", "Na", "K")
_MOST_PARTS = 200_000
_HYDROGEN = MASSES["H"]


class Readings(NamedTuple):
    """Each way to read a peak as a neutral part of the formula with a charge carrier."""

    mz: Floats  # of the strongest peaks below the precursor
    weights: Floats  # of those peaks: the root of their relative intensity
    peaks: Integers  # for each reading, its peak
    parts: Integers  # packed
    carriers: Integers  # an index into `carriers_of`
    errors_da: Floats
    fits: Floats  # from 0 to 1


def carriers_of(adduct: Adduct) -> list[Formula]:
    """What may turn a neutral fragment of this ion into an ion."""
    if adduct.charge < 0:
        return [Formula({"H": -1})]
    return [
        Formula({element: 1}) for element in ("H", *_METALS) if element == "H" or element in adduct.change
    ]


class Subformulas:
    """All the parts of one formula."""

    def __init__(self, formula: str) -> None:
        self.packing = Packing(parse_formula(formula))
        self._mass, self._hydrogens = self.packing.formula.mass, self.packing.formula.get("H", 0)
        # Each row is a packed formula without hydrogen, and the most hydrogens that it can hold.
        parts, masses = np.array([[0, 2]]), np.zeros(1)
        for element, count in self.packing.formula.items():
            if element != "H" and len(masses) * count < _MOST_PARTS:
                counts = np.arange(count + 1)
                step = [self.packing.atom(element), VALENCES.get(element, 2) - 2]
                parts = (parts[:, None] + counts[:, None] * step).reshape(-1, 2)
                masses = (masses[:, None] + counts * MASSES[element]).ravel()
        carbon, nitrogen, oxygen, phosphorus, sulfur = (
            self.packing.counts(parts[:, 0], one) for one in "CNOPS"
        )
        acids = 4 * (phosphorus + sulfur)
        likely = (carbon + acids > 0) & (nitrogen <= carbon + 2) & (oxygen <= carbon + acids + 2)
        parts, masses = parts[likely], masses[likely]
        # Hydrogens do not change what is left of a mass on division by theirs.
        order = np.argsort(masses % _HYDROGEN)
        self._parts, self._masses = parts[order], masses[order]
        remainders = self._masses % _HYDROGEN
        self._remainders = np.concatenate([remainders - _HYDROGEN, remainders, remainders + _HYDROGEN])

    def read(self, spectrum: Spectrum, adduct: Adduct, spread_da: float) -> Readings:
        """The readings of a spectrum, given the spread of its mass errors up to m/z 200."""
        shifts = np.array([one.mass for one in carriers_of(adduct)]) - np.sign(adduct.charge) * ELECTRON_MASS
        # Every isomer explains the whole molecule alike.
        highest = min(spectrum.precursor_mz * abs(adduct.charge), self._mass + shifts.max()) - 1.5
        whole = np.abs(spectrum.mz - self._mass - shifts[0]) < 1.5
        whole |= np.abs(spectrum.mz - spectrum.precursor_mz) < 1.5
        below = np.flatnonzero((spectrum.mz < highest) & ~whole & (spectrum.intensities > 0))
        strongest = below[np.argsort(-spectrum.intensities[below], kind="stable")[:_PEAKS]]
        relative = spectrum.intensities[strongest] / spectrum.intensities[strongest[:1]]
        mz, weights = spectrum.mz[strongest[relative >= _WEAKEST]], np.sqrt(relative[relative >= _WEAKEST])

        neutral = (mz[:, None] - shifts).ravel()
        spread = np.repeat(np.maximum(mz / _SMALLEST_MZ, 1) * spread_da, len(shifts))
        remainder = neutral % _HYDROGEN
        row, part = expand(*spans(self._remainders, remainder - 3 * spread, remainder + 3 * spread))
        part %= len(self._masses) or 1
        hydrogens = np.rint((neutral[row] - self._masses[part]) / _HYDROGEN).astype(np.int64)
        most = np.minimum(self._parts[part, 1] + 1, self._hydrogens + 2)
        possible = (hydrogens >= 0) & (hydrogens <= most)
        row, part, hydrogens = row[possible], part[possible], hydrogens[possible]
        errors = neutral[row] - self._masses[part] - hydrogens * _HYDROGEN
        peaks, carriers = np.divmod(row, len(shifts))
        fits = np.exp(-((errors / spread[row]) ** 2) / 4)
        return Readings(mz, weights, peaks, self._parts[part, 0] + hydrogens, carriers, errors, fits)


def fragment_spread_da(examples: Iterable[tuple[str, Adduct, Spectrum]]) -> float:
    """The spread of a study's MS2 errors, from some spectra with their likeliest formula and adduct."""
    errors = []
    for formula, adduct, spectrum in examples:
        readings = Subformulas(formula).read(spectrum, adduct, _WIDEST_DA)
        nearest = np.full(len(readings.mz), np.inf)
        np.minimum.at(nearest, readings.peaks, np.abs(readings.errors_da))
        # A heavy peak is near some part by chance.
        errors += nearest[np.isfinite(nearest) & (readings.mz < _SMALLEST_MZ)][:_PEAKS_FOR_SPREAD].tolist()
    if len(errors) < 20:
        return _USUAL_DA
    return float(np.clip(2 * np.median(errors), _NARROWEST_DA, _WIDEST_DA))
