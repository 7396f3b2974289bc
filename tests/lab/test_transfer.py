import gzip
import json
import secrets

import numpy as np
import pandas as pd
import pytest

from apexgraph.errors import FormatVersionError, InputError
from apexgraph.graph.annotations import read_annotations
from apexgraph.graph.studies import has_study, remove_study
from apexgraph.lab.unpacking import Unpacker
from apexgraph.models import Seed
from apexgraph.statistics.comparison import ComparisonSettings
from apexgraph.workflows.annotate import annotate
from apexgraph.workflows.compare import compare_groups
from apexgraph.workflows.curate import curate
from apexgraph.workflows.link import link_studies
from apexgraph.workflows.propagate import propagate
from apexgraph.workflows.samples import load_samples
from apexgraph.workflows.transfer import export_study, import_study
from tests.builders import ion_mz, make_edges, make_study, rows
from tests.lab.simulated import spectrum
from tests.lab.snapshot import snapshot

MZ = [ion_mz("C9H11NO2"), ion_mz("C10H13NO2"), 350.5]


def make_small(graph, name):
    return make_study(
        graph,
        name,
        MZ,
        ids=["007", "=1+1", "'}) DETACH DELETE n //\nµ"],
        rt_s=[60, 70, np.nan],
        samples=["a", "b"],
        intensities=np.array([[1, np.nan], [0.1 + 0.2, 1e300], [3, 4]]),
        seeds=[Seed(0, "phenylalanine", "C9H11NO2", None)],
        edges=[make_edges("mass", [(0, 1)], transformation=["CH2"])],
        spectra=[spectrum(2, MZ[2], 1)],
    )


@pytest.fixture(scope="module")
def exported(graph, tmp_path_factory):
    path = tmp_path_factory.mktemp("exported") / "small.apex"
    export_study(graph, make_small(graph, "exported"), out=path)
    yield path
    remove_study(graph, "exported")


def node_count(graph):
    return rows(graph, "MATCH (n) RETURN count(n)")[0][0]


def test_export_delete_and_import_give_back_the_study(cli, graph, study, tmp_path, monkeypatch):
    monkeypatch.setattr("apexgraph.lab.packing._NODES_A_BLOCK", 2)
    other = make_small(graph, f"{study}-other")
    make_small(graph, study)
    propagate(graph, study=study)
    curate(graph, "=1+1", "confirm", study=study, note="checked")
    link_studies(graph, study=study, to=other)
    own = "MATCH (f:Feature {study: $s, position: 0}) SET f:Favourite, f.tags = ['x'], f.none = [], f.n = 7"
    rows(graph, own, write=True, s=study)
    before, others = snapshot(graph, study), snapshot(graph, other)

    assert cli("study", "export", study, "--out", tmp_path / "s.apex").code == 0
    remove_study(graph, study)
    result = cli("study", "import", tmp_path / "s.apex")
    assert result.code == 0 and "3 features" in result.err
    assert snapshot(graph, study) == before and snapshot(graph, other) == others

    remove_study(graph, other)
    report = import_study(graph, tmp_path / "s.apex", replace=True)
    assert len(report.skipped["links to features that this graph does not have"]) == 3
    assert {lost[1] for lost in before - snapshot(graph, study)} == {"SAME_AS"}


@pytest.mark.slow
def test_an_annotated_and_compared_study_comes_back_the_same(graph, study, tmp_path):
    acids = [ion_mz(f"C{n}H{2 * n}O2", "[M-H]-") for n in range(10, 20)]
    samples = [f"{group}{number}" for group in "AB" for number in range(4)]
    heights = np.random.default_rng(0).lognormal(10, 0.2, (len(acids), len(samples)))
    heights[:3, :4] *= 5
    table = pd.DataFrame(heights, columns=samples).assign(mz=acids, rt=np.arange(100, 400, 30))
    table.assign(name=["capric acid", *[""] * 9], formula=["C10H20O2", *[""] * 9]).to_csv(
        tmp_path / "t.csv", index_label="id"
    )
    (tmp_path / "samples.csv").write_text("sample,group\n" + "".join(f"{s},{s[0]}\n" for s in samples))
    annotate(graph, tmp_path / "t.csv", study=study, polarity="negative", rt_unit="s")
    load_samples(graph, tmp_path / "samples.csv", study=study)
    compare_groups(graph, ["A", "B"], study=study, settings=ComparisonSettings(permutations=5))
    curate(graph, "3", "reject", study=study)
    before, answers = snapshot(graph, study), read_annotations(graph, study)
    drawn = {item[1] for item in before if isinstance(item, tuple)}
    assert {"CANDIDATE", "COMPARED_IN", "DERIVED_FROM", "IN_SERIES", "TRANSFORMS_TO"} <= drawn

    export_study(graph, study, out=tmp_path / "s.apex")
    remove_study(graph, study)
    import_study(graph, tmp_path / "s.apex")
    assert snapshot(graph, study) == before
    assert read_annotations(graph, study).equals(answers)


