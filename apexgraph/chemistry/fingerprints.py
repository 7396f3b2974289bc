"""Structures as rows of bits, so that many can be compared at once."""

from functools import cache
from typing import Any

import numpy as np

from apexgraph.chemistry.structures import flat, molecule_of

BITS = 2048


def bit_fingerprint(smiles: str) -> bytes:
    """Morgan counts of radius 2, folded into bits.

    Args:
        smiles: One that RDKit wrote.
    """
    return np.packbits(_generator().GetFingerprintAsNumPy(molecule_of(flat(smiles)))).tobytes()


@cache
def _generator() -> Any:
    from rdkit.Chem import rdFingerprintGenerator

    return rdFingerprintGenerator.GetMorganGenerator(radius=2, fpSize=BITS, countSimulation=True)
