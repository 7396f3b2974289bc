import gzip

import pytest

from apexgraph.errors import InputError
from apexgraph.importers.spectra.files import read_spectrum_file
from apexgraph.importers.spectra.joining import join_spectra
from apexgraph.importers.text import limits
from apexgraph.workflows.load import read_study_files
from tests.builders import make_table

FEATURES = make_table([281.2013, 352.1888, 352.1889], rt_s=[60, 300, 420], ids=["0", "007", "7"])


def block(*headers, peaks="50.5 10\n60.5 20"):
    return "\n".join(["BEGIN IONS", *headers, peaks, "END IONS\n"])


def join(path, **options):
    spectra, report = join_spectra(read_spectrum_file(path), FEATURES, **options)
    return [FEATURES.ids[spectrum.position] for spectrum in spectra], report


@pytest.mark.parametrize(
    ("header", "mz"),
    [
        ("PEPMASS=281,2013", 281.2013),
        ("PEPMASS=352.1888 836632.25 2+", 352.1888),
        ("PEPMASS=352.1888\nCHARGE=2+", 352.1888),
        ("pepmass = 352.1888\t100", 352.1888),
        ("PRECURSOR_MZ=352.1888", 352.1888),
    ],
)
def test_the_precursor_is_the_first_number(file, header, mz):
    assert read_spectrum_file(file(block(header))).records[0].precursor_mz == mz


@pytest.mark.parametrize(
    "peaks",
    [
        "60.5 20\n50.5 10\n70.5 0",
        "50,5\t10\n60,5\t2,0E1",
        "50.5 10 1+\n60.5 20 1+",
        '50.5\t10\t"C4H2; 1.2 ppm"\n60.5\t20\t""\t""',
        "50.5\t10\t\t\n\t\t\n60.5\t\t20",
        "50.5 10; 60.5 20;",
        "(50.5 10) (60.5 20)",
        "50.5,10\n60.5,20",
    ],
)
def test_peaks_in_any_spelling(file, peaks):
    msp = f"Name: 2,3-diol: a\nFormula:\nComments: :\nPrecursorMZ: 100\nNum Peaks: 2\n{peaks}\n\n"
    for text in (block("PEPMASS=100", peaks=peaks), msp):
        records = read_spectrum_file(file(gzip.compress((text * 2).encode()))).records
        assert [(r.mz.tolist(), r.intensities.tolist()) for r in records] == [([50.5, 60.5], [10, 20])] * 2
    assert (records[1].name, records[1].line) == ("2,3-diol: a", msp.count("\n") + 1)


@pytest.mark.parametrize(
    "key",
    ["FEATURE_ID={}", "SCANS={}", "CLUSTER_ID={}", "id={}", "COMMENT=|PEAKID={}|", "TITLE=Unknown ({})"],
)
def test_the_key_is_found(file, key):
    text = block(key.format("0"), "PEPMASS=281.2013") + block(key.format("007"), "PEPMASS=352.1888")
    assert join(file(text))[0] == ["0", "007"]


def test_a_key_that_mz_does_not_confirm_gives_way_to_one_that_it_does(file):
    text = block("SCANS=7", "id=0", "PEPMASS=281.2013") + block("SCANS=0", "id=7", "PEPMASS=352.1889")
    ids, report = join(file(text))
    assert ids == ["0", "7"]
    assert "joined by ID, confirmed by m/z" in report.notes[0]


@pytest.mark.parametrize("times", ["RTINSECONDS=62 418", "RTINSECONDS=1.0 7.0", "RTINMINUTES=1.0 7.0"])
@pytest.mark.parametrize("same_id", ["TITLE=none", "FEATURE_ID=0", "SCANS=-1"])
def test_without_a_usable_key_mz_and_time_decide(file, times, same_id):
    key, values = times.split("=")
    pairs = zip([281.2013, 352.1888], values.split(), strict=True)
    assert join(file("".join(block(same_id, f"PEPMASS={mz}", f"{key}={rt}") for mz, rt in pairs)))[0] == [
        "0",
        "7",
    ]


def test_ms1_empty_repeated_and_foreign_blocks_are_counted(file):
    own = ("FEATURE_ID=0", "PEPMASS=281.2013")
    text = (
        block(*own, "MSLEVEL=1", peaks="281.2 9999") + block(*own, peaks="") + block(*own, peaks="70.5 500")
    )
    text += block(*own) + block("FEATURE_ID=99", "PEPMASS=500.5")
    [spectrum], report = join_spectra(read_spectrum_file(file(text)), FEATURES)
    assert spectrum.mz.tolist() == [70.5]
    assert [len(places) for places in report.skipped.values()] == [1, 1, 1, 1]
    assert report.skipped["spectra without a feature"] == ["line 23"]


@pytest.mark.parametrize("key", ["FEATURE_ID", "SCANS"])
def test_another_studys_spectra_are_refused_for_their_mz(file, key):
    text = block(f"{key}=0", "PEPMASS=150.05") + block(f"{key}=7", "PEPMASS=410.3")
    with pytest.raises(
        InputError, match=r"line 1: the m/z of 2 of the 2 .* 150.0500, but feature 0 is at 281.2013"
    ):
        join(file(text))


def test_spectra_of_a_renumbered_table_join_by_mz_on_request(file):
    path = file(block("FEATURE_ID=7", "PEPMASS=281.2013", "RTINSECONDS=60"))
    with pytest.raises(InputError, match="`spectrum_key` mz"):
        join(path)
    assert join(path, key="mz")[0] == ["0"]


