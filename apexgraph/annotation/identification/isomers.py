"""The structures of one formula, each fragmented once and held against the spectra that may show it.

This runs in worker processes, so it takes and gives plain values, and imports little.
"""

from collections.abc import Sequence
from typing import NamedTuple

from apexgraph.annotation.identification.fragments import (
    Breaking,
    fragment_terms,
    reading_chances,
    spectrum_of,
)
from apexgraph.annotation.identification.subformulas import Readings, Subformulas
from apexgraph.chemistry.adducts import parse_adduct
from apexgraph.chemistry.classes import chain_doubts
from apexgraph.chemistry.cleavage import cleave
from apexgraph.chemistry.fingerprints import bit_fingerprint
from apexgraph.chemistry.structures import molecule_of
from apexgraph.models import Floats, Integers, Spectrum

_FEWEST_LIPID_CARBONS = 12


class Trial(NamedTuple):
    spectrum: Spectrum
    adduct: str
    structures: list[str]  # as flat SMILES


class Match(NamedTuple):
    """The outcome of a trial. All but `readings` have an entry for each of its structures."""

    readings: Readings
    chances: Floats
    terms: dict[str, list[float]]
    fingerprints: list[bytes]
    chain_doubts: list[int]


def match_isomers(formula: str, trials: Sequence[Trial], breaking: Breaking, spread_da: float) -> list[Match]:
    subformulas = Subformulas(formula)
    packing = subformulas.packing
    may_be_lipid = packing.formula.get("C", 0) >= _FEWEST_LIPID_CARBONS
    foreseen: dict[tuple[str, bool], tuple[Integers, Floats]] = {}
    fingerprints: dict[str, bytes] = {}
    matches = []
    for spectrum, name, structures in trials:
        adduct = parse_adduct(name)
        positive = adduct.charge > 0
        for smiles in structures:
            if (smiles, positive) not in foreseen:
                fragments = cleave(molecule_of(smiles), packing)
                foreseen[smiles, positive] = spectrum_of(fragments, packing, breaking, positive)
                fingerprints[smiles] = bit_fingerprint(smiles)
        readings = subformulas.read(spectrum, adduct, spread_da)
        chances = reading_chances(
            readings, packing, [foreseen[one, positive] for one in structures], breaking
        )
        matches.append(
            Match(
                readings,
                chances,
                {term: values.tolist() for term, values in fragment_terms(readings, chances).items()},
                [fingerprints[one] for one in structures],
                [chain_doubts(one) if may_be_lipid else 0 for one in structures],
            )
        )
    return matches
