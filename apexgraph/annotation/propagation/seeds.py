"""Choosing the seeds of a propagation, and checking each against its own m/z."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from apexgraph.annotation.calibration.fit import Calibration
from apexgraph.chemistry.adducts import Adduct, parse_adduct, usual_adducts
from apexgraph.chemistry.formula import Formula, parse_formula
from apexgraph.errors import InputError
from apexgraph.models import FeatureTable, Seed

# A seed has other evidence for it, so its mass may be further off than a proposal's.
_LEAST_TOLERANCE_PPM = 10.0
_LEAST_TOLERANCE_DA = 0.002


@dataclass(frozen=True)
class Start:
    """A seed as a propagation takes it."""

    seed: Seed
    feature_id: str
    formula: Formula | None
    adduct: Adduct | None
    error_ppm: float | None
    usable: bool = True

    @property
    def name(self) -> str | None:
        """The name to hand on. One that rests on a mass alone is not handed on."""
        return None if "mass_only" in self.seed.flags else self.seed.name

    @property
    def confidence(self) -> float:
        """As in cypher/annotations/joined."""
        if self.seed.source == "person":
            return 1.0
        return 0.5 if "mass_only" in self.seed.flags else 0.9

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
    """The seed unchecked. One without an adduct is taken for the commonest ion."""
    feature_id = features.ids[seed.position]
    if not seed.formula:
        return Start(seed, feature_id, None, None, None)
    formula = parse_formula(seed.formula)
    adduct = parse_adduct(seed.adduct) if seed.adduct else usual_adducts(features.polarity[seed.position])[0]
    return Start(
        seed, feature_id, formula, adduct, adduct.error_ppm(formula, float(features.mz[seed.position]))
    )


def checked(seed: Seed, features: FeatureTable, calibration: Calibration, tolerance_ppm: float) -> Start:
    """The seed under its own adduct or else the first usual one that fits; not `usable` if none does."""
    given = as_given(seed, features)
    if given.formula is None or given.adduct is None:
        return given
    mz, polarity = float(features.mz[seed.position]), features.polarity[seed.position]
    allowed = max(_LEAST_TOLERANCE_PPM, 2 * tolerance_ppm, _LEAST_TOLERANCE_DA / mz * 1e6)
    for adduct in (given.adduct, *usual_adducts(polarity)):
        error = adduct.error_ppm(given.formula, mz)
        if adduct.polarity == polarity and abs(error - calibration.centre_ppm(mz)) <= allowed:
            return Start(seed, given.feature_id, given.formula, adduct, error)
    return Start(seed, given.feature_id, given.formula, given.adduct, given.error_ppm, usable=False)
