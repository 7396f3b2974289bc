"""Files of spectra, MGF or MSP, read into one kind of record."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from apexgraph.errors import InputError
from apexgraph.importers.spectra.peaks import read_peaks
from apexgraph.importers.tables.ion_properties import signed_charge
from apexgraph.importers.tables.polarity import polarity_of_word, try_adduct
from apexgraph.importers.text import limits
from apexgraph.importers.text.files import read_text
from apexgraph.importers.text.numbers import is_missing, parse_number
from apexgraph.importers.text.table import column_key
from apexgraph.models import FilePath, Floats, Polarity

_BEGIN = re.compile(r"\n[ \t]*BEGIN[ \t]+IONS[^\n]*", re.IGNORECASE)
_END = re.compile(r"\n[ \t]*END[ \t]+IONS", re.IGNORECASE)
_PEAK_COUNT = re.compile(r"\n[ \t]*Num[ _]?Peaks[ \t]*:[^\n]*", re.IGNORECASE)
_MSP_FIELD = re.compile(r"\n[ \t]*[A-Za-z][^\n:\"]{0,40}:")
_FIRST_PEAK = re.compile(r"\n[ \t]*[\d.(]")
_PRECURSOR_KEYS = ("pepmass", "precursormz", "precursor", "parentmz", "precursormass", "selectedionmz", "mz")
_RT_KEYS = {"rtinseconds": 1.0, "rtinminutes": 60.0, "retentiontime": math.nan, "rt": math.nan}
_ADDUCT_KEYS = ("adduct", "ion", "precursortype", "adductionname", "iontype")


@dataclass
class SpectrumRecord:
    """One block of a file. `fields` has its headers, under keys without case or punctuation."""

    line: int
    fields: dict[str, str]
    precursor_mz: float  # NaN if it states none. For a doubly charged ion too, this is the m/z.
    rt: float  # as written, or NaN
    rt_scale: float  # what the header says turns `rt` into seconds, or NaN
    mz: Floats  # ascending
    intensities: Floats

    def get(self, *keys: str) -> str:
        """The value of the first of these keys that has one, or an empty string."""
        for key in keys:
            if key in self.fields and not is_missing(self.fields[key]):
                return self.fields[key]
        return ""

    @property
    def name(self) -> str:
        return self.get("compoundname", "name")

    @property
    def adduct(self) -> str:
        return self.get(*_ADDUCT_KEYS)

    @property
    def charge(self) -> int:
        """The precursor's charge without its sign, if it is 2 or more. Programs write 1 by default."""
        stated = self.get("charge", "precursorcharge") or "".join(self.get("pepmass").split()[2:])
        adduct = try_adduct(self.adduct)
        charge = max(abs(signed_charge(stated) or 0), abs(adduct.charge) if adduct else 0)
        return charge if charge > 1 else 0

    @property
    def is_ms1(self) -> bool:
        level = self.get("mslevel", "spectrumtype").upper()
        return level in ("1", "MS1", "MS") or "CORRELATED" in self.get("spectype").upper()

    @property
    def polarity(self) -> Polarity | None:
        """From the adduct or the ion mode. CHARGE is left out: programs write 1+ on anions."""
        adduct = try_adduct(self.adduct)
        return adduct.polarity if adduct else polarity_of_word(self.get("ionmode", "polarity"))


@dataclass
class SpectrumFile:
    path: FilePath
    format: str
    records: list[SpectrumRecord]


def read_spectrum_file(path: FilePath) -> SpectrumFile:
    """Every block of an MGF or MSP file, those of MS1 and those without peaks included."""
    text = "\n" + read_text(path)
    if not text.strip():
        raise InputError("the file is empty, so it holds no spectra", path=path, hint="Export it again.")
    kind, blocks = ("MGF", _mgf_blocks) if _BEGIN.search(text) else ("MSP", _msp_blocks)
    records = []
    for line, fields, peaks, peaks_line in blocks(text, path):
        records.append(_record(line, fields, *read_peaks(peaks, path, peaks_line), path))
        if len(records) > limits.MAX_SPECTRA:
            cause = f"the file is over the limit of {limits.MAX_SPECTRA:,} spectra"
            raise InputError(cause, path=path, hint="Filter or split it.")
    if not records:
        cause = "there are no spectra: no BEGIN IONS line as in MGF, and no Num Peaks line as in MSP"
        raise InputError(cause, path=path, hint="Export the MS2 spectra as MGF or MSP.")
    return SpectrumFile(path, kind, records)


