"""What a column's values show, where its heading is unknown and unlike those of the samples."""

import re
from collections import Counter
from collections.abc import Collection

import numpy as np

from apexgraph.importers.tables.descriptions import ONE_INTENSITY, RAW_FILE, words_of
from apexgraph.importers.tables.formats import find
from apexgraph.importers.text.table import Table
from apexgraph.models import Floats

_CONTROL = re.compile(r"bl(?:an)?k|qc|pool|solvent|water|medi(?:um|a)|control|ctrl|sample|wash|buffer|std")
_LONGEST_RUN_S = 7200
_ROWS_TO_TELL = 5
_SMALL = 100


def unlike_intensities(table: Table, columns: Collection[int], mz: Floats, times: Floats) -> dict[int, str]:
    """The columns that cannot be samples, each with what its values are."""
    lone = _lone(table, columns)
    lone += [column for column in _small_kin(table, columns) if column not in lone]
    found = {}
    for column in lone:
        values = table.numbers(column, strict=False)
        known = ~np.isnan(values) & (values != 0)
        if known.any():
            others = _values_of_others(table, columns, column, lone)
            if kind := _kind(values[known], mz[known], times[known], others):
                found[column] = kind
    return found


def time_column(table: Table, columns: Collection[int], mass_at: int) -> int | None:
    """The would-be sample that holds the times in labels such as M195T300. A doubt is put to the user."""
    lone = _lone(table, columns)
    for column in lone:
        values = table.numbers(column, strict=False)
        if not np.all((values >= 0) & (values <= _LONGEST_RUN_S)):
            continue
        if any(_are_in_labels(values, table.raw(at)) for at in range(min(len(table.header), 3))):
            return column
        others = _values_of_others(table, columns, column, lone)
        if not len(others) or np.all(values == values.round()):
            continue
        stands_apart = column < mass_at < min(set(columns) - {column}) and len(columns) > 2
        if stands_apart or (abs(column - mass_at) == 1 and others.max() > 50 * values.max()):
            heading = table.header[column]
            raise table.error(
                f"the column {heading!r} may hold retention times or a sample's intensities",
                hint=f"Give {heading!r} as --rt-column, or choose the samples with --sample-columns.",
            )
    return None


def _lone(table: Table, columns: Collection[int]) -> list[int]:
    """Samples are named in series, or like files or controls. These columns are not."""
    marks = {column: _marks(table.header[column]) for column in columns}
    counts = Counter(mark for each in marks.values() for mark in each)
    return [
        column
        for column, each in marks.items()
        if all(counts[mark] == 1 for mark in each) and not _is_named_as_sample(table, column)
    ]


def _small_kin(table: Table, columns: Collection[int]) -> list[int]:
    """Columns of small numbers that are named like each other, but like no column of large ones."""
    top = table.select(range(min(len(table), 50)))
    small = {column for column in columns if not (top.numbers(column, strict=False) > _SMALL).any()}
    marks = {mark for column in columns if column not in small for mark in _marks(table.header[column])}
    unlike = (column for column in sorted(small) if marks and marks.isdisjoint(_marks(table.header[column])))
    return [column for column in unlike if not _is_named_as_sample(table, column)]


def _is_named_as_sample(table: Table, column: int) -> bool:
    return bool(RAW_FILE.search(table.header[column]) or _CONTROL.search(table.keys[column]))


def _marks(heading: str) -> set[str]:
    words = words_of(heading).split()
    starts = {"0" if word.isdigit() else word[:3] for word in words}
    return starts | ({"one letter"} if len(heading) == 1 else set())


def _values_of_others(table: Table, columns: Collection[int], column: int, lone: list[int]) -> Floats:
    """Some of what the surest intensities hold."""
    single = find(table, ONE_INTENSITY)
    surest = [at for at in columns if at not in lone] or [at for at in [single, *columns] if at is not None]
    values = [table.numbers(at, strict=False) for at in surest[:8] if at != column]
    joined = np.concatenate([np.empty(0), *values])
    return np.asarray(joined[~np.isnan(joined)])


def _kind(values: Floats, mz: Floats, times: Floats, others: Floats) -> str | None:
    is_whole, is_long = np.all(values == values.round()), len(values) >= _ROWS_TO_TELL
    if len(values) > 1 and (is_long or not is_whole):
        if np.mean(np.abs(values - mz) < 2.1) >= 0.8:
            return "masses"
        if any(np.mean(np.abs(values * unit - times) < 0.1 * times) >= 0.8 for unit in (1, 60, 1 / 60)):
            return "times"
    if not len(others):
        return None
    if is_long and values[0] <= 1 and np.all(np.diff(values) == 1):
        return "row numbers"
    if np.mean(values < 0) >= 0.2 and others.min() >= 0:
        return "negative numbers"
    if np.abs(values).max() <= min(_SMALL, others.max() / 1000):
        return "numbers far below the intensities"
    return None


def _are_in_labels(values: Floats, labels: list[str]) -> bool:
    times = [re.search(r"\d[_ ]?(?:T|RT?|@)(\d+(?:\.\d+)?)", label) for label in labels]
    if not all(times):
        return False
    stated = np.array([float(time[1]) for time in times if time])
    return any(np.all(np.abs(values * unit - stated) <= 1) for unit in (1, 60))
