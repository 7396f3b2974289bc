"""What compound a seed is: its structure, charge, labels and counter-ions, and which names are none."""

import numpy as np
import pytest

from apexgraph.importers.seeds.files import read_seed_file
from apexgraph.importers.seeds.settings import SeedRules
from apexgraph.importers.tables.features import read_feature_file
from apexgraph.models import Spectrum
from tests.builders import make_table

NICOTINE = "CN1CCCC1c1cccnc1"
NICOTINE_INCHI = "InChI=1S/C10H14N2/c1-12-7-3-5-10(12)9-4-2-6-11-8-9/h2,4,6,8,10H,3,5,7H2,1H3"
HITS = "#Scan#\tMQScore\tCompound_Name\tAdduct\tLibMZ\tSmiles\tclass\n"


def read(file, text, mz, polarity="positive", **options):
    features = make_table([mz], ids=["a"])
    features.polarity = [polarity]
    return read_seed_file(file(text), features, **options)


@pytest.mark.parametrize(
    ("name", "written", "adduct", "mz", "expected"),
    [
        ("Acetylcholine", "C7H16NO2+", "", 146.1176, "C7H16NO2 [M]+"),
        ("Acetylcholine", "[C7H16NO2]+", "[Cat]+", 146.1176, "C7H16NO2 [M]+"),
        ("Acetylcholine", "C7H16NO2", "M", 146.1176, "C7H16NO2 [M]+"),
        ("Acetylcholine", "C7H16NO2", "[M+H]+", 146.1176, "C7H16NO2 [M]+"),
        ("Acetylcholine", "C7H16NO2+.Cl-", "", 146.1176, "C7H16NO2 [M]+"),
        ("Acetylcholine chloride", "C7H16ClNO2", "", 146.1176, "C7H16NO2 [M]+"),
        *(
            ("Diquat", written, "", 92.0495, "C12H12N2 [M]2+")
            for written in ("C12H12N2+2", "C12H12N2 2+", "C12H12N2++", "C₁₂H₁₂N₂²⁺", "C12H12N22+", "C12H12N2")
        ),
        ("Diquat", "C12H12N2(2+)", "", 184.0995, "C12H12N2 [M]+"),
        ("Betaine", "C5H12NO2+", "", 140.0682, "C5H11NO2 [M+Na]+"),
        ("Betaine", "C5H12NO2+", "[M+H]+", 118.0863, "C5H11NO2 [M+H]+"),
        ("Betaine", "C5H11NO2Na+", "[M+Na]+", 140.0682, "C5H11NO2 [M+Na]+"),
        ("Malate", "C4H4O5-2", "", -133.0142, "C4H6O5 [M-H]-"),
        ("Malate", "C4H5O5-", "[M-H]-", -133.0142, "C4H6O5 [M-H]-"),
        ("Malate", "C4H4O5.2Na", "", -133.0142, "C4H6O5 [M-H]-"),
        ("Disodium malate", "C4H4Na2O5", "", -133.0142, "C4H6O5 [M-H]-"),
        ("Pelargonidin", "C15H11O5+", "", -269.0455, "C15H10O5 [M-H]-"),
        *(
            ("Histamine", written, "", 112.0869, "C5H9N3 [M+H]+")
            for written in ("C5H9N3.2HCl", "C5H9N3 · 2HCl", "C5H9N3 x 2 HCl", "C5H9N3 2HCl", "2ClH.C5H9N3")
        ),
        ("Histamine dihydrochloride", "C5H11Cl2N3", "", 112.0869, "C5H9N3 [M+H]+"),
        ("Atropine sulfate", "(C17H23NO3)2·H2SO4·H2O", "", 290.1751, "C17H23NO3 [M+H]+"),
        ("Creatine", "C4H9N3O2*0.5H2O", "", 132.0768, "C4H9N3O2 [M+H]+"),
        ("Creatine monohydrate", "C4H11N3O3", "", 132.0768, "C4H9N3O2 [M+H]+"),
        ("Metformin pamoate", "C4H11N5.C23H16O6", "", 130.1087, "C4H11N5 [M+H]+"),
        ("Nicotine-d4", "C10[2]H4H10N2", "", 167.1481, "C10H10D4N2 [M+H]+"),
        ("Nicotine-d4", "C10H14N2", "", 167.1481, "C10H10D4N2 [M+H]+"),
        ("Valine-13C5,15N", "C5H11NO2", "", 124.1001, "H11O2[13C]5[15N] [M+H]+"),
        ("Valine (U-13C)", "C5H11NO2", "", 123.1030, "H11NO2[13C]5 [M+H]+"),
        ("MS-275", "C21H20N4O3", "", 377.1608, "C21H20N4O3 [M+H]+"),
        ("Vitamin-D3", "C27H44O", "", 385.3465, "C27H44O [M+H]+"),
        ("LPE 18:1(d7)", "", "", 487.3524, "C23H39D7NO7P [M+H]+"),
        ("TG(16:0_16:0_18:1)+NH4", "", "", 850.7858, "C53H100O6 [M+NH4]+"),
    ],
)
def test_a_formula_is_read_as_the_compound_whose_ion_the_feature_is(
    file, caplog, name, written, adduct, mz, expected
):
    text = f"feature_id\tname\tformula\tadduct\na\t{name}\t{written}\t{adduct}\n"
    [seed], _ = read(file, text, abs(mz), "positive" if mz > 0 else "negative")
    assert (seed.name, f"{seed.formula} {seed.adduct}") == (name, expected)
    assert not caplog.records


