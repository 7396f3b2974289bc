"""Links between studies, and comparisons of groups. It needs a graph that holds no other study."""

from dataclasses import replace

import numpy as np
import pandas as pd

from apexgraph.graph.annotations import read_annotations
from apexgraph.graph.studies import new_study
from apexgraph.importers.tables.samples import SheetColumns
from apexgraph.simulation.polarities import simulate_polarities
from apexgraph.statistics.comparison import ComparisonSettings, compare
from apexgraph.workflows.lab_seeds import use_lab_seeds
from apexgraph.workflows.link import link_studies
from apexgraph.workflows.load import load_features
from apexgraph.workflows.samples import load_samples, read_cohort
from benchmarks.validation.context import Context, share, table

_SHUFFLES = 20


def measure(context: Context) -> dict[str, str]:
    return {"lab_seeds": _lab_seeds(context), "polarities": _polarities(context), "cohort": _cohort(context)}


def _lab_seeds(context: Context) -> str:
    graph, new = context.graph, context.data / "apex/ascarosides/ids.csv"
    load_features(graph, context.data / "apex/microbiota/ids.csv", study="earlier")
    load_features(graph, new, study="later", rt_unit="min", polarity="negative", no_seeds=True)
    use_lab_seeds(graph, study="later")
    labels = pd.read_csv(new, index_col=0, encoding="latin-1")
    gpnaes = labels[labels["Annotation.ID"].str.startswith("GPNAE", na=False)]
    found = read_annotations(graph, "later").set_index("feature_id").reindex(gpnaes.index)
    return share(found["name"].str.contains("GPNAE", na=False) & (found["formula"] == gpnaes["formula"]))


def _polarities(context: Context) -> str:
    rows = []
    for label in ("paired", "shuffled"):
        runs, names = simulate_polarities(600, 16), (f"{label} positive", f"{label} negative")
        if label == "shuffled":
            runs[1].table.samples = np.random.default_rng(1).permutation(runs[1].table.samples).tolist()
        for name, run in zip(names, runs, strict=True):
            with new_study(context.graph, name, run.table):
                pass
        links = link_studies(context.graph, study=names[0], to=names[1], same_samples=True)
        ours, theirs = (
            run.compounds[pd.Index(run.table.ids).get_indexer(links[end])]
            for run, end in zip(runs, ("source_id", "target_id"), strict=True)
        )
        shared = np.intersect1d(*(run.compounds for run in runs))
        rows.append([label, len(shared), len(links), (ours == theirs).sum()])
    return table("samples | compounds in both runs | links | right", rows)


def _cohort(context: Context) -> str:
    graph, folder = context.graph, context.data / "cohort"
    load_features(graph, folder / "mtbls79_matrix.tsv", study="cohort", polarity="positive")
    load_samples(
        graph, folder / "mtbls79_samples.tsv", study="cohort", columns=SheetColumns(subject="Class2")
    )
    features, samples = read_cohort(graph, "cohort")
    species = {sample.subject: sample.group for sample in samples if sample.role == "sample"}
    random, summaries = np.random.default_rng(0), []
    for groups in [species.values(), *(random.permutation(list(species.values())) for _ in range(_SHUFFLES))]:
        drawn = dict(zip(species, map(str, groups), strict=True))
        relabelled = [replace(sample, group=drawn.get(sample.subject)) for sample in samples]
        summaries.append(
            compare(features, relabelled, ("C", "S"), ComparisonSettings(permutations=0)).summary
        )
    found = pd.DataFrame(summaries)[["q2", "significant", "selected"]]
    rows = {
        "true": found.iloc[0],
        f"shuffled between animals, median of {_SHUFFLES}": found[1:].median(),
        "shuffled, highest": found[1:].max(),
    }
    return table(
        "labels | Q² | features with adjusted p < 0.05 | `selected`",
        [[label, f"{q2:.2f}", f"{low:.0f}", f"{chosen:.0f}"] for label, (q2, low, chosen) in rows.items()],
    )
