"""Whether a list's ids are the study's. Its own numbering and a database's ids are not."""

import logging
import re
from collections.abc import Callable, Collection

import numpy as np

from apexgraph.errors import InputError
from apexgraph.importers.spectra.keys import ID_TOLERANCE_DA
from apexgraph.importers.tables.columns import id_column, named_column
from apexgraph.importers.tables.formats import PLAIN, TableFormat
from apexgraph.importers.tables.matching import NO_FEATURE, IdIndex, rounding_of
from apexgraph.importers.text.table import Table
from apexgraph.models import FeatureTable, FilePath, Floats, Integers, LoadReport

log = logging.getLogger(__name__)

_OF_FEATURES = re.compile(
    r"(?:mapping)?feature(?:id|name|number|no)?|rowid|alignmentid|cluster(?:id|index)|idnumber|variable(?:id|metadata)"
)
_PERHAPS_IDS = re.compile(
    r".*(?:id|ids|identifier|label|variable|number|index)|(?:peak|compound|cpd)?(?:no|nr|num)?"
    r"|x|n|unnamed0|key|scans?|row|rownames|cluster|entry|sharedname"
)
_OF_OTHER_THINGS = re.compile(
    r"pubchem|chebi|kegg|hmdb|chemspider|metlin|lipidmaps|chembl|drugbank|massbank|mzcloud|pubmed|database|"
    r"library|spectrum|catalog|registry|sample|batch|vial|plate|^(?:cas|lot|mix|well|lm|db|tax|ec)(?:id|no|n)"
    r"|^(?:c|s|cs|pm)id$"
)


def feature_id_column(
    table: Table,
    layout: TableFormat,
    heading: str | None,
    features: FeatureTable,
    *,
    taken: Collection[int | None],
    agrees: Callable[[Integers], list[bool]],
    can_search: bool,
    report: LoadReport,
) -> int | None:
    """The column of the study's feature ids. One that may be something else must agree with the rows.

    Args:
        table: The list.
        layout: Its format.
        heading: The column that the user named, if any.
        features: The study's.
        taken: The columns that hold something else.
        agrees: For each row that has something to check, whether the feature at these positions fits it.
        can_search: The list has masses or times by which to find its features.
        report: Is told of a column that was not taken.
    """
    if heading:
        return named_column(table, heading)
    column = None if layout is PLAIN else id_column(table, layout, None, 0)
    if column is not None and table.keys[column] != "id":
        return column
    index = IdIndex(features.ids)
    columns = [
        at
        for at, key in enumerate(table.keys)
        if at not in taken and any(table.raw(at)) and not _OF_OTHER_THINGS.search(key)
    ]
    columns.sort(key=lambda at: (not _OF_FEATURES.fullmatch(table.keys[at]), table.keys[at] != "id"))
    unknown, doubted = None, None
    for at in columns:
        key, numeric = table.keys[at], table.is_numeric(at)
        headed = bool(_OF_FEATURES.fullmatch(key) or _PERHAPS_IDS.fullmatch(key))
        if numeric and not headed:
            continue
        positions, counts = index.positions(table.raw(at)), _counts_rows(table.raw(at))
        if (positions >= 0).sum() <= (0 if headed else len(table) / 2):
            unknown = at if unknown is None and headed else unknown
            continue
        if _OF_FEATURES.fullmatch(key) and not (counts and can_search):
            return at
        checks = agrees(positions)
        if checks and sum(checks) > len(checks) / 2:
            return at
        # With nothing else to go by, a person's ids are believed unless they only count the rows.
        if (
            not can_search
            and not (counts and checks)
            and (key == "id" or not numeric or not (counts or checks))
        ):
            if counts and len(table) < len(features):
                log.warning(
                    "%s: the ids only count the rows, and nothing else in the list can check them. They are "
                    "taken for feature ids. If they are the list's own numbers, give m/z and times instead.",
                    table.path,
                )
            return at
        if not checks and not counts and can_search:
            return at
        doubted = at if doubted is None else doubted
    if doubted is not None:
        name = repr(table.header[doubted] or f"column {doubted + 1}")
        if not can_search:
            hint = (
                f"Add each seed's m/z and retention time. If they are feature ids, give --id-column {name}."
            )
            raise table.error(f"{name} seems to hold the list's own numbers, not feature ids", hint=hint)
        report.notes.append(
            f"{name} was not taken for feature ids, since the features with those ids do not fit its rows."
        )
    return None if can_search else unknown


def check_ids(
    positions: Integers, mz: Floats, lines: list[int], features: FeatureTable, path: FilePath
) -> Integers:
    """Drop the rows whose id is a feature of another m/z, and refuse a file that is mostly such.

    Args:
        positions: The feature that each row's id names.
        mz: Each row's own m/z, or NaN.
        lines: Each row's line in the file.
        features: The study's.
        path: The file.
    """
    wrong = (positions >= 0) & (np.abs(features.mz[positions] - mz) > id_tolerance(mz, features))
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


def id_tolerance(mz: Floats, features: FeatureTable) -> float:
    """How far in Da a row's m/z may lie from that of the feature that its id names.

    Args:
        mz: The rows' m/z values.
        features: The study's.
    """
    return ID_TOLERANCE_DA + rounding_of(mz) + rounding_of(features.mz)


def _counts_rows(ids: list[str]) -> bool:
    runs = ([str(number) for number in range(first, first + len(ids))] for first in (0, 1))
    return len(ids) > 1 and any(set(ids) == set(run) for run in runs)
