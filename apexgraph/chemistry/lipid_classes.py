"""The lipid classes: what each adds to its chains, and so the formula of any sum composition."""

from dataclasses import dataclass
from functools import cache

from apexgraph.chemistry.formula import Formula, parse_change

# Class, number of chains, and the formula less CnH(2n-2d) for n carbons and d double bonds in the chains.
# The oxygens that shorthand writes after a semicolon come on top.
_GLYCEROLIPIDS_AND_ACYLS = """
    PC 2 C8H16NO8P      LPC 1 C8H18NO7P     PE 2 C5H10NO8P      LPE 1 C5H12NO7P     PS 2 C6H10NO10P
    LPS 1 C6H12NO9P     PG 2 C6H11O10P      LPG 1 C6H13O9P      PI 2 C9H15O13P      LPI 1 C9H17O12P
    PA 2 C3H5O8P        LPA 1 C3H7O7P       BMP 2 C6H11O10P     HBMP 3 C6H9O11P     PIP 2 C9H16O16P2
    PIP2 2 C9H17O19P3   PIP3 2 C9H18O22P4   PMeOH 2 C4H7O8P     PEt 2 C5H9O8P       MMPE 2 C6H12NO8P
    DMPE 2 C7H14NO8P    LDMPE 1 C7H16NO7P   NAPE 3 C5H8NO9P     LNAPE 2 C5H10NO8P   LNAPS 2 C6H10NO10P
    CL 4 C9H14O17P2     LCL 3 C9H16O16P2    DLCL 2 C9H18O15P2   TG 3 C3H2O6         DG 2 C3H4O5
    MG 1 C3H6O4         MGDG 2 C9H14O10     MGMG 1 C9H16O9      DGDG 2 C15H24O15    DGMG 1 C15H26O14
    SQDG 2 C9H14O12S    SQMG 1 C9H16O11S    DGTS 2 C10H17NO7    LDGTS 1 C10H19NO6   DGCC 2 C10H17NO8
    DGGA 2 C9H12O11     ADGGA 3 C9H10O12    FA 1 O2             FAHFA 2 O3-H2       CAR 1 C7H13NO4
    NAE 1 C2H5NO2       NAT 1 C2H5NO4S      CoA 1 C21H34N7O17P3S                    CE 1 C27H44O2
    ST 1 -H6
"""
_SPHINGOLIPIDS = """
    Cer 2 HNO           SM 2 C5H13N2O4P     HexCer 2 C6H11NO6   Hex2Cer 2 C12H21NO11
    Hex3Cer 2 C18H31NO16                    SHexCer 2 C6H11NO9S CerP 2 H2NO4P       EPC 2 C2H7N2O4P
    IPC 2 C6H12NO9P     GM3 2 C23H38N2O19   GM2 2 C31H51N3O24   GM1 2 C37H61N3O29   GD3 2 C34H55N3O27
    GD1 2 C48H78N4O37   SPB 1 H3N           SPBP 1 H4NO3P       LSM 1 C5H15N2O3P    LHexCer 1 C6H13NO5
"""


@dataclass(frozen=True)
class LipidClass:
    """A class of the LIPID MAPS shorthand, such as PC. `core` is what it adds to its chains."""

    name: str
    chains: int
    core: Formula
    sphingoid: bool

    def formula(self, carbons: int, double_bonds: int, oxygens: int = 0, ethers: int = 0) -> Formula:
        """The formula of a sum composition. An ether has two hydrogens where an ester has an oxygen."""
        counts = dict(self.core)
        counts["C"] = counts.get("C", 0) + carbons
        counts["H"] = counts.get("H", 0) + 2 * (carbons - double_bonds + ethers)
        counts["O"] = counts.get("O", 0) + oxygens - ethers
        return Formula(counts)


@cache
def lipid_classes() -> dict[str, LipidClass]:
    """Every class whose formula is known without pygoslin, by its shorthand."""
    classes = {}
    for table, sphingoid in ((_GLYCEROLIPIDS_AND_ACYLS, False), (_SPHINGOLIPIDS, True)):
        words = table.split()
        for name, chains, core in zip(words[::3], words[1::3], words[2::3], strict=True):
            classes[name] = LipidClass(name, int(chains), parse_change(core), sphingoid)
    return classes


def spell_chain(carbons: int, double_bonds: int, oxygens: int = 0, link: str = "") -> str:
    """A chain or a sum of chains in shorthand, such as O-34:1 or 18:1;O2."""
    oxygen = f";O{oxygens if oxygens > 1 else ''}" if oxygens else ""
    return f"{link}{carbons}:{double_bonds}{oxygen}"
