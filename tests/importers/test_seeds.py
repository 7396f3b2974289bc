import numpy as np
import pytest

from apexgraph.errors import InputError
from apexgraph.importers.seeds.files import read_seed_file
from apexgraph.importers.seeds.names import is_placeholder
from apexgraph.importers.seeds.settings import SeedRules
from apexgraph.importers.seeds.sirius import read_sirius
from apexgraph.importers.tables.features import read_feature_file
from apexgraph.models import Spectrum
from tests.builders import make_table

CAFFEINE = "C8H10N4O2"
FEATURES = make_table([195.0877, 195.0878, 217.0696, 754.5381], rt_s=[90, 400, 90, 600], ids=list("1234"))
HITS = "#Scan#\tMQScore\tSharedPeaks\tCompound_Name\tAdduct\tLibMZ\tIonMode\tINCHI\n"
INCHI = f'"InChI=1S/{CAFFEINE}/c1-10"'


def seeds_in(path, **options):
    seeds, report = read_seed_file(path, FEATURES, **options)
    return [(FEATURES.ids[s.position], s.name, s.formula, s.adduct, s.source) for s in seeds], report


@pytest.mark.parametrize(
    "text",
    [
        "feature_id,name,formula\n2,Caffeine,C8 H10 N4 O2\n",
        f"name,formula,m/z,RT\nCaffeine,{CAFFEINE},195.0877,6.7\n",
        f"name,formula,m/z,RT\nCaffeine,{CAFFEINE},195.0877,402\n",
        f"Compound,Formula,m/z,Retention time (min)\nCaffeine,{CAFFEINE},195.0877,6.7\n",
        f"name,formula,rt_s\nCaffeine,{CAFFEINE},402\n",
        f"ID,name,formula,m/z,RT\n4,Caffeine,{CAFFEINE},195.0877,6.7\n",
        f"ID,name,formula,m/z,RT\n1,Caffeine,{CAFFEINE},195.0877,6.7\n",
    ],
)
def test_a_persons_list_by_id_or_by_mz_and_time(file, text):
    assert seeds_in(file(text))[0] == [("2", "Caffeine", CAFFEINE, "[M+H]+", "person")]


def test_an_mz_that_fits_two_features_is_not_guessed(file):
    seeds, report = seeds_in(file("name,mz\nCaffeine,195.0877\nIts sodium adduct,217.0696\n"))
    assert [seed[0] for seed in seeds] == ["3"]
    assert report.skipped == {"seeds that fit several features; add a retention time": ["line 2"]}


def test_a_persons_misfit_loads_with_a_warning_and_a_bad_formula_does_not(file, caplog):
    text = f"id,mz,name,formula\n1,195.0927,Off,{CAFFEINE}\n2,300.1,Odd,C8+Gluc\n3,217.0696,,{CAFFEINE}\n"
    read = read_feature_file(file(text), polarity="positive")
    assert [(s.position, s.name, s.adduct) for s in read.seeds] == [
        (0, "Off", "[M+H]+"),
        (2, None, "[M+Na]+"),
    ]
    assert "line 2: Off at 1, +26 ppm" in caplog.text
    assert read.report.skipped == {"annotations whose formula cannot be read": ["line 3: Odd"]}
    assert len(read.table) == 3


@pytest.mark.parametrize(
    "name", ["PC(XX)", "PC", "-", "Unknown", "unknown_12", "No match", "123.4", "PE(xx:x)"]
)
def test_placeholders(name):
    assert is_placeholder(name)


@pytest.mark.parametrize(
    "name", ["PC(34:4)", "ATP", "Xanthine", "Nonanoate", "NAD", "ascr#5", "Coenzyme Q(X)a"]
)
def test_names(name):
    assert not is_placeholder(name)


def test_lipid_shorthand_gives_a_formula_that_must_fit(file):
    seeds, report = seeds_in(file("id,name\n4,PC(34:4)\n1,PC(36:2)\n2,PC(XX)\n"))
    assert seeds == [("4", "PC(34:4)", "C42H76NO8P", "[M+H]+", "person")]
    assert list(report.skipped.values()) == [["line 3: PC(36:2)"], ["line 4: PC(XX)"]]


def test_the_best_library_hit_is_a_seed_with_the_formula_of_its_inchi(file):
    rows = [
        f"1\t{score}\t8\t{name}\tM+\t195.088\tPositive\t{INCHI}\n"
        for score, name in [(0.8, "Other"), (0.9, "Spectral Match to Caffeine from NIST14")]
    ]
    assert seeds_in(file(HITS + "".join(rows)))[0] == [("1", "Caffeine", CAFFEINE, "[M+H]+", "software")]


