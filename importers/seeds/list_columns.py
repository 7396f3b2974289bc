"""The columns of a list of compounds that tell where to find each: m/z, mass, time and cross section."""

import re
from dataclasses import dataclass

from apexgraph.chemistry.adducts import Adduct
from apexgraph.importers.seeds.headings import holds_numbers
from apexgraph.importers.tables.columns import Columns, mz_column, named_column, rt_column
from apexgraph.importers.tables.formats import TableFormat, find
from apexgraph.importers.tables.polarity import try_adduct
from apexgraph.importers.text.table import Table
from apexgraph.models import Polarity

_ADDUCTS = (
    "precursor adduct|ion form|ion species|ionization|ionisation|adduct form|main adduct|main ion|species"
)
_MZ = re.compile(r"(?<![a-z])m[/._ ]?z(?![a-z])|mz$|^(?:precursor|parent)(?: ion| mass)?$|^ion ?mass$|^q1\b")
_MASS = re.compile(r"mass(?![a-z])|^mass(?!bank)|weight|(?<![a-z])(?:mw|mr|m)(?![a-z/+-])|monoiso")
_NEUTRAL = re.compile(r"neutral|monoiso|weight|mol|(?<![a-z])(?:mw|mr)(?![a-z])")
_TIME = re.compile(r"(?<![a-z])(?:rt|tr|r\.t\.|t_r)(?![a-z])|retention|ret\.? ?time|elution")
_CCS = re.compile(r"(?<![a-z])(?:dt|tw|tims)?ccs|cross.?section")
_NOT_THE_VALUE = re.compile(
    r"err|diff|delta|Δ|δ|ppm|mda|tol|window|width|range|start|end\b|shift|score|match|index|dev|\bsd\b|rsd|%|"
    r"fragment|product|ms2|ms/?ms|defect|accuracy|max\b|lower|upper|qualif|daughter"
)


@dataclass(frozen=True)
class MzColumn:
    """A column of m/z values, with what its heading says of them, as in [M+H]+ or m/z (neg)."""

    at: int
    polarity: Polarity | None = None
    adduct: Adduct | None = None


@dataclass(frozen=True)
class ListColumns:
    """Where a list says which feature a row is about, apart from any ids."""

    mz: tuple[MzColumn, ...]
    mass: int | None  # only where there is no m/z; its values may yet be m/z
    surely_neutral: bool
    rt: int | None
    ccs: int | None
    adduct: int | None

    @property
    def roles(self) -> dict[str, list[int | None]]:
        """The columns that were taken for each thing."""
        return {
            "m/z": [column.at for column in self.mz],
            "mass": [self.mass],
            "retention time": [self.rt],
            "CCS": [self.ccs],
            "adduct": [self.adduct],
        }


def list_columns(table: Table, layout: TableFormat, given: Columns) -> ListColumns:
    """Find the columns, by the user's word, the usual headings, or else words in a heading.

    Args:
        table: The list.
        layout: Its format.
        given: The headings that the user gave.
    """
    of_hits = layout.claims and layout.claims[0].library_hit  # their other masses are the library's
    headings = {
        at: re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower()
        for at, heading in enumerate(table.header)
        if not of_hits and not _NOT_THE_VALUE.search(heading.lower()) and holds_numbers(table, at)
    }

    def matching(pattern: re.Pattern[str]) -> list[int]:
        return [at for at, heading in headings.items() if pattern.search(heading)]

    usual = mz_column(table, layout, given.mz)
    if usual is not None and (given.mz or any(table.texts(usual))):
        mz = [MzColumn(usual)]
    else:
        ions = [_ion_column(table, at) for at in headings]
        mz = [column for column in ions if column.adduct or column.at in matching(_MZ)]
        if not any(column.polarity for column in mz):  # an observed m/z is nearer than a calculated one
            mz = sorted(
                mz, key=lambda column: not re.search("obs|meas|exp(?!ect)|found", headings[column.at])
            )[:1]
    masses = sorted(
        matching(_MASS), key=lambda at: not re.search("monoiso|exact|neutral|accurate", headings[at])
    )
    mass = None if mz else next(iter(masses), None)
    rt = rt_column(table, layout, given.rt)
    if rt is None and len(times := matching(_TIME)) > 1:
        cause = f"there are several columns of times ({', '.join(table.header[at] for at in times)})"
        raise table.error(cause, hint="Name the one of this study's method with --rt-column of `load seeds`.")
    return ListColumns(
        mz=tuple(mz),
        mass=mass,
        surely_neutral=mass is not None and bool(_NEUTRAL.search(headings[mass])),
        rt=next(iter(matching(_TIME)), None) if rt is None else rt,
        ccs=next(iter(matching(_CCS)), None),
        adduct=named_column(table, given.adduct) if given.adduct else _adduct_column(table, layout),
    )


def _ion_column(table: Table, at: int) -> MzColumn:
    heading = table.header[at]
    written = re.search(r"\[\d?M[^\]]*\]\d?[+-]?|(?<![A-Za-z])\d?M ?[+-] ?[A-Z][\w+-]*", heading)
    if adduct := try_adduct(written[0]) if written else None:
        return MzColumn(at, adduct.polarity, adduct)
    if re.search(r"pos|\+", heading.lower()):
        return MzColumn(at, "positive")
    return MzColumn(at, "negative" if re.search(r"neg|-\)|-$", heading.lower()) else None)


def _adduct_column(table: Table, layout: TableFormat) -> int | None:
    if (usual := find(table, layout.adduct)) is not None:
        return usual
    others = [table.find(name) for name in _ADDUCTS.split("|")]
    others += [at for at, key in enumerate(table.keys) if "adduct" in key]
    return next((at for at in others if at is not None and any(map(try_adduct, table.texts(at)[:50]))), None)
