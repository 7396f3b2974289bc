"""The features of a positive and a negative run that may be one compound, and their measures."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from apexgraph.chemistry.adducts import parse_adduct
from apexgraph.lab.alignment import align
from apexgraph.models import FeatureTable, Floats, Integers, Polarity
from apexgraph.networks.pairs import expand, spans

MIN_SAMPLES = 4
MIN_CORRELATION = 0.5
MAX_FALSE_SHARE = 0.05

_ADDUCTS: dict[Polarity, tuple[str, ...]] = {
    "positive": ("[M+H]+", "[M+NH4]+", "[M+Na]+", "[M+H-H2O]+"),
    "negative": ("[M-H]-", "[M+HCOO]-", "[M+CH3COO]-", "[M+Cl]-"),
}
_ANCHOR_CORRELATION = 0.7
_USUAL_TOLERANCE_S = 6.0
_LEAST_ANCHORS = 5
_ENOUGH_TO_NORMALISE = 50
_PAIRS_AT_ONCE = 20_000


@dataclass(frozen=True)
class Side:
    """One run: its features, their intensities in the shared samples, and which of them may be linked."""

    features: FeatureTable
    intensities: Floats
    usable: NDArray[np.bool_]


def measure_polarities(ours: Side, theirs: Side, ppm: float) -> tuple[pd.DataFrame, float]:
    """The pairs of one neutral mass and time, with correlation and score; and the time's tolerance."""
    from scipy import stats

    pairs = _by_neutral_mass(ours, theirs, ppm)
    source, target = pairs["source"].to_numpy(), pairs["target"].to_numpy()
    correlation, samples = _correlations(_levels(ours), _levels(theirs), source, target)
    rt_error_s, tolerance_s = _rt_errors(
        ours.features.rt_s[source], theirs.features.rt_s[target], correlation >= _ANCHOR_CORRELATION
    )
    pairs = pairs.assign(correlation=correlation, samples=samples, rt_error_s=rt_error_s)
    # Direct infusion has no times.
    pairs = pairs[~(np.abs(rt_error_s) > tolerance_s) & np.isfinite(correlation)]
    r, freedom = pairs["correlation"].clip(-0.9999, 0.9999), pairs["samples"] - 2
    p_values = stats.t.sf(r * np.sqrt(freedom / (1 - r**2)), freedom)
    pairs = pairs.assign(q_value=stats.false_discovery_control(p_values) if len(pairs) else [])
    # The study shows which adducts it has: a pair of them that seldom correlates is probably chance.
    good = pairs["q_value"] <= MAX_FALSE_SHARE
    usual = good.groupby([pairs["adduct"], pairs["other_adduct"]]).transform("sum")
    score = np.arctanh(r) + np.log1p(usual) / 4 - (pairs["rt_error_s"].fillna(0) / tolerance_s) ** 2
    return pairs.assign(score=score), tolerance_s


def _by_neutral_mass(ours: Side, theirs: Side, ppm: float) -> pd.DataFrame:
    found = []
    for polarity, opposite in (list(_ADDUCTS), list(_ADDUCTS)[::-1]):
        sources, targets = _positions(ours, polarity), _positions(theirs, opposite)
        for adduct in map(parse_adduct, _ADDUCTS[polarity]):
            for other in map(parse_adduct, _ADDUCTS[opposite]):
                expected, mz = other.mz(adduct.neutral_mass(ours.features.mz[sources])), theirs.features.mz
                rows, columns = expand(
                    *spans(mz[targets], expected * (1 - ppm / 1e6), expected * (1 + ppm / 1e6))
                )
                pairs = {"source": sources[rows], "target": targets[columns]}
                measures = {
                    "adduct": adduct.name,
                    "other_adduct": other.name,
                    "neutral_mass": other.neutral_mass(expected[rows]),
                    "error_ppm": (mz[targets[columns]] / expected[rows] - 1) * 1e6,
                }
                found.append(pd.DataFrame(pairs | measures))
    return pd.concat(found, ignore_index=True)


def _positions(side: Side, polarity: Polarity) -> Integers:
    """In order of m/z."""
    positions = np.flatnonzero(side.usable & (np.array(side.features.polarity) == polarity))
    return positions[np.argsort(side.features.mz[positions], kind="stable")]


def _levels(side: Side) -> Floats:
    """Log intensities, less each sample's dilution, which would make every two features correlate."""
    levels = pd.DataFrame(np.log(np.where(side.intensities > 0, side.intensities, np.nan)))
    levels = levels.sub(levels.mean(axis="columns"), axis="index")
    return (levels - levels.median() if len(levels) >= _ENOUGH_TO_NORMALISE else levels).to_numpy()


def _correlations(
    ours: Floats, theirs: Floats, source: Integers, target: Integers
) -> tuple[Floats, Integers]:
    """Pearson's, over the samples that have both features; NaN where those are too few."""
    correlation, samples = np.full(len(source), np.nan), np.zeros(len(source), np.int64)
    for start in range(0, len(source), _PAIRS_AT_ONCE):
        rows = slice(start, start + _PAIRS_AT_ONCE)
        x, y = ours[source[rows]], theirs[target[rows]]
        both = np.isfinite(x + y)
        samples[rows] = count = both.sum(axis=1)
        with np.errstate(invalid="ignore", divide="ignore"):
            x, y = (np.where(both, z - (np.where(both, z, 0).sum(1) / count)[:, None], 0) for z in (x, y))
            r = (x * y).sum(1) / np.sqrt((x**2).sum(1) * (y**2).sum(1))
        correlation[rows] = np.where(count >= MIN_SAMPLES, r, np.nan)
    return correlation, samples


def _rt_errors(ours_s: Floats, theirs_s: Floats, anchors: NDArray[np.bool_]) -> tuple[Floats, float]:
    """By a curve where the correlated pairs show one, else by their commonest shift, else as they are."""
    shifts = theirs_s - ours_s
    anchors = anchors & np.isfinite(shifts)
    curve = align(ours_s[anchors], theirs_s[anchors])
    shift_s = 0.0
    if curve is None and anchors.any():
        ordered = np.sort(shifts[anchors])
        ends = np.searchsorted(ordered, ordered + _USUAL_TOLERANCE_S)
        first = int(np.argmax(ends - np.arange(len(ordered))))
        if ends[first] - first >= _LEAST_ANCHORS:
            shift_s = float(np.median(ordered[first : ends[first]]))
            # With few samples most correlated pairs are chance, and they hide the curve.
            near = anchors & (np.abs(shifts - shift_s) <= 5 * _USUAL_TOLERANCE_S)
            curve = align(ours_s[near], theirs_s[near])
    if curve is None:
        return shifts - shift_s, _USUAL_TOLERANCE_S
    return shifts - np.interp(ours_s, curve.knots_s, curve.other_s - curve.knots_s), curve.tolerance_s
