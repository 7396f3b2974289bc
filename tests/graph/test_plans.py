"""A plan made on a young graph must not slow the lab that it grows into."""

import re
from importlib.resources import files

import neo4j
import pytest

from apexgraph.graph import planning
from apexgraph.graph.connection import connect
from apexgraph.graph.queries import query_names, query_text
from apexgraph.server.local import LocalServer
from apexgraph.simulation.files import write_study
from apexgraph.simulation.study import simulate_study
from apexgraph.workflows.annotate import annotate

# Labels with a few nodes for each study at most, and those whose nodes last only while a step runs.
FEW = re.compile(
    r"\w+:(\|?(Study|PendingStudy|RetiredStudy|StudyLock|SeedNetwork|CompoundList|GraphFormat|Comparison"
    r"|Search|RunSeeds|Shortlist))+"
    r"|RANGE INDEX \w+:Study\(name\) .*"
)
ACROSS_THE_LAB = ("saved/", "server/", "migrations/", "lab/find_", "lab/recurring")


@pytest.fixture(scope="module")
def young(tmp_path_factory):
    server = LocalServer(tmp_path_factory.mktemp("young"))
    try:
        address = server.start()
        with connect(address.uri, username=address.username, password=address.password) as graph:
            yield graph
    finally:
        server.stop()


def all_queries():
    folders = sorted(entry.name for entry in files("apexgraph.cypher").iterdir() if entry.is_dir())
    return [(name, query_text(name)) for folder in folders for name in query_names(folder)]


def plan_of(graph, text):
    return graph.run_once(f"CYPHER replan=force EXPLAIN\n{text}", write=True)[2].plan


def wide_reads(plan):
    """The operators whose work grows with the whole graph."""
    operator, details = plan["operatorType"], plan["args"].get("Details", "")
    scans = "Scan" in operator and not FEW.fullmatch(details)
    seeks_many = "IndexSeek" in operator and not details.startswith("UNIQUE")
    own = [f"{operator} {details}"] if scans or seeks_many else []
    return own + [found for child in plan.get("children", []) for found in wide_reads(child)]


def test_a_read_of_the_whole_graph_is_noticed(young):
    assert wide_reads(plan_of(young, "MATCH (feature:Feature) RETURN feature"))
    assert wide_reads(plan_of(young, "MATCH (a:Annotation {source: 'check'}) RETURN a"))


@pytest.mark.parametrize("features", [0, pytest.param(300, marks=pytest.mark.slow)])
def test_every_query_is_commented_and_keeps_to_its_study(young, features, tmp_path):
    if features:
        made = write_study(simulate_study(features, 60), tmp_path)
        annotate(young, made.features, spectra=made.spectra, seeds=made.seeds)
    wide = {}
    for name, text in all_queries():
        assert text.startswith("//"), name
        if (found := wide_reads(plan_of(young, text))) and not name.startswith(ACROSS_THE_LAB):
            wide[name] = found
    assert wide == {}


def test_an_index_hint_asks_for_a_seek():
    """A plain hint also allows a scan of the whole index for each row, which is chosen while it is empty."""
    plain = [name for name, text in all_queries() if re.search("USING INDEX (?!SEEK)", text)]
    assert [name for name in plain if not name.startswith(ACROSS_THE_LAB)] == []


def test_plans_are_kept_only_until_the_graph_is_large(young, monkeypatch):
    sent, run = [], neo4j.ManagedTransaction.run
    monkeypatch.setattr(
        neo4j.ManagedTransaction, "run", lambda self, text, *rest: sent.append(text) or run(self, text, *rest)
    )
    monkeypatch.setattr(planning, "RECOUNT_S", 0)
    [before] = young.read("server/nodes")
    monkeypatch.setattr(planning, "SMALL_GRAPH_NODES", before["nodes"] + 1)
    young.read("server/writers", within_s=1)
    assert "replan=skip" in sent[-1]

    young.run_once("CREATE (:Filler)", write=True)
    young.read("server/writers", within_s=1)
    assert "replan" not in sent[-1]
