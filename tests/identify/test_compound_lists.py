import bz2
import gzip
import zipfile

import pytest
from rdkit import Chem

from apexgraph.errors import InputError
from apexgraph.importers.library.compound_list import read_compound_list
from apexgraph.library import compound_lists
from apexgraph.library.compound_lists import find_lists
from apexgraph.library.lookup import find_isomers
from apexgraph.workflows.compounds import load_compounds
from tests.builders import rows

SMILES, KEY = "NCCC(=O)O", "UCMIRNVEIXFBKS-UHFFFAOYSA-N"
INCHI = "InChI=1S/C3H7NO2/c4-2-1-3(5)6/h1-2,4H2,(H,5,6)"


def sdf(title="", smiles=SMILES, **fields):
    block = title + Chem.MolToMolBlock(Chem.MolFromSmiles(smiles))
    return block + "".join(f"> <{key}>\n{value}\n\n" for key, value in fields.items()) + "$$$$\n"


def read(tmp_path, content, name="list.txt"):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_compound_list(tmp_path / name)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (f"Name;SMILES;Class\nβ-Ala;{SMILES};Mine\n", {"compound_class": "Mine"}),
        (f'Our standards\n\ncompound,InChI,id\nβ-Ala,"{INCHI}",7\n', {"accession": "7"}),
        (f"name\tSMILES (PubChem)\nβ-Ala\t{SMILES}\n", {}),
        (f"name\tsmiles\tinchi\nβ-Ala\tN/A\t{INCHI}\n", {}),
        (f"{SMILES} β-Ala\n", {}),
        (f"{SMILES}\tβ-Ala\n", {}),
        (sdf("β-Ala"), {}),
        (sdf("β-Ala").removesuffix("$$$$\n"), {}),
        (sdf(**{"ChEBI ID": "CHEBI:5", "ChEBI Name": "β-Ala", "Star": 3}), {"chebi": 5, "curated": 1}),
        (sdf(DATABASE_ID="HMDB00009", GENERIC_NAME="β-Ala"), {"accession": "HMDB0000009", "hmdb": 9}),
        (sdf("LM1", LM_ID="LM1", NAME="β-Ala", MAIN_CLASS="Amino FA [FA01]"), {"compound_class": "Amino FA"}),
        (
            f"identifier,canonical_smiles,name,iupac_name,np_classifier_class\nCNP1,{SMILES},,β-Ala,Aminoacids\n",
            {"accession": "CNP1", "compound_class": "Aminoacids"},
        ),
        (f"Identifier,PubMed_Count,SMILES,CompoundName\n239,41,{SMILES},β-Ala\n", {"citations": 41}),
        (
            f"<hmdb><metabolite><accession>HMDB0000009</accession><name>β-Ala</name><smiles>{SMILES}</smiles>"
            "<taxonomy><class>Acids</class></taxonomy></metabolite></hmdb>",
            {"hmdb": 9, "compound_class": "Acids"},
        ),
    ],
    ids=lambda value: "" if isinstance(value, dict) else str(len(value)),
)
def test_each_layout_gives_the_same_compound(tmp_path, content, expected):
    [compound], report = read(tmp_path, content)
    assert (compound.name, compound.inchikey, compound.formula) == ("β-Ala", KEY, "C3H7NO2")
    assert expected.items() <= compound._asdict().items()
    assert not report.skipped


def test_an_sdf_file_may_be_packed_or_saved_by_windows(tmp_path):
    text = sdf("Café") + "\n" + sdf("", "CCO", name="ethanol")
    with zipfile.ZipFile(tmp_path / "list.zip", "w") as archive:
        archive.writestr("README.txt", "about")
        archive.writestr("structures.sdf", text)
    forms = [gzip.compress(text.encode()), bz2.compress(text.encode()), (tmp_path / "list.zip").read_bytes()]
    forms += [text.replace("\n", "\r\n").encode(encoding) for encoding in ("cp1252", "utf-8-sig", "utf-16")]
    for form in forms:
        assert [(one.name, one.smiles) for one in read(tmp_path, form)[0]] == [
            ("Café", SMILES),
            ("ethanol", "CCO"),
        ]


def test_bad_structures_are_skipped_counted_and_named(cli, tmp_path, study):
    bad = "".join(f"broken {number},C1CC\n" for number in range(5))
    (tmp_path / "list.csv").write_text(
        f"name,smiles\nL,C[C@H](N)C(=O)O\nD salt,C[C@@H](N)C(=O)[O-].[Na+]\n{bad}any,*CO\nblank,\nwater,O\n"
    )
    outcome = cli("load", "compounds", tmp_path / "list.csv", "--name", study)
    assert outcome.code == 0
    for said in (
        "Loaded 1 compounds",
        "Skipped 6: not a valid",
        "'broken 4' at line 8",
        "'any'",
        "'blank'",
        "'water'",
    ):
        assert said in outcome.err


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("name,formula\nglycine,C2H5NO2\n", "no column 'smiles'.*load formulas"),
        ("name,smiles\nbroken,C1CC\n", "no usable structure.*'broken' at line 2"),
        ("name,smiles\n", "no usable structure"),
        (sdf("one") + sdf("two")[:-20], "cut short"),
        (gzip.compress((sdf("one") * 400).encode())[:-30], "cut short"),
    ],
    ids=["formulas", "broken", "empty", "cut", "cut gzip"],
)
def test_an_unusable_file_is_refused(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, content)


def test_a_list_lives_in_the_graph_and_is_replaced_whole(graph, tmp_path, study, monkeypatch):
    monkeypatch.setattr(compound_lists, "_COMPOUNDS_A_CHUNK", 2)
    path = tmp_path / "list.tsv"
    path.write_text("name\tsmiles\n" + "".join(f"chain {n}\tFC{'C' * n}Br\n" for n in range(5, 12)))
    assert not load_compounds(graph, path, name=study).unchanged
    assert load_compounds(graph, path, name=study).unchanged
    [before] = find_lists(graph, study)
    found = find_isomers(["C6H12BrF", "C12H24BrF"], graph, [before])
    assert [one.name for isomers in found.values() for one in isomers] == ["chain 5", "chain 11"]
    assert rows(graph, "MATCH (c:Compound {origin: $name}) RETURN c", name=study) == []

    path.write_text("name\tsmiles\nother\tFCCCCCCBr\n")
    assert "replaces" in " ".join(load_compounds(graph, path, name=study).notes)
    assert rows(graph, "MATCH (:CompoundList {name: $name})-->(c) RETURN count(c)", name=study) == [(1,)]
    with pytest.raises(InputError, match="replaced while"):
        find_isomers(["C6H12BrF"], graph, [before])
    with pytest.raises(InputError, match=f"no list of compounds named 'absent'.*{study}"):
        find_lists(graph, ["absent"])
