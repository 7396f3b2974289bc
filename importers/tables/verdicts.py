"""A sheet of verdicts, as the report downloads it or as a person types it."""

import re
from dataclasses import dataclass

from apexgraph.importers.text.table import Table, read_table
from apexgraph.models import FilePath

_HEADINGS = {
    "verdict": ("verdict", "decision"),
    "name": ("name", "compound name", "compound"),
    "formula": ("formula", "molecular formula"),
    "adduct": ("adduct",),
    "smiles": ("smiles",),
    "note": ("note", "notes", "comment", "comments"),
    "who": ("who", "reviewer", "decided by"),
    "standard": ("standard",),
}
_IDS = ("feature_id", "feature", "id", "row id")
_SPELLINGS = {
    **dict.fromkeys(["confirmed", "accept", "accepted"], "confirm"),
    "corrected": "correct",
    "rejected": "reject",
    "withdrawn": "withdraw",
}
# An apostrophe guards text that a spreadsheet would run as a formula.
_GUARD = re.compile(r"^'(?=\s*[=+\-@'])")


@dataclass(frozen=True)
class VerdictRow:
    """One person's word on one feature, as it was typed."""

    feature_id: str
    verdict: str
    name: str | None = None
    formula: str | None = None
    adduct: str | None = None
    smiles: str | None = None
    note: str | None = None
    who: str | None = None
    standard: str | None = None
    mz: float | None = None  # where the sheet has it, it shows a sheet of another study
    place: str = ""


def read_verdicts(path: FilePath) -> list[VerdictRow]:
    """The rows that have a verdict. Rows without one are a list's undecided rest, and are passed over."""
    table = read_table(path, ("feature_id", "verdict"))
    ids = table.raw(table.require(*_IDS))
    table.require(*_HEADINGS["verdict"])
    cells = {field: _texts(table, field) for field in _HEADINGS}
    masses = table.numbers(table.find("mz"), strict=False).tolist()
    rows = []
    for row, feature_id in enumerate(ids):
        values = {field: texts[row] for field, texts in cells.items()}
        if verdict := (values.pop("verdict") or "").lower():
            mz = masses[row] if masses[row] > 0 else None
            rows.append(
                VerdictRow(
                    _GUARD.sub("", feature_id),
                    _SPELLINGS.get(verdict, verdict),
                    **values,
                    mz=mz,
                    place=table.place(row),
                )
            )
    if not rows:
        raise table.error("no row has a verdict", hint="Write confirm, correct, reject or withdraw.")
    return rows


def _texts(table: Table, field: str) -> list[str | None]:
    column = table.find(*_HEADINGS[field])
    return [_GUARD.sub("", text).strip() or None for text in table.texts(column)]
