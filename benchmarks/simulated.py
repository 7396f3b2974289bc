"""Simulated studies: large ones, and many."""

from functools import partial
from statistics import median
from typing import Any

from apexgraph.graph.annotations import read_seeds
from apexgraph.graph.connection import Graph, connect
from apexgraph.graph.edges import count_edges
from apexgraph.graph.features import read_features
from apexgraph.graph.steps import published_run
from apexgraph.graph.studies import remove_study
from apexgraph.server.local import LocalServer
from apexgraph.simulation.files import StudyFiles
from apexgraph.workflows.annotate import annotate
from apexgraph.workflows.find import find
from benchmarks.bench import Bench, Timing, middle


def scale(bench: Bench) -> None:
    """`annotate` on 5,000 and 50,000 simulated features"""
    few, many = bench.scaled(5_000, 400), bench.scaled(50_000, 1_000)
    _annotate(bench, "warm-up", bench.simulated(few, few * 2 // 5, seed=1))
    timings, sizes = [], []
    for features in (few, many):
        study, spectra = f"scale-{features}", features * 2 // 5
        timing = _annotate(bench, study, bench.simulated(features, spectra))
        written, whole = _edges(bench, study)
        label = f"{features:,} features, {spectra:,} spectra"
        result = f"{written:,} edges written, of {whole:,}"
        if features == many:
            fits = timing.seconds < 180 and timing.python_mb < 2000 and timing.server_mb < 4000
            bench.row(label, timing, result, "under 180 s, 2 GB and 4 GB", fits)
        else:
            bench.row(label, timing, result)
        bench.step_rows(study, timing)
        timings.append(timing)
        sizes.append((features, features + written, features + whole))

    growth = [large / small for small, large in zip(timings[0][:3], timings[1][:3], strict=True)]
    size_growth = [large / small for small, large in zip(*sizes, strict=True)]
    result = "time ×{:.1f}, Python ×{:.1f}, server ×{:.1f}".format(*growth)
    target = "features plus all edges: ×{2:.1f} (features alone ×{0:.1f}; plus edges written ×{1:.1f})"
    bench.row("growth", None, result, target.format(*size_growth), max(growth) <= size_growth[2])


def largest(bench: Bench) -> None:
    """`annotate` on 200,000 simulated features"""
    features, spectra = bench.scaled(200_000, 600), bench.scaled(20_000, 100)
    timing = _annotate(bench, "largest", bench.simulated(features, spectra))
    result = "{:,} edges written, of {:,}".format(*_edges(bench, "largest"))
    bench.row(f"{features:,} features, {spectra:,} spectra", timing, result, "finishes", True)
    bench.step_rows("largest", timing)


def lab(bench: Bench) -> None:
    """One study alone, and among 100"""
    others, size = bench.scaled(100, 2), bench.scaled(2_000, 400)
    files = bench.simulated(size, size // 4)

    def probe(graph: Graph) -> Timing:
        """The study is deleted after each run, so that each starts from the same graph."""
        timing = _annotate(bench, "probe", files, graph)
        remove_study(graph, "probe")
        return timing._replace(server_mb=0)

    filling = [
        _annotate(bench, f"other-{number}", bench.simulated(size, size // 4, seed=number + 1)).seconds
        for number in range(others)
    ]
    bench.row(f"{others} studies of {size:,} features", None, f"a median of {median(filling):.1f} s each")
    # Two servers take turns, so that both see the computer at the same pace.
    address = LocalServer(bench.folder / "home-alone").start()
    with connect(address.uri, username=address.username, password=address.password) as empty:
        for _ in range(
            bench.scaled(15, 1)
        ):  # Java keeps getting faster at first, which would flatter the crowd
            probe(empty)
        turns = [(probe(empty), probe(bench.graph)) for _ in range(bench.scaled(7, 1))]
    alone, crowded = (middle(list(timings)) for timings in zip(*turns, strict=True))
    bench.row("`annotate` on one more, alone in a graph", alone)
    ratio = crowded.seconds / alone.seconds
    bench.row("the same study among them", crowded, f"{ratio:.2f} times as long", "at most 1.2", ratio <= 1.2)
    _find(bench)


def _annotate(bench: Bench, study: str, files: StudyFiles, graph: Graph | None = None) -> Timing:
    inputs = {"spectra": files.spectra, "seeds": files.seeds, "out": bench.folder / "results"}
    timing = bench.time(partial(annotate, graph or bench.graph, files.features, study=study, **inputs))
    return timing._replace(value=None)


def _edges(bench: Bench, study: str) -> tuple[int, int]:
    """How many edges were written, and how many there are with the whole mass network."""
    counts, run = count_edges(bench.graph, study), published_run(bench.graph, study, "network mass")
    left_out = run.summary["edges_in_whole"] - run.summary["edges"] if run else 0
    return sum(counts.values()), sum(counts.values()) + left_out


def _find(bench: Bench) -> None:
    """Each search is for a GPNAE, which every study has."""
    feature_id = read_features(bench.graph, "other-0").ids[read_seeds(bench.graph, "other-0")[0].position]
    searches: dict[str, dict[str, Any]] = {
        "m/z": {"mz": 452.2783},
        "formula": {"formula": "C21H44NO7P"},
        "name": {"name": "GPNAE(16:0)"},
        "spectrum": {"like": ("other-0", feature_id)},
    }
    for label, search in searches.items():
        timing = bench.median(partial(find, bench.graph, **search))
        bench.row_under(f"`find` by {label}", timing, 1, f"{len(timing.value):,} hits")
