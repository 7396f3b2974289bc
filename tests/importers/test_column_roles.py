"""What each column is taken for, in layouts that its heading alone does not settle."""

import numpy as np
import pytest

from apexgraph.errors import InputError
from apexgraph.importers.tables.columns import Columns
from apexgraph.importers.tables.features import read_feature_file


@pytest.fixture
def read(file):
    return lambda text, **options: read_feature_file(file(text), **options)


@pytest.mark.parametrize(
    "text",
    [
        "m/z,Intensity,Relative,Resolution,Charge,Baseline,Noise\n133.0142,7000,35,90000,0,12,80\n",
        "No.\tm/z\tI\tRes.\tS/N\tI %\n1\t133.0142\t7000\t400000\t30\t35\n",
        "m/z,I\n133.0142,7000\n",
        "m/z,z,Abund,Abund %,Max Abund,Sat\n133.0142,1,7000,35,7100,0\n",
        "Index,m/z,Peak Height,Resolving Power,S/N,Ion Charge\n0,133.0142,7000,400000,30,-1\n",
        "Mass,Intensity,Resolution\n133.0142,7000,90000\n",
        "SPECTRUM - MS\nrun.raw\nFTMS + c ESI Full ms\nData points: 1\nMass\tIntensity\n133.0142\t7000\n",
    ],
)
def test_a_peak_list_has_one_intensity_and_no_samples(read, text):
    table = read(text).table
    assert (table.mz.tolist(), table.samples, table.intensity.tolist()) == ([133.0142], [], [7000])


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("C,H,O,N,13C,Cl,O/C,H/C,AI,NOSC", "4,6,5,0,0,0,1.25,1.5,0,1", "7,6,5,0,1,0,0.7,0.9,0.3,0.6"),
        ("nC,nH,nO", "4,6,5", "7,6,5"),
        ("Lignin_like,Lignin_rich", "1,0", "0,1"),
        ("fit", "0.93", "0.71"),
        ("offset", "-250.5", "120.5"),
        ("expectation", "133.0143", "169.0141"),
        ("elutes", "2.1", "5.9"),
    ],
)
def test_numbers_that_describe_the_feature_are_no_samples(read, headings, first, second):
    found = read(f"mz,rt_min,{headings},bog_1,bog_2\n133.0142,2,{first},8e4,7e4\n169.0142,6,{second},500,0\n")
    assert found.table.samples == ["bog_1", "bog_2"]
    assert found.report.columns["left out"] == headings.split(",")


@pytest.mark.parametrize("names", ["A,B,C,D,E,F,G,H,I", "Baseline,Res,Sus", "HC,AD,water", "I,II,III"])
def test_samples_that_sound_like_properties_stay(read, names):
    values = ",".join(["40"] * len(names.split(",")))
    assert read(f"mz,{names}\n133.0142,{values}\n").table.samples == names.split(",")


@pytest.mark.parametrize("heading", ["ret", "Ret.", "t_ret", "Elution time", "BaseRt", "when"])
def test_times_under_another_heading(read, heading):
    table = read(f"name,{heading},mz,a1,a2\nM133T75,75.4,133.0142,5,6\nM169T412,412.1,169.0142,7,8\n").table
    assert (table.rt_s.tolist(), table.samples) == ([75.4, 412.1], ["a1", "a2"])


def test_a_column_that_may_be_times_is_asked_about(read):
    text = "when,mz,a1,a2\n75.4,133.0142,5,6\n412.1,169.0142,7,8\n"
    with pytest.raises(InputError, match="'when' may hold retention times or a sample's"):
        read(text)
    assert read(text, columns=Columns(rt="when")).table.samples == ["a1", "a2"]
    assert read(text, columns=Columns(samples=".")).table.samples == ["when", "a1", "a2"]


