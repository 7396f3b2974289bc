"""Which columns of a feature table are samples, as against metadata and summaries."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from string import digits

import numpy as np

from apexgraph.errors import InputError
from apexgraph.importers.tables.descriptions import described_columns, descriptions
from apexgraph.importers.tables.formats import NO_SAMPLES, TableFormat
from apexgraph.importers.tables.measures import measured_samples
from apexgraph.importers.text.numbers import is_missing, is_number
from apexgraph.importers.text.table import Table, column_key

_COMMON_PATTERNS = (
    r"(.+?)(?: filtered)?[ ._]Peak[ ._]area",
    r"(.+?)(?: filtered)?[ ._]Peak[ ._]height",
    r"datafile:(.+):area",
    r"datafile:(.+):height",
)
_BLOCK_LABELS = "Raw abundance|Normalised abundance|Normalized abundance"  # Progenesis QI's
# What a program with a pattern for its samples calls its other columns, also after R has rewritten them.
_PROGRAMS_OWN = re.compile(
    r"#|X\.\.|.*:|.*_cf$|(?:mz|rt|charge|width|quality)_|opt_|abundance_|SM[EF]_|"
    r"(?:group|norm|gap|fill|peak|rel|labeling|log2|adj|annot|FISh)[ .]+"
    r"(?:area|status|rating|exchange|cv|fold|p|delta|source|coverage)|ratio\b|mzCloud|mzVault|PQF",
    re.IGNORECASE,
)


def sample_columns(
    table: Table, layout: TableFormat, taken: Collection[int | None], pattern: str | None = None
) -> dict[int, str]:
    """The sample's name for each column of intensities. `taken` are the columns that have another job."""
    free = [column for column in range(len(table.header)) if column not in taken]
    if pattern is not None:
        return _chosen(table, free, pattern)
    if layout.sample_patterns == NO_SAMPLES:
        return {}
    if found := _by_pattern(table, free, layout.sample_patterns or _COMMON_PATTERNS):
        return dict(sorted((found | _renamed(table, layout, free, found)).items()))
    if classed := _with_a_class(table):
        return {column: table.header[column] for column in classed}
    return (
        measured_samples(table, free) or _numeric_columns(table, layout, free) or _moved(table, layout, free)
    )


def _by_pattern(table: Table, free: list[int], patterns: tuple[str, ...]) -> dict[int, str]:
    for heading in patterns:
        matches = {column: re.fullmatch(heading, table.header[column], re.IGNORECASE) for column in free}
        found = {column: match[1] for column, match in matches.items() if match}
        summaries = descriptions(list(found.values()))
        if found := dict(item for index, item in enumerate(found.items()) if index not in summaries):
            return found
    return {}


def _renamed(table: Table, layout: TableFormat, free: list[int], found: dict[int, str]) -> dict[int, str]:
    """Samples that someone has renamed, among or next to those that still have the program's heading."""
    names = tuple(found.values())
    unclaimed = [at for at in free if at not in found and not _is_of_a_sample(table.header[at], names)]
    others = _numeric_columns(table, layout, unclaimed) if unclaimed else {}
    block = set(found)
    for column in [*others, *reversed(others)]:
        is_replicate = re.search(r"\d|blank|qc", table.keys[column]) or min(found) < column < max(found)
        if is_replicate and block & {column - 1, column + 1}:
            block.add(column)
    return {column: name for column, name in others.items() if column in block}


def _is_of_a_sample(heading: str, names: tuple[str, ...]) -> bool:
    """Another measure of a known sample, such as its Peak height beside its Peak area."""
    return ":" in heading or any(heading.startswith((f"{name} ", f"{name}.")) for name in names)


