"""Links between analytes with like spectra, and how like their candidate structures are."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from apexgraph.annotation.identification.settings import Settings
from apexgraph.annotation.identification.shortlists import Shortlist
from apexgraph.annotation.identification.similar_spectra import most_similar
from apexgraph.annotation.scoring.model import Model
from apexgraph.chemistry.fingerprints import BITS

_LEADERS = 3


class Link(NamedTuple):
    shortlist: int
    neighbour: int
    strength: float  # the square of the spectra's similarity
    leaders: list[int]  # the neighbour's likeliest candidates
    tanimotos: list[float]  # to each of them, for one candidate after another


def link_neighbours(shortlists: Sequence[Shortlist], model: Model, settings: Settings) -> list[Link]:
    """Each analyte's links to the most similar seeds, and to the most similar of the others."""
    leaders = [_leaders(shortlist, model) for shortlist in shortlists]
    prints = [
        np.frombuffer(b"".join(one.fingerprint or b"" for one in shortlist.candidates), np.uint64).reshape(
            -1, BITS // 64
        )
        for shortlist in shortlists
    ]
    links = []
    for number, other, similarity in most_similar(shortlists, settings):
        theirs = leaders[other] if len(prints[other]) and len(prints[number]) else []
        ours, compared = prints[number][:, None], prints[other][theirs]
        tanimotos = np.bitwise_count(ours & compared).sum(axis=2) / np.bitwise_count(ours | compared).sum(
            axis=2
        )
        links.append(
            Link(number, other, round(similarity**2, 4), theirs, tanimotos.ravel().round(3).tolist())
        )
    return links


def _leaders(shortlist: Shortlist, model: Model) -> list[int]:
    scores = [
        np.log(one.fame * shortlist.formulas[one.formula].confidence)
        + sum(model.weights[term] * value for term, value in one.terms.items())
        for one in shortlist.candidates
    ]
    return sorted(range(len(scores)), key=lambda at: -scores[at])[:_LEADERS]
