"""The shortlist of the calibrated method: each feature's leading candidates, with their unweighted terms."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from apexgraph.annotation.assignment.null_search import adapt, chance_matches
from apexgraph.annotation.assignment.search import Masses, decoys, matches, other_readings
from apexgraph.annotation.scoring import adduct
from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.annotation.scoring.fragment_errors import calibrate_spectra
from apexgraph.annotation.scoring.model import Model
from apexgraph.annotation.scoring.study import Study
from apexgraph.annotation.scoring.terms import score, with_terms
from apexgraph.background import on_all_cores
from apexgraph.chemistry.windows import ranks
from apexgraph.models import Floats, Integers
from apexgraph.progress import progress

_FEWEST_DECOYS, _MOST_DECOYS = 1_000, 3_000
_SEARCHES_A_PART = 1_000
# How many of a feature's candidates go on, and how far behind the best: before its spectrum is read; where
# it has none; and to Cypher.
_WITH_SPECTRUM, _WITHOUT_SPECTRUM, _TO_CYPHER = (20, 13.0), (8, 9.0), (5, 5.5)
_OTHER_READINGS = 2  # of so many leading candidates
_HOPELESS = 0.005
# For what the model does not foresee. An unknown formula may well be a radical, a fragment or an odd adduct.
_LEAST_DOUBT, _DOUBT_IF_UNKNOWN = 0.01, 0.1


@dataclass(frozen=True)
class Shortlist:
    study: Study
    fitted: Model
    model: Model  # with this study's weights
    candidates: Candidates  # by feature, the best first; `unlisted` is the weight of "none of these"
    summary: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Weighed:
    """The candidates of features and of decoys, with all their terms."""

    candidates: Candidates
    features: Masses
    decoys: Masses
    model: Model
    summary: dict[str, Any]


def shortlist(study: Study, fitted: Model, elements: frozenset[str]) -> Shortlist:
    weighed = weigh(study, fitted, elements)
    found, size = weighed.candidates, len(study.observed.features)
    scores = score(found, weighed.model)
    totals: Floats = np.bincount(
        found.search, np.exp(scores + found.evidence["log_copies"]), size + len(weighed.decoys.mz)
    ).astype(float)
    chance = np.zeros(size)
    chance[weighed.features.search], with_formula = chance_matches(
        totals[weighed.features.search], totals[size:]
    )
    # "None of these" weighs 1, or more where decoys match this well more often than the model expects.
    doubt = np.clip(chance, _LEAST_DOUBT, 0.999)
    unknown = np.bincount(found.search, np.exp(scores) * (study.known.rows(found.formulas) < 0), size)[:size]
    whole = totals[:size] + np.maximum(1, totals[:size] * doubt / (1 - doubt)) + _DOUBT_IF_UNKNOWN * unknown

    rows = _leading(found, scores, *_TO_CYPHER)
    rows = rows[found.search[rows] < size]
    found, odds = found[rows], np.exp(scores[rows])
    unlisted: Floats = whole - np.bincount(found.search, odds, size).astype(float)
    found = found.noting({"belief": odds / whole[found.search], "unlisted": unlisted[found.search]})
    found = found[found.evidence["belief"][found.starts[:-1]][found.groups] >= _HOPELESS]
    summary = weighed.summary | {
        "decoys": len(weighed.decoys.mz),
        "least_chance": float(chance[weighed.features.search].min(initial=1)),
        "share_with_formula": with_formula,
    }
    return Shortlist(study, fitted, weighed.model, found, summary)


def weigh(study: Study, fitted: Model, elements: frozenset[str]) -> Weighed:
    """Each stage adds its terms to fewer candidates. The decoys then set this study's weights."""
    observed = study.observed
    positions = np.concatenate([observed.monoisotopic(side) for side in study.calibrations])
    features = Masses(positions, positions, observed.features.mz[positions])
    moved = decoys(features, int(np.clip(len(positions), _FEWEST_DECOYS, _MOST_DECOYS)), study)
    with progress("Listing candidates", 2 * (len(positions) + len(moved.mz))) as advance:
        batches = [
            masses.take(slice(start, start + _SEARCHES_A_PART))
            for masses in (features, moved)
            for start in range(0, len(masses.mz), _SEARCHES_A_PART)
        ]
        parts: list[Candidates] = []
        for part in on_all_cores(lambda batch: _first_cut(batch, study, fitted, elements), batches):
            advance(len(batches[len(parts)].mz))
            parts.append(part)
        summary: dict[str, Any] = {}
        leaders = Candidates.join([_leaders(part, study, fitted) for part in parts])
        for side in sorted({observed.features.polarity[at] for at in study.spectra.positions.tolist()}):
            errors = calibrate_spectra(study, leaders, side)
            summary.setdefault("fragment_calibrations", {})[side] = errors and errors.summary()
        scored = on_all_cores(lambda part: with_terms(part, study, fitted, "shortlist"), parts)
        for number, part in enumerate(scored):
            parts[number] = part
            advance(len(part.starts) - 1)
    found = Candidates.join(parts)

    # Each decoy is compared with the feature that it was made from.
    compared = np.unique(moved.position)
    searches = (np.append(compared, moved.search), np.append(compared, moved.position))
    if len(study.spectra.positions):
        model, offsets = adapt(found, *searches, study, fitted)
        study.leaders = _leaders(_with_offsets(found, offsets), study, model)
    found = with_terms(found, study, fitted, "last")
    model, offsets = adapt(found, *searches, study, fitted)
    names = [each.name for each in study.priors.adducts]
    summary["adduct_offsets"] = dict(zip(names, offsets.round(2).tolist(), strict=True))
    return Weighed(_with_offsets(found, offsets), features, moved, model, summary)


