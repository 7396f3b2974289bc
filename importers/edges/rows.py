"""The rows of an edge list, to filter and turn as a whole."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from apexgraph.importers.tables.formats import find
from apexgraph.importers.text.table import Table
from apexgraph.models import FeatureTable, Floats, Integers, LoadReport


@dataclass
class EdgeRows:
    """Some rows of an edge list, with the positions of their two ends."""

    table: Table
    features: FeatureTable
    rows: Integers
    source: Integers
    target: Integers
    report: LoadReport

    @property
    def gaps(self) -> Floats:
        return np.abs(self.features.mz[self.target] - self.features.mz[self.source])

    def texts(self, headings: str) -> list[str]:
        texts = self.table.texts(find(self.table, headings))
        return [texts[row] for row in self.rows.tolist()]

    def numbers(self, headings: str) -> Floats:
        """Each row's value in the first of these columns that has one."""
        values = np.full(len(self.rows), np.nan)
        for column in (self.table.find(heading) for heading in headings.split("|")):
            if column is not None:
                values = np.where(
                    np.isnan(values), self.table.numbers(column, strict=False)[self.rows], values
                )
        return values

    def select(self, chosen: NDArray[Any]) -> EdgeRows:
        return replace(self, rows=self.rows[chosen], source=self.source[chosen], target=self.target[chosen])

    def without(self, dropped: NDArray[np.bool_], reason: str) -> EdgeRows:
        for row in self.rows[dropped].tolist():
            self.report.skip(reason, self.table.place(row))
        return self.select(~dropped)

    def turned(self, where: NDArray[np.bool_]) -> EdgeRows:
        ends = np.where(where, self.target, self.source), np.where(where, self.source, self.target)
        return replace(self, source=ends[0], target=ends[1])

    def light_to_heavy(self) -> EdgeRows:
        return self.turned(self.features.mz[self.source] > self.features.mz[self.target])

    def repeats(self, labels: NDArray[Any] | None = None) -> NDArray[np.bool_]:
        """Which rows join the same two features as an earlier one, with the same label."""
        kinds = (
            np.zeros(len(self.rows), np.int64)
            if labels is None
            else np.unique(labels, return_inverse=True)[1]
        )
        pairs = np.minimum(self.source, self.target) * len(self.features) + np.maximum(
            self.source, self.target
        )
        repeated = np.ones(len(self.rows), dtype=bool)
        repeated[np.unique(pairs * (kinds.max(initial=0) + 1) + kinds, return_index=True)[1]] = False
        return repeated

    def distinct(self) -> EdgeRows:
        return self.without(self.repeats(), "rows that repeat an edge")
