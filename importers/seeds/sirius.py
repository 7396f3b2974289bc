"""SIRIUS's candidate formulas: the summaries of versions 4 to 6, and lists of them beside a feature table."""

import math
from dataclasses import dataclass

from apexgraph.importers.seeds.claims import try_formula
from apexgraph.importers.tables.columns import id_column
from apexgraph.importers.tables.formats import MZ_COLUMNS, PLAIN, find
from apexgraph.importers.tables.polarity import try_adduct
from apexgraph.importers.text.table import Table, read_table
from apexgraph.models import FilePath

SIRIUS_HEADINGS = ("molecularFormula", "SiriusScore", "ZodiacScore", "SIRIUS_molecularFormula")


@dataclass(frozen=True)
class SiriusCandidate:
    feature_id: str
    formula: str  # neutral, in Hill order
    adduct: str | None
    rank: int  # from 1, within its feature
    zodiac: float  # NaN where ZODIAC was not run
    mz: float  # the precursor that SIRIUS was given, or NaN
    name: str | None  # only in the summaries of structures
    line: int


def read_sirius(path: FilePath) -> list[SiriusCandidate]:
    """Every candidate whose formula can be read, in the file's order."""
    return sirius_candidates(read_table(path, SIRIUS_HEADINGS))


def is_sirius_summary(table: Table) -> bool:
    return table.find("molecularFormula") is not None and find(table, "SiriusScore|ZodiacScore") is not None


def sirius_candidates(table: Table) -> list[SiriusCandidate]:
    listed = table.find("SIRIUS_molecularFormula") is not None
    formula_column = table.require(
        "molecularFormula" if not listed else "SIRIUS_molecularFormula",
        hint="Give a SIRIUS summary, such as formula_identifications.tsv.",
    )
    formulas = table.texts(formula_column)
    adducts = table.texts(table.find("SIRIUS_adduct" if listed else "adduct"))
    names = table.texts(None if listed else table.find("name"))
    ranks = table.numbers(find(table, "structurePerIdRank|formulaRank|rank"), strict=False)
    zodiac = table.numbers(table.find("ZodiacScore"), strict=False)
    mz = table.numbers(find(table, f"ionMass|{MZ_COLUMNS}"), strict=False)
    candidates = []
    for row, feature_id in enumerate(_feature_ids(table, listed)):
        ions = adducts[row].split("|")
        for index, text in enumerate(formulas[row].split("|")):
            if formula := try_formula(text.strip()):
                adduct = try_adduct(ions[min(index, len(ions) - 1)])
                rank = index + 1 if math.isnan(ranks[row]) else int(ranks[row])
                candidates.append(
                    SiriusCandidate(
                        feature_id=feature_id,
                        formula=str(formula),
                        adduct=adduct.name if adduct else None,
                        rank=rank,
                        zodiac=float(zodiac[row]),
                        mz=float(mz[row]),
                        name=names[row] or None,
                        line=table.lines[row],
                    )
                )
    return candidates


def _feature_ids(table: Table, listed: bool) -> list[str]:
    column = find(table, "mappingFeatureId|featureId")
    if column is None and listed:
        column = id_column(table, PLAIN, None, len(table.header))
    if column is not None and any(table.texts(column)):
        return table.raw(column)
    # Before version 5.6, a result is named <number>_<file>_<feature id>.
    folders = table.raw(table.require("id", hint="Export the summary with its feature ids."))
    return [folder.rsplit("_", 1)[-1] for folder in folders]
