"""The one test of a given formula against a feature's m/z, for seeds of every kind and for curations."""

from dataclasses import dataclass
from typing import Literal

from apexgraph.chemistry.adducts import Adduct, usual_adducts
from apexgraph.chemistry.formula import Formula
from apexgraph.chemistry.tolerances import FITS_DA, FITS_PPM, WRONG_PPM
from apexgraph.models import Polarity

Verdict = Literal["fits", "doubtful", "wrong"]


@dataclass(frozen=True)
class IonFit:
    """A formula as one ion of a feature. `error_ppm` is observed less calculated, before any calibration."""

    adduct: Adduct
    error_ppm: float
    verdict: Verdict

    def holds(self, source: str) -> bool:
        """A person is believed where the m/z is only doubtful. Software is not."""
        return self.verdict == "fits" or (self.verdict == "doubtful" and source == "person")


def fit_ion(
    formula: Formula,
    mz: float,
    polarity: Polarity,
    adduct: Adduct | None = None,
    *,
    only_that_adduct: bool = False,
    centre_ppm: float = 0.0,
    tolerance_ppm: float = FITS_PPM,
) -> IonFit:
    """The formula as `adduct`, or else as the commonest ion with the best verdict.

    `centre_ppm` is the instrument's own error at this m/z, where it has been fitted.
    """
    fits_ppm = max(tolerance_ppm, FITS_DA / mz * 1e6)

    def as_ion(ion: Adduct) -> IonFit:
        error = ion.error_ppm(formula, mz)
        off = abs(error - centre_ppm)
        if ion.polarity != polarity or off > max(WRONG_PPM, fits_ppm):
            return IonFit(ion, error, "wrong")
        return IonFit(ion, error, "fits" if off <= fits_ppm else "doubtful")

    others = () if adduct and only_that_adduct else usual_adducts(polarity)
    tried = [as_ion(ion) for ion in (*([adduct] if adduct else []), *others)]
    return min(tried, key=lambda fit: ("fits", "doubtful", "wrong").index(fit.verdict))
