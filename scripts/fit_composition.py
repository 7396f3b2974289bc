"""Fit apexgraph/data/models/composition.json to the formulas of the built-in library."""

import json
from pathlib import Path

import numpy as np

from apexgraph.annotation.assignment.plausible import HEAVIEST_DA, MOST_ATOMS, MOST_CARBON, MOST_UNSATURATION
from apexgraph.annotation.scoring.composition_odds import traits
from apexgraph.chemistry.formula_table import COLUMN, ELEMENTS, FormulaTable
from apexgraph.library.builtin import known_formulas

MODEL = Path(__file__).resolve().parents[1] / "apexgraph/data/models/composition.json"
DRAWS = 250_000
# The other formulas are too many to list. They are drawn with these mean counts, and weighted to make up.
MEANS = {"C": 28, "O": 7, "N": 2.5, "S": 0.45, "P": 0.3, "F": 0.35, "Cl": 0.25, "Br": 0.08, "I": 0.06}
MEANS |= {"Si": 0.04, "Se": 0.02, "H": 12}  # H stands for the unsaturation


def in_scope(table: FormulaTable) -> np.ndarray:
    keep = table.is_molecule() & (table.masses <= HEAVIEST_DA) & (table.unsaturation <= MOST_UNSATURATION)
    for element, most in (MOST_ATOMS | {"C": MOST_CARBON}).items():
        keep &= table.count(element) <= most
    return keep


def draw_formulas() -> tuple[FormulaTable, np.ndarray]:
    """Random formulas, and how many each stands for."""
    generator = np.random.default_rng(0)
    counts, chance = np.zeros((DRAWS, len(ELEMENTS)), dtype=np.int16), np.ones(DRAWS)
    for element, mean in MEANS.items():
        stop = 1 / (1 + mean)
        counts[:, COLUMN[element]] = drawn = generator.geometric(stop, DRAWS) - 1
        chance *= stop * (1 - stop) ** drawn
    unsaturation = counts[:, COLUMN["H"]].copy()
    counts[:, COLUMN["H"]] = 0
    counts[:, COLUMN["H"]] = 2 * (FormulaTable(counts).unsaturation - unsaturation)
    return FormulaTable(counts), 1 / (DRAWS * chance)


def main() -> None:
    known = FormulaTable.parse(known_formulas()["formula"].tolist())
    known = known[in_scope(known)].distinct()
    others, weights = draw_formulas()
    kept = in_scope(others) & (known.find(others.codes) < 0)
    columns = dict(traits(FormulaTable.join([known, others[kept]])))
    design = np.column_stack(list(columns.values())).astype(float)
    is_known, weights = np.arange(len(design)) < len(known), np.append(np.ones(len(known)), weights[kept])

    fitted = np.zeros(len(columns))
    for _ in range(60):  # Newton's method
        chance = 1 / (1 + np.exp(-np.clip(design @ fitted, -60, 60)))
        curvature = (design.T * (weights * chance * (1 - chance))) @ design + np.eye(len(fitted))
        step = np.linalg.solve(curvature, design.T @ (weights * (is_known - chance)) - fitted)
        fitted += step
        if np.abs(step).max() < 1e-3:
            break
    MODEL.write_text(
        json.dumps({"weights": dict(zip(columns, fitted.round(3).tolist(), strict=True))}, indent=2) + "\n"
    )


if __name__ == "__main__":
    main()
