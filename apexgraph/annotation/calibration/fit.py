"""A study's mass error: its centre, its spread and its drift with m/z.

The errors of seeds and of unique database matches form a peak over an even background of chance
matches. Fitting both keeps the spread from growing to cover noise: where there is no peak, there is
no calibration.
"""

from __future__ import annotations

import threading
from collections.abc import Hashable, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Literal, overload

import numpy as np

from apexgraph.annotation.calibration.mass_errors import WINDOW_PPM, MassErrors, mass_errors
from apexgraph.models import FeatureTable, Floats, Polarity, Seed

_USUAL_SPREAD_PPM = 2.0
_NARROWEST_PPM, _WIDEST_PPM = 0.3, 8.0
_FAR_CENTRE_PPM, _WIDEST_FAR_PPM = 16.0, 3.0
_TAIL = 5.0  # degrees of freedom of the peak's Student t
_PEAK_HEIGHT = 0.3796  # of that t, with a spread of 1
_LEAST_EVIDENCE = 7.0  # log likelihood ratio of a peak over none
_LEAST_HEIGHT = 0.3  # of a peak, as a share of the background
_ENOUGH_FEATURES = 150  # to expect a peak
_MATCHES_A_KNOT = 40
_SPREAD_FACTORS = (0.5, 3.0)  # how far a feature's own spread may lie from the study's
_REMEMBERED = 8


@dataclass(frozen=True)
class Calibration:
    """Errors are in ppm, observed less calculated. Unless `reliable`, the values are the usual ones."""

    status: Literal["fitted", "too few matches", "masses look wrong"]
    spread_ppm: float = _USUAL_SPREAD_PPM
    knots_mz: list[float] = field(default_factory=lambda: [0.0])
    knots_ppm: list[float] = field(default_factory=lambda: [0.0])
    matches: int = 0
    seeds: int = 0
    # The log of the spread's factor: a constant, and a slope for each of the logs of m/z and of intensity.
    spread_trend: list[float] = field(default_factory=lambda: [0.0, 0.0, 0.0])

    @property
    def reliable(self) -> bool:
        return self.status == "fitted"

    @property
    def masses_look_wrong(self) -> bool:
        return self.status == "masses look wrong"

    @property
    def tolerance_ppm(self) -> float:
        """How far from the centre a right formula usually lies."""
        return round(max(2.0, 3 * self.spread_ppm), 1)

    @overload
    def centre_ppm(self, mz: float) -> float: ...
    @overload
    def centre_ppm(self, mz: Floats) -> Floats: ...
    def centre_ppm(self, mz: float | Floats) -> float | Floats:
        centre = np.interp(mz, self.knots_mz, self.knots_ppm)
        return centre if isinstance(centre, np.ndarray) else float(centre)

    def spreads_ppm(self, features: FeatureTable) -> Floats:
        """The spread for each of the features that it was fitted to. Weak and light ions often err more."""
        return self.spread_ppm * _spread_factors(_spread_traits(features), np.array(self.spread_trend))

    def describe(self) -> str:
        assumed = f"An error of 0 ± {self.spread_ppm:g} ppm is assumed."
        if self.masses_look_wrong:
            return (
                "The masses look wrong: their matches to known formulas show no common error, as those of a "
                f"calibrated instrument do. Check the calibration, the polarity and the m/z column. {assumed}"
            )
        if not self.reliable:
            return f"Too few masses match known formulas to calibrate them. {assumed}"
        low, high = min(self.knots_ppm), max(self.knots_ppm)
        centre = f"{low:+.1f} to {high:+.1f} ppm with m/z" if high - low >= 0.2 else f"{low:+.1f} ppm"
        return (
            f"Mass error, from {self.matches:,} database matches and {self.seeds:,} seeds: "
            f"centre {centre}, spread {self.spread_ppm:.1f} ppm."
        )

    def summary(self) -> dict[str, Any]:
        """As JSON, for a run's summary."""
        return asdict(self) | {
            "reliable": self.reliable,
            "centre_ppm": round(float(np.median(self.knots_ppm)), 3),
            "tolerance_ppm": self.tolerance_ppm,
            "description": self.describe(),
        }