def _first_cut(masses: Masses, study: Study, model: Model, elements: frozenset[str]) -> Candidates:
    """`log_copies` lets the unknown formulas that go on also stand for those that do not."""
    found = with_terms(matches(masses, study, elements), study, model, "all")
    scores = score(found, model)
    most, reach = np.where(study.spectra.rows[found.position, None] >= 0, _WITH_SPECTRUM, _WITHOUT_SPECTRUM).T
    rows = _leading(found, scores, most, reach)
    size = int(masses.search.max()) + 1
    dropped = np.ones(len(found), dtype=bool)
    dropped[rows] = False
    rest = np.bincount(found.search, np.exp(scores) * dropped, size)

    found = found[rows]
    is_leading = (ranks(found.search) < _OTHER_READINGS) & np.isin(found.adduct, study.priors.leading)
    found = Candidates.join(
        [found, with_terms(other_readings(found[is_leading], study), study, model, "all")]
    )
    found = found[np.argsort(found.search, kind="stable")]
    is_unknown = (study.known.rows(found.formulas) < 0) & ~study.priors.known_only[
        found.position, found.adduct
    ]
    each = (rest / np.maximum(np.bincount(found.search, is_unknown, size), 1))[found.search]
    return found.noting({"log_copies": np.log1p(is_unknown * each / np.exp(score(found, model)))})


def _leading(found: Candidates, scores: Floats, most: float | Floats, reach: float | Floats) -> Integers:
    """The rows of each search's best candidates, in order."""
    best = np.full(int(found.search.max(initial=0)) + 1, -np.inf)
    np.maximum.at(best, found.search, scores)
    rows = np.flatnonzero(scores >= best[found.search] - reach)
    rows = rows[np.lexsort((-scores[rows], found.search[rows]))]
    return rows[ranks(found.search[rows]) < np.broadcast_to(most, len(found))[rows]]


def _leaders(found: Candidates, study: Study, model: Model) -> Candidates:
    """Each feature's best candidate so far, with the belief in it."""
    found = found[found.search < len(study.observed.features)]
    scores = score(found, model)
    totals = 1 + np.bincount(found.search, np.exp(scores + found.evidence["log_copies"]))
    return found.noting({"belief": np.exp(scores) / totals[found.search]})[_leading(found, scores, 1, 0.0)]


def _with_offsets(found: Candidates, offsets: Floats) -> Candidates:
    gains = offsets[found.adduct] * found.evidence[adduct.FOLLOWS_STUDY]
    return found.noting({adduct.TERM: found.evidence[adduct.TERM] + gains})
