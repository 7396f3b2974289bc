"""Calibrates a study's spectra on the subformulas of its surest candidates."""

import numpy as np

from apexgraph.annotation.calibration.fragments import (
    WINDOW_DA,
    WINDOW_PPM,
    FragmentCalibration,
    calibrate_fragments,
)
from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.annotation.scoring.study import Study
from apexgraph.annotation.scoring.subformulas import fragmenting_ions, subformulas
from apexgraph.models import Polarity

_SPECTRA, _STRONGEST = 300, 10
_ENOUGH_PEAKS, _LEAST_EXPLAINED = 200, 0.3


def calibrate_spectra(study: Study, leaders: Candidates, polarity: Polarity) -> FragmentCalibration | None:
    """Correct the spectra of one polarity in place. If they have no accurate masses, set them aside."""
    spectra = study.spectra
    own = np.array(study.observed.features.polarity)[spectra.positions] == polarity
    leaders = leaders[np.isin(leaders.position, spectra.positions[own])]
    leaders = leaders[np.argsort(-leaders.evidence["belief"], kind="stable")[:_SPECTRA]]
    mz = spectra.mz[spectra.rows[leaders.position], :_STRONGEST]
    ions, metals = fragmenting_ions(leaders, study.priors.adducts)
    fitted = None
    if parts := list(subformulas(ions, metals, mz, np.maximum(mz * WINDOW_PPM / 1e6, WINDOW_DA))):
        candidate, peak, error, _, chance, _ = map(np.concatenate, zip(*parts, strict=True))
        cells, peaks = candidate * _STRONGEST + peak, np.count_nonzero(mz)
        if peaks >= _ENOUGH_PEAKS and len(np.unique(cells)) < _LEAST_EXPLAINED * peaks:
            spectra.rows[spectra.positions[own]] = -1
            return None
        strength = spectra.weights[spectra.rows[leaders.position[candidate]], peak]
        fitted = calibrate_fragments(cells, mz[candidate, peak], strength, error, chance)
    precursors = study.calibrations[polarity]
    fitted = fitted or FragmentCalibration.assumed(precursors.centre_ppm(200.0), precursors.spread_ppm)
    spectra.spread_da[own] = fitted.spread_da(spectra.mz[own], spectra.weights[own])
    spectra.mz[own] -= fitted.centre_da(spectra.mz[own]) * (spectra.weights[own] > 0)
    return fitted
