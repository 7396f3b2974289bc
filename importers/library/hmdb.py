"""HMDB's downloads, streamed: metabolite XML in the 3.6, 4 and 5 layouts, and structures.sdf."""

import re
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

from lxml import etree

from apexgraph.errors import InputError
from apexgraph.importers.library.compound_downloads import is_xml, streamed
from apexgraph.models import FilePath

_HINT = "Give a metabolite download of hmdb.ca (XML, or its zip), or structures.sdf."
_CHUNK_BYTES = 1 << 20
_LARGEST_RECORD_BYTES = 64 << 20
_SDF_FIELD = re.compile(r">.*<(\w+)>")
_SDF_FIELDS = ("DATABASE_ID", "HMDB_ID", "FORMULA", "GENERIC_NAME")


class HmdbEntry(NamedTuple):
    """One metabolite."""

    accession: str
    name: str
    formula: str  # as the file writes it
    endogenous: bool
    blood: bool
    smiles: str = ""  # the XML has these two
    compound_class: str = ""


def read_hmdb(path: FilePath) -> Iterator[HmdbEntry]:
    """The file's entries, one at a time. An SDF file marks none as endogenous or found in blood.

    Args:
        path: The XML or SDF file, as it is or in a zip or gzip.
    """
    yield from streamed(path, "Reading HMDB", _HINT, lambda stream: _entries(stream, path))


def _entries(stream: Any, path: FilePath) -> Iterator[HmdbEntry]:
    return _xml_entries(stream, path) if is_xml(stream.peek(1024)) else _sdf_entries(stream)


def _xml_entries(stream: IO[bytes], path: FilePath) -> Iterator[HmdbEntry]:
    parser = etree.XMLPullParser(
        tag="{*}metabolite", resolve_entities=False, no_network=True, remove_blank_text=True
    )
    since_record = 0
    try:
        while chunk := stream.read(_CHUNK_BYTES):
            parser.feed(chunk)
            since_record += len(chunk)
            for _, element in parser.read_events():
                parent = element.getparent()
                # Proteins list metabolites too, deeper down.
                if parent is None or parent.getparent() is None:
                    since_record = 0
                    yield _xml_entry(element)
                    element.clear()
                    while parent is not None and element.getprevious() is not None:
                        del parent[0]
            if since_record > _LARGEST_RECORD_BYTES:
                raise InputError("64 MB of the file hold no whole metabolite", path=path, hint=_HINT)
        parser.close()
    except etree.XMLSyntaxError as error:
        cause = "the XML is damaged or cut short"
        raise InputError(cause, path=path, line=error.lineno, hint="Download it again.") from error


def _xml_entry(metabolite: Any) -> HmdbEntry:
    def says(word: str, *places: str) -> bool:
        return any(
            (found.text or "").strip() == word for place in places for found in metabolite.iterfind(place)
        )

    accession, name, formula, smiles, compound_class = (
        " ".join(metabolite.findtext(f"{{*}}{field}", "").split())
        for field in ("accession", "name", "chemical_formula", "smiles", "taxonomy/{*}class")
    )
    endogenous = says("Endogenous", "{*}ontology/{*}origins/{*}origin", "{*}ontology//{*}term")
    blood = says(
        "Blood",
        "{*}biofluid_locations/{*}biofluid",
        "{*}biospecimen_locations/{*}biospecimen",
        "{*}biological_properties/{*}biospecimen_locations/{*}biospecimen",
    )
    return HmdbEntry(current_accession(accession), name, formula, endogenous, blood, smiles, compound_class)


def _sdf_entries(stream: IO[bytes]) -> Iterator[HmdbEntry]:
    fields: dict[str, str] = {}
    field, is_open = None, False
    for raw in iter(lambda: stream.readline(_CHUNK_BYTES), b""):
        if field:
            fields[field], field = " ".join(raw.decode(errors="replace").split()), None
        elif raw.startswith(b">") and (heading := _SDF_FIELD.match(raw.decode(errors="replace"))):
            field, is_open = heading[1] if heading[1] in _SDF_FIELDS else None, True
        elif raw.startswith(b"$$$$"):
            accession = fields.get("HMDB_ID") or fields.get("DATABASE_ID", "")
            yield HmdbEntry(
                current_accession(accession),
                fields.get("GENERIC_NAME", ""),
                fields.get("FORMULA", ""),
                False,
                False,
            )
            fields, is_open = {}, False
    if is_open:
        raise EOFError


def current_accession(accession: str) -> str:
    """HMDB 4 widened its accessions from five digits to seven.

    Args:
        accession: In either form.
    """
    return f"HMDB00{accession[4:]}" if re.fullmatch(r"HMDB\d{5}", accession) else accession
