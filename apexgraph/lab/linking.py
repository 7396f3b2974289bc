"""Drawing SAME_AS from one study's features to those of others."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from apexgraph.graph.client import Graph
from apexgraph.graph.features import read_features
from apexgraph.graph.steps import Run
from apexgraph.graph.studies import StudyRef
from apexgraph.lab.features import spectra_by_key
from apexgraph.lab.pairs import MeasuredPairs, measure_pairs, pair_by_mass
from apexgraph.lab.settings import Criteria
from apexgraph.models import Integers, Spectrum

_PAIRS_A_BATCH = 50_000


@dataclass(frozen=True)
class Linked:
    """How this study was linked to one other."""

    links: int
    rt_anchors: int = 0
    rt_tolerance_s: float | None = None

    def describe_rt(self) -> str:
        if self.rt_tolerance_s is None:
            return "retention times were not aligned"
        return f"retention times were aligned on {self.rt_anchors:,} features, to {self.rt_tolerance_s:g} s"


class Linker:
    """Links the study of a run, and reads its features and spectra only once."""

    def __init__(self, run: Run, criteria: Criteria) -> None:
        self.run, self.criteria = run, criteria
        self.features = read_features(run.graph, run.study)
        self._spectra: dict[int, Spectrum] = {}

    def measure(self, other: StudyRef) -> MeasuredPairs:
        ours, theirs = self.features, read_features(self.run.graph, other)
        assert ours.has_spectrum is not None and theirs.has_spectrum is not None
        source, target = pair_by_mass(ours, theirs, self.criteria.ppm)
        both = ours.has_spectrum[source] & theirs.has_spectrum[target]
        self._spectra |= self._read_spectra(self.run.study, np.setdiff1d(source[both], list(self._spectra)))
        spectra = self._spectra, self._read_spectra(other, np.unique(target[both]))
        return measure_pairs(source, target, (ours.rt_s, theirs.rt_s), spectra, self.criteria)

    def write(
        self,
        other: StudyRef,
        pairs: MeasuredPairs,
        *,
        offered: NDArray[np.bool_],
        mass_is_enough: NDArray[np.bool_],
    ) -> Linked:
        """Offer some of the pairs to the query that decides on them."""
        alignment, links, rows = pairs.alignment, 0, np.flatnonzero(offered)
        for start in range(0, len(rows), _PAIRS_A_BATCH):
            batch = rows[start : start + _PAIRS_A_BATCH]
            [written] = self.run.write(
                "lab/write_links",
                other_prefix=other.prefix,
                sources=pairs.source[batch].tolist(),
                targets=pairs.target[batch].tolist(),
                cosine=pairs.cosine[batch].tolist(),
                matched_peaks=pairs.matched_peaks[batch].tolist(),
                spectra_differ=pairs.spectra_differ[batch].tolist(),
                rt_error_s=pairs.rt_error_s[batch].tolist(),
                mass_is_enough=mass_is_enough[batch].tolist(),
                min_cosine=self.criteria.min_cosine,
                min_matches=self.criteria.min_matches,
                rt_tolerance_s=alignment.tolerance_s if alignment else 0.0,
            )
            links += written["links"]
        return (
            Linked(links, alignment.anchors, round(alignment.tolerance_s, 1)) if alignment else Linked(links)
        )

    def _read_spectra(self, study: StudyRef, positions: Integers) -> dict[int, Spectrum]:
        keys = [f"{study.prefix}{position}" for position in positions.tolist()]
        return {spectrum.position: spectrum for spectrum in spectra_by_key(self.run.graph, keys).values()}


def all_studies(graph: Graph) -> list[StudyRef]:
    """Oldest first, and without the simulated ones."""
    return [StudyRef(**row) for row in graph.read("lab/studies")]
