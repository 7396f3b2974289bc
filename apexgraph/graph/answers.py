"""The stored answer of each feature, kept current. cypher/answers/decide is the one place that decides it."""

from __future__ import annotations

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from apexgraph.graph.client import Graph, Row, Transaction
from apexgraph.graph.locks import RENEW_S, locked
from apexgraph.graph.partners import partner_claim
from apexgraph.graph.publishing import publishing
from apexgraph.graph.seeds import seed_claim
from apexgraph.models import Floats

STORED = (
    *("formula", "adduct", "name", "error_ppm", "confidence", "q_value", "layers", "seed_id", "hops"),
    *("flags", "alternatives", "source", "name_confidence", "identity", "identity_confidence", "inchikey"),
    *("smiles", "class", "level", "compound_id"),
)
_SAME_COMPOUND_TRUST = 0.95  # that two features which a link or the ion network joins are one compound
RULES: dict[str, Any] = {
    "sure": 0.9,  # a formula of this confidence is level 4
    "likely": 0.5,
    "least_identity": 0.1,  # a less likely structure is left to `explain`
    "ion_trust": _SAME_COMPOUND_TRUST,
    "same_ion_ppm": 0.006,
    "telling_elements": [f".*{element}(?![a-z]).*" for element in "PSN"],
}
_ROWS_A_BATCH = 5_000

_deferred: set[tuple[Graph, int, str]] = set()  # by connection, thread and study


@contextmanager
def answering_once(graph: Graph, study: str) -> Iterator[None]:
    """Hold the study's lock over several steps, and decide the answers only after the last."""
    key = (graph, threading.get_ident(), study)
    with locked(graph, study):
        if key in _deferred:
            yield
            return
        _deferred.add(key)
        try:
            yield
        finally:
            _deferred.remove(key)
        keep_current(graph, study)


def keep_current(graph: Graph, study: str) -> None:
    """After a study's claims have changed: its answers, and those of its other polarity."""
    if (graph, threading.get_ident(), study) not in _deferred:
        update_partners(graph, update_answers(graph, study))


def update_partners(graph: Graph, partners: list[str]) -> None:
    if partners:
        graph.write("answers/unsettle", studies=partners)
    for partner in partners:
        catch_up(graph, partner)


def partners_of(graph: Graph, study: str) -> list[str]:
    return [name for state in _states(graph, study) for name in state["partners"]]


def catch_up(graph: Graph, study: str | None = None) -> None:
    """Before reading one study, or all: finish what a killed command left, and store format 1's answers.

    While another command is at work on a study, its last whole answers stand.
    """
    for state in _states(graph, study):
        own = (graph, threading.get_ident(), state["name"]) in _deferred
        if state["answers"] is None or (state["answers"] == "stale" and (own or not state["busy"])):
            update_answers(graph, state["name"])


def update_answers(graph: Graph, study: str) -> list[str]:
    """Decide and store all the answers of a study, unless they are current. Returns its partners."""
    with locked(graph, study):
        states = _states(graph, study)
        if states and states[0]["answers"] != "current":
            _store(graph, states[0])
    return [name for state in states for name in state["partners"]]


def revise_answers(work: Transaction, study: str, feature_ids: Sequence[str]) -> list[str]:
    """Decide anew what rests on these features, in the transaction that changed what is said of them.

    Returns the study's partners, whose answers are then out of date.
    """
    [state] = work.run("answers/state", study=study, at_work_ms=0)
    [affected] = work.run("answers/affected", study=study, ids=list(feature_ids), relatives=True)
    answers, revised = _decide(work, state, affected["positions"]), set(affected["positions"])
    stored = work.run(
        "answers/read", study=study, keys=[], columns=["position", "formula", "confidence", "hops"]
    )
    _add_q_values(answers, [row for row in stored if row["position"] not in revised] + answers)
    work.run("answers/clear", study=study, positions=affected["positions"])
    work.run("answers/write", run=state["run"], answers=_to_store(answers))
    return list(state["partners"])


def q_values(confidences: Floats, among: Floats) -> Floats:
    """The expected share of wrong formulas among those that are at least as sure."""
    falling = np.sort(among)[::-1]
    wrong = np.cumsum(1 - falling) / np.arange(1, len(falling) + 1)
    return wrong[np.searchsorted(-falling, -confidences, side="right") - 1]


def _states(graph: Graph, study: str | None) -> list[Row]:
    return graph.read("answers/state", study=study, at_work_ms=3000 * RENEW_S)


def _store(graph: Graph, state: Row) -> None:
    with publishing(graph, state["name"], ["consensus"], "current") as run:
        if state["answers"] is None:
            answers = run.read("answers/format_1")
        else:
            everything = partial(_decide, state=state, positions=list(range(state["size"])))
            answers = graph.transaction(everything, write=False)
            _add_q_values(answers, answers)
        for start in range(0, len(answers), _ROWS_A_BATCH):
            run.write("answers/write", answers=_to_store(answers[start : start + _ROWS_A_BATCH]))


def _decide(work: Transaction, state: Row, positions: list[int]) -> list[Row]:
    study = state["name"]
    seeds = {row["feature"]["id"]: seed_claim(row) for row in work.run("annotations/seeds", study=study)}
    given = {"seeds": seeds, "partners": _partner_claims(work, study) if state["partners"] else {}}
    columns = ["position", "id", *STORED]
    return work.run("answers/decide", study=study, positions=positions, columns=columns, **given | RULES)


def _partner_claims(work: Transaction, study: str) -> dict[str, dict[str, Any]]:
    """Each side is decided without the other here, so that no evidence comes back as its own support."""
    links = work.run("answers/partners", study=study)
    alone: dict[tuple[str, str], Row] = {}
    for other in dict.fromkeys(link["study"] for link in links):
        ids = [link["id"] for link in links if link["study"] == other]
        [affected] = work.run("answers/affected", study=other, ids=ids, relatives=False)
        answers = _decide(work, {"name": other, "partners": []}, affected["positions"])
        alone |= {(other, answer["id"]): answer for answer in answers if answer["formula"]}
    claims = [
        (link["feature"]["id"], partner_claim(link, alone[link["study"], link["id"]], _SAME_COMPOUND_TRUST))
        for link in links
        if (link["study"], link["id"]) in alone
    ]
    return dict(sorted(claims, key=lambda claim: claim[1]["confidence"]))  # the surest stays


def _add_q_values(answers: list[Row], study_answers: list[Row]) -> None:
    def computed(rows: list[Row]) -> list[Row]:
        return [row for row in rows if row["formula"] and row["confidence"] is not None and row["hops"] != 0]

    own, among = (
        np.array([row["confidence"] for row in computed(rows)]) for rows in (answers, study_answers)
    )
    for row, q_value in zip(computed(answers), q_values(own, among).tolist(), strict=True):
        row["q_value"] = q_value


def _to_store(answers: list[Row]) -> list[dict[str, Any]]:
    """A feature of which there is nothing to say gets no node."""
    rows = []
    for row in answers:
        answer = {name: row[name] for name in STORED if row.get(name) is not None}
        answer |= {name: list(dict.fromkeys(row[name])) for name in ("flags", "alternatives")}
        if "source" in answer:  # the node's own source is 'consensus'
            answer["origin"] = answer.pop("source")
        said = any(row[name] for name in ("formula", "name", "flags", "alternatives", "identity", "source"))
        rows.append(
            {
                "position": row["position"],
                "answer": answer if said or row["compound_id"] != row["id"] else None,
            }
        )
    return rows
