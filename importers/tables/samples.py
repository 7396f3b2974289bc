"""The sample sheet: each injection's group, role, batch and subject."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace

from apexgraph.importers.text.table import Table, column_key, read_table
from apexgraph.models import FilePath, LoadReport
from apexgraph.statistics.design import Role, Sample

_HEADINGS = {
    "sample": ["sample", "sample name", "filename", "file", "sample id", "name", "injection", "id"],
    "group": ["group", "class", "sample group", "condition", "treatment", "phenotype", "label"],
    "role": ["role", "sample role", "sample type", "type", "injection type"],
    "batch": ["batch", "batch id", "analytical batch"],
    "subject": [
        "subject",
        "subject id",
        "individual",
        "patient",
        "patient id",
        "participant",
        "animal",
        "donor",
    ],
}
_ROLES: dict[Role, re.Pattern[str]] = {
    "qc": re.compile(r"((pool(ed)?)?(qc|qualitycontrol)s?(pool(ed)?)?|pool(ed)?)(samples?)?\d*"),
    "blank": re.compile(r"(solvent|extraction|process|procedural|method|media)?(blank|blk)s?(samples?)?\d*"),
    "sample": re.compile(r"(study|biological)?samples?|subject|unknown|"),
}
_FILE_ENDING = re.compile(
    r"(\.(mzml|mzxml|raw|d|wiff2?|cdf|abf|lcd))?(\.gz)?( peak (area|height))?$", re.IGNORECASE
)
_NO_VALUE = {"na", "n/a", "#n/a", "nan", "null"}  # "none" and "-" can be the names of treatments


@dataclass(frozen=True)
class SheetColumns:
    """The sheet's headings, where they are not the usual ones."""

    sample: str | None = None
    group: str | None = None
    role: str | None = None
    batch: str | None = None
    subject: str | None = None


def read_sample_sheet(
    path: FilePath, names: Sequence[str], columns: SheetColumns, report: LoadReport
) -> list[Sample]:
    """Describe each of the study's samples, in the order of `names`."""
    usual = [heading for headings in _HEADINGS.values() for heading in headings]
    table = read_table(path, expect=[*filter(None, astuple(columns)), *usual])
    name_column, positions = _match_names(table, names, columns.sample)
    found = _find_columns(table, columns, name_column)
    groups, roles, batches, subjects = (_values(table, found.get(what)) for what in list(_HEADINGS)[1:])
    described: dict[int, Sample] = {}
    for row, position in enumerate(positions):
        if position is None:
            report.skip("rows that name no sample of the study", f"line {table.lines[row]}")
            continue
        role = _role(roles[row] or "")
        if role is None and (columns.role or table.keys[found["role"]] == "role"):
            raise table.error(f"{roles[row]!r} is not a role", row, hint="Write sample, QC or blank.")
        if role in (None, "sample"):
            role = _role(groups[row] or "")
        sample = Sample(names[position], groups[row], role or "sample", batches[row], subjects[row])
        if described.setdefault(position, sample) != sample:
            raise table.error(
                f"{sample.name!r} is listed twice, with different values", row, hint="Keep one row."
            )
    report.loaded["samples"] = len(described)
    samples = [described.get(position, Sample(name)) for position, name in enumerate(names)]
    for position in sorted(set(range(len(names))) - set(described)):
        report.skip("samples that the sheet does not list, which get no group", names[position])
    used = ", ".join(f"{what} from {table.header[column]!r}" for what, column in found.items())
    report.notes += [f"Took the names from {table.header[name_column]!r}, {used}.", *_describe(samples)]
    if "subject" not in found:
        report.notes += _possible_subjects(table, groups, {name_column, *found.values()})
    return samples


def file_stem(name: str) -> str:
    """A sample's name without its folder, its file ending and what MZmine adds."""
    return _FILE_ENDING.sub("", re.split(r"[/\\]", name.strip())[-1]) or name


