import pandas as pd
import pytest

from apexgraph.errors import InputError
from apexgraph.graph.annotations import read_annotations
from apexgraph.models import Seed
from apexgraph.workflows.curate import curate, curate_sheet, curations
from apexgraph.workflows.explain import explain
from tests.builders import ion_mz, make_study

FORMULAS = ["C8H10N4O2", "C9H11NO2", "C11H12N2O2"]


@pytest.fixture
def three(graph, study):
    seeds = [
        Seed(0, "caffeine", FORMULAS[0], None, "software"),
        Seed(1, "wrong", FORMULAS[1], None, "software"),
    ]
    return make_study(graph, study, list(map(ion_mz, FORMULAS)), ids=["007", "12", "x"], seeds=seeds)


def test_a_sheet_typed_in_excel_is_applied_with_its_authors(cli, graph, three, tmp_path):
    sheet = {
        "Feature ID": [7, 12, 12, "x", "x"],
        "Verdict": ["Confirmed", "reject", "correct", None, "correct"],
        "Name": [None, "wrong", "'=1+1", "undecided", "tryptophan"],
        "SMILES": [None, None, None, None, "NC(Cc1c[nH]c2ccccc12)C(=O)O"],
        "Formula": [None, None, FORMULAS[1], None, None],
        "Standard": ["yes", None, None, None, None],
        "Who": ["first", None, None, None, None],
    }
    pd.DataFrame(sheet).to_excel(tmp_path / "v.xlsx", index=False)
    assert cli("curate", three, "--sheet", tmp_path / "v.xlsx", "--who", "second").code == 0
    table = read_annotations(graph, three)
    assert table[["identity", "formula", "level"]].values.tolist() == [
        ["caffeine", FORMULAS[0], 1],
        ["=1+1", FORMULAS[1], 2],
        ["tryptophan", FORMULAS[2], 2],
    ]
    assert table.loc[2, "inchikey"].startswith("QIVBCDIJIAJPQS")
    assert curations(graph, study=three)["who"].tolist() == ["first", "second", "second", "second"]


def test_every_bad_row_is_named_and_none_is_applied(graph, three, tmp_path):
    (tmp_path / "v.csv").write_text(
        "feature_id,verdict,formula,mz\n007,confirm,,\n99,confirm,,\n12,maybe,,\nx,correct,C2H6O,\n12,confirm,,500\n"
    )
    with pytest.raises(InputError) as raised:
        curate_sheet(graph, tmp_path / "v.csv", study=three)
    first, *faults = str(raised.value).splitlines()
    assert "4 of 5 verdicts" in first and [fault[:6] for fault in faults] == [
        f"line {n}" for n in (3, 4, 5, 6)
    ]
    assert curations(graph, study=three).empty


def test_each_feature_gets_its_own_name(cli, graph, three):
    assert cli("curate", three, "007", "12", "--confirm", "--name", "A", "--name", "B").code == 0
    assert read_annotations(graph, three)["name"].tolist()[:2] == ["A", "B"]
    assert (
        "2 times, for 1 features" in cli("curate", three, "x", "--correct", "--name", "A", "--name", "B").err
    )


def test_an_integer_is_a_feature_id(graph, three):
    assert curate(graph, 12, "confirm", study=three)["feature_id"].tolist() == ["12"]
    assert len(curations(graph, 12, study=three)) == 1
    assert explain(graph, three, 12).answer["name"] == "wrong"
