"""The portable study file: gzipped lines of JSON, a header and then blocks of nodes or relationships."""

import gzip
import json
import zlib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from apexgraph.errors import FormatVersionError, InputError
from apexgraph.importers.studies.checks import Checker, check_header
from apexgraph.models import FilePath

Block: TypeAlias = dict[str, Any]

FORMAT = "apexgraph study"
VERSION = 2  # adds compounds, and the links that other studies drew
MAX_BLOCK_BYTES = 256 * 2**20
MAX_UNPACKED_BYTES = 32 * 2**30

_END = {"kind": "end"}
_EXPORT_AGAIN = "Copy it again, or make it again with `apexgraph study export`."


def write_study_file(path: Path, header: Block, blocks: Iterable[Block]) -> None:
    """Nodes are numbered from 0 in the order of their blocks, and later blocks refer to those numbers."""
    with path.open("wb") as file, gzip.GzipFile("", "wb", compresslevel=3, fileobj=file, mtime=0) as stream:
        stream.write(_line({"format": FORMAT, "version": VERSION} | header))
        stream.writelines(map(_line, blocks))
        stream.write(_line(_END))


def check_study_file(path: FilePath, graph_format: int) -> tuple[Block, Checker]:
    """Read the whole file, and return its header and a tally only if all of it can be imported."""
    if Path(path).exists() and not Path(path).is_file():
        raise InputError("this is not a file", path=path, hint="Give the file that `study export` wrote.")
    lines = _lines(path)
    first = next(lines, b"")
    try:
        header = json.loads(first)
    except (ValueError, RecursionError):
        header = None
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        raise InputError(
            "this is not a study file",
            path=path,
            hint="`apexgraph study export` writes those. For a feature table, use `apexgraph load features`.",
        )
    try:
        if header["version"] > VERSION or header["graph_format"] > graph_format:
            raise FormatVersionError(
                f"{path} was written by a newer apexgraph ({header.get('apexgraph')!r}). "
                "Nothing was changed. Upgrade apexgraph."
            )
        check_header(header)
        checker = Checker(header["study"])
        for block in _blocks(lines):
            checker.check(block)
        checker.finish()
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, RecursionError) as error:
        cause = error if type(error) is ValueError else "a part of it is missing or garbled"
        raise InputError(f"the study file is damaged: {cause}", path=path, hint=_EXPORT_AGAIN) from error
    return header, checker


def read_blocks(path: FilePath, new_uids: Mapping[str, str]) -> Iterator[Block]:
    """The blocks of a checked file, with each uid replaced in whichever property it stands."""

    def renewed(line: bytes) -> bytes:
        for old, new in new_uids.items():
            line = line.replace(old.encode(), new.encode())
        return line

    lines = _lines(path)
    next(lines)
    return _blocks(map(renewed, lines))


def _line(block: Block) -> bytes:
    try:
        return json.dumps(block, separators=(",", ":")).encode() + b"\n"
    except TypeError as error:
        raise InputError(
            f"The study has a property that a study file cannot hold: {error}",
            hint="Store dates and places that you add to the graph as text.",
        ) from error


def _blocks(lines: Iterator[bytes]) -> Iterator[Block]:
    for line in lines:
        block = json.loads(line)
        if block == _END:
            # Reading to the end is what makes gzip compare its checksum.
            if any(rest.strip() for rest in lines):
                raise ValueError("it goes on after its end")
            return
        yield block
    raise ValueError("it is cut short")


def _lines(path: FilePath) -> Iterator[bytes]:
    try:
        with Path(path).open("rb") as file:
            # A browser or mail program may have unpacked the file on its way.
            stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            while line := stream.readline(MAX_BLOCK_BYTES):
                if len(line) == MAX_BLOCK_BYTES or stream.tell() > MAX_UNPACKED_BYTES:
                    raise InputError("the file unpacks to more than a study file may hold", path=path)
                yield line
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError("the study file is damaged or cut short", path=path, hint=_EXPORT_AGAIN) from error
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror or error}", path=path) from error
