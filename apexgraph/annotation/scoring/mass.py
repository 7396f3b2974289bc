"""The calibrated mass error: a Student t, over a floor for peaks that overlap another."""

import numpy as np

from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.annotation.scoring.study import Study
from apexgraph.models import Floats

STAGE, PROPERTY = "all", "mass_score"

_TAIL, _HEIGHT = 3.0, 0.3676  # the t's degrees of freedom, and its height at a spread of 1
_FLOOR = 0.0007  # 2% of the peaks lie anywhere within 15 ppm


def terms(found: Candidates, study: Study) -> dict[str, Floats]:
    centre, spread = (values[found.position] for values in study.mass_errors)
    z = (found.error_ppm - centre) / spread
    density = _HEIGHT / spread / (1 + z * z / _TAIL) ** ((_TAIL + 1) / 2) + _FLOOR
    # The weight of the second term raises or lowers the floor, as studies differ in their share of outliers.
    return {"likelihood": np.log(density), "outlier": _FLOOR / density}
