"""Direct infusion and group comparison, on public data."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from apexgraph.importers.infusion.files import infusion_files, read_infusions
from apexgraph.importers.infusion.settings import InfusionSettings
from apexgraph.models import LoadReport
from apexgraph.statistics.comparison import ComparisonSettings, compare
from apexgraph.workflows.samples import read_cohort


def read(path):
    return read_infusions(infusion_files([path]), InfusionSettings(), LoadReport())


def nearest(wanted, found):
    """For each wanted m/z, the index of the nearest that was found, and its distance in ppm."""
    distances = np.abs(np.asarray(found) / np.asarray(wanted)[:, None] - 1) * 1e6
    return distances.argmin(axis=1), distances.min(axis=1)


@pytest.mark.slow
def test_spiked_plasma_in_three_commands(cli, shared, study, tmp_path):
    sheet = tmp_path / "sheet.csv"
    sheet.write_text("sample,group\nC100A,C100\nC100B,C100\nC1A,C1\nC1B,C1\n")
    cli("load", "infusion", shared / "infusion/plasma_spiked", "--study", study, "--samples", sheet)
    cli("assign", "--study", study)
    cli("compare", "--study", study, "--groups", "C100", "C1", "--out", tmp_path)
    table = pd.read_csv(tmp_path / "comparison.tsv", sep="\t")
    peaks, truth = (
        pd.read_csv(shared / f"truth/plasma_spiked_pos.{part}.tsv", sep="\t") for part in ("peaks", "truth")
    )
    truth = truth.merge(peaks)
    rows, ppm = nearest(truth.mz, table.mz)
    ours, found = table.iloc[rows].reset_index(), ppm <= 5
    right = found & (ours.formula == truth.formula)
    higher = found & ((ours.fold_change >= 3) | (ours.absent_from == "C1"))
    print(f"Of {len(truth)} ions: {found.sum()} found, {right.sum()} right, {higher.sum()} higher in C100")
    assert right.mean() >= 0.9 and higher.mean() >= 0.85


def test_stitching_finds_the_peaks_of_dimspy_once(shared):
    ours = read(shared / "infusion/stitched/rep1.mzML").mz
    theirs = pd.read_csv(shared / "infusion/stitched/rep1_dimspy_peaks.txt", sep="\t").query(
        "fraction >= 0.5"
    )
    found = nearest(theirs.mz, ours)[1] <= 2
    print(f"{found.sum()} of {len(found)} DIMSpy peaks, among {len(ours)} features")
    assert found.mean() >= 0.95
    assert (np.diff(ours) / ours[1:]).min() > 3e-6


def test_a_switching_run_gives_both_polarities(shared):
    table = read(shared / "infusion/polarity_switching.mzML.gz")
    is_positive = np.array(table.polarity) == "positive"
    choline, lactate = 104.10699, 89.02442
    assert (nearest([choline, lactate], table.mz[is_positive])[1] < 10).tolist() == [True, False]
    assert (nearest([choline, lactate], table.mz[~is_positive])[1] < 10).tolist() == [False, True]


@pytest.fixture
def cohort(cli, graph, shared, study):
    cli("load", "features", shared / "cohort/mtbls79_matrix.tsv", "--study", study, "--polarity", "positive")
    cli(
        "load",
        "samples",
        shared / "cohort/mtbls79_samples.tsv",
        "--study",
        study,
        "--subject-column",
        "Class2",
    )
    return read_cohort(graph, study)


def test_cows_and_sheep_separate_and_shuffled_animals_do_not(cohort):
    table, samples = cohort
    real = compare(table, samples, ("C", "S"), ComparisonSettings()).summary
    print(real)
    assert real["q2"] > 0.8 and real["q2_intercept"] < 0 and real["permutation_p"] < 0.01
    assert (real["subjects_a"], real["subjects_b"]) == (10, 10) and real["significant"] > 500

    random = np.random.default_rng(0)
    species = {sample.subject: sample.group for sample in samples if sample.role == "sample"}
    shuffles = []
    for _ in range(20):
        drawn = dict(zip(species, random.permutation(list(species.values())).tolist(), strict=True))
        relabelled = [replace(sample, group=drawn.get(sample.subject)) for sample in samples]
        shuffles.append(compare(table, relabelled, ("C", "S"), ComparisonSettings(permutations=0)).summary)
    shuffled = pd.DataFrame(shuffles)[["q2", "significant", "selected"]]
    print(shuffled.agg(["median", "max"]))
    assert shuffled.q2.median() < 0 and (shuffled.significant == 0).mean() >= 0.9
