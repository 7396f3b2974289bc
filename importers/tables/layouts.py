"""Feature tables that are not one header over rows, brought into that shape: in sections, or transposed."""

import re
from collections.abc import Iterable

import numpy as np
from numpy.dtypes import StringDType

from apexgraph.errors import InputError
from apexgraph.importers.tables.descriptions import RAW_FILE
from apexgraph.importers.tables.formats import FORMATS, ID_COLUMNS, MZ_COLUMNS
from apexgraph.importers.tables.labels import read_label
from apexgraph.importers.text import limits
from apexgraph.importers.text.grid import Grid, read_grids
from apexgraph.importers.text.numbers import is_missing, is_number
from apexgraph.importers.text.table import Table, column_key, find_header, table_of, table_under
from apexgraph.models import FilePath

_MZ_KEYS = {column_key(name) for name in MZ_COLUMNS.split("|")}
_USUAL_HEADINGS = "|".join(
    [MZ_COLUMNS, ID_COLUMNS, "rt|retention time|mass|neutral mass", *(f.marks for f in FORMATS)]
)


def read_feature_rows(path: FilePath, also_expect: Iterable[str] = ()) -> Table:
    """The table with a row for each feature, from the first sheet that has an m/z column."""
    named = {column_key(name) for name in also_expect}
    keys = named | {column_key(name) for name in _USUAL_HEADINGS.split("|")}
    others = []
    for grid in read_grids(path, limits.MAX_FEATURE_ROWS):
        kinds = {cell.upper() for cell in grid.cells[:, 0].tolist()}
        starts = grid.cells[:200, :2].tolist()
        if kinds & {"SFH", "SMH"} and "MTD" in kinds:
            return _mztab(grid)
        if kinds & {"#CONSENSUS", "#FEATURE"} and kinds & {"CONSENSUS", "FEATURE"}:
            return _openms(grid, "CONSENSUS" if "#CONSENSUS" in kinds else "FEATURE")
        if "BEGIN IONS" in kinds or any(
            "".join(row).replace(" ", "").lower().startswith("numpeaks:") for row in starts
        ):
            raise InputError(
                "these are spectra, not a feature table", path=path, hint="Load them as spectra."
            )
        if find_header(grid, _MZ_KEYS | named) is not None:
            return _transposed(grid) or table_of(grid, keys)
        if turned := _samples_in_rows(grid):
            return turned
        others.append(grid)
    return table_of(max(others, key=lambda grid: (find_header(grid, keys) is not None, len(grid))), keys)


def _transposed(grid: Grid) -> Table | None:
    """A column for each peak and a row for each sample, as DIMSpy writes."""
    labels = [column_key(cell) for cell in grid.cells[:20, 0].tolist()]
    at = next((row for row, label in enumerate(labels) if label in _MZ_KEYS), None)
    if at is None:
        return None
    cells = grid.row(at)
    peaks = [column for column, cell in enumerate(cells) if is_number(cell)]
    fractional = sum(not cells[column].isdigit() for column in peaks)
    if fractional < max(2, 0.6 * sum(map(bool, cells))):
        return None
    return _turned(grid, at, peaks)


def _samples_in_rows(grid: Grid) -> Table | None:
    """As MetaboAnalyst takes it: the peaks' labels or m/z values head the columns, after the groups."""
    corner, *cells = grid.row(0)
    labelled = [at for at, cell in enumerate(cells, 1) if read_label(cell)]
    exact = [at for at, cell in enumerate(cells, 1) if re.fullmatch(r"\d{2,4}\.\d{3,}", cell)]
    peaks = labelled or exact
    if len(peaks) < max(2, len(cells) / 2) or not re.fullmatch(
        r"(sample|file)?s?(name|id)?", column_key(corner)
    ):
        return None
    if len(grid) < 2 or (read_label(grid.cells[-1, 0]) and not RAW_FILE.search(grid.cells[-1, 0])):
        return None
    table = _turned(grid, 0, peaks)
    table.header[0] = "peak" if labelled else "m/z"
    return table


def _turned(grid: Grid, at: int, peaks: list[int]) -> Table:
    rows = [row for row in range(len(grid)) if (grid.cells[row, peaks] != "").any()]
    header = [grid.cells[row, 0] for row in rows]
    line = int(grid.lines[at])
    turned = np.ascontiguousarray(grid.cells[rows][:, peaks].T)
    return Table(grid.path, header, turned, [line] * len(peaks), line, delimiter=grid.delimiter)


def _rows_of(grid: Grid, *kinds: str) -> Grid:
    return grid.select([row for row, kind in enumerate(grid.cells[:, 0].tolist()) if kind.upper() in kinds])


def _section(grid: Grid, heading: str, kind: str) -> Table | None:
    rows = _rows_of(grid, heading, kind)
    if not len(rows) or rows.cells[0, 0].upper() != heading:
        return None
    return table_under(rows, 0, allow_empty=True)


def _openms(grid: Grid, kind: str) -> Table:
    table = table_under(_rows_of(grid, f"#{kind}", kind), 0)
    files = {row[1]: _file_name(row[2]) for row in _rows_of(grid, "MAP").cells.tolist()}
    for column, heading in enumerate(table.header):
        if number := re.fullmatch(r"intensity_(\d+)", heading, re.IGNORECASE):
            table.header[column] = f"map: {files.get(number[1]) or heading}"
    table.header[0] = "OpenMS row type"
    return table


def _mztab(grid: Grid) -> Table:
    features = _section(grid, "SFH", "SMF")
    if not features:
        cause = "this mzTab file has no feature (SMF) rows"
        raise InputError(cause, path=grid.path, hint="Export it as mzTab-M 2, with its features.")
    metadata = {row[1].lower(): row[2] for row in _rows_of(grid, "MTD").cells.tolist()}
    header = list(features.header)
    for column, heading in enumerate(header):
        if assay := re.fullmatch(r"abundance_(assay\[\d+\])", heading.lower()):
            run = metadata.get(f"{assay[1]}-ms_run_ref", "")
            name = metadata.get(assay[1]) or _file_name(metadata.get(f"{run}-location", "")) or assay[1]
            header[column] = f"assay: {name}"
    identities = _mztab_identities(_section(grid, "SMH", "SML"))
    scans = " ".join(value for key, value in metadata.items() if "scan_polarity" in key).lower()
    polarities = [side for side in ("positive", "negative") if side in scans]
    polarity = polarities[0] if len(polarities) == 1 else ""
    added = [[*identities.get(id_, ("", "")), polarity] for id_ in features.raw(features.require("SMF_ID"))]
    cells = np.hstack([features.cells, np.array(added, dtype=StringDType())])
    header += ["chemical_name", "chemical_formula", "polarity"]
    return Table(grid.path, header, cells, features.lines, features.header_line, delimiter=grid.delimiter)


def _mztab_identities(molecules: Table | None) -> dict[str, tuple[str, str]]:
    """The name and formula of each feature that a small-molecule row refers to."""
    if molecules is None:
        return {}
    columns = (
        molecules.texts(molecules.find(name)) for name in ("SMF_ID_REFS", "chemical_name", "chemical_formula")
    )
    return {
        reference.strip(): (_distinct(name), _distinct(formula))
        for references, name, formula in zip(*columns, strict=True)
        for reference in references.split("|")
    }


def _distinct(listed: str) -> str:
    parts = (part.strip() for part in listed.split("|"))
    return "|".join(dict.fromkeys(part for part in parts if not is_missing(part)))


def _file_name(location: str) -> str:
    return re.split(r"[/\\]", location)[-1]
