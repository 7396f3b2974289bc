"""How much a formula's composition looks like a known compound's.

It is a logistic regression of "is in the library" over all formulas. scripts/fit_composition.py fits it.
"""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from apexgraph.annotation.scoring.model import load_model
from apexgraph.chemistry.formula_table import FormulaTable
from apexgraph.models import Floats

_Values: TypeAlias = NDArray[np.floating[Any]]

_ROWS_A_PART = 20_000  # few enough for the processor's cache
_ELEMENTS = ("C", "N", "O", "P", "S", "F", "Cl", "Br", "I", "Si", "Se")


def traits(formulas: FormulaTable) -> Iterator[tuple[str, _Values]]:
    c, n, o, p, s, f, cl, br, i, si, se = (
        formulas.count(element).astype(np.float32) for element in _ELEMENTS
    )
    unsaturation = formulas.unsaturation.astype(np.float32)
    has_p, has_s, has_f, has_heavy = (np.minimum(atoms, 1) for atoms in (p, s, f, cl + br + i))
    has_halogen, free_oxygen = np.maximum(has_f, has_heavy), o - 3 * (p + s)

    def beyond(excess: _Values) -> _Values:
        return np.maximum(excess, 0)

    yield "constant", np.ones_like(c)
    yield "carbon", c
    yield "log carbon", np.log(np.maximum(c, 1))
    yield "nitrogen", n
    yield "nitrogen beyond 2", beyond(n - 2)
    yield "nitrogen beyond 5", beyond(n - 5)
    yield "nitrogen beyond oxygen", beyond(n - o - 1)
    yield "nitrogen beyond unsaturation", beyond(n - unsaturation - 1)
    yield "nitrogen beyond a third of carbon", beyond(n - c / 3)
    yield "nitrogen and much oxygen", np.minimum(n, 3) * beyond(free_oxygen - n - 4)
    yield "oxygen", o
    yield "no oxygen", beyond(1 - o)
    yield "oxygen beyond carbon", beyond(free_oxygen - c)
    yield "saturation of oxygen", beyond(free_oxygen / 3 - unsaturation - 1)
    yield "phosphorus", p
    yield "any phosphorus", has_p
    yield "phosphorus short of oxygen", beyond(3 * p + has_p - o - s)
    yield "phosphorus and unsaturation", has_p * beyond(unsaturation - n)
    yield "sulfur", s
    yield "any sulfur", has_s
    yield "sulfur and phosphorus", np.minimum(s, p)
    yield "sulfur and carbon beyond 25", has_s * beyond(c - 25)
    yield "unsaturation", unsaturation
    yield "unsaturation beyond aromatic", beyond(unsaturation - 0.7 * c - 0.5 * n - 1)
    yield "unsaturation beyond 0.55 of carbon", beyond(unsaturation - 0.55 * c - 0.5 * n)
    yield "unsaturation short of 2", beyond(2 - unsaturation)
    yield "nitrogen and saturation", np.minimum(beyond(n - 1), 3) * beyond(0.3 * c - unsaturation)
    yield "carbon beyond its oxygen", beyond(c - 22 - 3 * o)
    yield "fluorine", f
    yield "any fluorine", has_f
    yield "chlorine", cl
    yield "bromine", br
    yield "iodine", i
    yield "any chlorine, bromine or iodine", has_heavy
    yield "kinds of halogen beyond 1", beyond(has_f + sum(np.minimum(atoms, 1) for atoms in (cl, br, i)) - 1)
    yield "halogen and oxygen beyond 4", has_halogen * beyond(o - 4)
    yield "halogen and carbon beyond 28", has_halogen * beyond(c - 28)
    yield "halogen and phosphorus", has_halogen * p
    yield "halogen and nitrogen", has_halogen * np.minimum(n, 3)
    yield "halogen and saturation", has_halogen * beyond(0.45 * c - unsaturation)
    yield "silicon", si
    yield "any silicon", np.minimum(si, 1)
    yield "selenium", se


def composition_odds(formulas: FormulaTable) -> Floats:
    """The log odds that a formula is a known compound's."""
    weights, odds = load_model("composition").weights, np.zeros(len(formulas), dtype=np.float32)
    for start in range(0, len(formulas), _ROWS_A_PART):
        rows = slice(start, start + _ROWS_A_PART)
        for name, values in traits(formulas[rows]):
            odds[rows] += weights[name] * values
    return odds.astype(float)
