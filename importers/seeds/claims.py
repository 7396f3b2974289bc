"""What a table says its rows are, as it was written. `seed_checks` decides which claims become seeds."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from apexgraph.chemistry.adducts import usual_adducts
from apexgraph.chemistry.formula import Formula, parse_formula
from apexgraph.errors import InputError
from apexgraph.importers.seeds.names import lipid_formula
from apexgraph.importers.tables.columns import Columns, named_column
from apexgraph.importers.tables.formats import BY_A_PERSON, POLARITY_COLUMNS, ClaimColumns, find
from apexgraph.importers.tables.polarity import clear_majority, polarity_of_word
from apexgraph.importers.text.table import Table
from apexgraph.models import Floats, Integers, Polarity

_WITHOUT_MS2 = re.compile(r"(w/o MS2|no MS2|low score|unsettled) ?:", re.IGNORECASE)
_INCHI_FORMULA = re.compile(r"(?:InChI=)?1S?/([A-Z][A-Za-z0-9.]*)(.*)")


@dataclass
class Claim:
    position: int
    line: int
    name: str = ""
    formula: str = ""
    adduct: str = ""
    software: bool = False
    score: float = math.nan  # a spectral similarity from 0 to 1
    matched_peaks: float = math.nan
    reference_mz: float = math.nan  # the precursor of the library's spectrum
    polarity: Polarity | None = None
    objection: str | None = None  # why its own file says that it is doubtful
    vetted: bool = False  # its reader has judged the score, which is on another scale
    library_hit: bool = False  # from a public library, which anyone may add to


@dataclass(frozen=True)
class FoundColumns:
    described: ClaimColumns
    name: int | None
    formula: int | None

    @property
    def taken(self) -> tuple[int | None, ...]:
        return self.name, self.formula


def claim_columns(
    table: Table, described: Sequence[ClaimColumns], given: Columns, id_column: int | None
) -> list[FoundColumns]:
    """The groups of columns that hold names or formulas. Those that the user names are a person's."""
    if given.name or given.formula:
        recognised = claim_columns(table, described, Columns(), id_column)
        usual = recognised[0] if recognised else FoundColumns(BY_A_PERSON, None, None)
        name = named_column(table, given.name) if given.name else usual.name
        formula = named_column(table, given.formula) if given.formula else usual.formula
        return [FoundColumns(BY_A_PERSON, name, formula)]
    groups = []
    for group in described:
        names = [table.find(name) for name in group.name.split("|")]
        filled = (
            at
            for at in names
            if at is not None and at != id_column and (group.library_hit or any(table.texts(at)))
        )
        groups.append(FoundColumns(group, next(filled, None), find(table, group.formula)))
    # A formula column that several groups share goes with the one that has the names.
    named = {group.formula for group in groups if group.name is not None}
    unnamed = {group.formula: group for group in reversed(groups) if group.formula not in {None, *named}}
    return [group for group in groups if group.name is not None or group in unnamed.values()]


def read_claims(
    table: Table, groups: Sequence[FoundColumns], positions: Integers, adducts: list[str], ids: list[str]
) -> list[Claim]:
    """A claim for each row that has a name or a formula and whose position is not negative."""
    claims = []
    inchis = table.texts(table.find("InChI"))
    modes = table.texts(find(table, POLARITY_COLUMNS))
    for group in groups:
        described = group.described
        names, formulas = table.texts(group.name), table.texts(group.formula)
        own_adducts = table.texts(find(table, described.adduct))
        scores = _similarities(table, described.score)
        peaks = table.numbers(find(table, described.matched_peaks), strict=False)
        references = table.numbers(find(table, described.reference_mz), strict=False)
        for row, position in enumerate(positions.tolist()):
            name = "" if position < 0 or names[row] == ids[position] else names[row]
            formula = formulas[row] or formula_of_inchi(inchis[row])
            if position >= 0 and (name or formula or described.library_hit):
                claim = Claim(position, table.lines[row], name, formula, own_adducts[row] or adducts[row])
                claim.software, claim.polarity = described.software, polarity_of_word(modes[row])
                claim.score, claim.matched_peaks = float(scores[row]), float(peaks[row])
                claim.reference_mz = float(references[row]) if references[row] > 0 else math.nan
                claim.library_hit = described.library_hit
                claims.append(claim)
    return _with_ms_dial_verdicts(table, claims)


def formula_of_inchi(inchi: str) -> str:
    """The neutral molecule's formula. A salt has none, and a label needs more than this layer."""
    match = _INCHI_FORMULA.match(inchi.strip("\"' "))
    return match[1] if match and "." not in match[1] and "/i" not in match[2] else ""


def try_formula(text: str) -> Formula | None:
    """A formula, also with an ion's trailing sign as in C5H14NO+ or [C5H14NO]+."""
    if ion := re.fullmatch(r"\[([^\[\]]+)\]\d?[+-]|([^+-]+)[+-]", text):
        text = ion[1] or ion[2]
    try:
        return parse_formula(text) if text else None
    except InputError:
        return None


def polarity_of_claims(claims: Sequence[Claim], mz: Floats) -> Polarity | None:
    """The mode under whose commonest adducts the claimed formulas fit their m/z."""
    sides: tuple[Polarity, ...] = ("positive", "negative")
    votes: list[Polarity] = []
    for claim in claims[:2000]:
        if formula := try_formula(claim.formula) or lipid_formula(claim.name):
            observed = float(mz[claim.position])
            votes += [
                side
                for side in sides
                if any(abs(ion.error_ppm(formula, observed)) <= 20 for ion in usual_adducts(side)[:3])
            ]
    return clear_majority(votes)


def _similarities(table: Table, names: str) -> Floats:
    """Each row's first score, brought to a scale of 0 to 1. Programs write -1 for none."""
    scores = np.full(len(table), np.nan)
    for name in names.split("|"):
        values = table.numbers(table.find(name), strict=False)
        top = np.max(values, initial=0, where=~np.isnan(values))
        values = np.where(values >= 0, values, np.nan) / (1 if top <= 1.01 else 100 if top <= 100 else 1000)
        scores = np.where(np.isnan(scores), values, scores)
    return scores


def _with_ms_dial_verdicts(table: Table, claims: list[Claim]) -> list[Claim]:
    """MS-DIAL marks a match by mass alone in the name or in a column, and also what a person changed."""

    def lines_where(heading: str, value: str) -> set[int]:
        texts = table.texts(table.find(heading))
        return {line for line, text in zip(table.lines, texts, strict=True) if text.lower() == value}

    by_hand = lines_where("Manually modified for annotation", "true")
    by_mass = lines_where("MS/MS matched", "false") - lines_where("RT matched", "true")
    for index, claim in enumerate(claims):
        doubted = _WITHOUT_MS2.match(claim.name)
        if claim.line in by_hand and not doubted:
            claims[index] = replace(claim, software=False)
        elif doubted or (claim.software and claim.line in by_mass):
            name = claim.name[doubted.end() :].strip() if doubted else claim.name
            claims[index] = replace(claim, name=name, software=True, objection="no spectrum supports them")
    return claims
