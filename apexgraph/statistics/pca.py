"""Principal components of the injections, QCs included: they should lie close together."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from sklearn.decomposition import PCA

from apexgraph.models import Floats
from apexgraph.statistics.design import Sample, filled_logs, standardised, were_measured


@dataclass
class Pca:
    samples: list[Sample]
    scores: Floats  # injections by two components
    explained: Floats  # the share of the variance in each


def fit_pca(intensities: Floats, samples: Sequence[Sample], groups: Sequence[str]) -> Pca | None:
    """On log intensities at unit variance, of the groups' injections and the QCs."""
    wanted = [
        sample.role == "qc" or (sample.role == "sample" and sample.group in groups) for sample in samples
    ]
    columns = np.flatnonzero(np.array(wanted) & were_measured(intensities))
    if len(columns) < 3 or len(intensities) < 2:
        return None
    scaled = standardised(np.nan_to_num(filled_logs(intensities[:, columns]))).T
    if not scaled.any():
        return None
    model = PCA(2, svd_solver="full")
    scores = model.fit_transform(scaled)
    return Pca([samples[column] for column in columns.tolist()], scores, model.explained_variance_ratio_)
