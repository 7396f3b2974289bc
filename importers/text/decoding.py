"""Bytes into text, whatever the encoding and the line endings."""

import codecs
import logging
import re
import unicodedata
from contextlib import suppress

from apexgraph.errors import InputError
from apexgraph.models import FilePath

log = logging.getLogger(__name__)

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp1251", "cp1253", "cp932", "gb18030", "cp949", "big5"]
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def decode(data: bytes, path: FilePath) -> str:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or locked Excel file", path=path, hint="Save it as .xlsx or .csv.")
    text = _decode(data, path)
    if "\0" in text:
        if _is_binary(text[:4000]):
            raise InputError("this is not a text file", path=path, hint="Export the data as text.")
        text = text.replace("\0", "")  # the padding of fixed-width exports
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return normalised(text).rstrip("\x1a")  # the end-of-file mark of DOS


def normalised(text: str) -> str:
    """With one spelling of each accented letter, and without invisible marks."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", re.sub("[\ufeff\u200b]", "", text).replace("\xa0", " "))


def _is_binary(start: str) -> bool:
    return len(re.findall(r"[\x00-\x08\x0e-\x19]", start)) > len(start) / 25


def _decode(data: bytes, path: FilePath) -> str:
    if encoding := wide_encoding(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            raise InputError(
                f"the file starts as {encoding.upper()} text but does not go on so",
                path=path,
                hint="Save it again as UTF-8.",
            ) from None
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        if _is_binary(data[:4000].decode("latin-1")):
            return "\0"
        line = data.count(b"\n", 0, error.start) + 1
    encoding = _code_page(data)
    log.warning(
        "%s, line %d: the text is not UTF-8, so it was read as %s. If names look wrong, save it as UTF-8.",
        *(path, line, encoding),
    )
    if encoding != "cp1252":
        return data.decode(encoding, errors="replace")
    # Byte by byte, because a file that two programs wrote to can hold UTF-8 as well.
    return data.decode("utf-8", errors="surrogateescape").translate(_STRAY_BYTES)


def wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte of each ASCII character.
    even, odd = data[0:2000:2], data[1:2000:2]
    if odd.count(0) > len(odd) / 2 and even.count(0) < len(even) / 10:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and odd.count(0) < len(odd) / 10:
        return "utf-16-be"
    return None


def _code_page(data: bytes) -> str:
    """Lone accents and signs are Western. Only whole words in another script are worth a guess."""
    undecoded = "".join(re.findall("[\udc80-\udcff]", data.decode("utf-8", errors="surrogateescape")))
    if len(undecoded) * 4 < len(re.findall(rb"[\x80-\xff]", data)):
        return "cp1252"  # UTF-8 with a few stray bytes
    if not re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x83\x88-\x8f][\x40-\xfc]){2}|\x83[\xbf-\xd6]", data):
        with suppress(UnicodeDecodeError):
            data.decode("gb2312")  # every letter is a pair of bytes, as a Chinese Windows writes β
            return "gb18030"
        return "cp1252"
    from charset_normalizer import from_bytes

    words = re.findall(rb"[\x80-\xff][^\t\r\n,;\"]*", data)[:2000]
    guess = from_bytes(b" ".join(words), cp_isolation=_CODE_PAGES).best()
    return guess.encoding if guess else "cp1252"
