"""Intensities and samples as DataFrames."""

import pandas as pd

from apexgraph.graph.connection import Graph
from apexgraph.graph.features import read_features
from apexgraph.graph.studies import find_study


def intensity_matrix(graph: Graph, *, study: str) -> pd.DataFrame:
    """A row for each feature id and a column for each sample, with NaN where a value is missing.

    Args:
        graph: The connection.
        study: The study's name.
    """
    features = read_features(graph, study, intensities=True)
    index, columns = pd.Index(features.ids, name="feature_id"), pd.Index(features.samples, name="sample")
    return pd.DataFrame(features.intensities, index=index, columns=columns, dtype=float)


def sample_sheet(graph: Graph, *, study: str) -> pd.DataFrame:
    """The group, role, batch and subject of each sample, in the order of `intensity_matrix`'s columns.

    Args:
        graph: The connection.
        study: The study's name.
    """
    find_study(graph, study)
    return graph.frame("exchange/samples", study=study).set_index("sample")
