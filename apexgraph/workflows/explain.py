"""Why a feature has its answer: all that the graph holds on it."""

from typing import Any

from apexgraph.annotation.assignment.seed_store import read_network
from apexgraph.chemistry.formula import parse_formula
from apexgraph.errors import InputError
from apexgraph.graph.annotations import COLUMNS
from apexgraph.graph.answers import catch_up
from apexgraph.graph.connection import Graph
from apexgraph.graph.runs import find_study, published_run
from apexgraph.lab.features import FeatureId
from apexgraph.reports.explanation import Explanation


def explain(graph: Graph, study: str, feature_id: FeatureId) -> Explanation:
    """A feature's answer, the path to it, each piece of evidence and the runners-up. It prints as text.

    Args:
        graph: The lab's graph.
        study: The study's name.
        feature_id: The feature's id.
    """
    feature_id = str(feature_id)
    find_study(graph, study)
    catch_up(graph, study)
    found = graph.read("explain/feature", study=study, id=feature_id)
    if not found:
        raise InputError(
            f"{study!r} has no feature {feature_id!r}",
            hint="`apexgraph export features` lists the ids, and `apexgraph find` searches by m/z or name.",
        )
    [evidence] = found
    [answer] = graph.read(
        "answers/read", study=None, keys=[evidence.pop("key")], columns=[*COLUMNS, "position", "key"]
    )
    reaching = _reaching_formulas(graph, study, evidence["assigned"])
    return Explanation(study=study, answer=answer, reaching=reaching, **evidence)


def _reaching_formulas(graph: Graph, study: str, assigned: dict[str, Any] | None) -> list[dict[str, Any]]:
    """The formulas one reaction from the assigned one: of the seed network, or from earlier rounds."""
    last = published_run(graph, study, "assign")
    # With reactions from a file, the network's own would give a false account.
    if not (last and assigned and assigned.get("degree")) or last.inputs:
        return []
    network = last.parameters["seed_network"]
    formula = parse_formula(assigned["formula"])
    steps = [
        {"formula": str(formula - change), "change": str(change), "reaction": reaction.name}
        for reaction in read_network(graph, network).reactions
        for change in (reaction.change, reaction.change * -1)
    ]
    return graph.read(
        "explain/reaching",
        study=study,
        run=last.uid,
        network=network,
        steps=steps,
        round=assigned.get("round"),
    )
