"""Many formulas at once, as a matrix of element counts."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from apexgraph.chemistry.elements import MASSES, VALENCES
from apexgraph.chemistry.formula import Formula
from apexgraph.models import Floats, Integers

Mask: TypeAlias = NDArray[np.bool_]

# In Hill order. A formula with any other element is never a candidate.
ELEMENTS = ("C", "H", "Br", "Cl", "F", "I", "N", "O", "P", "S", "Se", "Si")
COLUMN = {element: column for column, element in enumerate(ELEMENTS)}

_MASSES = np.array([MASSES[element] for element in ELEMENTS])
_BONDS = np.array([VALENCES[element] - 2 for element in ELEMENTS], dtype=np.int16)
_CODES = np.random.default_rng(0).integers(1, 2**62, len(ELEMENTS))
# By the bytes of a symbol's one or two letters.
_COLUMNS = np.full((128, 128), -1)
for _element, _column in COLUMN.items():
    _COLUMNS[ord(_element[0]), ord(_element[1]) if _element[1:] else 0] = _column
_MOST_DIGITS = 4


@dataclass(frozen=True)
class FormulaTable:
    counts: NDArray[np.int16]  # formulas by ELEMENTS

    @classmethod
    def parse(cls, texts: Sequence[str]) -> FormulaTable:
        """Read formulas in Hill order. One with an element outside ELEMENTS becomes an empty row."""
        letters = np.frombuffer("\n".join([*texts, "\n" * 6]).encode("ascii", "replace"), dtype=np.uint8)
        rows = np.cumsum(letters == ord("\n"))
        upper, lower, digit = (
            (letters >= ord(first)) & (letters <= ord(last)) for first, last in ("AZ", "az", "09")
        )
        starts = np.flatnonzero(upper)
        columns = _COLUMNS[letters[starts], letters[starts + 1] * lower[starts + 1]]
        at, numbers = starts + 1 + lower[starts + 1], np.zeros(len(starts), dtype=np.int16)
        for _ in range(_MOST_DIGITS):
            numbers = np.where(digit[at], numbers * 10 + letters[at] - ord("0"), numbers)
            at += digit[at]
        counts = np.zeros((len(texts), len(ELEMENTS)), dtype=np.int16)
        counts[rows[starts], columns] = np.maximum(numbers, 1)
        counts[rows[starts[(columns < 0) | digit[at]]]] = 0
        counts[rows[~(upper | lower | digit) & (letters != ord("\n"))]] = 0
        return cls(counts)

    @classmethod
    def of(cls, formulas: Iterable[Formula]) -> FormulaTable:
        rows = [formula.counts(ELEMENTS) for formula in formulas]
        return cls(np.array(rows, dtype=np.int16).reshape(-1, len(ELEMENTS)))

    @classmethod
    def join(cls, tables: Iterable[FormulaTable]) -> FormulaTable:
        return cls(np.concatenate([table.counts for table in tables]))

    def __len__(self) -> int:
        return len(self.counts)

    def __getitem__(self, rows: Integers | Mask | slice) -> FormulaTable:
        if isinstance(rows, slice):
            return FormulaTable(self.counts[rows])
        # Several times faster than indexing, for rows this short.
        return FormulaTable(self.counts.take(np.flatnonzero(rows) if rows.dtype == bool else rows, axis=0))

    def count(self, element: str) -> NDArray[np.int16]:
        return self.counts[:, COLUMN[element]]

    @cached_property
    def masses(self) -> Floats:
        return np.asarray(np.einsum("ij,j->i", self.counts, _MASSES))

    @cached_property
    def codes(self) -> Integers:
        """A 64-bit hash of each formula. It is linear, so a reaction is one addition."""
        return np.asarray(np.einsum("ij,j->i", self.counts, _CODES))

    @cached_property
    def unsaturation(self) -> Floats:
        return np.asarray(1 + np.einsum("ij,j->i", self.counts, _BONDS) / 2)

    def is_molecule(self) -> Mask:
        """Whether each has carbon, and a whole, non-negative count of rings and double bonds."""
        whole = (self.unsaturation >= 0) & (self.unsaturation % 1 == 0)
        return np.asarray(whole & (self.count("C") > 0) & (self.counts >= 0).all(axis=1))

    def made_of(self, elements: Iterable[str]) -> Mask:
        allowed = set(elements)
        others = [column for element, column in COLUMN.items() if element not in allowed]
        return np.asarray(~self.counts[:, others].any(axis=1))

    def with_hydrogens(self, more: Integers | int) -> FormulaTable:
        counts = self.counts.copy()
        counts[:, COLUMN["H"]] += more
        return FormulaTable(counts)

    def has_halogen(self) -> Mask:
        return np.asarray((self.count("F") | self.count("Cl") | self.count("Br") | self.count("I")) > 0)

    def distinct(self) -> FormulaTable:
        return self[np.sort(np.unique(self.codes, return_index=True)[1])]

    def find(self, codes: Integers) -> Integers:
        """The row that has each code, or -1."""
        return np.asarray(self._index.get_indexer(pd.Index(codes.ravel()))).reshape(codes.shape)

    @cached_property
    def _index(self) -> pd.Index[int]:
        index = pd.Index(self.codes)
        # pandas fills its hash table at the first lookup, and a second thread would use it half full.
        index.get_indexer(pd.Index([0]))
        return index

    def texts(self) -> list[str]:
        """In Hill order, for formulas that have carbon."""
        texts = np.full(len(self), "", dtype=object)
        for element, counts in zip(ELEMENTS, self.counts.T, strict=True):
            if counts.any():
                terms = ["", element, *(f"{element}{count}" for count in range(2, counts.max() + 1))]
                texts += np.array(terms, dtype=object)[counts]
        return list(texts)
