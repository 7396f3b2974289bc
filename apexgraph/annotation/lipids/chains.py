"""The chains that a spectrum shows, where they add up to a sum composition."""

from dataclasses import dataclass, field
from functools import cache
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from apexgraph.annotation.lipids.peaks import Fragments, strength
from apexgraph.chemistry.elements import ELECTRON_MASS, MASSES
from apexgraph.chemistry.formula import parse_change
from apexgraph.chemistry.lipid_classes import lipid_classes, spell_chain
from apexgraph.chemistry.lipid_species import Species
from apexgraph.models import Floats

_Chain = tuple[int, int]  # carbons and double bonds
_MOST_CHAINS = 12  # the highest ones, which are tried in combination
_ONE_CHAIN = 0.4
_CLEAR_LEAD, _CLEAR_STRENGTH = 4.0, 0.6


class _Ions(NamedTuple):
    """After +, an ion as a change to the free acid; after -, a loss of that. The first `telling` count."""

    changes: str
    usual_height: float
    telling: int = 1
    carbons: range = range(8, 29)
    most_double_bonds: int = 6


_KINDS = {
    "acid": _Ions("+-H +-CHO2 - --H2O", 0.3),
    "acid_loss": _Ions("- +-OH +C3H5O", 0.3),
    "acylium": _Ions("+-OH +C3H5O", 0.05, telling=2),
    "glyceryl": _Ions("+C3H5O +-OH", 0.3),
    "diglyceride": _Ions("+C3H3O2", 0.3, carbons=range(28, 45), most_double_bonds=12),
    "base": _Ions("+N-O2 +NH2-O +N-CO2 +NH4", 0.5, carbons=range(14, 23), most_double_bonds=2),
    "amide": _Ions(
        "+C2H2N +C2H2N-O +N-O +-H +-H3O +C2H4N +C3H4N +O-H +-CH3O +C2H2NO +C2H4NO +C3H4NO",
        0.05, telling=12, carbons=range(14, 29), most_double_bonds=2,
    ),
}  # fmt: skip


@dataclass(frozen=True)
class ChainEvidence:
    """`shorthand` names the chains where every one is seen and no other set comes near."""

    strength: float = 0.0
    chains: tuple[str, ...] = ()
    shorthand: str | None = None
    mz: Floats = field(default_factory=lambda: np.empty(0))


def find_chains(fragments: Fragments, one: Species, kind: str, core_mz: float, charge: int) -> ChainEvidence:
    """The best set of chains whose ions are in the spectrum and which fit the sum composition."""
    ions = _KINDS[kind]
    chains, masses, is_loss = _ion_table(kind)
    mz = np.where(is_loss, core_mz - masses, masses - charge * ELECTRON_MASS)
    heights = np.sort(fragments.height_at(mz[:, : ions.telling]), axis=1)
    # So many ions are tried for an amide that one alone may be chance.
    heights = heights[:, -2 if kind == "amide" else -1]
    seen = [int(index) for index in np.argsort(-heights)[:_MOST_CHAINS] if heights[index]]
    lipid_class = lipid_classes()[one.lipid_class]
    is_ether = one.subclass.endswith("O-")
    # An ether chain, and a sphingolipid's other half, are known only by difference.
    by_difference = is_ether or lipid_class.sphingoid
    count = 2 if kind == "diglyceride" else lipid_class.chains - by_difference
    sets = []
    for members in combinations_with_replacement(seen, count):
        carbons = one.carbons - sum(chains[member][0] for member in members)
        bonds = one.double_bonds - sum(chains[member][1] for member in members)
        if _is_the_rest(carbons, bonds, kind, by_difference):
            sets.append((min(heights[member] / members.count(member) ** 0.5 for member in members), members))
    if not sets and seen and kind == "acid_loss":
        # A weak spectrum shows only the loss of the chain that leaves most readily.
        level = _ONE_CHAIN * strength(heights[seen[0]], ions.usual_height)
        return ChainEvidence(level, (spell_chain(*chains[seen[0]]),), None, mz[seen[0]])
    if not sets or not count:
        return ChainEvidence()
    sets.sort(reverse=True)
    height, best = sets[0]
    found, level = sorted(chains[member] for member in best), strength(height, ions.usual_height)
    stray = max((heights[chain] for chain in seen if chain not in best), default=0.0)
    runner_up = sets[1][0] if len(sets) > 1 else 0.0
    is_clear = level >= _CLEAR_STRENGTH and height >= max(_CLEAR_LEAD * runner_up, stray)
    # One peak often holds several isomers, whose chains all explain fragments.
    shown = sorted({member for _, members in (sets[:1] if by_difference else sets) for member in members})
    return ChainEvidence(
        level,
        tuple(spell_chain(*chain) for chain in found),
        _shorthand(one, kind, found) if is_clear and not is_ether else None,
        mz[shown].ravel(),
    )


def _is_the_rest(carbons: int, double_bonds: int, kind: str, one_unseen: bool) -> bool:
    if not one_unseen:
        return carbons == double_bonds == 0
    return (12 <= carbons <= (32 if kind == "base" else 22)) and 0 <= double_bonds <= 3


def _shorthand(one: Species, kind: str, chains: list[_Chain]) -> str | None:
    if kind == "base":
        # With a third oxygen, a phytosphingosine and a hydroxy acid give the same ions.
        acid = spell_chain(one.carbons - chains[0][0], one.double_bonds - chains[0][1])
        is_plain = one.subclass.endswith(";O2")
        return f"{one.lipid_class} {spell_chain(*chains[0], oxygens=2)}/{acid}" if is_plain else None
    if kind in ("amide", "diglyceride") or one.subclass != one.lipid_class:
        return None
    return f"{one.lipid_class} {'_'.join(spell_chain(*chain) for chain in chains)}"


@cache
def _ion_table(kind: str) -> tuple[list[_Chain], Floats, Floats]:
    """The chains, the mass of each of their ions or losses, and which of those are losses."""
    ions = _KINDS[kind]
    chains = [
        (carbons, bonds)
        for carbons in ions.carbons
        for bonds in range(min(ions.most_double_bonds, max(1, carbons // 2 - 4)) + 1)
    ]
    acids = np.array([12 * c + 2 * (c - d) * MASSES["H"] + 2 * MASSES["O"] for c, d in chains])
    words = ions.changes.split()
    changes = np.array([parse_change(word[1:]).mass if word[1:] else 0.0 for word in words])
    return chains, acids[:, None] + changes, np.array([word[0] == "-" for word in words])