_fits: dict[Hashable, Calibration] = {}
_fitting = threading.Lock()


def calibrate(
    features: FeatureTable, seeds: Sequence[Seed] = (), polarity: Polarity | None = None
) -> Calibration:
    """Fit the mass error of all features, or of those of one polarity.

    The last few fits are remembered, so the steps of one run share theirs.

    Args:
        features: The study's features.
        seeds: Its seeds. Those with a formula count beside the matches to HMDB.
        polarity: The polarity to fit. An instrument's error differs between the two.
    """
    arrays = (features.mz, features.intensity, features.charges)
    key = (
        polarity,
        hash(tuple(features.polarity)),
        *(None if array is None else hash(array.tobytes()) for array in arrays),
        frozenset((seed.position, seed.formula, seed.adduct) for seed in seeds if seed.formula),
    )
    with _fitting:
        if key not in _fits:
            if len(_fits) >= _REMEMBERED:
                del _fits[next(iter(_fits))]
            _fits[key] = _fit(features, seeds, polarity)
        return _fits[key]


def _fit(features: FeatureTable, seeds: Sequence[Seed], polarity: Polarity | None) -> Calibration:
    errors = mass_errors(features, seeds, polarity)
    if len(errors.ppm):
        peak = _Peak(errors)
        peak.refine(drift=False)
        if peak.evidence() >= _LEAST_EVIDENCE:
            peak.refine(drift=True)
            if peak.is_plausible():
                inside = peak.membership() > 0.5
                return Calibration(
                    "fitted",
                    round(peak.spread, 3),
                    np.round(peak.knots_mz, 2).tolist(),
                    np.round(peak.knots_ppm, 3).tolist(),
                    matches=int((inside & ~errors.from_seed).sum()),
                    seeds=int((inside & errors.from_seed).sum()),
                    spread_trend=peak.spread_trend(_spread_traits(features)[errors.position])
                    .round(3)
                    .tolist(),
                )
    count = features.polarity.count(polarity) if polarity else len(features)
    return Calibration("masses look wrong" if count >= _ENOUGH_FEATURES else "too few matches")


def _spread_traits(features: FeatureTable) -> Floats:
    """A constant, and the logs of m/z and of intensity about their medians."""
    intensity = np.zeros(len(features)) if features.intensity is None else features.intensity
    traits = np.ones((len(features), 3))
    for column, values in ((1, features.mz), (2, intensity)):
        usable = values > 0
        middle = np.median(values[usable]) if usable.any() else 1.0
        traits[:, column] = np.log(np.where(usable, values / middle, 1.0))
    return traits


def _spread_factors(traits: Floats, trend: Floats) -> Floats:
    return np.asarray(np.clip(np.exp(traits @ trend), *_SPREAD_FACTORS))


def _density(deviation: Floats, spread: float | Floats) -> Floats:
    return _PEAK_HEIGHT / spread * (1 + (deviation / spread) ** 2 / _TAIL) ** (-(_TAIL + 1) / 2)


