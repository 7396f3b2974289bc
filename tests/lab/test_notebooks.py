import re
import sys
from pathlib import Path

import numpy as np
import pytest

from apexgraph.errors import ApexgraphError
from apexgraph.graph.studies import remove_study
from apexgraph.models import Seed
from apexgraph.notebooks.frames import intensity_matrix, sample_sheet
from apexgraph.notebooks.py2neo_graph import py2neo_graph
from apexgraph.notebooks.spectra import matchms_spectra
from apexgraph.workflows.find import find
from tests.builders import ion_mz, make_edges, make_study
from tests.lab.simulated import spectrum

MZ = [ion_mz("C11H12N2O2"), ion_mz("C12H14N2O2")]


@pytest.fixture(scope="module")
def notebook(graph):
    yield make_study(
        graph,
        "liver",
        MZ,
        rt_s=[60, 70],
        samples=["a", "b"],
        intensities=np.array([[1, np.nan], [3, 4]]),
        seeds=[Seed(0, "tryptophan", "C11H12N2O2", None)],
        edges=[make_edges("mass", [(0, 1)], transformation=["CH2"]), make_edges("spectral", [(0, 1)])],
        spectra=[spectrum(0, MZ[0], 1), spectrum(1, MZ[1], 2)],
    )
    remove_study(graph, "liver")


def test_intensities_and_samples_line_up(graph, notebook):
    matrix = intensity_matrix(graph, study=notebook)
    assert matrix.loc["f1"].to_dict() == {"a": 3, "b": 4} and np.isnan(matrix.loc["f0", "b"])
    assert sample_sheet(graph, study=notebook).index.equals(matrix.columns)


def test_a_study_without_samples_gives_empty_frames(graph, study):
    make_study(graph, study, MZ)
    assert intensity_matrix(graph, study=study).shape == (2, 0)
    assert sample_sheet(graph, study=study).empty


@pytest.mark.slow
def test_matchms_spectra_carry_their_answers_and_can_be_searched_for(graph, notebook):
    known, unknown = matchms_spectra(graph, study=notebook)
    assert np.array_equal(known.peaks.mz, spectrum(0, MZ[0], 1).mz)
    expected = {
        "compound_name": "tryptophan",
        "adduct": "[M+H]+",
        "ionmode": "positive",
        "retention_time": 60,
    }
    assert expected.items() <= known.metadata.items()
    assert (unknown.get("precursor_mz"), unknown.get("compound_name")) == (MZ[1], None)
    assert matchms_spectra(graph, study=notebook, features="f1") == [unknown]
    assert find(graph, spectrum=unknown)[["study", "feature_id"]].values.tolist() == [[notebook, "f1"]]


def test_py2neo_walks_the_graph(graph, notebook):
    pytest.importorskip("py2neo")
    from apexgraph.notebooks.models import Annotation, Feature, Formula, Study

    connected = py2neo_graph(graph)
    assert connected.evaluate("MATCH (s:Study {name: $name}) RETURN s.size", name=notebook) == 2
    known, unknown = sorted(Study.match(connected, notebook).first().features, key=lambda f: f.position)
    assert (known.id, known.mz, unknown.intensities) == ("f0", MZ[0], [3, 4])
    assert list(known.heavier) == known.similar == [unknown] and unknown.similar == [known]
    assert known.same_as == [] and Feature.match(connected, known.key).first() == known
    [seed] = [claim for claim in known.annotations if claim.source != "consensus"]
    assert isinstance(seed, Annotation) and (seed.name, seed.source) == ("tryptophan", "person")
    [formula] = seed.formulas
    assert formula == Formula.match(connected, "C11H12N2O2").first() and seed in formula.annotations
    assert formula.mass == pytest.approx(204.08988)


@pytest.mark.slow
def test_the_examples_of_the_manual_run(notebook):
    pytest.importorskip("py2neo")
    page = (Path(__file__).parents[2] / "docs/how-to/notebooks.md").read_text(encoding="utf-8")
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    assert names["named"][["name", "a"]].values.tolist() == [["tryptophan", 1]]
    assert names["heaviest"].id == "f1" and ("person", "tryptophan") in names["claims"]
    assert notebook in set(names["matches"]["study"]) & set(names["counts"]["study"])


def test_without_py2neo_the_extra_is_named(graph, monkeypatch):
    monkeypatch.setitem(sys.modules, "py2neo", None)
    with pytest.raises(ApexgraphError, match=r"apexgraph\[py2neo\]"):
        py2neo_graph(graph)
