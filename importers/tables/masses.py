"""A feature table's m/z values, also where it gives neutral masses."""

import logging

import numpy as np

from apexgraph.chemistry.adducts import Adduct, usual_adducts
from apexgraph.importers.seeds.claims import Claim, try_formula
from apexgraph.importers.tables.columns import NEUTRAL_MASS_COLUMNS, mz_column
from apexgraph.importers.tables.formats import TableFormat, find
from apexgraph.importers.tables.polarity import clear_majority
from apexgraph.importers.text.numbers import is_number
from apexgraph.importers.text.table import Table
from apexgraph.models import Floats, LoadReport, Polarity

log = logging.getLogger(__name__)

MAX_MZ = 50_000
_NO_FEATURE = ("", "label", "class", "group")  # MetaboAnalyst puts the samples' groups in a row
_FOOTERS = ("total", "sum", "mean", "average", "note", "count", "end", "export", "generated", "source")


def mass_column(table: Table, layout: TableFormat, heading: str | None) -> int:
    column = mz_column(table, layout, heading)
    if column is None:
        column = find(table, NEUTRAL_MASS_COLUMNS)
    if column is None:
        hint = "Name the column of m/z values with --mz-column."
        if (mass := table.find("mass")) is not None:
            hint = f"If {table.header[mass]!r} holds m/z values, not neutral masses, give it as --mz-column."
        return table.require("m/z", hint=hint)
    return column


def rows_with_a_mass(table: Table, column: int, report: LoadReport) -> Table:
    """Without the rows that have no m/z, and without totals or notes at the foot."""
    texts = table.texts(column)
    kept = np.array([text.lower() not in _NO_FEATURE for text in texts])
    for row in reversed(range(len(table))):
        cells = [cell for cell in table.cells[row].tolist() if cell]
        is_footer = cells[0].lower().startswith(_FOOTERS) or (len(cells) == 1 and len(table.header) > 2)
        if not is_footer or (is_number(texts[row]) and cells[0].lower().rstrip(":s") not in _FOOTERS):
            break
        kept[row] = False
    if not kept.any():
        cause = f"the column {table.header[column]!r} is empty"
        raise table.error(cause, hint="Name the column of m/z values with --mz-column.")
    for row in np.flatnonzero(~kept).tolist():
        report.skip("rows with no m/z", f"line {table.lines[row]}")
    return table if kept.all() else table.select(kept)


def ion_mz(
    table: Table,
    layout: TableFormat,
    column: int,
    adducts: list[Adduct | None],
    claims: list[Claim],
    polarity: Polarity | None,
    report: LoadReport,
    *,
    named: bool,
) -> Floats:
    masses = table.numbers(column)
    for row in np.flatnonzero(~((masses > 0) & (masses <= MAX_MZ)))[:1]:
        cause = f"{table.raw(column)[row]!r} is not an m/z between 0 and {MAX_MZ:,}"
        raise table.error(
            cause, int(row), hint="Correct it. A spreadsheet may have dropped its decimal mark."
        )
    if named or not _holds_neutral_masses(table, layout, column, masses, claims):
        return masses
    side = polarity or clear_majority(adduct.polarity for adduct in adducts if adduct)
    if not all(adducts):
        if side is None:
            cause = f"{table.header[column]!r} holds neutral masses, and no adduct turns them into m/z"
            raise table.error(cause, hint="Export the m/z too, or give --polarity to take [M+H]+ or [M-H]-.")
        lacking = adducts.count(None)
        log.warning(
            "%s: %d neutral masses have no adduct, and are taken as %s.",
            table.path,
            lacking,
            usual_adducts(side)[0],
        )
    report.notes.append(
        f"{table.header[column]!r} holds neutral masses, so each m/z follows from the adduct."
    )
    usual = usual_adducts(side or "positive")[0]
    return np.array([(adduct or usual).mz(float(mass)) for adduct, mass in zip(adducts, masses, strict=True)])


def _holds_neutral_masses(
    table: Table, layout: TableFormat, column: int, masses: Floats, claims: list[Claim]
) -> bool:
    if column == find(table, NEUTRAL_MASS_COLUMNS):
        return True
    if not layout.neutral_marks:
        return False
    # MetaboScape changed what PEPMASS means. Formulas prove which it is; the columns only suggest it.
    gaps = [
        abs(formula.mass - masses[claim.position])
        for claim in claims
        if (formula := try_formula(claim.formula))
    ]
    if len(gaps) >= 3:
        return bool(np.median(gaps) < 0.1)
    return find(table, layout.neutral_marks) is not None
