import gzip
import zipfile

import pytest

from apexgraph.errors import InputError, QueryError
from apexgraph.graph.client import Transaction
from apexgraph.importers.library.formula_list import read_formula_list
from apexgraph.importers.library.hmdb import HmdbEntry, read_hmdb
from apexgraph.library.seed_networks import read_network
from apexgraph.workflows.seed_networks import load_formulas, load_hmdb
from apexgraph.workflows.validate_formulas import validate_decoys
from tests.assign.studies import write_list
from tests.builders import rows

TERM = (
    "<ontology><root><descendants><descendant><term>Endogenous</term></descendant>"
    "</descendants></root></ontology>"
)
PLACES = "<biospecimen_locations><biospecimen>Blood</biospecimen></biospecimen_locations>"
LAYOUTS = {
    "3.6": "<ontology><origins><origin>Endogenous</origin></origins></ontology>"
    "<biofluid_locations><biofluid>Blood</biofluid></biofluid_locations>",
    "4": TERM + PLACES,
    "5": f"{TERM}<biological_properties>{PLACES}</biological_properties>",
}
# A disease's name and a measurement in blood say nothing about the compound's own name and places.
ASIDES = (
    "<diseases><disease><name>Flu</name></disease></diseases>"
    "<concentration><biospecimen>Blood</biospecimen></concentration>"
)


def xml(*entries):
    body = "".join(
        f"<metabolite>{ASIDES}<accession>{accession}</accession><name>{name}</name>"
        f"<chemical_formula>{formula}</chemical_formula>{marks}</metabolite>\n"
        for accession, name, formula, marks in entries
    )
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<hmdb xmlns="http://www.hmdb.ca">\n{body}</hmdb>\n'.encode()
    )


DOWNLOAD = xml(
    ("HMDB9900001", "acid", "C4H8O2", LAYOUTS["5"]),
    ("HMDB9900002", "its isomer", "C4H8O2", ""),
    ("HMDB9900003", "longer acid", "C5H10O2", TERM),
    ("HMDB9900004", "drug", "C9H8O4", PLACES),
    ("HMDB9900005", "polymer", "(C6H10O5)n", TERM),
)


def members(graph, name):
    return [member.formula for member in read_network(graph, name).members]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("packing", ["xml", "gz", "zip"])
def test_every_layout_and_packing_is_read(tmp_path, layout, packing):
    data, path = (
        xml(("HMDB99001", "β-acid", "C4H8O2", LAYOUTS[layout]), ("HMDB9900002", "b", "CH4", "")),
        tmp_path / "download",
    )
    if packing == "zip":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("hmdb_metabolites.xml", data)
            archive.writestr("__MACOSX/._hmdb_metabolites.xml", b"\0\5")
    else:
        path.write_bytes(gzip.compress(data) if packing == "gz" else data)
    assert list(read_hmdb(path)) == [
        HmdbEntry("HMDB0099001", "β-acid", "C4H8O2", True, True),
        HmdbEntry("HMDB9900002", "b", "CH4", False, False),
    ]


def test_load_hmdb_makes_the_papers_three_networks(graph, tmp_path, cli):
    (tmp_path / "hmdb.xml").write_bytes(DOWNLOAD)
    result = cli("load", "hmdb", tmp_path / "hmdb.xml")
    assert "HMDB9900005" in result.err and "essential amino acids" in result.err
    assert members(graph, "hmdb-all") == ["C4H8O2", "C5H10O2", "C9H8O4"]
    assert members(graph, "hmdb-endogenous") == ["C4H8O2", "C5H10O2"]
    assert members(graph, "hmdb-blood") == ["C4H8O2"]
    compounds = (
        "MATCH (c:Compound)-[:HAS_FORMULA]->({formula: 'C4H8O2'}) WHERE c.accession > 'HMDB99' RETURN c.name"
    )
    assert sorted(rows(graph, compounds)) == [("acid",), ("its isomer",)]
    reaction = (
        "MATCH (:Formula {formula: 'C4H8O2'})-[r:REACTS_TO {reaction_set: 'default'}]->"
        "({formula: 'C5H10O2'}) RETURN r.reaction, r.name"
    )
    assert rows(graph, reaction) == [("CH2", "methylation")]
    assert load_hmdb(graph, tmp_path / "hmdb.xml").unchanged


