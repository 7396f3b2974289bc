"""Where a table, and the library hits that come with it, show the ion mode."""

import logging
import re
from collections.abc import Iterable

import numpy as np

from apexgraph.errors import InputError
from apexgraph.importers.tables.formats import ADDUCT_COLUMNS, ID_COLUMNS, MZ_COLUMNS, POLARITY_COLUMNS, find
from apexgraph.importers.tables.matching import NO_FEATURE, IdIndex, nearest_features
from apexgraph.importers.tables.polarity import (
    RowPolarities,
    clear_majority,
    polarity_in_names,
    polarity_of_word,
    try_adduct,
)
from apexgraph.importers.text.files import first_text
from apexgraph.importers.text.table import Table, column_key, read_table
from apexgraph.models import FeatureTable, FilePath, Integers, Polarity

log = logging.getLogger(__name__)

_STATED = [column_key(name) for name in POLARITY_COLUMNS.split("|")]
_MAY_STATE = re.compile(
    r".*(?:polarity|ioni[sz]ation|mode)|esi|ion|charge|"
    r"method|platform|assay|analysis|acquisition|dataset|column"
)
_TECHNIQUE = re.compile(r"esi|apci|hilic|rplc|(?<![a-z])(?:rp|lc|ms|c18)", re.IGNORECASE)
_SCAN_FILTER = re.compile(r"MS(?: \{[\d,]+\})? ([+-]) [pc] |(?:^|[ :(])([+-]) ?(?:ESI|APCI|MS|TOF)\b")
_STATEMENT = re.compile(
    r"(?:polarity|(?:ion|ioni[sz]ation|esi)[ _]?mode)[\s:=]+(\S+(?: \(.\))?)", re.IGNORECASE
)
_HIT_IDS = f"#Scan#|mappingFeatureId|featureId|{ID_COLUMNS}"
_HIT_MZ = f"SpecMZ|ionMass|{MZ_COLUMNS}"


def polarity_column(table: Table) -> int | None:
    """A column that is headed as the ion mode, or whose values are such as HILIC_pos and ESI (-)."""
    stated = [table.keys.index(key) for key in _STATED if key in table.keys]
    for column in stated:
        if any(stated_polarities(table, column)):
            return column
    for column, key in enumerate(table.keys[:100]):
        words = set(table.cells[:200, column].tolist()) - {""}
        is_worded = 0 < len(words) <= 12 and not table.is_numeric(column)
        is_meant = _MAY_STATE.fullmatch(key) or all(map(_TECHNIQUE.search, words))
        if is_worded and is_meant and words != {"-"} and all(map(polarity_of_word, words)):
            return column
    for column in stated:
        if table.keys[column] != "mode" and (word := next(filter(None, table.texts(column)), None)):
            log.warning(
                "%s: %r under %r is not understood as a polarity.", table.path, word, table.header[column]
            )
    return None


def stated_polarities(table: Table, column: int | None) -> list[Polarity | None]:
    words = [""] * len(table) if column is None else table.raw(column)
    meanings = {word: polarity_of_word(word) for word in set(words)}
    # Beside words or blanks, a dash is a missing value.
    if "-" in meanings and not set(meanings) <= {"+", "-"}:
        meanings["-"] = None
    return [meanings[word] for word in words]


def row_polarities(
    table: Table, column: int | None, id_at: int | None, by_adduct: list[Polarity | None], charges: Integers
) -> RowPolarities:
    """What each row shows: in its polarity column, its adduct, the sign of its charge, or its id."""
    stated = stated_polarities(table, column)
    shown = [word or adduct for word, adduct in zip(stated, by_adduct, strict=True)]
    if any(stated):
        return RowPolarities(shown, "as the table says", is_stated=True)
    by_charge: list[Polarity | None] = [
        None if not z else "positive" if z > 0 else "negative" for z in charges
    ]
    ids = table.texts(id_at)
    by_id = [polarity_in_names([id_]) for id_ in ids] if polarity_in_names(ids[:1]) else []
    # Programs drop a charge's sign, so signs count only where both occur and no adduct contradicts them.
    for sides, reason in ((by_charge, "from the charges"), (by_id if all(by_id) else [], "from the ids")):
        if {"positive", "negative"} <= set(sides):
            pairs = list(zip(shown, sides, strict=True))
            if not any(known and side and known != side for known, side in pairs):
                return RowPolarities([known or side for known, side in pairs], reason, is_stated=True)
    return RowPolarities(shown, "from the adducts")


def polarity_above_header(table: Table) -> Polarity | None:
    """From a scan filter such as `FTMS - p ESI Full ms`, or a line such as `Polarity: negative`."""
    lines = [" ".join(filter(None, row)) for row in table.preamble]
    found = (_SCAN_FILTER.search(line) or _STATEMENT.search(line) for line in lines)
    return clear_majority(polarity_of_word(match[match.lastindex or 0]) for match in found if match)


def polarity_of_hits(paths: Iterable[FilePath], features: FeatureTable) -> Polarity | None:
    """The mode that tables of library hits state for these features."""
    votes: list[Polarity | None] = []
    for path in paths:
        try:
            # A library's entries are no hits: it may hold either mode, whatever was measured.
            if not re.search(r"BEGIN IONS|Num ?Peaks", first_text(path), re.IGNORECASE):
                votes += _votes(read_table(path, f"{_HIT_IDS}|{_HIT_MZ}".split("|")), features)
        except InputError:
            continue  # the reader of seeds says what is wrong with it
    return clear_majority(votes)


def _votes(hits: Table, features: FeatureTable) -> list[Polarity | None]:
    mz = hits.numbers(find(hits, _HIT_MZ), strict=False)
    if np.isnan(mz).all():
        is_ours = IdIndex(features.ids).positions(hits.texts(find(hits, _HIT_IDS))) >= 0
    else:
        untimed = np.full(len(mz), np.nan)
        is_ours = nearest_features(features, mz, untimed, np.full(len(mz), 0.01)) != NO_FEATURE
    if is_ours.mean() < 0.5:  # a list of standards, of which some fit by chance
        return []
    modes = stated_polarities(hits, find(hits, POLARITY_COLUMNS))
    adducts = map(try_adduct, hits.texts(find(hits, ADDUCT_COLUMNS)))
    rows = zip(modes, adducts, is_ours, strict=True)
    return [mode or (adduct.polarity if adduct else None) for mode, adduct, ours in rows if ours]
