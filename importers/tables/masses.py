"""A feature table's m/z values, also where it gives neutral masses."""

import logging
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from apexgraph.chemistry.adducts import Adduct, parse_adduct
from apexgraph.chemistry.elements import MASSES
from apexgraph.importers.seeds.claims import Claim, try_formula
from apexgraph.importers.tables.columns import NEUTRAL_MASS_COLUMNS, Columns, mz_column, named_column
from apexgraph.importers.tables.descriptions import element_counts, is_peak_list
from apexgraph.importers.tables.formats import TableFormat, find
from apexgraph.importers.tables.labels import GROUP_ROWS, label_column, read_label
from apexgraph.importers.tables.polarity import clear_majority
from apexgraph.importers.text.numbers import is_number
from apexgraph.importers.text.table import Table
from apexgraph.models import Floats, Integers, LoadReport, Polarity

log = logging.getLogger(__name__)

MAX_MZ = 50_000
_PROTON = 1.00728
_FOOTERS = ("total", "sum", "mean", "average", "note", "count", "end", "export", "generated", "source")
_NEUTRAL = re.compile(
    r"(?:row|average|avg|observed|obs|measured|calc|calculated)?"
    r"(?:neutral(?:m|monoisotopic|exact)?(?:mass|mw)|massneutral|mw|"
    r"mol(?:ecular)?(?:weight|mass|wt)|mmeas)(?:da|u)?"
)
# Peak lists head their m/z values so, and Agilent's programs their neutral masses.
_EITHER = re.compile(
    r"(?:row|peak|average|avg|mean|median|observed|obs|measured|meas|exp|experimental|accurate|"
    r"exact|precursor|mono|monoisotopic)?mass(?:es)?(?:avg|med|median|observed|measured)?(?:da|u|amu)?"
)
_AGILENT_COLUMNS = "Composite Spectrum|MS1 Composite Spectrum|Compound Algo|Mass (DB)|Mass (MFG)|Mass (Tgt)"


def mass_column(table: Table, layout: TableFormat, columns: Columns) -> int:
    """The column of m/z values, or else of masses that may be neutral, or of labels that hold them."""
    if columns.neutral_mass:
        if columns.mz:
            raise table.error("two columns of masses are named", hint="Leave out --neutral-mass-column.")
        return named_column(table, columns.neutral_mass)
    if (column := mz_column(table, layout, columns.mz)) is not None:
        return column
    neutral = neutral_mass_column(table)
    either = next((at for at, key in enumerate(table.keys) if _EITHER.fullmatch(key) and at != neutral), None)
    if either is not None and (
        neutral is None or polarity_of_masses(table, table.numbers(either, strict=False))
    ):
        return either
    column = label_column(table) if neutral is None else neutral
    hint = "Name the m/z values with --mz-column, or neutral masses with --neutral-mass-column."
    return table.require("m/z", hint=hint) if column is None else column


def neutral_mass_column(table: Table) -> int | None:
    column = find(table, NEUTRAL_MASS_COLUMNS)
    by_pattern = (at for at, key in enumerate(table.keys) if _NEUTRAL.fullmatch(key))
    return next(by_pattern, None) if column is None else column


def rows_with_a_mass(table: Table, column: int, report: LoadReport) -> Table:
    """Without the rows that have no m/z, and without totals or notes at the foot."""
    texts = table.texts(column)
    kept = np.array([text.lower() not in GROUP_ROWS for text in texts])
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
        is_groups = table.cells[row, 0].lower() in GROUP_ROWS[1:]
        reason = (
            "rows of the samples' groups, which `load samples` takes" if is_groups else "rows with no m/z"
        )
        report.skip(reason, f"line {table.lines[row]}")
    return table if kept.all() else table.select(kept)


def masses_in(table: Table, column: int) -> Floats:
    masses = table.numbers(column)
    for row in np.flatnonzero(~((masses > 0) & (masses <= MAX_MZ)))[:1]:
        cause = f"{table.raw(column)[row]!r} is not an m/z between 0 and {MAX_MZ:,}"
        raise table.error(
            cause, int(row), hint="Correct it. A spreadsheet may have dropped its decimal mark."
        )
    return masses


