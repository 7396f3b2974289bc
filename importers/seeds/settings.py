"""The options of loading seeds. `--help` reads this, so it imports nothing heavy."""

import math
from dataclasses import dataclass

from apexgraph.chemistry.tolerances import FITS_PPM
from apexgraph.errors import InputError


@dataclass(frozen=True)
class SeedRules:
    """What software's annotations must meet to be seeds.

    Args:
        ppm: How far a formula may lie from its feature's m/z.
        min_score: The least spectral similarity, where the file gives one.
        min_zodiac: The least ZODIAC score. SIRIUS results are seeds only if this is set.
        keep_guesses: Also take what rests on the mass alone.
        lipid_formulas: A library hit with no structure takes the formula of its lipid name.
    """

    ppm: float = FITS_PPM
    min_score: float = 0.6
    min_zodiac: float | None = None
    keep_guesses: bool = False
    lipid_formulas: bool = False

    def __post_init__(self) -> None:
        if not 0 < self.ppm < math.inf:
            raise InputError(f"a tolerance of {self.ppm:g} ppm is not possible", hint="Give one above 0.")
        for score in (self.min_score, self.min_zodiac or 0):
            if not 0 <= score <= 1:
                raise InputError(f"a score of {score:g} is not possible", hint="Give one from 0 to 1.")
