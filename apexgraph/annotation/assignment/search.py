"""The formulas that fit each mass, for features and for decoys."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from apexgraph.annotation.assignment.plausible import plausible_formulas
from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.annotation.scoring.study import Study
from apexgraph.chemistry.formula_table import FormulaTable
from apexgraph.chemistry.windows import within
from apexgraph.models import Floats, Integers

# Searched beyond three spreads, for weak and merged peaks. Only a known formula could win from so far out.
_TAIL_PPM, _KNOWN_TAIL_PPM = 2.0, 10.0
_DECOY_RANGE_PPM = 40.0


class Masses(NamedTuple):
    """The m/z values that are searched. A decoy has its feature's position, and a higher search number."""

    search: Integers
    position: Integers
    mz: Floats

    def take(self, rows: Integers | slice) -> "Masses":
        return Masses(self.search[rows], self.position[rows], self.mz[rows])


def window_ppm(study: Study, *, known: bool) -> Floats:
    """For each feature."""
    spreads = study.mass_errors[1]
    return (
        np.full(len(spreads), study.ppm)
        if study.ppm
        else 3 * spreads + (_KNOWN_TAIL_PPM if known else _TAIL_PPM)
    )


def decoys(masses: Masses, count: int, study: Study) -> Masses:
    """Features again, moved too far to keep a right formula, yet not out of the range of organic masses."""
    numbers = np.arange(count)
    chosen = masses.take(numbers * len(masses.mz) // max(count, 1))
    # The golden ratio spreads the offsets evenly, with no random numbers.
    offsets = 2 * window_ppm(study, known=True)[chosen.position] + _DECOY_RANGE_PPM * (
        numbers * 0.6180339887 % 1
    )
    moved = chosen.mz * (1 + offsets * (-1) ** numbers / 1e6)
    return Masses(len(study.observed.features) + numbers, chosen.position, moved)


def matches(masses: Masses, study: Study, elements: frozenset[str]) -> Candidates:
    """Known formulas, those one reaction from the seed network, and those of a plausible composition."""
    known, priors, parts = study.known, study.priors, []
    # A tolerance that the user gives holds for the error as it is reported.
    middle = masses.mz if study.ppm else masses.mz / (1 + study.mass_errors[0][masses.position] / 1e6)
    wide, narrow = (window_ppm(study, known=which)[masses.position] / 1e6 for which in (True, False))
    for number, adduct in enumerate(priors.adducts):
        rows = np.flatnonzero(np.isfinite(priors.scores[masses.position, number]))
        low, high = (adduct.neutral_mass(middle[rows] / (1 + sign * wide[rows])) for sign in (1, -1))
        window, row = within(known.formulas.masses, low, high)
        parts.append(_as_candidates(masses.take(rows[window]), known.formulas[row], number, study))

        rows = rows[~priors.known_only[masses.position[rows], number]]
        low, high = (adduct.neutral_mass(middle[rows] / (1 + sign * narrow[rows])) for sign in (1, -1))
        window, row = within(known.near_network.masses, low, high)
        near = known.near_network[row]
        kept = near.made_of(elements)
        parts.append(_as_candidates(masses.take(rows[window[kept]]), near[kept], number, study))
        window, formulas = plausible_formulas(elements, low, high)
        kept = (known.rows(formulas) < 0) & (known.network.degrees(formulas) == 0)
        parts.append(_as_candidates(masses.take(rows[window[kept]]), formulas[kept], number, study))
    return _possible(Candidates.join(parts), study)


def other_readings(found: Candidates, study: Study) -> Candidates:
    """The same ions as adducts that were searched only among the known formulas, such as formate."""
    adducts, parts = study.priors.adducts, [replace(found[:0], evidence={})]
    ions = found.ions(adducts)
    for number, adduct in enumerate(adducts):
        if adduct.multimer == abs(adduct.charge) == 1 and set(adduct.change) <= {*"CHNO", "Cl"}:
            formulas = FormulaTable(ions.counts - FormulaTable.of([adduct.change]).counts)
            tried = study.priors.known_only[:, number] & np.isfinite(study.priors.scores[:, number])
            rows = np.flatnonzero(
                tried[found.position] & formulas.is_molecule() & (study.known.rows(formulas) < 0)
            )
            same = found[rows]
            parts.append(
                Candidates(
                    same.search, same.position, formulas[rows], np.full(len(rows), number), same.error_ppm
                )
            )
    return _possible(Candidates.join(parts), study)


def _as_candidates(masses: Masses, formulas: FormulaTable, adduct: int, study: Study) -> Candidates:
    errors = (masses.mz / study.priors.adducts[adduct].mz(formulas.masses) - 1) * 1e6
    return Candidates(masses.search, masses.position, formulas, np.full(len(errors), adduct), errors)


def _possible(found: Candidates, study: Study) -> Candidates:
    """A formula must supply its adduct's loss, and a permanent cation takes no other charge."""
    adducts = study.priors.adducts
    is_protonated = np.array([adduct.name.startswith("[M+H") and adduct.charge > 0 for adduct in adducts])
    possible = is_protonated[found.adduct] | ~study.known.is_cation[study.known.rows(found.formulas)]
    losing = np.flatnonzero(
        np.array([min(each.change.values(), default=0) < 0 for each in adducts])[found.adduct]
    )
    possible[losing] &= found[losing].ions(adducts).counts.min(axis=1) >= 0
    return found[possible & study.observed.allows(found.position, found.formulas)]
