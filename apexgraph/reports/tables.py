"""Result tables as TSV, CSV, xlsx or JSON, in which users' text stays text."""

import json
import math
import re
import sys
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, Literal, TextIO

import pandas as pd

from apexgraph.errors import InputError
from apexgraph.models import FilePath
from apexgraph.reports.files import replacing

TableFormat = Literal["table", "tsv", "json"]

MAIN_SHEET = "apexgraph"

_XLSX_ROWS = 1_048_575
_XLSX_COLUMNS = 16_384
_WIDEST_COLUMN = 40
_TERMINAL_ROWS = 200
_STARTS_A_FORMULA = re.compile(r"\s*[=+\-@](?![\d.]*$)")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")


def write_table(table: pd.DataFrame, path: FilePath) -> None:
    """Write in the format that the file's ending names, or tab-separated if it names none."""
    ending = Path(path).suffix.lower()
    with replacing(path) as draft:
        if ending == ".xlsx":
            _write_xlsx({MAIN_SHEET: table}, draft)
            return
        # Excel reads a CSV as UTF-8 only after a byte-order mark, which plain ASCII does not need.
        needs_mark = ending == ".csv" and not table.to_csv().isascii()
        with draft.open("w", encoding="utf-8-sig" if needs_mark else "utf-8", newline="") as stream:
            if ending == ".json":
                _write_json(table, stream)
            else:
                _write_text(table, stream, "," if ending == ".csv" else "\t")


def write_workbook(sheets: Mapping[str, pd.DataFrame], path: FilePath) -> None:
    """Write a sheet for each table, with a filter. The headings and the first column stay in view."""
    with replacing(path) as draft:
        _write_xlsx(sheets, draft)


def print_table(table: pd.DataFrame, style: TableFormat | None = None) -> None:
    """Print to standard output; by default aligned on a terminal, and tab-separated in a pipe."""
    if style == "json":
        _write_json(table, sys.stdout)
    elif style == "table":
        print(_aligned(table))
    elif style is None and sys.stdout.isatty():
        print(_aligned(table.head(_TERMINAL_ROWS)))
        if len(table) > _TERMINAL_ROWS:
            print(f"... {len(table):,} rows in all. Send the output to a file to get them all.")
    else:
        _write_text(table, sys.stdout, "\t")


def _cell(value: Any) -> Any:
    if isinstance(value, list | tuple) and not any(isinstance(item, dict | list) for item in value):
        return ";".join(map(str, value))
    if isinstance(value, dict | list | tuple):
        return json.dumps(value, default=str, ensure_ascii=False)
    return _CONTROL.sub(" ", value) if isinstance(value, str) else value


def _guarded_cell(value: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    value = _cell(value)
    if isinstance(value, str):
        value = re.sub(r"[\t\r\n]", " ", value)
        return f"'{value}" if _STARTS_A_FORMULA.match(value) else value
    return value


def _write_text(table: pd.DataFrame, stream: TextIO, separator: str) -> None:
    guarded_text = cache(_guarded_cell)  # most text repeats

    def guard(value: Any) -> Any:
        return guarded_text(value) if isinstance(value, str) else _guarded_cell(value)

    guarded = table.rename(columns=_guarded_cell).apply(
        lambda column: (
            column if pd.api.types.is_numeric_dtype(column) else column.map(guard, na_action="ignore")
        )
    )
    guarded.to_csv(stream, sep=separator, index=False, lineterminator="\n")


def _write_json(table: pd.DataFrame, stream: TextIO) -> None:
    rows = table.astype(object).where(table.notna(), None).to_dict("records")
    json.dump(_finite(rows), stream, indent=1, default=str, ensure_ascii=False)
    stream.write("\n")


def _finite(value: Any) -> Any:
    """JSON has no NaN."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _write_xlsx(sheets: Mapping[str, pd.DataFrame], path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    for table in sheets.values():
        if len(table) > _XLSX_ROWS or len(table.columns) > _XLSX_COLUMNS:
            size = f"{len(table):,} rows and {len(table.columns):,} columns"
            raise InputError(f"{size} do not fit in an xlsx sheet", hint="Write a .tsv file.")

    def typed(value: Any) -> Any:
        value = _cell(value)
        if isinstance(value, float) and math.isinf(value):
            value = str(value)  # a sheet has no such number
        if not isinstance(value, str):
            return None if pd.isna(value) else value
        cell = WriteOnlyCell(sheet, value)
        cell.data_type = "s"  # openpyxl would store "=1+1" as a formula
        return cell

    book = Workbook(write_only=True)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "B2"
        headings = [typed(str(column)) for column in table.columns]
        for at, heading in enumerate(headings):
            heading.font = Font(bold=True)
            sheet.column_dimensions[get_column_letter(at + 1)].width = _width(
                heading.value, table.iloc[:, at]
            )
        if headings:
            sheet.auto_filter.ref = f"A1:{get_column_letter(len(headings))}{len(table) + 1}"
        sheet.append(headings)
        for row in table.itertuples(index=False):
            sheet.append([typed(value) for value in row])
    book.save(path)


def _width(heading: str, column: "pd.Series[Any]") -> int:
    """In characters, with room for the filter's button."""
    longest = 9 if column.dtype.kind == "f" else max(map(len, map(str, column.dropna()[:200])), default=0)
    return min(max(len(heading) + 4, longest + 2), _WIDEST_COLUMN)


def _aligned(table: pd.DataFrame) -> str:
    if table.empty:
        return "  ".join(map(str, table.columns)) + "\n(no rows)"
    cells = table.astype(object).where(table.notna(), "").map(_cell)
    shown = cells.map(lambda value: f"{value:.9g}" if isinstance(value, float) else str(value))
    return shown.to_string(index=False, justify="right")
