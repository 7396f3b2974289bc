"""Files of seeds: a person's list, GNPS library hits, SIRIUS results, or a spectral library."""

import logging
import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from apexgraph.errors import InputError
from apexgraph.importers.seeds.checks import SeedRules, seeds_of_claims
from apexgraph.importers.seeds.claims import Claim, claim_columns, read_claims
from apexgraph.importers.seeds.positions import check_ids, place_rows
from apexgraph.importers.seeds.sirius import SIRIUS_HEADINGS, is_sirius_summary, sirius_candidates
from apexgraph.importers.seeds.spectral_library import library_claims
from apexgraph.importers.spectra.files import read_spectrum_file
from apexgraph.importers.tables.columns import Columns, named_column
from apexgraph.importers.tables.formats import (
    BY_A_PERSON,
    ID_COLUMNS,
    MZ_COLUMNS,
    ClaimColumns,
    RtUnit,
    TableFormat,
    find,
    recognise,
)
from apexgraph.importers.tables.matching import IdIndex
from apexgraph.importers.text.files import first_text
from apexgraph.importers.text.table import Table, read_table
from apexgraph.models import FeatureTable, FilePath, LoadReport, Seed, Spectrum

log = logging.getLogger(__name__)

_LIBRARY = re.compile(r"^\s*(BEGIN IONS|Num ?Peaks\s*:)", re.IGNORECASE | re.MULTILINE)
_SEED_FORMATS = (
    TableFormat(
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
    ),
    # Answers that are fed back are not a person's, or an error would become a fact.
    TableFormat(
        "apexgraph annotations",
        marks="feature_id|layers|seed_id|q_value",
        claims=(ClaimColumns(name="name", score="confidence"),),
    ),
)
_HEADINGS = "|".join(
    [ID_COLUMNS, MZ_COLUMNS, BY_A_PERSON.name, BY_A_PERSON.formula, "MQScore|#Scan#|Average Mz"]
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
    """The seeds that hold up. `spectra` gives the study's own, and is called only for a library."""
    rules, columns, report = rules or SeedRules(), columns or Columns(), LoadReport()
    if _LIBRARY.search(first_text(path)):
        claims = library_claims(read_spectrum_file(path), features, spectra(), report)
    else:
        table = read_table(path, [*_HEADINGS.split("|"), *SIRIUS_HEADINGS, *columns.headings()])
        if is_sirius_summary(table):
            claims = _sirius_claims(table, features, rules, report)
        else:
            claims = _table_claims(table, features, columns, rules, rt_unit, report)
    seeds = seeds_of_claims(claims, features, path, rules, report) if claims else []
    if not seeds:
        report.loaded["seeds"] = 0
        log.warning("%s gave no seeds.", path)
    return seeds, report


def _table_claims(
    table: Table,
    features: FeatureTable,
    columns: Columns,
    rules: SeedRules,
    rt_unit: RtUnit | None,
    report: LoadReport,
) -> list[Claim]:
    layout = recognise(table, _SEED_FORMATS)
    groups = claim_columns(table, layout.claims, columns, None)
    if not groups:
        table.require(
            "name",
            *BY_A_PERSON.name.split("|"),
            "formula",
            hint="Name the columns with --name-column or --formula-column.",
        )
        raise table.error("no row has a name or a formula", hint="Fill in the known compounds.")
    adducts = table.texts(
        named_column(table, columns.adduct) if columns.adduct else find(table, layout.adduct)
    )
    rows = np.arange(len(table))
    claims = read_claims(table, groups, rows, adducts, [""] * len(table))
    if not claims:
        raise table.error("no row has a name or a formula", hint="Fill in the known compounds.")
    positions = place_rows(table, layout, claims, features, columns, rules.ppm, rt_unit, report)
    report.notes.insert(0, f"Format: {layout.name} table.")
    placed = [replace(claim, position=int(positions[claim.position])) for claim in claims]
    return [
        replace(claim, name="") if claim.name == features.ids[claim.position] else claim
        for claim in placed
        if claim.position >= 0
    ]


def _sirius_claims(table: Table, features: FeatureTable, rules: SeedRules, report: LoadReport) -> list[Claim]:
    candidates = sirius_candidates(table)
    positions = IdIndex(features.ids).positions([candidate.feature_id for candidate in candidates])
    if not (positions >= 0).any():
        hint = "Give the results for this study's own spectra."
        raise InputError("no result has the id of a feature", path=table.path, hint=hint)
    mz, lines = (
        np.array([candidate.mz for candidate in candidates]),
        [candidate.line for candidate in candidates],
    )
    positions = check_ids(positions, mz, lines, features, table.path)
    if rules.min_zodiac is not None and all(np.isnan(candidate.zodiac) for candidate in candidates):
        raise table.error("the results have no ZODIAC scores", hint="Run SIRIUS with ZODIAC.")
    claims = []
    for candidate, position in zip(candidates, positions.tolist(), strict=True):
        where = f"line {candidate.line}"
        if position < 0:
            report.skip("results without a feature of that id and m/z", where)
        elif rules.min_zodiac is None:
            report.skip("SIRIUS results, which are seeds only if asked for, as with --min-zodiac 0.9", where)
        elif not candidate.zodiac >= rules.min_zodiac:
            report.skip(f"SIRIUS results with a ZODIAC score under {rules.min_zodiac:g}", where)
        else:
            # ZODIAC scores the formula, so a structure's name is not taken with it.
            claim = Claim(position, candidate.line, "", candidate.formula, candidate.adduct or "", True)
            claims.append(replace(claim, score=candidate.zodiac, vetted=True))
    return claims
