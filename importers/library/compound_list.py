"""A lab's own list of compounds, or a maker's download, as one entry for each skeleton."""

import re
from collections.abc import Sequence
from contextlib import suppress

from apexgraph.chemistry.formula import parse_formula
from apexgraph.chemistry.structures import Structure, read_molfile, read_structure
from apexgraph.errors import InputError
from apexgraph.importers.library.compound_records import HINT, Record, read_records
from apexgraph.importers.library.hmdb import current_accession
from apexgraph.library.compounds import Compound
from apexgraph.models import FilePath, LoadReport

_MOST_SYNONYMS = 10
_CLASS_CODE = re.compile(r"\s*\[[A-Z]{2}\d*\]$")  # as in LIPID MAPS's "Flavonoids [PK12]"


def read_compound_list(path: FilePath) -> tuple[list[Compound], LoadReport]:
    """The list's compounds. Stereoisomers and salts are merged under the first of them.

    Args:
        path: A table, an SDF file or HMDB's XML, as it is or packed.

    Returns:
        The compounds, and a report that names each entry that was skipped.

    Raises:
        InputError: The file cannot be read, or holds no usable structure.
    """
    report, entries = LoadReport(), 0
    skeletons: dict[tuple[str, str], list[Compound]] = {}
    for record in read_records(path):
        structure = _structure(record)
        if structure is None or (reason := _unusable(structure)):
            given = record.molfile or record.fields.get("smiles") or record.fields.get("inchi")
            label = record.fields["name"] or record.fields["accession"] or record.fields["smiles"]
            report.skip(
                reason if structure else "not a valid structure of one compound" if given else "no structure",
                f"{label[:60]!r} at {record.place}" if label else record.place,
            )
            continue
        entries += 1
        skeletons.setdefault((structure.skeleton, structure.formula), []).append(_entry(record, structure))
    if not skeletons:
        why = "".join(f"; {reason}: {places[0]}" for reason, places in report.skipped.items())
        raise InputError(f"the file holds no usable structure{why}", path=path, hint=HINT)
    report.loaded["compounds"] = len(skeletons)
    if entries > len(skeletons):
        report.notes.append(
            f"The {entries:,} usable entries have {len(skeletons):,} skeletons. "
            "Stereoisomers, salts and repeats were merged, since no spectrum tells them apart."
        )
    return [_merged(group) for group in skeletons.values()], report


def _structure(record: Record) -> Structure | None:
    for text in filter(None, (record.fields.get("smiles"), record.fields.get("inchi"))):
        with suppress(InputError):
            return read_structure(text)
    with suppress(InputError):
        return read_molfile(record.molfile) if record.molfile else None
    return None


def _unusable(structure: Structure) -> str:
    formula = parse_formula(structure.formula)
    if "C" not in formula and "[13C]" not in formula:
        return "no carbon"
    if structure.charge not in (0, 1) or (structure.charge and "H" not in formula):
        return "a permanent charge other than +1"
    return ""


def _entry(record: Record, structure: Structure) -> Compound:
    fields = record.fields
    accession = current_accession(fields["accession"])
    chebi, hmdb = (re.fullmatch(rf"{prefix}(\d{{1,9}})", accession) for prefix in ("CHEBI:", "HMDB"))
    citations = re.fullmatch(r"(\d{1,9})(\.0*)?", fields.get("citations", ""))
    return Compound(
        formula=structure.formula,
        charge=structure.charge,
        accession=accession,
        name=" ".join(fields["name"].split()),
        inchikey=structure.inchikey,
        smiles=structure.smiles,
        compound_class=_CLASS_CODE.sub("", fields["class"]),
        curated=int(bool(chebi) and fields.get("stars") == "3"),
        chebi=int(chebi[1]) if chebi else 0,
        hmdb=int(hmdb[1]) if hmdb else 0,
        citations=int(citations[1]) if citations else 0,
    )


def _merged(group: Sequence[Compound]) -> Compound:
    if len(group) == 1:
        return group[0]
    # ChEBI's salts and ions are named as such, and are not what a chemist would print.
    ionic = re.compile(r"zwitterion|\(\d[+-]\)|hydrochloride|\bsalt\b|sodium|potassium", re.IGNORECASE)
    best = min(group, key=lambda one: (not one.name, bool(ionic.search(one.name)), -one.curated))
    names = dict.fromkeys(one.name for one in group if one.name not in ("", best.name))
    return best._replace(
        compound_class=next((one.compound_class for one in (best, *group) if one.compound_class), ""),
        synonyms="|".join(list(names)[:_MOST_SYNONYMS]),
        entries=len({one.inchikey for one in group}),
        curated=max(one.curated for one in group),
        chebi=min((one.chebi for one in group if one.chebi), default=0),
        hmdb=min((one.hmdb for one in group if one.hmdb), default=0),
        citations=max(one.citations for one in group),
    )