@pytest.mark.parametrize(
    ("hit", "reason"),
    [
        (f"0.9\t8\tA\tM+H\t195.2\tPositive\t{INCHI}", "miss the precursor"),
        (f"0.9\t8\tA\tM+H\t195.088\tNegative\t{INCHI}", "other polarity"),
        (f"0.9\t8\tA\tM-H\t195.088\t\t{INCHI}", "other polarity"),
        (f"0.4\t8\tA\tM+H\t195.088\tPositive\t{INCHI}", "score under 0.6"),
        (f"0.9\t2\tA\tM+H\t195.088\tPositive\t{INCHI}", "matched peaks"),
        ("0.9\t8\tA\tM+H\t195.088\tPositive\tInChI=1S/C10H14N2O2/c1", "formula misses"),
        ("0.9\t8\t\t\t\t\t", "placeholders"),
    ],
)
def test_a_poor_hit_is_no_seed_and_the_reason_is_given(file, hit, reason):
    seeds, report = seeds_in(file(f"{HITS}1\t{hit}\n"))
    [given] = report.skipped
    assert not seeds
    assert reason in given


def test_a_hits_lipid_name_gives_its_formula_on_request(file):
    path = file(f"{HITS}4\t0.9\t8\tPC(16:0/18:4)\tM+H\t754.538\tPositive\tN/A\n")
    assert seeds_in(path)[0][0][2] is None
    assert seeds_in(path, rules=SeedRules(lipid_formulas=True))[0][0][2] == "C42H76NO8P"


def test_a_tables_guesses_by_mass_alone_are_seeds_only_on_request(file):
    path = file(
        "Alignment ID,Average Mz,Metabolite name,Adduct type,Formula,Dot product\n"
        f"0,195.0877,Caffeine,[M+H]+,{CAFFEINE},910\n1,195.0877,w/o MS2:Enprofylline,[M+H]+,{CAFFEINE},-1\n"
        f"2,195.0877,Poor,[M+H]+,{CAFFEINE},200\n"
    )
    assert [(s.name, s.score, s.source) for s in read_feature_file(path).seeds] == [
        ("Caffeine", 0.91, "software")
    ]
    guessed = read_feature_file(path, rules=SeedRules(keep_guesses=True)).seeds
    assert [seed.name for seed in guessed] == ["Caffeine", "Enprofylline"]
    assert read_feature_file(path, no_seeds=True).seeds == []


@pytest.mark.parametrize(
    ("heading", "prefix"), [("mappingFeatureId", ""), ("featureId", ""), ("id", "9_run_")]
)
def test_sirius_results_are_seeds_only_on_request(file, heading, prefix):
    path = file(
        f"molecularFormula\tadduct\tZodiacScore\tionMass\t{heading}\n"
        f"{CAFFEINE}\t[M + H]+\t0.99\t195.088\t{prefix}1\n{CAFFEINE}\t[M + Na]+\t0.5\t217.07\t{prefix}3\n"
    )
    seeds, report = seeds_in(path)
    assert not seeds
    assert "--min-zodiac" in next(iter(report.skipped))
    assert seeds_in(path, rules=SeedRules(min_zodiac=0.9))[0] == [("1", None, CAFFEINE, "[M+H]+", "software")]


def test_sirius_candidates_listed_beside_features(file):
    path = file(",Row,SIRIUS_molecularFormula,SIRIUS_adduct\n1,F1,C4H8O2|H4N6,[M - H]-|[M + Cl]-\n2,F2,,\n")
    found = [(c.feature_id, c.formula, c.adduct, c.rank) for c in read_sirius(path)]
    assert found == [("F1", "C4H8O2", "[M-H]-", 1), ("F1", "H4N6", "[M+Cl]-", 2)]


@pytest.mark.slow
def test_a_library_names_the_feature_whose_spectrum_it_matches(file):
    entry = f"Name: Caffeine\nFormula: {CAFFEINE}\nPrecursorMZ: 195.0876\nNum Peaks: 3\n"
    entry += "83.06 5\n110.07 30\n138.07 99\n"
    spectra = [
        Spectrum(0, 195.0877, np.array([83.061, 110.071, 138.066]), np.array([60.0, 280, 1000])),
        Spectrum(1, 195.0878, np.array([70.0, 110.071, 150.0]), np.array([60.0, 280, 1000])),
    ]
    seeds, report = seeds_in(file(entry, "own.msp"), spectra=lambda: spectra)
    assert seeds == [("1", "Caffeine", CAFFEINE, "[M+H]+", "software")]
    assert list(report.skipped) == ["hits that score under 0.6"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,name\nX9,Caffeine\n", "line 2: no seed matches a feature: 'X9'"),
        ("id,mz\n1,195.0877\n", "no column 'name'"),
        ("name,formula\nCaffeine,C8H10N4O2\n", "Give each seed a feature's id"),
        ("feature_id,mz,name\n1,300.1,A\n", "different studies"),
        ("Name: A\nPrecursorMZ: 100\nNum Peaks: 1\n50 1\n", "Load the study's spectra first"),
    ],
)
def test_bad_files_are_refused(file, text, cause):
    with pytest.raises(InputError, match=cause):
        seeds_in(file(text))
