import re

import networkx as nx
import numpy as np
import openpyxl
import pytest
from pyteomics.mztab import MzTab

from apexgraph.graph.edges import PROPERTIES, write_edges
from apexgraph.graph.steps import step
from apexgraph.models import Seed
from apexgraph.reports.families import MOST_MEMBERS, number_families
from apexgraph.reports.graphml import EDGE_ATTRIBUTES
from apexgraph.workflows.exchange import export_graphml, export_mztab
from apexgraph.workflows.propagate import propagate
from apexgraph.workflows.results import compound_table, write_results
from tests.builders import ion_mz, make_edges, make_study, rows
from tests.validator import mztab as validator

GLUCOSE = {"smiles": "OCC1OC(O)C(O)C(O)C1O", "inchikey": "WQZGKKKJIJFFOK-UHFFFAOYSA-N"}
HOSTILE = ["</script><b>x", "=1+1", "'}) DETACH DELETE n //", 'a&amp;"b"]]>']


@pytest.fixture
def sugars(graph, study):
    make_study(
        graph,
        study,
        [ion_mz("C6H12O6"), ion_mz("C7H14O6"), ion_mz("C6H12O6", "[M+Na]+"), 204.056, 300.3],
        rt_s=[60, 75, 60, 60, np.nan],
        samples=["a", "b", "c"],
        intensities=np.array([[1, 3, 5], [2, np.nan, 4], [1, 1, 1], [7, 8, 9], [np.nan] * 3]),
        seeds=[Seed(0, "glucose", "C6H12O6", "[M+H]+", **GLUCOSE)],
        edges=[
            make_edges("mass", [(0, 1)], transformation=["CH2"]),
            make_edges("spectral", [(0, 1), (1, 4)], cosine=[0.9, np.nan], matched_peaks=[7, 3]),
            make_edges("homologous", [(0, 1)], series=["s1"], mz_step=[14.0157], rt_step_s=[15.0]),
            make_edges("adduct", [(2, 0)], adduct=["[M+Na]+"], main_adduct=["[M+H]+"], kind=["adduct"]),
            make_edges("isotopologue", [(3, 2)], isotope=["13C"]),
            make_edges("correlation", [(1, 2)], partial_correlation=[-0.4]),
        ],
    )
    return study


def feed_two(graph, study, group="fed"):
    text = "MATCH (:Study {name: $s})-[:HAS_SAMPLE]->(x) WHERE x.position < 2 SET x.group = $group"
    rows(graph, text, write=True, s=study, group=group)


def read_mztab(path):
    with path.open(encoding="utf-8") as stream:
        return MzTab(stream, table_format="dict")


def test_graphml_holds_every_layer_and_answer(cli, sugars, tmp_path):
    assert cli("export", "graphml", "--study", sugars, "--out", tmp_path / "n.graphml").code == 0
    network = nx.read_graphml(tmp_path / "n.graphml")
    assert list(network) == ["f0", "f1", "f2", "f3", "f4"]
    seed = {"name": "glucose", "label": "glucose", "formula": "C6H12O6", "seed": True, "hops": 0, "rt_s": 60}
    assert seed.items() <= network.nodes["f0"].items()
    assert {"identity": "glucose", "level": 2, "compound_id": "f0"}.items() <= network.nodes["f0"].items()
    assert network.nodes["f4"] == {
        "feature_id": "f4",
        "mz": 300.3,
        "label": "300.3000",
        "seed": False,
        "level": 5,
        "compound_id": "f4",
        "family": 1,
    }
    assert {(a, b, *data.values()) for a, b, data in network.edges(data=True)} == {
        ("f0", "f1", "mass", "CH2"),
        ("f0", "f1", "spectral", 0.9, 7),
        ("f1", "f4", "spectral", 3),
        ("f0", "f1", "homologous", "s1", 14.0157, 15.0),
        ("f2", "f0", "adduct", "[M+Na]+", "[M+H]+", "adduct"),
        ("f3", "f2", "isotopologue", "13C"),
        ("f1", "f2", "correlation", -0.4),
    }


