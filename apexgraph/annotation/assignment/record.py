"""The calibrated method's candidates and answers into the graph, and as a table."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from apexgraph.annotation.assignment.calibrated import Shortlist
from apexgraph.annotation.assignment.winners import Answer, as_cation
from apexgraph.annotation.scoring.candidates import Candidates
from apexgraph.annotation.scoring.terms import score_properties
from apexgraph.chemistry.formula import parse_formula
from apexgraph.graph.client import Row
from apexgraph.graph.steps import Run
from apexgraph.models import FeatureTable
from apexgraph.progress import progress

# The least confidence of a candidate that is stored beside the winner. With a spectrum, a structure may yet
# raise an unlikely formula. The others are still named among the `alternatives`.
_WORTH_STORING, _WITH_SPECTRUM = 0.1, 0.005
_ROWS_A_BATCH = 10_000
_STORED = (
    *("formula", "adduct", "error_ppm", "confidence", "q_value", "flags", "alternatives"),
    *("round", "degree", "score", "in_network", "example", "contaminant", "isotope"),
)


def record(run: Run, listed: Shortlist, ranked: Candidates, answers: Mapping[int, Answer]) -> pd.DataFrame:
    features = listed.study.observed.features
    has_spectrum = listed.study.spectra.rows[ranked.position] >= 0
    least = np.where(has_spectrum, _WITH_SPECTRUM, _WORTH_STORING)
    ranked = ranked[(ranked.evidence["rank"] == 1) | (ranked.evidence["confidence"] >= least)]
    candidates = _candidate_rows(run, listed, ranked)
    rows = [_answer_row(run, position, answers[position], features) for position in sorted(answers)]
    masses = dict(zip(ranked.formulas.texts(), ranked.formulas.masses.tolist(), strict=True))
    needed = {row["formula"] for row in candidates} | {answer.formula for answer in answers.values()}
    formulas = [[text, masses.get(text) or parse_formula(text).mass] for text in sorted(needed)]
    pairs = [
        [position, answer.main]
        for position, answer in answers.items()
        if answer.main is not None and "possible_ion_form" not in answer.flags
    ]
    writes: list[tuple[str, str, Sequence[object]]] = [
        ("assign/write_formulas", "formulas", formulas),
        ("assign/write_candidates", "candidates", candidates),
        ("assign/write_answers", "answers", rows),
        ("assign/write_derivations", "pairs", pairs),
    ]
    with progress("Writing formulas", sum(len(values) for _, _, values in writes)) as advance:
        for query, name, values in writes:
            for start in range(0, len(values), _ROWS_A_BATCH):
                run.write(query, **{name: values[start : start + _ROWS_A_BATCH]})
                advance(min(_ROWS_A_BATCH, len(values) - start))
    positions = sorted(answers)
    return pd.DataFrame([row["properties"] for row in rows], columns=["source", *_STORED]).assign(
        feature_id=[features.ids[position] for position in positions],
        mz=features.mz[positions],
        rt_s=features.rt_s[positions],
    )


def _candidate_rows(run: Run, listed: Shortlist, ranked: Candidates) -> list[Row]:
    study, evidence = listed.study, ranked.evidence
    columns = {name: evidence[name].astype(int) for name in ("rank", "round", "degree")}
    columns |= {name: evidence[name] for name in ("score", "confidence")} | score_properties(
        ranked, listed.model
    )
    columns |= {
        "error_ppm": ranked.error_ppm,
        "explained_peaks": evidence.get("fragments.explained_peaks", np.zeros(len(ranked))).astype(int),
        # In the order of the run's `terms`. One list costs far less to write than a property for each.
        "terms": np.column_stack([evidence[name] for name in listed.model.weights]).round(4),
    }
    positions, has_spectrum = ranked.position.tolist(), (study.spectra.rows[ranked.position] >= 0).tolist()
    is_cation, rows = study.known.is_cation[study.known.rows(ranked.formulas)].tolist(), []
    by_row = zip(*(column.tolist() for column in columns.values()), strict=True)
    for row, (formula, values) in enumerate(zip(ranked.formulas.texts(), by_row, strict=True)):
        ion = (formula, study.priors.adducts[ranked.adduct[row]].name)
        text, adduct = as_cation(*ion) if is_cation[row] else ion
        properties = dict(zip(columns, values, strict=True), run=run.uid, adduct=adduct)
        if not has_spectrum[row]:
            del properties["explained_peaks"]
            properties.pop("fragment_score", None)
        rows.append({"position": positions[row], "formula": text, "properties": properties})
    return rows


def _answer_row(run: Run, position: int, answer: Answer, features: FeatureTable) -> Row:
    properties = {name: value for name in _STORED if (value := getattr(answer, name)) is not None}
    properties |= {"run": run.uid, "source": "assignment", "seed": False, "rank": 1}
    if answer.main is not None:
        properties["main_id"] = features.ids[answer.main]
    return {"position": position, "properties": properties}
