"""Who is who in a study: groups, roles, batches and subjects."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from apexgraph.models import Floats

Mask: TypeAlias = NDArray[np.bool_]
Role: TypeAlias = Literal["sample", "qc", "blank"]


@dataclass(frozen=True)
class Sample:
    """One injection, which is one column of intensities."""

    name: str
    group: str | None = None
    role: Role = "sample"
    batch: str | None = None
    subject: str | None = None


@dataclass(frozen=True)
class Unit:
    """One subject in one group: what a test may count once, however often it was injected."""

    subject: str
    group: str | None
    columns: tuple[int, ...]


def have_role(samples: Sequence[Sample], role: Role) -> Mask:
    return np.array([sample.role == role for sample in samples], dtype=bool)


def units_of(samples: Sequence[Sample], groups: Sequence[str] | None = None) -> list[Unit]:
    """The units of these groups, or of all. An injection with no subject is a subject of its own."""
    columns: dict[tuple[str, str | None], list[int]] = {}
    for column, sample in enumerate(samples):
        if sample.role == "sample" and (groups is None or sample.group in groups):
            columns.setdefault((sample.subject or sample.name, sample.group), []).append(column)
    return [Unit(subject, group, tuple(repeats)) for (subject, group), repeats in columns.items()]


def detected_only(intensities: Floats) -> Floats:
    """Many programs write zero for a peak that they did not find. Here it is always NaN."""
    return np.where(intensities > 0, intensities, np.nan)


def were_measured(intensities: Floats) -> Mask:
    """The columns with any peak. An empty one is a failed injection, or one in the other polarity."""
    return np.asarray(~np.isnan(intensities).all(axis=0))


def median_of_detected(values: Floats, axis: int = 1) -> Floats:
    """As `nanmedian`, but quick, and silent where all values are missing."""
    if not values.shape[axis]:
        return np.full(values.shape[1 - axis], np.nan)
    ordered = np.sort(values, axis=axis)
    count = (~np.isnan(values)).sum(axis=axis, keepdims=True)
    low, high = (np.take_along_axis(ordered, at, axis) for at in (np.maximum(count - 1, 0) // 2, count // 2))
    return np.asarray(((low + high) / 2).squeeze(axis))


def collapse(intensities: Floats, units: Sequence[Unit]) -> tuple[Floats, Mask]:
    """One column for each unit, and which units were measured at all.

    A value is the median of the repeats that have the peak, or NaN if most of them lack it.
    """
    measured = were_measured(intensities)
    collapsed = np.full((len(intensities), len(units)), np.nan)
    for index, unit in enumerate(units):
        repeats = intensities[:, [column for column in unit.columns if measured[column]]]
        in_half = 2 * (~np.isnan(repeats)).sum(axis=1) >= repeats.shape[1]
        collapsed[in_half, index] = median_of_detected(repeats)[in_half]
    return collapsed, np.array([measured[list(unit.columns)].any() for unit in units], dtype=bool)


def half_minimum(intensities: Floats) -> Floats:
    """Half of each feature's lowest value, as a column."""
    return np.asarray(np.fmin.reduce(intensities, axis=1, keepdims=True, initial=np.nan) / 2)


def filled_logs(intensities: Floats) -> Floats:
    """Base-2 logarithms, with a missing value at half of its feature's lowest."""
    return np.asarray(np.log2(np.where(np.isnan(intensities), half_minimum(intensities), intensities)))


def standardised(rows: Floats) -> Floats:
    """Each row with mean 0 and variance 1. A constant row is all zeros."""
    centred = rows - rows.mean(axis=1, keepdims=True)
    spread = centred.std(axis=1, ddof=1, keepdims=True)
    return np.asarray(centred / np.where(spread > 1e-9, spread, np.inf))
