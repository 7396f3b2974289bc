"""Runs the hops of a propagation, until one adds nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import groupby
from operator import itemgetter
from typing import Any

from apexgraph.annotation.calibration.fit import Calibration, calibrate
from apexgraph.annotation.propagation.chance import ChanceRates
from apexgraph.annotation.propagation.seeds import Start, as_given, checked
from apexgraph.annotation.propagation.settings import DEFAULT_HOPS, Settings
from apexgraph.chemistry.elements import MASSES, VALENCES, isotope
from apexgraph.chemistry.formula import Formula, hill_order, parse_change
from apexgraph.graph.client import Row
from apexgraph.graph.steps import Run
from apexgraph.models import FeatureTable, Seed

_CHAIN_CONFIDENCE = 0.8
_ROWS_A_BATCH = 20_000
_SAME_MASS = ""  # the label of no change, which joins a seed to an isomer with a similar spectrum


class Propagation:
    """One study's propagation, which can be run from any of its seeds."""

    def __init__(
        self,
        run: Run,
        features: FeatureTable,
        settings: Settings,
        known: Sequence[Seed],
        chosen: Sequence[Seed],
    ) -> None:
        """All `known` seeds help to calibrate the masses; the `chosen` ones become `starts`."""
        self._run, self._settings, self._mz = run, settings, features.mz
        self._is_checked = settings.method == "checked"
        self.calibration: Calibration | None = calibrate(features, known) if self._is_checked else None
        labels = [row["label"] for row in run.read("propagate/transformations")]
        changes = {label: parse_change(label) for label in labels} | {_SAME_MASS: Formula()}
        self._checks: dict[str, Any] = {"tolerance_ppm": None, "centre_ppm": []}
        if self.calibration:
            tolerance = settings.ppm or self.calibration.tolerance_ppm
            seeds = [checked(seed, features, self.calibration, tolerance) for seed in known]
            self._checks = {
                "tolerance_ppm": tolerance,
                "centre_ppm": self.calibration.centre_ppm(features.mz).tolist(),
            }
            self._chance = ChanceRates(
                features.mz, {label: each.mass for label, each in changes.items()}, tolerance
            )
            self._weights = _weights(changes, settings, self.calibration)
        else:
            seeds = [as_given(seed, features) for seed in chosen]
        positions = {seed.position for seed in chosen}
        self.starts = [start for start in seeds if start.seed.position in positions]
        self._bystanders = [start for start in seeds if start.seed.position not in positions]
        formulas = [*changes.values(), *(start.formula or Formula() for start in self.starts)]
        self._elements = hill_order({"C", "H"}.union(*formulas))
        self._chemistry = _chemistry(self._elements, changes)

    def spread(self, starts: Sequence[Start]) -> list[int]:
        """Annotate from these seeds, and give the number of features that each hop added."""
        run, settings = self._run, self._settings
        run.write("propagate/start", seeds=[self._start_row(start) for start in starts])
        seeds = [start.seed.position for start in starts if start.usable]
        learnt = self._learn_from(seeds) if self._is_checked else {}
        added = []
        for hop in range(1, (settings.hops or DEFAULT_HOPS[settings.method]) + 1):
            proposals = run.read(
                "propagate/propose",
                hop=hop,
                published=not self._is_checked,
                losses=settings.losses or self._is_checked,
                **self._chemistry,
                **self._checks,
            )
            added.append(sum(self._choose(batch, hop, seeds, learnt) for batch in _by_feature(proposals)))
            if not added[-1]:
                break
            self._test_diagnostics(hop)
        if self._is_checked:
            added[0] += run.write("propagate/name_by_spectrum")[0]["features"]
            self._test_diagnostics(1)
            run.write("propagate/mark_bad_seeds")
        return added

    def forget(self) -> None:
        """Drop what `spread` wrote, for another trial within the same run."""
        while self._run.write("steps/clear_nodes", runs=[self._run.uid], limit=_ROWS_A_BATCH)[0]["found"]:
            pass

    def finish(self) -> None:
        """Record the checks of the seeds that were not chosen too, and tidy up."""
        if self._bystanders:
            self._run.write("propagate/start", seeds=[self._start_row(start) for start in self._bystanders])
        self._run.write("propagate/finish")

    def _learn_from(self, positions: list[int]) -> dict[str, Any]:
        """What the seeds at these positions say about transformations and spectra."""
        seeds = self._run.read("propagate/context", positions=positions, seeds=positions)
        return self._weights | {
            "seeds": {str(seed["position"]): seed for seed in seeds},
            "strengths": self._chance.strengths(self._mz[positions]),
            "kept_among_seeds": [row["label"] for row in self._run.read("propagate/spectrum_keeping")],
            "elements": self._elements,
            "valences": [VALENCES.get(element, 2) for element in self._elements],
        }

    def _choose(self, proposals: list[Row], hop: int, seeds: list[int], learnt: dict[str, Any]) -> int:
        run = self._run
        if self._is_checked:
            grouped = {
                position: list(group) for position, group in groupby(proposals, itemgetter("position"))
            }
            contexts = run.read("propagate/context", positions=list(grouped), seeds=seeds)
            features = [context | {"proposals": grouped[context["position"]]} for context in contexts]
            chosen = run.read("propagate/choose_checked", features=features, hop=hop, **learnt)
        else:
            chosen = run.read("propagate/choose_published", proposals=proposals, seeds=seeds)
        return int(run.write("propagate/record", chosen=chosen, hop=hop)[0]["features"])

    def _test_diagnostics(self, hop: int) -> None:
        if self._settings.diagnostics:
            peaks = [asdict(diagnostic) for diagnostic in self._settings.diagnostics]
            self._run.write("propagate/test_diagnostics", hop=hop, diagnostics=peaks)

    def _start_row(self, start: Start) -> dict[str, Any]:
        adduct, formula = start.adduct, start.formula
        return {
            "position": start.seed.position,
            "given_name": start.seed.name,
            "properties": {
                "name": start.name,
                "formula": start.seed.formula,
                "adduct": adduct and adduct.name,
                "error_ppm": start.error_ppm,
                "confidence": start.confidence if self._is_checked else None,
                "flags": [] if start.usable else ["bad_seed"],
                "spreads": start.usable,
                "counts": formula.counts(self._elements) if formula else None,
                "ion": adduct and [float(adduct.multimer), float(abs(adduct.charge)), adduct.shift],
            },
        }


