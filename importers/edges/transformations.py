"""A user's transformations: a table with a `formula` column, or one formula a line."""

import logging
from pathlib import Path

from apexgraph.chemistry.formula import Formula, parse_change
from apexgraph.chemistry.transformations import (
    SET_NAMES,
    Transformation,
    distinct_transformations,
    transformation_set,
)
from apexgraph.errors import InputError
from apexgraph.importers.text.table import column_key, read_rows, read_table
from apexgraph.models import FilePath

log = logging.getLogger(__name__)

_FORMULA_COLUMNS = ("formula", "formulas", "formula change", "molecular formula", "change", "transformation")
_MASS_COLUMNS = ("mass", "mass difference", "delta mass")
_MASS_SLACK_DA = 0.01
_HINT = "Write each as a formula such as CH2 or O-NH, one a line or in a column named formula."


def resolve_transformations(name_or_path: FilePath) -> tuple[Transformation, ...]:
    """A built-in set by its name, or the transformations of a file.

    Args:
        name_or_path: `general`, `gpnae` or `ascaroside`, or the path of a file.
    """
    if is_built_in(name_or_path):
        return transformation_set(str(name_or_path).lower())
    if not Path(name_or_path).exists():
        raise InputError(
            f"{str(name_or_path)!r} is neither a set of transformations nor a file",
            hint=f"The sets are {', '.join(SET_NAMES)}.",
        )
    return read_transformations(name_or_path)


def is_built_in(name_or_path: FilePath) -> bool:
    return str(name_or_path).lower() in SET_NAMES


def read_transformations(path: FilePath) -> tuple[Transformation, ...]:
    """A loss stands for its gain, and a repeat counts once.

    Args:
        path: A table with a `formula` column, or a file with one formula a line.
    """
    rows = [(line, cells) for line, cells in read_rows(path) if not cells[0].startswith("#")]
    headings = set(map(column_key, _FORMULA_COLUMNS))
    if any(column_key(cell) in headings for _, cells in rows for cell in cells):
        changes = _from_table(path)
    else:
        changes = [_from_row(cells, path, line) for line, cells in rows]
    if not changes:
        raise InputError("the file holds no transformation", path=path, hint=_HINT)
    return distinct_transformations(changes)


def _from_table(path: FilePath) -> list[Formula]:
    table = read_table(path, expect=_FORMULA_COLUMNS)
    texts = table.raw(table.require(*_FORMULA_COLUMNS, hint=_HINT))
    masses = table.numbers(table.find(*_MASS_COLUMNS), strict=False)
    changes = []
    for text, mass, line, first_cell in zip(texts, masses, table.lines, table.raw(0), strict=True):
        if first_cell.startswith("#"):
            continue
        change = _parsed(text, path, line)
        if abs(abs(mass) - abs(change.mass)) > _MASS_SLACK_DA:
            log.warning(
                "%s, line %d: %s weighs %.5f, not %g. The formula's mass is used.",
                *(path, line, text, abs(change.mass), abs(mass)),
            )
        changes.append(change)
    return changes


def _from_row(cells: list[str], path: FilePath, line: int) -> Formula:
    """Without a header, a row may have a name or a mass beside its one formula."""
    readings, errors = [], []
    for cell in filter(None, cells):
        try:
            readings.append(_parsed(cell.partition("#")[0], path, line))
        except InputError as error:
            errors.append(error)
    if len(set(readings)) > 1:
        raise InputError("this line has several formulas", path=path, line=line, hint=_HINT)
    if not readings:
        raise errors[0]
    return readings[0]


def _parsed(text: str, path: FilePath, line: int) -> Formula:
    if not text.strip():
        raise InputError("this transformation has no formula", path=path, line=line, hint=_HINT)
    try:
        return parse_change(text)
    except InputError as error:
        raise InputError(error.cause, path=path, line=line, hint=_HINT) from None
