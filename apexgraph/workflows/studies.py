"""Listing, describing, tabulating and deleting studies."""

from dataclasses import dataclass

import pandas as pd

from apexgraph.graph.annotations import read_annotations, read_seeds
from apexgraph.graph.connection import Graph
from apexgraph.graph.edges import count_edges
from apexgraph.graph.features import read_features
from apexgraph.graph.runs import RunRecord, published_runs
from apexgraph.graph.studies import remove_study


@dataclass(frozen=True)
class StudySummary:
    """What `describe_study` gives.

    Args:
        name: The study's name.
        counts: How many features, samples, edges and answers it has.
        runs: Its steps, each with its settings, files and version.
    """

    name: str
    counts: dict[str, int]
    runs: list[RunRecord]

    def lines(self) -> list[str]:
        counts = [f"  {what:<22}{count:>10,}" for what, count in self.counts.items()]
        steps = [
            f"  {run.finished[:16].replace('T', ' ')}  {run.slot}  {', '.join(run.inputs)}".rstrip()
            for run in self.runs
        ]
        return [f"Study {self.name}", *counts, "Steps (times in UTC)", *steps]


def list_studies(graph: Graph) -> pd.DataFrame:
    """A row for each study in the graph.

    Args:
        graph: The connection.
    """
    return graph.frame("studies/list")


def describe_study(graph: Graph, study: str) -> StudySummary:
    """Count a study's features, edges and answers, and list the steps that were run.

    Args:
        graph: The connection.
        study: The study's name.
    """
    features, answers = read_features(graph, study), read_annotations(graph, study)
    counts = {
        "features": len(features),
        **{f"  {side}": features.polarity.count(side) for side in sorted(set(features.polarity))},
        "samples": len(features.samples),
        "spectra": 0 if features.has_spectrum is None else int(features.has_spectrum.sum()),
        "seeds": len(read_seeds(graph, study)),
        **{f"{layer} edges": count for layer, count in count_edges(graph, study).items() if count},
        "with a formula": int(answers["formula"].count()),
        "with a name": int(answers["name"].count()),
    }
    return StudySummary(study, counts, published_runs(graph, study))


def delete_study(graph: Graph, study: str) -> None:
    """Delete a study with its curations. Other studies and the seed networks stay whole.

    Args:
        graph: The connection.
        study: The study's name.
    """
    remove_study(graph, study)


def feature_table(graph: Graph, *, study: str) -> pd.DataFrame:
    """A row for each feature, with a column of intensities for each sample.

    Args:
        graph: The connection.
        study: The study's name.
    """
    features = read_features(graph, study, intensities=True)
    columns = {"feature_id": features.ids, "mz": features.mz, "rt_s": features.rt_s}
    table = pd.DataFrame(columns | {"polarity": features.polarity})
    if features.intensities is None:
        return table
    return pd.concat([table, pd.DataFrame(features.intensities, columns=features.samples)], axis="columns")


def annotation_table(graph: Graph, *, study: str) -> pd.DataFrame:
    """A row for each feature, with the answer that joins its seed, propagation, assignment and curation.

    Args:
        graph: The connection.
        study: The study's name.
    """
    return read_annotations(graph, study)
