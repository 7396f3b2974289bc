"""What a table or a spectrum states of an ion beside its m/z: its charge, cross section and mobility."""

import re

import numpy as np

from apexgraph.importers.text.numbers import is_missing
from apexgraph.importers.text.table import Table
from apexgraph.models import Floats, Integers

_CHARGE_HEADING = re.compile(
    r"(?:row|precursor|ion|feature|peak|observed|ms1|parent)?(?:charges?(?:state|number)?z?|z)(?:cf)?"
)
_CCS_HEADING = re.compile(
    r"(?:row|average|avg|mean|median|observed|measured|exp|experimental|precursor|dt|tw|tims)?"
    r"(?:ccs|collision(?:al)?crosssection)(?:n2|values?|meas|measured|exp|obs)?"
    r"(?:sq)?(?:[aå]|angstroms?)?[2]?"
)
_MOBILITY_HEADING = re.compile(
    r"(?:row|average|avg|mean|observed|precursor)?"
    r"(?:(?:inverse)?(?:reduced)?(?:ion)?mobility|(?:mob)?1k0|drift(?:time)?|arrivaltime)"
    r"(?:1k0|ms|msec|vscm2)?"
)
_CHARGE = re.compile(r"(?:z ?= ?)?([+-]?)(\d{1,2})(?:[.,]0+)? ?([+-]?)")
_CCS_RANGE = (50, 5000)  # Å²; programs write 0 or -1 for none


def signed_charge(text: str) -> int | None:
    """The charge in 2, +2, 2+ or 2-. One without a sign counts as positive."""
    match = _CHARGE.fullmatch(text.strip().replace("−", "-").replace("–", "-"))
    return None if match is None else int(match[2]) * (-1 if "-" in match[1] + match[3] else 1)


def charge_column(table: Table) -> int | None:
    """A column that is headed and filled like charges. A sample that is named Z holds larger numbers."""
    for column, key in enumerate(table.keys):
        if _CHARGE_HEADING.fullmatch(key):
            texts = [text for text in table.raw(column) if not is_missing(text)]
            odd = {text for text in set(texts) if signed_charge(text) is None}
            if texts and sum(text in odd for text in texts) <= 0.2 * len(texts):
                return column
    return None


def signed_charges(table: Table, column: int | None) -> Integers:
    texts = table.texts(column)
    meanings = {text: signed_charge(text) or 0 for text in set(texts)}
    return np.array([meanings[text] for text in texts], dtype=np.int64)


def ccs_column(table: Table) -> int | None:
    """The column of measured collision cross sections, if it holds any."""
    headed = (column for column, key in enumerate(table.keys) if _CCS_HEADING.fullmatch(key))
    return next((column for column in headed if not np.isnan(cross_sections(table, column)).all()), None)


def cross_sections(table: Table, column: int | None) -> Floats:
    values = table.numbers(column, strict=False)
    return np.where((values >= _CCS_RANGE[0]) & (values <= _CCS_RANGE[1]), values, np.nan)


def mobility_column(table: Table) -> int | None:
    """The column of drift times or of 1/K0, if it holds any."""
    headed = (column for column, key in enumerate(table.keys) if _MOBILITY_HEADING.fullmatch(key))
    return next((column for column in headed if not np.isnan(mobilities(table, column)).all()), None)


def mobilities(table: Table, column: int | None) -> Floats:
    values = table.numbers(column, strict=False)
    return np.where(values > 0, values, np.nan)
