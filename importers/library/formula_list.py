"""Lists of formulas: a table with a `formula` column, or one formula a line."""

from collections.abc import Iterator

from apexgraph.chemistry.formula import parse_formula
from apexgraph.errors import InputError
from apexgraph.importers.text.table import column_key, read_rows, read_table
from apexgraph.models import FilePath, LoadReport

_FORMULA_COLUMNS = (
    "formula",
    "molecular formula",
    "chemical formula",
    "neutral formula",
    "sum formula",
    "formulas",
    "mf",
)
_NAME_COLUMNS = ("name", "compound name", "compound", "metabolite name", "metabolite")
_ID_COLUMNS = ("feature_id", "peak_id", "id", "row ID", "feature", "peak")
_HINT = "Give a table with a column named formula, or one formula a line."


def read_formula_list(path: FilePath) -> tuple[dict[str, list[str]], LoadReport]:
    """Each distinct formula in Hill order, with the names that the file gives it."""
    formulas: dict[str, list[str]] = {}
    report, unread = LoadReport(), []
    rows = list(_rows(path))
    for line, text, name in rows:
        if not text:
            report.skip("no formula", f"line {line}")
            continue
        try:
            names = formulas.setdefault(str(parse_formula(text)), [])
        except InputError as error:
            unread.append(InputError(error.cause, path=path, line=line, hint=_HINT))
            report.skip("not a neutral formula", f"line {line}")
            continue
        if name and name not in names:
            names.append(name)
    # Databases hold a few polymers and R groups. Where most rows fail, it is the wrong file or column.
    if len(unread) * 2 > len(rows) or (unread and not formulas):
        raise unread[0]
    if not formulas:
        raise InputError("the file holds no formula", path=path, hint=_HINT)
    report.loaded["formulas"] = len(formulas)
    return formulas, report


def read_true_formulas(path: FilePath) -> dict[str, str]:
    """The known formula of some features, by their id."""
    table = read_table(path, expect=[*_FORMULA_COLUMNS, *_ID_COLUMNS])
    hint = "Give a table with the columns feature_id and formula."
    ids = table.raw(table.require(*_ID_COLUMNS, hint=hint))
    truth: dict[str, str] = {}
    for row, text in enumerate(table.texts(table.require(*_FORMULA_COLUMNS, hint=hint))):
        if not text:
            continue
        try:
            formula = str(parse_formula(text))
        except InputError as error:
            raise table.error(error.cause, row) from None
        if truth.setdefault(ids[row], formula) != formula:
            raise table.error(f"feature {ids[row]!r} has two formulas", row, hint="Keep one.")
    if not truth:
        raise InputError("the file holds no formula", path=path, hint=hint)
    return truth


def _rows(path: FilePath) -> Iterator[tuple[int, str, str]]:
    rows = [(line, cells) for line, cells in read_rows(path) if not cells[0].startswith("#")]
    headings = set(map(column_key, _FORMULA_COLUMNS))
    if any(column_key(cell) in headings for _, cells in rows[:50] for cell in cells):
        table = read_table(path, expect=_FORMULA_COLUMNS, allow_empty=True)
        texts = table.texts(table.require(*_FORMULA_COLUMNS, hint=_HINT))
        yield from zip(table.lines, texts, table.texts(table.find(*_NAME_COLUMNS)), strict=True)
        return
    for line, cells in rows:
        filled = [cell for cell in cells if cell and not cell.startswith("#")]
        if len(filled) > 1:
            raise InputError(
                "the file has several columns, and none is named formula", path=path, line=line, hint=_HINT
            )
        yield line, "".join(filled).partition("#")[0].strip(), ""
