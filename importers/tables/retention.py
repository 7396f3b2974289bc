"""The unit of a table's retention times. A wrong one is off by 60, so a doubt is put to the user."""

import logging
import re
from dataclasses import dataclass

import numpy as np

from apexgraph.importers.tables.columns import unit_in_heading
from apexgraph.importers.tables.formats import RtUnit, TableFormat
from apexgraph.importers.text.table import Table
from apexgraph.models import Floats

log = logging.getLogger(__name__)

SECONDS_IN: dict[RtUnit, float] = {"s": 1.0, "min": 60.0}
UNIT_NAMES: dict[RtUnit, str] = {"s": "seconds", "min": "minutes"}

# No chromatography ends within 40 s, and hardly any lasts 150 min.
_SURELY_MINUTES, _SURELY_SECONDS = 40, 150
_LIKELIER_SECONDS = 100
_LONGEST_MINUTES = 240  # beyond this, not even a heading is believed
_ROWS_OF_A_RUN = 10
_XCMS_NAME = re.compile(r"M\d+T(\d+)(?:_\d+)?")


@dataclass(frozen=True)
class UnitFinding:
    unit: RtUnit
    reason: str


def unit_from_pairs(times: Floats, others: Floats, reason: str) -> UnitFinding | None:
    """Where two files time the same features 60-fold apart, the smaller numbers are minutes."""
    usable = (times > 0) & (others > 0)
    if not usable.any():
        return None
    ratio = float(np.median(others[usable] / times[usable]))
    if 50 < ratio < 72:
        return UnitFinding("min", reason)
    return UnitFinding("s", reason) if 50 < 1 / ratio < 72 else None


def settle_rt_unit(
    table: Table,
    column: int,
    times: Floats,
    layout: TableFormat,
    given: RtUnit | None,
    from_spectra: UnitFinding | None,
) -> UnitFinding:
    latest = float(np.nanmax(times))
    proven = from_spectra or _from_xcms_names(table, times)
    # Scripts that copy an MGF's heading put minutes under it so often that it proves nothing.
    labelled = unit_in_heading(table, column)
    doubtful = table.keys[column] == "rtinseconds"
    stated = layout.rt_unit or (None if doubtful else labelled)
    if given:
        if (expected := proven.unit if proven else stated) and expected != given:
            log.warning(
                "The files show retention times in %s, but --rt-unit %s holds.", UNIT_NAMES[expected], given
            )
        return UnitFinding(given, "as --rt-unit says")
    finding = proven or _from_table(latest, stated, labelled or layout.usual_rt_unit, layout)
    if finding is None:
        cause = f"the times in {table.header[column]!r} end at {latest:.4g}, which may be seconds or minutes"
        raise table.error(cause, hint="Say which with --rt-unit s or --rt-unit min.")
    if not proven and finding.unit == "s" and latest <= _SURELY_MINUTES and len(times) >= _ROWS_OF_A_RUN:
        log.warning(
            "%s: read as seconds, the run ends after %.4g s. If the times are minutes, give --rt-unit min.",
            *(table.path, latest),
        )
    if labelled and labelled != finding.unit:
        log.warning(
            "%s: the column %r holds %s, in spite of its name. If not, give --rt-unit %s.",
            *(table.path, table.header[column], UNIT_NAMES[finding.unit], labelled),
        )
    return finding


def _from_table(
    latest: float, stated: RtUnit | None, usual: RtUnit | None, layout: TableFormat
) -> UnitFinding | None:
    if stated == "min" and latest > _LONGEST_MINUTES:
        return None
    if stated:
        return UnitFinding(
            stated, f"as {layout.name} writes them" if layout.rt_unit else "as the heading says"
        )
    by_range: RtUnit | None = (
        "min" if latest <= _SURELY_MINUTES else "s" if latest > _SURELY_SECONDS else None
    )
    if usual and usual == (by_range or ("s" if latest > _LIKELIER_SECONDS else "min")):
        return UnitFinding(usual, f"as is usual in this format; they end at {latest:.4g}")
    return UnitFinding(by_range, f"judged by their range: they end at {latest:.4g}") if by_range else None


def _from_xcms_names(table: Table, times: Floats) -> UnitFinding | None:
    """XCMS names a feature M200T3488 by its time in seconds, and W4M keeps that name when it converts."""
    names = [_XCMS_NAME.fullmatch(name) for name in table.raw(table.find("name") or 0)]
    if not all(names):
        return None
    seconds = np.array([float(name[1]) for name in names if name])
    reason = "as the features' names show"
    if table.find("namecustom") is not None and np.nanmax(np.abs(seconds - times)) <= 1:
        return UnitFinding("s", reason)
    return unit_from_pairs(times, seconds, reason)
