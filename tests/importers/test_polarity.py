import pytest

from apexgraph.errors import InputError
from apexgraph.importers.tables.features import read_feature_file
from apexgraph.importers.tables.polarity import polarity_of_word
from apexgraph.workflows.load import read_study_files


@pytest.mark.parametrize(
    ("heading", "positive", "negative"),
    [
        ("z", "+1", "-2"),
        ("Charge", "2+", "1-"),
        ("charge", "positive", "negative"),
        ("Polarity", "ESI(+)", "ESI(−)"),
        ("Ionisation", "+ESI", "-ESI"),
        ("Ion mode", "+ve", "-ve"),
        ("Mode", "HILIC-pos", "RPNEG"),
        ("Platform", "LC/MS Pos Early", "LC/MS Neg"),
        ("whatever", "C18 positive", "HILIC negative"),
    ],
)
def test_each_row_has_its_own_polarity_and_id(file, heading, positive, negative):
    table = read_feature_file(
        file(f"id,mz,{heading},a1\n1,148.06,{positive},5\n1,146.05,{negative},6\n")
    ).table
    assert (table.polarity, table.ids, table.samples) == (
        ["positive", "negative"],
        ["pos_1", "neg_1"],
        ["a1"],
    )


@pytest.mark.parametrize("word", ["pos/neg", "ESI+/-", "LC-MS", "DDA", "position", "ESI (+/-)", ""])
def test_words_that_are_no_polarity(word):
    assert polarity_of_word(word) is None


def test_a_column_of_results_is_no_polarity(file):
    assert read_feature_file(file("mz,correlation\n148.06,negative\n")).polarity_assumed


def test_a_dropped_sign_does_not_overrule_the_adducts(file):
    table = read_feature_file(file("mz,charge,adduct\n146.05,1,[M-H]-\n145.06,-1,\n")).table
    assert table.polarity == ["negative"] * 2


def test_ids_that_repeat_within_a_polarity_are_refused(file):
    with pytest.raises(InputError, match="line 4: the id '1' is repeated from line 3"):
        read_feature_file(file("id,mz,mode\n1,148.06,pos\n1,146.05,neg\n1,145.06,neg\n"))


@pytest.mark.parametrize("line", ["FTMS - p ESI Full ms [70.00-900.00]", "Polarity: negative", "-ESI Scan"])
def test_the_lines_above_the_header_show_it(file, line):
    assert (
        read_feature_file(file(f"{line}\nmz,a1,a2\n146.05,1,2\n145.06,3,4\n")).table.polarity[0] == "negative"
    )


@pytest.mark.parametrize(
    ("name", "samples", "side", "warning"),
    [
        ("liver_neg.csv", "a1", "negative", "from the file's name alone"),
        ("liver.csv", "wt_neg_1", "negative", "from the samples' names alone"),
        ("triple-negative.csv", "a1", "positive", "POSITIVE IS ASSUMED"),
    ],
)
def test_a_name_never_decides_quietly(file, caplog, name, samples, side, warning):
    assert read_feature_file(file(f"mz,{samples}\n146.05,1\n", name)).table.polarity == [side]
    assert warning in caplog.text


@pytest.mark.parametrize(
    "stated",
    ["IonMode\n7\t0.9\t9\tGlutamate\t146.046\tNegative", "Adduct\n7\t0.9\t9\tGlutamate\t146.046\tM-H"],
)
def test_library_hits_show_it(file, stated):
    hits = file(f"#Scan#\tMQScore\tSharedPeaks\tCompound_Name\tSpecMZ\t{stated}\n", "hits.tsv")
    files = read_study_files(file("id,mz\n7,146.0459\n"), seeds=hits)
    assert (files.table.polarity, files.features.polarity_assumed) == (["negative"], False)
