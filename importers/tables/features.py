"""Feature tables of any program: ids, m/z, times, polarity, intensities and the table's own seeds."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from apexgraph.errors import InputError
from apexgraph.importers.seeds.checks import SeedRules, seeds_of_claims
from apexgraph.importers.seeds.claims import Claim, claim_columns, polarity_of_claims, read_claims
from apexgraph.importers.spectra.files import SpectrumFile
from apexgraph.importers.tables.columns import Columns, id_column, named_column, rt_column, times_in
from apexgraph.importers.tables.formats import PLAIN, POLARITY_COLUMNS, RtUnit, TableFormat, find, recognise
from apexgraph.importers.tables.intensities import intensities_of, read_intensity_matrix
from apexgraph.importers.tables.ion_properties import (
    ccs_column,
    charge_column,
    cross_sections,
    signed_charges,
)
from apexgraph.importers.tables.layouts import read_feature_rows
from apexgraph.importers.tables.masses import ion_mz, mass_column, rows_with_a_mass
from apexgraph.importers.tables.polarity import (
    adducts_in,
    polarity_in_names,
    polarity_of_word,
    settle_polarity,
)
from apexgraph.importers.tables.retention import SECONDS_IN, UNIT_NAMES, settle_rt_unit
from apexgraph.importers.tables.sample_columns import sample_columns
from apexgraph.importers.tables.spectrum_clues import SpectrumClues, clues_of
from apexgraph.importers.text.table import Table
from apexgraph.models import FeatureTable, FilePath, Floats, LoadReport, Polarity, Seed

log = logging.getLogger(__name__)

_ONE_INTENSITY = "intensity|height|peak height|intensity_cf|area|peak area|abundance|into|maxo|MaxIntensity"


@dataclass
class FeatureFile:
    table: FeatureTable
    seeds: list[Seed]
    format: str
    rt_unit: RtUnit | None  # of the file; None if it has no retention times
    polarity_assumed: bool
    report: LoadReport


def read_feature_file(
    path: FilePath,
    *,
    polarity: Polarity | None = None,
    rt_unit: RtUnit | None = None,
    intensities: FilePath | None = None,
    no_seeds: bool = False,
    columns: Columns | None = None,
    rules: SeedRules | None = None,
    spectra: SpectrumFile | None = None,
) -> FeatureFile:
    """Read a feature table. Its `spectra`, if given, help to settle the RT unit and the polarity."""
    _check_choices(polarity, rt_unit)
    columns, report = columns or Columns(), LoadReport()
    table = read_feature_rows(path, columns.headings())
    layout = recognise(table)
    mass_at = mass_column(table, layout, columns.mz)
    table = rows_with_a_mass(table, mass_at, report)
    id_at, rt_at = id_column(table, layout, columns.id, mass_at), rt_column(table, layout, columns.rt)
    adduct_at = named_column(table, columns.adduct) if columns.adduct else find(table, layout.adduct)
    report.notes.append(_columns_note(table, layout, id_at, mass_at, rt_at))

    ids = _ids(table, id_at)
    adduct_texts = table.texts(adduct_at)
    listed = {text: adducts_in(text) for text in set(adduct_texts)}
    adducts = [listed[text][0] if len(listed[text]) == 1 else None for text in adduct_texts]
    groups = claim_columns(table, layout.claims, columns, id_at)
    claims = read_claims(table, groups, np.arange(len(table)), adduct_texts, ids)
    mz = ion_mz(table, layout, mass_at, adducts, claims, polarity, report, named=bool(columns.mz))
    times = _times(table, rt_at, report)
    features = FeatureTable(ids, mz, times, [])
    charge_at, ccs_at = charge_column(table), ccs_column(table)
    charges = np.abs(signed_charges(table, charge_at))
    by_ion = np.array([abs(ion.charge) if ion else 0 for ion in adducts], dtype=np.int64)
    charges = np.where(by_ion > 1, by_ion, charges)
    features.charges = charges if charges.any() else None
    features.ccs = None if ccs_at is None else cross_sections(table, ccs_at)

    taken = {
        id_at,
        mass_at,
        rt_at,
        adduct_at,
        charge_at,
        ccs_at,
        *(column for group in groups for column in group.taken),
    }
    _add_intensities(features, table, layout, taken, intensities, columns.samples, report)
    clues = clues_of(spectra, features) if spectra else SpectrumClues()
    unit = None
    if rt_at is not None and not np.isnan(times).all():
        finding = settle_rt_unit(table, rt_at, times, layout, rt_unit, clues.rt_unit)
        unit, features.rt_s = finding.unit, times * SECONDS_IN[finding.unit]
        report.notes.append(f"Retention times: {UNIT_NAMES[unit]} ({finding.reason}).")
    else:
        report.notes.append("Retention times: none. If the table has them, name the column with --rt-column.")

    by_adduct = [listed[text][0].polarity if listed[text] else None for text in adduct_texts]
    other_clues = _polarity_clues(table, features, claims, clues)
    mode = settle_polarity(table, _stated_polarities(table), by_adduct, polarity, other_clues)
    features.polarity = mode.by_feature
    report.notes.append(mode.note())
    if any(adducts):
        pairs = zip(adducts, features.polarity, strict=True)
        features.adducts = [ion.name if ion and ion.polarity == side else None for ion, side in pairs]

    report.loaded = {"features": len(features)} | (
        {"samples": len(features.samples)} if features.samples else {}
    )
    seeds = [] if no_seeds or not claims else seeds_of_claims(claims, features, path, rules, report)
    return FeatureFile(features, seeds, layout.name, unit, mode.assumed, report)


def _check_choices(polarity: str | None, rt_unit: str | None) -> None:
    if polarity not in (None, "positive", "negative"):
        raise InputError(f"{polarity!r} is not a polarity", hint="Give 'positive' or 'negative'.")
    if rt_unit not in (None, *SECONDS_IN):
        raise InputError(f"{rt_unit!r} is not a unit of retention time", hint="Give 's' or 'min'.")


def _columns_note(
    table: Table, layout: TableFormat, id_at: int | None, mass_at: int, rt_at: int | None
) -> str:
    ids = "ids are row numbers from 1" if id_at is None else f"ids from {table.header[id_at] or 'column 1'!r}"
    times = "" if rt_at is None else f", retention times from {table.header[rt_at]!r}"
    return f"Format: {layout.name} table; {ids}, m/z from {table.header[mass_at]!r}{times}."


def _ids(table: Table, column: int | None) -> list[str]:
    if column is None:
        return [str(row + 1) for row in range(len(table))]
    ids = table.raw(column)
    first_rows: dict[str, int] = {}
    hint = "Give each feature its own id, or name another column with --id-column."
    for row, id_ in enumerate(ids):
        if not id_:
            raise table.error(f"this row has no id in column {table.header[column]!r}", row, hint=hint)
        if (first := first_rows.setdefault(id_, row)) != row:
            raise table.error(f"the id {id_!r} is repeated from line {table.lines[first]}", row, hint=hint)
    return ids


def _times(table: Table, column: int | None, report: LoadReport) -> Floats:
    times = times_in(table, column)
    for row in np.flatnonzero(times < 0):
        report.skip("negative retention times, taken as missing", f"line {table.lines[row]}")
    # Infusion tables fill the column with zeros.
    return np.where((times >= 0) & (times > 0).any(), times, np.nan)


def _add_intensities(
    features: FeatureTable,
    table: Table,
    layout: TableFormat,
    taken: set[int | None],
    matrix: FilePath | None,
    pattern: str | None,
    report: LoadReport,
) -> None:
    if matrix is not None:
        features.samples, features.intensities = read_intensity_matrix(matrix, features.ids, pattern, report)
    elif samples := sample_columns(table, layout, taken, pattern):
        features.samples, features.intensities = intensities_of(table, samples, report)
        shown = ", ".join(
            features.samples if len(samples) < 5 else [*features.samples[:2], "...", features.samples[-1]]
        )
        report.notes.append(f"Samples: {shown}.")
        others = [at for at in range(len(table.header)) if at not in taken and at not in samples]
        left = [
            table.header[at] for at in others if layout is PLAIN and table.header[at] and table.is_numeric(at)
        ]
        if left and pattern is None:
            report.notes.append(
                f"Not taken for samples: {', '.join(left[:12])}. --sample-columns chooses others."
            )
    if features.intensities is None and (column := find(table, _ONE_INTENSITY)) is not None:
        features.intensity = table.numbers(column, strict=False)


def _stated_polarities(table: Table) -> list[Polarity | None]:
    column = find(table, POLARITY_COLUMNS)
    words = [""] * len(table) if column is None else table.raw(column)
    meanings = {word: polarity_of_word(word) for word in set(words)}
    # Beside words or blanks, a dash is a missing value.
    if "-" in meanings and not set(meanings) <= {"+", "-"}:
        meanings["-"] = None
    return [meanings[word] for word in words]


def _polarity_clues(
    table: Table, features: FeatureTable, claims: list[Claim], spectra: SpectrumClues
) -> Iterator[tuple[Polarity | None, str]]:
    """The surest first. A charge of 1 says nothing, since many programs drop the sign."""
    yield spectra.polarity, "from the spectra"
    yield polarity_of_claims(claims, features.mz), "from the formulas and their m/z"
    charges = table.numbers(table.find("charge", "charge_cf", "z"), strict=False)
    yield ("negative" if (charges < 0).sum() > (charges > 0).sum() else None), "from the charges"
    yield ("negative" if spectra.negative_charges else None), "from the spectra's charges"
    yield polarity_in_names(features.samples), "from the samples' names; --polarity overrules it"
    yield polarity_in_names([Path(table.path).name]), "from the file's name; --polarity overrules it"
