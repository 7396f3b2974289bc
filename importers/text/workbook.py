"""The cells of an xlsx workbook, as text."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time
from io import BytesIO
from itertools import islice
from typing import Any

from apexgraph.errors import InputError
from apexgraph.importers.text.decoding import normalised
from apexgraph.models import FilePath


def read_sheets(
    data: bytes, path: FilePath
) -> Iterator[tuple[tuple[str, ...], Iterator[tuple[int, list[str]]]]]:
    """Each visible sheet's name followed by the others' names, and its numbered rows.

    openpyxl parses with defusedxml, which expands no entity.
    """
    from openpyxl import load_workbook

    with _reading(path):
        book = load_workbook(BytesIO(data), read_only=True, data_only=True, keep_links=False)
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    for sheet in visible:
        yield (sheet.title, *(other.title for other in visible if other is not sheet)), _rows(sheet, path)


def _rows(sheet: Any, path: FilePath) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # some programs state a wrong size
    rows = enumerate(sheet.iter_rows(values_only=True), start=1)
    while True:
        with _reading(path):
            batch = list(islice(rows, 1000))
        if not batch:
            return
        for line, values in batch:
            yield line, [_text(value) for value in values]


def _text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return "" if value is None else normalised(str(value))


@contextmanager
def _reading(path: FilePath) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            yield
    except Exception as error:  # a damaged workbook raises nearly anything
        cause = f"cannot read this as an xlsx workbook ({type(error.__cause__ or error).__name__})"
        raise InputError(cause, path=path, hint="Save it again, as .xlsx or .csv.") from None
