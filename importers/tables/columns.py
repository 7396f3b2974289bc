"""Which column holds a table's ids, m/z values and retention times."""

import re
from dataclasses import astuple, dataclass, replace

from apexgraph.importers.tables.formats import RtUnit, TableFormat, find
from apexgraph.importers.text.table import Table
from apexgraph.models import Floats

_AVERAGED = (
    "(?:row|feature|peak|precursor|ion|average|avg|mean|median|med|apex|"
    "observed|obs|measured|meas|exp|experimental|detected|calibrated|centroid|center|centre|best|base|top)?"
)
_MZ = re.compile(rf"{_AVERAGED}(?:mz|moverz|masstocharge|masscharge)(?:ratio|values?)?{_AVERAGED}(?:da|th)?")
_OTHER_TIMES = "ret|rett|tret|retn|(?:elution|migration|scan|chrom)time|retentionszeit|tempsder[eé]tention"
_RT = re.compile(
    rf"{_AVERAGED}(?:rt|retentiontimes?|rettime|rtime|retention|tr|time|{_OTHER_TIMES}){_AVERAGED}"
    r"(?:in)?(?:(?P<s>s|secs?|seconds?)|(?P<min>m|mins?|minutes?))?"
)
_PLAINLY_RT = re.compile(rf"(?!best|base|top|cent|(?:{_OTHER_TIMES})$)")
_NUMBERED = re.compile(
    r"(?:[A-Za-z]{1,10}[_. -]?\d+|M[\d.]+(?:T|_R)[\d.]+|[\d.]+[_@/][\d.]+(?:n|m/z)?)(?:_\w+)?"
)
_WITH_UNIT = re.compile(r"[\d.,]+ ?(min|minutes|s|sec|seconds)")
NEUTRAL_MASS_COLUMNS = "Calc. MW|Molecular Weight|neutral mass|neutral mass (Da)|monoisotopic mass"


@dataclass(frozen=True)
class Columns:
    """The headings of a table's columns, for where they are not recognised.

    Args:
        id: The column of feature ids.
        mz: The column of m/z values. It may hold the times too, as in 166.0863_4.02.
        rt: The column of retention times.
        name: The column of compound names.
        formula: The column of neutral formulas.
        adduct: The column of adducts.
        samples: A regular expression that the samples' headings contain.
        neutral_mass: The column of neutral masses, in a feature table that has no m/z.
    """

    id: str | None = None
    mz: str | None = None
    rt: str | None = None
    name: str | None = None
    formula: str | None = None
    adduct: str | None = None
    samples: str | None = None
    neutral_mass: str | None = None

    def headings(self) -> list[str]:
        """The headings that are named."""
        return [heading for heading in astuple(replace(self, samples=None)) if heading]


def named_column(table: Table, heading: str) -> int:
    return table.require(heading, hint="Give one of these.")


def mz_column(table: Table, layout: TableFormat, heading: str | None) -> int | None:
    if heading:
        return named_column(table, heading)
    column = find(table, layout.mz)
    if column is None:
        found = [index for index, key in enumerate(table.keys) if _MZ.fullmatch(key)]
        column = min(found, key=lambda index: table.keys[index].startswith(("base", "top")), default=None)
    return None if column is None else table.require(table.header[column])


def rt_column(table: Table, layout: TableFormat, heading: str | None) -> int | None:
    if heading:
        return named_column(table, heading)
    if (column := find(table, layout.rt)) is not None:
        return column
    # Beside an rtmax, rtmin is where the peak starts, not a time in minutes.
    keys = [key for key in table.keys if _RT.fullmatch(key) and not _is_lower_bound(key, table)]
    keys = keys or [key for key in table.keys if key in ("minutes", "seconds")]
    best = min(
        keys, key=lambda key: (not _PLAINLY_RT.match(key), key.startswith(("time", "tr"))), default=None
    )
    return None if best is None else table.require(table.header[table.keys.index(best)])


def times_in(table: Table, column: int | None) -> Floats:
    """A column of times. A unit that is typed beside each, as in 3.6 min, moves into the heading."""
    if column is not None and (first := _WITH_UNIT.fullmatch(next(filter(None, table.texts(column)), ""))):
        table.cells[:, column] = [text.removesuffix(first[1]).strip() for text in table.raw(column)]
        table.header[column] = f"{table.header[column]} ({first[1]})"
    return table.numbers(column)


def unit_in_heading(table: Table, column: int) -> RtUnit | None:
    known = _RT.fullmatch(table.keys[column])
    words = re.findall(r"[a-z]+", table.header[column].lower())
    if (known and known["s"]) or {"s", "sec", "seconds"}.intersection(words):
        return "s"
    return "min" if (known and known["min"]) or {"min", "minutes"}.intersection(words) else None


def id_column(table: Table, layout: TableFormat, heading: str | None, before: int) -> int | None:
    """A column named as ids, or else one that looks like ids and comes before column `before`."""
    if heading:
        return named_column(table, heading)
    for name in layout.id.split("|"):
        column = table.find(name)
        if column is not None and _may_be_ids(table, column, name):
            return table.require(table.header[column])
    named = [column for column in [table.find("name")] if column is not None]
    leading = range(min(before, 3))
    distinct = [column for column in [*named, *leading] if len(set(table.raw(column)) - {""}) == len(table)]
    for column in distinct:
        texts = table.raw(column)
        stems = {re.split(r"\d", text, maxsplit=1)[0] for text in texts}  # F1 and F2, but not CoQ10 and PC 34
        is_numbered = len(stems) == 1 and all(map(_NUMBERED.fullmatch, texts))
        if is_numbered or table.keys[column].endswith(("id", "identifier", "label", "variable")):
            return column
    unnamed = table.keys[0] in ("", "x", "unnamed0", "no", "nr", "index", "number", "key", "scan", "scans")
    return 0 if unnamed and 0 in distinct else None


def _may_be_ids(table: Table, column: int, name: str) -> bool:
    """An empty column holds no ids, and a `cluster` or `peak` that repeats is a grouping."""
    texts = table.raw(column)
    return any(texts) and (
        name not in ("cluster", "peak", "cluster_id") or len(set(texts)) > 0.9 * len(texts)
    )


def _is_lower_bound(key: str, table: Table) -> bool:
    return key.endswith("min") and f"{key[:-3]}max" in table.keys
