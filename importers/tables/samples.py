"""The sample sheet: each injection's group, role, batch and subject."""

from __future__ import annotations

import logging
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import astuple, replace

from apexgraph.importers.tables.sample_roles import (
    is_no_study_sample,
    mentions_blank_or_qc,
    role_of_group,
    role_of_type,
)
from apexgraph.importers.tables.sheet_columns import HEADINGS, SheetColumns, find_sheet_columns, further_roles
from apexgraph.importers.text.table import Table, read_table
from apexgraph.models import FilePath, LoadReport
from apexgraph.statistics.design import Role, Sample

log = logging.getLogger(__name__)

__all__ = ["SheetColumns", "file_stem", "read_sample_sheet"]

_FILE_ENDING = re.compile(
    r"(\.(mzml|mzxml|raw|d|wiff2?|cdf|abf|lcd))?(\.gz)?( peak (area|height))?$", re.IGNORECASE
)
_NO_VALUE = {"na", "n/a", "#n/a", "nan", "null"}  # "none" and "-" can be the names of treatments


def read_sample_sheet(
    path: FilePath, names: Sequence[str], columns: SheetColumns, report: LoadReport
) -> list[Sample]:
    """Describe each of the study's samples, in the order of `names`."""
    usual = [heading for headings in HEADINGS.values() for heading in headings]
    table = read_table(path, expect=[*filter(None, astuple(columns)), *usual])
    name_column, positions = _match_names(table, names, columns.sample)
    found = find_sheet_columns(table, columns, name_column)
    groups, roles, batches, subjects = (_values(table, found.get(what)) for what in list(HEADINGS)[1:])
    further = {} if columns.role else further_roles(table, {name_column, *found.values()})
    described: dict[int, Sample] = {}
    unknown: list[str] = []
    apart: list[str] = []
    for row, position in enumerate(positions):
        if position is None:
            report.skip("rows that name no sample of the study", f"line {table.lines[row]}")
            continue
        type_, group = roles[row] or "", groups[row]
        role = _role(type_, group, [words[row] for words in further.values()])
        if role_of_type(type_) is None:
            if is_no_study_sample(type_):
                apart, group = [*apart, type_], None
            elif columns.role or table.keys[found["role"]] == "role":
                raise table.error(f"{type_!r} is not a role", row, hint="Write sample, QC or blank.")
            elif role == "sample":
                unknown.append(type_)
        sample = Sample(names[position], group, role, batches[row], subjects[row])
        if described.setdefault(position, sample) != sample:
            raise table.error(
                f"{sample.name!r} is listed twice, with different values", row, hint="Keep one row."
            )
    report.loaded["samples"] = len(described)
    samples = [described.get(position, Sample(name)) for position, name in enumerate(names)]
    for position in sorted(set(range(len(names))) - set(described)):
        report.skip("samples that the sheet does not list, which get no group", names[position])
    _warn_of_doubts(path, samples, unknown, apart)
    taken = [*found.items(), *(("role", column) for column in further)]
    used = {name_column, *(column for _, column in taken)}
    left = [("left out", at) for at, heading in enumerate(table.header) if heading and at not in used]
    for what, column in [("sample", name_column), *taken, *left]:
        report.columns.setdefault(what, []).append(table.header[column])
    sources = ", ".join(f"{what} from {table.header[column]!r}" for what, column in taken)
    unused = f" Columns left out: {_some(report.columns['left out'])}." if left else ""
    report.notes += [
        f"Took the names from {table.header[name_column]!r}, {sources}.{unused}",
        *_describe(samples),
    ]
    if "subject" not in found:
        report.notes += _possible_subjects(table, groups, used)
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
    usual = table.find(*HEADINGS["sample"]) or 0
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


def _values(table: Table, column: int | None) -> list[str | None]:
    cells = [""] * len(table) if column is None else table.raw(column)
    return [None if cell.casefold() in _NO_VALUE else cell or None for cell in cells]


def _role(type_: str | None, group: str | None, further: list[str]) -> Role:
    """A blank or a QC by any of its columns. Software writes Unknown for every injection by default."""
    said = [role_of_type(type_ or ""), role_of_group(group or ""), *map(role_of_type, further)]
    return next((role for role in said if role in ("blank", "qc")), None) or "sample"


def _warn_of_doubts(path: FilePath, samples: Sequence[Sample], unknown: list[str], apart: list[str]) -> None:
    if unknown:
        log.warning(
            "%s: these types are not understood, and count as samples: %s. Write sample, QC or blank.",
            *(path, _some(unknown)),
        )
    if apart:
        log.warning(
            "%s: these types are no samples, QCs or blanks, and join no group: %s.", path, _some(apart)
        )
    grouped = [sample for sample in samples if sample.role == "sample" and sample.group]
    words = (word for sample in grouped for word in (sample.group or "", file_stem(sample.name)))
    if doubtful := list(filter(mentions_blank_or_qc, words)):
        log.warning(
            "%s: these count as samples in spite of their names: %s. If they are not, give their role.",
            *(path, _some(doubtful)),
        )


def _some(texts: list[str]) -> str:
    distinct = list(dict.fromkeys(texts))
    return ", ".join(map(repr, distinct[:8])) + ", ..." * (len(distinct) > 8)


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
