"""Structures as atoms, bonds and coordinates, which the page draws. A picture would be ten times as large."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from apexgraph.chemistry.structures import molecule_of, rdkit_chem
from apexgraph.errors import InputError

MOST_DRAWINGS = 1_000
_STEPS_A_BOND = 20
_RDKIT_BOND_LENGTH = 1.5


def draw_structures(worth: Mapping[str, float], most: int | None) -> dict[str, list[Any]]:
    """The drawings of the SMILES that are most worth one. One that cannot be read is left out."""
    drawings = {}
    for smiles in sorted(worth, key=lambda smiles: -worth[smiles])[:most]:
        try:
            drawings[smiles] = _drawing(smiles)
        except (InputError, ValueError, RuntimeError):
            continue
    return drawings


def _drawing(smiles: str) -> list[Any]:
    """x and y of each atom; two atoms and the order of each bond; and the atoms that need a label."""
    from rdkit.Chem import rdDepictor

    chem = rdkit_chem()
    molecule = chem.Mol(molecule_of(smiles))
    chem.Kekulize(molecule, clearAromaticFlags=True)
    rdDepictor.Compute2DCoords(molecule)
    places = molecule.GetConformer().GetPositions()[:, :2] * (_STEPS_A_BOND / _RDKIT_BOND_LENGTH)
    orders = np.triu(chem.GetAdjacencyMatrix(molecule, useBO=True, force=True))
    first, second = np.nonzero(orders)
    labels = []
    for index in range(len(places)):
        atom = molecule.GetAtomWithIdx(index)
        if atom.GetAtomicNum() != 6 or atom.GetFormalCharge() or atom.GetIsotope() or len(places) == 1:
            labels.append(
                [index, atom.GetSymbol(), atom.GetTotalNumHs(), atom.GetFormalCharge(), atom.GetIsotope()]
            )
    bonds = np.column_stack([first, second, orders[first, second]])
    return [places.round().astype(int).ravel().tolist(), bonds.astype(int).ravel().tolist(), labels]