@pytest.mark.parametrize("charge", ["0", "-0", "0+", "0-", "-1-", "", "1+"])
def test_no_charge_overrules_the_adducts_or_the_user(file, charge):
    spectra = file(block("FEATURE_ID=1", "PEPMASS=200.1", f"CHARGE={charge}" * bool(charge)), "a.mgf")
    for adduct, given, expected in [
        ("M-H", None, "negative"),
        ("M+H", None, "positive"),
        ("", "positive", "positive"),
        ("", "negative", "negative"),
    ]:
        files = read_study_files(file(f"id,mz,adduct\n1,200.1,{adduct}\n"), spectra=spectra, polarity=given)
        assert (files.table.polarity, len(files.spectra.items)) == ([expected], 1)


def test_spectra_settle_the_unit_and_the_polarity(file):
    spectra = file(
        block("FEATURE_ID=1", "PEPMASS=200.1", "RTINSECONDS=3600", "ION=[M-H]-", "CHARGE=1+"), "a.mgf"
    )
    table = read_study_files(file("id,mz,rt\n1,200.1,60\n"), spectra=spectra).table
    assert (table.rt_s.tolist(), table.polarity) == ([3600], ["negative"])


def test_spectra_that_contradict_the_study_give_warnings(file, caplog):
    join(file(block("FEATURE_ID=0", "PEPMASS=281.2013", "RTINSECONDS=3600", "IONMODE=Negative")))
    assert "--polarity negative --replace" in caplog.text
    assert "--rt-unit min --replace" in caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\n", "the file is empty"),
        ("id,mz\n1,2\n", "no BEGIN IONS"),
        (block("PEPMASS=1") + "BEGIN IONS\nPEPMASS=2\n50 1", "line 6: this spectrum has no END IONS"),
        ("Name: a\nNum Peaks: 3\n", "line 2: the peaks of this spectrum are missing"),
        (block("PEPMASS=heavy"), "precursor 'heavy' is not a number"),
        (block("PEPMASS=1", peaks="50 1\n60 much"), "line 4: '60 much' is not a peak"),
        (block("PEPMASS=999.9", "RTINSECONDS=5"), "the spectra match no feature"),
        (block("PEPMASS=281.2013", "MSLEVEL=1"), "every spectrum is MS1"),
        (block("PEPMASS=1", peaks="50 1\n" * (limits.MAX_PEAKS + 1)), "limit of 100,000 peaks"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_files_are_refused(file, text, cause):
    with pytest.raises(InputError, match=cause):
        join(file(text))


ENTRY = "Name: Adenine\nPrecursorMZ: 136.0618\nFormula: C5H5N5\nNum Peaks: 2\n92.02 5\n119.04 9\n"


@pytest.mark.parametrize("gap", ["", "\n"])
@pytest.mark.parametrize(
    "order", [(0, 3, 1, 2, 4, 5), (3, 0, 1, 2, 4, 5), (0, 1, 3, 4, 5, 2), (0, 1, 2, 4, 5), (1, 2, 0, 3, 4, 5)]
)
def test_an_msp_entrys_keys_may_stand_anywhere(file, order, gap):
    entry = "".join(ENTRY.splitlines(keepends=True)[at] for at in order) + gap
    records = read_spectrum_file(file(entry + entry.replace("Adenine", "Isomer"))).records
    found = [(r.name, r.precursor_mz, r.get("formula"), r.mz.tolist()) for r in records]
    assert found == [(name, 136.0618, "C5H5N5", [92.02, 119.04]) for name in ("Adenine", "Isomer")]
    assert [record.line for record in records] == [1, entry.count("\n") + 1]


@pytest.mark.parametrize(
    "bad",
    [
        *(f"Num Peaks: 1\n{peak}" for peak in ("NA NA", "NaN\tNaN", "null null", "NA", "no data")),
        "Num Peaks: 0",
        "PrecursorMZ: unknown\nNum Peaks: 1\n50 1",
    ],
)
def test_one_bad_entry_does_not_cost_the_library(file, bad):
    records = read_spectrum_file(file(f"Name: Broken\n{bad}\n\n{ENTRY}")).records
    assert [(record.name, len(record.mz)) for record in records] == [("Broken", 0), ("Adenine", 2)]


@pytest.mark.parametrize(
    ("heading", "key", "values"),
    [("CCS (Å²)", "COLLISIONCROSSSECTION", (201.5, 207.9)), ("1/K0", "ION_MOBILITY", (0.981, 1.012))],
)
def test_mobility_tells_twins_apart(file, heading, key, values):
    table = file(f"id,mz,rt_s,{heading}\nA,400.25,90,{values[0]}\nB,400.25,90,{values[1]}\n")
    own = ("PEPMASS=400.25", "RTINSECONDS=90")
    text = block(*own, f"{key}={values[1]}", peaks="70 1") + block(*own, f"{key}={values[0]}", peaks="80 1")
    spectra = read_study_files(table, spectra=file(text + block(*own, peaks="90 99"), "a.mgf")).spectra
    assert [(s.position, s.mz.tolist()) for s in spectra.items] == [(0, [80]), (1, [70])]
    assert ["several features" in reason for reason in spectra.report.skipped] == [True]


def test_bare_ids_find_the_features_of_two_joined_modes(file):
    table = file("id,mz,polarity\n1,200.1,pos\n2,300.1,pos\n1,198.1,neg\n")
    text = block("FEATURE_ID=1", "PEPMASS=198.1") + block("FEATURE_ID=2", "PEPMASS=300.1", "CHARGE=2+")
    files = read_study_files(table, spectra=file(text, "a.mgf"))
    assert [files.table.ids[s.position] for s in files.spectra.items] == ["pos_2", "neg_1"]
    assert files.table.charges.tolist() == [0, 2, 0]
