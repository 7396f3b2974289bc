"""The rounds of cypher/identify/round.cypher in plain Python, for fitting and as a check on the query."""

from collections import defaultdict
from typing import Any

import numpy as np

from apexgraph.annotation.identification.engine import opening_rows
from apexgraph.annotation.identification.preparation import Prepared
from apexgraph.annotation.identification.settings import Settings

State = dict[str, Any]


def plain_rounds(prepared: Prepared, weights: dict[str, float], settings: Settings) -> list[State]:
    """Each shortlist's properties after the last round, with its `terms` and its `prior` shares."""
    states = [row["properties"] | {"terms": row["terms"]} for row in opening_rows(prepared.shortlists)]
    links = defaultdict(list)
    for link in prepared.links:
        links[link.shortlist].append(link)
    for _ in range(settings.rounds):
        claims = defaultdict(list)
        for state in states:
            for compound, odds in zip(state["compounds"], state["claims"], strict=True):
                claims[compound] += [(state, odds)] if odds > 0.001 else []
        updated = []
        for state in states:
            if state["seed"] or not state["compounds"]:
                updated.append(state)
                continue
            taken = [
                sum(odds * _rivalry(rival, state, settings) for rival, odds in claims[one])
                for one in state["compounds"]
            ]
            votes, full_vote = np.zeros(len(taken)), 0.0
            for link in links[state["number"]]:
                beliefs = np.array(states[link.neighbour]["beliefs"])[link.leaders]
                votes = np.maximum(
                    votes, link.strength * np.reshape(link.tanimotos, (len(taken), -1)) @ beliefs
                )
                full_vote = max(full_vote, link.strength * beliefs.sum())
            terms = state["terms"] | {"neighbours": votes, "full_vote": np.full(len(taken), full_vote)}
            updated.append(
                state | {"terms": terms} | _weighed(state, np.array(taken), terms, weights, settings)
            )
        states = updated
    return states


def _rivalry(rival: State, state: State, settings: Settings) -> float:
    apart = (
        None not in (rival["rt_s"], state["rt_s"])
        and abs(rival["rt_s"] - state["rt_s"]) > settings.coelution_s
    )
    competes = rival["number"] != state["number"] and (apart or rival["adduct"] == state["adduct"])
    return float(competes * (rival["height"] / state["height"] if rival["height"] and state["height"] else 1))


def _weighed(
    state: State, taken: Any, terms: dict[str, Any], weights: dict[str, float], settings: Settings
) -> State:
    formula_of, ceilings = np.array(state["formula_of"]), np.array(state["ceilings"])
    free = np.array(state["fame"]) * (1 + settings.echo * taken) / (1 + taken)
    unlisted = np.array(state["unlisted_shares"])
    scales = np.array(state["formula_chances"]) / (unlisted + np.bincount(formula_of, free))
    evidence = sum(weights[term] * np.array(values) for term, values in terms.items())
    prior = scales[formula_of] * free
    odds = prior * np.exp(evidence)
    total = state["other_formulas"] + odds.sum() + (scales * unlisted).sum()
    own = odds / (1 + settings.echo * taken)
    unrivalled = own * (1 + taken)
    return {
        "prior": prior,
        "beliefs": ceilings * (own + settings.echo_is_same * (odds - own)) / total,
        "claims": ceilings * unrivalled / (total - odds + (1 - ceilings) * unrivalled + 1e-9),
    }
