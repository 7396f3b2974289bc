"""Direct-infusion mzML files as one aligned feature table."""

from __future__ import annotations

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from apexgraph.errors import InputError
from apexgraph.importers.infusion.groups import PeakList, group_peaks, weighted_means
from apexgraph.importers.infusion.mzml import read_scans
from apexgraph.importers.infusion.peaks import Infusion, average_infusion
from apexgraph.importers.infusion.settings import InfusionSettings
from apexgraph.importers.tables.samples import file_stem
from apexgraph.models import FeatureTable, FilePath, Floats, Integers, LoadReport, Polarity
from apexgraph.progress import progress
from apexgraph.statistics.design import Mask, Sample, have_role, were_measured
from apexgraph.statistics.preparation import by_polarity

log = logging.getLogger(__name__)

_NO_PEAKS = PeakList(np.empty(0), np.empty(0))


def infusion_files(paths: Sequence[FilePath]) -> dict[str, Path]:
    """Each sample's name and file. A folder stands for the mzML files in it."""
    files: dict[str, Path] = {}
    for path in map(Path, paths):
        if not path.exists():
            raise InputError("there is no such file", path=path, hint="Check the name and the folder.")
        inside = sorted(filter(_is_mzml, path.iterdir())) if path.is_dir() else [path]
        if not inside:
            raise InputError(
                "this folder holds no mzML file", path=path, hint="Convert raw files with msconvert."
            )
        for file in inside:
            other = files.setdefault(file_stem(file.name), file)
            if not other.samefile(file):
                raise InputError(f"{other} has the same sample name", path=file, hint="Rename one of them.")
    if not files:
        raise InputError("no mzML file was given")
    return files


def read_infusions(files: dict[str, Path], settings: InfusionSettings, report: LoadReport) -> FeatureTable:
    """Reduce each file to its averaged peaks before the next is opened, then align the samples."""
    with progress("Reading mzML", sum(path.stat().st_size for path in files.values())) as advance:
        infusions = []
        for path in files.values():
            try:
                infusions.append(average_infusion(read_scans(path, advance), settings))
            except InputError as error:
                raise InputError(error.cause, path=path, line=error.line, hint=error.hint) from None
            _check(infusions[-1], path, settings)
    if not any(infusion.peaks for infusion in infusions):
        raise InputError(f"the files hold no {settings.polarity} scans", hint="Leave out --polarity.")
    scans, used = sum(one.scans for one in infusions), sum(one.plateau_scans for one in infusions)
    report.notes.append(f"Averaged {used:,} plateau scans of {scans:,}.")
    for kind, count in sum((one.left_out for one in infusions), Counter[str]()).items():
        report.notes.append(f"Left out {count:,} {kind} scans.")
    sides: tuple[Polarity, ...] = ("positive", "negative")
    aligned = [_align([one.peaks.get(side, _NO_PEAKS) for one in infusions], settings) for side in sides]
    polarity = [side for side, (mz, _) in zip(sides, aligned, strict=True) for _ in mz]
    mz = np.concatenate([mz for mz, _ in aligned])
    intensities = np.concatenate([matrix for _, matrix in aligned])
    return FeatureTable(_ids(mz, polarity), mz, np.full(len(mz), np.nan), polarity, list(files), intensities)


def without_background(
    table: FeatureTable, samples: Sequence[Sample], ratio: float, protected: Integers, report: LoadReport
) -> FeatureTable:
    """Drop the features of which no group has `ratio` times what the blanks hold."""
    assert table.intensities is not None  # `read_infusions` always sets them
    is_blank = have_role(samples, "blank")
    if is_blank.all():
        raise InputError("every file is a blank", hint="Add the samples' files, or correct the sample sheet.")
    kept = np.zeros(len(table), dtype=bool)
    typical = np.zeros(len(table))
    kinds = [(sample.role, sample.group) for sample in samples]
    for _, rows in by_polarity(table):
        measured = were_measured(table.intensities[rows])
        values = np.nan_to_num(table.intensities[rows])
        groups = [np.array([kind == wanted for kind in kinds]) for wanted in set(kinds)]
        highest = np.max([_mean(values, group & measured & ~is_blank) for group in groups], axis=0)
        kept[rows] = (highest > 0) & (highest >= ratio * _mean(values, is_blank & measured))
        typical[rows] = _mean(values, measured & ~is_blank)
    kept[protected] = True
    for position in np.flatnonzero(~kept):
        report.skip("features that the blanks hold", f"m/z {table.mz[position]:.4f}")
    if not kept.any():
        hint = "Check the blanks in the sample sheet, --min-samples and --min-scans."
        raise InputError("no feature is left after the filters", hint=hint)
    positions = np.flatnonzero(kept)
    return replace(
        table,
        ids=[table.ids[position] for position in positions],
        mz=table.mz[kept],
        rt_s=table.rt_s[kept],
        polarity=[table.polarity[position] for position in positions],
        intensities=table.intensities[kept],
        intensity=typical[kept],
    )


def _is_mzml(path: Path) -> bool:
    return path.name.lower().endswith((".mzml", ".mzml.gz")) and not path.name.startswith(".")


def _check(infusion: Infusion, path: Path, settings: InfusionSettings) -> None:
    if not infusion.scans and infusion.left_out and not settings.polarity:
        raise InputError("the file holds only calibration scans", path=path, hint="Leave it out.")
    if not infusion.scans and not settings.polarity:
        raise InputError("the file holds no MS1 scan with peaks", path=path, hint="Leave it out.")
    if not any(len(peaks.mz) for peaks in infusion.peaks.values()):
        log.warning(
            "%s: no %speak passed the filters.", path, f"{settings.polarity} " * bool(settings.polarity)
        )
    if infusion.looks_like_chromatography:
        log.warning(
            "%s: only %d of %d scans form a plateau. For LC-MS, pick peaks and use `load features`.",
            *(path, infusion.plateau_scans, infusion.scans),
        )


def _align(lists: list[PeakList], settings: InfusionSettings) -> tuple[Floats, Floats]:
    peaks, sample, feature = group_peaks(lists, settings.ppm, settings.min_samples)
    mz = weighted_means(feature, peaks.mz, peaks.intensities)
    matrix = np.full((len(mz), len(lists)), np.nan)
    matrix[np.argsort(np.argsort(mz))[feature], sample] = peaks.intensities
    return np.sort(mz), matrix


def _ids(mz: Floats, polarity: list[Polarity]) -> list[str]:
    seen: Counter[str] = Counter()
    ids = []
    for value, side in zip(mz, polarity, strict=True):
        name = f"{side[:3]}_{value:.5f}"
        seen[name] += 1
        ids.append(name if seen[name] == 1 else f"{name}_{seen[name]}")
    return ids


def _mean(values: Floats, columns: Mask) -> Floats:
    return np.asarray(values @ columns / max(columns.sum(), 1))