def test_graphml_declares_all_that_a_layer_stores():
    assert {name for names in PROPERTIES.values() for name in names} <= set(EDGE_ATTRIBUTES)


def test_graphml_has_every_page_and_no_unfinished_step(graph, study, tmp_path, monkeypatch):
    monkeypatch.setattr("apexgraph.reports.results._FEATURES_A_DENSE_PAGE", 2)
    chain = [(at, at + 1) for at in range(4)]
    make_study(graph, study, [100, 101, 102, 103, 104], edges=[make_edges("mass", chain)])
    with step(graph, study, "network spectral") as run:
        write_edges(run, make_edges("spectral", [(0, 4)]))
        export_graphml(graph, study=study, out=tmp_path / "n.graphml")
    assert set(nx.read_graphml(tmp_path / "n.graphml").edges) == {(f"f{a}", f"f{b}") for a, b in chain}


def test_hostile_names_stay_text(graph, study, tmp_path):
    names = [*HOSTILE, "two\tlines\n|\x07"]
    seeds = [Seed(position, name, None, None) for position, name in enumerate(names)]
    study = make_study(graph, study + HOSTILE[3], [100, 101, 102, 103, 104], ids=names, seeds=seeds)

    export_graphml(graph, study=study, out=tmp_path / "n.graphml")
    network = nx.read_graphml(tmp_path / "n.graphml")
    assert network.graph["name"] == study
    assert list(network.nodes(data="name")) == [(name, name) for name in [*HOSTILE, "two\tlines\n|\\x07"]]

    export_mztab(graph, study=study, out=tmp_path / "s.mztab")
    molecules = read_mztab(tmp_path / "s.mztab").small_molecule_table["rows"]
    assert [row["chemical_name"] for row in molecules] == [*HOSTILE, "two lines ¦"]


def test_pyteomics_reads_the_mztab_back(cli, graph, sugars, tmp_path):
    feed_two(graph, sugars)
    assert cli("export", "mztab", "--study", sugars, "--out", tmp_path / "s.mztab").code == 0
    file = read_mztab(tmp_path / "s.mztab")
    assert (file.version, file.variant) == ("2.0.0-M", "M")
    assert [file.metadata[f"study_variable[{n}]"] for n in (1, 2)] == ["fed", "undefined"]
    assert file.metadata["study_variable[1]-assay_refs"] == "assay[1]|assay[2]"

    glucose, homolog, unknown = file.small_molecule_table["rows"]
    assert glucose["SMF_ID_REFS"] == "1|3|4"  # with its sodium adduct, and that adduct's isotopologue
    assert (glucose["chemical_name"], glucose["chemical_formula"]) == ("glucose", "C6H12O6")
    assert glucose["theoretical_neutral_mass"] == pytest.approx(180.06339, abs=1e-5)
    assert glucose["abundance_study_variable[1]"] == 2
    assert glucose["abundance_variation_study_variable[1]"] == pytest.approx(2**0.5 / 2)
    assert (glucose["reliability"], unknown["reliability"]) == (2, 4)
    assert (glucose["opt_global_level"], unknown["opt_global_level"]) == (2, 5)
    assert (glucose["database_identifier"], glucose["smiles"]) == (
        f"inchikey:{GLUCOSE['inchikey']}",
        GLUCOSE["smiles"],
    )
    assert [homolog[f"abundance_assay[{n}]"] for n in (1, 2, 3)] == [2, None, 4]

    features = file.small_molecule_feature_table["rows"]
    assert [row["retention_time_in_seconds"] for row in features] == [60, 75, 60, 60, None]
    assert [row["SME_ID_REFS"] for row in features] == [1, None, None, None, None]
    assert [bool(row["isotopomer"]) for row in features] == [False, False, False, True, False]
    [evidence] = file.small_molecule_evidence_table["rows"]
    assert evidence["theoretical_mass_to_charge"] == pytest.approx(features[0]["exp_mass_to_charge"])
    assert (evidence["adduct_ion"], evidence["spectra_ref"]) == ("[M+H]+", "ms_run[3]:feature=1")


