"""Which columns of a sample sheet hold the groups, roles, batches and subjects."""

import re
from dataclasses import dataclass

from apexgraph.importers.tables.sample_roles import role_of_group, role_of_type
from apexgraph.importers.text.table import Table, column_key

HEADINGS = {
    "sample": ["sample", "sample name", "filename", "file", "sample id", "name", "injection", "id"],
    "group": ["group", "class", "sample group", "condition", "treatment", "phenotype", "label"],
    "role": ["role", "sample role", "sample type", "type", "injection type", "file type", "qc type"],
    "batch": ["batch", "batch id", "analytical batch"],
    "subject": [
        *("subject", "subject id", "individual", "patient", "patient id"),
        *("participant", "animal", "donor"),
    ],
}
_PREFIX = re.compile(r"^(?:attribute|characteristics|factorvalue|comment)")  # GNPS's and ISA-Tab's
_YES, _NO = {"true", "yes", "y", "1", "x"}, {"false", "no", "n", "0", ""}


@dataclass(frozen=True)
class SheetColumns:
    """The sheet's headings, where they are not the usual ones.

    Args:
        sample: The column of sample names.
        group: The column of groups.
        role: The column that says sample, QC or blank.
        batch: The column of batches.
        subject: The column that repeated injections share.
    """

    sample: str | None = None
    group: str | None = None
    role: str | None = None
    batch: str | None = None
    subject: str | None = None


def find_sheet_columns(table: Table, columns: SheetColumns, name_column: int) -> dict[str, int]:
    found = {}
    for what in list(HEADINGS)[1:]:
        headed = _headed(table, what, name_column)
        if asked := getattr(columns, what):
            found[what] = table.require(asked, hint=f"Check the spelling of --{what}-column.")
        elif headed:
            # A class of Subject, Blank and QC is no grouping, if another column is one.
            groupings = (at for at in headed if what == "group" and None in map(role_of_group, table.raw(at)))
            found[what] = table.require(table.header[next(groupings, headed[0])])
    guessed_role = "role" in found and not columns.role and table.keys[found["role"]] != "role"
    if guessed_role and "group" not in found and None in map(role_of_type, table.raw(found["role"])):
        found["group"] = found.pop("role")  # a "type" of QC, cow or sheep
    if not found and not further_roles(table, {name_column}):
        cause = f"none of {', '.join(table.header[:12])} is a column of groups, roles, batches or subjects"
        raise table.error(cause, hint="Name the one with the groups by --group-column.")
    return found


def further_roles(table: Table, used: set[int]) -> dict[int, list[str]]:
    """Other columns that tell blanks and QCs, with the word for each row that is one."""
    headed = {*_headed(table, "group", -1), *_headed(table, "role", -1)}
    found: dict[int, list[str]] = {}
    for column in sorted(set(range(len(table.header))) - used):
        cells = table.texts(column)
        roles = [role_of_group(cell) if cell else None for cell in cells]
        ticks = [cell.lower() in _YES for cell in cells]
        ticked = re.fullmatch(r"(is)?(blank|qc)", table.keys[column])
        are_ticks = {cell.lower() for cell in cells} <= _YES | _NO
        # A plain QC that most rows tick says that they passed it.
        if ticked and are_ticks and (ticked[1] or sum(ticks) <= len(ticks) / 2):
            roles = [role_of_type(ticked[2]) if tick else "sample" for tick in ticks]
        is_meant = column in headed or (
            "sample" in roles and all(roles[at] for at, c in enumerate(cells) if c)
        )
        if is_meant and {"blank", "qc"} & set(roles):
            found[column] = [role or "" for role in roles]
    return found


def _headed(table: Table, what: str, name_column: int) -> list[int]:
    keys = [_PREFIX.sub("", key) for key in table.keys]
    wanted = [column_key(heading) for heading in HEADINGS[what]]
    columns = [column for column, key in enumerate(keys) if key in wanted and column != name_column]
    return sorted(columns, key=lambda at: (keys[at] != table.keys[at], wanted.index(keys[at])))
