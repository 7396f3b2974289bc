"""From the scans of one infusion to one peak list for each polarity."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtrc

from apexgraph.errors import InputError
from apexgraph.importers.infusion.groups import PeakList, best_of_each, group_peaks, weighted_means
from apexgraph.importers.infusion.mzml import Scan
from apexgraph.importers.infusion.selection import sample_scans, without_reference_scans
from apexgraph.importers.infusion.settings import InfusionSettings
from apexgraph.models import Integers, Polarity

_SAME_WINDOW = 0.8  # the share that two scan ranges must have in common
_SCANS_TO_TELL_A_SPIKE = 8
_SPITS_AT_MOST = 0.3  # of the scans; more are the sample's own, between weak scans of another kind
_SCANS_OF_A_GRADIENT = 300
_NEIGHBOURS = 10  # peaks on each side, in a scan, that show how thick and how high the noise is
_ABOVE_NOISE = 3
_CHANCE = 0.01
_UNRESOLVED = 0.6  # of the tolerance: two peaks this close are one ion
_SIDE_LOBE = 0.05  # of the stronger peak's height


@dataclass
class Infusion:
    """What is kept of one file."""

    peaks: dict[Polarity, PeakList] = field(default_factory=dict)
    scans: int = 0
    plateau_scans: int = 0
    left_out: Counter[str] = field(default_factory=Counter)  # scans that are not the sample's, by kind

    @property
    def looks_like_chromatography(self) -> bool:
        return self.scans >= _SCANS_OF_A_GRADIENT and self.plateau_scans < 0.1 * self.scans


@dataclass
class _Window:
    polarity: Polarity
    low: float
    high: float
    scans: list[Scan] = field(default_factory=list)


def average_infusion(scans: Iterable[Scan], settings: InfusionSettings) -> Infusion:
    """Average the plateau of each scan window, then stitch the windows of each polarity."""
    infusion = Infusion()
    averaged: dict[Polarity, list[tuple[_Window, PeakList]]] = {}
    for window in _windows(sample_scans(scans, infusion.left_out), settings.polarity):
        window.scans = without_reference_scans(window.scans, infusion.left_out)
        plateau = _plateau(window.scans, settings.plateau)
        infusion.scans += len(window.scans)
        infusion.plateau_scans += len(plateau)
        averaged.setdefault(window.polarity, []).append((window, _average(plateau, settings)))
    infusion.peaks = {polarity: _stitch(parts, settings.ppm) for polarity, parts in averaged.items()}
    return infusion


def _windows(scans: Iterable[Scan], wanted: Polarity | None) -> list[_Window]:
    windows: list[_Window] = []
    for scan in scans:
        polarity = scan.polarity or wanted
        if not len(scan.mz) or (wanted and polarity != wanted):
            continue
        if polarity is None:
            raise InputError("the scans do not state their polarity", hint="Give --polarity.")
        low, high = scan.window or (scan.mz.min(), scan.mz.max())
        # Without a stated window, a sparse scan covers only a part of the range that was measured.
        compared_with = max if scan.window else min
        for window in windows:
            common = min(high, window.high) - max(low, window.low)
            needed = _SAME_WINDOW * compared_with(high - low, window.high - window.low)
            if window.polarity == polarity and common >= needed:
                window.low, window.high = min(low, window.low), max(high, window.high)
                window.scans.append(scan)
                break
        else:
            windows.append(_Window(polarity, low, high, [scan]))
    return windows


def _plateau(scans: list[Scan], share: float) -> list[Scan]:
    current = np.array([scan.intensities.sum() for scan in scans])
    if len(scans) >= _SCANS_TO_TELL_A_SPIKE:
        # One spit of the spray must not become the whole plateau.
        padded = np.pad(current, 1)
        is_spit = current > 2 * np.maximum(padded[:-2], padded[2:])
        if is_spit.mean() < _SPITS_AT_MOST:
            current[is_spit] = -1
    threshold = share * current.max()
    return [scan for scan, height in zip(scans, current, strict=True) if height >= threshold]


def _average(scans: list[Scan], settings: InfusionSettings) -> PeakList:
    lists = []
    for scan in scans:
        clear = slice(None) if scan.noise is None else scan.intensities >= settings.min_snr * scan.noise
        lists.append(PeakList(scan.mz[clear], scan.intensities[clear]))
    # On a short plateau the share alone would let every noise peak through.
    fewest = 2 if len(scans) > 1 and settings.min_scans else 1
    peaks, _, group = group_peaks(
        lists, settings.ppm, max(fewest, math.ceil(settings.min_scans * len(scans)))
    )
    mz, total = weighted_means(group, peaks.mz, peaks.intensities), np.bincount(group, peaks.intensities)
    averaged = PeakList(mz, total / len(scans))
    if fewest == 1 or not len(mz):
        return averaged
    return averaged.select(~_is_chance(averaged, np.bincount(group), lists, settings.ppm))


def _is_chance(averaged: PeakList, seen: Integers, scans: list[PeakList], ppm: float) -> NDArray[np.bool_]:
    """Weak peaks where noise lies so thick that it would fill as many scans by chance."""
    mz = np.concatenate([scan.mz for scan in scans])
    order = np.argsort(mz)
    steps = np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1) * len(scans)
    around = order[np.clip(np.searchsorted(mz[order], averaged.mz)[:, None] + steps, 0, len(mz) - 1)]
    span_ppm = (mz[around[:, -1]] / mz[around[:, 0]] - 1) * 1e6
    expected = 2 * _NEIGHBOURS * 2 * ppm / np.maximum(span_ppm, 1e-9)  # in one scan, within the tolerance
    chance = bdtrc(seen - 2, len(scans) - 1, 1 - np.exp(-expected))
    floor = np.median(np.concatenate([scan.intensities for scan in scans])[around], axis=1)
    is_weak = averaged.intensities * len(scans) / seen < _ABOVE_NOISE * floor
    return np.asarray(is_weak & (chance > _CHANCE) & (len(mz) > 2 * _NEIGHBOURS * len(scans)))


def _stitch(parts: list[tuple[_Window, PeakList]], ppm: float) -> PeakList:
    """Take an ion that several windows hold from the one where it is furthest from the weak edges."""
    peaks, part, group = group_peaks([peaks for _, peaks in parts], ppm)
    low, high = np.array([(window.low, window.high) for window, _ in parts])[part].T
    best = best_of_each(group, -np.minimum(peaks.mz - low, high - peaks.mz))
    return _without_shoulders(peaks.select(np.sort(best)), ppm)


def _without_shoulders(peaks: PeakList, ppm: float) -> PeakList:
    """Drop a peak's split centroids, and the side lobes that a Fourier transform gives a strong one."""
    kept = np.ones(len(peaks.mz), dtype=bool)
    for offset in range(1, len(kept)):
        gap = (peaks.mz[offset:] / peaks.mz[:-offset] - 1) * 1e6
        if gap.min() > ppm:
            break
        share = np.select([gap <= _UNRESOLVED * ppm, gap <= ppm], [1, _SIDE_LOBE], 0)
        light, heavy = peaks.intensities[:-offset], peaks.intensities[offset:]
        kept[:-offset] &= light >= share * heavy
        kept[offset:] &= heavy > share * light
    return peaks.select(kept)
