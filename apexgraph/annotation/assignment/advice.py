"""What the user is told of a study's masses, and of why its formulas are unsure."""

import logging
from collections.abc import Mapping, Sequence

import numpy as np

from apexgraph.annotation.assignment.calibrated import Shortlist
from apexgraph.annotation.assignment.options import PUBLISHED_PPM, Options
from apexgraph.annotation.calibration.fit import Calibration
from apexgraph.annotation.calibration.messages import tell_mass_errors
from apexgraph.models import Polarity

log = logging.getLogger(__name__)

_ENOUGH_FEATURES = 10  # to say anything of a study's masses
_MOSTLY_CHANCE = 0.5
_SURE, _FEW = 0.9, 0.25
_WIDE_PPM, _HEAVY_MZ, _FEW_ISOTOPOLOGUES = 0.8, 400.0, 0.05


def report_calibrations(calibrations: Mapping[Polarity, Calibration], options: Options) -> None:
    if options.method == "calibrated":
        tell_mass_errors(calibrations)
    for side, calibration in calibrations.items():
        which = f"{side.capitalize()} mode. " if len(calibrations) > 1 else ""
        if options.method != "calibrated" and calibration.masses_look_wrong:
            log.warning("%sThe masses look wrong. Check the calibration and the polarity.", which)
        ppm = options.ppm or (None if options.method == "calibrated" else PUBLISHED_PPM)
        centre = float(np.median(calibration.knots_ppm))
        if ppm and calibration.reliable and abs(centre) + calibration.spread_ppm > ppm * 0.9:
            log.warning(
                "%sThe mass error is %+.1f ± %.1f ppm, so a tolerance of %g ppm misses many right formulas. "
                "The calibrated method without --ppm allows for it.",
                *(which, centre, calibration.spread_ppm, ppm),
            )


def limits(listed: Shortlist, confidences: Sequence[float]) -> list[str]:
    """Why few formulas are sure, if so, and what would help. The sentences are logged too."""
    study = listed.study
    size = len(study.observed.features)
    for side, errors in listed.summary.get("fragment_calibrations", {}).items():
        if errors is None:
            log.warning(
                "The %s spectra fit no formulas, so they were not used. Are their masses accurate?", side
            )
        elif errors["peaks"]:
            log.info(
                "Mass error of %s fragments, from %s peaks: centre %+.1f ppm, spread %.1f ppm at m/z %.0f.",
                *(side, f"{errors['peaks']:,}", errors["centre_ppm"], errors["spread_ppm"], errors["mz"]),
            )
    if all(each.masses_look_wrong for each in study.calibrations.values()):
        return [each.describe() for each in study.calibrations.values()][:1]
    if size < _ENOUGH_FEATURES or sum(confidence >= _SURE for confidence in confidences) >= _FEW * size:
        return []
    is_calibrated = any(each.reliable for each in study.calibrations.values())
    few_match = not is_calibrated and listed.summary["share_with_formula"] < _MOSTLY_CHANCE
    if few_match or listed.summary["least_chance"] > _MOSTLY_CHANCE:
        text = (
            "The masses look wrong, or the seed network does not suit them: masses that were moved on "
            "purpose match about as well. Check the calibration and the polarity."
        )
        log.warning("%s", text)
        return [text]
    reasons = _reasons(listed)
    if reasons:
        log.info("Most formulas are unsure. %s", " ".join(reasons))
    return reasons


def _reasons(listed: Shortlist) -> list[str]:
    study, reasons = listed.study, []
    features = study.observed.features
    spread, heavy = float(np.median(study.mass_errors[1])), float((features.mz > _HEAVY_MZ).mean())
    if spread >= _WIDE_PPM:
        reasons.append(
            f"At a spread of {spread:.1f} ppm several formulas fit most masses, above all the "
            f"{heavy:.0%} that lie over m/z {_HEAVY_MZ:g}."
        )
    if (with_spectrum := float((study.spectra.rows >= 0).mean())) < 0.5:
        which = f"Only {with_spectrum:.0%} of the features have" if with_spectrum else "No feature has"
        reasons.append(f"{which} a usable MS2 spectrum, and spectra would help most.")
    if study.observed.ions.is_isotopologue.mean() < _FEW_ISOTOPOLOGUES:
        reasons.append("A table that keeps the isotope peaks and their intensities would show the elements.")
    return reasons
