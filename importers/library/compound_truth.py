"""A table of the true structures of some features."""

import re
from typing import NamedTuple

from apexgraph.chemistry.structures import read_structure
from apexgraph.errors import InputError
from apexgraph.importers.library.compound_records import HEADINGS
from apexgraph.importers.text.table import read_table
from apexgraph.models import FilePath, LoadReport

_IDS = ("feature_id", "peak_id", "row ID", "#Scan#", "feature", "peak", "id")
_KEYS = ("inchikey", "standard inchi key", "inchikey planar", "first block")
_HINT = "Give a table with the column feature_id, and smiles, inchi or inchikey."
_INCHIKEY = re.compile(r"(?:INCHIKEY=)?([A-Z]{14})(?:-[A-Z]{10}(?:-[A-Z])?)?")


class TrueStructure(NamedTuple):
    """What a feature is known to be. Its `smiles` and `name` may be empty."""

    skeletons: frozenset[str]  # as the file's InChIKey gives it, and without any counter-ion
    smiles: str
    name: str


def read_true_structures(path: FilePath) -> tuple[dict[str, TrueStructure], LoadReport]:
    """The known structure of some features, by their id, and a report of the rows that had none.

    Args:
        path: A table with a feature's id, and its SMILES, InChI or InChIKey.
    """
    structures = (*HEADINGS["smiles"], *HEADINGS["inchi"])
    table = read_table(path, expect=[*_IDS, *_KEYS, *structures])
    ids = table.raw(table.require(*_IDS, hint=_HINT))
    table.require(*structures, *_KEYS, hint=_HINT)
    columns = (
        table.texts(table.find(*names))
        for names in (HEADINGS["smiles"], HEADINGS["inchi"], _KEYS, HEADINGS["name"])
    )
    truth: dict[str, TrueStructure] = {}
    report = LoadReport()
    for row, (key, smiles, inchi, inchikey, name) in enumerate(zip(ids, *columns, strict=True)):
        found = _INCHIKEY.fullmatch(inchikey.upper())
        skeletons = {found[1]} if found else set()
        try:
            structure = read_structure(smiles or inchi)
            known = TrueStructure(frozenset({structure.skeleton, *skeletons}), structure.smiles, name)
        except InputError:
            known = TrueStructure(frozenset(skeletons), "", name)
        if not known.skeletons:
            report.skip(
                "not a valid structure" if smiles or inchi or inchikey else "no structure", table.place(row)
            )
        elif not truth.setdefault(key, known).skeletons & known.skeletons:
            raise table.error(f"feature {key!r} has two structures", row, hint="Keep one.")
    if not truth:
        raise InputError("the file holds no valid structure", path=path, hint=_HINT)
    return truth, report
