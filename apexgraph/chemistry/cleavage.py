"""The fragments that a structure gives when up to three of its bonds break.

A cut is one bond of a chain, or two bonds of a ring. A fragment is what one cut, or two, leave of the
molecule. It is taken as a neutral molecule: at a broken bond a carbon, sulfur or phosphorus gives up a
hydrogen, and any other atom gains one.
"""

from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

import numpy as np

from apexgraph.chemistry.formula import Formula
from apexgraph.chemistry.structures import Molecule, rdkit_chem
from apexgraph.models import Integers

ATOM_KINDS = (
    *("alkyl C", "C beside N or O", "carbonyl C", "unsaturated C"),
    *("N", "unsaturated N", "O", "S or P", "other"),
)
BOND_KINDS = ("chain", "multiple", "ring", "unsaturated ring")
# A broken bond is numbered by its kind, the kind of atom that stays, and the kind that leaves.
NO_BOND = len(BOND_KINDS) * len(ATOM_KINDS) ** 2

_GIVE_UP_HYDROGEN = {0, 1, 2, 3, 7}  # the carbons, and the S or P of an acid
_FEWEST_ATOMS = 3
_HYDROGEN_PLACES = 1024
_WORD = (1 << 64) - 1


class Packing:
    """Writes the parts of one formula as integers, so that adding integers adds formulas."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.places: dict[str, int] = {"H": 1}
        place = _HYDROGEN_PLACES
        for element, count in formula.items():
            if element != "H":
                self.places[element] = place
                place *= count + 3  # so that adding a small loss carries nothing over
        self.heavy_atom = place  # the highest place counts the atoms other than hydrogen

    def atom(self, element: str) -> int:
        return 1 if element == "H" else self.places[element] + self.heavy_atom

    def pack(self, part: Formula) -> int:
        return sum(self.atom(element) * count for element, count in part.items())

    def unpack(self, packed: int) -> Formula:
        return Formula(
            {element: packed // place % self._size(element) for element, place in self.places.items()}
        )

    def counts(self, packed: Integers, element: str) -> Integers:
        return packed // self.places[element] % self._size(element) if element in self.places else packed * 0

    def _size(self, element: str) -> int:
        return _HYDROGEN_PLACES if element == "H" else self.formula[element] + 3


class Fragments(NamedTuple):
    formulas: Integers  # packed
    bonds: Integers  # three for each fragment, filled up with NO_BOND


# What one cut takes: its atoms as bits, its packed formula with the hydrogens that move, and its two bonds.
_Piece = tuple[int, int, int, int]


def cleave(molecule: Molecule, packing: Packing) -> Fragments:
    """Every fragment of three or more heavy atoms. Of two cuts, at least one is in a chain.

    Args:
        molecule: One connected structure.
        packing: That of its formula, or of its formula less a proton if it is a cation.
    """
    chains, rings = _pieces(molecule, packing)
    pieces = [(0, 0, NO_BOND, NO_BOND), *chains, *rings]
    table = np.array([piece[1:] for piece in pieces], dtype=np.int64)
    firsts = len(chains) + 1
    apart = np.arange(firsts)[:, None] < np.arange(len(pieces))
    for shift in range(0, molecule.GetNumAtoms(), 64):
        word = np.array([piece[0] >> shift & _WORD for piece in pieces], dtype=np.uint64)
        apart &= (word[:firsts, None] & word) == 0
    first, second = np.nonzero(apart)
    formulas = packing.pack(packing.formula) - table[first, 0] - table[second, 0]
    large = formulas >= _FEWEST_ATOMS * packing.heavy_atom
    return Fragments(formulas[large], np.column_stack([table[first[large], 1], table[second[large], 1:]]))


def _pieces(molecule: Molecule, packing: Packing) -> tuple[list[_Piece], list[_Piece]]:
    orders = rdkit_chem().GetAdjacencyMatrix(molecule, useBO=True)
    bonded: list[dict[int, float]] = [{} for _ in orders]
    ends = np.nonzero(orders)
    for one, other, order in zip(ends[0].tolist(), ends[1].tolist(), orders[ends].tolist(), strict=True):
        bonded[one][other] = order
    atoms = [molecule.GetAtomWithIdx(index) for index in range(len(orders))]
    symbols = [atom.GetSymbol() for atom in atoms]
    kinds = [_atom_kind(symbol, own, symbols) for symbol, own in zip(symbols, bonded, strict=True)]
    if any(element == "D" or element.startswith("[") for element in packing.formula):
        symbols = [_labelled(atom, packing) for atom in atoms]
    formulas = [packing.atom(s) + atom.GetTotalNumHs() for s, atom in zip(symbols, atoms, strict=True)]
    everything, whole = (1 << len(atoms)) - 1, sum(formulas)

    def broken(goes: int, stays: int, in_ring: bool) -> tuple[int, int]:
        """The bond's number, and the hydrogens that leave with the piece."""
        order, kind = bonded[stays][goes], kinds[stays]
        number = ((2 * in_ring + (order > 1)) * len(ATOM_KINDS) + kind) * len(ATOM_KINDS) + kinds[goes]
        return number, int(order) if kind in _GIVE_UP_HYDROGEN else -int(order)

    chains: list[_Piece] = []
    rings: list[_Piece] = []
    for cycles, bonds in _bonds_by_cycles(bonded, formulas).items():
        # Each bond as its first atom, the two ways to break it, and the side that hangs from it.
        sides = [
            (one, (broken(other, one, cycles > 0), broken(one, other, cycles > 0)), side, formula)
            for (one, other), side, formula in bonds
        ]
        if not cycles:
            for _, (stays, goes), side, formula in sides:
                chains.append((side, formula + goes[1], goes[0], NO_BOND))
                chains.append((everything ^ side, whole - formula + stays[1], stays[0], NO_BOND))
            continue
        # Two bonds part a molecule just when they lie on the same cycles.
        for (atom, ways, side, formula), (atom_2, ways_2, side_2, formula_2) in combinations(sides, 2):
            between, lost = side ^ side_2, abs(formula - formula_2) if side & side_2 else formula + formula_2
            inside, inside_2 = between >> atom & 1, between >> atom_2 & 1
            first, second = ways[inside], ways_2[inside_2]
            rings.append((between, lost + first[1] + second[1], first[0], second[0]))
            first, second = ways[1 - inside], ways_2[1 - inside_2]
            rings.append((everything ^ between, whole - lost + first[1] + second[1], first[0], second[0]))
    return chains, rings


