"""Feature tables of any program: ids, m/z, times, polarity, intensities and the table's own seeds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from apexgraph.errors import InputError
from apexgraph.importers.seeds.checks import seeds_of_claims
from apexgraph.importers.seeds.claims import (
    Claim,
    FoundColumns,
    claim_columns,
    polarity_of_claims,
    read_claims,
)
from apexgraph.importers.seeds.settings import SeedRules
from apexgraph.importers.spectra.files import SpectrumFile
from apexgraph.importers.tables.column_values import time_column
from apexgraph.importers.tables.columns import Columns, times_in
from apexgraph.importers.tables.formats import RtUnit, TableFormat, recognise
from apexgraph.importers.tables.ids import feature_ids
from apexgraph.importers.tables.intensities import add_intensities
from apexgraph.importers.tables.ion_properties import cross_sections, mobilities, signed_charges
from apexgraph.importers.tables.labels import neutral_labels
from apexgraph.importers.tables.layouts import read_feature_rows
from apexgraph.importers.tables.masses import holds_neutral_masses, ion_mz, masses_in, polarity_of_masses
from apexgraph.importers.tables.polarity import (
    Clue,
    adducts_in,
    clear_majority,
    polarity_in_names,
    settle_polarity,
    try_adduct,
)
from apexgraph.importers.tables.polarity_clues import polarity_above_header, polarity_of_hits, row_polarities
from apexgraph.importers.tables.retention import SECONDS_IN, UNIT_NAMES, settle_rt_unit
from apexgraph.importers.tables.roles import Roles, find_roles, report_roles
from apexgraph.importers.tables.sample_columns import sample_columns
from apexgraph.importers.tables.spectrum_clues import SpectrumClues, clues_of
from apexgraph.importers.text.table import Table
from apexgraph.models import FeatureTable, FilePath, Floats, Integers, LoadReport, Polarity, Seed

_VERDICTS = (
    "MS/MS matched|RT matched|Manually modified for annotation|Annot. Source: mzCloud Search|"
    "Annot. Source: mzVault Search|Fragmentation Score|MS/MS score"
)


@dataclass
class FeatureFile:
    """A feature table as it was read, with its own seeds and the account of how it was read."""

    table: FeatureTable
    seeds: list[Seed]
    format: str
    rt_unit: RtUnit | None  # of the file; None if it has no retention times
    polarity_assumed: bool
    report: LoadReport
    charges: Integers | None = None  # the file's own; the table's may be filled up from spectra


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
    hits: Sequence[FilePath] = (),
) -> FeatureFile:
    """Read a feature table. Its `spectra` and library `hits` help to settle the RT unit and the polarity."""
    _check_choices(polarity, rt_unit)
    columns, report = columns or Columns(), LoadReport()
    table = read_feature_rows(path, columns.headings())
    layout = recognise(table)
    table, roles = find_roles(table, layout, columns, report)

    adduct_texts = table.texts(roles.adduct)
    listed = {text: adducts_in(text) for text in set(adduct_texts)}
    adducts = [listed[text][0] if len(listed[text]) == 1 else None for text in adduct_texts]
    signed = signed_charges(table, roles.charge)
    by_ion = np.array([abs(ion.charge) if ion else 0 for ion in adducts], dtype=np.int64)
    charges = np.where(by_ion > 1, by_ion, np.abs(signed))
    by_adduct = [listed[text][0].polarity if listed[text] else None for text in adduct_texts]
    shown = row_polarities(table, roles.polarity, roles.id, by_adduct, signed)
    sides = shown.filled(polarity, polarity_above_header(table))
    ids = feature_ids(table, roles.id, sides, roles.polarity, report)

    groups = claim_columns(table, layout.claims, columns, roles.id)
    claims = read_claims(table, groups, np.arange(len(table)), adduct_texts, ids)
    roles.others |= {"name": [group.name for group in groups], "formula": [group.formula for group in groups]}
    taken = roles.taken
    roles.others["structure or class"] = [at for group in groups for at in group.taken if at not in taken]
    masses = masses_in(table, roles.mass)
    is_neutral = _neutral_rows(table, layout, roles, columns, masses, claims)
    mz = ion_mz(table, roles.mass, masses, is_neutral, adducts, sides, charges)

    if not roles.samples and intensities is None:
        roles.samples = sample_columns(table, layout, roles.taken, columns.samples)
        if roles.rt is None and columns.samples is None:
            roles.rt = time_column(table, roles.samples, roles.mass)
            roles.samples = {at: name for at, name in roles.samples.items() if at != roles.rt}
    features = FeatureTable(ids, mz, _times(table, roles.rt, report), [])
    features.charges = charges if charges.any() else None
    features.ccs = None if roles.ccs is None else cross_sections(table, roles.ccs)
    features.mobility = None if roles.mobility is None else mobilities(table, roles.mobility)
    add_intensities(features, table, layout, roles, intensities, columns.samples, report)
    if no_seeds or not claims:
        roles.others |= {"name": [], "formula": [], "structure or class": []}
    else:
        roles.others["evidence for names"] = [at for at in _evidence(table, groups) if at not in roles.taken]
    report_roles(table, layout, roles, bool(is_neutral.all()), report)
    if is_neutral.any():
        heading = table.header[roles.mass]
        report.notes.append(f"{heading!r} holds neutral masses, so each m/z follows from the adduct.")

    clues = clues_of(spectra, features) if spectra else SpectrumClues()
    unit = None
    if roles.rt is not None and not np.isnan(features.rt_s).all():
        finding = settle_rt_unit(table, roles.rt, features.rt_s, layout, rt_unit, clues.rt_unit)
        unit, features.rt_s = finding.unit, features.rt_s * SECONDS_IN[finding.unit]
        report.notes.append(f"Retention times: {UNIT_NAMES[unit]} ({finding.reason}).")
    else:
        report.notes.append("Retention times: none. If the table has them, name the column with --rt-column.")

    mode = settle_polarity(
        table, shown, polarity, _polarity_clues(table, features, claims, signed, clues, hits)
    )
    features.polarity = mode.by_feature
    report.notes.append(mode.note())
    if any(adducts):
        pairs = zip(adducts, features.polarity, strict=True)
        features.adducts = [ion.name if ion and ion.polarity == side else None for ion, side in pairs]

    report.loaded = {"features": len(features)} | (
        {"samples": len(features.samples)} if features.samples else {}
    )
    seeds = [] if no_seeds or not claims else seeds_of_claims(claims, features, path, rules, report)
    return FeatureFile(features, seeds, layout.name, unit, mode.assumed, report, features.charges)


def _check_choices(polarity: str | None, rt_unit: str | None) -> None:
    if polarity not in (None, "positive", "negative"):
        raise InputError(f"{polarity!r} is not a polarity", hint="Give 'positive' or 'negative'.")
    if rt_unit not in (None, *SECONDS_IN):
        raise InputError(f"{rt_unit!r} is not a unit of retention time", hint="Give 's' or 'min'.")


def _neutral_rows(
    table: Table, layout: TableFormat, roles: Roles, columns: Columns, masses: Floats, claims: list[Claim]
) -> NDArray[np.bool_]:
    if columns.neutral_mass:
        return np.ones(len(table), dtype=bool)
    if roles.label is not None:
        return neutral_labels(table, roles.label, named_as_mz=bool(columns.mz))
    return np.full(
        len(table), not columns.mz and holds_neutral_masses(table, layout, roles.mass, masses, claims)
    )


def _evidence(table: Table, groups: Sequence[FoundColumns]) -> list[int | None]:
    described = (group.described for group in groups)
    names = "|".join(f"{d.score}|{d.matched_peaks}|{d.reference_mz}|{d.adduct}" for d in described)
    return [table.find(name) for name in f"{names}|{_VERDICTS}".split("|")]


def _times(table: Table, column: int | None, report: LoadReport) -> Floats:
    times = times_in(table, column)
    for row in np.flatnonzero(times < 0):
        report.skip("negative retention times, taken as missing", f"line {table.lines[row]}")
    # Infusion tables fill the column with zeros.
    return np.where((times >= 0) & (times > 0).any(), times, np.nan)


def _polarity_clues(
    table: Table,
    features: FeatureTable,
    claims: list[Claim],
    charges: Integers,
    spectra: SpectrumClues,
    hits: Sequence[FilePath],
) -> Iterator[Clue]:
    """The surest first. A charge of 1 says nothing, since many programs drop the sign."""
    yield Clue(polarity_above_header(table), "from the lines above the header")
    yield Clue(spectra.polarity, "from the spectra")
    yield Clue(polarity_of_claims(claims, features.mz), "from the formulas and their m/z")
    yield Clue(polarity_of_masses(table, features.mz), "from the neutral masses and their m/z")
    yield Clue("negative" if (charges < 0).sum() > (charges > 0).sum() else None, "from the charges")
    yield Clue("negative" if spectra.negative_charges else None, "from the spectra's charges")
    own_hits = clear_majority(ion.polarity for claim in claims if (ion := try_adduct(claim.adduct)))
    yield Clue(own_hits or polarity_of_hits(hits, features), "from the library hits")
    for whose, names in (
        ("the ids", features.ids),
        ("the samples' names", features.samples),
        ("the sheet's name", table.sheets[:1]),
        ("the file's name", [Path(table.path).name]),
    ):
        yield Clue(polarity_in_names(names), f"from {whose} alone", is_guess=True)
