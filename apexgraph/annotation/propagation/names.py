"""The checked method's names: the evidence that Cypher weighs, and its verdict in words."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from apexgraph.annotation.propagation.proposals import Pair, Proposal
from apexgraph.annotation.propagation.relatives import Pairs, RelativeTerms
from apexgraph.annotation.propagation.spectra import LEAST_COSINE, FragmentSpectra
from apexgraph.chemistry.contaminants import contaminant
from apexgraph.chemistry.diagnostics import Diagnostic
from apexgraph.chemistry.formula import Formula
from apexgraph.graph.client import Row

_PARENTS_A_FORMULA = 6

# For each objection of cypher/propagate/choose_names: its flag, and what the user is told.
_OBJECTIONS = {
    "nameless_seed": (None, None),
    "rejected": (None, None),
    "ion_form": ("ion_form", "It is another ion of a compound, and no relative of its own."),
    "contaminant_seed": ("unlikely_name", "The seed has the formula of a common contaminant: {contaminant}."),
    "no_diagnostics": (
        "no_diagnostics",
        "Its spectrum has only {diagnostics_found} of the class's {diagnostics_expected} diagnostic peaks.",
    ),
    "isomer": (
        "isomer",
        "Its spectrum is unlike the seed's, although such a change usually keeps spectra alike.",
    ),
    "like_another_seed": (
        "isomer",
        "Its spectrum is like that of an unrelated seed, and not like this one's.",
    ),
    "no_phosphorus": ("unlikely_name", "It lacks the seed's phosphorus, so it is of another class."),
    "unexplained": ("unlikely_name", "No small change of the seed's formula is sure to give its m/z."),
    "withheld_parent": ("unlikely_name", "It was reached through a feature whose own name is withheld."),
    "unlikely": ("unlikely_name", "The chance that it is such a relative of the seed is only {chance:.0%}."),
}


class Names:
    """Describes proposals to cypher/propagate/choose_names. `seed_pairs` are those that join two seeds."""

    def __init__(
        self,
        terms: RelativeTerms,
        weights: Mapping[str, Mapping[str, float]],
        spectra: FragmentSpectra,
        diagnostics: Sequence[Diagnostic],
        seed_pairs: Iterable[Pair],
    ) -> None:
        self._terms, self._weights, self._spectra, self._diagnostics = terms, weights, spectra, diagnostics
        kept = defaultdict(list)
        for pair in seed_pairs:
            for label in pair.transformations:
                kept[label].append(pair.spectral)
        self._kept_among_seeds = {label for label, similar in kept.items() if np.mean(similar) > 0.5}

    def evidence(
        self, proposals: Sequence[Proposal], confidences: Sequence[float], features: Mapping[str, Row]
    ) -> list[Row]:
        """A row for each proposal. After any number of hops, the feature is compared with the seed itself."""
        seeds = [each.start.seed.position for each in proposals]
        contexts = [
            (features[str(each.position)], features[str(seed)])
            for each, seed in zip(proposals, seeds, strict=True)
        ]
        edge = np.array([seed["position"] in feature["similar_seeds"] for feature, seed in contexts])
        both = np.array([seed["has_spectrum"] and feature["has_spectrum"] for feature, seed in contexts])
        terms = self._terms.of(
            Pairs(
                np.array(seeds),
                np.array([each.position for each in proposals]),
                [each.formula or Formula() for each in proposals],
                edge,
                both & ~edge,
            )
        )
        values = {name: column.round(4).tolist() for name, column in terms.values.items()}
        return [
            self._row(each)
            | {
                "row": row,
                "confidence": confidences[row],
                "evidence": evidence,
                "terms": {name: values[name][row] for name in self._weights[evidence]},
                "alike": bool(terms.cosine[row] >= LEAST_COSINE),
            }
            for row, (each, evidence) in enumerate(zip(proposals, terms.evidence, strict=True))
        ]

    def _row(self, proposal: Proposal) -> Row:
        start, parent = proposal.start, proposal.parent or proposal
        flags = parent.properties.get("flags", [])
        found, expected = 0, 0
        if self._diagnostics and start.name:
            found, expected = self._spectra.diagnostic_peaks(proposal.position, start.name, self._diagnostics)
        is_withheld = parent.properties.get("name") is None
        change = proposal.formula - parent.formula if proposal.formula and parent.formula else None
        return {
            "feature": str(proposal.position),
            "seed": str(start.seed.position),
            "seed_name": start.name,
            "seed_is_contaminant": _contaminant(proposal) is not None,
            "seed_has_formula": start.molecule is not None,
            "formula": proposal.formula_text,
            "loses_phosphorus": "P" in (start.molecule or ()) and "P" not in (proposal.formula or "P"),
            "mz_step": proposal.mz_step,
            "keeps_spectra": not proposal.spectral
            and (
                proposal.transformation in self._kept_among_seeds
                or (change is not None and _is_small(change))
            ),
            "like_confirmed_parent": proposal.spectral
            and not is_withheld
            and "unconfirmed_name" not in flags,
            "parent_is_withheld": is_withheld,
            "diagnostics_found": found,
            "diagnostics_expected": expected,
        }


def shortlist(proposals: Iterable[Proposal]) -> list[Proposal]:
    """For each formula of a feature, the few nearest parents. In a lipid study dozens propose it."""
    rivals = defaultdict(list)
    for each in proposals:
        rivals[each.position, each.formula_text].append(each)

    def distance(each: Proposal) -> tuple[bool, bool, bool, float]:
        return each.name is None, not each.fitted_odds, not each.spectral, abs(each.mz_step)

    return [each for group in rivals.values() for each in sorted(group, key=distance)[:_PARENTS_A_FORMULA]]


def naming(proposal: Proposal, evidence: Row, verdict: Row) -> dict[str, Any]:
    """The properties that tell of an annotation's name."""
    objection, chance = verdict["objection"], verdict["name_confidence"]
    terms = evidence["terms"]
    # A pair that only the search of spectra found has no edge, but it is spectral evidence all the same.
    properties = {"seed_count": verdict["seed_count"], "layers": proposal.layers() or "spectral"}
    if evidence["alike"] and proposal.hops == 1 and not proposal.spectral:
        properties |= {"cosine": terms["cosine"], "layers": proposal.layers(alike=True)}
    if evidence["diagnostics_expected"]:
        properties |= {key: evidence[key] for key in ("diagnostics_found", "diagnostics_expected")}
    if objection in (None, "unlikely", "unexplained"):
        properties |= {"name_confidence": chance, "name_evidence": evidence["evidence"]}
        properties |= {f"name_term_{name}": value for name, value in terms.items() if name != "intercept"}
    if objection is None:
        flags = (
            ["diagnostics"]
            if verdict["has_diagnostics"]
            else []
            if verdict["similar"]
            else ["unconfirmed_name"]
        )
        compound_class = proposal.start.seed.compound_class
        return properties | {
            "name": proposal.name,
            "proposed_name": proposal.name,
            "class": compound_class,
            "flags": flags,
        }
    flag, reason = _OBJECTIONS[objection]
    if reason:
        because = reason.format(chance=chance, contaminant=_contaminant(proposal), **evidence)
        properties |= {
            "withheld_name": proposal.name,
            "proposed_name": proposal.name,
            "withheld_because": because,
        }
    return properties | {"name": None, "flags": [flag] if flag else []}


def _contaminant(proposal: Proposal) -> str | None:
    seed, ion = proposal.start.seed, proposal.start.ion
    return contaminant(seed.formula, ion.polarity) if seed.formula and ion else None


def _is_small(change: Formula) -> bool:
    """A change of chain length, saturation or oxidation, which leaves a class's fragments as they were."""
    return set(change) <= {"C", "H", "O"} and abs(change.get("O", 0)) <= 1
