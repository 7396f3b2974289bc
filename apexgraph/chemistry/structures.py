"""Chemical structures, read by RDKit. It is slow to import, so that waits until the first is read."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, TypeAlias

from apexgraph.chemistry.elements import MASSES
from apexgraph.chemistry.formula import Formula
from apexgraph.errors import InputError

Molecule: TypeAlias = Any  # an rdkit.Chem.Mol

# Two compounds are relatives from this Tanimoto similarity on.
RELATIVES_FROM = 0.35
# InChI does not say where a mobile hydrogen is, and RDKit then draws an amide as an imidic acid.
# In each path the first atom hands its hydrogen to the last.
_UNUSUAL_TAUTOMERS = (
    "[OX2H,SX2H]-[#6]=,:[#7X2]",
    "[OX2H]-c:c:c:[nX2]",
    "[nH]:c=[NX2]",
    "[nH]:c:[nX2]:c=[NX2]",
    "[nH]:c:c:c=[NX2]",
)
_STEREO_MARKS = re.compile(r"@(?:TH|AL|SP|TB|OH)\d+|[@/\\]")


@dataclass(frozen=True)
class Structure:
    """A compound without its counter-ions and solvent, and neutral unless its charge is permanent.

    Attributes:
        smiles: RDKit's canonical SMILES, with stereochemistry and isotope labels.
        inchikey: The standard InChIKey.
        formula: In Hill order. That of a charged compound, such as choline, is the ion's.
        charge: The charge that no proton can remove.
    """

    smiles: str
    inchikey: str
    formula: str
    charge: int

    @property
    def skeleton(self) -> str:
        """The InChIKey's first block, which stereoisomers share."""
        return self.inchikey[:14]


@cache
def rdkit_chem() -> Any:
    """The module `rdkit.Chem`."""
    from rdkit import Chem

    return Chem


def quietly() -> Any:
    """A context in which RDKit prints nothing. It leaves a calling program's own logging as it was."""
    from rdkit import rdBase

    return rdBase.BlockLogs()


@lru_cache(maxsize=16384)
def read_structure(text: str) -> Structure:
    """Read a structure. Of a salt or a mixture, the largest organic part is kept.

    Args:
        text: A SMILES or an InChI.

    Raises:
        InputError: It is neither, or it is no single compound, as with an R group.
    """
    text = text.strip().strip('"').strip()
    if re.fullmatch(r"(InChIKey=)?[A-Z]{14}-[A-Z]{10}-[A-Z]", text):
        raise InputError(f"{text!r} is an InChIKey, from which no structure can be read")
    inchi = re.fullmatch(r"(?:inchi=)*(1S?/\S+)", text, flags=re.IGNORECASE)
    # RDKit would take what follows a space for a name, and read "N A" as ammonia.
    readable = text.isascii() and re.fullmatch(r"\S+(\s+\|.*\|)?", text)
    molecule = None
    with quietly():
        if inchi and readable:
            molecule = rdkit_chem().MolFromInchi(f"InChI={inchi[1]}", logLevel=None)
            molecule = molecule and _usual_tautomer(molecule)
        elif readable:
            molecule = rdkit_chem().MolFromSmiles(text)
        if molecule is None:
            raise InputError(f"{_short(text)} is not a valid SMILES or InChI")
        return _structure(molecule, _short(text))


def read_molfile(block: str) -> Structure:
    """Read the atoms and bonds of one record of an SDF file, as `read_structure` reads a SMILES.

    Args:
        block: The record, up to its `M  END`.
    """
    with quietly():
        molecule = rdkit_chem().MolFromMolBlock(block)
        if molecule is None or not molecule.GetNumAtoms():
            raise InputError("the molfile holds no valid structure")
        return _structure(molecule, "the molfile")


def flat(smiles: str) -> str:
    """A SMILES without its stereochemistry, which RDKit reads in half the time.

    Args:
        smiles: One that RDKit wrote.
    """
    return _STEREO_MARKS.sub("", smiles)


@lru_cache(maxsize=2048)
def molecule_of(smiles: str) -> Molecule:
    """RDKit's molecule, which callers share and must not change.

    Args:
        smiles: A valid SMILES, such as a `Structure`'s.
    """
    with quietly():
        molecule = rdkit_chem().MolFromSmiles(smiles)
    if molecule is None:
        raise InputError(f"{_short(smiles)} is not a valid SMILES")
    return molecule


@lru_cache(maxsize=16384)
def fingerprint(smiles: str) -> Any:
    """Morgan counts of radius 2, without stereochemistry.

    Args:
        smiles: A valid SMILES.
    """
    return _morgan().GetSparseCountFingerprint(molecule_of(smiles))


