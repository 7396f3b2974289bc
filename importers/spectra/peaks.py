"""The peak lines of one spectrum."""

import re

import numpy as np

from apexgraph.errors import InputError
from apexgraph.importers.text import limits
from apexgraph.importers.text.numbers import is_missing
from apexgraph.models import FilePath, Floats

# Nearly every file has just two numbers to a line, which NumPy can read at once.
_PLAIN = re.compile(r"(?:[ \t]*+\n\s*+[\d.eE+]++[ \t]++[\d.eE+-]++)*+\s*+")
_QUOTED = re.compile(r'"[^"]*"')
_DECIMAL_COMMAS = re.compile(r"\d+(?:,\d+)?[ \t;]+\d+(?:,\d+)?(?:[eE][+-]?\d+)?(?![\d.])")


def read_peaks(text: str, path: FilePath, line: int) -> tuple[Floats, Floats]:
    """The m/z values in order and their intensities, without the zeros. `text` starts in line `line`."""
    try:
        values = np.array(text.split(), dtype=np.float64) if _PLAIN.fullmatch(text) else None
    except ValueError:
        values = None
    if values is None:
        values = np.array(_values_by_line(text, path, line), dtype=np.float64)
    mz, intensities = values[0::2], values[1::2]
    usable = np.flatnonzero((mz > 0) & (intensities > 0) & np.isfinite(mz + intensities))
    order = usable[np.argsort(mz[usable], kind="stable")]
    return mz[order], intensities[order]


def _values_by_line(text: str, path: FilePath, first_line: int) -> list[float]:
    values: list[float] = []
    for offset, line in enumerate(text.split("\n")):
        bare = _QUOTED.sub("", line).strip(" \t,;:")
        if is_missing(bare) or bare.startswith(("#", "!", "/")) or re.match(r"(?:[A-Za-z_]|1/)[^=]*=", bare):
            continue
        if "," in bare and "." not in bare and _DECIMAL_COMMAS.match(bare):
            bare = bare.replace(",", ".")
        # NIST puts several peaks on a line; others follow a peak with its charge or annotation.
        parts = [re.split(r"[\s,:]+", part.strip(" (")) for part in re.split(r"[;)]", bare) if part.strip()]
        if len(parts) == 2 and len(parts[0]) == 1:
            parts = [parts[0] + parts[1]]
        pairs = [_pair(part) for part in parts]
        if not pairs or pairs[0] is None:
            cause = f"{line.strip()[:40]!r} is not a peak"
            raise InputError(cause, path=path, line=first_line + offset, hint="Write its m/z and intensity.")
        annotated = len(parts[0]) > 2
        values += [value for pair in pairs[: 1 if annotated else None] if pair for value in pair]
    return values


def _pair(words: list[str]) -> tuple[float, float] | None:
    try:
        mz, intensity = (float("nan" if is_missing(word) else word) for word in words[:2])
        return mz, intensity
    except ValueError:
        return None


def check_peak_count(peaks: int, path: FilePath, line: int) -> None:
    if peaks > limits.MAX_PEAKS:
        cause = f"this spectrum is over the limit of {limits.MAX_PEAKS:,} peaks"
        raise InputError(cause, path=path, line=line, hint="Export centroided spectra.")