def _chemistry(elements: list[str], changes: dict[str, Formula]) -> dict[str, Any]:
    return {
        "elements": elements,
        "alphabetical": [elements.index(element) for element in sorted(elements)],
        "masses": [MASSES[element] for element in elements],
        "changes": {label: change.counts(elements) for label, change in changes.items()},
    }


def _weights(changes: dict[str, Formula], settings: Settings, calibration: Calibration) -> dict[str, Any]:
    return {
        "small_changes": [label for label, change in changes.items() if _is_small(change)],
        # A tolerance that the user gives says how wide the errors are.
        "spread_ppm": settings.ppm / 3 if settings.ppm else calibration.spread_ppm,
        "carbon_13": isotope("C", 13)[1],
        "min_confidence": settings.min_confidence,
        "chain_confidence": max(settings.min_confidence, _CHAIN_CONFIDENCE),
    }


def _is_small(change: Formula) -> bool:
    """A change of chain length, saturation or oxidation, which leaves a class's fragments as they were."""
    return set(change) <= {"C", "H", "O"} and abs(change.get("O", 0)) <= 1


def _by_feature(proposals: list[Row]) -> Iterator[list[Row]]:
    """Batches that keep all proposals for one feature together."""
    batch: list[Row] = []
    for _, group in groupby(proposals, itemgetter("position")):
        batch.extend(group)
        if len(batch) >= _ROWS_A_BATCH:
            yield batch
            batch = []
    if batch:
        yield batch
