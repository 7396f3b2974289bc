"""Single features and their spectra, looked up in any study."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from apexgraph.errors import InputError
from apexgraph.graph.client import Graph, Row
from apexgraph.graph.studies import find_study
from apexgraph.models import Spectrum

FeatureId: TypeAlias = str | int  # an id is text, but a notebook often holds it as a number

_SPECTRA_A_READ = 5_000


def find_features(graph: Graph, study: str, ids: Sequence[str]) -> list[Row]:
    """The `id`, `key`, `mz` and `polarity` of each, in the order given."""
    find_study(graph, study)
    found = {row["id"]: row for row in graph.read("lab/feature", study=study, ids=list(ids))}
    for feature_id in ids:
        if feature_id not in found:
            raise InputError(
                f"Study {study!r} has no feature {feature_id!r}",
                hint="`apexgraph export features` lists them.",
            )
    return [found[feature_id] for feature_id in ids]


def spectra_by_key(graph: Graph, keys: Sequence[str]) -> dict[str, Spectrum]:
    return {
        row["key"]: Spectrum(
            row["position"], row["precursor_mz"], np.array(row["mz"]), np.array(row["intensities"])
        )
        for start in range(0, len(keys), _SPECTRA_A_READ)
        for row in graph.read("lab/spectra", keys=list(keys[start : start + _SPECTRA_A_READ]))
    }
