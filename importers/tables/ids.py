"""The features' ids, made distinct where the tables of two ion modes were joined."""

from collections.abc import Sequence

from apexgraph.importers.text.table import Table
from apexgraph.models import LoadReport, Polarity


def feature_ids(
    table: Table,
    column: int | None,
    sides: Sequence[Polarity | None],
    mode_at: int | None,
    report: LoadReport,
) -> list[str]:
    """A column's ids, or row numbers. Ids that repeat only across ion modes all get their mode in front."""
    if column is None:
        return [str(row + 1) for row in range(len(table))]
    ids = table.raw(column)
    hint = "Give each feature its own id, or name another column with --id-column."
    if not all(ids):
        raise table.error(f"this row has no id in column {table.header[column]!r}", ids.index(""), hint=hint)
    if len(set(ids)) == len(ids):
        return ids
    by_side = [side[:3] if side else "" for side in sides]
    for modes in (by_side, table.texts(mode_at)):
        marked = [f"{mode}_{id_}" for mode, id_ in zip(modes, ids, strict=True)]
        if all(modes) and len(set(marked)) == len(marked):
            report.notes.append(
                f"The ids repeat across ion modes, so each has its mode in front: {marked[0]!r}."
            )
            return marked
    keys = list(zip(by_side if all(by_side) else [""] * len(ids), ids, strict=True))
    first_rows: dict[tuple[str, str], int] = {}
    row = next(row for row, key in enumerate(keys) if first_rows.setdefault(key, row) != row)
    if not all(by_side):
        hint += " If the table joins two ion modes, add a polarity column."
    cause = f"the id {ids[row]!r} is repeated from line {table.lines[first_rows[keys[row]]]}"
    raise table.error(cause, row, hint=hint)
