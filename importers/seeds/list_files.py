"""A file of compounds as a table, also where it is JSON or mzTab, or has no header."""

import json
import re
from collections.abc import Callable, Sequence

import numpy as np
from numpy.dtypes import StringDType

from apexgraph.errors import InputError
from apexgraph.importers.seeds.compounds import INCHIKEY
from apexgraph.importers.seeds.headings import holds_numbers, is_formula, mostly
from apexgraph.importers.tables.layouts import read_feature_rows
from apexgraph.importers.tables.matching import IdIndex
from apexgraph.importers.tables.polarity import polarity_of_word, try_adduct
from apexgraph.importers.text.files import read_text
from apexgraph.importers.text.grid import Grid, read_grids
from apexgraph.importers.text.headers import column_key, find_header, first_full_row
from apexgraph.importers.text.numbers import is_number
from apexgraph.importers.text.table import Table, read_table
from apexgraph.models import FeatureTable, FilePath, LoadReport

_SMILES = re.compile(r"(?=.*[Cc])(?:Cl|Br|[CNOPSFIcnos\d()=#@/\\%.+-]|\[[^\]]+\]){3,}")
_LIGHTEST_ION = 40


def read_list(
    path: FilePath, start: str, expect: Sequence[str], features: FeatureTable, report: LoadReport
) -> Table:
    """The file's table.

    Args:
        path: The file.
        start: Its first text.
        expect: Headings that help to find the header.
        features: The study's, whose ids tell a column of ids where there is no header.
        report: Is told if there is no header.
    """
    if re.match(r"\s*\[\s*\{", start):
        return _json_table(path)
    if re.search(r"^MTD\s+mzTab-version", start, re.MULTILINE):
        return read_feature_rows(path)
    try:
        table = read_table(path, expect)
    except InputError:
        if (headless := _headless_table(path, expect, features, report)) is None:
            raise
        return headless
    if set(table.keys).isdisjoint(map(column_key, expect)):
        return _headless_table(path, expect, features, report) or table
    return table


def _json_table(path: FilePath) -> Table:
    try:
        records = json.loads(read_text(path))
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not valid JSON: {error}", path=path, hint="Export it again.") from None
    if not all(isinstance(record, dict) for record in records):
        raise InputError("this JSON is not a list of records", path=path, hint="Give a table.")
    header = list(dict.fromkeys(key for record in records for key in record))
    if not header:
        raise InputError("the records are empty", path=path, hint="Export it again.")
    cells = [
        ["" if record.get(key) is None else str(record[key]).strip() for key in header] for record in records
    ]
    return Table(
        path, header, np.array(cells, dtype=StringDType()), list(range(1, len(cells) + 1)), unit="record"
    )


def _headless_table(
    path: FilePath, expect: Sequence[str], features: FeatureTable, report: LoadReport
) -> Table | None:
    """None unless the first row holds values, as a header does not."""
    grid: Grid = next(read_grids(path))
    if find_header(grid, map(column_key, expect)) is not None:
        return None
    grid = grid.select(slice(first_full_row(grid), None))
    ids = IdIndex(features.ids)
    first = grid.row(0)
    if not (any(is_number(cell) or is_formula(cell) for cell in first) or (ids.positions(first) >= 0).any()):
        return None
    width, lines = grid.cells.shape[1], grid.lines.tolist()
    table = Table(path, [""] * width, grid.cells, lines, lines[0], delimiter=grid.delimiter)
    roles = [_role(table, column, ids) for column in range(width)]
    for repeatable in ("name", "formula"):  # further words are remarks
        roles = ["" if role == repeatable and role in roles[:at] else role for at, role in enumerate(roles)]
    if roles.count("mass") == 2 and "rt" not in roles:  # times in seconds have fewer decimals
        masses = [at for at, role in enumerate(roles) if role == "mass"]
        near = [_share_at_a_feature(table, at, features) for at in masses]
        roles[masses[int(np.argmin(near))]] = "rt" if near[0] != near[1] else "mass"
    named = [role for role in roles if role]
    if len(set(named)) < len(named) or not {"name", "formula", "SMILES", "InChI"} & set(named):
        hint = "Add a first row with headings such as m/z, RT, name and formula."
        raise table.error("the header is missing, and the values do not show what each column is", hint=hint)
    shown = ", ".join(role or "(not used)" for role in roles)
    report.notes.append(f"The header is missing, so by their values the columns are: {shown}.")
    header = [role or f"column {at + 1}" for at, role in enumerate(roles)]
    return Table(path, header, grid.cells, lines, lines[0], delimiter=grid.delimiter)


def _role(table: Table, column: int, ids: IdIndex) -> str:
    texts = list(filter(None, table.texts(column)))
    known = bool(texts) and (ids.positions(texts) >= 0).mean() > 0.5
    if holds_numbers(table, column):
        if all(text.isdigit() for text in texts):
            counts = texts == [str(row + 1) for row in range(len(texts))]
            return "id" if column == 0 and (known or counts) else "rt"
        return (
            "mass" if (table.numbers(column, strict=False) > _LIGHTEST_ION).sum() >= len(texts) / 2 else "rt"
        )
    tests: dict[str, Callable[[str], object]] = {
        "formula": is_formula,
        "InChIKey": INCHIKEY.fullmatch,
        "InChI": re.compile("InChI=").match,
        "polarity": polarity_of_word,
        "adduct": try_adduct,
        "SMILES": _SMILES.fullmatch,
        "name": bool,
    }
    return (
        "feature_id"
        if known
        else next((role for role, test in tests.items() if mostly(table, column, test)), "")
    )


def _share_at_a_feature(table: Table, column: int, features: FeatureTable) -> float:
    values = table.numbers(column, strict=False)[:50, None]
    return float((np.abs(values - features.mz).min(axis=1) < 0.01).mean())