def test_a_copy_stands_beside_the_original_and_can_be_worked_on(graph, study, exported):
    before = snapshot(graph, "exported")
    with pytest.raises(InputError, match="already has a study"):
        import_study(graph, exported)
    import_study(graph, exported, study=study)
    assert snapshot(graph, study) == before
    assert "C10H13NO2" in set(propagate(graph, study=study)["formula"])
    remove_study(graph, study)
    assert snapshot(graph, "exported") == before


def test_a_file_with_longer_uids_is_read(graph, study, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        for module in ("studies", "publishing"):
            patch.setattr(f"apexgraph.graph.{module}.new_uid", lambda: secrets.token_hex(16))
        make_small(graph, f"{study}-long")
    export_study(graph, f"{study}-long", out=tmp_path / "long.apex")
    import_study(graph, tmp_path / "long.apex", study=study)
    assert read_annotations(graph, study).equals(read_annotations(graph, f"{study}-long"))
    assert propagate(graph, study=study)["formula"].tolist() == ["C10H13NO2"]


def test_replacing_never_loses_a_curation(graph, study, exported):
    import_study(graph, exported, study=study)
    curate(graph, "007", "confirm", study=study, who="me")
    before = snapshot(graph, study)
    with pytest.raises(InputError, match="would lose what me said of feature '007'"):
        import_study(graph, exported, study=study, replace=True)
    assert snapshot(graph, study) == before


def test_an_interrupted_import_leaves_nothing(graph, study, exported, monkeypatch):
    def interrupt(unpacker, block):
        assert not has_study(graph, study)
        raise KeyboardInterrupt

    monkeypatch.setattr(Unpacker, "_write_relationships", interrupt)
    count = node_count(graph)
    with pytest.raises(KeyboardInterrupt):
        import_study(graph, exported, study=study)
    assert node_count(graph) == count


def test_a_file_unpacked_on_its_way_is_read(graph, study, exported, tmp_path):
    (tmp_path / "s").write_bytes(gzip.decompress(exported.read_bytes()).replace(b"\n", b"\r\n"))
    import_study(graph, tmp_path / "s", study=study)
    assert snapshot(graph, study) == snapshot(graph, "exported")


def edited(change):
    def edit(data):
        lines = [json.loads(line) for line in gzip.decompress(data).splitlines()]
        change({line.get("type") or line.get("kind", "header"): line for line in lines})
        return gzip.compress("\n".join(map(json.dumps, lines)).encode())

    return edit


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: b"", "not a study file"),
        (lambda data: b"id,mz\n1,100\n", "not a study file"),
        (lambda data: data[:-30], "cut short"),
        (lambda data: data[:-8] + bytes(8), "damaged"),
        (lambda data: gzip.decompress(data).rsplit(b"\n", 2)[0], "cut short"),
        (edited(lambda file: file["header"].update(version=99)), "newer apexgraph"),
        (edited(lambda file: file["header"].update(graph_format=999)), "newer apexgraph"),
        (edited(lambda file: file["header"].pop("study")), "garbled"),
        (edited(lambda file: file["features"]["properties"].pop(0)), "damaged"),
        (edited(lambda file: file["features"]["properties"][0].update(mz={})), "unreadable"),
        (edited(lambda file: file["results"].update(labels=["Study"])), "wrong label"),
        (edited(lambda file: file["TRANSFORMS_TO"].update(targets=[10**6])), "garbled"),
        (edited(lambda file: file["formulas"].update(kind="linked")), "another study"),
    ],
)
def test_a_damaged_or_newer_file_is_refused_untouched(graph, study, exported, tmp_path, spoil, message):
    (tmp_path / "bad.apex").write_bytes(spoil(exported.read_bytes()))
    count = node_count(graph)
    with pytest.raises(FormatVersionError if "newer" in message else InputError, match=message):
        import_study(graph, tmp_path / "bad.apex", study=study)
    assert node_count(graph) == count


def test_a_missing_file_is_called_so(graph, tmp_path):
    with pytest.raises(InputError, match="cannot read the file"):
        import_study(graph, tmp_path / "absent.apex")


def test_a_file_that_unpacks_to_too_much_is_refused(graph, study, exported, monkeypatch):
    monkeypatch.setattr("apexgraph.importers.studies.files.MAX_BLOCK_BYTES", 500)
    with pytest.raises(InputError, match="unpacks to more"):
        import_study(graph, exported, study=study)
