"""Fit apexgraph/data/models/identification.json, and for the benchmark one model without each set.

python -m scripts.fit_identification DATA

DATA is the folder of the reference data. Every fit starts from the true formulas, so it does not depend on
assignment. Fame is fitted on the standards and on the library hits of two studies; the rest on the standards.
"""

import json
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from apexgraph.annotation.identification.analytes import Analyte, Ion, LikelyFormula
from apexgraph.annotation.identification.engine import class_of_compound
from apexgraph.annotation.identification.fame import fame_terms, unlisted_share, unlisted_terms
from apexgraph.annotation.identification.preparation import Prepared, prepare
from apexgraph.annotation.identification.settings import Settings
from apexgraph.annotation.scoring.model import Model
from apexgraph.chemistry.classes import class_of
from apexgraph.chemistry.structures import read_structure
from apexgraph.errors import InputError
from apexgraph.library.compounds import Compound
from apexgraph.library.lookup import find_isomers
from apexgraph.models import Floats, Seed
from benchmarks.structure_sets import FILTERED, STANDARDS, STUDIES, library_hits, spectra_of, standards
from scripts.fit_breaking import Example, examples, fit_breaking
from scripts.identification_rounds import State, plain_rounds

ROOT = Path(__file__).parents[1]
MODEL, FOLDS = (
    ROOT / "apexgraph/data/models/identification.json",
    ROOT / "benchmarks/validation/identification_folds.json",
)
# Each row of a choice is an alternative with its terms. `offset` is a term whose weight is 1.
Choice = tuple[list[dict[str, float]], int]


class Known(NamedTuple):
    truths: list[Compound]
    fame: list[Choice]
    analytes: list[Analyte]
    breaks: list[Example]


def known_set(data: Path, name: str) -> Known:
    table = standards(data, name) if name in STANDARDS else library_hits(data, name)
    truths = []
    for smiles in table["smiles"].dropna():
        with suppress(*[InputError] * (name in STUDIES)):
            found = read_structure(smiles)
            truths.append(Compound(found.formula, found.charge, "", "", found.inchikey, found.smiles))
    if name in STUDIES:
        truths = list({truth.skeleton: truth for truth in truths}.values())
        return Known(truths, fame_choices(truths), [], [])
    analytes, spectra = [], spectra_of(data, name, list(table["feature_id"]))
    for row, truth, spectrum in zip(table.to_dict("records"), truths, spectra, strict=True):
        likely = LikelyFormula(truth.neutral_formula, row["adduct"].replace("[M]+", "[M+H]+"), 0.0, 1.0)
        seeds = [Seed(spectrum.position, row["name"], None, row["adduct"], smiles=truth.smiles)] * row["seed"]
        ion = Ion(spectrum.position, row["mz"], "positive")
        analytes.append(Analyte([ion], [likely], row["rt_s"], spectrum=spectrum, seeds=seeds))
    breaks = [] if name == FILTERED else examples(analytes, [truth.smiles for truth in truths])
    return Known(truths, fame_choices(truths), analytes, breaks)


def fame_choices(truths: Sequence[Compound]) -> list[Choice]:
    isomers = find_isomers(truth.neutral_formula for truth in truths)
    share = unlisted_share([truth.neutral_formula not in isomers for truth in truths])
    choices = []
    for truth in truths:
        if listed := isomers.get(truth.neutral_formula):
            unlisted = unlisted_terms(truth.neutral_formula, len(listed), share)
            # The odds of being unlisted follow those of the study, as Bayes' rule has it.
            unlisted["offset"] = unlisted.pop("unlisted_in_study")
            skeletons = [*(compound.skeleton for compound in listed), truth.skeleton]
            choices.append(([*map(fame_terms, listed), unlisted], skeletons.index(truth.skeleton)))
    return choices


def fit_choices(choices: Sequence[Choice]) -> dict[str, float]:
    """The weights of a softmax over each choice's alternatives, with a light ridge."""
    table = pd.DataFrame([row for rows, _ in choices for row in rows]).astype(float).fillna(0)
    offset, terms = table.pop("offset").to_numpy(), table.to_numpy()
    sizes = [len(rows) for rows, _ in choices]
    group, right = (
        np.repeat(np.arange(len(sizes)), sizes),
        np.cumsum([0, *sizes[:-1]]) + [at for _, at in choices],
    )

    def loss(weights: Floats) -> tuple[float, Floats]:
        odds = np.exp(np.clip(terms @ weights + offset, -200, 200))
        chances = odds / np.bincount(group, odds)[group]
        return float(
            weights @ weights / 20 - np.log(chances[right]).sum()
        ), weights / 10 + chances @ terms - terms[right].sum(axis=0)

    fitted = minimize(loss, np.zeros(terms.shape[1]), jac=True, method="L-BFGS-B").x
    return dict(zip(table.columns, fitted.round(3).tolist(), strict=True))


