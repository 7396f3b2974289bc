"""How well a formula fits the isotopologues that were found, and those that were not."""

import numpy as np

from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.annotation.scoring.ion_evidence import ISOTOPES
from apexgraph.annotation.scoring.study import Study
from apexgraph.chemistry.elements import isotope
from apexgraph.models import Floats

STAGE, PROPERTY = "all", "isotope_score"

# The spread of a log intensity ratio, the share of such edges that mislead, and the log odds that a peak of
# the right height gives for an element that most compounds lack.
_PEAKS = {
    "13C": (0.2, 0.05, 0.0),
    "15N": (0.5, 0.25, 0.0),
    "18O": (0.5, 0.4, 0.0),
    "34S": (0.35, 0.02, 1.5),
    "37Cl": (0.25, 0.003, 4.0),
    "81Br": (0.25, 0.003, 4.0),
}
_HALOGENS = ("37Cl", "81Br")  # 0.9 mDa apart, so either label stands for the sum of both
_MISSED_SULFUR, _MISSED_HALOGEN = np.log(0.3), np.log(0.02)


def terms(found: Candidates, study: Study) -> dict[str, Floats]:
    seen, positions = study.observed.ions, found.position
    total = np.zeros(len(found))
    if not seen.is_isotopologue.any():
        return {"likelihood": total}
    ions = found.ions(study.priors.adducts)
    heights = {
        label: ions.count(element) * isotope(element, mass)[1] for label, (element, mass) in ISOTOPES.items()
    }
    heights |= dict.fromkeys(_HALOGENS, heights["37Cl"] + heights["81Br"])
    missed = seen.shows_sulfur & np.isnan(seen.heavy_mz["34S"])
    total += _MISSED_SULFUR * (missed[positions] & (heights["34S"] > 0))
    total += _MISSED_HALOGEN * (seen.lacks_halogen_peak[positions] & (heights["37Cl"] > 0))
    for label, (spread, misleading, gain) in _PEAKS.items():
        rows = np.flatnonzero(np.isfinite(seen.heavy_mz[label])[positions])
        expected = heights[label][rows]
        misfit = np.nan_to_num(np.log(seen.ratios[label][positions[rows]] / np.maximum(expected, 1e-6)))
        # Traps understate weak peaks, so a low ratio says less than a high one.
        z = misfit / (spread * np.where(misfit < 0, 2, 1))
        total[rows] += gain + np.log(misleading + (1 - misleading) * (expected > 0) * np.exp(-z * z / 2))
    return {"likelihood": total}
