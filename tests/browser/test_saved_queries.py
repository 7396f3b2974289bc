import json
import re
from pathlib import Path

import pytest

from apexgraph.graph.edges import write_edges
from apexgraph.graph.steps import step
from apexgraph.server.saved import saved_queries
from apexgraph.workflows.query import query, saved_query
from tests.builders import make_edges

DOCS = Path(__file__).resolve().parents[2] / "docs" / "how-to"
RECIPES = dict(
    re.findall(r"^### (.+?)\n.*?```cypher\n(.+?)```", (DOCS / "cookbook.md").read_text("utf-8"), re.M | re.S)
)
# For each query, a column and values that it must have when only the study is given.
ANSWERS = {
    "studies": ("study", {"other study"}),
    "seeds": ("name", {"GPNAE(12:0)", "glucose", "theophylline"}),
    "neighbourhood": ("neighbour_id", {"c11", "c13", "c14", "glyco"}),
    "glyco-bridge": ("feature_id", {"glyco"}),
    "homologous-series": ("feature_id", {"c11", "c12", "c13", "c14"}),
    "conflicts": ("formula", {"C7H14O6", "C8H10N4O2"}),
    "why-formula": ("formula", {"C18H38NO7P"}),
    "candidates": ("adduct", {"[M-H]-"}),
    "ion-forms": ("feature_id", {"c12-13C"}),
    "similar-spectra": ("neighbour_id", {"c11", "c13"}),
    "transformations": ("transformation", {"CH2", "C2H4", "C6H10O5"}),
    "unknowns": ("feature_id", {"unknown"}),
    "across-studies": ("known_as", {"GPNAE(12:0)"}),
    "formula-in-studies": ("study", {"other study", "Browser's <b>study</b>"}),
    "curations": ("note", {"matches the standard"}),
    "structures": ("rank", {1, 2}),
    "runs": ("step", {"features", "network mass", "propagate", "assign"}),
}


@pytest.mark.parametrize("name", saved_queries())
def test_a_saved_query_finds_what_it_is_for(graph, shown, name):
    given = {"study": "other study" if name == "curations" else shown, "formula": "C17H36NO7P"}
    table = saved_query(
        graph, name, {key: given[key] for key in given.keys() & saved_queries()[name].defaults}
    )
    column, values = ANSWERS[name]
    assert values <= set(table[column])


def test_a_feature_can_be_named_on_the_command_line(cli, shown):
    outcome = cli(
        "query", "--saved", "why-formula", "--study", shown, "--param", "feature=glyco", "--format", "json"
    )
    [proposal] = [row for row in json.loads(outcome.out) if row["source"] == "propagation"]
    assert (proposal["formula"], proposal["seed_id"]) == ("C23H46NO12P", "c12")
    assert "picture" not in proposal


def test_unpublished_edges_are_not_shown(graph, shown):
    before = saved_query(graph, "neighbourhood", {"study": shown})
    with step(graph, shown, "network spectral") as run:
        write_edges(run, make_edges("spectral", [(1, 8)], cosine=[0.99], matched_peaks=[9]))
        assert saved_query(graph, "neighbourhood", {"study": shown}).equals(before)
        run.discard()


def test_the_queries_declare_their_parameters_and_agree_on_the_defaults():
    """Browser has one set of parameters for all of them."""
    queries, defaults = saved_queries().values(), {}
    assert [each.page for each in queries] == list(range(1, len(queries) + 1))
    for each in queries:
        assert set(re.findall(r"\$(\w+)", each.text)) == set(each.defaults)
        assert all(defaults.setdefault(name, value) == value for name, value in each.defaults.items())


def test_the_manual_lists_every_saved_query():
    manual = (DOCS / "browser.md").read_text("utf-8")
    assert [name for name in saved_queries() if f"| `{name}` |" not in manual] == []


@pytest.mark.parametrize("title", RECIPES)
def test_a_recipe_of_the_cookbook_finds_something(graph, shown, title):
    assert len(query(graph, RECIPES[title], {"study": shown, "feature": "c13", "mz": 396.2157}))
