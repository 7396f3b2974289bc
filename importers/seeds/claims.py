"""What a table says its rows are, as it was written. `checks` decides which claims become seeds."""

import math
from collections.abc import Sequence

from apexgraph.chemistry.adducts import usual_adducts
from apexgraph.chemistry.ion_fit import fit_ion
from apexgraph.chemistry.lipid_names import lipid_formula
from apexgraph.importers.seeds.claim import Claim
from apexgraph.importers.seeds.compounds import formula_of_inchi, try_formula
from apexgraph.importers.seeds.evidence import similarities, verdicts_of, with_verdict
from apexgraph.importers.seeds.headings import FoundColumns, claim_columns
from apexgraph.importers.seeds.own_results import as_own_results
from apexgraph.importers.tables.formats import POLARITY_COLUMNS, find
from apexgraph.importers.tables.polarity import clear_majority, polarity_of_word
from apexgraph.importers.text.table import Table
from apexgraph.models import Floats, Integers, Polarity

__all__ = ["Claim", "FoundColumns", "claim_columns", "polarity_of_claims", "read_claims", "try_formula"]


def read_claims(
    table: Table, groups: Sequence[FoundColumns], positions: Integers, adducts: list[str], ids: list[str]
) -> list[Claim]:
    """A claim for each row that has a name, a formula or a structure, and whose position is not negative.

    Args:
        table: A list of compounds or a feature table.
        groups: Its columns, from `claim_columns`.
        positions: The feature of each row.
        adducts: The adduct of each row, as it is written.
        ids: The features' ids. A name that only repeats the id is none.
    """
    claims = []
    modes = table.texts(find(table, POLARITY_COLUMNS))
    for group in groups:
        described = group.described
        names, formulas = table.texts(group.name), table.texts(group.formula)
        structures = [table.texts(column) for column in group.structures]
        inchikeys, classes = table.texts(group.inchikey), [table.texts(column) for column in group.classes]
        own_adducts = table.texts(find(table, described.adduct))
        scores = similarities(table, described.score)
        peaks = table.numbers(find(table, described.matched_peaks), strict=False)
        references = table.numbers(find(table, described.reference_mz), strict=False)
        verdicts = verdicts_of(table, described, scores)
        by_row = {}
        for row, position in enumerate(positions.tolist()):
            name = "" if position < 0 or names[row] == ids[position] else names[row]
            formula = formulas[row] if name or not group.needs_name else ""
            drawn = tuple(column[row] for column in structures if column[row])
            if position >= 0 and (
                name or formula or described.library_hit or (drawn and (group.listed or group.name is None))
            ):
                claim = Claim(position, table.lines[row], name, formula, own_adducts[row] or adducts[row])
                claim.software, claim.polarity = described.software, polarity_of_word(modes[row])
                claim.score, claim.matched_peaks = float(scores[row]), float(peaks[row])
                claim.reference_mz = float(references[row]) if references[row] > 0 else math.nan
                claim.library_hit, claim.ion_formula = described.library_hit, group.ion_formula
                claim.structures, claim.inchikey = drawn, inchikeys[row]
                claim.compound_class = next((column[row] for column in classes if column[row]), "")
                by_row[row] = with_verdict(claim, verdicts[row])
        claims += as_own_results(table, group, by_row)
    return claims


def polarity_of_claims(claims: Sequence[Claim], mz: Floats) -> Polarity | None:
    """The mode under whose commonest adducts the claimed formulas fit their m/z.

    Args:
        claims: A feature table's own.
        mz: The m/z of each feature.
    """
    sides: tuple[Polarity, ...] = ("positive", "negative")
    votes: list[Polarity] = []
    for claim in claims[:2000]:
        written = claim.formula or next(filter(None, map(formula_of_inchi, claim.structures)), "")
        if formula := try_formula(written) or lipid_formula(claim.name):
            observed = float(mz[claim.position])
            votes += [
                side
                for side in sides
                if any(
                    fit_ion(formula, observed, side, ion, only_that_adduct=True).verdict != "wrong"
                    for ion in usual_adducts(side)[:3]
                )
            ]
    return clear_majority(votes)
