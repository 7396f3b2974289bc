"""Numbers as people and spreadsheets write them: 1,5 and 1,234.5 and 1.234,5 and 1 234,5."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Literal, TypeAlias

DecimalMark: TypeAlias = Literal[".", ","]

_NO_VALUE = r"- -- – — ? na n/a n.a. <na> nan null none nd n.d. n/f #n/a #nv #num! #div/0! #value! \n"
MISSING = frozenset(["", *_NO_VALUE.split()])

_SPACING = str.maketrans({"−": "-", "–": "-", "'": None, "’": None, "\u202f": None, "\u2009": None})
_EXPONENT = r"(?:[eE][+-]?\d+)?"
_WRITTEN_WITH: dict[DecimalMark, re.Pattern[str]] = {
    ".": re.compile(rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[, ]\d{{3}})+)(?:\.\d*)?|\.\d+){_EXPONENT}"),
    ",": re.compile(rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[. ]\d{{3}})+)(?:,\d*)?|,\d+){_EXPONENT}"),
}


def is_missing(text: str) -> bool:
    return text.lower() in MISSING


def is_number(text: str) -> bool:
    return parse_number(text, ".") is not None or parse_number(text, ",") is not None


def parse_number(text: str, mark: DecimalMark = ".") -> float | None:
    """The number that `text` spells with this decimal mark, or None."""
    if not text.isascii() or "'" in text:
        text = unicodedata.normalize("NFKC", text.translate(_SPACING))
    if not _WRITTEN_WITH[mark].fullmatch(text):
        return None
    grouping = "," if mark == "." else "."
    return float(text.replace(" ", "").replace(grouping, "").replace(",", "."))


def decimal_mark(texts: Iterable[str]) -> DecimalMark | None:
    """The mark that most of the telling numbers use. 1,234 and 1.234 tell nothing."""
    lead = 0
    for text in texts:
        if "." in text or "," in text:
            lead += (parse_number(text, ".") is not None) - (parse_number(text, ",") is not None)
            if abs(lead) >= 50:
                break
    return None if lead == 0 else "." if lead > 0 else ","
