"""All that a term of the score may look at."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from apexgraph.annotation.calibration.fit import Calibration
from apexgraph.annotation.scoring.adduct_priors import AdductPriors
from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.annotation.scoring.ion_evidence import Observations
from apexgraph.annotation.scoring.known import KnownFormulas
from apexgraph.annotation.scoring.spectra import StrongPeaks
from apexgraph.models import Floats, Polarity


@dataclass
class Study:
    observed: Observations
    known: KnownFormulas
    priors: AdductPriors
    calibrations: Mapping[Polarity, Calibration]
    spectra: StrongPeaks
    ppm: float | None = None  # a tolerance that the user gave
    leaders: Candidates | None = None  # each feature's best so far, with its `belief`, for the last stage

    @cached_property
    def strengths(self) -> Floats:
        """Each feature's log intensity in standard deviations from the mean; 0 where it is unknown."""
        intensity = self.observed.features.intensity
        strengths = np.zeros(len(self.observed.features))
        if intensity is not None and (measured := intensity > 0).any():
            logs = np.log(intensity[measured])
            strengths[measured] = np.clip((logs - logs.mean()) / max(logs.std(), 1.0), -2, 3)
        return strengths

    @cached_property
    def mass_errors(self) -> tuple[Floats, Floats]:
        """The centre and the spread of each feature's error, in ppm."""
        features = self.observed.features
        centres, spreads = np.zeros(len(features)), np.ones(len(features))
        for side, calibration in self.calibrations.items():
            own = np.array(features.polarity) == side
            centres[own] = calibration.centre_ppm(features.mz[own])
            if self.ppm and not calibration.reliable:
                spreads[own] = self.ppm / 3
            else:
                spreads[own] = calibration.spreads_ppm(features)[own]
        return centres, spreads