def tanimoto(first: Structure | str, second: Structure | str) -> float:
    """The similarity of two structures from 0 to 1, by Morgan counts of radius 2.

    Args:
        first: A structure, or its SMILES.
        second: Another.
    """
    from rdkit import DataStructs

    prints = (fingerprint(one if isinstance(one, str) else one.smiles) for one in (first, second))
    return float(DataStructs.TanimotoSimilarity(*prints))


@cache
def pattern(smarts: str) -> Molecule:
    """A compiled substructure.

    Args:
        smarts: Its SMARTS.
    """
    return rdkit_chem().MolFromSmarts(smarts)


@cache
def _morgan() -> Any:
    from rdkit.Chem import rdFingerprintGenerator

    return rdFingerprintGenerator.GetMorganGenerator(radius=2)


def _short(text: str) -> str:
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def _structure(molecule: Molecule, what: str) -> Structure:
    chem = rdkit_chem()
    if molecule.HasSubstructMatch(pattern("[#0]")):
        raise InputError(f"{what} has an open position, such as an R group, so it is no single compound")
    if len(chem.GetMolFrags(molecule)) > 1:
        parts = chem.GetMolFrags(molecule, asMols=True)
        molecule = max(parts, key=lambda part: (part.HasSubstructMatch(pattern("[#6]")), part.GetNumAtoms()))
    if is_changed := chem.GetFormalCharge(molecule) or molecule.HasSubstructMatch(pattern("[+;!H0]")):
        molecule = _neutralised(molecule)
    inchikey = chem.MolToInchiKey(molecule)
    if not inchikey:
        raise InputError(f"{what} is a structure that has no InChIKey")
    formula = _formula(molecule, what)
    smiles = chem.MolToSmiles(molecule)
    if is_changed and chem.MolFromSmiles(smiles) is None:
        raise InputError(f"{what} has no valid neutral form")
    return Structure(smiles, inchikey, str(formula), chem.GetFormalCharge(molecule))


def _neutralised(molecule: Molecule) -> Molecule:
    from rdkit.Chem.MolStandardize import rdMolStandardize

    # A ring may be aromatic only as its anion, and would give a SMILES that cannot be read again.
    molecule = rdkit_chem().Mol(molecule)
    rdkit_chem().Kekulize(molecule, clearAromaticFlags=True)
    molecule = rdMolStandardize.Uncharger().uncharge(molecule)
    # Lists draw carnitine and its like as cations, but the compound is the inner salt.
    acids = molecule.GetSubstructMatches(pattern("[OX2H;$(O[C,P,S]=O)]"))
    for (index,) in acids[: max(rdkit_chem().GetFormalCharge(molecule), 0)]:
        oxygen = molecule.GetAtomWithIdx(index)
        oxygen.SetFormalCharge(-1)
        oxygen.SetNumExplicitHs(0)
        oxygen.UpdatePropertyCache()
    rdkit_chem().SanitizeMol(molecule, catchErrors=True)
    return molecule


def _formula(molecule: Molecule, what: str) -> Formula:
    from rdkit.Chem.rdMolDescriptors import CalcMolFormula

    counts: Counter[str] = Counter()
    for symbol, count in re.findall(r"(\[\w+\]|[A-Z][a-z]?)(\d*)", CalcMolFormula(molecule, True, True)):
        # A label of the usual isotope changes no mass.
        symbol = {"[1H]": "H", "[12C]": "C", "[14N]": "N", "[16O]": "O"}.get(symbol, symbol)
        if symbol not in MASSES:
            raise InputError(f"{what} holds {symbol}, whose mass is not known here")
        counts[symbol] += int(count or 1)
    return Formula(counts)


def _usual_tautomer(molecule: Molecule) -> Molecule:
    for smarts in _UNUSUAL_TAUTOMERS:
        tried: set[tuple[int, ...]] = set()
        while paths := sorted(set(molecule.GetSubstructMatches(pattern(smarts))) - tried):
            tried.add(paths[0])
            molecule = _hydrogen_moved(molecule, paths[0]) or molecule
    return molecule


def _hydrogen_moved(molecule: Molecule, path: tuple[int, ...]) -> Molecule | None:
    """None where the rings then have no Kekulé form."""
    chem = rdkit_chem()
    moved = chem.RWMol(molecule)
    for index, change in ((path[0], -1), (path[-1], 1)):
        atom = moved.GetAtomWithIdx(index)
        atom.SetNumExplicitHs(atom.GetTotalNumHs() + change)
        atom.SetNoImplicit(True)
    for ends, order in ((path[:2], chem.BondType.DOUBLE), (path[-2:], chem.BondType.SINGLE)):
        bond = moved.GetBondBetweenAtoms(*ends)
        if not bond.GetIsAromatic():
            bond.SetBondType(order)
            bond.SetStereo(chem.BondStereo.STEREONONE)
    return None if chem.SanitizeMol(moved, catchErrors=True) else moved.GetMol()
