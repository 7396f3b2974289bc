"""The mass error of a study's fragments, which is seldom that of its precursors."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from apexgraph.models import Floats, Integers

WINDOW_PPM, WINDOW_DA = 40.0, 0.012
_SMALLEST_MZ = 200.0  # below it, errors stop shrinking in step with m/z
_USUAL_SPREAD_PPM, _NARROWEST_PPM = 5.0, 1.5
_PEAKS_A_KNOT, _MOST_KNOTS = 60, 6
_STRENGTHS = (0.35, 0.7)  # between weak, middling and strong peaks


@dataclass(frozen=True)
class FragmentCalibration:
    """Errors in Da, observed less calculated, at knots of m/z."""

    knots_mz: Floats
    centres_da: Floats
    spreads_da: Floats
    peaks: int = 0
    by_strength: tuple[float, ...] = (1.0, 1.0, 1.0)  # factors of the spread, as weak peaks err more

    @classmethod
    def assumed(cls, centre_ppm: float, spread_ppm: float) -> FragmentCalibration:
        """From the precursors' error, where too few fragments can be measured."""
        knots = np.array([50.0, _SMALLEST_MZ])
        spread = max(_USUAL_SPREAD_PPM, 2 * spread_ppm, abs(centre_ppm)) * _SMALLEST_MZ / 1e6
        return cls(knots, knots * centre_ppm / 1e6, np.full(2, spread))

    def centre_da(self, mz: Floats) -> Floats:
        return self._at(mz, self.centres_da)

    def spread_da(self, mz: Floats, strength: Floats | None = None) -> Floats:
        """`strength` is the cube root of a peak's relative intensity."""
        factor = 1 if strength is None else np.array(self.by_strength)[np.digitize(strength, _STRENGTHS)]
        return np.maximum(
            factor * self._at(mz, self.spreads_da), np.maximum(mz, _SMALLEST_MZ) * _NARROWEST_PPM / 1e6
        )

    def summary(self) -> dict[str, float]:
        """In ppm, at the middle of the fragments' range."""
        middle = np.array([np.median(self.knots_mz)])
        centre, spread = (
            float(value[0] / middle[0] * 1e6) for value in (self.centre_da(middle), self.spread_da(middle))
        )
        return {
            "mz": round(float(middle[0]), 1),
            "centre_ppm": round(centre, 2),
            "spread_ppm": round(spread, 2),
            "peaks": self.peaks,
        }

    def _at(self, mz: Floats, values: Floats) -> Floats:
        """Beyond the last knot the error stays the same in ppm."""
        return np.asarray(np.interp(mz, self.knots_mz, values) * np.maximum(mz / self.knots_mz[-1], 1))


def calibrate_fragments(
    peak: Integers, mz: Floats, strength: Floats, error_da: Floats, chance: Floats
) -> FragmentCalibration | None:
    """Fit the errors of subformulas within the window. A peak may have several, each with its own chance."""
    count = len(np.unique(peak))
    if count < _PEAKS_A_KNOT:
        return None
    fitted = FragmentCalibration(np.array([300.0]), np.zeros(1), np.array([WINDOW_DA]))
    for _ in range(3):
        z = (error_da - fitted.centre_da(mz)) / fitted.spread_da(mz)
        order = np.lexsort((-chance / (1 + z * z), peak))
        best = order[np.diff(peak[order], prepend=-1) != 0]
        ranges = np.array_split(best[np.argsort(mz[best])], min(count // _PEAKS_A_KNOT, _MOST_KNOTS))
        centres = np.array([np.median(error_da[rows]) for rows in ranges])
        # This quantile of a normal error is one spread, and it follows the tails better than the median does.
        spreads = [
            np.quantile(np.abs(error_da[rows] - centre), 0.68)
            for rows, centre in zip(ranges, centres, strict=True)
        ]
        fitted = FragmentCalibration(
            np.array([np.median(mz[rows]) for rows in ranges]), centres, np.array(spreads), count
        )
    z = np.abs(error_da - fitted.centre_da(mz))[best] / fitted.spread_da(mz[best])
    classes = [z[np.digitize(strength[best], _STRENGTHS) == number] for number in range(len(_STRENGTHS) + 1)]
    factors = (float(np.quantile(each, 0.68)) if len(each) >= _PEAKS_A_KNOT else 1.0 for each in classes)
    return replace(fitted, by_strength=tuple(factors))