def _loose(name: str) -> str:
    """As R leaves a name: other punctuation, and an X before a digit."""
    return re.sub(r"^x(?=\d)", "", re.sub(r"[\W_]+", ".", file_stem(name).casefold()))


def _match_names(table: Table, names: Sequence[str], heading: str | None) -> tuple[int, list[int | None]]:
    """The column that names most of the samples, and the sample that each row names."""
    exact = {name: position for position, name in enumerate(names)}
    counts = Counter(map(_loose, names))
    loose = {_loose(name): position for name, position in exact.items() if counts[_loose(name)] == 1}
    usual = table.find(*_HEADINGS["sample"]) or 0
    candidates = [table.require(heading)] if heading else [usual, *range(len(table.header))]
    matches = {
        column: [exact.get(cell, loose.get(_loose(cell))) for cell in table.raw(column)]
        for column in candidates
    }
    # Where samples are named 1, 2, 3, a column of run orders matches too, so the usual heading counts double.
    best = max(matches, key=lambda column: len(set(matches[column]) - {None}) * (1 + (column == usual)))
    if all(position is None for position in matches[best]):
        cause = (
            f"no row names a sample of the study, such as {names[0]!r} (the first is {table.raw(best)[0]!r})"
        )
        raise table.error(cause, hint="Spell the names as the study does, or give --sample-column.")
    return best, matches[best]


def _find_columns(table: Table, columns: SheetColumns, name_column: int) -> dict[str, int]:
    found = {}
    for what, headings in list(_HEADINGS.items())[1:]:
        column = table.find(*headings, *(f"ATTRIBUTE_{name}" for name in headings))
        if asked := getattr(columns, what):
            found[what] = table.require(asked, hint=f"Check the spelling of --{what}-column.")
        elif column is not None and column != name_column:
            found[what] = table.require(table.header[column])
    guessed_role = "role" in found and not columns.role and table.keys[found["role"]] != "role"
    if guessed_role and "group" not in found and None in map(_role, table.raw(found["role"])):
        found["group"] = found.pop("role")  # a "type" of QC, cow or sheep
    if not found:
        cause = f"none of {', '.join(table.header[:12])} is a column of groups, roles, batches or subjects"
        raise table.error(cause, hint="Name the one with the groups by --group-column.")
    return found


def _values(table: Table, column: int | None) -> list[str | None]:
    cells = [""] * len(table) if column is None else table.raw(column)
    return [None if cell.casefold() in _NO_VALUE else cell or None for cell in cells]


def _role(text: str) -> Role | None:
    return next((role for role, words in _ROLES.items() if words.fullmatch(column_key(text))), None)


def _describe(samples: Sequence[Sample]) -> list[str]:
    kinds = Counter(replace(sample, name="", batch=None, subject=None) for sample in samples)
    groups = {kind.group: count for kind, count in kinds.items() if kind.role == "sample" and kind.group}
    roles = Counter(sample.role for sample in samples)
    listed = ", ".join(f"{group} ({count})" for group, count in list(groups.items())[:12]) or "none"
    notes = [f"Groups: {listed}{', ...' * (len(groups) > 12)}. QCs: {roles['qc']}. Blanks: {roles['blank']}."]
    spellings = Counter(group.casefold() for group in groups)
    if alike := [group for group in groups if spellings[group.casefold()] > 1]:
        notes.append(f"These groups differ only in case, and are kept apart: {', '.join(alike)}.")
    return notes


def _possible_subjects(table: Table, groups: list[str | None], used: set[int]) -> list[str]:
    """Point at a column whose values repeat, each inside one group: repeats must not count as subjects."""
    nested = []
    for column in sorted(set(range(len(table.header))) - used):
        values = table.raw(column)
        distinct = len(set(values))
        if (
            len(set(groups)) < distinct < len(values)
            and len(set(zip(values, groups, strict=True))) == distinct
        ):
            nested.append(repr(table.header[column]))
    advice = (
        f"If {' or '.join(nested)} names the subject of repeated injections, give it as --subject-column."
    )
    return [advice] if nested else []
