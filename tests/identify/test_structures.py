from itertools import combinations

import pytest
from rdkit import Chem

from apexgraph.chemistry.classes import chain_doubts, class_of
from apexgraph.chemistry.cleavage import NO_BOND, Packing, cleave
from apexgraph.chemistry.formula import parse_formula
from apexgraph.chemistry.structures import molecule_of, read_structure, tanimoto
from apexgraph.errors import InputError
from apexgraph.library.builtin import builtin_compounds, known_formulas
from apexgraph.library.lookup import find_isomers


@pytest.mark.parametrize(
    ("text", "smiles", "formula", "charge"),
    [
        ("[Na+].CC(=O)[O-]", "CC(=O)O", "C2H4O2", 0),
        ("C[c-]1oc(=O)cc1C", "CC1=CC(=O)OC1C", "C6H8O2", 0),  # aromatic only as its anion
        (" [NH3+]CC(=O)[O-] ", "NCC(=O)O", "C2H5NO2", 0),
        ("C[N+](C)(C)CCO.[Cl-]", "C[N+](C)(C)CCO", "C5H14NO", 1),
        ("C[N+](C)(C)CC(=O)O.[Cl-]", "C[N+](C)(C)CC(=O)[O-]", "C5H11NO2", 0),
        ("[2H]C([2H])([2H])[13C](=O)O", "[2H]C([2H])([2H])[13C](=O)O", "CHD3O2[13C]", 0),
        ("InChI=1S/C2H5NO/c1-2(3)4/h1H3,(H2,3,4)", "CC(N)=O", "C2H5NO", 0),
        ('"1S/C4H4N2O2/c7-3-1-2-5-4(8)6-3/h1-2H,(H2,5,6,7,8)"', "O=c1cc[nH]c(=O)[nH]1", "C4H4N2O2", 0),
    ],
)
def test_a_structure_is_read_as_its_neutral_parent(text, smiles, formula, charge):
    found = read_structure(text)
    assert (found.smiles, found.formula, found.charge) == (smiles, formula, charge)
    assert found.inchikey == Chem.MolToInchiKey(Chem.MolFromSmiles(smiles))


@pytest.mark.parametrize(
    "text",
    ["", "N/A", "N A", "C1CC", "*CC", "C(C)(C)(C)(C)C", "InChI=1S/x", "β", "QTBSBXVTEAMEQO-UHFFFAOYSA-N"],
)
def test_a_bad_structure_is_refused_quietly(text, capfd):
    with pytest.raises(InputError):
        read_structure(text)
    assert capfd.readouterr().err == ""


def test_similarity_counts_repeats_and_ignores_stereochemistry():
    assert tanimoto("C[C@H](N)C(=O)O", read_structure("C[C@@H](N)C(=O)O")) == 1
    assert 0.5 < tanimoto("C" * 12 + "O", "C" * 16 + "O") < 1
    assert tanimoto("CCCO", "c1ccccc1") == 0


def cut_by_hand(smiles, packing):
    """The heavy atoms of each piece that one chain bond, or two ring bonds, part from the rest."""
    molecule, found = Chem.MolFromSmiles(smiles), []
    chains = [[bond.GetIdx()] for bond in molecule.GetBonds() if not bond.IsInRing()]
    rings = combinations([bond.GetIdx() for bond in molecule.GetBonds() if bond.IsInRing()], 2)
    for cut in [*chains, *rings]:
        pieces = Chem.GetMolFrags(Chem.FragmentOnBonds(molecule, list(cut), addDummies=False))
        for piece in pieces if len(pieces) == 2 else ():
            if len(piece) >= 3:
                found.append(sum(packing.atom(molecule.GetAtomWithIdx(at).GetSymbol()) for at in piece))
    return found


@pytest.mark.parametrize(
    "smiles",
    ["NC(Cc1c[nH]c2ccccc12)C(=O)O", "CN1C2CCC1CC(O)C2", "O=C1CCC2(CC1)OCCO2", "OC1CCOC1" + "C" * 64 + "N"],
)
def test_single_cuts_are_those_that_rdkit_finds(smiles):
    packing = Packing(parse_formula(read_structure(smiles).formula))
    fragments = cleave(molecule_of(smiles), packing)
    single = fragments.formulas[fragments.bonds[:, 0] == NO_BOND]
    assert sorted(single - packing.counts(single, "H")) == sorted(cut_by_hand(smiles, packing))


