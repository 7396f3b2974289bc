"""How each lipid class breaks, by the ion that it was.

Losses count from the core ion: [M+H]+ also for an ammonium adduct, [M+Na]+, [M+K]+, or [M-H]- also for a
formate, acetate or chloride adduct. So the loss of CH2 from the core of PC is its [M-CH3]- ion, which lies
60 Da below a formate and 74 Da below an acetate.
"""

from dataclasses import dataclass
from functools import cache

from apexgraph.chemistry.elements import ELECTRON_MASS
from apexgraph.chemistry.formula import parse_change

CORES = {
    **dict.fromkeys(["[M+H]+", "[M+NH4]+", "[M+H-H2O]+"], "[M+H]+"),
    **dict.fromkeys(["[M-H]-", "[M+HCOO]-", "[M+CH3COO]-", "[M+Cl]-", "[M-2H]2-"], "[M-H]-"),
    "[M+Na]+": "[M+Na]+",
    "[M+K]+": "[M+K]+",
}

# Classes or subclasses | what shows the class | head group's marks | other fragments | its chains' ions.
# A formula is an ion, one with a minus a loss, and M the core ion. After @ is a mark's usual height, as a
# share of the highest fragment, where that is not 0.5.
_CHOLINE = "C5H12N C2H6O4P C5H14NO C3H10N H4O4P -C5H14NO4P"
_RULES = {
    "[M+H]+": f"""
        PC              | head   | C5H15NO4P@1                      | {_CHOLINE}            |
        SM              | head   | C5H15NO4P@1                      | {_CHOLINE} -H2O       |
        LPC             | head   | C5H15NO4P                        | {_CHOLINE} -H2O C8H21NO6P |
        PE              | head   | -C2H8NO4P@1                      | -C2H5N                | acylium
        PE O-           | either | -C2H8NO4P@0.3 | C18H39NO4P C20H43NO4P C20H41NO4P C18H36N C20H40N | glyceryl
        LPE             | head   | -C2H8NO4P@1                      | -H2O -C2H7NO C2H8NO -C3H9O6P |
        LPE O-          | head   | -C2H8NO4P -C3H9O6P -C3H7O5P      | -H2O                  |
        PS, LPS         | head   | -C3H8NO6P@1                      | -H2O -C3H7NO3 C3H8NO3 | acylium
        PG, LPG         | head   | -C3H9O6P@1                       | M -H2O                | acylium
        BMP             | chains |                                  | M -H2O -C3H9O6P       | glyceryl
        PI, LPI         | head   | -C6H13O9P@1                      | M -H2O                | glyceryl
        PA              | head   | -H3PO4@1                         | M                     | acylium
        CL              | chains |                                  | M                     | diglyceride
        TG              | chains |                                  | M -H2O                | acid_loss
        DG              | chains | -H2O                             | M                     | acid_loss
        DG O-           | chains | -H2O                             | M                     | glyceryl
        MG              | head   | -C3H8O3                          | M -H2O -C3H10O4       |
        MGDG            | head   | -C6H12O6 -C6H10O5                | M                     | glyceryl
        DGDG            | head   | -C12H22O11 -C12H20O10            | M                     | glyceryl
        SQDG            | head   | -C6H12O8S -C6H10O7S              | M                     | glyceryl
        DGTS, LDGTS     | head   | C10H22NO5                        | C7H14NO2 -H2O         | acid_loss
        Cer             | chains | -H2O                             | -H4O2 -CH4O2          | base
        HexCer          | chains | -C6H12O6@0.2 -C6H10O5@0.2        | -H2O -C6H14O7         | base
        Hex2Cer         | chains | -C12H22O11@0.2                   | -H2O -C12H24O12 -C6H12O6 | base
        Hex3Cer         | chains | -C18H32O16@0.2                   | -H2O -C18H34O17 -C6H12O6 | base
        SHexCer         | chains | -C6H12O9S@0.2 -H2SO4@0.2         | -H2O -SO3 -C6H14O10S  | base
        CerP            | chains | -H3PO4@0.2                       | -H2O -H5PO5           | base
        EPC             | head   | -C2H8NO4P                        | -H2O -C2H10NO5P       | base
        GM3             | either | C11H18NO8 C11H16NO7              | -H2O -C23H39NO19      | base
        SPB             | head   | -H4O2 -CH4O2                     | -H2O -H6O3 C2H6NO     |
        SPBP            | head   | -H5PO5                           | -H2O -H3PO4           |
        CE              | head   | C27H45@1                         | C11H15 C12H17 C10H15  |
        CAR             | head   | C4H5O2@1                         | -C3H9N C3H10N C7H14NO2 -C7H15NO3 |
        NAE             | head   | C2H8NO@1                         | -H2O C2H6N -C2H7NO    |
    """,
    "[M+Na]+": """
        PC, LPC, SM | head | -C3H9N@0.2 -C5H14NO4P@0.2 C2H5NaO4P@0.2 | -C5H13NNaO4P C5H15NO4P C5H12N C5H14NO |
        PE, LPE         | head   | -C2H5N -C2H8NO4P C2H8NNaO4P      | H3NaO4P -C2H7NNaO4P   |
        PS              | head   | C3H8NNaO6P -C3H8NO6P -C3H5NO2    | H3NaO4P -C3H7NNaO6P   |
        PG, LPG         | head   | C3H9NaO6P -C3H9O6P               | -C3H8NaO6P            |
        PI, LPI         | head   | C6H13NaO9P -C6H13O9P             | -C6H12NaO9P           |
        PA              | head   | H3NaO4P -H3PO4                   | -H2NaPO4              |
        TG, MGDG, DGDG  | chains |                                  | -C6H10O5              | acid_loss
        HexCer, Hex2Cer | head   | -C6H10O5 -C6H12O6                | C6H12NaO6 -H2O        | base
        CE              | head   | -C27H44 C27H45                   |                       |
    """,
    "[M+K]+": """
        PC, LPC, SM     | head   | -C3H9N -C5H14NO4P C2H5KO4P       | C5H15NO4P C5H12N C5H14NO |
        TG              | chains |                                  |                       | acid_loss
    """,
    "[M-H]-": """
        PC, LPC         | either | -CH2                             | C4H11NO4P C7H15NO5P PO3 | acid
        LPC O-, SM      | head   | -CH2                             | C4H11NO4P PO3 -C5H11N |
        PE, LPE         | chains | C2H7NO4P@0.03 C5H11NO5P@0.03     | PO3 C3H6O5P C5H13NO6P | acid
        LPE O-          | head   | C2H7NO4P@0.2 C5H11NO5P@0.2       | PO3 -C2H7NO           |
        PS, LPS         | either | -C3H5NO2                         | PO3 C3H6O5P H2PO4     | acid
        PG, LPG         | chains | C3H6O5P@0.03 C6H12O7P@0.02       | PO3 C3H8O6P -C3H6O2   | acid
        PI, LPI         | either | C6H10O8P@0.1       | PO3 C3H6O5P C6H8O7P C6H12O9P C9H14O9P C9H16O10P | acid
        PA              | chains | C3H6O5P@0.1                      | PO3 H2PO4             | acid
        LPA             | head   | C3H6O5P@1                        | PO3 H2PO4             | acid
        PMeOH           | head   | CH4O4P@0.05                      | PO3 C3H6O5P           | acid
        PEt             | head   | C2H6O4P@0.05 C5H10O5P@0.05       | PO3 C3H6O5P           | acid
        CL              | chains | C3H6O5P@0.1                      | PO3                   | acid
        MGDG            | chains | M@0.2 C9H17O8@0.05               | C9H15O7               | acid
        DGDG            | either | M C15H25O12@0.1 C15H27O13@0.1    | C15H23O11             | acid
        SQDG            | either | C6H9O7S@0.2                      | HSO3 C4H5O5S          | acid
        Cer             | either | M -CH2O@0.1 -CH4O2@0.1 | -H2O -CH4O -H4O2 C16H29O C18H31O C17H31O2 | amide
        HexCer          | either | M -C6H10O5@0.2 C6H11O6@0.2       | -C6H12O6 C3H5O3       | amide
        Hex2Cer, Hex3Cer | head  | M -C6H10O5@0.2 -C12H20O10@0.2    | C6H11O6 C6H9O5 -C18H30O15 |
        SHexCer         | head   | HSO4                             | C6H9O8S               |
        CerP, SPBP      | head   | PO3 H2PO4                        | -H2O                  |
        EPC             | head   | C2H7NO4P                         | PO3 -C2H5N            |
        IPC             | head   | C6H10O8P C6H12O9P                | PO3 -C6H10O5 -C6H12O6 |
        GM3             | head   | C11H16NO8                        | -C11H17NO8 C3H3O3     |
        FA              | intact |                                  | -H2O -CO2             |
    """,
}


