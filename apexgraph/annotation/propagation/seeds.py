"""Choosing the seeds of a propagation, and checking each against its own m/z."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

from apexgraph.annotation.propagation.masses import MassAccuracy
from apexgraph.chemistry.adducts import Adduct, parse_adduct, usual_adducts
from apexgraph.chemistry.formula import Formula, parse_formula
from apexgraph.chemistry.ion_fit import fit_ion
from apexgraph.chemistry.tolerances import FITS_PPM
from apexgraph.errors import InputError
from apexgraph.models import FeatureTable, Seed


@dataclass(frozen=True)
class Start:
    """A seed as a propagation takes it. Its relatives are changes of `molecule`, seen as `ion`."""

    seed: Seed
    feature_id: str
    formula: Formula | None
    adduct: Adduct | None
    error_ppm: float | None
    molecule: Formula | None = None
    ion: Adduct | None = None
    usable: bool = True
    is_doubtful: bool = False

    @property
    def name(self) -> str | None:
        """The name to hand on. One that rests on a mass alone is not handed on."""
        return None if "mass_only" in self.seed.flags else self.seed.name

    def __str__(self) -> str:
        return f"{self.feature_id} ({self.seed.name or self.seed.formula})"


def name_search(seed_name: str | None) -> re.Pattern[str]:
    try:
        return re.compile(seed_name or "")
    except re.error as error:
        raise InputError(
            f"--seed-name {seed_name!r} is not a regular expression: {error}",
            hint=r"Put a backslash before a bracket, as in PC\(34:1\).",
        ) from None


def named_seeds(seeds: Sequence[Seed], seed_name: str | None) -> list[Seed]:
    search = name_search(seed_name)
    return [seed for seed in seeds if not seed_name or (seed.name and search.search(seed.name))]


def as_given(seed: Seed, features: FeatureTable) -> Start:
    """The seed unchecked. A formula without an adduct is taken for the commonest ion."""
    feature_id, adduct = features.ids[seed.position], parse_adduct(seed.adduct) if seed.adduct else None
    if not seed.formula:
        return Start(seed, feature_id, None, adduct, None)
    formula, adduct = (
        parse_formula(seed.formula),
        adduct or usual_adducts(features.polarity[seed.position])[0],
    )
    error_ppm = adduct.error_ppm(formula, float(features.mz[seed.position]))
    return Start(seed, feature_id, formula, adduct, error_ppm, formula, adduct)


def checked(seed: Seed, features: FeatureTable, masses: MassAccuracy) -> Start:
    """The seed under its own adduct if that holds, or else under a usual one; not `usable` if none does."""
    given, at = as_given(seed, features), seed.position
    if given.formula is None:
        return given
    test = partial(
        fit_ion,
        given.formula,
        float(features.mz[at]),
        features.polarity[at],
        given.adduct,
        tolerance_ppm=max(FITS_PPM, 2 * float(masses.tolerance[at])),
    )
    # A person is not overruled by a calibration, and a curation stays until a person changes it.
    centres = [float(masses.centre[at])] + [0.0] * (seed.source == "person")
    for only_that_adduct, centre_ppm in product((True, False) if seed.adduct else (False,), centres):
        fit = test(only_that_adduct=only_that_adduct, centre_ppm=centre_ppm)
        if fit.holds(seed.source) or seed.origin == "curation":
            molecule, ion = _as_protonated(given.formula, fit.adduct)
            found = replace(given, adduct=fit.adduct, error_ppm=fit.error_ppm, molecule=molecule, ion=ion)
            return replace(found, is_doubtful=fit.verdict != "fits")
    return replace(given, usable=False)


def _as_protonated(formula: Formula, adduct: Adduct) -> tuple[Formula, Adduct]:
    """A cation such as carnitine's, [M]+, is the same ion as [M+H]+ of the neutral molecule."""
    neutral = formula - Formula({"H": adduct.charge})
    if (
        adduct.change
        or adduct.multimer > 1
        or neutral.unsaturation % 1
        or min(neutral.values(), default=-1) < 0
    ):
        return formula, adduct
    sign = "+" if adduct.charge > 0 else "-"
    return neutral, parse_adduct(f"[M{sign}{abs(adduct.charge)}H]{abs(adduct.charge)}{sign}")
