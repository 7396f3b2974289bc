"""Runs the hops of a propagation until one adds nothing, and stores the result."""

from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any

from apexgraph.annotation.propagation.checked import Checked, Measurements, load_models
from apexgraph.annotation.propagation.masses import MassAccuracy
from apexgraph.annotation.propagation.proposals import Proposal
from apexgraph.annotation.propagation.published import Published
from apexgraph.annotation.propagation.seeds import Start, as_given, checked
from apexgraph.annotation.propagation.settings import Settings
from apexgraph.annotation.propagation.spectra import FragmentSpectra
from apexgraph.graph.steps import Run
from apexgraph.models import FeatureTable, Seed

_ROWS_A_BATCH = 5_000


class Propagation:
    """One study's propagation, which can be run from any of its seeds."""

    def __init__(
        self,
        run: Run,
        features: FeatureTable,
        spectra: FragmentSpectra,
        settings: Settings,
        known: Sequence[Seed],
        chosen: Sequence[Seed],
    ) -> None:
        """All `known` seeds are checked, and help to calibrate. The `chosen` ones become `starts`."""
        self._run, self._settings, self._features = run, settings, features
        self.measurements: Measurements | None = None
        if settings.method == "checked":
            masses = MassAccuracy(features, known, settings.ppm)
            self.measurements = Measurements(features, masses, spectra, load_models())
            self._checks = [checked(seed, features, masses) for seed in known]
        else:
            self._checks = [as_given(seed, features) for seed in chosen]
        positions = {seed.position for seed in chosen}
        self.starts = [start for start in self._checks if start.seed.position in positions]

    def spread(self, starts: Sequence[Start]) -> list[Proposal]:
        """The annotations that these seeds give. Nothing is written."""
        seeds = {start.seed.position: self._as_parent(start) for start in starts if start.usable}
        method: Checked | Published
        if self.measurements:
            method = Checked(self._run, self.measurements, self._settings, seeds)
        else:
            method = Published(self._run, self._features.mz, self._settings, seeds)
        # A formula guessed for a seed that has only a name would pass for the formula of that name.
        taken = {each.seed.position for each in self._checks if self.measurements and not each.formula}
        given = taken | {start.seed.position for start in starts}
        annotations: list[Proposal] = []
        parents = seeds
        for hop in range(1, self._settings.most_hops + 1):
            added = method.hop(hop, parents, taken)
            annotations += added
            # Only the first hop may reach a seed, to show what the other seeds make of it.
            taken = taken | given | {each.position for each in added}
            parents = {each.position: each for each in added if each.spreads and each.position not in given}
            if not parents:
                break
        if isinstance(method, Checked):
            annotations += method.name_by_spectrum(annotations, given)
        return annotations

    def store(self, annotations: Sequence[Proposal]) -> None:
        """Write each seed as it was checked, and then the annotations, hop by hop."""
        bad = {start.seed.position for start in self.starts if not start.usable}
        for each in annotations:
            if each.position in bad and each.properties["rank"] == 1:
                each.properties["flags"].append("bad_seed")
        # A seed that failed its check gets a flagged row, even if nothing is proposed for it.
        unreached = sorted(bad - {each.position for each in annotations})
        flagged = {"source": "propagation", "rank": 1, "flags": ["bad_seed"]}
        self._write(
            [self._check_row(start) for start in self._checks]
            + [{"position": at, "parent": {"position": at}, "properties": flagged} for at in unreached]
        )
        hops = attrgetter("hops")
        for _, group in groupby(sorted(annotations, key=hops), hops):
            self._write([_annotation_row(each) for each in group])

    def _write(self, rows: list[dict[str, Any]]) -> None:
        # Studies that run at once then lock the lab's formulas in the same order.
        rows.sort(key=lambda row: (row["properties"].get("formula") or "", row["position"]))
        for first in range(0, len(rows), _ROWS_A_BATCH):
            self._run.write("propagate/record", annotations=rows[first : first + _ROWS_A_BATCH])

    def _as_parent(self, start: Start) -> Proposal:
        properties = {"name": start.name, "confidence": start.seed.confidence}
        return Proposal(start.seed.position, start, start.molecule, start.name, properties=properties)

    def _check_row(self, start: Start) -> dict[str, Any]:
        seed = start.seed
        return {
            "position": seed.position,
            "parent": _reference(seed.position, seed.source, seed.name, seed.formula),
            "properties": {
                "source": "check",
                "hops": 0,
                "seed_id": start.feature_id,
                "seed_name": start.name,
                "name": start.name,
                "formula": seed.formula,
                "adduct": start.adduct and start.adduct.name,
                "error_ppm": start.error_ppm,
                "confidence": seed.confidence if self.measurements else None,
                "flags": [] if start.usable else ["bad_seed"],
            },
        }


def _annotation_row(annotation: Proposal) -> dict[str, Any]:
    start, parent = annotation.start, annotation.parent
    if parent and parent.parent:
        reference = _reference(parent.position, "propagation", parent.properties["name"], parent.formula_text)
    else:
        reference = _reference(start.seed.position, "check", start.name, start.seed.formula)
    properties = {
        "source": "propagation",
        "hops": annotation.hops,
        "seed_id": start.feature_id,
        "seed_name": start.name,
        "formula": annotation.formula_text,
        "adduct": start.ion.name if annotation.formula and start.ion else None,
        "error_ppm": annotation.error_ppm,
        "change": annotation.change,
        "layers": annotation.layers(),
        "cosine": annotation.pair and annotation.pair.cosine,
    }
    return {
        "position": annotation.position,
        "parent": reference,
        "mass": annotation.formula.mass if annotation.formula else None,
        "properties": properties | annotation.properties,
    }


def _reference(position: int, source: str, name: str | None, formula: str | None) -> dict[str, Any]:
    """How cypher/propagate/record finds the annotation that another is derived from."""
    return {"position": position, "source": source, "name": name or "", "formula": formula or ""}
