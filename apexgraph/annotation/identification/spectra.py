"""Holds every candidate against its analyte's spectrum."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from apexgraph.annotation.identification.analytes import Analyte
from apexgraph.annotation.identification.fragments import Breaking
from apexgraph.annotation.identification.isomers import Match, Trial, match_isomers
from apexgraph.annotation.identification.settings import Settings
from apexgraph.annotation.identification.shortlists import Candidate, Shortlist
from apexgraph.annotation.identification.subformulas import fragment_spread_da
from apexgraph.background import in_processes
from apexgraph.chemistry.adducts import parse_adduct
from apexgraph.chemistry.cleavage import Packing
from apexgraph.chemistry.formula import parse_formula
from apexgraph.chemistry.structures import flat
from apexgraph.progress import progress

_SPECTRA_FOR_SPREAD = 80
_STRUCTURES_A_PROCESS = 1_500  # fewer do not pay for its start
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
    trials, users = defaultdict(list), defaultdict(list)
    for shortlist in shortlists:
        analyte = shortlist.analyte
        if analyte.spectrum is None:
            continue
        for place, likely in enumerate(shortlist.formulas):
            candidates = [candidate for candidate in shortlist.candidates if candidate.formula == place]
            structures = [flat(candidate.compound.smiles) for candidate in candidates]
            adduct = analyte.spectrum_adduct or likely.adduct
            trials[likely.formula].append(Trial(analyte.spectrum, adduct, structures))
            users[likely.formula].append(candidates)
    distinct = {smiles for group in trials.values() for trial in group for smiles in trial.structures}
    matched = in_processes(
        partial(match_isomers, breaking=breaking, spread_da=spread_da),
        trials.items(),
        most=len(distinct) // _STRUCTURES_A_PROCESS,
    )
    with progress("Fragmenting structures", len(users)) as advance:
        for (formula, groups), matches in zip(users.items(), matched, strict=True):
            packing = Packing(parse_formula(formula))
            for candidates, match in zip(groups, matches, strict=True):
                _note(candidates, match, packing, settings)
            advance(1)


def _note(candidates: Sequence[Candidate], match: Match, packing: Packing, settings: Settings) -> None:
    for row, candidate in enumerate(candidates):
        candidate.terms = {name: values[row] for name, values in match.terms.items()}
        candidate.peaks = match.readings, match.chances[row], packing
        candidate.fingerprint = match.fingerprints[row]
        # A spectrum of noise, or one that the structure cannot explain, is no better than none.
        shown = min(*(candidate.terms[term] / enough for term, enough in _ENOUGH.items()), 1.0)
        candidate.ceiling += (1 - candidate.ceiling) * shown
        candidate.ceiling *= settings.per_chain_doubt ** match.chain_doubts[row]
