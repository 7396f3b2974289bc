"""Formulas as catalogues write them: with a charge, a counter-ion or water, which the ion does not have."""

import re
from dataclasses import dataclass
from functools import lru_cache

from apexgraph.chemistry.formula import Formula, parse_formula
from apexgraph.errors import InputError

_SIGNS = str.maketrans({"−": "-", "–": "-", "⁻": "-", "⁺": "+"})
_SHARE = r"(?:\d+[./,]\d+|\d+|[½¼¾xXn×])"
_SMALL = r"(?:HCl|ClH|HBr|H2O|H₂O|H2SO4|Na|K|Li|Cl|Br|I|H)[+-]?"
_DOT = re.compile(rf"\s*(?:[.·•∙⋅*×]|\sx\s)\s*{_SHARE}?\s*(?=[A-Z(\[])")
# A space or a comma may stand inside a formula, so it parts only a whole one from a usual counter-ion.
_LOOSE = re.compile(rf"(?P<parent>C\S*H\S*?)(?:\s*[,;/+x-]\s*|\s+){_SHARE}?\s*(?P<other>{_SMALL})")
_SPREADSHEET_COUNTS = re.compile(r"(?:[A-Z][a-z]?\d*(?:\.0+)?\s*)+")
_CHARGE = r"(?P<charge>[1-9]?[+-]|[+-][1-9]|\++|-+)[.•·]?"
_CHARGED = [
    re.compile(pattern)
    for pattern in (
        rf"[\[(](?P<atoms>.+)[\])]\s*\^?{_CHARGE}",
        rf"(?P<atoms>.+?)(?:\s*\^|\s+|\s*\(){_CHARGE}\)?",
        r"(?P<atoms>.+?)[.•·]?(?P<charge>[+-][1-9]|\++|-+)[.•·]?",  # the 4 of NO4+ counts atoms
        r"\[(?P<atoms>.+)\](?P<charge>)",
    )
]

_TIMES = {"": 1, "mono": 1, "di": 2, "tri": 3, "tetra": 4, "penta": 5, "hexa": 6, "hepta": 7, "octa": 8}
_IN_NAMES = {
    **dict.fromkeys(["hydrochloride", "hcl"], "HCl"),
    **dict.fromkeys(["hydrobromide", "hbr"], "HBr"),
    **dict.fromkeys(["maleate", "fumarate"], "C4H4O4"),
    **dict.fromkeys(["tartrate", "bitartrate"], "C4H6O6"),
    **dict.fromkeys(["mesylate", "mesilate"], "CH4O3S"),
    **dict.fromkeys(["besylate", "besilate"], "C6H6O3S"),
    "hydrate": "H2O",
    "chloride": "Cl",
    "bromide": "Br",
    "iodide": "I",
    "tosylate": "C7H8O3S",
    "citrate": "C6H8O7",
    "oxalate": "C2H2O4",
    "succinate": "C4H6O4",
    "trifluoroacetate": "C2HF3O2",
    "acetate salt": "C2H4O2",
    "sulfate salt": "H2O4S",
    "phosphate salt": "H3O4P",
}
_NAMED = re.compile(rf"(?<=[\s,.·(])({'|'.join(_TIMES)}|\d)({'|'.join(_IN_NAMES)})\b", re.IGNORECASE)
_ALKALI_METALS = ("Li", "Na", "K")


@dataclass(frozen=True)
class Species:
    """A molecule or an ion: its atoms, and the charge that was written with them."""

    formula: Formula
    charge: int = 0

    @property
    def neutral(self) -> Formula:
        """With the protons added or taken away that make it neutral."""
        return self.formula - Formula({"H": self.charge})


@lru_cache(maxsize=16384)
def read_parts(text: str) -> tuple[Species, ...]:
    """The parts of a formula such as C17H19NO3.HCl, C15H10O7·2H2O or [C12H14N2]2+, the parent first.

    Args:
        text: The formula. One without a counter-ion or solvent has one part.
    """
    plain = re.sub(
        r"([²³]?)(?=[+-]$)",
        lambda size: {"²": "^2", "³": "^3"}.get(size[1], ""),
        text.translate(_SIGNS).strip(),
    )
    texts = [plain] if _SPREADSHEET_COUNTS.fullmatch(plain) else _DOT.split(plain)
    if loose := _LOOSE.fullmatch(texts[0]):
        texts[:1] = loose["parent"], loose["other"]
    if len(texts) > 1:  # how many there are of each does not matter
        texts = [re.sub(r"^[2-9]\s*(?=C)|^\(([^()]+)\)\d?$", r"\1", part) for part in texts]
    parts = [_species(part, text) for part in texts]
    return tuple(sorted(parts, key=lambda part: ("C" not in part.formula.unlabelled, -part.formula.mass)))


def parent_by_name(formula: Formula, name: str) -> Formula:
    """A salt's summed formula without its alkali metals, and without the acid or water that its name gives.

    Args:
        formula: Such as C17H20ClNO3.
        name: Such as morphine hydrochloride.
    """
    metals = {metal: formula.get(metal, 0) for metal in _ALKALI_METALS}
    parent = formula - Formula(metals) + Formula({"H": sum(metals.values())})
    for times, word in _NAMED.findall(name.lower()):
        rest = parent - parse_formula(_IN_NAMES[word]) * (int(times) if times.isdigit() else _TIMES[times])
        # Only a base forms such a salt: dimethyl fumarate and benzyl chloride are none.
        is_salt = word == "hydrate" or "N" in rest or (word == "chloride" and rest.get("O", 0) > 3)
        if is_salt and "C" in rest and min(rest.values()) > 0:
            parent = rest
    return parent if "C" in parent else formula


def _species(part: str, whole: str) -> Species:
    for pattern in _CHARGED:
        if found := pattern.fullmatch(part):
            try:
                formula = parse_formula(found["atoms"])
            except InputError:
                continue
            signs = found["charge"]
            return Species(formula, int(signs.strip("+-") or len(signs)) * (-1 if "-" in signs else 1))
    try:
        return Species(parse_formula(part))
    except InputError as error:
        raise (error if part == whole else InputError(f"in {whole!r}, {error.cause}")) from None
