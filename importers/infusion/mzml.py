"""The MS1 scans of a centroided mzML file, read as a stream.

pyteomics reads the same numbers, and the tests compare with it. It is not used here because it needs psims,
asks the network for the PSI vocabulary, and is several times slower.
"""

from __future__ import annotations

import gzip
import math
import re
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, cast

import numpy as np
from lxml import etree

from apexgraph.errors import InputError
from apexgraph.importers.infusion.arrays import CONVERT, unpack
from apexgraph.models import FilePath, Floats, Polarity

# Accessions of the PSI-MS vocabulary.
_MS_LEVEL, _MS1_SPECTRUM, _SIM_SPECTRUM = "MS:1000511", "MS:1000579", "MS:1000582"
_POSITIVE, _NEGATIVE = "MS:1000130", "MS:1000129"
_CENTROID, _PROFILE = "MS:1000127", "MS:1000128"
_WINDOW_LOW, _WINDOW_HIGH, _FILTER = "MS:1000501", "MS:1000500", "MS:1000512"
_MZ, _INTENSITY, _SIGNAL_TO_NOISE = "MS:1000514", "MS:1000515", "MS:1000517"
_NOISE, _NOISE_MZ, _SAMPLED_NOISE = "MS:1002742", "MS:1002743", "MS:1002744"
_CALIBRATION, _PRESET = "MS:1000928", "MS:1000616"
_ARRAYS = (_MZ, _INTENSITY, _SIGNAL_TO_NOISE, _NOISE, _NOISE_MZ, _SAMPLED_NOISE)
# Quadrupoles and ion traps; and FT-ICR, Orbitrap and time of flight.
_COARSE_ANALYSERS = {f"MS:1000{number}" for number in ("078", "081", "082", "083", "264", "291")}
_FINE_ANALYSERS = {"MS:1000079", "MS:1000484", "MS:1000084"}

_TAGS = ("spectrum", "referenceableParamGroup", "instrumentConfiguration", "chromatogram", "offset")
_FUNCTION = re.compile(r"\b(?:function|experiment)=(\d+)")
_FILTER_WINDOW = re.compile(r"\[(\d+\.?\d*)-(\d+\.?\d*)\]")

Terms = dict[str, str]


@dataclass
class Scan:
    """One MS1 scan. What the file does not state is None."""

    polarity: Polarity | None
    window: tuple[float, float] | None
    mz: Floats
    intensities: Floats
    noise: Floats | None = None  # the noise level under each peak
    is_calibration: bool = False  # then its peaks are not read
    is_low_resolution: bool = False
    function: int | None = None  # which of the acquisition's parts it belongs to


