"""The evidence behind each answer, read from the graph as plain values that are small in JSON."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from apexgraph.graph.client import Graph
from apexgraph.graph.features import read_spectra
from apexgraph.graph.runs import RunRecord, StudyRef, published_runs
from apexgraph.models import Spectrum

MOST_PEAKS = 60
_MOST_CANDIDATES = 5
_FEATURES_A_BATCH = 10_000
_SHOWN = {
    *(
        "source",
        "status",
        "name",
        "formula",
        "adduct",
        "error_ppm",
        "confidence",
        "q_value",
        "rank",
        "parent",
    ),
    *("layers", "change", "hops", "seed_name", "seed_id", "round", "degree", "example", "isotope"),
    *("origin", "who", "when", "note", "name_confidence", "withheld_name", "withheld_because", "identity"),
    *("class", "class_confidence", "evidence", "rivals", "rival_confidences", "unlisted", "of_seed"),
}


@dataclass
class Evidence:
    """The runs, and by feature position the claims, candidates, results and links, and the spectra."""

    runs: list[RunRecord]
    features: list[dict[str, Any]]
    spectra: dict[int, list[list[float]]]

    def parameters_of(self, slot: str) -> dict[str, Any]:
        return next((run.parameters for run in self.runs if run.slot == slot), {})

    def summary_of(self, slot: str) -> dict[str, Any]:
        return next((run.summary for run in self.runs if run.slot == slot), {})


def read_evidence(graph: Graph, study: StudyRef) -> Evidence:
    features = []
    for first in range(0, study.size, _FEATURES_A_BATCH):
        place = {"study": study.name, "prefix": study.prefix, "first": first}
        last = min(first + _FEATURES_A_BATCH, study.size) - 1
        [batch] = graph.read("report/evidence", **place, last=last, most=_MOST_CANDIDATES)
        for claims, candidates, structures, results, links in batch["features"]:
            parts = {
                "claims": [_compact({key: claim[key] for key in claim.keys() & _SHOWN}) for claim in claims],
                "candidates": sorted(candidates, key=lambda row: row[0]),  # rounded by the query
                "structures": sorted(map(_structure, structures), key=lambda one: one["rank"]),
                "results": [_compact(result) for result in results],
                "links": links,
            }
            features.append({name: part for name, part in parts.items() if part})
    spectra = {
        spectrum.position: _tallest_peaks(spectrum)
        for spectrum in read_spectra(graph, study.name)
        if len(spectrum.mz)
    }
    return Evidence(published_runs(graph, study.name), features, spectra)


def rounded(value: Any) -> Any:
    """Without needless digits. JSON has no NaN, so that becomes null."""
    if isinstance(value, float):
        return float(f"{value:.4g}") if math.isfinite(value) else None
    return [rounded(item) for item in value] if isinstance(value, list) else value


def _compact(record: dict[str, Any]) -> dict[str, Any]:
    return {key: rounded(value) for key, value in sorted(record.items()) if value is not None}


def _structure(candidate: dict[str, Any]) -> dict[str, Any]:
    peaks = zip(candidate.pop("explained_mz") or [], candidate.pop("explained_formulas") or [], strict=False)
    return _compact(candidate) | {"explained": [[round(mz, 4), formula] for mz, formula in peaks]}


def _tallest_peaks(spectrum: Spectrum) -> list[list[float]]:
    """The m/z, and the height in thousandths of the base peak."""
    tallest = np.sort(np.argsort(spectrum.intensities)[-MOST_PEAKS:])
    heights = 1000 * spectrum.intensities[tallest] / spectrum.intensities.max(initial=1e-12)
    return [spectrum.mz[tallest].round(4).tolist(), np.ceil(heights).astype(int).tolist()]
