"""Tables with a row for each compound in each run, as Skyline, El-MAVEN and tidy scripts write them."""

import logging
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from apexgraph.importers.tables.columns import times_in
from apexgraph.importers.tables.formats import ADDUCT_COLUMNS, BY_A_PERSON, POLARITY_COLUMNS, find
from apexgraph.importers.tables.ion_properties import ccs_column, mobility_column
from apexgraph.importers.text.table import Table, column_key
from apexgraph.models import Floats, Integers

log = logging.getLogger(__name__)

_RUN = re.compile(
    r"(?:raw|data|ms|source)?(?:replicate|sample|file|run|injection|analysis|assay)(?:file)?(?:name|id|text)?"
)
_MEASURES = (
    "area|peak area|total area|total area MS1|into|intensity|peak intensity|abundance|height|peak height|"
    "response|normalized area|signal|value"
)
_COMPOUNDS = f"molecule|molecule name|peptide|component name|analyte|precursor ion name|{BY_A_PERSON.name}"
_GROUP_IDS = "groupId|feature group|peak group|compound id|metabolite id|feature id|feature|group"
_SAME_ION_DA = 0.05


@dataclass
class WideTable:
    """A row for each feature. The columns keep their places, and those of the runs follow them."""

    table: Table
    samples: dict[int, str]
    run_at: list[int]
    measure_at: int
    key_at: int | None  # tells which rows are one ion


def widened(
    table: Table, mass_at: int, rt_at: int | None, id_at: int | None, measure_at: int | None = None
) -> WideTable | None:
    """The table with a column for each run, if its ions repeat from run to run."""
    measure_at = find(table, _MEASURES) if measure_at is None else measure_at
    if measure_at is None or not table.is_numeric(measure_at):
        return None
    headed = [column for column, key in enumerate(table.keys) if _RUN.fullmatch(key) and column != id_at]
    others = [at for at in _unheaded_runs(table, id_at) if at not in headed]
    if not headed and not others:
        return None
    mz, times = table.numbers(mass_at), times_in(table, rt_at)
    # Skyline has a row for each transition of an ion.
    products = table.numbers(table.find("product m/z", "fragment m/z"), strict=False)
    transitions = _numbered(products.astype(str).tolist())
    clash = None
    for key_at, ions in _groupings(table, mass_at, rt_at, id_at):
        if not _are_same_ions(ions, mz, times):
            continue
        # A run may need two columns to name it, such as a sample and its replicate.
        for run_at in [*([at] for at in headed), headed[:2], *([at] for at in others)]:
            names = list(map("_".join, zip(*map(table.raw, run_at), strict=True)))
            if not names or not all(names):
                continue
            runs, is_headed = _numbered(names), run_at[0] in headed
            if len(_firsts(ions, runs)) == ions.max() + 1 and not (is_headed and transitions.any()):
                continue  # it says what the ion is, not where it was measured
            distinct = _firsts(ions, runs, transitions)
            is_grid = runs.max() + 1 < len(table) >= 0.5 * (ions.max() + 1) * (runs.max() + 1)
            if len(distinct) == len(table) and (is_headed or is_grid):
                counted = _counted_rows(ions, mz, products)
                values = np.where(counted, table.numbers(measure_at, strict=False), np.nan)
                wide = _wide(
                    table, ions, names, values, {mass_at: mz, rt_at: np.where(counted, times, np.nan)}
                )
                samples = dict(list(enumerate(wide.header))[len(table.header) :])
                return WideTable(wide, samples, run_at, measure_at, key_at)
            if is_headed and not clash:
                row = int(np.setdiff1d(np.arange(len(table)), distinct)[0])
                cause = f"the table has a row for each ion and run, but this ion is twice in {names[row]!r}"
                clash = table.error(
                    cause, row, hint="Keep one of the rows, or name their ids with --id-column."
                )
    if clash:
        raise clash
    if headed:
        _warn_if_unaligned(table, headed[0], mz)
    return None


