import numpy as np
import pytest
from pytest import approx

from apexgraph.errors import InputError
from apexgraph.graph.features import read_features
from apexgraph.graph.studies import has_study
from apexgraph.importers.infusion.groups import PeakList, group_peaks
from apexgraph.importers.infusion.mzml import read_scans
from apexgraph.importers.infusion.peaks import average_infusion
from apexgraph.importers.infusion.settings import InfusionSettings
from apexgraph.workflows.samples import read_samples
from tests.builders import ion_mz
from tests.cohort.mzml_files import scan, steady, write_mzml


@pytest.fixture
def averaged(tmp_path):
    def average(scans, side="positive", **settings):
        path = write_mzml(tmp_path / "run.mzML", scans)
        peaks = average_infusion(read_scans(path), InfusionSettings(**settings)).peaks[side]
        return dict(zip(peaks.mz.round(4).tolist(), peaks.intensities.tolist(), strict=True))

    return average


def test_only_the_plateau_is_averaged(averaged):
    solvent = steady({80.0: 10, 150.0: 1}, scans=20)
    assert averaged(solvent + steady({150.0: 100}) + solvent) == {150.0: 100}


def test_a_spit_of_the_spray_is_not_the_plateau(averaged):
    assert averaged([*steady({150.0: 100}), scan({99.0: 5000}), *steady({150.0: 100})]) == {150.0: 100}


def test_a_peak_must_be_in_a_quarter_of_the_scans(averaged):
    scans = steady({150.0: 100}, 9) + steady({150.0: 100, 200.0: 8}, 4) + steady({150.0: 100, 300.0: 8}, 3)
    assert list(averaged(scans)) == [150.0, 200.0]


def test_signal_to_noise_applies_only_where_noise_is_stated(averaged):
    peaks = {150.0: 1000, 200.0: 50}
    assert averaged(steady(peaks)) == peaks
    assert averaged(steady(peaks, noise=10)) == {150.0: 1000}


def test_thick_noise_does_not_pass_for_peaks(averaged):
    random = np.random.default_rng(0)
    scans = [scan(dict.fromkeys(random.uniform(100, 102, 1500), 10) | {101.0: 500}) for _ in range(8)]
    found = averaged(scans)
    assert 101.0 in found and len(found) < 20


@pytest.mark.parametrize("stated", [True, False])
def test_an_ion_in_two_windows_is_taken_once_from_the_deeper_one(averaged, stated):
    low = steady({71.0: 5, 145.0: 100, 165.0: 40}, window=stated and (70, 170))
    high = steady({145.0: 40, 150.0: 7, 165.0: 100, 239.0: 5}, window=stated and (140, 240), shift_ppm=2)
    found = averaged(low + high)
    assert list(found) == approx([71, 145, 150, 165, 239], abs=0.001)
    assert list(found.values()) == [5, 100, 7, 100, 5]


def test_resolved_neighbours_stay_apart_and_side_lobes_go(averaged):
    found = averaged(steady({200.0: 1000, 200.0008: 600, 300.0: 1000, 300.0012: 20}))
    assert list(found) == [200.0, 200.0008, 300.0]


def test_polarities_are_kept_apart(averaged):
    scans = steady({150.0: 1000}) + steady({150.0: 7}, polarity="negative")
    assert (averaged(scans), averaged(scans, "negative")) == ({150.0: 1000}, {150.0: 7})
    with pytest.raises(InputError, match="`polarity`"):
        averaged(steady({150.0: 1}, polarity=None))
    assert averaged(steady({150.0: 1}, polarity=None), "negative", polarity="negative") == {150.0: 1}


def test_a_group_has_one_peak_of_each_list_and_does_not_chain():
    random = np.random.default_rng(1)
    lists = [PeakList(random.uniform(100, 100.02, 30), random.lognormal(size=30)) for _ in range(12)]
    peaks, origin, group = group_peaks(lists, ppm=5)
    assert len(set(zip(origin, group, strict=True))) == len(peaks.mz) == 360
    assert max(np.ptp(np.log(peaks.mz[group == one])) for one in set(group)) <= 10e-6


def test_samples_are_aligned_and_the_blanks_are_removed(cli, graph, study, tmp_path):
    standard = ion_mz("C9H14D3NO4")
    background = {149.0233: 900, standard: 500}
    write_mzml(tmp_path / "blank.mzML", steady(background | {120.0: 10, 391.28: 50}))
    write_mzml(tmp_path / "a.mzML", steady(background | {120.0: 100, 300.0: 70}, shift_ppm=2))
    write_mzml(tmp_path / "b.mzML.gz", steady(background | {120.0: 5, 300.003: 60}, shift_ppm=-2))
    sheet = tmp_path / "sheet.csv"
    sheet.write_text("file,group,role\na.raw,ill,sample\nb,well,sample\nblank.mzML,,Blank\n")
    command = ["load", "infusion", tmp_path, "--study", study, "--samples", sheet, "--standard", "C9H14D3NO4"]

    assert "Skipped 2: features that the blanks hold" in cli(*command).err
    table = read_features(graph, study, intensities=True)
    assert table.samples == ["a", "b", "blank"]
    assert table.mz == approx([120, standard, 300, 300.003], rel=2.1e-6)
    assert np.nan_to_num(table.intensities).tolist() == [[100, 5, 10], [500] * 3, [70, 0, 0], [0, 60, 0]]
    assert [sample.role for sample in read_samples(graph, study)] == ["sample", "sample", "blank"]

    assert "Already loaded" in cli(*command).err
    assert "--replace" in cli(*command, "--min-samples", 2).err
    assert cli(*command, "--min-samples", 2, "--replace").code == 0
    assert len(read_features(graph, study)) == 2


def test_a_blank_counts_only_in_the_polarity_that_it_measured(cli, graph, study, tmp_path):
    write_mzml(tmp_path / "a.mzML", steady({100.0: 20, 200.0: 90}) + steady({100.0: 20}, polarity="negative"))
    write_mzml(tmp_path / "pos.mzML", steady({100.0: 9}))
    write_mzml(tmp_path / "neg.mzML", steady({50.0: 9}, polarity="negative"))
    (tmp_path / "sheet.csv").write_text("sample,class\na,x\npos,blank\nneg,blank\n")
    cli("load", "infusion", tmp_path, "--study", study, "--samples", tmp_path / "sheet.csv")
    assert read_features(graph, study).ids == ["pos_200.00000", "neg_100.00000"]


@pytest.mark.parametrize(
    ("scans", "options", "message"),
    [
        ([scan({100.0: 1}, mode="MS:1000128")], [], "b.mzML, line 3: the scans are profile data"),
        ([scan({100.0: 1}, level=2)], [], "b.mzML: the file holds no MS1 scan"),
        (steady({100.0: 1}), ["--polarity", "negative"], "no negative scans"),
        (steady({300.0: 1}), ["--min-samples", "2"], "no feature is left"),
        (steady({100.0: 1}), ["--ppm", "0"], "--ppm must be between"),
    ],
    ids=["profile", "no MS1", "other polarity", "nothing shared", "bad option"],
)
def test_one_bad_file_leaves_no_study(cli, graph, study, tmp_path, scans, options, message):
    files = write_mzml(tmp_path / "a.mzML", steady({100.0: 1})), write_mzml(tmp_path / "b.mzML", scans)
    result = cli("load", "infusion", *files, "--study", study, *options)
    assert result.code == 1 and message in result.err
    assert not has_study(graph, study)
