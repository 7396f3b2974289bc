"""The makers' downloads, which may unpack to many gigabytes, and so are streamed."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

from apexgraph.errors import InputError
from apexgraph.models import FilePath
from apexgraph.progress import progress

_Record = TypeVar("_Record")
_MEMBER = re.compile(r"(^|/)[^./][^/]*\.(xml|sdf?|mol)$", re.IGNORECASE)
_START_BYTES = 1 << 16


def streamed(
    path: FilePath, task: str, hint: str, read: Callable[[Any], Iterator[_Record]]
) -> Iterator[_Record]:
    """The records of a file, of a gzip, or of each XML and SDF file in a zip.

    Args:
        path: The file.
        task: What the progress bar says.
        hint: What to tell a user whose zip holds no such file.
        read: Gives the records of one binary stream. It raises EOFError if the last is cut short.
    """
    try:
        with Path(path).open("rb") as file, progress(task, Path(path).stat().st_size) as advance:
            done = 0
            for stream in _unpacked(file, path, hint):
                for record in read(stream):
                    yield record
                    if file.seekable():
                        advance(file.tell() - done)
                        done = file.tell()
    except (EOFError, zlib.error, zipfile.BadZipFile, gzip.BadGzipFile) as error:
        raise InputError("the file is damaged or cut short", path=path, hint="Download it again.") from error
    except (RuntimeError, NotImplementedError) as error:
        raise InputError(
            "the archive is locked, or packed in an unusual way", path=path, hint="Unpack it first."
        ) from error
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror or error}", path=path) from error


def start_of(path: FilePath) -> bytes:
    """The first bytes that `streamed` would read, or none if it could not.

    Args:
        path: The file.
    """
    try:
        starts = streamed(path, "Opening", "", lambda stream: iter([stream.read(_START_BYTES)]))
        return next(starts, b"") if Path(path).is_file() else b""
    except InputError:
        return b""


def is_xml(start: bytes) -> bool:
    """Whether a file opens with a tag.

    Args:
        start: Its first bytes.
    """
    return start[:1024].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<")


def _unpacked(file: io.BufferedReader, path: FilePath, hint: str) -> Iterator[Any]:
    start = file.peek(4)
    if start.startswith(b"\x1f\x8b"):
        with gzip.open(file) as stream:
            yield stream
    elif start.startswith(b"PK"):
        with zipfile.ZipFile(file) as archive:
            names = [name for name in archive.namelist() if _MEMBER.search(name)]
            if not names:
                raise InputError("the zip holds no XML or SDF file", path=path, hint=hint)
            for name in names:
                with archive.open(name) as member:
                    yield io.BufferedReader(member)
    else:
        yield file
