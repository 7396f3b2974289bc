"""Joining a positive and a negative run of the same extracts."""

import logging

import numpy as np
import pandas as pd

from apexgraph.errors import InputError
from apexgraph.graph.connection import Graph
from apexgraph.graph.edges import read_edges
from apexgraph.graph.steps import published_run, step, withdraw
from apexgraph.graph.studies import find_study
from apexgraph.lab.polarities import MAX_FALSE_SHARE, MIN_CORRELATION, MIN_SAMPLES, Side, measure_polarities
from apexgraph.lab.sample_names import pair_samples
from apexgraph.models import FeatureTable
from apexgraph.statistics.design import Sample
from apexgraph.workflows.samples import read_cohort

log = logging.getLogger(__name__)


def link_same_samples(graph: Graph, study: str, to: str, ppm: float) -> pd.DataFrame:
    """Draw SAME_COMPOUND between the two studies' features, and decide the answers of both anew."""
    other = find_study(graph, to)
    (ours, our_samples), (theirs, their_samples) = read_cohort(graph, study), read_cohort(graph, to)
    if len({*ours.polarity, *theirs.polarity}) < 2:
        raise InputError(
            f"--same-samples joins two polarities, and both studies are {ours.polarity[0]}",
            hint="Leave it out to link runs of one polarity.",
        )
    our_columns, their_columns = zip(*_shared_samples(our_samples, their_samples), strict=True)
    sides = _side(graph, study, ours, our_columns), _side(graph, to, theirs, their_columns)
    pairs, tolerance_s = measure_polarities(*sides, ppm)
    if published_run(graph, to, f"same samples:{study}"):  # drawn the other way before
        withdraw(graph, to, f"same samples:{study}")
    with step(graph, study, f"same samples:{to}", parameters={"to": to, "ppm": ppm}) as run:
        run.write("lab/note_partner", partner=to)
        links = run.write(
            "lab/write_same_compound",
            other_prefix=other.prefix,
            pairs=pairs.to_dict("records"),
            min_correlation=MIN_CORRELATION,
            max_false_share=MAX_FALSE_SHARE,
        )
        run.summary |= {"links": len(links), "samples": len(our_columns), "rt_tolerance_s": tolerance_s}
    log.info(
        "Of %s pairs of one neutral mass and time (within %.1f s), %s correlate over the %d shared samples "
        "and were linked.",
        *(f"{len(pairs):,}", tolerance_s, f"{len(links):,}", len(our_columns)),
    )
    return pd.DataFrame(
        links, columns=None if links else ["source_study", "source_id", "target_study", "target_id"]
    )


def _shared_samples(ours: list[Sample], theirs: list[Sample]) -> list[tuple[int, int]]:
    """By name, or by the sheets' subjects. Blanks would make all that is real correlate."""
    by_name = pair_samples([sample.name for sample in ours], [sample.name for sample in theirs])
    by_subject = pair_samples(*([sample.subject or "" for sample in samples] for samples in (ours, theirs)))
    paired = max(by_subject, by_name, key=len)
    shared = [(a, b) for a, b in paired if not _is_blank(ours[a]) and not _is_blank(theirs[b])]
    if len(shared) < MIN_SAMPLES:
        raise InputError(
            f"The two studies share {len(shared)} samples, and a correlation needs {MIN_SAMPLES}. "
            f"One has names such as {ours[0].name!r}, and the other such as {theirs[0].name!r}",
            hint="Give each extract the same name in both tables, or the same subject in both sample sheets.",
        )
    first, second = shared[0]
    log.info("Took %r and %r for one extract, and so on.", ours[first].name, theirs[second].name)
    return shared


def _is_blank(sample: Sample) -> bool:
    return sample.role == "blank" or "blank" in sample.name.lower()


def _side(graph: Graph, study: str, features: FeatureTable, columns: tuple[int, ...]) -> Side:
    assert features.intensities is not None
    heavy = set(read_edges(graph, study, "isotopologue")["source_id"])
    usable = np.array([feature_id not in heavy for feature_id in features.ids])
    return Side(features, features.intensities[:, list(columns)], usable)