def read_scans(path: FilePath, advance: Callable[[float], None] = lambda size: None) -> Iterator[Scan]:
    """Yield each MS1 scan in turn. `advance` is told how many more bytes of the file were read."""
    with Path(path).open("rb") as raw:
        zipped = raw.peek(2)[:2] == b"\x1f\x8b"
        stream = cast(IO[bytes], gzip.GzipFile(fileobj=raw)) if zipped else raw
        done = 0
        try:
            for scan in _parse(stream):
                yield scan
                advance(raw.tell() - done)
                done = raw.tell()
        except InputError as error:
            raise InputError(error.cause, path=path, line=error.line, hint=error.hint) from None
        except (etree.XMLSyntaxError, EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise InputError(
                "the file is truncated or damaged",
                path=path,
                line=getattr(error, "lineno", None),
                hint="Copy or convert it again.",
            ) from None
        advance(Path(path).stat().st_size - done)


def _parse(stream: IO[bytes]) -> Iterator[Scan]:
    start = stream.read(16384)
    if b"mzML" not in start.replace(b"\0", b"") or b"<mzXML" in start:
        raise InputError("this is not an mzML file" if start else "the file is empty", hint=CONVERT)
    stream.seek(0)
    groups: dict[str, Terms] = {}
    analysers: dict[str | None, Terms] = {}
    tags = [f"{{*}}{tag}" for tag in _TAGS]
    coarse_fault, has_fine_scans = None, False
    for _, element in etree.iterparse(stream, tag=tags, huge_tree=True, resolve_entities=False):
        if element.tag.endswith("spectrum"):
            if None not in analysers:
                default = (
                    run.get("defaultInstrumentConfigurationRef") for run in element.iterancestors("{*}run")
                )
                analysers[None] = analysers.get(next(default, None), {})
            terms = _terms(element, groups)
            is_coarse = _is_low_resolution(element, terms, analysers)
            try:
                scan = _scan(element, terms, groups)
            except InputError as error:
                fault = InputError(error.cause, line=element.sourceline, hint=error.hint)
                if not is_coarse:
                    raise fault from None
                scan, coarse_fault = None, coarse_fault or fault  # it matters only if no scan is better
            except (ValueError, zlib.error):
                cause = "a scan is damaged"
                raise InputError(cause, line=element.sourceline, hint="Convert the file again.") from None
            if scan is not None:
                scan.is_low_resolution, scan.function = is_coarse, _function(element, terms)
                has_fine_scans = has_fine_scans or not (is_coarse or scan.is_calibration)
                yield scan
        elif element.tag.endswith("Configuration"):
            analysers[element.get("id", "")] = _terms(element, groups)
        elif element.tag.endswith("Group"):
            groups[element.get("id")] = _terms(element, groups)
        element.clear()
        while element.getprevious() is not None:
            del element.getparent()[0]
    if coarse_fault and not has_fine_scans:
        raise coarse_fault


def _terms(element: Any, groups: dict[str, Terms]) -> Terms:
    """The vocabulary terms at or below an element, with those of the groups that it refers to."""
    terms = {term.get("accession", ""): term.get("value", "") for term in element.iter("{*}cvParam")}
    if groups:
        for reference in element.iter("{*}referenceableParamGroupRef"):
            terms = groups.get(reference.get("ref"), {}) | terms
    return terms


def _scan(element: Any, terms: Terms, groups: dict[str, Terms]) -> Scan | None:
    unstated_level = 1 if _MS1_SPECTRUM in terms or _SIM_SPECTRUM in terms else 0
    if float(terms.get(_MS_LEVEL, unstated_level)) != 1:
        return None
    if _CALIBRATION in terms:
        return Scan(_polarity(terms), _window(terms), np.empty(0), np.empty(0), is_calibration=True)
    arrays = _arrays(element, groups)
    mz, intensities = arrays.get(_MZ, np.empty(0)), arrays.get(_INTENSITY, np.empty(0))
    if not len(mz) == len(intensities) == int(element.get("defaultArrayLength", len(mz))):
        raise ValueError("the arrays differ in length")
    if _CENTROID not in terms and len(mz) and (_PROFILE in terms or _looks_like_profile(mz)):
        raise InputError("the scans are profile data, and centroids are needed", hint=CONVERT)
    noise = _noise(arrays, mz, intensities)
    real = (intensities > 0) & (mz > 0) & np.isfinite(intensities + mz)
    return Scan(
        _polarity(terms), _window(terms), mz[real], intensities[real], None if noise is None else noise[real]
    )


def _arrays(spectrum: Any, groups: dict[str, Terms]) -> dict[str, Floats]:
    arrays = {}
    for element in spectrum.iter("{*}binaryDataArray"):
        terms = _terms(element, groups)
        kind = next((kind for kind in _ARRAYS if kind in terms), None)
        if kind and (text := element.findtext("{*}binary")):
            length = int(element.get("arrayLength") or spectrum.get("defaultArrayLength", 0))
            arrays[kind] = unpack(text, terms, length)
    return arrays


def _is_low_resolution(element: Any, terms: Terms, analysers: dict[str | None, Terms]) -> bool:
    if analyser := re.match(r"[A-Z]+MS\b", terms.get(_FILTER, "")):
        return analyser[0] in ("ITMS", "SQMS", "TQMS")
    used = next((scan.get("instrumentConfigurationRef") for scan in element.iter("{*}scan")), None)
    parts = analysers.get(used, {})
    return not _COARSE_ANALYSERS.isdisjoint(parts) and _FINE_ANALYSERS.isdisjoint(parts)


def _function(element: Any, terms: Terms) -> int | None:
    """Waters' function or Sciex's experiment. Thermo's scan events are told by their filter instead."""
    stated = _FUNCTION.search(element.get("id", ""))
    number = stated[1] if stated else "" if _FILTER in terms else terms.get(_PRESET, "")
    return int(number) if number.isdecimal() else None


def _looks_like_profile(mz: Floats) -> bool:
    """Most points of a profile lie an almost even step from the last; centroids do not."""
    steps = np.diff(mz)
    return len(mz) > 50 and bool(np.mean(np.abs(np.diff(steps)) < 0.05 * steps[1:]) > 0.5)


def _noise(arrays: dict[str, Floats], mz: Floats, intensities: Floats) -> Floats | None:
    if _SIGNAL_TO_NOISE in arrays and len(arrays[_SIGNAL_TO_NOISE]) == len(mz):
        return intensities / np.maximum(arrays[_SIGNAL_TO_NOISE], 1e-9)
    if _NOISE in arrays and len(arrays[_NOISE]) == len(mz):
        return arrays[_NOISE]
    if _NOISE_MZ in arrays and _SAMPLED_NOISE in arrays:
        return np.asarray(np.interp(mz, arrays[_NOISE_MZ], arrays[_SAMPLED_NOISE]))
    return None


def _polarity(terms: Terms) -> Polarity | None:
    words = terms.get(_FILTER, "").split()
    if _POSITIVE in terms or (_NEGATIVE not in terms and "+" in words):
        return "positive"
    return "negative" if _NEGATIVE in terms or "-" in words else None


def _window(terms: Terms) -> tuple[float, float] | None:
    if _WINDOW_LOW in terms and _WINDOW_HIGH in terms:
        low, high = float(terms[_WINDOW_LOW]), float(terms[_WINDOW_HIGH])
    elif stated := _FILTER_WINDOW.search(terms.get(_FILTER, "")):
        low, high = float(stated[1]), float(stated[2])
    else:
        return None
    return (round(low, 1), round(high, 1)) if low < high < math.inf else None