def _numeric_columns(table: Table, layout: TableFormat, free: list[int]) -> dict[int, str]:
    ends = [column for name in layout.samples_after.split("|") if (column := table.find(name)) is not None]
    span = _under_label(table, _BLOCK_LABELS) or range(max(ends, default=-1) + 1, len(table.header))
    summaries = described_columns(table) | _class_summaries(table) | _class_counts(table)
    if layout.sample_patterns:
        summaries |= {column for column in free if _PROGRAMS_OWN.match(table.header[column])}
    columns = [column for column in free if column in span and column not in summaries]
    numeric = {column for column in columns if table.is_numeric(column)}
    # A sample may be mostly words such as <LOD, but is then numbered like the others.
    series = {table.keys[column].rstrip(digits) for column in numeric if table.keys[column][-1:].isdigit()}
    numbered = (at for at in columns if at not in numeric and table.keys[at][-1:].isdigit())
    numeric |= {
        at
        for at in numbered
        if table.keys[at].rstrip(digits) in series and any(map(is_number, table.raw(at)))
    }
    # A sample in which nothing was found is empty, and stands among the others.
    first, last = min(numeric, default=0), max(numeric, default=0)
    return {
        column: table.header[column]
        for column in columns
        if column in numeric or (first < column < last and _is_empty_sample(table, column, numeric))
    }


def _moved(table: Table, layout: TableFormat, free: list[int]) -> dict[int, str]:
    """Samples that someone has put before the program's own columns. Replicates tell them from those."""
    found = _numeric_columns(table, replace(layout, samples_after=""), free) if layout.samples_after else {}
    series = Counter(re.sub(r"\d+", "#", name) for name in found.values())
    return found if max(series.values(), default=0) > 1 else {}


def _is_empty_sample(table: Table, column: int, numeric: set[int]) -> bool:
    """Empty, and named like a neighbour that has numbers."""
    stem = table.keys[column][:2]
    alike = any(table.keys[other][:2] == stem for other in numeric) or "bl" in table.keys[column]
    return alike and not any(table.texts(column))


def _chosen(table: Table, free: list[int], pattern: str) -> dict[int, str]:
    try:
        search = re.compile(pattern, re.IGNORECASE).search
    except re.error as error:
        raise InputError(f"--sample-columns {pattern!r} is not a regular expression: {error}") from None
    chosen = {column: table.header[column] for column in free if search(table.header[column])}
    if not chosen:
        raise table.error(f"no column's name contains {pattern!r}", hint="Change --sample-columns.")
    return chosen


def _under_label(table: Table, labels: str) -> range | None:
    """The columns from a label above the header up to the next label. Blocks repeat the same samples."""
    for label in labels.split("|"):
        for row in table.preamble:
            starts = [column for column, cell in enumerate(row) if cell]
            for start in (column for column in starts if column_key(row[column]) == column_key(label)):
                end = next((column for column in starts if column > start), len(table.header))
                earlier = table.header.index(table.header[start])
                return range(start, min(end, 2 * start - earlier) if earlier < start else end)
    return None


def _with_a_class(table: Table) -> list[int]:
    """MS-DIAL gives each sample a file type in a row above the header, and its summaries none."""
    for row in table.preamble:
        keys = [column_key(cell) for cell in row[: len(table.header)]]
        if "filetype" in keys:
            return [at for at in range(keys.index("filetype") + 1, len(keys)) if not is_missing(row[at])]
    return []


def _class_summaries(table: Table) -> set[int]:
    """Without the rows above its header, MS-DIAL's Average and Stdev show only in naming a class twice."""
    times = Counter(table.header if table.find("Alignment ID") is not None else [])
    return {column for column, heading in enumerate(table.header) if times[heading] > 1}


def _class_counts(table: Table) -> set[int]:
    """After npeaks, XCMS counts the samples of each class that have the peak."""
    start = table.find("npeaks")
    if start is None:
        return set()
    peaks = table.numbers(start, strict=False)
    columns = set()
    for column in range(start + 1, len(table.header)):
        if not all(map(is_number, table.texts(column)[:20])):
            break
        counts = table.numbers(column, strict=False)
        if not np.all((counts == np.round(counts)) & (counts <= peaks)):
            break
        columns.add(column)
    return columns
