"""Files of seeds: a person's list, GNPS library hits, SIRIUS results, or a spectral library."""

import logging
import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from apexgraph.importers.seeds.checks import seeds_of_claims
from apexgraph.importers.seeds.claims import Claim, claim_columns, read_claims
from apexgraph.importers.seeds.headings import LIST_NAMES
from apexgraph.importers.seeds.list_columns import list_columns
from apexgraph.importers.seeds.list_files import read_list
from apexgraph.importers.seeds.positions import Placement
from apexgraph.importers.seeds.settings import SeedRules
from apexgraph.importers.seeds.sirius import SIRIUS_HEADINGS, is_sirius_summary, sirius_claims
from apexgraph.importers.seeds.spectral_library import library_claims
from apexgraph.importers.spectra.files import read_spectrum_file
from apexgraph.importers.tables.columns import Columns
from apexgraph.importers.tables.formats import (
    BY_A_PERSON,
    ID_COLUMNS,
    MZ_COLUMNS,
    POLARITY_COLUMNS,
    ClaimColumns,
    RtUnit,
    TableFormat,
    find,
    recognise,
)
from apexgraph.importers.text.files import first_text
from apexgraph.importers.text.table import Table
from apexgraph.models import FeatureTable, FilePath, LoadReport, Seed, Spectrum

log = logging.getLogger(__name__)

_LIBRARY = re.compile(r"^\s*(BEGIN\s+IONS|Num[ _]?Peaks\s*:)", re.IGNORECASE | re.MULTILINE)
_GNPS_HITS = TableFormat(
    "GNPS library hits",
    marks="#Scan#|MQScore",
    id="#Scan#",
    mz="SpecMZ",
    claims=(
        ClaimColumns(
            name="Compound_Name|CompoundName",
            score="MQScore",
            matched_peaks="SharedPeaks|LibSearchSharedPeaks",
            reference_mz="LibMZ|Precursor_MZ",
            library_hit=True,
        ),
    ),
)
_HEADINGS = "|".join(
    [
        *(ID_COLUMNS, MZ_COLUMNS, BY_A_PERSON.name, BY_A_PERSON.formula, LIST_NAMES),
        "MQScore|#Scan#|Average Mz|SMILES|InChI|RT|retention time|adduct",
    ]
)


def read_seed_file(
    path: FilePath,
    features: FeatureTable,
    *,
    spectra: Callable[[], Sequence[Spectrum]] = list,
    rules: SeedRules | None = None,
    columns: Columns | None = None,
    rt_unit: RtUnit | None = None,
) -> tuple[list[Seed], LoadReport]:
    """The seeds of a file that hold up, and the report on it.

    Args:
        path: A list of compounds, GNPS hits, SIRIUS results, or an MSP or MGF library.
        features: The study's.
        spectra: Gives the study's spectra. It is called only for a library.
        rules: What software's annotations must meet.
        columns: The headings that are not recognised by themselves.
        rt_unit: The unit of a list's times. By default, the one that finds more features.
    """
    rules, columns, report = rules or SeedRules(), columns or Columns(), LoadReport()
    start = first_text(path)
    if _LIBRARY.search(start):
        claims = library_claims(read_spectrum_file(path), features, spectra(), report)
    else:
        expected = [*_HEADINGS.split("|"), *SIRIUS_HEADINGS, *columns.headings()]
        table = read_list(path, start, expected, features, report)
        if is_sirius_summary(table):
            claims = sirius_claims(table, features, rules, report)
        else:
            claims = _list_claims(table, features, columns, rules, rt_unit, report)
    seeds = seeds_of_claims(claims, features, path, rules, report) if claims else []
    if not seeds:
        report.loaded["seeds"] = 0
        log.warning("%s gave no seeds.", path)
    return seeds, report


def _list_claims(
    table: Table,
    features: FeatureTable,
    given: Columns,
    rules: SeedRules,
    rt_unit: RtUnit | None,
    report: LoadReport,
) -> list[Claim]:
    layout = recognise(table, [_GNPS_HITS])
    groups = claim_columns(table, layout.claims, given, None, listed=True)
    if not groups:
        hint = "Name the columns with --name-column or --formula-column."
        table.require("name", *BY_A_PERSON.name.split("|"), "formula", hint=hint)
    columns = list_columns(table, layout, given)
    claims = read_claims(table, groups, np.arange(len(table)), table.texts(columns.adduct), [""] * len(table))
    if not claims:
        raise table.error("no row has a name or a formula", hint="Fill in the known compounds.")
    report.notes.insert(0, f"Format: {layout.name} table.")
    roles = columns.roles | {"polarity": [find(table, POLARITY_COLUMNS)]}
    taken = {at for ats in (*roles.values(), *(group.taken for group in groups)) for at in ats}
    placement = Placement(table, columns, features, rules.ppm, rt_unit, report)
    # A column of names may hold the features' own, as XCMS writes them.
    placed = placement.place(claims, layout, given.id, taken - {group.name for group in groups})

    for role, ats in ({"id": [placement.id_column]} | roles).items():
        if headings := [table.header[at] for at in ats if at is not None]:
            report.columns[role] = headings
    for group in groups:
        report.columns |= group.roles(table)
    if layout.claims == (BY_A_PERSON,):  # a program's other columns are no news
        left = [
            name for at, name in enumerate(table.header) if name and at not in {*taken, placement.id_column}
        ]
        report.columns |= {"left out": left} if left else {}
    report.notes.append(_columns_note(report.columns))
    return [
        replace(claim, name="") if claim.name == features.ids[claim.position] else claim for claim in placed
    ]


def _columns_note(columns: dict[str, list[str]]) -> str:
    parts = []
    for role, names in columns.items():
        shown = ", ".join(map(repr, names[:8])) + ", ..." * (len(names) > 8)
        parts.append(f"{role}: {shown}" if role == "left out" else f"{role} from {shown}")
    return f"Columns: {'; '.join(parts)}."
