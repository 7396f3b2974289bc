"""What a study's spectra tell of its feature table: the unit of its times, and its polarity."""

import re
from dataclasses import dataclass

import numpy as np

from apexgraph.importers.spectra.files import SpectrumFile, SpectrumRecord, precursors_of
from apexgraph.importers.spectra.keys import key_matches
from apexgraph.importers.tables.matching import nearest_features
from apexgraph.importers.tables.polarity import clear_majority
from apexgraph.importers.tables.retention import UnitFinding, unit_from_pairs
from apexgraph.models import FeatureTable, Polarity

_NEGATIVE_CHARGE = re.compile(r"-[1-9]-?|[1-9]-")


@dataclass
class SpectrumClues:
    rt_unit: UnitFinding | None = None
    polarity: Polarity | None = None
    negative_charges: bool = False


def has_negative_charges(records: list[SpectrumRecord]) -> bool:
    """No program writes a minus by default, so even a minority of them is telling. 0- is no charge."""
    return (
        sum(bool(_NEGATIVE_CHARGE.fullmatch(record.get("charge"))) for record in records) > len(records) / 4
    )


def clues_of(spectra: SpectrumFile, features: FeatureTable) -> SpectrumClues:
    """`features.rt_s` holds the table's times as it wrote them."""
    records = spectra.records
    clues = SpectrumClues(
        None, clear_majority(record.polarity for record in records), has_negative_charges(records)
    )
    match = next((match for match in key_matches(records, features) if match.confirmed), None)
    if match:
        positions = np.where(match.agrees, match.positions, -1)
    else:
        untimed, tolerances = np.full(len(records), np.nan), np.full(len(records), 0.005)
        positions = nearest_features(features, precursors_of(records), untimed, tolerances)
    joined = np.flatnonzero(positions >= 0)
    theirs = np.array([records[index].rt for index in joined], dtype=np.float64)
    ours = features.rt_s[positions[joined]]
    clues.rt_unit = unit_from_pairs(ours, theirs, "from the spectra")
    same = np.abs(theirs - ours) <= 0.1 * ours
    if clues.rt_unit is None and len(same) and same.mean() > 0.5 and records[joined[0]].rt_scale == 60:
        clues.rt_unit = UnitFinding("min", "from the spectra")
    return clues
