"""What a program's table says of the evidence for each of its names."""

import re
from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from apexgraph.importers.seeds.claim import Claim
from apexgraph.importers.tables.formats import ClaimColumns, find
from apexgraph.importers.text.table import Table
from apexgraph.models import Floats

Verdict: TypeAlias = Literal["by hand", "by mass"] | None

_WITHOUT_MS2 = re.compile(r"(w/o MS2|no MS2|low score|unsettled) ?:", re.IGNORECASE)
_COMPOUND_DISCOVERER = re.compile(r"mzcloud|mzvault|annotsource|chemspiderresults")
_SPECTRAL_SOURCES = ("Annot. Source: mzCloud Search", "Annot. Source: mzVault Search")
# Progenesis, MetaboScape and LipidSearch leave these empty or 0 for a match by mass alone.
_FRAGMENT_SCORES = "Fragmentation Score|MS/MS score|MSMS score"
_TIME_MATCHES = "Retention Time Error (mins)|ΔRT|ΔRT [min]|delta RT"


def program_behind(table: Table) -> ClaimColumns | None:
    """Where a table that was edited or merged still shows that its names are a program's.

    Args:
        table: A table of no known format.
    """
    if any(map(_COMPOUND_DISCOVERER.match, table.keys)):
        return ClaimColumns(name="Name", score="mzCloud Best Match|mzVault Best Match")
    if table.find("MQScore") is not None:
        return ClaimColumns(
            name="Compound_Name|LibraryID|name",
            score="MQScore",
            matched_peaks="SharedPeaks",
            reference_mz="LibMZ",
        )
    return ClaimColumns(name="name") if table.find("CSI:FingerIDScore") is not None else None


def similarities(table: Table, names: str) -> Floats:
    """Each row's best score, brought to a scale of 0 to 1. Programs write -1 for none.

    Args:
        table: A program's table.
        names: The headings of its scores, with | between them.
    """
    scores = np.full(len(table), np.nan)
    for name in names.split("|"):
        values = table.numbers(table.find(name), strict=False)
        top = np.max(values, initial=0, where=~np.isnan(values))
        values = np.where(values >= 0, values, np.nan) / (1 if top <= 1.01 else 100 if top <= 100 else 1000)
        scores = np.fmax(scores, values)
    return scores


def verdicts_of(table: Table, described: ClaimColumns, scores: Floats) -> list[Verdict]:
    """For each row, whether a person set its name, or nothing but the mass supports it.

    Args:
        table: A program's table.
        described: The group of columns that holds the names.
        scores: That group's spectral similarities.
    """

    def says(heading: str, *values: str) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
        return np.array([text.lower() in values for text in table.texts(table.find(heading))], dtype=bool)

    def is_filled(headings: str) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
        return np.array([bool(text) for text in table.texts(find(table, headings))], dtype=bool)

    by_mass = says("MS/MS matched", "false") & ~says("RT matched", "true")  # MS-DIAL
    if "mzCloud" in described.score:
        # The name may be ChemSpider's for the formula, whatever the best spectrum is of.
        sources = [heading for heading in _SPECTRAL_SOURCES if table.find(heading) is not None]
        matched = np.any([says(heading, "full match") for heading in sources], axis=0)
        by_mass = (~matched if sources else np.isnan(scores)) | says("MS2", "no ms2")
    elif described.name.startswith("compound_db_identity:"):  # MZmine's search of a list
        by_mass = ~is_filled("compound_db_identity:rt")
    elif (column := find(table, _FRAGMENT_SCORES)) is not None:
        by_mass |= ~(table.numbers(column, strict=False) > 0) & ~is_filled(_TIME_MATCHES)
    by_hand = says("Manually modified for annotation", "true")
    return [
        "by hand" if hand else "by mass" if mass and described.software else None
        for hand, mass in zip(by_hand.tolist(), by_mass.tolist(), strict=True)
    ]


def with_verdict(claim: Claim, verdict: Verdict) -> Claim:
    """The claim as a person's or as a guess. MS-DIAL also marks a match by mass alone in the name.

    Args:
        claim: A row's claim.
        verdict: That row's, from `verdicts_of`.
    """
    doubted = _WITHOUT_MS2.match(claim.name)
    if doubted or verdict == "by mass":
        name = claim.name[doubted.end() :].strip() if doubted else claim.name
        return replace(claim, name=name, software=True, objection="no spectrum supports them")
    return replace(claim, software=False) if verdict == "by hand" else claim