def test_mztab_has_the_columns_of_a_published_file(graph, sugars, tmp_path, shared):
    def fixed_columns(path):
        lines = [line.split("\t") for line in path.read_text(encoding="utf-8").splitlines()]
        return {
            cells[0]: list(dict.fromkeys(re.sub(r"\d+", "", c) for c in cells if c and c[:4] != "opt_"))
            for cells in lines
            if cells[0] in ("SMH", "SFH", "SEH")
        }

    export_mztab(graph, study=sugars, out=tmp_path / "s.mztab")
    assert fixed_columns(tmp_path / "s.mztab") == fixed_columns(shared / "formats/mztab_m/MTBLS263.mztab")


def test_mztab_of_a_bare_table_has_an_assay_and_no_empty_cell(graph, study, tmp_path):
    make_study(graph, study, [100.0, 200.0], polarity=["positive", "negative"])
    export_mztab(graph, study=study, out=tmp_path / "s.mztab")
    file = read_mztab(tmp_path / "s.mztab")
    assert file.metadata["assay[1]-ms_run_ref"] == "ms_run[1]"
    assert "ms_run[1]-scan_polarity[2]" in file.metadata
    assert all(all(line.split("\t")) for line in (tmp_path / "s.mztab").read_text().splitlines() if line)


@pytest.mark.parametrize("kind", ["graphml", "mztab", "compounds", "workbook"])
def test_an_unknown_study_writes_no_file(cli, study, tmp_path, kind):
    result = cli("export", kind, "--study", study, "--out", tmp_path / "out.xlsx")
    assert result.code == 1 and "has no study" in result.err
    assert not list(tmp_path.iterdir())


def test_the_reference_validator_accepts_the_mztab(graph, sugars, tmp_path):
    if not validator.is_installed():
        pytest.skip("run `python -m tests.validator.mztab` once, to fetch the validator")
    feed_two(graph, sugars, "fed, [twice] | daily")
    bare = make_study(graph, f"{sugars} bare", [100.0, 200.0], polarity=["positive", "negative"])
    odd_adduct = "[M+(CH3)2SO+H]+"
    odd = make_study(
        graph,
        f"{sugars} {HOSTILE[3]}",
        [ion_mz("C6H12O6", odd_adduct), ion_mz("C6H12O6", "[M-2H]2-"), 102, 103],
        ids=HOSTILE,
        polarity=["positive", "negative", "positive", "positive"],
        samples=["C:\\runs\\50% µ #1.raw", "a|b"],
        intensities=np.array([[0, 0], [1e-7, 1e22], [np.nan, 1], [2, 2]]),
        seeds=[
            Seed(0, "a|b", "C6H12O6", odd_adduct),
            Seed(1, None, "C6H12O6", "[M-2H]2-"),
            Seed(2, "only\ta name", None, None),
        ],
    )
    paths = [tmp_path / f"{name}.mztab" for name in ("sugars", "bare", "odd", "broken")]
    for name, path in zip((sugars, bare, odd), paths, strict=False):
        export_mztab(graph, study=name, out=path)
    paths[-1].write_text(paths[0].read_text("utf-8").replace(":feature=1", ""), "utf-8")
    faults = validator.validate(*paths)
    # A study with no formula has no evidence to give, on which the validator remarks.
    assert [fault for fault in faults if not fault.startswith(("broken", "bare.mztab [Info-2038]"))] == []
    assert any("spectra_ref" in fault for fault in faults)
    assert "[M+C2H7OS]+" in paths[2].read_text("utf-8")


def test_graphml_for_cytoscape_leaves_it_the_name(cli, graph, sugars, tmp_path):
    feed_two(graph, sugars)
    assert (
        cli("export", "graphml", "--study", sugars, "--cytoscape", "--out", tmp_path / "n.graphml").code == 0
    )
    nodes = nx.read_graphml(tmp_path / "n.graphml").nodes
    assert not any({"name", "shared name", "selected", "SUID"} & set(data) for data in nodes.values())
    assert nodes["f0"]["annotation"] == "glucose"
    assert [nodes["f1"][f"intensity{group}"] for group in ("", "_fed", "_no group")] == [3, 1, 4]


