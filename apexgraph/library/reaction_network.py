"""Seed formulas and the reactions between formulas, as arrays."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from apexgraph.chemistry.formula_table import FormulaTable
from apexgraph.chemistry.reactions import Reaction
from apexgraph.models import Integers

_PAIRS_A_PART = 2_000_000


def signed_steps(reactions: Iterable[Reaction]) -> FormulaTable:
    """Each reaction, forwards and backwards."""
    return FormulaTable.of(reaction.change * sign for reaction in reactions for sign in (1, -1)).distinct()


def one_step_from(formulas: FormulaTable, steps: FormulaTable) -> tuple[FormulaTable, Integers]:
    """The molecules that one reaction makes of `formulas`, and from how many of them each is made."""
    codes = (formulas.codes[:, None] + steps.codes).ravel()
    _, first, ways = np.unique(codes, return_index=True, return_counts=True)
    products = FormulaTable(formulas.counts[first // len(steps)] + steps.counts[first % len(steps)])
    possible = products.is_molecule()
    return products[possible], ways[possible]


def links(
    formulas: FormulaTable, others: FormulaTable, steps: FormulaTable
) -> tuple[Integers, Integers, Integers]:
    """Each row of `formulas` that a step turns into a row of `others`: both rows and the step, in order."""
    size = max(1, _PAIRS_A_PART // len(steps))
    parts = [np.empty((3, 0), dtype=np.int64)]
    for start in range(0, len(formulas), size):
        found = others.find(formulas.codes[start : start + size, None] + steps.codes)
        rows, step = np.nonzero(found >= 0)
        parts.append(np.array([rows + start, found[rows, step], step]))
    rows, targets, step = np.concatenate(parts, axis=1)
    return rows, targets, step


@dataclass(frozen=True)
class Network:
    """What a search starts from."""

    seeds: FormulaTable
    steps: FormulaTable

    @cached_property
    def surroundings(self) -> tuple[FormulaTable, Integers]:
        return one_step_from(self.seeds, self.steps)

    def degrees(self, formulas: FormulaTable) -> Integers:
        near, ways = self.surroundings
        return np.append(ways, 0)[near.find(formulas.codes)]
