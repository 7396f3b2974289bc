"""Spectra as matchms objects."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from apexgraph.graph.annotations import read_annotations
from apexgraph.graph.connection import Graph
from apexgraph.graph.features import read_features, read_spectra
from apexgraph.lab.features import find_features

if TYPE_CHECKING:
    import matchms

# The annotations table's columns, by matchms's names for them.
_METADATA = {
    "feature_id": "feature_id",
    "retention_time": "rt_s",
    "compound_name": "name",
    "formula": "formula",
    "adduct": "adduct",
    "confidence": "confidence",
    "annotation_source": "source",
}


def matchms_spectra(
    graph: Graph, *, study: str, features: str | Sequence[str] = ()
) -> list[matchms.Spectrum]:
    """The study's MS2 spectra, or those of some feature ids, with the present answers as metadata.

    Args:
        graph: The connection.
        study: The study's name.
        features: The ids of the features; all if there is none.
    """
    from matchms import Spectrum  # takes seconds

    ids = [features] if isinstance(features, str) else list(map(str, features))
    wanted = {feature["id"] for feature in find_features(graph, study, ids)}
    polarities, answers = (
        read_features(graph, study).polarity,
        read_annotations(graph, study).to_dict("records"),
    )
    spectra = []
    for spectrum in read_spectra(graph, study):
        answer = answers[spectrum.position]
        if not wanted or answer["feature_id"] in wanted:
            known = {key: answer[column] for key, column in _METADATA.items() if pd.notna(answer[column])}
            ion = {
                "study": study,
                "precursor_mz": spectrum.precursor_mz,
                "ionmode": polarities[spectrum.position],
            }
            peaks = spectrum.mz.astype(float), spectrum.intensities.astype(float)
            spectra.append(Spectrum(*peaks, metadata=ion | known, metadata_harmonization=False))
    return spectra
