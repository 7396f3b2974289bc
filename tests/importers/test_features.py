import numpy as np
import pytest

from apexgraph.errors import InputError
from apexgraph.importers.tables.columns import Columns
from apexgraph.importers.tables.features import read_feature_file
from apexgraph.importers.text import limits

# Each holds one feature, at m/z 195.0877 and 90 s, with 10 in sample A1 and 20 in B1.
EXPORTS = {
    "plain": "Feature;Mass-to-charge;Ret. time (sec);Charge;A1;B1;Mean A;SD A;p-value;QC CV;log2FC\n"
    "7;195,0877;90;1;10;20;1;2;0,5;3;1\n",
    "MZmine": "row ID,row m/z,row retention time,row number of detected peaks,A1 Peak height,A1 Peak area,"
    "B1 Peak area,\n7,195.0877,1.5,2,1,10,20,\n",
    "MZmine full": "area,mz_range:min,id,mz,rt,datafile:A1:mz,datafile:A1:area,datafile:B1:area\n"
    "5,195,7,195.0877,1.5,195.1,10,20\n",
    "MS-DIAL": "\t\t\tClass\ta\tb\tNA\tNA\n\t\t\tFile type\tSample\tBlank\tNA\tNA\n"
    "Alignment ID\tAverage Rt(min)\tAverage Mz\tMS/MS spectrum\tA1\tB1\ta\tb\n"
    "7\t1.5\t195.0877\t\t10\t20\t1\t2\n",
    "XCMS": '"mzmed","mzmin","rtmed","rtmin","rtmax","npeaks","KO","WT","A1","B1","pcgroup"\n'
    '"7",195.0877,195,90,88,92,2,1,1,10,20,4\n"8",300.1,300,400,398,402,2,2,0,5,6,5\n',
    "MetaboScape": "FEATURE_ID,RT,PEPMASS,ADDUCT,MaxIntensity,A1,B1,A_MeanIntensity\n"
    "7,90,194.08042,ION=[M+H]+,20,10,20,15\n8,400,300.1,ION=[M+Na]+,1,1,1,1\n",
    "Progenesis QI": ",,,,,Normalised abundance,,Raw abundance,,\n"
    "Compound,Neutral mass (Da),Charge,m/z,Retention time (min),A1,B1,A1,B1,Fit\n"
    "7,,1,195.0877,1.5,1,2,10,20,50\n",
    "Compound Discoverer": "Compounds ID,Calc. MW,RT [min],Reference Ion,Area (Max.),Area: A1 (F1),"
    "Area: B1 (F2),Group Area: A\n7,194.08042,1.5,[M+H]+1,20,10,20,15\n",
    "OpenMS": "#MAP\tid\tfilename\n#CONSENSUS\trt_cf\tmz_cf\tintensity_cf\tid\tmz_0\tintensity_0\t"
    "intensity_1\nMAP\t0\t/data/A1\nMAP\t1\tB1\nCONSENSUS\t90\t195.0877\t15\t7\t195.1\t10\t20\n",
    "asari": "id_number\tmz\trtime\tcSelectivity\tsnr\tA1\tB1\n7\t195.0877\t90\t1\t5\t10\t20\n",
    "El-MAVEN": "groupId,medMz,medRt,maxQuality,parent,A1,B1\n7,195.0877,1.5,0.8,195.0877,10,20\n",
    "MetaboLights MAF": "metabolite_identification\tmass_to_charge\tretention_time\ttaxid\t"
    "smallmolecule_abundance_std_error_sub\tid\tA1\tB1\n\t195.0877\t1.5\t9606\t\t7\t10\t20\n",
    "mzTab-M": "MTD\tassay[1]\tA1\nMTD\tassay[2]\tB1\nSFH\tSMF_ID\texp_mass_to_charge\t"
    "retention_time_in_seconds\tabundance_assay[1]\tabundance_assay[2]\nSMF\t7\t195.0877\t90\t10\t20\n",
}


