"""How far a proposed formula may lie from a feature's m/z. Each polarity has a calibration of its own."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from apexgraph.annotation.calibration.fit import calibrate
from apexgraph.models import FeatureTable, Floats, Seed

_Ppm = TypeVar("_Ppm", float, Floats)

_SPREADS_IN_TOLERANCE = 3
_REACH = 4  # spreads. The errors have heavy tails: three would miss 3% of the true formulas, and four 1%.
_T_HEIGHT = 0.3796


class MassAccuracy:
    """For each feature, in ppm: the instrument's own error, the spread about it, and the tolerance."""

    def __init__(self, features: FeatureTable, seeds: Sequence[Seed], ppm: float | None = None) -> None:
        self.calibrations = {
            side: calibrate(features, seeds, side) for side in sorted(set(features.polarity))
        }
        self.centre, self.spread, self.tolerance = np.zeros((3, len(features)))
        polarity = np.asarray(features.polarity)
        for side, calibration in self.calibrations.items():
            members = polarity == side
            self.centre[members] = calibration.centre_ppm(features.mz[members])
            self.tolerance[members] = ppm or max(calibration.tolerance_ppm, _REACH * calibration.spread_ppm)
            # A tolerance that the user gives says how wide the errors are.
            self.spread[members] = ppm / _SPREADS_IN_TOLERANCE if ppm else calibration.spread_ppm


def error_density(deviation_ppm: _Ppm, spread_ppm: _Ppm) -> _Ppm:
    """Student's t with 5 degrees of freedom, since mass errors have heavy tails."""
    squared = (deviation_ppm / spread_ppm) ** 2
    return _T_HEIGHT / spread_ppm * (1 + squared / 5) ** -3