def _unheaded_runs(table: Table, id_at: int | None) -> list[int]:
    """Any column of words may name the runs, unless ids or mobilities show each row to be a feature."""
    has_ids = id_at is not None and len(set(table.raw(id_at))) == len(table)
    if has_ids or ccs_column(table) is not None or mobility_column(table) is not None:
        return []
    known = {find(table, names) for names in (_COMPOUNDS, ADDUCT_COLUMNS, POLARITY_COLUMNS)}
    return [at for at in range(min(len(table.header), 30)) if at not in known and not table.is_numeric(at)]


def _groupings(
    table: Table, mass_at: int, rt_at: int | None, id_at: int | None
) -> Iterator[tuple[int | None, Integers]]:
    """Ways to tell which rows are one ion, the surest first. Rows with an id each may still be runs."""
    name_at, adduct_at = find(table, _COMPOUNDS), find(table, ADDUCT_COLUMNS)
    by_id = [id_at], [find(table, _GROUP_IDS)]
    for columns in (*by_id, [name_at], [name_at, adduct_at], [name_at, mass_at], [mass_at, rt_at], [mass_at]):
        cells = [table.raw(column) for column in columns if column is not None]
        if len(cells) == len(columns) and all(cells[0]):
            if columns[0] == name_at:
                cells[0] = list(map(column_key, cells[0]))
            yield columns[0], _numbered(list(map("\t".join, zip(*cells, strict=True))))


def _are_same_ions(ions: Integers, mz: Floats, times: Floats) -> bool:
    if np.mean(np.bincount(ions)[ions] > 1) < 0.5:
        return False
    drift = np.abs(times - _medians(times, ions)[ions]) > 0.05 * np.max(np.nan_to_num(times))
    return bool(np.abs(mz - _medians(mz, ions)[ions]).max() <= _SAME_ION_DA and drift.mean() <= 0.2)


def _counted_rows(ions: Integers, mz: Floats, products: Floats) -> NDArray[np.bool_]:
    """Where the intact ion was measured its fragments do not count; otherwise they add up."""
    intact = np.abs(products - mz) <= _SAME_ION_DA
    return np.asarray(intact | (np.bincount(ions, intact)[ions] == 0))


def _wide(
    table: Table,
    ions: Integers,
    names: list[str],
    values: Floats,
    averaged: dict[int | None, Floats],
) -> Table:
    runs = _numbered(names)
    matrix = np.full((ions.max() + 1, runs.max() + 1), np.nan)
    known = ~np.isnan(values)
    matrix[ions[known], runs[known]] = 0
    np.add.at(matrix, (ions[known], runs[known]), values[known])
    wide = table.select(_firsts(ions))
    for column, numbers in averaged.items():
        if column is not None:
            wide.cells[:, column] = table.written(_medians(numbers, ions))
    names = list(dict.fromkeys(names))
    return wide.with_columns({name: table.written(matrix[:, run]) for run, name in enumerate(names)})


def _warn_if_unaligned(table: Table, run_at: int, mz: Floats) -> None:
    order = np.argsort(mz)
    runs = _numbered(table.raw(run_at))[order]
    repeats = (np.diff(mz[order]) < 1e-5 * mz[order][1:]) & (np.diff(runs) != 0)
    if repeats.sum() >= 0.3 * len(table):
        log.warning(
            "%s: the rows seem to be the peaks of several runs (%r), not yet aligned. Each loads as a "
            "feature of its own. Align them first, or give the rows of one ion the same id.",
            *(table.path, table.header[run_at]),
        )


def _numbered(texts: list[str]) -> Integers:
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(text, len(numbers)) for text in texts], dtype=np.int64)


def _firsts(*keys: Integers) -> Integers:
    """The first row of each combination of these keys."""
    combined = np.ravel_multi_index(keys, [int(key.max()) + 1 for key in keys])
    return np.unique(combined, return_index=True)[1]


def _medians(values: Floats, groups: Integers) -> Floats:
    ordered = values[np.lexsort((values, groups))]  # NaN comes last in each group
    sizes, known = np.bincount(groups), np.bincount(groups, ~np.isnan(values)).astype(np.int64)
    starts = np.cumsum(sizes) - sizes
    return np.asarray((ordered[starts + np.maximum(known - 1, 0) // 2] + ordered[starts + known // 2]) / 2)
