"""The header that ties spectra to features, found by trying each and confirming it by m/z."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from apexgraph.importers.spectra.files import SpectrumRecord, precursors_of
from apexgraph.importers.tables.matching import IdIndex, rounding_of
from apexgraph.importers.text.table import column_key
from apexgraph.models import FeatureTable, Integers

# A precursor is measured in one scan, and a feature's m/z is averaged over many.
ID_TOLERANCE_DA = 0.05

FEATURE_KEYS = ("featureid", "clusterid", "rowid", "alignmentid", "peakid")
_OTHER_KEYS = ("id", "scans", "scan", "scannumber", "spectrumid", "title", "name", "comment", "comments")
_FREE_TEXT = ("title", "comment", "comments", "name", "featurelistfeatureid")
_LABELLED = re.compile(r"([A-Za-z][\w ]*?) ?[=:] ?([^|;,\s\"]+)")
_SAMPLED_RECORDS = 500


@dataclass
class KeyMatch:
    key: str
    values: list[str]
    positions: Integers  # negative where the value is no feature's id
    agrees: NDArray[np.bool_]  # the precursor is that feature's m/z, or the block states none
    tolerance_da: float

    @property
    def named(self) -> int:
        return int((self.positions >= 0).sum())

    @property
    def confirmed(self) -> bool:
        return bool(self.agrees.sum() > 0.6 * self.named)


def key_matches(
    records: list[SpectrumRecord],
    features: FeatureTable,
    only: str | None = None,
    tolerance_da: float | None = None,
) -> list[KeyMatch]:
    """Every key whose values are ids of features, the one that most precursors bear out first."""
    precursors = precursors_of(records)
    tolerance = tolerance_da or ID_TOLERANCE_DA + rounding_of(precursors) + rounding_of(features.mz)
    # The tables of two ion modes were joined, and each mode's spectra still have the bare ids.
    modes = ("pos_", "neg_") if all(id_.startswith(("pos_", "neg_")) for id_ in features.ids) else ()
    index = IdIndex(features.ids)
    known = IdIndex([*features.ids, *(id_[4:] for id_ in features.ids)]) if modes else index
    matches = []
    for key, values in _candidates(records, known, only and column_key(only)):
        positions = index.positions(values)
        for mode in modes:
            marked = index.positions([mode + value for value in values])
            is_near = np.abs(features.mz[marked] - precursors) <= tolerance
            positions = np.where((marked >= 0) & is_near, marked, positions)
        gaps = np.abs(features.mz[positions] - precursors)
        # Without a precursor nothing confirms a key, so it has to be one that is meant as an id.
        unchecked = np.isnan(gaps) & (bool(only) or key in FEATURE_KEYS + _OTHER_KEYS)
        match = KeyMatch(
            key, values, positions, (positions >= 0) & ((gaps <= tolerance) | unchecked), tolerance
        )
        same_on_all = len(set(values) - {""}) == 1 and sum(map(bool, values)) > 1 and not match.agrees.all()
        if match.named and (only or not same_on_all):
            matches.append(match)
    return sorted(matches, key=lambda match: (-int(match.agrees.sum()) * match.confirmed, _rank(match.key)))


def _rank(key: str) -> int:
    known = FEATURE_KEYS + _OTHER_KEYS
    return known.index(key) if key in known else len(known)


def _candidates(
    records: list[SpectrumRecord], index: IdIndex, only: str | None
) -> Iterator[tuple[str, list[str]]]:
    """The keys that name a feature in a sample of the records, with their values in all."""
    sample = [_all_fields(record) for record in records[:: len(records) // _SAMPLED_RECORDS + 1]]
    for key in [only] if only else dict.fromkeys(key for fields in sample for key in fields):
        is_id = (
            bool(only) or _rank(key) < _rank("") or key.endswith(("id", "index", "feature", "number", ")"))
        )
        if key in FEATURE_KEYS or (is_id and (index.positions([f.get(key, "") for f in sample]) >= 0).any()):
            plain = any(key in record.fields for record in records)
            yield key, [(record.fields if plain else _all_fields(record)).get(key, "") for record in records]


def _all_fields(record: SpectrumRecord) -> dict[str, str]:
    """With what free text holds: `|PEAKID=7|`, `Unknown (0.58_431.2405m/z)` or `FT0370 scan 12`."""
    inner = {}
    for key in _FREE_TEXT:
        if text := record.fields.get(key, "")[:500]:
            inner.update({column_key(label): value for label, value in _LABELLED.findall(text)})
            words = text.replace("(", " ").replace(")", " ").replace(";", " ").split() or [""]
            inner[f"{key} (first word)"], inner[f"{key} (last word)"] = words[0], words[-1]
    return inner | record.fields
