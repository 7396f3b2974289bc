"""Labels that hold both a mass and a time, such as 166.0863_4.02, 4.02/166.0863 or M166.0863T241."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apexgraph.importers.text.table import Table

GROUP_ROWS = ("", "label", "class", "group")  # MetaboAnalyst puts the samples' groups in a row

_LEAST_MZ = 30
_NUMBER = re.compile(r"\d+(?:\.\d+)?")
_MZ_WORD, _TIME_WORD = r"(?:m[/.]?z|mass)", r"(?:rt|ret|time)"
# In these, # stands for each of the two numbers.
_MASS_FIRST = re.compile(
    r"(?<![a-z])(?:m|m/?z)[ _=:]*#.*#|# ?(?:m/?z|da|n)(?![a-z]).*#|#.*# ?(?:min|s|sec)\b"
)
_TIME_FIRST = re.compile(r"(?<![a-z])r?t[ _=:]*#.*#|# ?(?:min|s|sec)(?![a-z]).*#|#.*# ?(?:m/?z|da|n)\b")
_NEUTRAL = re.compile(r"# ?(?:n|da)(?![a-z])")


class Label(NamedTuple):
    first: str
    second: str
    shape: str  # the label in lower case, with # for each of the two numbers


def read_label(text: str) -> Label | None:
    """The two numbers of a label. Whole numbers beside two with decimals are ids or counters."""
    text = text.lower() if "." in text else text.lower().replace(",", ".")
    numbers = list(_NUMBER.finditer(text[:80]))
    exact = [at for at, number in enumerate(numbers) if "." in number[0]]
    if not 2 <= len(numbers) <= 4 or len(exact) not in (1, 2):
        return None
    start = min(exact[0], len(numbers) - 2)
    one, other = (numbers[at] for at in (exact if len(exact) == 2 else (start, start + 1)))
    if max(float(one[0]), float(other[0])) < _LEAST_MZ:
        return None
    return Label(
        one[0], other[0], f"{text[: one.start()]}#{text[one.end() : other.start()]}#{text[other.end() :]}"
    )


def holds_labels(table: Table, column: int) -> bool:
    texts = [text for text in table.raw(column)[:200] if text.lower() not in GROUP_ROWS]
    labels = [label for text in texts if (label := read_label(text))]
    is_range = all(abs(float(label.first) - float(label.second)) < 1 for label in labels)
    return len(labels) > 0.6 * len(texts) and not is_range and not table.is_numeric(column)


def label_column(table: Table) -> int | None:
    headed = [column for column, heading in enumerate(table.header) if _order_in_heading(heading) is not None]
    return next((at for at in [*headed, *range(min(len(table.header), 3))] if holds_labels(table, at)), None)


def with_labels_split(table: Table, column: int) -> Table:
    """The table with two more columns: the labels' masses, and their times."""
    labels = [read_label(text) for text in table.raw(column)]
    found = [label for label in labels if label]
    mass, time = (0, 1) if _is_mass_first(table, column, found) else (1, 0)
    heading = table.header[column] or f"column {column + 1}"
    unit = re.search(r"# ?(min|s|sec)(?![a-z])", found[0].shape)
    return table.with_columns(
        {
            f"mass in {heading}": [label[mass] if label else "" for label in labels],
            f"time in {heading}" + (f" ({unit[1]})" if unit else ""): [
                label[time] if label else "" for label in labels
            ],
        }
    )


def neutral_labels(table: Table, column: int, *, named_as_mz: bool) -> NDArray[np.bool_]:
    """The labels of neutral masses: Progenesis QI ends them in n, MetaboScape in Da, and Agilent writes @."""
    shapes = [label.shape if (label := read_label(text)) else "" for text in table.raw(column)]
    heading = table.header[column].lower()
    is_agilent = "#@#" in shapes[0] and not named_as_mz and not re.search(r"m[/.]?z", heading + shapes[0])
    if is_agilent and not re.search("compound|mass", heading):
        raise table.error(
            f"labels such as {table.raw(column)[0]!r} may hold m/z values or neutral masses",
            hint=f"Give {table.header[column]!r} as --mz-column or as --neutral-mass-column.",
        )
    return np.array([is_agilent or bool(_NEUTRAL.search(shape)) for shape in shapes])


def _is_mass_first(table: Table, column: int, labels: list[Label]) -> bool:
    sides = [label.first for label in labels], [label.second for label in labels]
    may_be_mass = [min(map(float, side)) >= _LEAST_MZ for side in sides]
    if may_be_mass[0] != may_be_mass[1]:
        return may_be_mass[0]
    by_words = [bool(pattern.search(labels[0].shape)) for pattern in (_MASS_FIRST, _TIME_FIRST)]
    if by_words[0] != by_words[1]:
        return by_words[0]
    if (by_heading := _order_in_heading(table.header[column])) is not None:
        return by_heading
    decimals = [np.median([len(text.partition(".")[2]) for text in side]) for side in sides]
    if min(decimals) <= 2 < max(decimals):
        return bool(decimals[0] > decimals[1])
    raise table.error(
        f"in {labels[0].first} and {labels[0].second} of column {column + 1}, either number may be the m/z",
        hint="Head the column mz_rt or rt_mz, to say which comes first.",
    )


def _order_in_heading(heading: str) -> bool | None:
    mass, time = re.search(_MZ_WORD, heading.lower()), re.search(_TIME_WORD, heading.lower())
    return mass.start() < time.start() if mass and time else None
