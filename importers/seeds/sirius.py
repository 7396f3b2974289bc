"""SIRIUS's candidate formulas: the summaries of versions 4 to 6, and lists of them beside a feature table."""

import math
from dataclasses import dataclass

import numpy as np

from apexgraph.errors import InputError
from apexgraph.importers.seeds.claims import Claim, try_formula
from apexgraph.importers.seeds.ids import check_ids, id_tolerance
from apexgraph.importers.seeds.searching import FeatureSearch, Sought
from apexgraph.importers.seeds.settings import SeedRules
from apexgraph.importers.tables.columns import id_column
from apexgraph.importers.tables.formats import MZ_COLUMNS, PLAIN, find
from apexgraph.importers.tables.matching import NO_FEATURE, RT_TOLERANCE_S, IdIndex
from apexgraph.importers.tables.polarity import try_adduct
from apexgraph.importers.text.table import Table, read_table
from apexgraph.models import FeatureTable, FilePath, Integers, LoadReport

SIRIUS_HEADINGS = ("molecularFormula", "SiriusScore", "ZodiacScore", "SIRIUS_molecularFormula")
# From this confidence on, about nine in ten of CSI:FingerID's structures are right (Hoffmann 2022).
MIN_STRUCTURE_CONFIDENCE = 0.64

_OWN_COLUMNS = "SiriusScore|ZodiacScore|CSI:FingerIDScore|mappingFeatureId|alignedFeatureId|NPC#pathway"


@dataclass(frozen=True)
class SiriusCandidate:
    """One formula that SIRIUS proposes for a feature, with a structure where the summary has one."""

    feature_id: str
    formula: str  # neutral, in Hill order
    adduct: str | None
    rank: int  # from 1, within its feature
    zodiac: float  # NaN where ZODIAC was not run
    mz: float  # the precursor that SIRIUS was given, or NaN
    name: str | None  # only in the summaries of structures
    line: int
    rt_s: float = math.nan
    structures: tuple[str, ...] = ()  # its SMILES and InChI
    structure_confidence: float = math.nan
    compound_class: str = ""


def read_sirius(path: FilePath) -> list[SiriusCandidate]:
    """Every candidate whose formula can be read, in the file's order.

    Args:
        path: A summary, such as formula_identifications.tsv.
    """
    return sirius_candidates(read_table(path, SIRIUS_HEADINGS))


def is_sirius_summary(table: Table) -> bool:
    """Whether a table is one of SIRIUS's summaries, of formulas, structures or classes.

    Args:
        table: Any table.
    """
    return table.find("molecularFormula") is not None and find(table, _OWN_COLUMNS) is not None


def sirius_claims(table: Table, features: FeatureTable, rules: SeedRules, report: LoadReport) -> list[Claim]:
    """The results whose ZODIAC score is high enough, at their features.

    Args:
        table: A summary.
        features: The study's.
        rules: With the least score.
        report: Is told how the results were placed, and which were skipped.
    """
    candidates = sirius_candidates(table)
    report.notes.append("Format: SIRIUS summary.")
    positions = _positions(table, candidates, features, rules.ppm, report)
    if rules.min_zodiac is not None and all(np.isnan(candidate.zodiac) for candidate in candidates):
        hint = "Run SIRIUS with ZODIAC, and give its summary of formulas or of structures."
        raise table.error("the results have no ZODIAC scores", hint=hint)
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
            claim = Claim(position, candidate.line, "", candidate.formula, candidate.adduct or "", True)
            claim.score, claim.vetted = candidate.zodiac, True
            # ZODIAC scores only the formula, so a structure needs a confidence of its own.
            sure = candidate.structure_confidence >= MIN_STRUCTURE_CONFIDENCE or rules.keep_guesses
            if sure and candidate.structures and candidate.rank == 1:
                claim.name, claim.structures = candidate.name or "", candidate.structures
                claim.compound_class = candidate.compound_class
            elif candidate.structures and candidate.rank == 1:
                under = f"with a confidence under {MIN_STRUCTURE_CONFIDENCE:g}"
                report.skip(f"software's structures {under}, of which only the formula is taken", where)
            claims.append((candidate.rank, claim))
    return [claim for _, claim in sorted(claims, key=lambda ranked: ranked[0])]


def sirius_candidates(table: Table) -> list[SiriusCandidate]:
    """Every candidate of a table whose formula can be read.

    Args:
        table: A summary, or a feature table with lists of candidates.
    """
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
    rt_s = np.fmax(
        table.numbers(table.find("retentionTimeInSeconds"), strict=False),
        table.numbers(table.find("retentionTimeInMinutes"), strict=False) * 60,
    )
    smiles, inchis = (table.texts(None if listed else table.find(name)) for name in ("smiles", "InChI"))
    confidences = table.numbers(find(table, "ConfidenceScoreExact|ConfidenceScore"), strict=False)
    classes = table.texts(find(table, "ClassyFire#class|NPC#class"))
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
                        rt_s=float(rt_s[row]),
                        structures=tuple(filter(None, (smiles[row], inchis[row]))),
                        structure_confidence=float(confidences[row]),
                        compound_class=classes[row],
                    )
                )
    return candidates


def _positions(
    table: Table, candidates: list[SiriusCandidate], features: FeatureTable, ppm: float, report: LoadReport
) -> Integers:
    """By id; or by m/z and time where SIRIUS numbered the features itself, as it does when it reads mzML."""
    by_id = IdIndex(features.ids).positions([candidate.feature_id for candidate in candidates])
    mz = np.array([candidate.mz for candidate in candidates])
    agreeing = (by_id >= 0) & ~(np.abs(features.mz[by_id] - mz) > id_tolerance(mz, features))
    if agreeing.sum() <= (by_id >= 0).sum() / 2:
        sought = [
            [Sought(candidate.mz, ion.polarity if (ion := try_adduct(candidate.adduct or "")) else None)]
            * (candidate.mz > 0)
            for candidate in candidates
        ]
        times = [candidate.rt_s for candidate in candidates]
        found = FeatureSearch(features, ppm).find_all(sought, times, [math.nan] * len(times), 0.0005)
        by_mz = np.array([row[0].position if row else NO_FEATURE for row in found], dtype=np.int64)
        # The results of another study would meet a few features by chance.
        if (by_mz >= 0).sum() > len(by_mz) / 4:
            within = f"within {ppm:g} ppm and {RT_TOLERANCE_S:g} s"
            report.notes.append(f"Its ids are not the study's, so seeds were placed by m/z, {within}.")
            return by_mz
    if not (by_id >= 0).any():
        hint = "Give the results for this study's own spectra."
        raise InputError(
            "the results have neither the ids nor the m/z and times of features", path=table.path, hint=hint
        )
    report.notes.append("Seeds were placed by their feature ids.")
    return check_ids(by_id, mz, [candidate.line for candidate in candidates], features, table.path)


def _feature_ids(table: Table, listed: bool) -> list[str]:
    column = find(table, "mappingFeatureId|featureId")
    if column is None and listed:
        column = id_column(table, PLAIN, None, len(table.header))
    if column is not None and any(table.texts(column)):
        return table.raw(column)
    # Before version 5.6, a result is named <number>_<file>_<feature id>.
    if table.find("id") is None and table.find("ionMass") is not None:
        return table.texts(table.find("alignedFeatureId"))
    folders = table.raw(table.require("id", hint="Export the summary with its feature ids."))
    return [folder.rsplit("_", 1)[-1] for folder in folders]