_Block = tuple[int, dict[str, str], str, int]  # its line, its fields, the text of its peaks and their line


def _mgf_blocks(text: str, path: FilePath) -> Iterator[_Block]:
    preamble, *blocks = _BEGIN.split(text)
    shared = {key: value for key, value in _fields(preamble, "=").items() if key in ("charge", "ionmode")}
    line = preamble.count("\n") + 1
    for block in blocks:
        end = _END.search(block)
        if end is None:
            hint = "The file may be cut short: export or copy it again."
            raise InputError("this spectrum has no END IONS", path=path, line=line, hint=hint)
        body = block[: end.start()]
        first_peak = _FIRST_PEAK.search(body)
        split = first_peak.start() if first_peak else len(body)
        head, peaks = body[:split], body[split:]
        fields = shared | _fields(body if "=" in peaks else head, "=")
        yield line, fields, peaks, line + head.count("\n")
        line += block.count("\n") + 1


def _msp_blocks(text: str, path: FilePath) -> Iterator[_Block]:
    start, line = 0, 0
    for count in _PEAK_COUNT.finditer(text):
        following = _MSP_FIELD.search(text, count.end())
        end = following.start() if following else len(text)
        head, peaks = text[start : count.end()], text[count.end() : end]
        fields = _fields(head, ":")
        first_line = line + head[: len(head) - len(head.lstrip())].count("\n")
        line += head.count("\n")
        if following is None and fields["numpeaks"].strip("0") and not peaks.strip():
            hint = "The file may be cut short: export or copy it again."
            raise InputError("the peaks of this spectrum are missing", path=path, line=line, hint=hint)
        yield first_line, fields, peaks, line
        start, line = end, line + peaks.count("\n")


def _fields(head: str, separator: str) -> dict[str, str]:
    fields: dict[str, str] = {}
    for line in head.split("\n"):
        key, found, value = line.partition(separator)
        if found and not line.startswith(("#", ";", "!")):
            fields.setdefault(column_key(key), value.strip())
    return fields


def _record(
    line: int, fields: dict[str, str], mz: Floats, intensities: Floats, path: FilePath
) -> SpectrumRecord:
    record = SpectrumRecord(line, fields, math.nan, math.nan, math.nan, mz, intensities)
    if precursor := record.get(*_PRECURSOR_KEYS):
        value = _first_number(precursor)
        if value is None:
            cause = f"this spectrum's precursor {precursor[:40]!r} is not a number"
            raise InputError(cause, path=path, line=line, hint="Write it as in PEPMASS=281.2013.")
        record.precursor_mz = value if 0 < value < math.inf else math.nan
    for key, scale in _RT_KEYS.items():
        if (written := record.get(key)) and (time := _first_number(written)) is not None and time > 0:
            unit = written.lower().rstrip(" .")
            record.rt = time
            record.rt_scale = 60.0 if "min" in unit else 1.0 if unit.endswith(("s", "sec")) else scale
            break
    return record


@lru_cache(maxsize=1024)
def _first_number(text: str) -> float | None:
    """The 352.1888 of `352.1888 836632.25 2+`, and the 281.2013 of `281,2013`."""
    number = re.match(r"[+-]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][+-]?\d+)?(?![\d.])", text.lstrip("[(\"' "))
    return parse_number(number[0].replace(",", ".")) if number else None


def precursors_of(records: list[SpectrumRecord]) -> Floats:
    return np.array([record.precursor_mz for record in records], dtype=np.float64)
