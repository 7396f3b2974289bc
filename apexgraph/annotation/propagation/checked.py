"""The checked method: every formula is weighed against the m/z, and every name against the spectra."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from apexgraph.annotation.propagation.formulas import Formulas, formula_evidence
from apexgraph.annotation.propagation.masses import MassAccuracy
from apexgraph.annotation.propagation.names import Names, naming, shortlist
from apexgraph.annotation.propagation.network import Network, in_batches
from apexgraph.annotation.propagation.proposals import Pair, Proposal, by_mz_step
from apexgraph.annotation.propagation.relatives import RelativeTerms, weights_by_evidence
from apexgraph.annotation.propagation.settings import Settings
from apexgraph.annotation.propagation.spectra import FragmentSpectra
from apexgraph.annotation.scoring.model import Model, load_model
from apexgraph.graph.steps import Run
from apexgraph.models import FeatureTable

# What each piece of evidence multiplies the odds by. These are round estimates, and were not fitted.
_TIMES = {
    "spectral_edge": 20.0,
    "homologous_edge": 4.0,
    "carbon_13_fits": 2.0,
    "carbon_13_misfits": 0.1,
    "unexplained_isotope": 0.3,
    "other_adduct": 0.2,
    "unusual_adduct": 0.3,
    "diagnostics": 20.0,
}
_LIMITS = {"crowd": 20.0, "most_confidence": 0.99, "least_rival": 0.01}
_CHAIN_CONFIDENCE = 0.8
_LAYERS_OF_A_FURTHER_HOP = 2
_WORTH_RECORDING = 0.3  # the name confidence under which a seed's spectrum alone is no ground for a claim


def load_models() -> dict[str, Model]:
    return {name: load_model(name) for name in ("formula_changes", "relatives")}


class Measurements(NamedTuple):
    """What the checked method knows of a study, whichever its seeds are."""

    features: FeatureTable
    masses: MassAccuracy
    spectra: FragmentSpectra
    models: dict[str, Model]


class Checked:
    def __init__(
        self, run: Run, study: Measurements, settings: Settings, seeds: Mapping[int, Proposal]
    ) -> None:
        self._run, self._study, self._settings, self._seeds = run, study, settings, seeds
        self._network = Network(run, seeds)
        self._formulas = Formulas(study.features, study.masses, list(seeds))
        self._chain_confidence = max(settings.min_confidence, _CHAIN_CONFIDENCE)
        self._min_name_confidence = settings.least_name_confidence(bool(study.spectra.has_fragments.any()))
        self._first = self._network.neighbours(seeds, 1, losses=True)
        edges = [pair for pair in self._first if pair.spectral and pair.neighbour not in seeds]
        self._alike = study.spectra.nearest_seeds(np.array(list(seeds), dtype=np.int64), edges)
        near = list(zip(self._alike.seed.tolist(), self._alike.feature.tolist(), strict=True))
        joined = {pair[:2]: pair for pair in self._first}
        self._near = {ends: joined.get(ends) or Pair(*ends, False, False, [], None) for ends in near}
        starts = {at: seed.start for at, seed in seeds.items()}
        self._weights = weights_by_evidence(study.models["relatives"])
        with_spectra = {pair.parent for pair in self._first if pair.spectral}
        with_spectra |= set(np.flatnonzero(study.spectra.has_fragments).tolist()) & seeds.keys()
        self._names = Names(
            RelativeTerms(study.features, study.spectra, starts, self._alike),
            self._weights,
            study.spectra,
            settings.diagnostics,
            [pair for pair in self._first if {pair.parent, pair.neighbour} <= with_spectra],
        )

    def hop(self, hop: int, parents: Mapping[int, Proposal], taken: set[int]) -> list[Proposal]:
        """The annotations with a formula that these parents give to the features not `taken`."""
        pairs = self._first if hop == 1 else self._network.neighbours(parents, _LAYERS_OF_A_FURTHER_HOP, True)
        proposals = {
            (pair.parent, pair.neighbour, each.formula_text): each
            for pair in pairs
            if pair.neighbour not in taken
            for each in self._formulas.listed(parents[pair.parent], pair)
        }
        if hop == 1:
            model = self._study.models["formula_changes"]
            for each in self._formulas.fitted(self._alike, parents, self._near, model):
                if each.position not in taken:
                    key = each.start.seed.position, each.position, each.formula_text
                    proposals.setdefault(key, each).fitted_odds = each.fitted_odds
        possible = filter(self._has_the_charge, proposals.values())
        return [chosen for batch in in_batches(possible) for chosen in self._choose(batch, hop)]

    def name_by_spectrum(self, annotations: Sequence[Proposal], taken: set[int]) -> list[Proposal]:
        """Names with a difference in m/z, for nameless features whose spectrum is like a seed's.

        A seed with a formula has had its say on every feature that got a formula.
        """
        best = {each.position: each for each in annotations if each.properties["rank"] == 1}
        mz = self._study.features.mz
        proposals = [
            by_mz_step(self._seeds[seed], pair, float(mz[at] - mz[seed]))
            for (seed, at), pair in self._near.items()
            if at not in taken and self._seeds[seed].name
            if at not in best or not (best[at].properties["name"] or self._seeds[seed].formula)
        ]
        named = []
        for batch in in_batches(proposals):
            for each in self._name(batch, [each.start.seed.confidence for each in batch]):
                found = each.properties
                if found["name"] or (each.position not in best and _is_worth_recording(each)):
                    # With no formula to be right or wrong, the confidence only ranks these, below the others.
                    confidence = found.get("name_confidence", 0) / 2
                    flags = ["no_formula", *found["flags"]]
                    found |= {"rank": 1, "confidence": confidence, "alternatives": [], "flags": flags}
                    named.append(each)
        outranked = {each.position for each in named}
        for each in annotations:
            each.properties["rank"] += each.position in outranked
        return named

    def _has_the_charge(self, proposal: Proposal) -> bool:
        charges, ion = self._study.features.charges, proposal.start.ion
        return charges is None or ion is None or charges[proposal.position] in (0, abs(ion.charge))

    def _choose(self, proposals: list[Proposal], hop: int) -> Iterator[Proposal]:
        features = self._network.contexts(proposals)
        rows = self._run.read(
            "propagate/choose_formulas",
            proposals=formula_evidence(proposals),
            features=features,
            seed_formulas={str(at): seed.formula_text for at, seed in self._seeds.items() if seed.formula},
            hop=hop,
            times=_TIMES,
            min_confidence=self._settings.min_confidence,
            chain_confidence=self._chain_confidence,
            **_LIMITS,
        )
        ranked = {
            int(row["feature"]): {each.pop("formula"): each for each in row["formulas"]} for row in rows
        }
        kept = [each for each in proposals if each.formula_text in ranked.get(each.position, ())]
        listed = {(each.position, each.formula_text) for each in kept if each.listed_odds}
        kept = shortlist(kept)
        confidences = [ranked[each.position][each.formula_text]["confidence"] for each in kept]
        named = {(each.position, each.formula_text): each for each in self._name(kept, confidences)}
        for position, formulas in ranked.items():
            chosen = [named[position, formula] for formula in formulas]
            if (position, chosen[0].formula_text) not in listed and not _is_worth_recording(chosen[0]):
                continue
            is_own_compound = not features[str(position)]["forms"]
            for rank, each in enumerate(chosen, 1):
                others = [formula for formula in formulas if formula != each.formula_text]
                each.properties |= formulas[each.formula_text] | {"rank": rank, "alternatives": others}
                each.properties["flags"] += ["conflict"] if others else []
                is_sure = each.properties["confidence"] >= self._chain_confidence
                each.spreads = rank == 1 and is_own_compound and is_sure
                yield each

    def _name(self, proposals: Sequence[Proposal], confidences: Sequence[float]) -> Iterable[Proposal]:
        """The proposal that wins each formula of each feature, with the verdict on its name."""
        if not proposals:
            return
        features = self._network.contexts(proposals)
        rows = self._names.evidence(proposals, confidences, features)
        verdicts = self._run.read(
            "propagate/choose_names",
            proposals=rows,
            features=features,
            weights=self._weights,
            times=_TIMES,
            min_name_confidence=self._min_name_confidence,
        )
        for verdict in verdicts:
            winner = proposals[verdict["row"]]
            winner.properties = naming(winner, rows[verdict["row"]], verdict)
            yield winner


def _is_worth_recording(proposal: Proposal) -> bool:
    found = proposal.properties
    return (
        bool(found["name"])
        or found.get("name_confidence", 0) >= _WORTH_RECORDING
        or "no_diagnostics" in found["flags"]
    )
