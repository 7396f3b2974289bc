"""The MS1 scans of a centroided mzML file, read as a stream.

pyteomics is not used here: it asks the network for the PSI vocabulary, and is several times slower.
"""

from __future__ import annotations

import binascii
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
from apexgraph.models import FilePath, Floats, Polarity

# Accessions of the PSI-MS vocabulary.
_MS_LEVEL, _MS1_SPECTRUM, _SIM_SPECTRUM = "MS:1000511", "MS:1000579", "MS:1000582"
_POSITIVE, _NEGATIVE = "MS:1000130", "MS:1000129"
_CENTROID, _PROFILE = "MS:1000127", "MS:1000128"
_WINDOW_LOW, _WINDOW_HIGH, _FILTER = "MS:1000501", "MS:1000500", "MS:1000512"
_MZ, _INTENSITY, _SIGNAL_TO_NOISE = "MS:1000514", "MS:1000515", "MS:1000517"
_NOISE, _NOISE_MZ, _SAMPLED_NOISE = "MS:1002742", "MS:1002743", "MS:1002744"
_ZLIB = "MS:1000574"
_ARRAYS = (_MZ, _INTENSITY, _SIGNAL_TO_NOISE, _NOISE, _NOISE_MZ, _SAMPLED_NOISE)
_NUMBER_TYPES = {"MS:1000521": "<f4", "MS:1000523": "<f8", "MS:1000519": "<i4", "MS:1000522": "<i8"}
# MS-Numpress, truncation with prediction, and zstd.
_OTHER_PACKING = re.compile(r"MS:100(231[2-4]|274[6-8]|3089|3090|378[0-5])")

_CONVERT = 'Convert the raw file with: `msconvert FILE --mzML --zlib --filter "peakPicking vendor"`'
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
        raise InputError("this is not an mzML file" if start else "the file is empty", hint=_CONVERT)
    stream.seek(0)
    groups: dict[str, Terms] = {}
    tags = ("{*}spectrum", "{*}referenceableParamGroup", "{*}chromatogram", "{*}offset")
    for _, element in etree.iterparse(stream, tag=tags, huge_tree=True, resolve_entities=False):
        if element.tag.endswith("spectrum"):
            try:
                scan = _scan(element, groups)
            except InputError as error:
                raise InputError(error.cause, line=element.sourceline, hint=error.hint) from None
            except (ValueError, zlib.error):
                cause = "a scan is damaged"
                raise InputError(cause, line=element.sourceline, hint="Convert the file again.") from None
            if scan is not None:
                yield scan
        elif element.tag.endswith("Group"):
            groups[element.get("id")] = _terms(element, groups)
        element.clear()
        while element.getprevious() is not None:
            del element.getparent()[0]


def _terms(element: Any, groups: dict[str, Terms]) -> Terms:
    """The vocabulary terms at or below an element, with those of the groups that it refers to."""
    terms = {term.get("accession"): term.get("value", "") for term in element.iter("{*}cvParam")}
    if groups:
        for reference in element.iter("{*}referenceableParamGroupRef"):
            terms = groups.get(reference.get("ref"), {}) | terms
    return terms


def _scan(element: Any, groups: dict[str, Terms]) -> Scan | None:
    terms = _terms(element, groups)
    unstated_level = 1 if _MS1_SPECTRUM in terms or _SIM_SPECTRUM in terms else 0
    if float(terms.get(_MS_LEVEL, unstated_level)) != 1:
        return None
    arrays = _arrays(element, groups)
    mz, intensities = arrays.get(_MZ, np.empty(0)), arrays.get(_INTENSITY, np.empty(0))
    if not len(mz) == len(intensities) == int(element.get("defaultArrayLength", len(mz))):
        raise ValueError("the arrays differ in length")
    if _CENTROID not in terms and len(mz) and (_PROFILE in terms or _looks_like_profile(mz)):
        raise InputError("the scans are profile data, and centroids are needed", hint=_CONVERT)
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
        text = element.findtext("{*}binary")
        if kind is None or not text:
            continue
        number_type = next((code for term, code in _NUMBER_TYPES.items() if term in terms), None)
        if number_type is None or any(map(_OTHER_PACKING.fullmatch, terms)):
            raise InputError("the peaks are packed by a method other than zlib", hint=_CONVERT)
        packed = binascii.a2b_base64(text)
        plain = zlib.decompress(packed) if _ZLIB in terms else packed
        arrays[kind] = np.frombuffer(plain, number_type).astype(np.float64)
    return arrays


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
