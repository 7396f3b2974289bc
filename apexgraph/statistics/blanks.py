"""The features that the blanks hold as much of as the samples do."""

from collections.abc import Sequence

import numpy as np

from apexgraph.models import FeatureTable
from apexgraph.statistics.design import Mask, Sample, detected_only, have_role, were_measured
from apexgraph.statistics.preparation import by_polarity
from apexgraph.statistics.settings import BLANK_RATIO


def in_blanks(table: FeatureTable, samples: Sequence[Sample], ratio: float = BLANK_RATIO) -> Mask:
    """Where no group's mean reaches `ratio` times that of the blanks. A missing peak counts as zero."""
    assert table.intensities is not None
    background = np.zeros(len(table), dtype=bool)
    groups = np.array([sample.group or "" for sample in samples])
    for _, rows in by_polarity(table):
        values = detected_only(table.intensities[rows])
        measured, values = were_measured(values), np.nan_to_num(values)
        blanks, real = have_role(samples, "blank") & measured, have_role(samples, "sample") & measured
        if blanks.any() and real.any():
            means = [values[:, real & (groups == group)].mean(axis=1) for group in set(groups[real])]
            level = values[:, blanks].mean(axis=1)
            background[rows] = (level > 0) & (np.max(means, axis=0) <= ratio * level)
    return background
