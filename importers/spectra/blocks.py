"""The blocks of an MGF or MSP file, as text.

pyteomics and matchms read clean files alike, and the tests compare with both. They are not used here
because they give no line numbers, stop at the first odd entry or decimal comma, and matchms takes seconds
to import.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from apexgraph.errors import InputError
from apexgraph.importers.text.table import column_key
from apexgraph.models import FilePath

BEGIN_IONS = re.compile(r"\n[ \t]*BEGIN[ \t]+IONS[^\n]*", re.IGNORECASE)
_END_IONS = re.compile(r"\n[ \t]*END[ \t]+IONS", re.IGNORECASE)
_FIRST_PEAK = re.compile(r"\n[ \t]*[\d.(]")
_MSP_FIELD = re.compile(
    r"\n[ \t]*(?:((?i:Num[ _]?Peaks))[ \t]*[:= \t]|((?:[A-Za-z]|1/[Kk]0)[^\n:\"]{0,40}):)([^\n]*)"
)
_ONLY_PEAKS = re.compile(r"(?:\s*\n[ \t]*\d[\d.,]*[ \t]+\d[^\n]*)+\s*")
_BLANK_LINE = re.compile(r"\n[ \t]*\n|\n[ \t]*\Z")
_ONCE_AN_ENTRY = ("name", "numpeaks")
_CUT_SHORT = "The file may be cut short: export or copy it again."


@dataclass
class Block:
    line: int
    fields: dict[str, str] = field(default_factory=dict)  # under keys without case or punctuation
    peaks: str = ""
    peaks_line: int = 0  # the line whose end starts `peaks`


def mgf_blocks(text: str, path: FilePath) -> Iterator[Block]:
    """`text` starts with a newline."""
    preamble, *blocks = BEGIN_IONS.split(text)
    shared = {key: value for key, value in _mgf_fields(preamble).items() if key in ("charge", "ionmode")}
    line = preamble.count("\n") + 1
    for block in blocks:
        end = _END_IONS.search(block)
        if end is None:
            raise InputError("this spectrum has no END IONS", path=path, line=line, hint=_CUT_SHORT)
        body = block[: end.start()]
        first_peak = _FIRST_PEAK.search(body)
        split = first_peak.start() if first_peak else len(body)
        head, peaks = body[:split], body[split:]
        yield Block(
            line, shared | _mgf_fields(body if "=" in peaks else head), peaks, line + head.count("\n")
        )
        line += block.count("\n") + 1


def msp_blocks(text: str, path: FilePath) -> Iterator[Block]:
    """`text` starts with a newline. An entry's keys may stand anywhere, and its count of peaks be absent."""
    entry, first_key, is_parted, line, any_peaks = None, None, False, 0, False
    matches = _MSP_FIELD.finditer(text)
    match = next(matches, None)
    line = text.count("\n", 0, match.start()) if match else 0
    while match:
        following = next(matches, None)
        key, line = column_key(match[1] or match[2]), line + 1
        first_key = first_key or key
        if entry is None or _starts_another(entry, key, first_key, is_parted):
            if entry and ("numpeaks" in entry.fields or entry.peaks or "name" in entry.fields):
                yield entry
            entry = Block(line)
        entry.fields.setdefault(key, match[3].strip())
        between = text[match.end() : following.start() if following else len(text)]
        # Before the count, other lines are a comment that runs on.
        if between.strip() and ("numpeaks" in entry.fields or _ONLY_PEAKS.fullmatch(between)):
            entry.peaks, entry.peaks_line = entry.peaks + between, entry.peaks_line or line
        any_peaks = any_peaks or bool(entry.peaks) or key == "numpeaks"
        is_parted = bool(between) and bool(_BLANK_LINE.search(between[len(between.rstrip()) :]))
        match, line = following, line + between.count("\n") * bool(following)
    if entry and entry.fields.get("numpeaks", "").strip("0") and not entry.peaks:
        raise InputError("the peaks of this spectrum are missing", path=path, line=line, hint=_CUT_SHORT)
    if entry and any_peaks:
        yield entry


def _starts_another(entry: Block, key: str, first_key: str, after_blank_line: bool) -> bool:
    if entry.peaks:
        return after_blank_line or key == first_key or key in entry.fields
    is_empty = entry.fields.get("numpeaks") == "0"
    return (key in _ONCE_AN_ENTRY and key in entry.fields) or (
        is_empty and (after_blank_line or key == first_key)
    )


def _mgf_fields(head: str) -> dict[str, str]:
    fields: dict[str, str] = {}
    for line in head.split("\n"):
        key, found, value = line.partition("=")
        if found and not line.startswith(("#", ";", "!")):
            fields.setdefault(column_key(key), value.strip())
    return fields
