"""The seeds that are lipids."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from apexgraph.chemistry.adducts import parse_adduct
from apexgraph.chemistry.ion_fit import fit_ion
from apexgraph.chemistry.lipid_names import Lipid, read_lipid
from apexgraph.chemistry.lipid_species import species
from apexgraph.chemistry.lipid_spelled_out import shorthand_of
from apexgraph.models import FeatureTable, Seed


@dataclass(frozen=True)
class LipidSeed:
    """A seed whose name is a lipid's, and whose formula fits its m/z as `adduct`."""

    position: int
    name: str
    lipid: Lipid
    adduct: str
    error_ppm: float
    confidence: float


def named_lipid(name: str | None) -> Lipid | None:
    """The lipid that a name means, whether in shorthand or spelled out."""
    return (read_lipid(name) or read_lipid(shorthand_of(name) or "")) if name else None


def lipid_shares(seeds: Sequence[Seed]) -> dict[str, float]:
    """For each subclass whose formulas seeds of other names have too, the share of seeds that are of it.

    A study of GPNAEs has many features with the formula of an LPE, and only fragments tell which they are.
    """
    named = [(seed, named_lipid(seed.name)) for seed in seeds if seed.name]
    own = Counter(lipid.subclass for _, lipid in named if lipid)
    formulas = Counter(seed.formula for seed, lipid in named if seed.formula and not lipid)
    isomers: Counter[str] = Counter()
    for one in species() if formulas else ():
        isomers[one.subclass] += formulas[str(one.formula)]
    return {name: (own[name] + 1) / (own[name] + 1 + count) for name, count in isomers.items() if count}


def lipid_seeds(features: FeatureTable, seeds: Sequence[Seed]) -> list[LipidSeed]:
    """Those of the seeds that name a lipid which their formula and m/z bear out."""
    found = []
    for seed in seeds:
        lipid = named_lipid(seed.name)
        if not seed.name or lipid is None or seed.formula not in (None, str(lipid.formula)):
            continue
        stated = seed.adduct or lipid.adduct
        mz, polarity = float(features.mz[seed.position]), features.polarity[seed.position]
        fit = fit_ion(lipid.formula, mz, polarity, parse_adduct(stated) if stated else None)
        if fit.holds(seed.source):
            found.append(
                LipidSeed(seed.position, seed.name, lipid, fit.adduct.name, fit.error_ppm, seed.confidence)
            )
    return found
