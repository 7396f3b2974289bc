"""Which feature each row of a list is about, and what each column is taken for."""

import numpy as np
import pytest

from apexgraph.errors import InputError
from apexgraph.importers.seeds.files import read_seed_file
from apexgraph.importers.seeds.settings import SeedRules
from tests.builders import make_table

# Cotinine, nicotine, malic acid, acetylcholine, TG 50:1 and an unknown.
FEATURES = make_table(
    [177.1022, 163.1230, 133.0142, 146.1176, 850.7858, 412.2001],
    rt_s=[180, 120, 60, 30, 840, 500],
    ids=["1", "2", "3", "4", "5", "89594"],
)
FEATURES.polarity = ["positive", "positive", "negative", "positive", "positive", "positive"]
BOTH = {"Nicotine": "2", "Cotinine": "1"}


def placed(path, features=FEATURES, **options):
    seeds, report = read_seed_file(path, features, **options)
    return {seed.name: features.ids[seed.position] for seed in seeds}, "\n".join(report.lines())


@pytest.mark.parametrize(
    ("text", "basis"),
    [
        ("No.,Name,RT\n1,Nicotine,2.0\n2,Cotinine,3.0\n", "time alone"),
        ("Peak,Analyte,tR (min),m/z\n1,Nicotine,2.0,163.123\n2,Cotinine,3.0,177.102\n", "m/z"),
        ("feature,name,mz\n1,Nicotine,163.123\n2,Cotinine,177.102\n", "m/z"),
        ("ID,Name,Formula,RT\n1,Nicotine,C10H14N2,120\n2,Cotinine,C10H12N2O,180\n", "formula"),
        ("CID,Name,m/z\n89594,Nicotine,163.123\n854019,Cotinine,177.102\n", "m/z"),
        ("Compound ID,Name,m/z\n89594,Nicotine,163.123\n854019,Cotinine,177.102\n", "m/z"),
        ("Compound ID,Name,RT\n2,Nicotine,2.0\n1,Cotinine,3.0\n", "the feature ids in 'Compound ID'"),
        (
            "Name,Exact mass,RT\nNicotine,162.1157,2.0\nCotinine,176.0950,3.0\n",
            "the neutral mass in 'Exact mass'",
        ),
        ("Name,MW\nNicotine,162.1157\nCotinine,176.0950\n", "the neutral mass in 'MW'"),
        ("Name,Mass,RT\nNicotine,163.1230,2.0\nCotinine,177.1022,3.0\n", "the m/z in 'Mass'"),
        ("Name,[M+H]+,[M-H]-,Expected RT\nNicotine,163.123,161.108,2\nCotinine,177.102,175.088,3\n", "m/z"),
        (
            "Molecule Name,Molecular Formula,Precursor Adduct,Explicit Retention Time,"
            "Explicit Retention Time Window\nNicotine,C10H14N2,[M+H],2,1\nCotinine,C10H12N2O,[M+H],3,1\n",
            "formula",
        ),
        ("name,SMILES,rt\nNicotine,CN1CCCC1c1cccnc1,2\nCotinine,CN1C(=O)CCC1c1cccnc1,3\n", "formula"),
    ],
)
def test_a_list_is_placed_by_what_it_really_holds_and_says_how(file, text, basis):
    found, report = placed(file(text))
    assert found == BOTH
    assert f"Seeds were placed by {basis}" in report


@pytest.mark.parametrize(
    "text",
    [
        "163.1230,2.0,Nicotine\n177.1022,3.0,Cotinine\n",
        "Nicotine\t120\t163.1230\nCotinine\t180\t177.1022\n",
        "Nicotine;120,5;163,1230\nCotinine;180,2;177,1022\n",
        "Nicotine,C10H14N2,2.0\nCotinine,C10H12N2O,3.0\n",
        "1,163.1230,2.0,Nicotine\n2,177.1022,3.0,Cotinine\n",
        "2,Nicotine\n1,Cotinine\n",
    ],
)
def test_a_list_without_a_header(file, text):
    found, report = placed(file(text))
    assert found == BOTH
    assert "The header is missing" in report


