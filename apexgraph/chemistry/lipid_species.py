"""Every plausible sum composition of the lipid classes that labs commonly report."""

from dataclasses import dataclass
from functools import cache

from apexgraph.chemistry.formula import Formula
from apexgraph.chemistry.lipid_classes import lipid_classes, spell_chain

_IONS = {
    "H": "[M+H]+", "Na": "[M+Na]+", "K": "[M+K]+", "NH4": "[M+NH4]+", "-H2O": "[M+H-H2O]+",
    "-H": "[M-H]-", "HCOO": "[M+HCOO]-", "OAc": "[M+CH3COO]-", "Cl": "[M+Cl]-", "-2H": "[M-2H]2-",
}  # fmt: skip

# Subclass | carbons | most double bonds | its ions, the usual one of each polarity first.
_SUBCLASSES = """
    PC          | 24 48 | 12 | H Na K HCOO OAc Cl
    PC O-       | 28 46 | 10 | H Na HCOO OAc Cl
    LPC         | 12 26 |  6 | H Na K HCOO OAc Cl
    LPC O-      | 14 24 |  3 | H Na HCOO OAc
    PE          | 26 46 | 12 | H Na -H
    PE O-       | 28 44 | 10 | H Na -H
    LPE         | 12 24 |  6 | H Na -H
    LPE O-      | 14 22 |  3 | H Na -H
    PS          | 28 44 | 12 | H Na -H
    LPS         | 14 22 |  6 | H -H
    PG          | 26 44 | 12 | NH4 Na H -H
    LPG         | 14 22 |  6 | H NH4 Na -H
    BMP         | 30 44 | 12 | NH4 Na
    PI          | 28 44 | 11 | NH4 Na H -H
    LPI         | 14 22 |  6 | NH4 H Na -H
    PA          | 28 44 | 10 | NH4 Na -H
    LPA         | 14 22 |  6 | -H
    PMeOH       | 28 40 |  6 | -H
    PEt         | 30 40 |  6 | -H
    CL          | 56 82 | 18 | NH4 H Na -H -2H
    TG          | 24 68 | 18 | NH4 Na K
    TG O-       | 44 62 | 10 | NH4 Na
    DG          | 24 46 | 12 | NH4 Na -H2O H
    DG O-       | 30 42 |  7 | NH4 Na
    MG          | 12 24 |  6 | NH4 H Na -H2O
    MGDG        | 28 40 | 10 | NH4 Na HCOO OAc -H
    DGDG        | 28 40 | 10 | NH4 Na HCOO OAc -H
    SQDG        | 28 40 |  8 | NH4 -H
    DGTS        | 28 42 | 10 | H
    LDGTS       | 14 22 |  6 | H
    Cer;O2      | 30 48 |  4 | H -H2O Na HCOO OAc -H Cl
    Cer;O3      | 32 48 |  3 | H -H2O Na HCOO OAc -H Cl
    Cer;O4      | 32 48 |  2 | H -H2O Na HCOO OAc -H Cl
    SM;O2       | 28 46 |  5 | H Na K HCOO OAc Cl
    SM;O3       | 32 44 |  3 | H Na HCOO OAc
    HexCer;O2   | 30 46 |  3 | H -H2O Na HCOO OAc -H Cl
    HexCer;O3   | 32 46 |  3 | H -H2O Na HCOO OAc -H Cl
    HexCer;O4   | 34 46 |  2 | H Na HCOO OAc -H
    Hex2Cer;O2  | 32 44 |  3 | H Na HCOO OAc -H
    Hex3Cer;O2  | 32 44 |  3 | H Na HCOO OAc
    SHexCer;O2  | 32 44 |  3 | H -H
    SHexCer;O3  | 32 44 |  3 | H -H
    CerP;O2     | 32 44 |  2 | H -H
    EPC;O2      | 30 42 |  3 | H -H
    IPC;O3      | 34 46 |  2 | -H
    IPC;O4      | 34 46 |  2 | -H
    GM3;O2      | 32 44 |  3 | H -H
    SPB;O2      | 14 22 |  2 | H -H2O
    SPB;O3      | 16 20 |  1 | H
    SPBP;O2     | 16 20 |  2 | H -H
    CE          | 12 26 |  6 | NH4 Na
    CAR         |  2 26 |  6 | H
    CAR;O       |  4 22 |  3 | H
    FA          | 10 36 |  6 | -H
    NAE         | 12 24 |  6 | H
"""


@dataclass(frozen=True)
class Subclass:
    """A class with its ether or extra oxygens, such as `PC O-` or `Cer;O3`, and the ions that it gives."""

    name: str
    lipid_class: str
    ether: bool
    oxygens: int
    carbons: range
    most_double_bonds: int
    positive_adducts: tuple[str, ...]
    negative_adducts: tuple[str, ...]


@dataclass(frozen=True)
class Species:
    """A sum composition. Its class's adducts come with the usual one first."""

    shorthand: str
    lipid_class: str
    subclass: str
    carbons: int
    double_bonds: int
    formula: Formula
    mass: float
    positive_adducts: tuple[str, ...]
    negative_adducts: tuple[str, ...]


@cache
def subclasses() -> dict[str, Subclass]:
    """The subclasses that are searched for, by name."""
    found = {}
    for line in _SUBCLASSES.strip().splitlines():
        name, carbons, double_bonds, ions = (cell.strip() for cell in line.split("|"))
        head, oxidised, oxygens = name.removesuffix(" O-").partition(";O")
        fewest, most = map(int, carbons.split())
        adducts = [_IONS[ion] for ion in ions.split()]
        found[name] = Subclass(
            name,
            head,
            name.endswith(" O-"),
            int(oxygens or bool(oxidised)),
            range(fewest, most + 1),
            int(double_bonds),
            tuple(adduct for adduct in adducts if adduct.endswith("+")),
            tuple(adduct for adduct in adducts if adduct.endswith("-")),
        )
    return found


@cache
def species() -> tuple[Species, ...]:
    """Every plausible sum composition, such as PC 34:1, PE O-38:5 or Cer 42:2;O2."""
    found = []
    for subclass in subclasses().values():
        lipid_class = lipid_classes()[subclass.lipid_class]
        link = "O-" if subclass.ether else ""
        for carbons in subclass.carbons:
            # A chain of 16 carbons holds at most 4 double bonds, and each 2 more carbons hold one more.
            room = max(carbons // 2 - 4 * lipid_class.chains, min(carbons // (4 * lipid_class.chains), 2))
            for double_bonds in range(min(room, subclass.most_double_bonds) + 1):
                formula = lipid_class.formula(carbons, double_bonds, subclass.oxygens, subclass.ether)
                found.append(
                    Species(
                        f"{lipid_class.name} {spell_chain(carbons, double_bonds, subclass.oxygens, link)}",
                        lipid_class.name,
                        subclass.name,
                        carbons,
                        double_bonds,
                        formula,
                        formula.mass,
                        subclass.positive_adducts,
                        subclass.negative_adducts,
                    )
                )
    return tuple(found)
