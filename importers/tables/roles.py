"""What each column of a feature table is taken for."""

from dataclasses import dataclass, field

from apexgraph.importers.tables.columns import Columns, id_column, named_column, rt_column
from apexgraph.importers.tables.formats import TableFormat, find
from apexgraph.importers.tables.ion_properties import ccs_column, charge_column, mobility_column
from apexgraph.importers.tables.labels import holds_labels, with_labels_split
from apexgraph.importers.tables.long_tables import WideTable, widened
from apexgraph.importers.tables.masses import mass_column, rows_with_a_mass
from apexgraph.importers.tables.measures import with_median_time
from apexgraph.importers.tables.polarity_clues import polarity_column
from apexgraph.importers.tables.sample_columns import sample_columns
from apexgraph.importers.text.table import Table
from apexgraph.models import LoadReport

LEFT_OUT = "left out"
_SHOWN = 12


@dataclass
class Roles:
    """The columns by their index. Those from `width` on were derived from the file's own."""

    width: int
    mass: int
    id: int | None = None
    rt: int | None = None
    label: int | None = None  # holds the mass and the time together
    adduct: int | None = None
    charge: int | None = None
    ccs: int | None = None
    mobility: int | None = None
    polarity: int | None = None
    samples: dict[int, str] = field(default_factory=dict)
    others: dict[str, list[int | None]] = field(default_factory=dict)

    def by_name(self) -> dict[str, list[int]]:
        single = {
            "id": self.id,
            "m/z": self.mass if self.label is None else self.label,
            "retention time": self.label if self.rt == self.width + 1 and self.label is not None else self.rt,
            "adduct": self.adduct,
            "charge": self.charge,
            "CCS": self.ccs,
            "mobility": self.mobility,
            "polarity": self.polarity,
        }
        named = {role: [column] for role, column in single.items()} | self.others
        found = {role: [at for at in dict.fromkeys(each) if at is not None] for role, each in named.items()}
        return {role: each for role, each in (found | {"samples": list(self.samples)}).items() if each}

    @property
    def taken(self) -> set[int | None]:
        return {self.mass, self.rt, *(column for each in self.by_name().values() for column in each)}


def find_roles(
    table: Table, layout: TableFormat, columns: Columns, report: LoadReport
) -> tuple[Table, Roles]:
    """The table with a row for each feature, and the columns that say which ion that is."""
    roles = Roles(len(table.header), mass_column(table, layout, columns))
    roles.rt = rt_column(table, layout, columns.rt)
    if holds_labels(table, roles.mass):
        table, roles.label, roles.mass = with_labels_split(table, roles.mass), roles.mass, roles.width
        roles.rt = roles.width + 1 if roles.rt in (None, roles.label) else roles.rt
    table = rows_with_a_mass(table, roles.mass, report)
    roles.id = id_column(table, layout, columns.id, roles.mass if roles.label is None else roles.label)
    if roles.rt is None and (timed := with_median_time(table)):
        table, roles.rt = timed, len(table.header)
    if wide := _as_wide(table, layout, roles, columns):
        report.notes.append(
            f"The {len(table):,} rows are {len(wide.table):,} ions, in the runs of "
            f"{table.header[wide.run_at[0]]!r}. Each ion has the median m/z and time of its rows."
        )
        table, roles.samples = wide.table, wide.samples
        roles.others |= {"sample names": [*wide.run_at], "intensity": [wide.measure_at]}
        if wide.key_at not in roles.taken:
            roles.others["ion labels"] = [wide.key_at]
    if roles.id is None and roles.label is not None and len(set(table.raw(roles.label))) == len(table):
        roles.id = roles.label
    roles.adduct = named_column(table, columns.adduct) if columns.adduct else find(table, layout.adduct)
    roles.charge, roles.ccs, roles.mobility = charge_column(table), ccs_column(table), mobility_column(table)
    roles.polarity = polarity_column(table)
    return table, roles


def _as_wide(table: Table, layout: TableFormat, roles: Roles, columns: Columns) -> WideTable | None:
    """Named ids keep every row a feature, and a single column chosen as samples is the measure."""
    if columns.id and roles.id is not None and len(set(table.raw(roles.id))) == len(table):
        return None
    chosen = (
        [] if columns.samples is None else list(sample_columns(table, layout, roles.taken, columns.samples))
    )
    return None if len(chosen) > 1 else widened(table, roles.mass, roles.rt, roles.id, *chosen)


def report_roles(
    table: Table, layout: TableFormat, roles: Roles, is_neutral: bool, report: LoadReport
) -> None:
    """Put each column's role in the report, and in words at the head of its notes."""
    named = {
        "neutral mass" if is_neutral and role == "m/z" else role: at for role, at in roles.by_name().items()
    }
    taken = roles.taken
    unused = [at for at in range(roles.width) if at not in taken and (table.header[at] or any(table.raw(at)))]
    report.columns = {
        role: [table.header[at] or f"column {at + 1}" for at in each]
        for role, each in (named | {LEFT_OUT: unused}).items()
        if each
    }
    plural = {"id": "ids", "retention time": "retention times", "neutral mass": "neutral masses"}
    read = [
        f"{plural.get(role, role)} from {' and '.join(map(repr, headings))}"
        for role, headings in report.columns.items()
        if role not in ("samples", LEFT_OUT)
    ]
    numbered = ["ids are row numbers from 1"] if roles.id is None else []
    notes = [f"Format: {layout.name} table; {', '.join(numbered + read)}."]
    if names := list(roles.samples.values()):
        notes.append(f"Samples: {', '.join(names if len(names) < 5 else [*names[:2], '...', names[-1]])}.")
    if left := report.columns.get(LEFT_OUT):
        more = f" and {len(left) - _SHOWN:,} more" if len(left) > _SHOWN else ""
        advice = " --sample-columns chooses other samples." if any(map(table.is_numeric, unused)) else ""
        notes.append(f"Columns left out: {', '.join(name[:40] for name in left[:_SHOWN])}{more}.{advice}")
    if others := table.sheets[1:]:
        notes.append(f"Read the sheet {table.sheets[0]!r}, and not {', '.join(map(repr, others))}.")
    report.notes[:0] = notes
