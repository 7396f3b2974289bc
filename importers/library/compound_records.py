"""The entries of a list of compounds as text, whether it is a table, an SDF file or HMDB's XML."""

import io
import re
from collections.abc import Iterable, Iterator
from typing import IO, NamedTuple

from apexgraph.chemistry.structures import read_structure
from apexgraph.errors import InputError
from apexgraph.importers.library.compound_downloads import is_xml, start_of, streamed
from apexgraph.importers.library.hmdb import read_hmdb
from apexgraph.importers.text.files import decode, first_text, read_text
from apexgraph.importers.text.numbers import is_missing
from apexgraph.importers.text.table import Table, column_key, read_table
from apexgraph.models import FilePath
from apexgraph.progress import progress

HINT = "Give a table with a column named smiles or inchi, or an SDF file."
# What each field is called by labs, ChEBI, HMDB, LIPID MAPS, COCONUT and PubChem. The first filled wins.
HEADINGS = {
    "smiles": (
        *("smiles", "isomeric smiles", "canonical smiles", "clean smiles", "smiles string", "smiles code"),
        *("moldb smiles", "pubchem smiles", "pubchem openeye iso smiles", "connectivity smiles", "structure"),
    ),
    "inchi": ("inchi", "standard inchi", "std inchi", "inchi identifier", "inchi code", "moldb inchi"),
    "name": (
        *("name", "chebi name", "generic name", "common name", "compound name", "metabolite name"),
        *("preferred name", "cmpdname", "compound", "metabolite", "molecule name", "molecule", "analyte"),
        *("title", "synonym", "systematic name", "iupac name", "pubchem iupac name"),
    ),
    "accession": (
        *("accession", "id", "identifier", "compound id", "chebi id", "lm id", "coconut id", "database id"),
        *("hmdb id", "pubchem compound cid", "compound cid", "cid"),
    ),
    "class": (
        *("class", "compound class", "main class", "np classifier class", "npclassifier class"),
        *("chemical class", "superclass", "category"),
    ),
    "stars": ("star", "stars"),
    "citations": ("pubmed count", "linked pubchem literature count", "citations"),
}
_KEYS = {field: [column_key(name) for name in names] for field, names in HEADINGS.items()}
_MOLFILE = re.compile(r"^M  END|^[ \d]{6}.{0,40}V[23]000|^\$\$\$\$\s*$", re.MULTILINE)
_SDF_FIELD = re.compile(r"^>[^<\n]*<([^>\n]+)>.*\n(.*)", re.MULTILINE)
_LARGEST_RECORD = 16 << 20


class Record(NamedTuple):
    """One entry: where it is, its fields by the keys of HEADINGS, and its atoms and bonds if it has them."""

    place: str
    fields: dict[str, str]
    molfile: str = ""


def read_records(path: FilePath) -> Iterator[Record]:
    """Every entry of a list, one at a time.

    Args:
        path: A table, an SDF file or HMDB's XML, as it is or packed.
    """
    start = start_of(path)
    if is_xml(start) and b"metabolite" in start.replace(b"\0", b"") and b"schemas.open" not in start:
        for number, entry in enumerate(read_hmdb(path), 1):
            fields = {"smiles": entry.smiles, "name": entry.name, "accession": entry.accession}
            yield Record(f"entry {number}", fields | {"class": entry.compound_class})
    elif _MOLFILE.search(start.decode("latin-1").replace("\r", "\n")):
        yield from streamed(
            path, "Reading compounds", HINT, lambda stream: _sdf_records(_lines(stream, path))
        )
    elif _MOLFILE.search(first_text(path)):  # in a packing or an encoding that is not streamed
        try:
            yield from _sdf_records(io.StringIO(read_text(path)))
        except EOFError:
            raise InputError("the file is cut short", path=path, hint="Copy it again.") from None
    else:
        yield from _table_records(read_table(path, expect=_KEYS["smiles"] + _KEYS["inchi"], allow_empty=True))


def _fields(values: dict[str, str]) -> dict[str, str]:
    return {
        field: next((values[key] for key in keys if key in values and not is_missing(values[key])), "")
        for field, keys in _KEYS.items()
    }


def _lines(stream: IO[bytes], path: FilePath) -> Iterator[str]:
    # Latin-1 keeps the bytes as they are, so that only the few lines with other letters need decoding.
    text = io.TextIOWrapper(stream, encoding="latin-1", newline=None)
    try:
        for line in iter(lambda: text.readline(_LARGEST_RECORD), ""):
            yield line if line.isascii() else decode(line.encode("latin-1"), path)
    finally:
        text.detach()


def _sdf_records(lines: Iterable[str]) -> Iterator[Record]:
    block: list[str] = []
    first = 1
    for number, line in enumerate(lines, 1):
        if line.startswith("$$$$"):
            if any(map(str.strip, block)):
                yield _sdf_record("".join(block), first)
            block, first = [], number + 1
        else:
            block.append(line)
    rest = "".join(block)
    if rest.strip():
        # A lone molfile has no closing line, but a list without one has lost its end.
        if "M  END" not in rest or first > 1:
            raise EOFError
        yield _sdf_record(rest, first)


def _sdf_record(text: str, line: int) -> Record:
    molfile, end, data = text.partition("M  END")
    values = {column_key(key): value.strip() for key, value in _SDF_FIELD.findall(data if end else text)}
    fields = _fields(values)
    rows = molfile.split("\n")
    # Blank lines between records would shift the three lines of the header.
    counts = next((at for at, row in enumerate(rows) if re.search(r"V[23]000", row)), 3)
    rows = [""] * max(3 - counts, 0) + rows[max(counts - 3, 0) :]
    if not fields["name"] and not rows[0].strip().isdigit():
        fields["name"] = rows[0].strip()
    return Record(f"line {line}", fields, "\n".join(rows) + end + "\n" if end else "")


def _table_records(table: Table) -> Iterator[Record]:
    wanted = {key for keys in _KEYS.values() for key in keys}
    columns = {key: table.raw(table.require(key)) for key in wanted.intersection(table.keys)}
    if not set(columns).intersection(_KEYS["smiles"] + _KEYS["inchi"]):
        table, columns = _unheaded(table, columns)
    with progress("Reading compounds", len(table)) as advance:
        for row in range(len(table)):
            yield Record(table.place(row), _fields({key: cells[row] for key, cells in columns.items()}))
            advance(1)


def _unheaded(table: Table, columns: dict[str, list[str]]) -> tuple[Table, dict[str, list[str]]]:
    """A structure column under a name such as `SMILES (PubChem)`, or a .smi file, which has no header."""
    for column, key in enumerate(table.keys):
        if "smiles" in key or ("inchi" in key and "key" not in key):
            return table, columns | {"smiles": table.raw(column)}
    if table.header and not columns and _is_structure(table.header[0].partition(" ")[0]):
        table = table.headless()
        rows = [" ".join(row[:2]).partition(" ") for row in table.cells.tolist()]
        return table, {"smiles": [row[0] for row in rows], "name": [row[2] for row in rows]}
    hint = HINT + " A list of formulas alone is for `apexgraph load formulas`."
    return table, {"smiles": table.raw(table.require("smiles", hint=hint))}


def _is_structure(text: str) -> bool:
    try:
        return "C" in read_structure(text).formula
    except InputError:
        return False
