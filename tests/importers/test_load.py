"""The load commands, against a real graph."""

import pytest

from apexgraph.graph.annotations import read_seeds
from apexgraph.graph.edges import read_edges
from apexgraph.graph.features import read_features, read_spectra
from apexgraph.graph.steps import published_runs
from apexgraph.graph.studies import has_study
from apexgraph.workflows import load_store
from apexgraph.workflows.load import (
    load_features,
    load_seeds,
    load_spectra,
    read_study_files,
    store_study_files,
)
from tests.builders import rows

TABLE = "id,mz,rt,name,formula,A\n007,195.0877,1.5,Caffeine,C8H10N4O2,5\n"
TABLE += "8,209.1033,2,Odd,C9+Me,6\n9,181.072,1,,,7\n"


@pytest.fixture
def paths(file):
    return {
        "features": file(TABLE),
        "spectra": file("BEGIN IONS\nSCANS=8\nPEPMASS=209.1033\n50.5 10\nEND IONS\n", "ms2.mgf"),
        "edges": file("source,target,cosine\n007,8,0.9\n", "pairs.csv"),
        "seeds": file("id,name\n9,Theobromine\n", "known.csv"),
    }


def state(graph, study):
    counts = rows(graph, "MATCH (:Study {name: $name})-[:HAS_FEATURE]->()-[r]-() RETURN count(r)", name=study)
    return [run.uid for run in published_runs(graph, study)], counts


def test_charges_and_cross_sections_are_stored(graph, file):
    table = file(
        "id,mz,rt_min,Charge state,CCS (Å²),mode\na,400.2,2,2+,210.5,pos\nb,300.1,3,,-1,pos\nc,90.1,1,,,pos\n"
    )
    load_features(graph, table, study="charged")
    mgf = "BEGIN IONS\nFEATURE_ID=b\nPEPMASS=300.1\nCHARGE=3+\n80 1\nEND IONS\n"
    load_spectra(graph, file(mgf, "s.mgf"), study="charged")
    stored = read_features(graph, "charged")
    assert stored.charges.tolist() == [2, 3, 0]
    assert stored.ccs.tolist() == pytest.approx([210.5, float("nan"), float("nan")], nan_ok=True)
    assert [spectrum.charge for spectrum in read_spectra(graph, "charged")] == [3]


def test_each_file_loads_and_loading_it_again_changes_nothing(cli, graph, study, paths):
    results = [cli("load", kind, path, "--study", study) for kind, path in paths.items()]
    assert [(result.code, result.out) for result in results] == [(0, "")] * 4
    assert "Warning: Skipped 1: annotations whose formula cannot be read (line 3: Odd)" in results[0].err
    assert "Retention times: minutes" in results[0].err
    table = read_features(graph, study, intensities=True)
    assert (table.ids, table.rt_s.tolist()) == (["007", "8", "9"], [90, 120, 60])
    assert table.intensities.tolist() == [[5], [6], [7]]
    assert [(s.position, s.mz.tolist()) for s in read_spectra(graph, study)] == [(1, [50.5])]
    assert read_edges(graph, study, "spectral").to_numpy().tolist() == [["007", "8", 0.9, None]]
    assert {seed.name for seed in read_seeds(graph, study)} == {"Caffeine", "Theobromine"}

    before = state(graph, study)
    renamed = paths["edges"].with_name("copy.csv")
    renamed.write_bytes(paths["edges"].read_text().encode("utf-16"))
    for kind, path in [*paths.items(), ("edges", renamed)]:
        assert "nothing changed" in cli("load", kind, path, "--study", study).err
    assert state(graph, study) == before