@dataclass(frozen=True)
class Fragment:
    """An ion of `mass`, or with `is_loss` the core ion less that mass."""

    formula: str
    mass: float
    is_loss: bool
    usual_height: float


@dataclass(frozen=True)
class Rule:
    """`shown_by` is head, chains, either, or intact for an ion that hardly breaks."""

    shown_by: str
    marks: tuple[Fragment, ...]
    others: tuple[Fragment, ...]
    chain_ions: str


@cache
def rule_for(lipid_class: str, subclass: str, adduct: str) -> Rule | None:
    """The rule of a subclass, or else that of its class. None where its fragments tell nothing."""
    rules = _rules(CORES[adduct]) if adduct in CORES else {}
    return rules.get(subclass) or rules.get(lipid_class)


@cache
def _rules(core: str) -> dict[str, Rule]:
    rules: dict[str, Rule] = {}
    charge = 1 if core.endswith("+") else -1
    for line in _RULES[core].strip().splitlines():
        names, shown_by, marks, others, chain_ions = (cell.strip() for cell in line.split("|"))
        rule = Rule(shown_by, _fragments(marks, charge), _fragments(others, charge), chain_ions)
        rules |= dict.fromkeys(names.split(", "), rule)
    return rules


def _fragments(cell: str, charge: int) -> tuple[Fragment, ...]:
    fragments = []
    for word in cell.split():
        text, _, height = word.partition("@")
        is_loss, formula = text[0] in "M-", text.lstrip("M-")
        mass = parse_change(formula).mass if formula else 0.0
        mass -= 0 if is_loss else charge * ELECTRON_MASS
        fragments.append(Fragment(formula, mass, is_loss, float(height or 0.5)))
    return tuple(fragments)