def _bonds_by_cycles(
    bonded: list[dict[int, float]], formulas: list[int]
) -> dict[int, list[tuple[tuple[int, int], int, int]]]:
    """Each bond, with the atoms and the formula that hang from it in a spanning tree."""
    parents, visited = {0: 0}, [0]
    for atom in visited:
        for other in bonded[atom]:
            if other not in parents:
                parents[other] = atom
                visited.append(other)
    bonds = defaultdict(list)
    cycles, cycle = [0] * len(bonded), 1
    for atom in visited:
        for other in bonded[atom]:
            if atom < other and parents[atom] != other and parents[other] != atom:
                bonds[cycle].append(((atom, other), 0, 0))
                cycles[atom] ^= cycle
                cycles[other] ^= cycle
                cycle <<= 1
    below, sums = [1 << atom for atom in range(len(bonded))], list(formulas)
    for atom in visited[:0:-1]:
        parent = parents[atom]
        bonds[cycles[atom]].append(((atom, parent), below[atom], sums[atom]))
        cycles[parent] ^= cycles[atom]
        below[parent] |= below[atom]
        sums[parent] += sums[atom]
    return bonds


def _atom_kind(symbol: str, bonds: dict[int, float], symbols: list[str]) -> int:
    unsaturated = max(bonds.values(), default=1) > 1
    if symbol == "C" and unsaturated:
        return 2 if any(order == 2 and symbols[other] == "O" for other, order in bonds.items()) else 3
    if symbol == "C":
        return int(any(symbols[other] in ("N", "O") for other in bonds))
    return {"N": 4 + unsaturated, "O": 6, "S": 7, "P": 7}.get(symbol, 8)


def _labelled(atom: Molecule, packing: Packing) -> str:
    label = f"[{atom.GetIsotope()}{atom.GetSymbol()}]".replace("[2H]", "D")
    return label if label in packing.places else str(atom.GetSymbol())