def test_bad_input_leaves_the_graph_as_it_was(cli, graph, study, paths, file):
    store_study_files(graph, read_study_files(**paths), study=study)
    before = state(graph, study)
    for kind, text, options, message in [
        ("features", "id,mz\n1,100.1\n1,101.1\n", ["--replace"], "line 3: the id '1' is repeated"),
        ("features", TABLE.replace("181.072", "181.5"), [], "with other features"),
        ("features", TABLE, ["--rt-unit", "s"], "with other retention times"),
        ("spectra", "BEGIN IONS\nSCANS=8\nPEPMASS=400\n50 1\nEND IONS\n", [], "line 1: the m/z"),
        ("edges", "source,target,transformation\n007,8,?x\n", [], "line 2: the transformation"),
        ("seeds", "id,name\nnone,A\n", [], "line 2: no seed matches"),
    ]:
        result = cli("load", kind, file(text, "bad.txt"), "--study", study, *options)
        assert (result.code, "bad.txt" in result.err, message in result.err) == (1, True, True), result.err
    assert state(graph, study) == before


def test_the_same_table_takes_more_files_and_a_changed_file_replaces_its_own(graph, study, paths):
    assert not store_study_files(graph, read_study_files(paths["features"]), study=study).unchanged
    assert not store_study_files(graph, read_study_files(**paths), study=study).unchanged
    assert store_study_files(graph, read_study_files(**paths), study=study).unchanged
    paths["edges"].write_text("source,target,cosine\n007,9,0.7\n")
    store_study_files(graph, read_study_files(**paths), study=study)
    assert read_edges(graph, study, "spectral")["target_id"].tolist() == ["9"]


def test_replace_loads_another_table_and_records_an_assumed_polarity(cli, graph, study, paths, file):
    cli("load", "features", paths["features"], "--study", study)
    assert not published_runs(graph, study)[0].summary["polarity_assumed"]
    result = cli("load", "features", file("mz\n100.1\n", "other.csv"), "--study", study, "--replace")
    assert "POSITIVE IS ASSUMED" in result.err
    assert read_features(graph, study).ids == ["1"]
    assert published_runs(graph, study)[0].summary["polarity_assumed"]


def test_a_new_study_lands_whole_or_not_at_all(graph, study, paths, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(load_store, "write_edges", interrupt)
    with pytest.raises(KeyboardInterrupt):
        store_study_files(graph, read_study_files(**paths), study=study)
    assert not has_study(graph, study)
    assert rows(graph, "MATCH (f:Feature {study: $name}) RETURN count(f)", name=study) == [(0,)]


def test_the_columns_roles_are_stored(graph, study, file):
    report = load_features(graph, file("id,m/z,ret,Res.,Height,z\n1,200.1,400,9000,70,2\n"), study=study)
    expected = {"id": ["id"], "m/z": ["m/z"], "retention time": ["ret"], "charge": ["z"]}
    expected |= {"intensity": ["Height"], "left out": ["Res."]}
    assert report.columns == published_runs(graph, study)[0].summary["columns"] == expected


def test_a_study_of_an_earlier_version_still_matches_its_file(graph, study, file, monkeypatch, caplog):
    path, digests = (
        file("id,mz,charge,CCS,name,A\n1,195.0877,1,140,Caffeine,5\n"),
        load_store._feature_digests,
    )
    with monkeypatch.context() as earlier:
        newer = ("charges", "mobilities")
        earlier.setattr(
            load_store,
            "_feature_digests",
            lambda read: {k: v for k, v in digests(read).items() if k not in newer},
        )
        load_features(graph, path, study=study, no_seeds=True)
    assert load_features(graph, path, study=study, no_seeds=True).unchanged
    assert "earlier version" not in caplog.text
    assert load_features(graph, path, study=study).unchanged
    assert "keeps the seeds that an earlier version read" in caplog.text


def test_seeds_that_were_stored_without_structures_still_match_their_file(graph, study, paths, file):
    seeds = file("id,name,formula,SMILES\n9,Theobromine,C7H8N4O2,Cn1cnc2c1c(=O)[nH]c(=O)n2C\n", "drawn.csv")
    files = read_study_files(paths["features"], seeds=seeds)
    [seed] = files.seeds[0].items
    seed.smiles = seed.inchikey = seed.compound_class = None
    store_study_files(graph, files, study=study)
    assert load_seeds(graph, seeds, study=study).unchanged
    seeds.write_text(seeds.read_text() + "\n")
    assert not load_seeds(graph, seeds, study=study).unchanged
