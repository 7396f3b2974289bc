"""Files of spectra, MGF or MSP, read into one kind of record."""

import logging
import math
import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from apexgraph.errors import InputError
from apexgraph.importers.spectra.blocks import BEGIN_IONS, mgf_blocks, msp_blocks
from apexgraph.importers.spectra.peaks import check_peak_count, read_peaks
from apexgraph.importers.tables.ion_properties import signed_charge
from apexgraph.importers.tables.polarity import polarity_of_word, try_adduct
from apexgraph.importers.text import limits
from apexgraph.importers.text.files import read_text
from apexgraph.importers.text.kinds import refuse_other_kinds
from apexgraph.importers.text.numbers import is_missing, parse_number
from apexgraph.models import FilePath, Floats, Polarity

log = logging.getLogger(__name__)

_PRECURSOR_KEYS = ("pepmass", "precursormz", "precursor", "parentmz", "precursormass", "selectedionmz", "mz")
_RT_KEYS = {"rtinseconds": 1.0, "rtinminutes": 60.0, "retentiontime": math.nan, "rt": math.nan}
_ADDUCT_KEYS = ("adduct", "ion", "precursortype", "adductionname", "iontype")
_CCS_KEYS = ("ccs", "collisioncrosssection", "collisionalcrosssection", "ccssqa", "ccsa2", "averageccs")
_MOBILITY_KEYS = ("ionmobility", "mobility", "1k0", "inversereducedionmobility", "drifttime")
_EXPORT = "Export the MS2 spectra as MGF or MSP."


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
    def ccs(self) -> float:
        return _first_number(self.get(*_CCS_KEYS)) or math.nan

    @property
    def mobility(self) -> float:
        # Mascot's ION_MOBILITY repeats PEPMASS, and ends with the mobility.
        words = self.get(*_MOBILITY_KEYS).split() or [""]
        return _first_number(words[-1]) or _first_number(words[0]) or math.nan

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
    """Every block of an MGF or MSP file, those of MS1 and those without peaks included.

    A block that cannot be read comes without peaks, with a warning. A file of mostly such is refused.
    """
    text = "\n" + read_text(path)
    if not text.strip():
        raise InputError("the file is empty, so it holds no spectra", path=path, hint="Export it again.")
    refuse_other_kinds(text[:20_000].encode(), path, _EXPORT)
    kind, blocks = ("MGF", mgf_blocks) if BEGIN_IONS.search(text) else ("MSP", msp_blocks)
    records, faults = [], []
    for block in blocks(text, path):
        check_peak_count(block.peaks.count("\n") - 10, path, block.peaks_line)
        record = SpectrumRecord(
            block.line, block.fields, math.nan, math.nan, math.nan, np.empty(0), np.empty(0)
        )
        try:
            _read_precursor(record, path)
            record.mz, record.intensities = read_peaks(block.peaks, path, block.peaks_line)
        except InputError as error:
            faults.append(error)
        check_peak_count(len(record.mz), path, block.peaks_line)
        records.append(record)
        if len(records) > limits.MAX_SPECTRA:
            cause = f"the file is over the limit of {limits.MAX_SPECTRA:,} spectra"
            raise InputError(cause, path=path, hint="Filter or split it.")
    if not records or (kind == "MSP" and not any(len(r.mz) or "numpeaks" in r.fields for r in records)):
        cause = "there are no spectra: no BEGIN IONS line as in MGF, and no Num Peaks line as in MSP"
        raise InputError(cause, path=path, hint=_EXPORT)
    if len(faults) > len(records) / 2:
        raise faults[0]
    if faults:
        log.warning(
            "%s: %d of %d spectra cannot be read, and are left out. In line %d, %s.",
            *(path, len(faults), len(records), faults[0].line, faults[0].cause),
        )
    return SpectrumFile(path, kind, records)


def _read_precursor(record: SpectrumRecord, path: FilePath) -> None:
    """Its m/z and retention time."""
    if precursor := record.get(*_PRECURSOR_KEYS):
        value = _first_number(precursor)
        if value is None:
            cause = f"this spectrum's precursor {precursor[:40]!r} is not a number"
            raise InputError(cause, path=path, line=record.line, hint="Write it as in PEPMASS=281.2013.")
        record.precursor_mz = value if 0 < value < math.inf else math.nan
    for key, scale in _RT_KEYS.items():
        if (written := record.get(key)) and (time := _first_number(written)) is not None and time > 0:
            unit = written.lower().rstrip(" .")
            record.rt = time
            record.rt_scale = 60.0 if "min" in unit else 1.0 if unit.endswith(("s", "sec")) else scale
            break


@lru_cache(maxsize=1024)
def _first_number(text: str) -> float | None:
    """The 352.1888 of `352.1888 836632.25 2+`, and the 281.2013 of `281,2013`."""
    number = re.match(r"[+-]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][+-]?\d+)?(?![\d.])", text.lstrip("[(\"' "))
    return parse_number(number[0].replace(",", ".")) if number else None


def precursors_of(records: list[SpectrumRecord]) -> Floats:
    return np.array([record.precursor_mz for record in records], dtype=np.float64)