def holds_neutral_masses(
    table: Table, layout: TableFormat, column: int, masses: Floats, claims: list[Claim]
) -> bool:
    """By the heading, the table's formulas or the neighbouring columns. A doubt is put to the user."""
    if column == neutral_mass_column(table):
        return True
    is_either = bool(_EITHER.fullmatch(table.keys[column]))
    if not (layout.neutral_marks or is_either):
        return False
    formulas = [(try_formula(claim.formula), claim.position) for claim in claims]
    gaps = [abs(formula.mass - masses[position]) for formula, position in formulas if formula]
    if layout.neutral_marks:
        # MetaboScape changed what PEPMASS means. Formulas prove which it is; the columns only suggest it.
        return (
            bool(np.median(gaps) < 0.1) if len(gaps) >= 3 else find(table, layout.neutral_marks) is not None
        )
    if gaps and (np.median(gaps) < 0.1 or abs(np.median(gaps) - _PROTON) < 0.1):
        return bool(np.median(gaps) < 0.1)
    if polarity_of_masses(table, masses) or is_peak_list(table):
        return False
    counted = _masses_of_counts(table)
    if _is_agilent(table) or (
        (counted > 0).any() and np.median(np.abs(counted - masses)[counted > 0]) < 0.01
    ):
        return True
    heading = table.header[column]
    raise table.error(
        f"the column {heading!r} may hold m/z values or neutral masses",
        hint=f"If {heading!r} holds m/z values, give it as --mz-column; if not, as --neutral-mass-column.",
    )


def polarity_of_masses(table: Table, mz: Floats) -> Polarity | None:
    """The mode in which the table's neutral masses, or its counts of atoms, lie a proton from its m/z."""
    for neutral in (table.numbers(neutral_mass_column(table), strict=False), _masses_of_counts(table)):
        gaps = (mz - neutral)[neutral > 0]
        protons = gaps[np.abs(np.abs(gaps) - _PROTON) < 0.005]
        if len(protons) > 0.3 * len(gaps):
            return clear_majority("positive" if gap > 0 else "negative" for gap in protons)
    return None


def ion_mz(
    table: Table,
    column: int,
    masses: Floats,
    is_neutral: NDArray[np.bool_],
    adducts: Sequence[Adduct | None],
    sides: Sequence[Polarity | None],
    charges: Integers,
) -> Floats:
    """Each neutral mass as its adduct, or else with as many protons gained or lost as its charge says."""
    mz, assumed = masses.copy(), []
    for row in np.flatnonzero(is_neutral).tolist():
        adduct = adducts[row]
        if adduct is None:
            if sides[row] is None:
                cause = f"{table.header[column]!r} holds neutral masses, and no adduct turns them into m/z"
                hint = "Export the m/z too, or give --polarity to take [M+H]+ or [M-H]-."
                raise table.error(cause, hint=hint)
            sign, charge = "+" if sides[row] == "positive" else "-", max(charges[row], 1)
            adduct = parse_adduct(f"[M{sign}{charge}H]{charge}{sign}")
            assumed.append(adduct.name)
        mz[row] = adduct.mz(float(masses[row]))
    if assumed:
        log.warning(
            "%s: %d neutral masses have no adduct, and are taken as %s.",
            *(table.path, len(assumed), " or ".join(dict.fromkeys(assumed))),
        )
    return mz


def _masses_of_counts(table: Table) -> Floats:
    masses = np.zeros(len(table))
    for column in element_counts(table):
        if (symbol := table.keys[column].upper()) in ("C", "H", "N", "O", "P", "S"):
            masses += MASSES[symbol] * table.numbers(column, strict=False)
    return masses


def _is_agilent(table: Table) -> bool:
    labels = (read_label(text) for text in table.cells[:200, :3].ravel().tolist() if "@" in text)
    titles = " ".join(cell for row in table.preamble for cell in row).lower()
    return any(labels) or find(table, _AGILENT_COLUMNS) is not None or "mass profiler" in titles
