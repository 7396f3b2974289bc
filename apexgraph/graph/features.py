"""A study's features, samples and spectra, to and from the graph."""

import warnings
from collections.abc import Iterator, Sequence

import numpy as np

from apexgraph.graph.client import Graph
from apexgraph.graph.runs import StudyRef, find_study
from apexgraph.graph.steps import Run
from apexgraph.models import FeatureTable, Floats, Spectrum
from apexgraph.progress import progress

_ROWS_A_BATCH = 10_000
_VALUES_A_BATCH = 500_000
_SPECTRA_A_BATCH = 2_000


def write_features(run: Run, table: FeatureTable) -> None:
    typical = _typical_intensity(table)
    with progress("Writing features", len(table)) as advance:
        for rows in _batches(len(table), len(table.samples)):
            run.write(
                "features/write",
                first=rows.start,
                ids=table.ids[rows],
                mz=table.mz[rows].tolist(),
                rt_s=_or_null(table.rt_s[rows]),
                polarity=table.polarity[rows],
                intensity=[] if typical is None else _or_null(typical[rows]),
                intensities=[] if table.intensities is None else table.intensities[rows].tolist(),
                adducts=table.adducts[rows] if table.adducts else [],
                charges=[] if table.charges is None else [z or None for z in table.charges[rows].tolist()],
                ccs=[] if table.ccs is None else _or_null(table.ccs[rows]),
                mobility=[] if table.mobility is None else _or_null(table.mobility[rows]),
            )
            advance(rows.stop - rows.start)
    if table.samples:
        run.write("features/write_samples", names=table.samples)


def read_features(graph: Graph, study: str | StudyRef, intensities: bool = False) -> FeatureTable:
    """The features in the order of their positions; with `intensities`, their value in every sample too."""
    found = find_study(graph, study) if isinstance(study, str) else study
    [columns] = graph.read("features/read", uid=found.uid)
    samples = columns["samples"]
    table = FeatureTable(
        ids=columns["ids"],
        mz=np.array(columns["mz"], dtype=float),
        rt_s=np.array(columns["rt_s"], dtype=float),
        polarity=columns["polarity"],
        samples=samples,
        intensity=np.array(columns["intensity"], dtype=float),
        adducts=[adduct or None for adduct in columns["adducts"]],
        has_spectrum=np.array(columns["has_spectrum"], dtype=bool),
    )
    charges = np.array(columns["charges"], dtype=np.int64)
    table.charges = charges if charges.any() else None
    table.ccs, table.mobility = _if_any(columns["ccs"]), _if_any(columns["mobility"])
    if intensities and samples:
        table.intensities = np.full((len(table), len(samples)), np.nan)
        for rows in _batches(len(table), len(samples)):
            [page] = graph.read(
                "features/intensities", prefix=found.prefix, first=rows.start, last=rows.stop - 1
            )
            table.intensities[rows] = page["intensities"]
    return table


def write_spectra(run: Run, spectra: Sequence[Spectrum]) -> None:
    with progress("Writing spectra", len(spectra)) as advance:
        for start in range(0, len(spectra), _SPECTRA_A_BATCH):
            batch = spectra[start : start + _SPECTRA_A_BATCH]
            rows = [
                [
                    int(s.position),
                    float(s.precursor_mz),
                    s.mz.tolist(),
                    s.intensities.tolist(),
                    s.charge or None,
                ]
                for s in batch
            ]
            run.write("features/write_spectra", spectra=rows)
            advance(len(batch))


def read_spectra(graph: Graph, study: str) -> list[Spectrum]:
    """The study's MS2 spectra, in the order of their features."""
    found = find_study(graph, study)
    spectra = []
    for rows in _batches(found.size, 100):
        [page] = graph.read(
            "features/read_spectra", study=study, prefix=found.prefix, first=rows.start, last=rows.stop - 1
        )
        spectra += [
            Spectrum(position, precursor_mz, np.array(mz), np.array(intensities), charge)
            for position, precursor_mz, mz, intensities, charge in page["spectra"]
        ]
    return spectra


def _batches(rows: int, values_a_row: int) -> Iterator[slice]:
    size = max(1, min(_ROWS_A_BATCH, _VALUES_A_BATCH // max(values_a_row, 1)))
    return (slice(start, min(start + size, rows)) for start in range(0, rows, size))


def _typical_intensity(table: FeatureTable) -> Floats | None:
    if table.intensity is not None or table.intensities is None or not table.samples:
        return table.intensity
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # a feature seen in no sample
        mean: Floats = np.nanmean(np.where(table.intensities > 0, table.intensities, np.nan), axis=1)
    return mean


def _if_any(values: list[float]) -> Floats | None:
    array = np.array(values, dtype=float)
    return None if np.isnan(array).all() else array


def _or_null(values: Floats) -> list[float | None]:
    return [None if value != value else value for value in values.tolist()]
