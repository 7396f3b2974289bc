"""Masses and valences of the elements."""

from pyteomics.auxiliary.constants import _nist_mass as _NIST

ELECTRON_MASS = 0.000548579909

_HEAVY = {"H": (3,), "C": (13, 14), "N": (15,), "O": (17, 18), "S": (33, 34), "Cl": (37,), "Br": (81,)}
# Each isotope label's symbol in a formula, with its element and mass number.
LABELS: dict[str, tuple[str, int]] = {"D": ("H", 2)} | {
    f"[{number}{element}]": (element, number) for element, numbers in _HEAVY.items() for number in numbers
}

MASSES: dict[str, float] = {
    symbol: float(isotopes[0][0])
    for symbol, isotopes in _NIST.items()
    # The table also lists particles and placeholder names of three letters.
    if symbol.isalpha() and len(symbol) <= 2 and symbol[0].isupper()
} | {label: float(_NIST[element][number][0]) for label, (element, number) in LABELS.items()}

# The lowest usual valence, which is what a ring-and-double-bond count assumes.
VALENCES: dict[str, int] = {
    **dict.fromkeys(["H", "F", "Cl", "Br", "I", "Li", "Na", "K"], 1),
    **dict.fromkeys(["O", "S", "Se", "Mg", "Ca", "Fe", "Zn", "Cu"], 2),
    **dict.fromkeys(["N", "P", "B", "As"], 3),
    **dict.fromkeys(["C", "Si"], 4),
}
VALENCES |= {label: VALENCES[element] for label, (element, _) in LABELS.items()}


def isotope(element: str, mass_number: int) -> tuple[float, float]:
    """A heavy isotope's mass shift, and its abundance relative to the monoisotopic one.

    Args:
        element: The element's symbol.
        mass_number: The isotope's, such as 13 for carbon.
    """
    isotopes = _NIST[element]
    mass, abundance = isotopes[mass_number]
    commonest = max(share for number, (_, share) in isotopes.items() if number)
    return float(mass) - MASSES[element], float(abundance / commonest)
