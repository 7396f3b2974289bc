"""Sample intensities: from the feature table's own columns, or from a matrix beside it."""

import logging
from collections import Counter

import numpy as np

from apexgraph.importers.tables.column_values import unlike_intensities
from apexgraph.importers.tables.descriptions import ONE_INTENSITY
from apexgraph.importers.tables.formats import ID_COLUMNS, PLAIN, TableFormat, find
from apexgraph.importers.tables.matching import IdIndex
from apexgraph.importers.tables.roles import Roles
from apexgraph.importers.tables.sample_columns import sample_columns
from apexgraph.importers.text.table import Table, read_table
from apexgraph.models import FeatureTable, FilePath, Floats, LoadReport

log = logging.getLogger(__name__)


def add_intensities(
    features: FeatureTable,
    table: Table,
    layout: TableFormat,
    roles: Roles,
    matrix: FilePath | None,
    pattern: str | None,
    report: LoadReport,
) -> None:
    """Fill in the samples' intensities, or else the table's single one, and note their columns in `roles`."""
    is_guessed = pattern is None and not layout.samples_after and "sample names" not in roles.others
    unlike = unlike_intensities(table, roles.samples, features.mz, features.rt_s) if is_guessed else {}
    for column, kind in unlike.items():
        log.warning(
            "%s: the column %r holds %s, so it is not taken for a sample. --sample-columns overrules this.",
            *(table.path, roles.samples.pop(column), kind),
        )
    if matrix is not None:
        features.samples, features.intensities = read_intensity_matrix(matrix, features.ids, pattern, report)
    elif roles.samples:
        features.samples, features.intensities = intensities_of(table, roles.samples, report)
    elif (single := find(table, ONE_INTENSITY)) is not None:
        features.intensity = table.numbers(single, strict=False)
        roles.others["intensity"] = [single]


def intensities_of(table: Table, samples: dict[int, str], report: LoadReport) -> tuple[list[str], Floats]:
    values = np.empty((len(table), len(samples)))
    for index, column in enumerate(samples):
        values[:, index] = table.numbers(column, strict=False)
        if np.isnan(values[:, index]).any():
            texts = table.texts(column)
            for row in np.flatnonzero(np.isnan(values[:, index])):
                if texts[row]:
                    where = f"line {table.lines[row]}: {texts[row][:20]!r}"
                    report.skip("intensities that are not numbers, taken as missing", where)
    return _distinct(list(samples.values()), report), values


def read_intensity_matrix(
    path: FilePath, ids: list[str], pattern: str | None, report: LoadReport
) -> tuple[list[str], Floats]:
    """A matrix such as W4M's dataMatrix, with the features' ids down its first column or along its top."""
    table = read_table(path)
    index = IdIndex(ids)
    if (index.positions(table.header[1:]) >= 0).sum() > (index.positions(table.raw(0)) >= 0).sum():
        turned = np.vstack([np.array([table.header], dtype=table.cells.dtype), table.cells]).T
        lines = [table.header_line] * (len(turned) - 1)
        table = Table(path, turned[0].tolist(), turned[1:], lines, table.header_line, [], table.delimiter)
    candidates = {0, find(table, ID_COLUMNS) or 0}
    texts = (column for column in range(len(table.header)) if not table.is_numeric(column))
    id_column = max([*sorted(candidates), *texts], key=lambda at: (index.positions(table.raw(at)) >= 0).sum())
    positions = index.positions(table.raw(id_column))
    known = positions >= 0
    if not known.any():
        cause = f"its ids, such as {table.raw(id_column)[0]!r}, are not the features', such as {ids[0]!r}"
        raise table.error(cause, 0, hint="Give the matrix that was exported with the feature table.")
    seen: set[int] = set()
    for row, position in enumerate(positions.tolist()):
        if position < 0:
            report.skip("rows of intensities that are of no feature", f"line {table.lines[row]}")
        elif position in seen:
            raise table.error(f"the id {ids[position]!r} is repeated", row, hint="Keep one row for it.")
        seen.add(position)
    samples = sample_columns(table, PLAIN, candidates if id_column in candidates else {id_column}, pattern)
    if not samples:
        raise table.error("no column holds intensities", hint="Name them with --sample-columns.")
    names, values = intensities_of(table, samples, report)
    matrix = np.full((len(ids), len(names)), np.nan)
    matrix[positions[known]] = values[known]
    if lacking := len(ids) - int(known.sum()):
        report.notes.append(f"{lacking:,} features have no row of intensities.")
    return names, matrix


def _distinct(names: list[str], report: LoadReport) -> list[str]:
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    if renamed := [new for old, new in zip(names, distinct, strict=True) if old != new]:
        report.notes.append(f"{len(renamed):,} samples repeat a name and were numbered, as {renamed[0]!r}.")
    return distinct