class _Peak:
    """A heavy-tailed peak over an even background, fitted by expectation maximisation."""

    def __init__(self, errors: MassErrors) -> None:
        self.errors = errors
        self.knots_mz = np.array([float(np.median(errors.mz))])
        centre, self.spread, self.share = self._start()
        self.knots_ppm = np.array([centre])

    def _start(self) -> tuple[float, float, float]:
        """The best point of a coarse grid, as the likelihood has many local maxima."""
        counts, edges = np.histogram(
            self.errors.ppm, 200, (-WINDOW_PPM, WINDOW_PPM), weights=self.errors.weight
        )
        middles = (edges[1:] + edges[:-1]) / 2
        trials = []
        for spread in (0.5, 1.0, 2.0, 4.0, 8.0):
            height = _density(middles[:, None] - middles, spread) * 2 * WINDOW_PPM
            for share in (0.03, 0.1, 0.3, 0.7):
                fit = np.log(share * height + 1 - share) @ counts - np.log1p((middles / 5) ** 2)
                trials.append((fit.max(), float(middles[fit.argmax()]), spread, share))
        return max(trials)[1:]

    def _deviation(self) -> Floats:
        return np.asarray(self.errors.ppm - np.interp(self.errors.mz, self.knots_mz, self.knots_ppm))

    def _height(self) -> Floats:
        return self.share * _density(self._deviation(), self.spread) * 2 * WINDOW_PPM

    def membership(self) -> Floats:
        height = self._height()
        return height / (height + 1 - self.share)

    def evidence(self) -> float:
        return float(self.errors.weight @ np.log(self._height() + 1 - self.share))

    def is_plausible(self) -> bool:
        """Whether an instrument gives such a peak. Far from zero, only a sharp one is an offset."""
        top = self.share * _PEAK_HEIGHT / self.spread * 2 * WINDOW_PPM / (1 - self.share)
        if abs(float(np.median(self.knots_ppm))) <= _FAR_CENTRE_PPM:
            return self.spread <= _WIDEST_PPM and top >= _LEAST_HEIGHT
        sharp = self.spread <= _WIDEST_FAR_PPM and top >= 3 * _LEAST_HEIGHT
        return sharp and self.evidence() >= 3 * _LEAST_EVIDENCE

    def refine(self, *, drift: bool) -> None:
        mz, ppm = self.errors.mz, self.errors.ppm
        inside = self.membership() * self.errors.weight
        if drift and inside.sum() >= _MATCHES_A_KNOT / 2:
            low, high = np.quantile(mz, [0.01, 0.99], weights=inside, method="inverted_cdf")
            count = int(np.clip(inside.sum() // _MATCHES_A_KNOT, 2, 8))
            self.knots_mz = np.unique(np.geomspace(low, high, count).round(2))
            self.knots_ppm = np.full(len(self.knots_mz), self.knots_ppm[0])
        identity = np.eye(len(self.knots_mz))
        basis = np.column_stack([np.interp(mz, self.knots_mz, row) for row in identity])
        steps = np.diff(identity, axis=0)
        for _ in range(25):
            inside = self.membership() * self.errors.weight
            pull = inside * (_TAIL + 1) / (_TAIL + (self._deviation() / self.spread) ** 2)
            # Neighbouring knots are expected within about 1 ppm, which keeps a sparse range level.
            weighted = basis.T * pull / self.spread**2
            self.knots_ppm = np.linalg.solve(
                weighted @ basis + steps.T @ steps + 1e-6 * identity, weighted @ ppm
            )
            # Two imagined errors of the usual size keep a few lucky ones from giving a tiny spread.
            variance = (pull @ self._deviation() ** 2 + 2 * _USUAL_SPREAD_PPM**2) / (inside.sum() + 2)
            self.spread = max(_NARROWEST_PPM, float(np.sqrt(variance)))
            self.share = float((inside.sum() + 0.5) / (self.errors.weight.sum() + 1))

    def spread_trend(self, traits: Floats) -> Floats:
        """By Fisher scoring. Slopes are expected near 0, which keeps them there in a small study."""
        trend, prior = np.zeros(3), np.diag([4.0, 12.0, 100.0])
        deviation = self._deviation()
        for _ in range(8):
            spread = self.spread * _spread_factors(traits, trend)
            height = self.share * _density(deviation, spread) * 2 * WINDOW_PPM
            inside, z2 = self.errors.weight * height / (height + 1 - self.share), (deviation / spread) ** 2
            gradient = traits.T @ (inside * ((_TAIL + 1) * z2 / (_TAIL + z2) - 1)) - prior @ trend
            trend += np.linalg.solve((traits.T * inside) @ traits * 2 * _TAIL / (_TAIL + 3) + prior, gradient)
        return trend
