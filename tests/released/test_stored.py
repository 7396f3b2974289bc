"""A graph, a backup and study files that a release stored show what they showed then."""

import gzip
import json
import shutil

import pytest

import apexgraph
from apexgraph.graph.studies import has_study
from apexgraph.server.download import install
from apexgraph.server.local import LocalServer
from tests.released.answers import STUDIES, lines, tables


@pytest.fixture(scope="module")
def shown(release):
    return json.loads(gzip.decompress((release / "answers.json.gz").read_bytes()))


@pytest.fixture(scope="module")
def imported(release, graph):
    for study in STUDIES:
        if has_study(graph, study):
            apexgraph.delete_study(graph, study)
    for study in STUDIES:
        apexgraph.import_study(graph, release / f"{study}.apex")
    yield graph
    for study in STUDIES:  # their verdicts would seed other tests' studies
        apexgraph.delete_study(graph, study)


@pytest.fixture
def second_server(tmp_path, monkeypatch):
    monkeypatch.setenv("APEXGRAPH_HOME", str(tmp_path / "home"))
    yield LocalServer()
    LocalServer().stop()


def assert_as_stored(graph, study, shown):
    for name, table in tables(graph, study).items():
        then = shown[study][name]
        assert lines(table, then["columns"]) == then["lines"], f"{name} of {study}"


def assert_work_goes_on(graph):
    """Verdicts outlive the steps that are run again."""
    study = STUDIES[1]
    verdicts = apexgraph.curations(graph, study=study)
    apexgraph.propagate(graph, study=study)
    apexgraph.assign(graph, study=study)
    answers = apexgraph.annotation_table(graph, study=study).set_index("feature_id")
    for verdict in verdicts[verdicts["status"] != "superseded"].to_dict("records"):
        for column in ("name", "formula"):
            if isinstance(verdict[column], str):
                is_shown = answers.loc[verdict["feature_id"], column] == verdict[column]
                assert (is_shown is True) == (verdict["status"] == "confirmed"), verdict
        assert verdict["who"] in str(apexgraph.explain(graph, study, verdict["feature_id"]))


def test_the_release_stored_verdicts_and_links(shown):
    annotated, curated, propagated = (shown[study] for study in STUDIES)
    for verdict in ("confirm", "correct", "reject", "withdraw"):
        assert all(f",{verdict}," in "".join(study["verdicts"]["lines"]) for study in (annotated, curated))
    assert curated["links"]["lines"] and propagated["links"]["lines"]
    assert propagated["propagation"]["lines"] and not propagated["assignment"]["lines"]


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_file_shows_the_same_answers(name, imported, shown):
    assert_as_stored(imported, name, shown)


def test_an_imported_study_can_be_worked_on(imported):
    assert_work_goes_on(imported)


@pytest.mark.slow
def test_a_graph_shows_the_same_answers(release, shown, second_server, tmp_path):
    """Neo4j's own tool lays out the release's store, so the first thing that apexgraph does is to connect."""
    shutil.copyfile(release / "graph.dump", tmp_path / "neo4j.dump")
    install(second_server.release, second_server.cache)
    loaded = second_server.admin("database", "load", "neo4j", f"--from-path={tmp_path}")
    assert loaded.returncode == 0, loaded.stdout
    with apexgraph.connect() as graph:
        for study in STUDIES:
            assert_as_stored(graph, study, shown)
        assert_work_goes_on(graph)


@pytest.mark.slow
def test_a_backup_shows_the_same_answers(release, shown, second_server):
    assert apexgraph.restore_graph(release / "graph.dump").studies == len(STUDIES)
    with apexgraph.connect() as graph:
        for study in STUDIES:
            assert_as_stored(graph, study, shown)