def evidence_choices(known: Known, prepared: Prepared, states: Sequence[State]) -> list[Choice]:
    choices = []
    for shortlist, state in zip(prepared.shortlists, states, strict=True):
        if "prior" in state:
            rows = [
                {term: values[at] for term, values in state["terms"].items()} | {"offset": np.log(prior)}
                for at, prior in enumerate(state["prior"])
            ]
            truth = known.truths[shortlist.analyte.main.position].skeleton
            skeletons = [*(one.compound.skeleton for one in shortlist.candidates), truth]
            choices.append(
                ([*rows, {"offset": np.log(1.002 - state["prior"].sum())}], skeletons.index(truth))
            )
    return choices


def fit_evidence(choices: Sequence[Choice]) -> dict[str, float]:
    """A structure gains by being more like its neighbour than true structures are on average."""
    true = pd.DataFrame([rows[at] for rows, at in choices if at < len(rows) - 1])
    usual = true["neighbours"].sum() / true["full_vote"].sum()
    for row in (row for rows, _ in choices for row in rows[:-1]):
        row["neighbours"] -= usual * row.pop("full_vote")
    weights = fit_choices(choices)
    return weights | {"full_vote": round(float(-usual * weights["neighbours"]), 3)}


def class_votes(known: Known, prepared: Prepared, states: Sequence[State]) -> list[tuple[float, float, bool]]:
    """For each analyte: the votes for the favourite class, all the votes, and whether that class is right."""
    votes: dict[int, dict[str | None, float]] = {}
    for link in prepared.links:
        for at, belief in enumerate(states[link.neighbour]["beliefs"]):
            candidates = prepared.shortlists[link.neighbour].candidates
            name = class_of_compound(candidates[at].compound) if belief >= 0.01 else None
            tally = votes.setdefault(link.shortlist, {})
            tally[name] = tally.get(name, 0) + link.strength * belief
    found = []
    for number, tally in votes.items():
        truth = known.truths[prepared.shortlists[number].analyte.main.position]
        if best := max(filter(None, tally), key=lambda name: tally[name], default=None):
            found.append((tally[best], sum(tally.values()), best == class_of(truth.smiles, truth.formula)))
    return found


def fit(sets: dict[str, Known], settings: Settings) -> Model:
    choices = [choice for known in sets.values() for choice in known.fame]
    fame = fit_choices(choices) | {"unlisted_in_study": 1.0}
    chosen = [
        sum(fame[term] * value for term, value in rows[at].items())
        for rows, at in choices
        if at < len(rows) - 1
    ]
    tables: dict[str, Any] = {
        "fame": fame,
        "middling_fame": round(float(np.quantile(chosen, 0.1)), 2),
        "breaking": fit_breaking([example for known in sets.values() for example in known.breaks]),
    }
    start = {"fragments": 0.5, "explained": 1.0, "peaks": -1.0, "neighbours": 5.0, "full_vote": -1.0}
    model = Model("identification", start, tables)
    used = [known for known in sets.values() if known.breaks]
    prepared = [prepare(known.analytes, model, settings) for known in used]
    # What the neighbours believe depends on the weights, so they are fitted twice.
    for _ in range(2):
        states = [plain_rounds(one, model.weights, settings) for one in prepared]
        found = [
            choice for each in zip(used, prepared, states, strict=True) for choice in evidence_choices(*each)
        ]
        model = replace(model, weights=fit_evidence(found))
    best, total, right = np.array(
        [vote for each in zip(used, prepared, states, strict=True) for vote in class_votes(*each)]
    ).T
    doubts = np.arange(0.05, 2, 0.05)
    errors = [np.mean((best / (total + doubt) - right) ** 2) for doubt in doubts]
    return replace(model, tables=tables | {"class_doubt": round(float(doubts[np.argmin(errors)]), 2)})


def main(data: Path) -> None:
    sets, settings = {name: known_set(data, name) for name in STANDARDS + STUDIES}, Settings()
    whole = fit(sets, settings)
    MODEL.write_text(json.dumps({"weights": whole.weights, "tables": whole.tables}, indent=1) + "\n")
    folds = {}
    for name in sets:
        model = fit({other: known for other, known in sets.items() if other != name}, settings)
        folds[name] = {"weights": model.weights, "tables": model.tables}
    FOLDS.write_text(json.dumps(folds) + "\n")
    print(f"Wrote {MODEL} and {FOLDS}: {whole.weights}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    main(Path(sys.argv[1]))