def test_an_sdf_file_makes_only_the_whole_network(graph, tmp_path):
    fields = {"DATABASE_ID": "HMDB9900011", "FORMULA": "C3H6O3", "GENERIC_NAME": "acid"}
    text = (
        "\n  made up\n\nM  END\n"
        + "".join(f"> <{key}>\n{value}\n\n" for key, value in fields.items())
        + "$$$$\n"
    )
    (tmp_path / "structures.sdf").write_text(text, newline="\r\n")
    report = load_hmdb(graph, tmp_path / "structures.sdf")
    assert report.loaded == {"compounds": 1, "formulas in hmdb-all": 1}
    assert read_network(graph, "hmdb-all").members[0].name == "acid"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (DOWNLOAD[:-200], "cut short"),
        (gzip.compress(DOWNLOAD)[:-20], "cut short"),
        (b"PK\3\4 no zip", "damaged"),
        (b"> <FORMULA>\nCH4\n", "cut short"),
        (b"", "no HMDB metabolite"),
        (b"C6H12O6\n", "load formulas"),
        (
            b"<hmdb><protein><metabolite><accession>A</accession></metabolite></protein></hmdb>",
            "no HMDB metabolite",
        ),
    ],
    ids=range(7),
)
def test_a_bad_download_is_refused(graph, tmp_path, data, message):
    (tmp_path / "hmdb.xml").write_bytes(data)
    with pytest.raises(InputError, match=message):
        load_hmdb(graph, tmp_path / "hmdb.xml")


def test_a_load_that_fails_as_it_writes_leaves_the_old_networks(graph, tmp_path, monkeypatch):
    (tmp_path / "old.xml").write_bytes(DOWNLOAD)
    (tmp_path / "new.xml").write_bytes(xml(("HMDB9900021", "new", "C2H6O", LAYOUTS["4"])))
    load_hmdb(graph, tmp_path / "old.xml")
    run = Transaction.run

    def without_compounds(self, query, /, **parameters):
        return run(self, query, **({} if query.endswith("write_compounds") else parameters))

    monkeypatch.setattr(Transaction, "run", without_compounds)
    with pytest.raises(QueryError):
        load_hmdb(graph, tmp_path / "new.xml")
    assert members(graph, "hmdb-blood") == ["C4H8O2"]


@pytest.mark.parametrize(
    "text",
    [
        "C6H12O6\nH2O\n\n# a note\nC6 H12 O6\n",
        "\ufeffName;Molecular Formula\r\nglucose;C6H12O6\r\nwater;OH2\r\nunknown;\r\nstarch;(C6H10O5)n\r\n",
    ],
)
def test_lists_and_tables_of_formulas(tmp_path, text):
    (tmp_path / "list.txt").write_text(text, encoding="utf-8")
    assert list(read_formula_list(tmp_path / "list.txt")[0]) == ["C6H12O6", "H2O"]


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("formula\n", "mine", "holds no formula"),
        ("glucose\nwater\n", "mine", "line 1"),
        ("a,C6H12O6\nb,H2O\n", "mine", "none is named formula"),
        ("C6H12O6\n", "hmdb4", "cannot be named"),
    ],
)
def test_a_bad_list_is_refused(graph, tmp_path, text, name, message):
    (tmp_path / "list.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        load_formulas(graph, tmp_path / "list.txt", name=name)


def test_the_serum_network_is_a_part_of_the_built_in_one(graph):
    whole, serum = read_network(graph, "hmdb4"), read_network(graph, "hmdb4-serum")
    assert 2_000 < len(serum.members) < len(whole.members) and set(serum.members) < set(whole.members)
    assert next(member.name for member in serum.members if member.formula == "C6H12O6") == "D-Glucose"


def test_the_decoy_test_counts_degrees(graph, study, tmp_path):
    load_formulas(graph, write_list(tmp_path, ["C4H8O2", "C5H10O2", "C6H12O2", "C6H12O3", "H2O"]), name=study)
    (tmp_path / "known.txt").write_text("C5H10O3\nC7H14O2\n")
    (tmp_path / "decoys.txt").write_text("C9H9N9\nC4H6O2\nC6H5Cl\n")
    test = validate_decoys(
        graph, tmp_path / "decoys.txt", known=tmp_path / "known.txt", seed_network=study, min_degree=2
    )
    assert test.passed[["set", "formulas", "passed"]].values.tolist() == [
        ["seed network", 4, 3],
        ["known", 2, 2],
        ["decoy", 2, 0],
    ]
    assert test.degrees["decoy_percent"].tolist()[:3] == [50, 50, 0]