@pytest.mark.parametrize("name", EXPORTS)
def test_each_format_is_recognised_with_just_its_samples(file, name):
    read = read_feature_file(file(EXPORTS[name]))
    table = read.table
    assert (read.format, table.ids[0], table.samples) == (name, "7", ["A1", "B1"])
    assert [table.mz[0], table.rt_s[0], *table.intensities[0]] == pytest.approx([195.0877, 90, 10, 20])


def test_our_own_mztab_keeps_the_features_ids(file):
    text = "MTD\tmzTab-ID\tx\nSFH\tSMF_ID\texp_mass_to_charge\topt_global_feature_id\nSMF\t1\t100.1\tF07\n"
    assert read_feature_file(file(text)).table.ids == ["F07"]


def test_a_transposed_matrix(file):
    table = read_feature_file(file("mz\t100.1\t200.2\nrsd_all\t5\t6\nA1\t1\t2\nB1\t3\t4\n")).table
    assert (table.mz.tolist(), table.samples) == ([100.1, 200.2], ["A1", "B1"])
    assert table.intensities.tolist() == [[1, 3], [2, 4]]
    assert np.isnan(table.rt_s).all()


def test_a_matrix_may_have_its_ids_in_any_column(file):
    matrix = file("B,A,name\n4,3,F2\n2,1,F1\n", "matrix.txt")
    table = read_feature_file(file("id,mz\nF1,100.1\nF2,200.2\n"), intensities=matrix).table
    assert (table.samples, table.intensities.tolist()) == (["B", "A"], [[2, 1], [4, 3]])


@pytest.mark.parametrize(("moved", "samples"), [("QC,A_1.d,A_2.d", 3), ("length,width,depth", 0)])
def test_samples_may_have_been_moved_before_a_programs_own_columns(file, moved, samples):
    text = f"{moved},FEATURE_ID,RT,PEPMASS,ADDUCT\n5,6,7,1,4.29,217.1797,\n"
    assert read_feature_file(file(text)).table.samples == moved.split(",")[:samples]


def test_samples_that_sound_like_statistics_are_kept(file):
    names = ["SD_1", "Fc_1rep", "WT_5min", "Std_mix", "QC", "Blank", "N", "mean_3.mzML"]
    table = read_feature_file(file(f"mz,{','.join(names)}\n100.1{',5' * len(names)}\n")).table
    assert table.samples == names


def test_numbered_statistics_and_a_row_of_groups_are_left_out(file):
    text = "mz,RT (min),RT (s),log2fold,mean1,sd1,ko15\nLabel,,,,,,KO\n100.1,1,60,2,3,4,5\n"
    table = read_feature_file(file(text)).table
    assert (table.samples, table.intensities.tolist()) == (["ko15"], [[5]])


def test_a_comma_in_every_name_is_not_taken_for_row_names(file):
    read = read_feature_file(file("id,mz,name\n1,77.0597,1,2-Propanediol\n2,91.0754,2,3-Butanediol\n"))
    assert read.table.mz.tolist() == [77.0597, 91.0754]
    assert [seed.name for seed in read.seeds] == ["1,2-Propanediol", "2,3-Butanediol"]


def test_ids_stay_text(file):
    ids = ["0", "7", "007", "1E5", "675022699420698268", "675022699420698269", "NA"]
    text = "id,mz\n" + "".join(f"{id_},{100.5 + row}\n" for row, id_ in enumerate(ids))
    assert read_feature_file(file(text)).table.ids == ids


def test_options_name_the_columns(file):
    path = file("what,heft,when,who,x1,x2\nalpha,195.0877,1.5,Caffeine,1,2\n")
    with pytest.raises(InputError, match=r"no column 'm/z' \(the columns are: what, heft.*Columns\(mz="):
        read_feature_file(path)
    read = read_feature_file(path, columns=Columns("what", "heft", "when", "who", samples="x2"))
    assert (read.table.ids, read.table.rt_s.tolist(), read.table.samples) == (["alpha"], [90], ["x2"])
    assert [seed.name for seed in read.seeds] == ["Caffeine"]