def test_an_amide_gives_its_amine_and_its_ketene():
    packing = Packing(parse_formula("C8H9NO2"))
    fragments = cleave(molecule_of("CC(=O)Nc1ccc(O)cc1"), packing)
    assert {"C6H7NO", "C2H2O", "C6H5N"} <= {str(packing.unpack(one)) for one in fragments.formulas.tolist()}


@pytest.mark.parametrize(
    ("name", "formula", "expected"),
    [
        ("Quercetin", "C15H10O7", "Flavonoids"),
        ("Genistein", "C15H10O5", "Isoflavonoids"),
        ("Adenosine", "C10H13N5O4", "Purine nucleosides"),
        ("Uridine", "C9H12N2O6", "Pyrimidine nucleosides"),
        ("Caffeine", "C8H10N4O2", "Purines"),
        ("L-Tryptophan", "C11H12N2O2", "Amino acids and derivatives"),
        ("Glutathione", "C10H17N3O6S", "Peptides"),
        ("L-Acetylcarnitine", "C9H17NO4", "Acylcarnitines"),
        ("Cholic acid", "C24H40O5", "Bile acids"),
        ("Testosterone", "C19H28O2", "Steroids"),
        ("Estradiol", "C18H24O2", "Steroids"),
        ("Oleanolic acid", "C30H48O3", "Triterpenoids"),
        ("Palmitic acid", "C16H32O2", "Fatty acids and esters"),
        ("Sucrose", "C12H22O11", "Carbohydrates and glycosides"),
        ("Citric acid", "C6H8O7", "Carboxylic acids"),
        ("Sphingosine", "C18H37NO2", "Sphingolipids"),
        ("Dibutyl phthalate", "C16H22O4", "Phthalates"),
    ],
)
def test_a_well_known_compound_is_in_the_library_with_its_class(library, name, formula, expected):
    [compound] = [
        one for one in library if one.formula == formula and name.lower() in map(str.lower, one.names)
    ]
    assert read_structure(compound.smiles).inchikey == compound.inchikey
    assert class_of(compound.smiles, formula) == expected


@pytest.fixture(scope="module")
def library():
    return builtin_compounds(set(known_formulas().query("fame > 4")["formula"]))


def test_the_table_of_formulas_describes_the_library(library):
    table = known_formulas().set_index(["formula", "charge"])
    isomers = [one for one in library if one.formula == "C8H10N4O2"]
    mass, skeletons, fame = table.loc["C8H10N4O2", 0]
    assert (mass, skeletons) == (pytest.approx(194.08038), len(isomers))
    assert fame == pytest.approx(max(one.fame for one in isomers), abs=0.01)
    assert table["mass"].is_monotonic_increasing


def test_a_cation_is_found_under_its_formula_less_a_proton():
    assert "Choline" in [one.name for one in find_isomers(["C5H13NO"])["C5H13NO"]]


def test_a_lipids_chains_and_double_bonds_are_left_open():
    palmitoyl, oleoyl = "C(=O)" + "C" * 15, "C(=O)CCCCCCCC=CCCCCCCCC"
    lipids = [f"O{palmitoyl}", f"O{oleoyl}", f"OCC(O{palmitoyl})CO{oleoyl}"]
    assert [chain_doubts(smiles) for smiles in lipids] == [0, 1, 2]


@pytest.mark.slow
def test_every_built_in_structure_can_be_read():
    compounds = builtin_compounds(set(known_formulas()["formula"]))
    assert [one.accession for one in compounds if Chem.MolFromSmiles(one.smiles) is None] == []


def test_a_built_in_name_can_be_typed():
    names = {compound.accession: compound.name for compound in builtin_compounds({"C15H22N2O3"})}
    assert names["HMDB0013243"] == "Leucylphenylalanine"