@pytest.mark.parametrize(
    ("heading", "structure"),
    [
        ("SMILES", NICOTINE),
        ("Canonical_SMILES", f"{NICOTINE}.Cl"),
        ("Standard InChI", NICOTINE_INCHI),
        ("SMILES", NICOTINE_INCHI),
        ("identifier string", NICOTINE_INCHI),
    ],
)
def test_a_structure_gives_the_formula(file, heading, structure):
    [seed], _ = read(
        file, f"feature_id\tname\t{heading}\tClass\na\tNicotine\t{structure}\tAlkaloid\n", 163.1230
    )
    assert (seed.formula, seed.adduct, seed.smiles) == ("C10H14N2", "[M+H]+", NICOTINE)
    assert (seed.inchikey, seed.compound_class) == ("SNICXCGAKADSCV-UHFFFAOYSA-N", "Alkaloid")


def test_a_name_alone_gets_no_formula_and_keeps_its_adduct_and_key(file):
    text = "feature_id,name,adduct,InChIKey\na,Nicotine,M+Na,SNICXCGAKADSCV-JTQLQIEISA-N\n"
    [seed], _ = read(file, text, 185.1049)
    assert (seed.formula, seed.adduct, seed.inchikey) == (None, "[M+Na]+", "SNICXCGAKADSCV-JTQLQIEISA-N")


def test_a_structure_of_another_formula_is_left_out_and_reported(file):
    [seed], report = read(file, "feature_id,name,formula,smiles\na,Nicotine,C10H14N2,CCCO\n", 163.1230)
    assert (seed.formula, seed.smiles, seed.inchikey) == ("C10H14N2", None, None)
    assert "another formula, and was left out: 1 (line 2: Nicotine)" in report.notes[-1]


def test_a_library_hit_has_its_structure_and_keeps_its_adduct(file):
    [seed], _ = read(file, f"{HITS}a\t0.9\tNicotine\tM+H\t163.123\t{NICOTINE}\tPyridines\n", 163.1230)
    assert (seed.formula, seed.smiles, seed.compound_class) == ("C10H14N2", NICOTINE, "Pyridines")
    seeds, report = read(file, f"{HITS}a\t0.9\tNicotine\tM+H\t185.105\t{NICOTINE}\t\n", 185.1049)
    assert not seeds
    assert list(report.skipped) == ["hits whose formula fits the m/z only as another adduct than they state"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "head",
    [
        f"Name: Nicotine\nSMILES: {NICOTINE}\nOntology: Pyridines\n",
        "Name: Nicotine; LC-ESI-QTOF; MS2\n"
        f'Comments: "computed SMILES={NICOTINE}" "compound class=Pyridines"\n',
        f"NAME: Nicotine M+H\nINCHI: {NICOTINE_INCHI}\nCOMPOUNDCLASS: Pyridines\n",
    ],
)
def test_a_spectral_librarys_structures(file, head):
    text = f"{head}PrecursorMZ: 163.123\nNum Peaks: 3\n84.08 20\n117.06 60\n130.07 99\n"
    own = Spectrum(0, 163.123, np.array([84.081, 117.057, 130.065]), np.array([20.0, 60, 99]))
    [seed], _ = read(file, text, 163.1230, spectra=lambda: [own])
    assert (seed.name, seed.formula, seed.smiles) == ("Nicotine", "C10H14N2", NICOTINE)
    assert seed.compound_class == "Pyridines"


@pytest.mark.parametrize(("confidence", "name", "smiles"), [(0.9, "Nicotine", NICOTINE), (0.2, None, None)])
def test_a_sirius_structure_needs_its_own_confidence(file, confidence, name, smiles):
    text = (
        "structurePerIdRank\tConfidenceScoreExact\tZodiacScore\tmolecularFormula\tadduct\tname\tsmiles\t"
        f"mappingFeatureId\n1\t{confidence}\t0.99\tC10H14N2\t[M + H]+\tNicotine\t{NICOTINE}\ta\n"
    )
    [seed], _ = read(file, text, 163.1230, rules=SeedRules(min_zodiac=0.9))
    assert (seed.formula, seed.name, seed.smiles) == ("C10H14N2", name, smiles)


