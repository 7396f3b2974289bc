"""Holds every candidate against its analyte's spectrum. Each structure is fragmented once."""

from collections import defaultdict
from collections.abc import Sequence

from apexgraph.annotation.identification.analytes import Analyte
from apexgraph.annotation.identification.fragments import (
    Breaking,
    fragment_terms,
    reading_chances,
    spectrum_of,
)
from apexgraph.annotation.identification.neighbours import bit_fingerprint
from apexgraph.annotation.identification.settings import Settings
from apexgraph.annotation.identification.shortlists import Candidate, Shortlist
from apexgraph.annotation.identification.subformulas import Subformulas, fragment_spread_da
from apexgraph.chemistry.adducts import parse_adduct
from apexgraph.chemistry.classes import chain_doubts
from apexgraph.chemistry.cleavage import cleave
from apexgraph.chemistry.structures import flat, molecule_of
from apexgraph.models import Floats, Integers
from apexgraph.progress import progress

_SPECTRA_FOR_SPREAD = 80
_FEWEST_LIPID_CARBONS = 12
# From here on a structure may be sure. It is one strong peak well foreseen, and a quarter of the spectrum.
_ENOUGH = {"fragments": 1.5, "explained": 0.25}


def study_spread_da(analytes: Sequence[Analyte]) -> float:
    """The spread of the fragments' mass errors, from the analytes whose formula is surest."""
    own = [one for one in analytes if one.spectrum and one.formulas and not one.spectrum_adduct]
    surest = sorted(own, key=lambda one: (-round(one.formulas[0].confidence, 1), one.main.mz > 500))
    return fragment_spread_da(
        (one.formulas[0].formula, parse_adduct(one.formulas[0].adduct), one.spectrum)
        for one in surest[:_SPECTRA_FOR_SPREAD]
        if one.spectrum
    )


def weigh_spectra(
    shortlists: Sequence[Shortlist], breaking: Breaking, spread_da: float, settings: Settings
) -> None:
    """Give the candidates of analytes with a spectrum their terms, ceiling and fingerprint."""
    users = defaultdict(list)
    for shortlist in shortlists:
        if shortlist.analyte.spectrum:
            for place, likely in enumerate(shortlist.formulas):
                users[likely.formula].append((shortlist, place))
    with progress("Fragmenting structures", len(users)) as advance:
        for formula, group in users.items():
            isomers = _Isomers(formula, breaking)
            for shortlist, place in group:
                isomers.weigh(shortlist, place, spread_da, settings)
            advance(1)


class _Isomers:
    """The structures of one formula, as far as they have been asked for."""

    def __init__(self, formula: str, breaking: Breaking) -> None:
        self._subformulas, self._breaking = Subformulas(formula), breaking
        self._packing = self._subformulas.packing
        self._foreseen: dict[tuple[str, bool], tuple[Integers, Floats]] = {}
        self._fingerprints: dict[str, bytes] = {}

    def weigh(self, shortlist: Shortlist, place: int, spread_da: float, settings: Settings) -> None:
        analyte = shortlist.analyte
        assert analyte.spectrum is not None
        adduct = parse_adduct(analyte.spectrum_adduct or shortlist.formulas[place].adduct)
        candidates = [candidate for candidate in shortlist.candidates if candidate.formula == place]
        readings = self._subformulas.read(analyte.spectrum, adduct, spread_da)
        foreseen = [self._foresee(candidate, adduct.charge > 0) for candidate in candidates]
        chances = reading_chances(readings, self._packing, foreseen, self._breaking)
        terms = {name: values.tolist() for name, values in fragment_terms(readings, chances).items()}
        for row, candidate in enumerate(candidates):
            candidate.terms = {name: values[row] for name, values in terms.items()}
            candidate.peaks = readings, chances[row], self._packing
            # A spectrum of noise, or one that the structure cannot explain, is no better than none.
            shown = min(*(candidate.terms[term] / enough for term, enough in _ENOUGH.items()), 1.0)
            candidate.ceiling += (1 - candidate.ceiling) * shown
            if self._packing.formula.get("C", 0) >= _FEWEST_LIPID_CARBONS:
                candidate.ceiling *= settings.per_chain_doubt ** chain_doubts(flat(candidate.compound.smiles))

    def _foresee(self, candidate: Candidate, positive: bool) -> tuple[Integers, Floats]:
        smiles = flat(candidate.compound.smiles)
        if (smiles, positive) not in self._foreseen:
            fragments = cleave(molecule_of(smiles), self._packing)
            self._foreseen[smiles, positive] = spectrum_of(fragments, self._packing, self._breaking, positive)
            self._fingerprints[smiles] = bit_fingerprint(smiles)
        candidate.fingerprint = self._fingerprints[smiles]
        return self._foreseen[smiles, positive]
