"""The published methods' candidates into the graph, their rounds, and the record of the outcome."""

from __future__ import annotations

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from apexgraph.annotation.assignment.published import isotopologue_fits
from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.annotation.scoring.ion_evidence import Observations
from apexgraph.chemistry.adducts import Adduct
from apexgraph.chemistry.formula_table import FormulaTable
from apexgraph.graph.client import Row
from apexgraph.graph.steps import Run
from apexgraph.library.reaction_network import Network, links
from apexgraph.progress import progress

log = logging.getLogger(__name__)

_SEARCHES_A_BATCH = 10_000


@dataclass
class Searches:
    """The working nodes of one run."""

    run: Run
    observed: Observations
    network: Network
    candidates: Candidates  # grouped by search
    adducts: Sequence[Adduct]

    def __post_init__(self) -> None:
        # Only these can ever be seeds. The run knows each by its row here.
        self._numbered = FormulaTable.join([self.network.seeds, self.candidates.formulas]).distinct()

    def open(self, ppm: float) -> None:
        self.run.write("assign/open_seeds", formulas=len(self._numbered), seeds=len(self.network.seeds))
        for offset, batch in _batches(self.candidates, "Opening searches"):
            starts = batch.starts.tolist()
            slices = list(map(slice, starts[:-1], starts[1:]))
            owners, targets, _ = links(batch.formulas, self._numbered, self.network.steps)
            ends = np.searchsorted(owners, np.arange(len(batch) + 1))
            numbers, neighbours = self._numbered.find(batch.formulas.codes).tolist(), targets.tolist()
            searches = [
                {
                    "position": int(batch.position[rows.start]),
                    "first": offset + rows.start,
                    "formulas": numbers[rows],
                    "links": neighbours[ends[rows.start] : ends[rows.stop]],
                    "ends": (ends[rows.start : rows.stop + 1] - ends[rows.start]).tolist(),
                    **own,
                }
                for rows, own in zip(slices, self._errors(batch, slices), strict=True)
            ]
            self.run.write("assign/open_published", searches=searches, ppm=ppm)

    def play_round(self, query: str, number: int, *, reseed: bool = True, **parameters: Any) -> Row:
        self.run.write(query, round=number, **parameters)
        [added] = self.run.write("assign/reseed", round=number, reseed=reseed)
        return round_summary(number, added["features"], added["formulas"], is_last=not reseed)

    def record(self, examples: Sequence[str]) -> None:
        """Write the candidates and the winners, and delete the working nodes."""
        names = np.array([adduct.name for adduct in self.adducts])
        known_as = np.array([*(example or None for example in examples), None], dtype=object)
        for offset, batch in _batches(self.candidates, "Writing candidates"):
            seed = self.network.seeds.find(batch.formulas.codes)
            listed = {
                "formula": batch.formulas.texts(),
                "mass": batch.formulas.masses.tolist(),
                "adduct": names[batch.adduct].tolist(),
                "error_ppm": batch.error_ppm.tolist(),
                "in_network": (seed >= 0).tolist(),
                "example": known_as[seed].tolist(),
            }
            self.run.write("assign/record_published", offset=offset, listed=listed)
        clear = {"run": self.run.uid, "limit": 2 * _SEARCHES_A_BATCH}
        while self.run.graph.write("assign/clear_searches", **clear)[0]["found"] == clear["limit"]:
            pass

    def _errors(self, batch: Candidates, slices: list[slice]) -> Iterator[Row]:
        errors = batch.error_ppm.tolist()
        heavy = [
            [column.tolist() for column in fit]
            for fit in isotopologue_fits(self.observed, batch, self.adducts)
        ]
        for rows in slices:
            found = [
                {
                    "errors": misses[rows],
                    "expected": expected[rows],
                    "ratio": None if np.isnan(ratios[rows.start]) else ratios[rows.start],
                }
                for misses, expected, ratios in heavy
                if misses[rows.start] == misses[rows.start]
            ]
            yield {"errors": errors[rows], "isotopologues": found}


def round_summary(number: int, features: int, formulas: int, *, is_last: bool) -> Row:
    """Log a round, and return what the run records of it."""
    seeds = ", in the last round" if is_last else f"; new seed formulas: {formulas:,}"
    log.info("Round %d. Features assigned: %s%s.", number, f"{features:,}", seeds)
    return {"round": number, "features": features, "formulas": formulas}


def _batches(candidates: Candidates, description: str) -> Iterator[tuple[int, Candidates]]:
    """Whole searches, each batch with the number of its first candidate."""
    cuts = [*candidates.starts[:-1:_SEARCHES_A_BATCH].tolist(), len(candidates)]
    with progress(description, len(candidates)) as advance:
        for start, end in pairwise(cuts):
            yield start, candidates[start:end]
            advance(end - start)
