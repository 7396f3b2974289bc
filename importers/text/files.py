"""The one reader of text: any compression, encoding and line ending gives the same string."""

import bz2
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from typing import Any

from apexgraph.errors import InputError
from apexgraph.importers.text import limits
from apexgraph.importers.text.decoding import decode, wide_encoding
from apexgraph.models import FilePath

__all__ = ["decode", "first_text", "is_workbook", "read_bytes", "read_text"]

_CHUNK_BYTES = 1 << 24
_UNPACKERS: dict[bytes, Callable[[BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh91AY": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_BROKEN_ARCHIVE = (EOFError, OSError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


def read_text(path: FilePath) -> str:
    """The file's text, with every line ended by a plain newline."""
    return decode(read_bytes(path), path)


def read_bytes(path: FilePath) -> bytes:
    """The file's bytes, out of any gzip, bzip2, xz or one-file zip. A workbook stays packed."""
    file = Path(path)
    if file.is_dir():
        raise InputError("this is a folder", path=path, hint="Give the name of a file.")
    try:
        _check_size(file.stat().st_size, path)
        with file.open("rb") as stream:
            data = _read_within_limit(stream, path)
    except FileNotFoundError:
        raise InputError("there is no such file", path=path, hint="Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror or error}", path=path) from None
    try:
        return _unpack(data, path)
    except _BROKEN_ARCHIVE as error:
        raise InputError(
            f"cannot unpack the file ({error})", path=path, hint="It may be cut short: copy it again."
        ) from None


def first_text(path: FilePath) -> str:
    """Enough of the file's start to tell its kind by. It is "" for a workbook."""
    data = read_bytes(path)[:200_000]
    if is_workbook(data):
        return ""
    return data.decode(wide_encoding(data) or "utf-8", errors="replace").lstrip("\ufeff").replace("\r", "\n")


def is_workbook(data: bytes) -> bool:
    """Whether bytes from `read_bytes` are an xlsx workbook, the one archive that it leaves packed."""
    return data.startswith(b"PK\x03\x04")


def _unpack(data: bytes, path: FilePath) -> bytes:
    if data.startswith(b"\x1f\x8b"):
        _check_stated_size(data, path)
    for signature, unpacker in _UNPACKERS.items():
        if data.startswith(signature):
            # Measured in a first pass that keeps nothing, so that a bomb costs no memory.
            with unpacker(BytesIO(data)) as stream:
                while stream.read(_CHUNK_BYTES):
                    _check_size(stream.tell(), path)
                stream.seek(0)
                data = stream.read()
            break
    if not is_workbook(data):
        return data
    with zipfile.ZipFile(BytesIO(data)) as archive:
        _check_size(sum(member.file_size for member in archive.infolist()), path)
        if "[Content_Types].xml" in archive.namelist():
            return data
        names = [name for name in archive.namelist() if not re.search(r"^__MACOSX/|/$|\.DS_Store$", name)]
        if len(names) != 1:
            hint = "Unpack it and give one file. Save a spreadsheet as .xlsx or .csv."
            raise InputError(f"this archive holds {len(names)} files", path=path, hint=hint)
        return archive.read(names[0])


def _check_stated_size(packed: bytes, path: FilePath) -> None:
    """gzip ends with its unpacked size. A file that is cut short ends with anything, so check it."""
    stated = int.from_bytes(packed[-4:], "little")
    if 100 * len(packed) < stated < 1100 * len(packed):
        _check_size(stated, path)


def _read_within_limit(stream: Any, path: FilePath) -> bytes:
    """A pipe states no size, so the bytes are counted as they come."""
    chunks: list[bytes] = []
    while chunk := stream.read(_CHUNK_BYTES):
        chunks.append(chunk)
        _check_size(sum(map(len, chunks)), path)
    return b"".join(chunks)


def _check_size(size: int, path: FilePath) -> None:
    if size > limits.MAX_UNPACKED_BYTES:
        cause = f"the file unpacks to over {limits.MAX_UNPACKED_BYTES / 1024**3:g} GiB, which is the limit"
        raise InputError(cause, path=path, hint="Filter or split it.")