@pytest.mark.parametrize(
    "headings",
    [
        "wt_1,wt_2,Group Area: wt,# ChemSpider Results",
        "Area: wt_1 (F1),wt_2,Group Area: wt,Peak Rating: wt_1 (F1)",
        "Area..wt_1..F1.,Area..wt_2..F2.,Group.Area..wt,X..ChemSpider.Results",
    ],
)
def test_renamed_areas_are_still_samples(read, headings):
    table = read(f"Calc. MW,m/z,RT [min],Area (Max.),{headings}\n134.0215,133.0142,2,60,50,60,55,3\n").table
    assert (table.samples, table.intensities.tolist()) == (["wt_1", "wt_2"], [[50, 60]])


@pytest.mark.parametrize("form", ["{s} {m}", "{m}[{s}]", "[{m}] {s}", "{s}_{m}"])
def test_of_several_measures_of_a_sample_the_area_counts(read, form):
    headings = ",".join(form.format(s=s, m=m) for s in ("ko", "wt") for m in ("RT", "Height", "Area"))
    table = read(f"mz,{headings}\n133.0142,2.0,5,50,2.2,6,60\n").table
    assert (table.samples, table.intensities.tolist()) == (["ko", "wt"], [[50, 60]])
    assert table.rt_s.tolist() == pytest.approx([126])


@pytest.mark.parametrize(
    "text",
    [
        "Molecule Name,Replicate Name,Precursor Mz,Product Mz,Retention Time,Area\n"
        "Malate,r1,133.0142,133.0142,1.9,10\nMalate,r1,133.0142,115.0037,1.9,3\n"
        "Malate,r2,133.0142,133.0142,2.1,20\nGallate,r1,169.0142,169.0142,#N/A,#N/A\n"
        "Gallate,r2,169.0142,169.0142,6,40\n",
        "groupId,sample,peakMz,rt,peakArea\n1,r1,133.0141,1.9,10\n1,r2,133.0143,2.1,20\n2,r2,169.0142,6,40\n",
        "mz;rt;vial;intensity\n133,0142;2;r1;10\n133,0142;2;r2;20\n169,0142;6;r2;40\n",
        "id,mz,rt,File,Area\n1,133.0142,2,r1,10\n2,133.0142,2,r2,20\n3,169.0142,6,r2,40\n",
    ],
    ids=["Skyline", "El-MAVEN", "tidy", "numbered rows"],
)
def test_a_row_for_each_ion_and_run(read, text):
    table = read(text).table
    assert (table.mz.tolist(), table.rt_s.tolist()) == (pytest.approx([133.0142, 169.0142]), [120, 360])
    assert (table.samples, np.nan_to_num(table.intensities).tolist()) == (["r1", "r2"], [[10, 20], [0, 40]])


def test_isomers_with_their_best_file_are_not_merged(read):
    assert len(read("mz,rt,file,area\n133.0142,2,r1,10\n133.0142,6,r2,20\n").table) == 2


def test_the_measure_of_a_long_table_can_be_chosen(read):
    text = "name,mz,run,area,height\nMalate,133.0142,r1,10,1\nMalate,133.0142,r2,20,2\n"
    assert read(text, columns=Columns(samples="height")).table.intensities.tolist() == [[1, 2]]


def test_a_sample_and_its_replicate_name_a_run(read):
    rows = (
        f"{name},133.0142,{run},5\n"
        for name, run in [("Malate", "a,1"), ("malate", "a,2"), ("Malate", "b,1")]
    )
    table = read("name,mz,sample,replicate,area\n" + "".join(rows)).table
    assert (len(table), table.samples) == (1, ["a_1", "a_2", "b_1"])


def test_a_sample_that_is_mostly_under_the_limit_stays(read):
    assert read("mz,s1,s2\n133.0142,5,<LOD\n169.0142,6,7\n").table.samples == ["s1", "s2"]


def test_an_ion_twice_in_a_run_is_refused(read):
    with pytest.raises(InputError, match=r"line 4: .* twice in 'r2'"):
        read("name,mz,sample,area\nMalate,133.0142,r1,1\nMalate,133.0142,r2,2\nMalate,133.0142,r2,3\n")


