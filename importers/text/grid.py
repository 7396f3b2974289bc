"""A file's cells, before any row is taken for a header: delimited text, or the sheets of a workbook."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
from numpy.dtypes import StringDType

from apexgraph.errors import InputError
from apexgraph.importers.text import limits
from apexgraph.importers.text.files import decode, is_workbook, read_bytes
from apexgraph.importers.text.kinds import refuse_other_kinds
from apexgraph.importers.text.numbers import is_number
from apexgraph.importers.text.workbook import read_sheets
from apexgraph.models import FilePath, Integers

# NumPy's own strings take a quarter of the memory of Python's.
Cells: TypeAlias = np.ndarray[Any, Any]
NumberedRow: TypeAlias = tuple[int, list[str]]

_SAMPLED_LINES = 60
_CHUNK_ROWS = 2000
# Spreadsheets are kept from running text by a leading apostrophe, and from converting it by ="007".
_GUARDED = re.compile(r"'(\s*[=+\-@].*)|=\"(.*)\"", re.DOTALL)

csv.field_size_limit(2**31 - 1)  # MS-DIAL puts a whole spectrum in one cell


@dataclass
class Grid:
    """The rows that are not blank, stripped of stray spaces and padded to one width."""

    path: FilePath
    cells: Cells
    lines: Integers  # where each row starts in the file
    widths: Integers  # how many cells each row had
    delimiter: str | None  # None in a workbook
    sheets: tuple[str, ...] = ()  # the name of this sheet, and then of the workbook's others

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, index: int) -> list[str]:
        return list(self.cells[index].tolist())

    def select(self, rows: Any) -> Grid:
        return replace(self, cells=self.cells[rows], lines=self.lines[rows], widths=self.widths[rows])


def read_grids(path: FilePath, max_rows: int | None = None) -> Iterator[Grid]:
    """One grid for a text file, or one for each visible sheet that holds anything."""
    data, max_rows = read_bytes(path), max_rows or limits.MAX_ROWS
    if is_workbook(data):
        grids: Iterable[Grid] = (
            replace(_grid(rows, path, None, max_rows), sheets=names)
            for names, rows in read_sheets(data, path)
        )
    else:
        refuse_other_kinds(data, path, "Give a table, as CSV, TSV or xlsx.")
        grids = [_split_text(decode(data, path), path, max_rows)]
    del data
    found = False
    for grid in filter(len, grids):
        found = True
        yield grid
    if not found:
        raise InputError("the file is empty", path=path, hint="Export it again.")


def _split_text(text: str, path: FilePath, max_rows: int) -> Grid:
    _check_size(text.count("\n") - text.count("\n\n"), 1, path, max_rows)
    lines = text.split("\n")
    if "```" in text:  # pasted from a chat or a README
        lines = ["" if line.startswith("```") else line for line in lines]
    if stated := re.fullmatch(r"\"?sep=(.)\"?\W*", lines[0], re.IGNORECASE):
        delimiter, lines[0] = stated[1], ""
    else:
        delimiter = _delimiter(lines)
    return _grid(_records(lines, delimiter, path), path, delimiter, max_rows)


def _delimiter(lines: list[str]) -> str:
    """The mark that cuts most lines into the same number of cells. One column counts as tab-separated."""
    sample = list(islice((line for line in lines if line.strip()), _SAMPLED_LINES))
    sample = [line for line in sample if not line.startswith("#")] or sample
    if sum("\t" in line.strip() for line in sample) > len(sample) / 2:
        return "\t"
    best, best_score = "\t", (len(sample) / 2, 0)
    for delimiter in "\t;,| ":
        rows = [_split_line(line.strip(" "), delimiter) for line in sample]
        counts = Counter(len(row) for row in rows if len(row) > 1)
        if not counts or (delimiter in "| " and best_score[1]):
            continue
        width, agreeing = counts.most_common(1)[0]
        if width == 2 and len(rows[0]) == 1 and all(map(is_number, sample[1:])) and delimiter == ",":
            continue  # one column of numbers with decimal commas
        if delimiter == " " and not any(map(is_number, rows[-1])):
            continue  # one column of names
        # Uneven rows count a little; and a mark that no heading is cut by lies inside the cells.
        headed = any(len(row) >= max(width - 1, 2) and not any(map(_is_value, row[:2])) for row in rows)
        score = (agreeing + 0.6 * (counts.total() - agreeing) + headed * len(sample) / 4, width)
        if score[0] > best_score[0]:
            best, best_score = delimiter, score
    return best


def _is_value(cell: str) -> bool:
    return cell[:1].isdigit()


def _split_line(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def _records(lines: list[str], delimiter: str, path: FilePath) -> Iterator[NumberedRow]:
    index = 0
    while index < len(lines):
        line, used = lines[index], 1
        if delimiter == " ":
            row = _split_line(line.strip(), delimiter)
        elif '"' not in line:
            row = line.split(delimiter)
        else:
            row, used = _quoted_record(lines, index, delimiter, path)
        if "'" in line or '="' in line:
            row = [_unguarded(cell) for cell in row]
        yield index + 1, row
        index += used


def _quoted_record(lines: list[str], start: int, delimiter: str, path: FilePath) -> tuple[list[str], int]:
    """A record with quotes, and how many lines it takes. A stray quote must not swallow the next rows."""
    first = lines[start]
    row = _split_line(first + "\n", delimiter)
    if not row[-1].endswith("\n"):
        return row, 1
    following = (lines[index] + "\n" for index in range(start, min(start + 1000, len(lines))))
    reader = csv.reader(following, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        row = next(reader)
        if not any("\n" in cell and cell.count(delimiter) >= max(len(row) - 1, 2) for cell in row):
            return row, reader.line_num
    except csv.Error:
        pass
    if delimiter == "\t" or first.startswith("#"):
        return first.split(delimiter), 1
    raise InputError("a quotation mark is left open", path=path, line=start + 1, hint="Close or remove it.")


def _unguarded(cell: str) -> str:
    guarded = _GUARDED.fullmatch(cell.strip())
    return guarded[guarded.lastindex or 0] if guarded else cell


def _grid(rows: Iterator[NumberedRow], path: FilePath, delimiter: str | None, max_rows: int) -> Grid:
    chunks: list[Cells] = []
    lines: list[int] = []
    widths: list[int] = []
    width = 1
    filled = ((line, row) for line, row in rows if any(map(str.strip, row)))
    while batch := list(islice(filled, _CHUNK_ROWS)):
        lines += [line for line, _ in batch]
        widths += [len(row) for _, row in batch]
        width = max(width, *widths[-len(batch) :])
        _check_size(len(lines), width, path, max_rows)
        padded = [[*map(str.strip, row), *[""] * (width - len(row))] for _, row in batch]
        chunks.append(np.array(padded, dtype=StringDType()))
    cells = np.empty((len(lines), width), dtype=StringDType())
    for start in range(0, len(lines), _CHUNK_ROWS):
        chunk = chunks.pop(0)
        cells[start : start + len(chunk), : chunk.shape[1]] = chunk
    return Grid(path, cells, np.array(lines, dtype=np.int64), np.array(widths, dtype=np.int64), delimiter)


def _check_size(rows: int, columns: int, path: FilePath, max_rows: int) -> None:
    if rows > max_rows or rows * columns > limits.MAX_CELLS:
        cause = f"the table is over the limit of {max_rows:,} rows or {limits.MAX_CELLS:,} cells"
        raise InputError(cause, path=path, hint="Filter or split it.")
