"""Every formula whose composition a compound could have.

Only skeletons are held: formulas with as much hydrogen as they can take. Each ring or double bond is H2 less.
"""

from functools import lru_cache

import numpy as np

from apexgraph.annotation.scoring.composition_odds import composition_odds
from apexgraph.chemistry.elements import MASSES
from apexgraph.chemistry.formula_table import COLUMN, ELEMENTS, FormulaTable
from apexgraph.chemistry.windows import spans, within
from apexgraph.models import Floats, Integers

HEAVIEST_DA = 1500.0
MOST_ATOMS = {"O": 36, "N": 16, "S": 4, "P": 3, "Cl": 6, "F": 9, "Br": 4, "I": 4, "Si": 8, "Se": 1}
MOST_CARBON, MOST_UNSATURATION = 90, 30
_LOWEST_ODDS = -7.5
_H2 = 2 * MASSES["H"]


def plausible_formulas(elements: frozenset[str], low: Floats, high: Floats) -> tuple[Integers, FormulaTable]:
    """The formulas whose mass lies in each window, with the number of the window."""
    skeletons, fewest, most = _skeletons(elements)
    window, unsaturation = spans(
        np.zeros(len(low), dtype=np.int64),
        np.clip(low / 15 + 3, 0, MOST_UNSATURATION + 1).astype(np.int64) * (low <= HEAVIEST_DA),
    )
    pair, row = within(skeletons.masses, low[window] + unsaturation * _H2, high[window] + unsaturation * _H2)
    unsaturation = unsaturation[pair]
    kept = np.flatnonzero((unsaturation >= fewest[row]) & (unsaturation <= most[row]))
    return window[pair[kept]], skeletons[row[kept]].with_hydrogens(-2 * unsaturation[kept])


@lru_cache(maxsize=2)
def _skeletons(elements: frozenset[str]) -> tuple[FormulaTable, Integers, Integers]:
    """In order of mass, with the range of each one's unsaturation. They grow by one atom while plausible."""
    counts = np.zeros((MOST_CARBON, len(ELEMENTS)), dtype=np.int16)
    counts[:, COLUMN["C"]] = np.arange(1, MOST_CARBON + 1)
    table = _saturated(FormulaTable(counts))
    for element, most_atoms in MOST_ATOMS.items():
        grown = [table]
        for _ in range(most_atoms * (element in elements)):
            counts = grown[-1].counts.copy()
            counts[:, COLUMN[element]] += 1
            larger = _saturated(FormulaTable(counts))
            # Oxygen comes first and is not judged alone, as phosphorus and sulfur account for much of it.
            grown.append(larger if element == "O" else larger[_best_odds(larger) >= _LOWEST_ODDS])
        table = FormulaTable.join(grown)
    table = table[np.argsort(table.masses)]
    carbon, nitrogen = table.count("C"), table.count("N")
    fewest = np.maximum(np.maximum(nitrogen, (table.count("O") - 3 * _acids(table)) // 3) - 3, 0)
    most = np.minimum(0.7 * carbon + 0.5 * nitrogen + 2, table.count("H") // 2)
    return table, fewest.astype(np.int64), most.astype(np.int64)


def _best_odds(skeletons: FormulaTable) -> Floats:
    """At about the likeliest unsaturation."""
    likeliest = np.maximum(
        np.maximum(skeletons.count("N"), skeletons.count("O") // 3) - 1,
        skeletons.count("C") * np.where(skeletons.has_halogen() | (skeletons.count("N") > 1), 0.4, 0.15),
    )
    usual = skeletons.with_hydrogens(-2 * likeliest.astype(np.int64))
    return np.where(usual.masses <= HEAVIEST_DA, composition_odds(usual), -np.inf)


def _acids(skeletons: FormulaTable) -> Integers:
    return (skeletons.count("P") + skeletons.count("S")).astype(np.int64)


def _saturated(formulas: FormulaTable) -> FormulaTable:
    return formulas.with_hydrogens((2 * formulas.unsaturation).astype(np.int64))