@pytest.mark.parametrize(
    "label",
    [
        *("{mz}_{min}", "{min}/{mz}", "{mz}__{s}", "X{mz}_{min}", "M{mz}T{s}", "{min}_{mz}m/z"),
        *("7/{mz}mz/{min}min", "{s}/{mz}", "{mz} m/z @ {min} min", "{min}_{neutral}n", "{neutral} Da {s} s"),
    ],
)
def test_a_mass_and_a_time_in_one_column(read, label):
    ions = [(133.0142, 2.5), (169.0142, 6.25)]
    ids = [label.format(mz=mz, min=rt, s=rt * 60, neutral=round(mz + 1.00728, 4)) for mz, rt in ions]
    upright = f"Sample\ta1\ta2\nLabel\tx\ty\n{ids[0]}\t1\t2\n{ids[1]}\t3\t4\n"
    turned = f"Sample\tLabel\t{ids[0]}\t{ids[1]}\na1\tx\t1\t3\na2\ty\t2\t4\n"
    for text, columns in ((upright, None), (upright, Columns(mz="Sample")), (turned, None)):
        table = read(text, polarity="negative", columns=columns).table
        assert table.mz.tolist() == pytest.approx([133.0142, 169.0142], abs=1e-4)
        assert (table.ids, table.rt_s.tolist(), table.samples) == (ids, [150, 375], ["a1", "a2"])


def test_labels_that_read_either_way_are_asked_about(read):
    with pytest.raises(InputError, match="either number may be the m/z"):
        read("peak,a1\n133.01_250.12,5\n")
    assert read("rt_mz,a1\n133.01_250.12,5\n", rt_unit="s").table.mz.tolist() == [250.12]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Compound,Mass,Ionization mode\n134.0215@2.1,134.0215,ESI-\n", {}),
        ("Mass,Formula,polarity\n134.0215,C4H6O5,neg\n", {}),
        ("Mass,Formula\n133.0142,C4H6O5\n", {}),
        ("Mass,C,H,O\n133.0142,4,6,5\n", {}),
        ("Mass,Neutral mass\n133.0142,134.0215\n", {}),
        ("MW,z,polarity\n268.0430,2,neg\n", {}),
        ("Mass\n134.0215\n", {"columns": Columns(neutral_mass="Mass"), "polarity": "negative"}),
    ],
)
def test_masses_are_neutral_or_not_as_their_neighbours_show(read, text, options):
    table = read(text, **options).table
    assert (table.mz.tolist(), table.polarity) == (pytest.approx([133.0142], abs=1e-4), ["negative"])


def test_a_mass_that_nothing_explains_is_asked_about(read):
    with pytest.raises(InputError) as raised:
        read("Mass,RT,a1\n134.0215,2,5\n")
    assert "--mz-column; if not, as --neutral-mass-column" in raised.value.with_flags


@pytest.mark.parametrize(("latest", "unit"), [(12, "min"), (700, "s")])
def test_el_mavens_unit_follows_the_range(read, latest, unit):
    assert read(f"groupId,medMz,medRt,parent,a1\n1,133.0142,{latest},133,5\n").rt_unit == unit


def test_a_heading_does_not_make_a_run_of_hours(read):
    with pytest.raises(InputError, match="may be seconds or minutes"):
        read("mz,RT [min]\n133.0142,480\n")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("#METABOLOMICS WORKBENCH x\nVERSION\t1\n", "mwTab is not read"),
        ('{"METABOLOMICS WORKBENCH": {"VERSION": "1"}}', "mwTab is not read"),
        ('<?xml version="1.0"?>\n<indexedmzML>', "raw scans"),
        ('<?xml version="1.0"?>\n<featureMap>', "OpenMS's XML"),
        ("<!DOCTYPE html>\n<html>", "web page"),
        ('[{"mz": 1}]', "JSON"),
        ("Name: a\nNum Peaks: 1\n50 1\n", "these are spectra"),
    ],
)
def test_other_kinds_of_file_are_refused_by_name(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
