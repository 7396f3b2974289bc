"""Finding the header of a table, below any titles and notes."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from apexgraph.importers.text.grid import Grid
from apexgraph.importers.text.numbers import (
    is_number,
)

_HEADER_WITHIN_ROWS = 200


@lru_cache(maxsize=65536)
def column_key(name: str) -> str:
    """A column's name without case, spaces or punctuation: `m/z`, `m.z` and `M Z` all give `mz`."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


def find_header(grid: Grid, keys: Iterable[str]) -> int | None:
    """The first of the top rows that has most of these column keys."""
    wanted = set(keys) - {""}
    top = grid.cells[:_HEADER_WITHIN_ROWS, :500].tolist()
    hits = [
        len(wanted.intersection(column_key(cell) for cell in row if not cell[:1].isdigit())) for row in top
    ]
    # A line such as "Polarity, negative" above the table is no header, and neither is a row far down.
    usual = first_full_row(grid)
    if hits[usual] and hits[usual] * 2 > max(hits):
        return usual
    return hits.index(max(hits)) if any(hits) else None


def first_full_row(grid: Grid) -> int:
    """Titles and notes above a table fill fewer cells than its rows do."""
    top = grid.cells[:_HEADER_WITHIN_ROWS]
    filled = (top != "").sum(axis=1)
    usual = float(np.median(filled))
    for row, count in enumerate(filled):
        is_note = top[row, 0].startswith("# ") or (count == 1 and filled.max() > 1 and usual > 1)
        if count >= 0.7 * usual and not is_note:
            # Above a first row of numbers may stand a header with no name for the row names.
            short_header = row and filled[row - 1] >= max(count - 1, 2) and any(map(is_number, grid.row(row)))
            return row - 1 if short_header else row
    return 0
