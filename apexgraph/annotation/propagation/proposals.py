"""What an annotated feature proposes for a neighbour: the arithmetic of its formula, and its name."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from typing import Any, NamedTuple

from apexgraph.annotation.propagation.seeds import Start
from apexgraph.chemistry.adducts import Adduct
from apexgraph.chemistry.formula import Formula, parse_change

SAME_MASS = ""  # the transformation that changes nothing, and so leads to an isomer

_CACHED = 65_536
_text = lru_cache(maxsize=_CACHED)(Formula.__str__)


class Pair(NamedTuple):
    """A row of cypher/propagate/neighbours."""

    parent: int
    neighbour: int
    spectral: bool
    homologous: bool
    transformations: list[str]
    cosine: float | None


@dataclass(eq=False)
class Proposal:
    """An annotation of the feature at `position`. A seed's own has no parent.

    `properties` is what Cypher decided about it, and `spreads` whether the next hop starts from it.
    """

    position: int
    start: Start
    formula: Formula | None
    name: str | None
    parent: Proposal | None = None
    pair: Pair | None = None
    mz_step: float = 0.0
    transformation: str | None = None
    change: str | None = None
    error_ppm: float | None = None
    listed_odds: float = 0.0
    fitted_odds: float = 0.0
    spreads: bool = False
    properties: dict[str, Any] = field(default_factory=dict)

    @property
    def hops(self) -> int:
        return self.parent.hops + 1 if self.parent else 0

    @cached_property
    def formula_text(self) -> str | None:
        return _text(self.formula) if self.formula else None

    @property
    def spectral(self) -> bool:
        return bool(self.pair and self.pair.spectral)

    @property
    def homologous(self) -> bool:
        return bool(self.pair and self.pair.homologous)

    def layers(self, alike: bool = False) -> str:
        joined = {
            "spectral": self.spectral or alike,
            "mass": self.transformation,
            "homologous": self.homologous,
        }
        return "+".join(layer for layer, joins in joined.items() if joins)


@cache
def molecular_change(transformation: str, is_loss: bool, ion: Adduct | None) -> Formula | None:
    """The change of one molecule, if a step in m/z can be one.

    A dimer's step is shared by two molecules, and a doubly charged ion's is half a change.
    """
    multimer, charge = (ion.multimer, abs(ion.charge)) if ion else (1, 1)
    step = parse_change(transformation) * (-charge if is_loss else charge) if transformation else Formula()
    if any(count % multimer for count in step.values()):
        return None
    return Formula({element: count // multimer for element, count in step.items()})


@lru_cache(maxsize=_CACHED)
def changed(formula: Formula, change: Formula) -> Formula | None:
    """A formula cannot lose atoms that it does not have."""
    result = formula + change
    return result if min(result.values(), default=-1) > 0 else None


def by_change(
    parent: Proposal,
    pair: Pair,
    mz: float,
    mz_step: float,
    change: Formula,
    transformation: str | None = None,
) -> Proposal | None:
    """The parent's formula with this change, where that is possible."""
    start, text = parent.start, _spelt_step(transformation, change, mz_step, parent)
    if parent.formula is None or start.molecule is None or start.ion is None:
        name = parent.name and parent.name + text
        return Proposal(pair.neighbour, start, None, name, parent, pair, mz_step, transformation, text)
    if (formula := changed(parent.formula, change)) is None:
        return None
    from_seed = _spelt(formula - start.molecule) if parent.parent else text
    name = start.name and (start.name + from_seed if from_seed else f"isomer of {start.name}")
    error_ppm = start.ion.error_ppm(formula, mz)
    return Proposal(
        pair.neighbour, start, formula, name, parent, pair, mz_step, transformation, text or None, error_ppm
    )


def by_mz_step(parent: Proposal, pair: Pair, mz_step: float) -> Proposal:
    """A name with the difference in m/z, and no formula."""
    text = f"{mz_step:+.4f}"
    return Proposal(
        pair.neighbour,
        parent.start,
        None,
        parent.name and parent.name + text,
        parent,
        pair,
        mz_step,
        None,
        text,
    )


def _spelt_step(transformation: str | None, change: Formula, mz_step: float, parent: Proposal) -> str:
    """The user's own spelling, such as HPO3, where that is the whole change."""
    ion, sign = parent.start.ion, "-" if mz_step < 0 else "+"
    if not transformation:
        return _spelt(change)
    if "-" not in transformation and (ion is None or ion.multimer == abs(ion.charge)):
        return sign + transformation
    return f"{sign}({transformation})" if parent.parent else _spelt(change)


def _spelt(change: Formula) -> str:
    text = str(change)
    return f"+{text}" if text and not text.startswith("-") else text
