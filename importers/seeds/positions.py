"""Which feature each row of a seed table is about: by id, or by m/z and retention time."""

import numpy as np

from apexgraph.chemistry.adducts import usual_adducts
from apexgraph.errors import InputError
from apexgraph.importers.seeds.claims import Claim, try_formula
from apexgraph.importers.seeds.names import lipid_formula
from apexgraph.importers.spectra.keys import ID_TOLERANCE_DA
from apexgraph.importers.tables.columns import (
    Columns,
    id_column,
    mz_column,
    rt_column,
    times_in,
    unit_in_heading,
)
from apexgraph.importers.tables.formats import RtUnit, TableFormat
from apexgraph.importers.tables.matching import (
    NO_FEATURE,
    RT_TOLERANCE_S,
    SEVERAL_FEATURES,
    IdIndex,
    nearest_in_any_unit,
    rounding_of,
)
from apexgraph.importers.tables.polarity import try_adduct
from apexgraph.importers.tables.retention import SECONDS_IN
from apexgraph.importers.text.table import Table
from apexgraph.models import FeatureTable, FilePath, Floats, Integers, LoadReport


def place_rows(
    table: Table,
    layout: TableFormat,
    claims: list[Claim],
    features: FeatureTable,
    columns: Columns,
    ppm: float,
    rt_unit: RtUnit | None,
    report: LoadReport,
) -> Integers:
    """A position for each row, negative where there is none. The claims' positions are still rows."""
    mz_at, rt_at = mz_column(table, layout, columns.mz), rt_column(table, layout, columns.rt)
    id_at = id_column(table, layout, columns.id, len(table.header) if mz_at is None else mz_at)
    mz = table.numbers(mz_at)
    ids = [""] * len(table) if id_at is None else table.raw(id_at)
    positions = IdIndex(features.ids).positions(ids)
    times = times_in(table, rt_at)
    lacking = [claim for claim in claims if np.isnan(mz[claim.position]) and rt_at is not None]
    wanted = np.where(np.isnan(mz), _ion_mz(lacking, len(table), features), mz)
    # A list of standards may number its own rows; then m/z and time say more than its ids.
    if not columns.id and rt_at is not None and id_at is not None and table.keys[id_at] in ("id", "no", ""):
        gaps = np.abs(features.rt_s[positions] - times * np.array([[1], [60]])).min(axis=0)
        elsewhere = _disagree(positions, wanted, features) | ((positions >= 0) & (gaps > RT_TOLERANCE_S))
        if elsewhere.sum() > (positions >= 0).sum() / 2:
            positions[:] = NO_FEATURE
    if (positions >= 0).any():
        positions = check_ids(positions, mz, table.lines, features, table.path)
        unplaced = np.array([not id_ for id_ in ids])
    else:
        unplaced = np.ones(len(table), dtype=bool)
    if unplaced.any() and (mz_at is not None or rt_at is not None):
        unit = rt_unit or (None if rt_at is None else unit_in_heading(table, rt_at))
        tolerances = np.maximum(wanted * ppm * 1e-6, 0.002) + min(rounding_of(mz), 0.05)
        scales = [SECONDS_IN[unit]] if unit else [1.0, 60.0]
        near, scale = nearest_in_any_unit(features, wanted, times, tolerances, scales)
        positions = np.where(unplaced, near, positions)
        in_time = f" and {RT_TOLERANCE_S:g} s, with times read as {'minutes' if scale == 60 else 'seconds'}"
        report.notes.append(
            f"Seeds were placed by m/z, within {ppm:g} ppm{'' if rt_at is None else in_time}."
        )
    elif id_at is None:
        table.require("feature_id", hint="Give each seed a feature's id, or an m/z and a retention time.")

    rows = sorted({claim.position for claim in claims})
    if (positions[rows] == NO_FEATURE).all():
        example = f": {ids[rows[0]]!r} is not among ids such as {features.ids[0]!r}" if ids[rows[0]] else ""
        hint = "Check that the file is of this study, or name its columns with --id-column or --mz-column."
        raise table.error(f"no seed matches a feature{example}", rows[0], hint=hint)
    for row in rows:
        if positions[row] == SEVERAL_FEATURES:
            report.skip("seeds that fit several features; add a retention time", f"line {table.lines[row]}")
        elif positions[row] < 0:
            report.skip("seeds that match no feature", f"line {table.lines[row]}")
    return positions


def check_ids(
    positions: Integers, mz: Floats, lines: list[int], features: FeatureTable, path: FilePath
) -> Integers:
    """Drop the rows whose id is a feature of another m/z, and refuse a file that is mostly such."""
    wrong = _disagree(positions, mz, features)
    if wrong.sum() > (positions >= 0).sum() / 2:
        row = int(np.flatnonzero(wrong)[0])
        raise InputError(
            f"the m/z of {wrong.sum():,} of {(positions >= 0).sum():,} rows disagrees with their id's: "
            f"this one has {mz[row]:.4f}, but feature {features.ids[positions[row]]} is at "
            f"{features.mz[positions[row]]:.4f}",
            path=path,
            line=lines[row],
            hint="The files seem to be of different studies or exports.",
        )
    return np.where(wrong, NO_FEATURE, positions)


def _disagree(
    positions: Integers, mz: Floats, features: FeatureTable
) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
    tolerance = ID_TOLERANCE_DA + rounding_of(mz) + rounding_of(features.mz)
    return np.asarray((positions >= 0) & (np.abs(features.mz[positions] - mz) > tolerance))


def _ion_mz(claims: list[Claim], rows: int, features: FeatureTable) -> Floats:
    """The m/z that each row's formula has, as its adduct or as the study's commonest."""
    mz = np.full(rows, np.nan)
    for claim in claims:
        if formula := try_formula(claim.formula) or lipid_formula(claim.name):
            adduct = try_adduct(claim.adduct) or usual_adducts(claim.polarity or features.polarity[0])[0]
            mz[claim.position] = adduct.mz(formula.mass)
    return mz