def test_a_summary_of_classes_is_no_persons_list(file):
    text = "molecularFormula\tadduct\tNPC#pathway\tmappingFeatureId\nC10H14N2\t[M + H]+\tAlkaloids\ta\n"
    assert read(file, text, 163.1230)[0] == []


def test_hits_that_were_merged_into_a_feature_table_are_no_persons(file):
    text = (
        f"id,mz,annotation,Compound_Name,MQScore,Smiles\n1,163.1230,,Nicotine,0.9,{NICOTINE}\n"
        f"2,163.1231,Anabasine,Nicotine,0.7,{NICOTINE}\n"
    )
    seeds = read_feature_file(file(text), polarity="positive").seeds
    assert [(seed.name, seed.smiles, seed.source) for seed in seeds] == [
        ("Nicotine", NICOTINE, "software"),
        ("Anabasine", None, "person"),
    ]


def test_each_of_mzmines_annotations_has_its_own_structure(file):
    group = "spectral_db_matches"
    text = (
        f"id,mz,datafile:a:area,{group}:compound_name,{group}:smiles,{group}:similarity_score,"
        f"compound_db_identity:compound_name,compound_db_identity:smiles\n"
        f"1,163.1230,5,Nicotine,{NICOTINE},0.9,Anabasine,c1cncc(c1)C1CCCCN1\n"
        "2,163.1231,5,,,,Anabasine,c1cncc(c1)C1CCCCN1\n"
    )
    seeds = read_feature_file(file(text), polarity="positive").seeds
    assert [(seed.name, seed.smiles) for seed in seeds] == [("Nicotine", NICOTINE)]


@pytest.mark.parametrize(
    "labels",
    [
        ("M163T60", "M177T75_2", "M193T90"),
        ("M163.123T1.0", "M177.102T1.2", "M193.097T1.5"),
        ("FT0017", "FT0040", "FT0041"),
        ("Cluster_7", "Cluster_9", "Cluster_12"),
        ("pos_163.123_60", "pos_177.102_75", "pos_193.097_90"),
        ("1.00_163.1230m/z", "1.25_176.0950n", "1.50_193.0972m/z"),
        ("Q1", "Q2", "Q3"),
        ("QE163.1230@60", "QE177.1022@75", "QE193.0972@90"),
    ],
)
def test_labels_of_features_are_no_seeds(file, labels):
    rows = [
        f"{at + 5},{mz},{label}"
        for at, (mz, label) in enumerate(zip((163.123, 177.102, 193.097), labels, strict=True))
    ]
    assert read_feature_file(file("\n".join(["id,mz,name", *rows])), polarity="positive").seeds == []


def test_short_names_among_labels_are_seeds(file):
    text = "id,mz,name\n1,651.8,T3\n2,380.3,S1P\n3,247.1,ascr#5\n4,300.1,M300T45\n5,863.7,CoQ10\n"
    seeds = read_feature_file(file(text), polarity="positive").seeds
    assert [seed.name for seed in seeds] == ["T3", "S1P", "ascr#5", "CoQ10"]


@pytest.mark.parametrize(
    ("headings", "matched", "guessed"),
    [
        ("Calc. MW,mzCloud Best Match", "162.1157,93", "176.0950,"),
        ("Calc. MW,mzCloud Best Match,mzVault Best Match", "162.1157,35,88", "176.0950,,"),
        ("Calc. MW,Annot. Source: mzCloud Search", "162.1157,Full match", "176.0950,No results"),
        (
            "Calc. MW,mzCloud Best Match,Annot. Source: mzCloud Search",
            "1,93,Full match",
            "1,90,Not the top hit",
        ),
        ("mzCloud Best Match", "93", ""),
    ],
)
def test_a_compound_discoverer_name_needs_a_spectrum(file, headings, matched, guessed):
    path = file(
        f"Name,Formula,m/z,RT [min],{headings}\nNicotine,C10 H14 N2,163.1230,1.0,{matched}\n"
        f"Cotinine,C10 H12 N2 O,177.1022,1.3,{guessed}\n"
    )
    seeds = read_feature_file(path, polarity="positive").seeds
    assert [(seed.name, seed.source) for seed in seeds] == [("Nicotine", "software")]
    assert len(read_feature_file(path, polarity="positive", rules=SeedRules(keep_guesses=True)).seeds) == 2
