"""What the reports and exports read of a study. Each part is read once, and only if it is used."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from apexgraph.graph.annotations import read_annotations
from apexgraph.graph.client import Graph, Row
from apexgraph.graph.features import read_features
from apexgraph.graph.layers import LAYERS
from apexgraph.graph.runs import find_study
from apexgraph.models import Edges, FeatureTable, Integers, Layer
from apexgraph.reports.families import number_families

LIKELY = 0.5  # an answer of less confidence is shown as a guess

_FEATURES_A_PAGE = 10_000
_FEATURES_A_DENSE_PAGE = 2_500
_NUMBERS = ("name_confidence", "identity_confidence", "level")
_TEXTS = ("identity", "inchikey", "smiles", "class")
_ROLES = {"qc": "QC", "blank": "blank"}


class Results:
    """One study's results. Features are known by their position, which is their row in each table."""

    def __init__(
        self,
        graph: Graph,
        study: str,
        annotations: pd.DataFrame | None = None,
        features: FeatureTable | None = None,
    ) -> None:
        self.graph = graph
        self.study = find_study(graph, study)
        self._annotations = annotations
        self._features = features
        self._edges: dict[Layer, Edges] = {}

    @cached_property
    def annotations(self) -> pd.DataFrame:
        """The stored answers. A table that a caller kept from an earlier release lacks some columns."""
        table = (
            read_annotations(self.graph, self.study.name) if self._annotations is None else self._annotations
        )
        empty: dict[str, Any] = dict.fromkeys(_NUMBERS, np.nan) | dict.fromkeys(_TEXTS)
        empty["compound_id"] = table["feature_id"]
        missing = {name: value for name, value in empty.items() if name not in table}
        return table.assign(**missing).reset_index(drop=True)

    @cached_property
    def features(self) -> FeatureTable:
        if self._features is not None:
            return self._features
        return read_features(self.graph, self.study, intensities=True)

    @cached_property
    def _about(self) -> Row:
        return self.graph.read("report/study", study=self.study.name)[0]

    @property
    def simulated(self) -> bool:
        return bool(self._about["simulated"])

    @cached_property
    def samples(self) -> list[Row]:
        return sorted(self._about["samples"], key=lambda sample: sample["position"])

    @cached_property
    def groups(self) -> dict[str, list[int]]:
        """The samples of each group, then the QCs and the blanks. Without a sample sheet there are none."""
        groups: dict[str, list[int]] = {}
        for sample in sorted(self.samples, key=lambda sample: _ROLES.get(sample["role"], "")):
            name = _ROLES.get(sample["role"]) or sample["group"] or "no group"
            groups.setdefault(name, []).append(sample["position"])
        return {} if list(groups) == ["no group"] else groups

    @cached_property
    def abundances(self) -> pd.DataFrame:
        """Each feature's typical intensity, and its mean in each group, where a missing value counts as 0."""
        features = self.features
        columns = {}
        if features.intensity is not None and np.isfinite(features.intensity).any():
            columns["intensity"] = features.intensity
        if features.intensities is not None:
            for name, samples in self.groups.items():
                columns[f"intensity_{name}"] = np.nan_to_num(features.intensities[:, samples]).mean(axis=1)
        rounded = {name: [float(f"{one:.7g}") for one in values.tolist()] for name, values in columns.items()}
        return pd.DataFrame(rounded, index=range(len(features)))

    @cached_property
    def seed_positions(self) -> Integers:
        """The position of the seed that each feature is, or was reached from; -1 for none."""
        table = self.annotations
        reached = pd.Index(table["feature_id"]).get_indexer(pd.Index(table["seed_id"].astype(object)))
        is_seed = table["hops"].eq(0).fillna(False).to_numpy(dtype=bool)
        return np.where(is_seed, np.arange(len(table)), reached).astype(np.int64)

    @cached_property
    def main_ions(self) -> Integers:
        """The position of the main ion of each feature's compound."""
        table = self.annotations
        found = pd.Index(table["feature_id"]).get_indexer(pd.Index(table["compound_id"].astype(object)))
        return np.where(found < 0, np.arange(len(table)), found).astype(np.int64)

    @cached_property
    def families(self) -> Integers:
        """Each feature's family, from 1 for the largest; 0 for a feature that stands alone."""
        edges = self.edges(list(LAYERS))
        named = self.annotations["name"].notna().to_numpy()
        return number_families(
            self.main_ions, self.seed_positions, named, edges["spectral"], edges["homologous"]
        )

    def edges(self, layers: Sequence[Layer]) -> dict[Layer, Edges]:
        """These layers whole, but of the mass layer only the edges that other evidence supports."""
        if unread := [layer for layer in layers if layer not in self._edges]:
            pages = list(self._pages(unread, _FEATURES_A_PAGE, every_mass_edge=False))
            for layer in unread:
                self._edges[layer] = _joined(layer, [page for page in pages if page.layer == layer])
        return {layer: self._edges[layer] for layer in layers}

    def every_mass_edge(self) -> Iterator[Edges]:
        """The mass layer in pages, since it may have millions of edges."""
        return self._pages(["mass"], _FEATURES_A_DENSE_PAGE, every_mass_edge=True)

    def _pages(self, layers: Sequence[Layer], size: int, *, every_mass_edge: bool) -> Iterator[Edges]:
        by_type = {LAYERS[layer].relationship: layer for layer in layers}
        properties = {kind: list(LAYERS[layer].properties) for kind, layer in by_type.items()}
        seeds, hops = [], []
        if "mass" in layers and not every_mass_edge:
            seeds = [None if seed < 0 else seed for seed in self.seed_positions.tolist()]
            hops = self.annotations["hops"].fillna(0).astype(int).tolist()
        for first in range(0, self.study.size, size):
            for row in self.graph.read(
                "exchange/edges",
                study=self.study.name,
                prefix=self.study.prefix,
                first=first,
                last=min(first + size, self.study.size) - 1,
                properties=properties,
                every_mass_edge=every_mass_edge,
                seed_ids=seeds,
                hops=hops,
            ):
                columns = (np.array(column, dtype=object) for column in row["values"])
                values = dict(zip(properties[row["type"]], columns, strict=True))
                yield Edges(
                    by_type[row["type"]], np.array(row["sources"]), np.array(row["targets"]), {**values}
                )


def _joined(layer: Layer, pages: list[Edges]) -> Edges:
    none = np.empty(0, dtype=np.int64)
    return Edges(
        layer,
        np.concatenate([none, *(page.source for page in pages)]),
        np.concatenate([none, *(page.target for page in pages)]),
        {
            name: np.concatenate([none.astype(object), *(page.properties[name] for page in pages)])
            for name in LAYERS[layer].properties
        },
    )