@pytest.mark.parametrize(
    "heading", ["Empirical Formula", "MF", "Summenformel", "Elemental composition", "Atoms"]
)
def test_formulas_under_any_heading(file, heading):
    [seed], report = read_seed_file(
        file(f"Name,{heading},mz,Vendor\nNicotine,C10H14N2,163.123,X\n"), FEATURES
    )
    assert seed.formula == "C10H14N2"
    assert report.columns == {"m/z": ["mz"], "name": ["Name"], "formula": [heading], "left out": ["Vendor"]}


def test_formula_and_time_find_any_usual_ion_of_either_polarity(file):
    text = (
        "name,formula,rt_min\nNicotine,C10H14N2,2\nMalic acid,C4H6O5,1\nAcetylcholine,C7H16NO2+,0.5\n"
        "TG 50:1,,14\nNicotine-d4,C10H14N2,2\nOdd,C10Hx,2\n"
    )
    seeds, report = read_seed_file(file(text), FEATURES)
    assert [(FEATURES.ids[seed.position], seed.adduct) for seed in seeds] == [
        ("2", "[M+H]+"),
        ("3", "[M-H]-"),
        ("4", "[M]+"),
        ("5", "[M+NH4]+"),
    ]
    assert report.skipped == {
        "seeds that match no feature": ["line 6"],
        "annotations whose formula cannot be read": ["line 7"],
    }


def test_a_rare_adduct_does_not_take_another_compounds_feature(file):
    features = make_table([134.0448], rt_s=[60], ids=["a"])
    text = "name,formula,rt_s\nFumaric acid,C4H4O4,60\nAspartic acid,C4H7NO4,62\n"
    assert placed(file(text), features)[0] == {"Aspartic acid": "a"}


def test_cross_sections_tell_twins_apart(file):
    twins = make_table([163.1230, 163.1230], rt_s=[120, 120], ids=["a", "b"])
    twins.ccs = np.array([131.0, 137.5])
    text = "name,mz,rt_s,CCS (Å2)\nAnabasine,163.123,120,137.0\nNicotine,163.123,120,131.4\n"
    assert placed(file(text), twins)[0] == {"Nicotine": "a", "Anabasine": "b"}
    found, report = placed(file("name,mz,rt_s\nNicotine,163.123,120\n"), twins)
    assert not found
    assert "several features; add a CCS" in report


@pytest.mark.parametrize("ids", [("7001002003004005006", "7001002003004005007"), ("1", "2")])
def test_sirius_results_with_its_own_ids(file, ids):
    text = (
        "molecularFormula\tadduct\tZodiacScore\tionMass\tretentionTimeInSeconds\tmappingFeatureId\n"
        f"C10H14N2\t[M + H]+\t0.99\t163.123\t121\t{ids[0]}\n"
        f"C10H12N2O\t[M + H]+\t0.95\t177.102\t180\t{ids[1]}\n"
    )
    seeds, _ = read_seed_file(file(text), FEATURES, rules=SeedRules(min_zodiac=0.9))
    assert [(seed.position, seed.formula) for seed in seeds] == [(0, "C10H12N2O"), (1, "C10H14N2")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("No,Name\n1,Nicotine\n2,Cotinine\n", "the list's own numbers"),
        ("ID,Name,Formula\n1,Nicotine,C10H14N2\n2,Cotinine,C10H12N2O\n", "the list's own numbers"),
        ("PubChem CID,Name\n89594,Nicotine\n", "Give each seed a feature's id"),
        ("Name,m/z,RT HILIC,RT C18\nNicotine,163.123,2,5\n", "several columns of times"),
        ("Name,Mass,RT\nNicotine,ca. 162.1,2\nCotinine,176.0950,3\n", "'ca. 162.1' in column 'Mass'"),
        ("1.5,2.5,Nicotine\n3.5,4.5,Cotinine\n", "the header is missing"),
    ],
)
def test_what_cannot_be_told_is_asked(file, text, cause):
    with pytest.raises(InputError, match=cause):
        placed(file(text))


def test_times_that_fit_in_both_units_are_asked(file):
    features = make_table([163.1230, 163.1231], rt_s=[10, 600], ids=["a", "b"])
    path = file("name,mz,rt\nNicotine,163.123,10\n")
    with pytest.raises(InputError, match="as seconds than as minutes"):
        placed(path, features)
    assert placed(path, features, rt_unit="min")[0] == {"Nicotine": "b"}
