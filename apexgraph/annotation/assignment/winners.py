"""Each feature's answer under the calibrated method, from its ranked candidates."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.annotation.scoring.known import WELL_KNOWN
from apexgraph.annotation.scoring.study import Study
from apexgraph.chemistry.contaminants import contaminant, contaminants
from apexgraph.chemistry.formula import Formula, parse_formula

_PROTONATED = re.compile(r"\[M\+H((?:-\w+)*)\]\+")
_MARKER_DA = 0.01


@dataclass
class Answer:
    formula: str
    adduct: str
    error_ppm: float | None
    confidence: float
    round: int
    in_network: bool
    known: bool  # in the network, or else well known
    is_cation: bool
    example: str | None
    contaminant: str | None
    alternatives: list[str]
    flags: list[str] = field(default_factory=list)
    degree: int | None = None
    score: float | None = None
    q_value: float | None = None
    main: int | None = None  # the position of the main ion, for an isotopologue or an ion form
    isotope: str | None = None


def winners(ranked: Candidates, study: Study) -> dict[int, Answer]:
    """By feature position."""
    known, texts = study.known, ranked.formulas.texts()
    rows, errors = known.rows(ranked.formulas).tolist(), ranked.error_ppm.tolist()
    is_known = (known.compounds > 0) | (known.fame >= WELL_KNOWN) | known.is_contaminant
    is_known |= np.any(list(known.lipid_ions.values()), axis=0)
    answers = {}
    for first, end in pairwise(ranked.starts.tolist()):
        position, row, formula = int(ranked.position[first]), rows[first], texts[first]
        foreign = _contaminant(formula, position, study)
        answers[position] = Answer(
            formula,
            study.priors.adducts[ranked.adduct[first]].name,
            errors[first],
            float(ranked.evidence["confidence"][first]),
            int(ranked.evidence["round"][first]),
            in_network=bool(known.compounds[row]),
            known=bool(is_known[row]),
            is_cation=bool(known.is_cation[row]),
            example=None if foreign else known.examples[row],
            contaminant=foreign,
            alternatives=[text for text in dict.fromkeys(texts[first:end]) if text != formula],
            degree=int(ranked.evidence["degree"][first]),
            score=float(ranked.evidence["score"][first]),
        )
    return answers


def as_cation(formula: str, adduct: str) -> tuple[str, str]:
    """A permanent cation is searched for less a proton. This gives it back: choline is C5H14NO as [M]+."""
    if ion := _PROTONATED.fullmatch(adduct):
        return str(parse_formula(formula) + Formula({"H": 1})), f"[M{ion[1]}]+"
    return formula, adduct


def set_q_values(answers: Iterable[Answer]) -> None:
    """The q-value is the mean doubt of the answers that are at least as sure."""
    listed = list(answers)
    doubts = np.array([1 - answer.confidence for answer in listed])
    ascending = np.sort(doubts)
    as_sure = np.searchsorted(ascending, doubts, "right")
    for answer, q_value in zip(listed, (np.cumsum(ascending)[as_sure - 1] / as_sure).tolist(), strict=True):
        answer.q_value = q_value


def _contaminant(formula: str, position: int, study: Study) -> str | None:
    """A spectrum without the contaminant's own peak is that of an isomer."""
    name, row = contaminant(formula, study.observed.features.polarity[position]), study.spectra.rows[position]
    if name and row >= 0 and (marker_mz := contaminants()[formula].marker_mz):
        return name if (np.abs(study.spectra.mz[row] - marker_mz) <= _MARKER_DA).any() else None
    return name