def test_graphml_holds_the_layers_asked_for(cli, graph, study, tmp_path):
    make_study(
        graph,
        study,
        [ion_mz("C6H12O6"), ion_mz("C7H14O6"), 300, 314.01565, 400, 414.01565],
        seeds=[Seed(0, "glucose", "C6H12O6", "[M+H]+")],
        edges=[
            make_edges("mass", [(0, 1), (2, 3), (4, 5)], transformation=["CH2"] * 3),
            make_edges("spectral", [(3, 2)], cosine=[0.9]),
        ],
    )
    propagate(graph, study=study, method="published")
    path = tmp_path / "network.graphml"

    def edges(*options):
        assert not options or cli("export", "graphml", "--study", study, "--out", path, *options).code == 0
        return sorted(f"{a} {b} {layer}" for a, b, layer in nx.read_graphml(path).edges(data="layer"))

    supported = ["f0 f1 mass", "f2 f3 mass", "f3 f2 spectral"]
    assert edges("--layers", "Spectral") == supported[2:]
    assert edges("--layers", "mass") == [*supported[:2], "f4 f5 mass"]
    assert edges("--layers", "supported_mass, spectral") == edges("--cytoscape") == supported
    assert [family for _, family in nx.read_graphml(path).nodes(data="family")] == [1, 1, 2, 2, None, None]
    path.unlink()
    assert all(written.is_file() for written in write_results(graph, study=study, out=tmp_path))
    assert edges() == supported
    assert (
        "'cosine', which is no layer"
        in cli("export", "graphml", "--study", study, "--out", path, "--layers", "cosine").err
    )


def test_a_large_family_is_cut_at_its_weakest_spectra():
    count = 2 * MOST_MEMBERS + 1
    cosines = np.full(count - 2, 0.95)
    cosines[MOST_MEMBERS - 1] = 0.8
    spectral = make_edges("spectral", [(at, at + 1) for at in range(count - 2)], cosine=cosines)
    alone = np.arange(count), np.full(count, -1), np.zeros(count, dtype=bool)
    families = number_families(*alone, spectral, make_edges("homologous", []))
    assert families.tolist() == [1] * MOST_MEMBERS + [2] * MOST_MEMBERS + [0]


def test_a_compound_is_one_row_with_its_ions(cli, graph, sugars):
    feed_two(graph, sugars)
    table = compound_table(graph, study=sugars)
    assert table["compound_id"].tolist() == ["f0", "f1", "f4"]
    glucose = {"identity": "glucose", "level": 2, "neutral_mass": 180.06339, "intensity_fed": 2}
    ions = {"ion_count": 3, "ions": "f0;f2;f3", "ion_forms": "[M+H]+;[M+Na]+;13C"}
    assert (glucose | ions).items() <= table.iloc[0].to_dict().items()
    assert cli("export", "compounds", "--study", sugars).out.splitlines()[0].split("\t") == list(table)


def test_the_workbook_has_intensities_a_filter_and_frozen_panes(cli, graph, sugars, tmp_path):
    feed_two(graph, sugars, "=1+1")
    assert cli("export", "workbook", "--study", sugars, "--out", tmp_path / "s.xlsx").code == 0
    features, compounds, samples = book = openpyxl.load_workbook(tmp_path / "s.xlsx").worksheets
    for sheet in book:
        assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("B2", sheet.dimensions)
    headings, glucose, homolog, *_ = features.values
    assert (headings[-3:], homolog[-3:]) == (("a", "b", "c"), (2, None, 4))
    assert glucose[headings.index("identity")] == compounds["B2"].value == "glucose"
    assert (samples["B2"].value, samples["B2"].data_type) == ("=1+1", "s")
    assert "ends in .xlsx" in cli("export", "workbook", "--study", sugars, "--out", tmp_path / "s.csv").err
