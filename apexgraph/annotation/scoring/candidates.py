"""Candidate formulas for features, as parallel arrays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from apexgraph.chemistry.adducts import Adduct
from apexgraph.chemistry.formula_table import FormulaTable, Mask
from apexgraph.errors import InputError
from apexgraph.models import Floats, Integers


@dataclass(frozen=True)
class Candidates:
    search: Integers  # which search each belongs to: a feature's position, or a higher number for a decoy
    position: Integers
    formulas: FormulaTable
    adduct: Integers  # its place in the run's list of adducts
    error_ppm: Floats
    # The unweighted terms, under names such as "mass.likelihood", and what else is noted of a candidate.
    evidence: dict[str, Floats] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.search)

    def __getitem__(self, rows: Integers | Mask | slice) -> Candidates:
        if not isinstance(rows, slice) and rows.dtype == bool:
            rows = np.flatnonzero(rows)
        evidence = {name: values[rows] for name, values in self.evidence.items()}
        return Candidates(
            self.search[rows],
            self.position[rows],
            self.formulas[rows],
            self.adduct[rows],
            self.error_ppm[rows],
            evidence,
        )

    @classmethod
    def join(cls, parts: Sequence[Candidates]) -> Candidates:
        return cls(
            np.concatenate([part.search for part in parts]),
            np.concatenate([part.position for part in parts]),
            FormulaTable.join(part.formulas for part in parts),
            np.concatenate([part.adduct for part in parts]),
            np.concatenate([part.error_ppm for part in parts]),
            {name: np.concatenate([part.evidence[name] for part in parts]) for name in parts[0].evidence},
        )

    @property
    def starts(self) -> Integers:
        """Where each search starts, and where the last one ends. The rows must be grouped by search."""
        return np.flatnonzero(np.diff(self.search, prepend=-1, append=-1))

    @property
    def groups(self) -> Integers:
        """The place of each row's search among `starts`."""
        return np.asarray(np.cumsum(np.diff(self.search, prepend=-1) != 0) - 1)

    def noting(self, evidence: dict[str, Floats]) -> Candidates:
        return replace(self, evidence=self.evidence | evidence)

    def best_of_search(self, values: Floats) -> Integers:
        """For each row, the row of its search that has the highest of `values`."""
        return np.asarray(np.lexsort((-values, self.groups))[self.starts[:-1]][self.groups])

    def ions(self, adducts: Sequence[Adduct]) -> FormulaTable:
        """The atoms of each ion. A count is negative where a formula cannot supply a loss."""
        multimers = np.array([adduct.multimer for adduct in adducts], dtype=np.int16)
        changes = FormulaTable.of(adduct.change for adduct in adducts)
        return FormulaTable(self.formulas.counts * multimers[self.adduct, None] + changes[self.adduct].counts)


def check_count(candidates: int, limit: int, ppm: float) -> None:
    if candidates > limit:
        raise InputError(
            f"At {ppm:g} ppm there would be over {limit:,} candidate formulas, which is the limit",
            hint="Give a narrower --ppm, or fewer --adducts or --elements.",
        )
