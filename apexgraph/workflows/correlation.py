"""Building a study's correlation network."""

from __future__ import annotations

import logging
from collections.abc import Sequence

import numpy as np
import pandas as pd

from apexgraph.errors import InputError
from apexgraph.graph.client import Graph
from apexgraph.graph.edges import write_edges
from apexgraph.graph.steps import step
from apexgraph.models import Edges, Floats
from apexgraph.networks.correlation import find_correlations
from apexgraph.statistics.design import Unit, collapse, filled_logs, units_of
from apexgraph.statistics.preparation import by_polarity, prepare
from apexgraph.statistics.settings import ComparisonSettings, CorrelationSettings
from apexgraph.workflows.samples import read_cohort

log = logging.getLogger(__name__)

_FEWEST_SUBJECTS = 8
_DETECTED_IN = 0.8  # shared gaps would pass for correlation
_COLUMNS = ["source_id", "target_id", "partial_correlation", "correlation"]


def build_correlation_network(
    graph: Graph,
    *,
    study: str,
    fdr: float = CorrelationSettings.fdr,
    neighbours: int = CorrelationSettings.neighbours,
    max_rsd: float = ComparisonSettings.max_rsd,
    normalise: bool = True,
) -> pd.DataFrame:
    """Join features by shrunk partial correlation over subjects, within groups.

    Args:
        graph: The connection.
        study: The study's name.
        fdr: The false discovery rate at which a pair's plain correlation must be significant.
        neighbours: An edge must be among this many strongest of both its features.
        max_rsd: Leave out features whose RSD in the QCs is above this, in percent.
        normalise: Divide each sample by its probabilistic quotient first.
    """
    if not 0 < fdr <= 1 or neighbours < 1 or not max_rsd > 0:
        raise InputError("--fdr must be above 0 and at most 1, and --neighbours and --max-rsd above 0")
    parameters = {"fdr": fdr, "neighbours": neighbours, "max_rsd": min(max_rsd, 1e9), "normalise": normalise}
    with step(graph, study, "network correlation", parameters=parameters) as run:
        table, samples = read_cohort(graph, study)
        prepared = prepare(table, samples, "pqn" if normalise else "none")
        units, ids, reliable = units_of(samples), np.array(table.ids), ~prepared.unreliable(max_rsd)
        parts = []
        for polarity, rows in by_polarity(table):
            levels, measured = collapse(prepared.intensities[rows], units)
            values, freedom = _residuals(levels[:, measured], [units[at] for at in np.flatnonzero(measured)])
            common = (~np.isnan(levels)).sum(axis=1) >= _DETECTED_IN * measured.sum()
            usable = reliable[rows] & common & (values.std(axis=1) > 1e-9)
            if usable.sum() < 2:
                log.warning("Fewer than 2 %s features pass the QC filter and are in most subjects.", polarity)
                continue
            found = find_correlations(values[usable], freedom=freedom, fdr=fdr, neighbours=neighbours)
            source, target = rows[usable][found.edges.source], rows[usable][found.edges.target]
            partial = found.edges.properties["partial_correlation"]
            write_edges(run, Edges("correlation", source, target, {"partial_correlation": partial}))
            parts.append(
                pd.DataFrame({"source_id": ids[source], "target_id": ids[target], **found.edges.properties})
            )
            run.summary[polarity] = {
                "features": usable.sum(),
                "edges": len(source),
                "shrinkage": found.shrinkage,
            }
            log.info(
                "Found %s correlation edges among %s %s features in %d subjects (shrinkage %.2f).",
                *(f"{len(source):,}", f"{usable.sum():,}", polarity, values.shape[1], found.shrinkage),
            )
    if not any(sample.subject for sample in samples):
        log.warning("No subjects are named, so each injection counts as independent. See `load samples`.")
    for note in prepared.notes:
        log.warning("%s", note)
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=_COLUMNS)


def _residuals(levels: Floats, units: Sequence[Unit]) -> tuple[Floats, int]:
    """Log intensities less their group's mean, one column for each subject; and the degrees of freedom.

    Otherwise any two features that differ between the groups would correlate.
    """
    subjects, subject_of = np.unique([unit.subject for unit in units], return_inverse=True)
    if len(subjects) < _FEWEST_SUBJECTS:
        cause = f"correlations need at least {_FEWEST_SUBJECTS} subjects, and the study has {len(subjects)}"
        raise InputError(cause, hint="QCs, blanks and repeated injections do not count.")
    logs = np.nan_to_num(filled_logs(levels))
    _, group_of, sizes = np.unique(
        [unit.group or "" for unit in units], return_inverse=True, return_counts=True
    )
    group_of[sizes[group_of] < 2] = -1  # a group of one would leave nothing
    for group in np.unique(group_of):
        logs[:, group_of == group] -= logs[:, group_of == group].mean(axis=1, keepdims=True)
    membership = subject_of[:, None] == np.arange(len(subjects))
    values = logs @ (membership / membership.sum(axis=0))
    lost = np.linalg.matrix_rank(membership.T @ (group_of[:, None] == np.unique(group_of)).astype(float))
    return values - values.mean(axis=1, keepdims=True), max(len(subjects) - int(lost) - 1, 1)