@pytest.mark.parametrize("matrix", ["name\tA\tB\nF2\t3\t4\nF1\t1\t2\n", "sample,F1,F2\nA,1,3\nB,2,4\n"])
def test_intensities_from_a_matrix_go_by_id(file, matrix):
    read = read_feature_file(file("id,mz\nF1,100.1\nF2,200.2\n"), intensities=file(matrix, "matrix.txt"))
    assert (read.table.samples, read.table.intensities.tolist()) == (["A", "B"], [[1, 2], [3, 4]])


@pytest.mark.parametrize(
    ("heading", "value", "seconds"),
    [
        ("rt", "12", 720),
        ("rt", "720", 720),
        ("rt_s", "12", 12),
        ("RT (min)", "70", 4200),
        ("rt", "70 min", 4200),
        ("rtinseconds", "12", 720),
        ("rtinseconds", "720", 720),
    ],
)
def test_the_rt_unit_is_found_and_reported(file, heading, value, seconds):
    read = read_feature_file(file(f"mz,{heading}\n100.1,{value}\n"))
    assert read.table.rt_s.tolist() == [seconds]
    assert any(note.startswith("Retention times: ") for note in read.report.notes)


def test_minutes_under_xcms_names_are_never_read_as_seconds(file):
    text = "name,mz,rt,npeaks\n{},200.2,58.13,1\n"
    assert read_feature_file(file(text.format("M200T3488"))).rt_unit == "min"
    with pytest.raises(InputError, match=r"may be seconds or minutes.*`rt_unit`"):
        read_feature_file(file(text.format("F1")))
    assert read_feature_file(file(text.format("F1")), rt_unit="min").table.rt_s[0] == pytest.approx(3487.8)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("mz,adduct,charge\n193.0731,[M-H]-,1\n100.1,,1\n", ["negative"] * 2),
        ("mz,formula\n193.0731,C8H10N4O2\n", ["negative"]),
        ("mz,polarity\n100.1,+\n100.1,-\n", ["positive", "negative"]),
        ("mz,adduct\n100.1,M+H\n100.1,M-H\n", ["positive", "negative"]),
        ("mz,QC_neg_1,Liver_NEG\n100.1,1,2\n", ["negative"]),
    ],
)
def test_polarity_is_inferred(file, text, expected):
    read = read_feature_file(file(text))
    assert (read.table.polarity, read.polarity_assumed) == (expected, False)


def test_an_unknown_polarity_is_assumed_aloud(file, caplog):
    path = file("mz,neg_control,position\n100.1,1,2\n")
    assert read_feature_file(path).polarity_assumed
    assert "POSITIVE IS ASSUMED" in caplog.text
    assert read_feature_file(path, polarity="negative").table.polarity == ["negative"]


def test_rows_without_an_mz_are_skipped_and_named(file):
    read = read_feature_file(file("id,mz,A\n1,100.1,5\n2,,5\n3,200.2,5\nTotal,300.3,15\n"))
    assert (read.table.ids, read.report.skipped) == (["1", "3"], {"rows with no m/z": ["line 3", "line 5"]})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,mz\na,100.1\nb,101.1\na,102.1\n", "line 4: the id 'a' is repeated from line 2"),
        ("id,mz\na,100.1\n,101.1\n", "line 3: this row has no id"),
        ("id,mz\na,100.1\nb,1950877\n", "line 3: '1950877' is not an m/z"),
        ("id,mz,rt\na,100.1,soon\n", "line 2: 'soon' in column 'rt' is not a number"),
        ("id,mass\na,100.1\n", "If 'mass' holds m/z values"),
        ("id,neutral mass\na,100.1\n", "holds neutral masses"),
        ("mz,adduct\n100.1,M+H\n101.1,M-H\n102.1,\n", "line 4: the table has ions of both polarities"),
        ("BEGIN IONS\nPEPMASS=100\nEND IONS\n", "these are spectra"),
        ("mz\n" + "100.1\n" * limits.MAX_FEATURE_ROWS, "limit of 1,000,000 rows"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_tables_are_refused(file, text, cause):
    with pytest.raises(InputError, match=cause):
        read_feature_file(file(text))
