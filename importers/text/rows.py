"""Lining up a table's rows with its header, so that no value is read under the wrong name."""

import re

import numpy as np

from apexgraph.errors import InputError
from apexgraph.importers.text.grid import Grid
from apexgraph.importers.text.numbers import is_missing, is_number

_FREE_TEXT = re.compile(r"name|ident|annot|compound|metabolite|descr|comment|title", re.IGNORECASE)
_CUT_NAME = re.compile(r".*[\dNO]'?,[\dNO]\d?[RS']?-")
_FRACTION = re.compile(r"\d+[.,]\d*[1-9]\d*")


def aligned_rows(grid: Grid, at: int) -> tuple[list[str], Grid]:
    """The header in row `at`, and the rows below it, cut to its width."""
    header = grid.row(at)[: grid.widths[at]]
    body = _without_notes(grid.select(slice(at + 1, None)), header)
    if grid.delimiter is None:  # a sheet's rows have no width of their own
        header = grid.row(at)
    if _has_row_names(body, header):
        header = ["", *header][: body.cells.shape[1]]
    elif grid.delimiter is not None:
        _rejoin_names(body, header)
    while len(header) > 1 and not header[-1] and not (body.cells[:, len(header) - 1] != "").any():
        header.pop()
    body.cells = body.cells[:, : len(header)]
    return header, body


def _without_notes(body: Grid, header: list[str]) -> Grid:
    """Drop comment lines, and the header where joined files repeat it."""
    firsts = body.cells[:, 0].tolist()
    dropped = [
        row
        for row, first in enumerate(firsts)
        if (first == header[0] and body.row(row)[: len(header)] == header)
        or (first.startswith("#") and _is_comment(body, row, len(header)))
    ]
    return body.select(np.delete(np.arange(len(body)), dropped)) if dropped else body


def _is_comment(body: Grid, row: int, width: int) -> bool:
    return not any(body.row(row)[1:]) or (body.delimiter is not None and body.widths[row] < width)


def _has_row_names(body: Grid, header: list[str]) -> bool:
    """R writes no heading for its row names, so every row has one cell more than the header."""
    named = max(column for column, heading in enumerate(header) if heading) + 1
    if not len(body) or named >= body.cells.shape[1] or not header[0]:
        return False
    firsts, lasts = body.cells[:, 0].tolist(), body.cells[:, named].tolist()
    if not any(lasts) or len(set(firsts)) < len(firsts) or any(map(_FRACTION.fullmatch, firsts)):
        return False
    first_row = body.row(0)
    for column, heading in enumerate(header[:named]):
        if (
            body.delimiter == ","
            and _FREE_TEXT.search(heading)
            and _CUT_NAME.match(",".join(first_row[column : column + 2]))
        ):
            return False  # the surplus cell is half of a name
    # A spreadsheet pads the header; then the slip shows only in names or whole numbers under m/z.
    return bool((body.widths == len(header) + 1).all()) or (
        all(lasts) and header[0].lower() in ("mz", "mzmed")
    )


def _rejoin_names(body: Grid, header: list[str]) -> None:
    """Mend the rows in which a name such as 2,3-butanediol was written without quotes."""
    width = len(header)
    regular = body.cells[body.widths <= width][:200, :width].T.tolist()
    present = [[cell for cell in column if not is_missing(cell)] for column in regular]
    numeric = [bool(column) and all(map(is_number, column)) for column in present]
    mostly_regular = (body.widths == width).sum() > len(body) / 2
    for row in np.flatnonzero(body.widths > width).tolist():
        cells = body.row(row)[: body.widths[row]]
        spills = any(cells[width:])
        if not spills and not mostly_regular and header[-1]:
            continue  # every row ends in a delimiter
        readings = _readings(cells, header, numeric, body.delimiter or "")
        if len(readings) == 1:
            body.cells[row, :width] = readings[0]
        elif spills or readings or not _fits(cells[:width], numeric):
            raise InputError(
                f"this row has {len(cells)} cells, but the header has {width}",
                path=body.path,
                line=int(body.lines[row]),
                hint=f"Put any value that contains {body.delimiter!r} in double quotes.",
            )


def _readings(cells: list[str], header: list[str], numeric: list[bool], delimiter: str) -> list[list[str]]:
    """Each way to join the surplus cells into one name that leaves numbers under the numeric columns."""
    span = len(cells) - len(header) + 1
    readings = []
    for column, heading in enumerate(header):
        parts = cells[column : column + span]
        if delimiter in ",;" and _FREE_TEXT.search(heading) and all(parts) and not is_number(parts[-1]):
            reading = [*cells[:column], delimiter.join(parts), *cells[column + span :]]
            if _fits(reading, numeric):
                readings.append(reading)
    return readings


def _fits(cells: list[str], numeric: list[bool]) -> bool:
    return all(is_number(cell) or is_missing(cell) for cell, must in zip(cells, numeric, strict=True) if must)
