"""The one reader of tables: CSV, TSV or xlsx, with the header found and the line numbers kept."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, islice
from typing import Any

import numpy as np

from apexgraph.errors import InputError
from apexgraph.importers.text.grid import Cells, Grid, read_grids
from apexgraph.importers.text.headers import column_key, find_header, first_full_row
from apexgraph.importers.text.numbers import (
    MISSING,
    DecimalMark,
    decimal_mark,
    is_missing,
    is_number,
    parse_number,
)
from apexgraph.importers.text.rows import aligned_rows
from apexgraph.models import FilePath, Floats

__all__ = ["Table", "column_key", "find_header", "read_rows", "read_table", "table_of", "table_under"]


@dataclass
class Table:
    """Text cells under a header. Columns and rows are known by their index."""

    path: FilePath
    header: list[str]
    cells: Cells
    lines: list[int]  # the line of the file that each row starts on
    header_line: int = 1
    preamble: list[list[str]] = field(default_factory=list)  # the rows above the header
    delimiter: str | None = None
    unit: str = "line"  # what `lines` counts
    sheets: tuple[str, ...] = ()  # of a workbook: the name of this sheet, and then of the others

    def __len__(self) -> int:
        return len(self.lines)

    @cached_property
    def keys(self) -> list[str]:
        return [column_key(name) for name in self.header]

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that the table has, however it is spelt."""
        for name in names:
            if name and name in self.header:
                return self.header.index(name)
            if (key := column_key(name)) and key in self.keys:
                return self.keys.index(key)
        return None

    def require(self, *names: str, hint: str | None = None) -> int:
        """As `find`, but a column that is absent, or there twice with other values, is an error."""
        column = self.find(*names)
        if column is None:
            shown = ", ".join(name[:40] for name in self.header[:12]) + (", ..." * (len(self.header) > 12))
            cause = f"there is no column {names[0]!r} (the columns are: {shown})"
            raise self.error(cause, hint=hint or f"Add one, or rename the right one to {names[0]!r}.")
        for other, name in enumerate(self.header):
            same_name = other != column and name.casefold() == self.header[column].casefold()
            if same_name and self.raw(other) != self.raw(column):
                raise self.error(f"two columns are named {name!r}", hint="Rename or remove one.")
        return column

    def raw(self, column: int) -> list[str]:
        return list(self.cells[:, column].tolist())

    def texts(self, column: int | None) -> list[str]:
        """A column, with "" for NA, null, - and the like. An absent column is all ""."""
        if column is None:
            return [""] * len(self)
        return ["" if text.lower() in MISSING else text for text in self.raw(column)]

    def numbers(self, column: int | None, *, strict: bool = True) -> Floats:
        """A column, with NaN where it is missing. Other text is an error, or NaN if not `strict`."""
        if column is None:
            return np.full(len(self), np.nan)
        texts = self.raw(column)
        values = self._plain_numbers(texts)
        if values is None:
            values = self._written_numbers(texts, column, strict)
        values[np.isinf(values)] = np.nan
        return values

    def is_numeric(self, column: int) -> bool:
        """Whether the column has values, and four in five of the first hundred are numbers."""
        texts = chain(self.cells[:1000, column].tolist(), self.cells[1000:, column])
        present = list(islice((text for text in texts if not is_missing(text)), 100))
        return bool(present) and sum(map(is_number, present)) >= 0.8 * len(present)

    def select(self, rows: Sequence[int] | np.ndarray[Any, Any]) -> Table:
        """The table of these rows, given as indices or as a mask."""
        indices = np.arange(len(self))[rows]
        return replace(self, cells=self.cells[indices], lines=[self.lines[index] for index in indices])

    def with_columns(self, columns: dict[str, list[str]]) -> Table:
        """The table with these columns after its own."""
        added = np.array(list(columns.values()), dtype=self.cells.dtype).T
        return replace(self, header=[*self.header, *columns], cells=np.hstack([self.cells, added]))

    def written(self, values: Floats) -> list[str]:
        """Numbers as cells. They get an exponent and no decimal mark, so they suit any table."""
        return ["" if value != value else _without_mark(value) for value in values.tolist()]

    def headless(self) -> Table:
        """The table in which what was taken for a header is the first row."""
        cells = np.vstack([np.array([self.header], dtype=self.cells.dtype), self.cells])
        return replace(
            self, header=[""] * len(self.header), cells=cells, lines=[self.header_line, *self.lines]
        )

    def place(self, row: int) -> str:
        return f"{self.unit} {self.lines[row]}"

    def error(self, cause: str, row: int | None = None, *, hint: str | None = None) -> InputError:
        """An error that points at a row, or at the header."""
        if self.unit != "line":
            return InputError(
                cause if row is None else f"{self.place(row)}: {cause}", path=self.path, hint=hint
            )
        line = self.header_line if row is None else self.lines[row]
        return InputError(cause, path=self.path, line=line, hint=hint)

    @cached_property
    def _decimal_mark(self) -> DecimalMark | None:
        sample = self.cells[:: max(len(self) // 100, 1), :200].ravel().tolist()
        return decimal_mark(sample)

    def _plain_numbers(self, texts: list[str]) -> Floats | None:
        """The quick way, for a column with decimal points and nothing else."""
        if self._decimal_mark == "," and self.delimiter is not None:
            return None
        try:
            if "_" in "".join(texts):  # Python reads 1_2 as twelve
                return None
            return np.array([text if text not in ("", "NA") else "nan" for text in texts], dtype=np.float64)
        except ValueError:
            return None

    def _written_numbers(self, texts: list[str], column: int, strict: bool) -> Floats:
        mark = decimal_mark(texts) or self._decimal_mark or ("," if self.delimiter == ";" else None)
        values = np.full(len(texts), np.nan)
        for row, text in enumerate(texts):
            if is_missing(text) or text.lower().lstrip("+-") == "inf":
                continue
            value = parse_number(text, mark or ".")
            if value is None:
                value = parse_number(text, "." if mark == "," else ",")
            elif mark is None and "," in text and "." not in text and text.count(",") == 1:
                cause = f"{text!r} in column {self.header[column]!r} may have decimals or thousands"
                raise self.error(cause, row, hint="Save the table with decimal points and no grouping.")
            if value is not None:
                values[row] = value
            elif strict:
                cause = f"{text[:40]!r} in column {self.header[column]!r} is not a number"
                raise self.error(cause, row, hint="Correct it, or leave the cell empty.")
        return values


def _without_mark(value: float) -> str:
    digits, exponent = f"{value:.14e}".split("e")
    return f"{digits.replace('.', '')}e{int(exponent) - 14}"


def read_table(path: FilePath, expect: Iterable[str] = (), *, allow_empty: bool = False) -> Table:
    """Read a table. Names to `expect` among the columns help to find the header, and the sheet."""
    keys = {column_key(name) for name in expect}
    first = None
    for grid in read_grids(path):
        if not keys or find_header(grid, keys) is not None:
            return table_of(grid, keys, allow_empty=allow_empty)
        first = first or grid
    assert first is not None  # read_grids refuses an empty file
    return table_of(first, allow_empty=allow_empty)


def read_rows(path: FilePath) -> list[tuple[int, list[str]]]:
    """Every row that is not blank, with its line number, for a file that may have no header."""
    grid = next(read_grids(path))
    return [(int(grid.lines[row]), grid.row(row)[: grid.widths[row]]) for row in range(len(grid))]


def table_of(grid: Grid, keys: Iterable[str] = (), *, allow_empty: bool = False) -> Table:
    at = find_header(grid, keys)
    return table_under(grid, first_full_row(grid) if at is None else at, allow_empty=allow_empty)


def table_under(grid: Grid, at: int, *, allow_empty: bool = False) -> Table:
    """The table whose header is row `at` of the grid."""
    header, body = aligned_rows(grid, at)
    preamble = [grid.row(row) for row in range(at)]
    table = Table(grid.path, header, body.cells, body.lines.tolist(), int(grid.lines[at]), preamble)
    table.delimiter, table.sheets = grid.delimiter, grid.sheets
    if not len(table) and not allow_empty:
        raise table.error("the table has a header but no rows", hint="Export it again, with its rows.")
    return table
