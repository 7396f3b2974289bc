"""From the review in the report, through the sheet and `curate --sheet`, to the next report."""

import csv

import pytest
from playwright.sync_api import expect

from apexgraph.chemistry.structures import read_structure
from apexgraph.graph.annotations import read_annotations
from apexgraph.graph.steps import step
from apexgraph.models import Seed
from apexgraph.reports.html.drawings import draw_structures
from apexgraph.workflows.report import write_report
from tests.builders import ion_mz, make_study, rows

SCRIPT = "<script>alert(1)</script>"
TYPED = "=1+1"
NOTE = "'quoted', \"twice\", µ"
LEUCINE, ISOLEUCINE = "CC(C)CC(N)C(=O)O", "CCC(C)C(N)C(=O)O"
CANDIDATES = """
MATCH (run:Run {uid: $run}), (:Study {name: $study})-[:HAS_FEATURE]->(feature {id: 'amino'})
CREATE (feature)<-[:ANNOTATES]-(:Annotation {
  run: $run, source: 'assignment', seed: false, rank: 1, formula: 'C6H13NO2', adduct: '[M+H]+',
  error_ppm: 0.0, confidence: 0.95, flags: []
})-[:MADE_BY]->(run)
CREATE (feature)<-[:ANNOTATES]-(best:Annotation {
  run: $run, source: 'identification', seed: false, rank: 1, formula: 'C6H13NO2', adduct: '[M+H]+',
  identity: $structures[0].name, smiles: $structures[0].smiles, inchikey: $structures[0].inchikey,
  error_ppm: 0.0, confidence: 0.55, formula_confidence: 0.95, unlisted: 0.05
})-[:MADE_BY]->(run)
WITH feature UNWIND $structures AS one
MERGE (formula:Formula {formula: 'C6H13NO2'})
CREATE (feature)-[:STRUCTURE_CANDIDATE {
  run: $run, rank: one.rank, confidence: one.confidence, formula: 'C6H13NO2', adduct: '[M+H]+'
}]->(:Compound {accession: $study + one.name, name: one.name, smiles: one.smiles, inchikey: one.inchikey})
  -[:HAS_FORMULA]->(formula)
"""


@pytest.fixture
def reviewed(graph, study):
    """Three library hits, and an amino acid that is one of two isomers."""
    formulas = ["C6H12O6", "C8H10N4O2", "C9H11NO2", "C6H13NO2"]
    names = [SCRIPT, "+wrong", "misnamed"]
    make_study(
        graph,
        study,
        [ion_mz(formula) for formula in formulas],
        ids=["sugar", "-7", "@aromatic", "amino"],
        seeds=[Seed(at, name, formulas[at], "[M+H]+", "software") for at, name in enumerate(names)],
    )
    structures = [
        {"rank": rank, "name": name, "confidence": confidence, "smiles": one.smiles, "inchikey": one.inchikey}
        for rank, name, confidence, one in [
            (1, "leucine", 0.55, read_structure(LEUCINE)),
            (2, "isoleucine", 0.35, read_structure(ISOLEUCINE)),
        ]
    ]
    with step(graph, study, "identify") as run:
        rows(graph, CANDIDATES, write=True, run=run.uid, study=study, structures=structures)
    return study


def test_verdicts_go_from_one_report_to_the_next(cli, graph, reviewed, open_report, tmp_path):
    page = open_report(write_report(graph, study=reviewed, out=tmp_path))
    heading = page.locator("#evidence h2")
    page.click("#tab-review")
    page.click("#who")
    page.keyboard.type("@crew\n")

    # The most doubtful case comes first, with its structure and its rival's.
    expect(heading).to_have_text("leucine")
    assert page.locator("#card-structure .bonds").get_attribute("d").count("M") == 9  # C=O has two lines
    expect(page.locator(".rival:has(svg)")).to_contain_text("isoleucine")
    page.keyboard.press("f")
    page.keyboard.press("u")
    page.keyboard.press("1")
    expect(heading).to_have_text(SCRIPT)
    page.keyboard.press("s")
    page.keyboard.press("r")

    page.reload()
    expect(page.locator("#queue .verdict")).to_have_text(["corrected", "confirmed", "rejected"])
    expect(heading).to_have_text("misnamed")
    page.keyboard.press("e")
    page.keyboard.type(TYPED)
    expect(page.locator("#correction-fit")).to_contain_text("As [M+H]+, it is 0.0 ppm")
    page.fill("[name=note]", NOTE)
    page.keyboard.press("Enter")

    with page.expect_download() as download:
        page.get_by_text("Download 4 verdicts").click()
    sheet = tmp_path / download.value.suggested_filename
    download.value.save_as(sheet)
    expect(page.locator("#commands")).to_contain_text(f"apexgraph curate {reviewed} --sheet {sheet.name}")
    with sheet.open(encoding="utf-8-sig", newline="") as stream:
        cells = [cell for row in csv.reader(stream) for cell in row]
    assert f"'{TYPED}" in cells and not any(cell.startswith(tuple("=+-@")) for cell in cells)

    result = cli("curate", reviewed, "--sheet", sheet)
    assert result.code == 0, result.err
    answers = read_annotations(graph, reviewed)
    assert answers["identity"].fillna("").tolist() == [SCRIPT, "", TYPED, "isoleucine"]
    assert answers["level"].tolist() == [1, 5, 2, 2]
    assert answers["inchikey"][3] == read_structure(ISOLEUCINE).inchikey

    page.close()
    page = open_report(write_report(graph, study=reviewed, out=tmp_path))
    expect(page.locator("#download")).to_be_hidden()  # the graph has them now
    assert page.locator("#features .words:has(.verdict) span:first-child").all_inner_texts() == [
        SCRIPT,
        TYPED,
        "isoleucine",
    ]
    page.fill("#search", TYPED)
    for text in ("Given by a person, confirmed", "@crew", NOTE):
        expect(page.locator("#evidence")).to_contain_text(text)
    page.fill("#search", "rejected")
    expect(page.locator("#evidence")).to_contain_text("Given by a person, rejected: +wrong")


def test_only_the_structures_most_worth_it_are_drawn():
    drawings = draw_structures({"C": 0.1, "not a structure": 0.9, "[O-]c1cc[nH+]cc1": 0.5}, most=2)
    [(places, bonds, labels)] = drawings.values()
    assert len(places) == 14 and sorted(bonds[2::3]) == [1, 1, 1, 1, 2, 2, 2]
    assert labels == [[0, "O", 0, -1, 0], [4, "N", 1, 1, 0]]
