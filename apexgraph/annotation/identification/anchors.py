"""The structures of a study's seeds: as they were given, or else looked up by InChIKey or name."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from apexgraph.annotation.identification.analytes import Analyte, Ion
from apexgraph.chemistry.adducts import parse_adduct, usual_adducts
from apexgraph.chemistry.formula import parse_formula
from apexgraph.chemistry.ion_fit import IonFit, fit_ion
from apexgraph.chemistry.structures import read_structure
from apexgraph.chemistry.tolerances import WRONG_PPM
from apexgraph.errors import InputError
from apexgraph.library.builtin import known_formulas
from apexgraph.library.compound_lists import CompoundList
from apexgraph.library.compounds import Compound, is_cation, less_a_proton, plain_name
from apexgraph.library.lookup import Isomers
from apexgraph.models import Seed

_CATION = parse_adduct("[M]+")
# What spectral libraries write around a name.
_DECORATION = re.compile(r"^(spectral match to |massbank(eu)?:\S+ )|( from nist\d*| - [\d.]+ ?ev)$")


class Anchor(NamedTuple):
    """A seed that settles what its analyte is. Its structure may stay unknown."""

    seed: Seed
    compound: Compound | None
    fit: IonFit | None


def settling_seed(analyte: Analyte) -> tuple[Seed, Ion] | None:
    """The seed that says which compound this is. A formula alone does not, and neither does a mass."""
    ions = {ion.position: ion for ion in analyte.ions}
    for seed in sorted(analyte.seeds, key=lambda seed: -seed.confidence):
        named = seed.name or seed.smiles or seed.inchikey
        if named and "mass_only" not in seed.flags and formula_holds(seed, ions[seed.position]):
            return seed, ions[seed.position]
    return None


def formula_holds(seed: Seed, ion: Ion) -> bool:
    """Whether the seed has no formula, or one that fits its m/z."""
    return not seed.formula or _fit(seed.formula, seed, ion).holds(seed.source)


def formulas_to_search(seeds: Sequence[tuple[Seed, Ion]], lists: Sequence[CompoundList]) -> list[list[str]]:
    """For each seed, the neutral formulas under which the library may have it."""
    given = [seed.formula or _given(seed) for seed, _ in seeds]
    by_mass: list[tuple[float, str]] = []
    if not all(given):
        table = known_formulas()
        neutral = [
            less_a_proton(f) if z else f for f, z in zip(table["formula"], table["charge"], strict=True)
        ]
        by_mass = list(zip(table["mass"] - table["charge"] * parse_formula("H").mass, neutral, strict=True))
        by_mass = sorted(by_mass + [(mass, text) for one in lists for text, mass in one.masses.items()])
    masses = np.array([mass for mass, _ in by_mass])
    found = []
    for (seed, ion), known in zip(seeds, given, strict=True):
        if known:
            formula = known if isinstance(known, str) else known.formula
            found.append([less_a_proton(formula)] if is_cation(formula) else [formula])
            continue
        adducts = [*([parse_adduct(seed.adduct)] if seed.adduct else []), *usual_adducts(ion.polarity)]
        edges = ion.mz * (1 + np.array([-WRONG_PPM, WRONG_PPM]) / 1e6)
        windows = (np.searchsorted(masses, adduct.neutral_mass(edges)) for adduct in adducts)
        found.append([formula for start, stop in windows for _, formula in by_mass[start:stop]])
    return found


def anchor_of(analyte: Analyte, seed: Seed, ion: Ion, formulas: Sequence[str], isomers: Isomers) -> Anchor:
    """The seed with its structure. A name that fits several skeletons settles none."""
    listed = [compound for formula in dict.fromkeys(formulas) for compound in isomers.get(formula, [])]
    given = _given(seed)
    if skeleton := (given.skeleton if given else (seed.inchikey or "")[:14]):
        matches = [compound for compound in listed if compound.skeleton == skeleton]
        matches = matches or ([given] if given else [])
    else:
        name = _comparable(seed.name or "")
        matches = [compound for compound in listed if name in map(_comparable, compound.names)]
        if len(matches) > 1:
            matches = [one for one in matches if one.name.casefold() == (seed.name or "").casefold()]
    if len(matches) != 1 or analyte.rejects(matches[0]):
        return Anchor(seed, None, None)
    fit = _fit(matches[0].formula, seed, ion, _CATION.name if matches[0].charge else None)
    return Anchor(seed, matches[0], fit) if fit.holds(seed.source) else Anchor(seed, None, None)


def _fit(formula: str, seed: Seed, ion: Ion, adduct: str | None = None) -> IonFit:
    named = adduct or seed.adduct
    return fit_ion(parse_formula(formula), ion.mz, ion.polarity, parse_adduct(named) if named else None)


def _given(seed: Seed) -> Compound | None:
    with suppress(InputError):
        if seed.smiles:
            known = read_structure(seed.smiles)
            return Compound(known.formula, known.charge, "", seed.name or "", known.inchikey, known.smiles)
    return None


def _comparable(name: str) -> str:
    """Citrate is citric acid, and spaces and hyphens are a matter of taste."""
    plain = plain_name(_DECORATION.sub("", name.lower().strip()))
    plain = re.sub(r"(?<=-)(dl|d|l)-", "", re.sub(r"ic acid$", "ate", plain))
    for letter, word in (("α", "alpha"), ("β", "beta"), ("γ", "gamma")):
        plain = plain.replace(letter, word)
    return re.sub(r"[\s\-_]", "", plain)
