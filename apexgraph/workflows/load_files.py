"""Reading and checking all of a study's files, before any of them touches the graph."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Generic, TypeVar

import numpy as np

from apexgraph.importers.edges.files import read_edge_file
from apexgraph.importers.seeds.files import read_seed_file
from apexgraph.importers.seeds.settings import SeedRules
from apexgraph.importers.spectra.files import read_spectrum_file
from apexgraph.importers.spectra.joining import join_spectra
from apexgraph.importers.tables.columns import Columns
from apexgraph.importers.tables.features import FeatureFile, read_feature_file
from apexgraph.importers.tables.formats import RtUnit
from apexgraph.models import Edges, FeatureTable, FilePath, Layer, LoadReport, Polarity, Seed, Spectrum

_Item = TypeVar("_Item", Spectrum, Edges, Seed)


@dataclass
class Part(Generic[_Item]):
    """What one file adds to a study's features."""

    slot: str
    path: FilePath
    items: list[_Item]
    report: LoadReport


@dataclass
class StudyFiles:
    """A study's files, read and checked, for `store_study_files`."""

    paths: list[FilePath]  # the feature table, and any matrix of intensities
    features: FeatureFile
    spectra: Part[Spectrum] | None = None
    edges: list[Part[Edges]] = field(default_factory=list)
    seeds: list[Part[Seed]] = field(default_factory=list)

    @property
    def table(self) -> FeatureTable:
        return self.features.table

    @property
    def all_seeds(self) -> list[Seed]:
        return [*self.features.seeds, *(seed for part in self.seeds for seed in part.items)]

    @property
    def layers(self) -> set[Layer]:
        """The layers that the files bring edges of."""
        return {edges.layer for part in self.edges for edges in part.items}


def read_study_files(
    features: FilePath,
    *,
    spectra: FilePath | None = None,
    edges: FilePath | Sequence[FilePath] | None = None,
    seeds: FilePath | Sequence[FilePath] | None = None,
    intensities: FilePath | None = None,
    polarity: Polarity | None = None,
    rt_unit: RtUnit | None = None,
    no_seeds: bool = False,
    columns: Columns | None = None,
    rules: SeedRules | None = None,
    spectrum_key: str | None = None,
    edge_layer: Layer | None = None,
) -> StudyFiles:
    """Read a feature table and what goes with it, without touching the graph.

    Args:
        features: The feature table.
        spectra: Its MS2 spectra, as MGF or MSP.
        edges: Files of networks that other programs made.
        seeds: Files of known compounds or library hits.
        intensities: A matrix of intensities by feature id.
        polarity: The ion mode, where the files do not show it.
        rt_unit: The unit of the table's retention times, where the files do not show it.
        no_seeds: Ignore the names and formulas in the table.
        columns: The table's headings, where they are not recognised.
        rules: What a seed must meet.
        spectrum_key: The spectra's header that holds feature ids, or "mz" to join by m/z and time.
        edge_layer: What the edges mean, where their file does not say.
    """
    spectrum_file = None if spectra is None else read_spectrum_file(spectra)
    feature_file = read_feature_file(
        features,
        polarity=polarity,
        rt_unit=rt_unit,
        intensities=intensities,
        no_seeds=no_seeds,
        columns=columns,
        rules=rules,
        spectra=spectrum_file,
        hits=[path for _, path in _slots("seeds", seeds)],
    )
    files = StudyFiles([features] if intensities is None else [features, intensities], feature_file)
    if spectrum_file:
        files.spectra = Part(
            "spectra", spectrum_file.path, *join_spectra(spectrum_file, files.table, key=spectrum_key)
        )
    joined = files.spectra.items if files.spectra else []
    _add_charges(files.table, joined)
    for slot, path in _slots("edges", edges):
        files.edges.append(Part(slot, path, *read_edge_file(path, files.table, layer=edge_layer)))
    for slot, path in _slots("seeds", seeds):
        files.seeds.append(
            Part(slot, path, *read_seed_file(path, files.table, spectra=lambda: joined, rules=rules))
        )
    return files


def _add_charges(table: FeatureTable, spectra: list[Spectrum]) -> None:
    """The spectra's charges, for the features whose table states none."""
    if charged := [spectrum for spectrum in spectra if spectrum.charge]:
        charges = np.zeros(len(table), dtype=np.int64) if table.charges is None else table.charges.copy()
        for spectrum in charged:
            charges[spectrum.position] = charges[spectrum.position] or spectrum.charge
        table.charges = charges


def _slots(kind: str, paths: FilePath | Sequence[FilePath] | None) -> list[tuple[str, FilePath]]:
    """Each file's slot. Files of one name in different folders must not replace each other."""
    slots: dict[str, FilePath] = {}
    for path in [paths] if isinstance(paths, str | PathLike) else paths or []:
        slot = f"{kind}:{Path(path).name}"
        slots[f"{slot} ({len(slots) + 1})" if slot in slots else slot] = path
    return list(slots.items())
