"""A feature's evidence, and how it reads as text."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from apexgraph.annotation.answers.flags import FLAGS

Record: TypeAlias = dict[str, Any]

_LISTED = 6
_SCORES = {
    "mass_score": "mass",
    "isotope_score": "isotopes",
    "seed_score": "known formula",
    "composition_score": "composition",
    "adduct_score": "adduct",
    "fragment_score": "fragments",
}
_LEVELS = {
    1: "confirmed by a standard",
    2: "a library's or a person's word",
    3: "a candidate or a class",
    4: "a sure formula",
    5: "a mass",
}
_FRAGMENTS_LISTED = 8
_NEIGHBOURS = {
    "SIMILAR_TO": "Similar spectra",
    "ISOTOPOLOGUE_OF": "Isotopologues",
    "ADDUCT_OF": "Ion forms",
    "CORRELATES_WITH": "Correlated intensities",
    "SAME_AS": "In other studies",
    "SAME_COMPOUND": "In the other polarity",
}


@dataclass(frozen=True)
class Explanation:
    """All that the graph holds on one feature. It prints as text."""

    study: str
    feature: Record
    answer: Record
    given: list[Record]  # seeds and curations
    proposals: list[Record]  # of propagation, the best first, each with its `path` from the seed
    assigned: Record | None
    candidates: list[Record]  # of assignment, the best first
    reaching: list[Record]  # the formulas that give the assigned one its degree
    neighbours: list[Record]
    comparisons: list[Record]
    lipid: Record | None = None
    identified: Record | None = None
    structures: list[Record] = field(default_factory=list)  # the best first, with the fragments explained

    def __str__(self) -> str:
        sections = {
            "Answer": self._answer(),
            "Given": map(_given, self.given),
            "Lipid": self._lipid(),
            "Structures": self._structures(),
            "Propagation": self._propagation(),
            "Assignment": self._assignment(),
            **{
                title: _first(_neighbour(other) for other in self.neighbours if other["type"] == kind)
                for kind, title in _NEIGHBOURS.items()
            },
            "Group comparisons": map(_comparison, self.comparisons),
        }
        feature = self.feature
        facts = _facts(feature, mz="m/z {:.5f}", rt_s="{:.1f} s", polarity="{}", peaks="{} MS2 peaks")
        lines = [f"Feature {feature['id']} of {self.study}: {facts}"]
        for title, section in sections.items():
            if body := list(section):
                lines += ["", title, *(f"  {line}" for line in body)]
        # Names come from users' files, and must not steer the terminal.
        return "\n".join(
            "".join(letter if letter.isprintable() else " " for letter in line) for line in lines
        )

    def _answer(self) -> Iterator[str]:
        answer = self.answer
        if answer.get("identity"):
            yield _facts(answer, identity="{}", identity_confidence="confidence {:.2f}", inchikey="{}")
        if answer.get("smiles"):
            yield f"SMILES: {answer['smiles']}"
        name = None if answer["name"] == answer.get("identity") else answer["name"]
        claim = _claim(answer | {"name": name})
        if claim or not answer.get("identity"):
            yield claim or "None: no seed, neighbour or formula reaches this feature."
        if answer.get("name_confidence") is not None:
            yield f"A relative of seed {answer['seed_id']}, with confidence {answer['name_confidence']:.2f}"
        if answer.get("level"):
            yield f"Level {answer['level']}: {_LEVELS[answer['level']]}" + _facts(
                answer, **{"class": "; class {}"}
            )
        if answer.get("compound_id", self.feature["id"]) != self.feature["id"]:
            yield f"An ion of the compound whose main ion is feature {answer['compound_id']}"
        yield from (f"{flag}: {FLAGS.get(flag, '')}" for flag in self.answer["flags"])
        if self.answer["alternatives"]:
            yield f"Alternatives: {', '.join(self.answer['alternatives'])}"

    def _lipid(self) -> Iterator[str]:
        if self.lipid:
            yield f"Best: {_claim(self.lipid | {'name': self.lipid.get('identity')})}"
            yield from (f"  {sentence}" for sentence in self.lipid.get("evidence", []))
            rivals = zip(self.lipid.get("rivals", []), self.lipid.get("rival_confidences", []), strict=False)
            yield from (f"Rival: {name}, confidence {confidence:.2f}" for name, confidence in rivals)

    def _structures(self) -> Iterator[str]:
        for structure in self.structures[:_LISTED]:
            place = "Best" if structure["rank"] == 1 else "Rival"
            yield f"{place}: {_claim(structure)} ({_facts(structure, inchikey='{}', accession='{}')})"
            fragments = zip(
                structure.get("explained_mz", []), structure.get("explained_formulas", []), strict=False
            )
            if explained := [f"{mz:.4f} {formula}" for mz, formula in fragments]:
                yield f"  Explains {', '.join(_first(explained, _FRAGMENTS_LISTED))}"
        if unlisted := _facts(self.identified or {}, unlisted="Not in the library: confidence {:.2f}"):
            yield unlisted
        if parent := (self.identified or {}).get("fragment_of_mz"):
            yield f"It may be an in-source fragment: m/z {parent:.4f} elutes with it, and gives this ion."

    def _propagation(self) -> Iterator[str]:
        for proposal in self.proposals[:_LISTED]:
            yield f"{'Best' if proposal['rank'] == 1 else 'Runner-up'}: {_claim(proposal) or 'none'}"
            for hop in proposal["path"]:
                what = _facts(hop, name="{}", formula="{}")
                how = _facts(hop, change="{}", layers="by {}", cosine="cosine {:.2f}")
                yield f"  seed {hop['id']}: {what}" if hop["hops"] == 0 else f"  -> {hop['id']}: {how}"
            if withheld := not proposal["name"] and (
                proposal.get("withheld_name") or proposal["proposed_name"]
            ):
                yield f"  Name withheld: {withheld}" + _facts(proposal, withheld_because=". {}")
            elif proposal["rank"] == 1 and proposal["name"] and proposal["name"] != self.answer["name"]:
                yield "  Name withheld: a person, a surer formula or a lipid of another class overrules it."
            evidence = _facts(
                proposal,
                name_confidence="a relative with confidence {:.2f}",
                seed_count="proposed from {} of the seeds",
                odds="odds against chance {:,.1f}",
                carbon_ratio="13C peak at {:.0%} of the expected",
                diagnostics_found="{} diagnostic peaks",
            )
            if evidence:
                yield f"  Evidence: {evidence}"

    def _assignment(self) -> Iterator[str]:
        if self.assigned:
            origin = _facts(self.assigned, round="round {}", main_id="from its main ion {}")
            yield f"Best: {_claim(self.assigned)}" + (f", {origin}" if origin else "")
            if self.assigned.get("example"):
                yield f"  One known compound of this formula (no identification): {self.assigned['example']}"
        for line in _first(map(_reaching, self.reaching)):
            yield f"  {line}"
        for candidate in self.candidates[:_LISTED]:
            yield f"Candidate {_claim(candidate)}"
            counts = _facts(candidate, degree="degree {}", explained_peaks="{} MS2 peaks explained")
            scores = _facts(candidate, **{key: f"{label} {{:+.2f}}" for key, label in _SCORES.items()})
            yield f"  {counts}; {_facts(candidate, score='score {:.2f}')}" + (
                f" ({scores})" if scores else ""
            )


def _facts(record: Record, **formats: str) -> str:
    """The values that the record has, each in its format."""
    values = {key: record.get(key) for key in formats}
    return ", ".join(
        formats[key].format(value)
        for key, value in values.items()
        if value is not None and not (isinstance(value, float) and math.isnan(value))
    )


def _first(lines: Iterable[str], count: int = _LISTED) -> list[str]:
    every = list(lines)
    return every[:count] + ([f"and {len(every) - count:,} more"] if len(every) > count else [])


def _claim(claim: Record) -> str:
    return _facts(
        claim,
        name="{}",
        formula="{}",
        adduct="as {}",
        error_ppm="{:+.1f} ppm",
        confidence="confidence {:.2f}",
        q_value="q {:.3f}",
    )


def _given(claim: Record) -> str:
    who = _facts(
        claim, source="{}", status="{}", who="by {}", when="{:.10}", origin="from {}", note="note: {}"
    )
    return f"{_claim(claim)} ({who})"


def _reaching(step: Record) -> str:
    source = (
        f"assigned in round {step['round']}" if step["round"] else step["example"] or "in the seed network"
    )
    sign = "" if step["change"].startswith("-") else "+"
    return f"From {step['formula']} ({source}) by {sign}{step['change']}"


def _neighbour(other: Record) -> str:
    place = f"{other['study']}/{other['id']}" if other["type"].startswith("SAME_") else other["id"]
    evidence = _facts(
        other | other["edge"],
        mz="m/z {:.4f}",
        seed="seed {}",
        cosine="cosine {:.2f}",
        isotope="{}" if other["outgoing"] is False else "this feature is its {} peak",
        ratio="intensity ratio {:.3f}",
        adduct="{}" if other["outgoing"] is False else "this feature is its {}",
        partial_correlation="partial correlation {:+.3g}",
        correlation="correlation {:.2f}",
        evidence="by {}",
    )
    return f"{place}: {evidence}"


def _comparison(result: Record) -> str:
    facts = _facts(
        result,
        fold_change="fold change {:.2f}",
        p_adjusted="adjusted p {:.2g}",
        vip="VIP {:.2f}",
        not_tested="{}",
    )
    return f"{result['name']}: {facts}"
