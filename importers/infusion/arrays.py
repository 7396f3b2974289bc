"""The packed numbers of an mzML scan. The terms are accessions of the PSI-MS vocabulary."""

import binascii
import re
import zlib

import numpy as np

from apexgraph.errors import InputError
from apexgraph.models import Floats

CONVERT = 'Convert the raw file with: `msconvert FILE --mzML --zlib --filter "peakPicking vendor"`'

_NUMBER_TYPES = {"MS:1000521": "<f4", "MS:1000523": "<f8", "MS:1000519": "<i4", "MS:1000522": "<i8"}
# Truncation only zeroes the last bits of each number, so it needs no undoing.
_ZLIB, _TRUNCATED, _DELTA, _LINEAR = "MS:1000574", "MS:1003088", "MS:1003089", "MS:1003090"
_UNPACKED = "MS:1000576"
_NUMPRESS_OR_ZSTD = re.compile(r"MS:100(231[2-4]|274[6-8]|378[0-5])")


def unpack(text: str, terms: dict[str, str], length: int) -> Floats:
    """The numbers of one array, which should be `length` if its packing is unstated."""
    number_type = next((code for term, code in _NUMBER_TYPES.items() if term in terms), None)
    data = binascii.a2b_base64(text)
    is_zipped = any(term in terms for term in (_ZLIB, _TRUNCATED, _DELTA, _LINEAR))
    is_plain = _UNPACKED in terms or len(data) == length * np.dtype(number_type).itemsize
    if number_type is None or any(map(_NUMPRESS_OR_ZSTD.fullmatch, terms)) or not (is_zipped or is_plain):
        raise InputError("the peaks are packed by a method other than zlib", hint=CONVERT)
    values = np.frombuffer(zlib.decompress(data) if is_zipped else data, number_type)
    if _DELTA in terms or _LINEAR in terms:
        values = _predicted(values, is_linear=_LINEAR in terms)
    return values.astype(np.float64)


def _predicted(residuals: Floats, *, is_linear: bool) -> Floats:
    """Step by step and in the array's own precision, as it was packed, or rounding would add up."""
    values = list(residuals)
    for at in range(2, len(values)):
        if is_linear:
            values[at] = values[at] + 2 * values[at - 1] - values[at - 2] - values[1]
        else:
            values[at] = values[at] + values[at - 1] - values[0]
    return np.array(values)
