from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from sklearn.cross_decomposition import PLSRegression
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict

from apexgraph.errors import InputError
from apexgraph.statistics.comparison import ComparisonSettings, compare
from apexgraph.statistics.plsda import fit_plsda, permute_by_subject
from tests.builders import ion_mz
from tests.cohort.cohorts import CHANGED, make_cohort


def run(table, samples, **settings):
    return compare(table, samples, ("A", "B"), ComparisonSettings(**{"permutations": 0} | settings))


def test_the_changed_features_are_found_through_any_dilution():
    table, samples = make_cohort()
    table.intensities *= np.random.default_rng(0).uniform(0.4, 2.5, len(samples))
    result = run(table, samples, permutations=20)
    passed = result.table.p_adjusted < 0.05
    assert passed[:CHANGED].all() and passed[CHANGED:].sum() <= 1
    assert result.table.selected[:CHANGED].all()
    assert result.table.selected.equals((result.table.vip > 1) & (result.table.p_value < 0.05))
    assert result.table.fold_change[:CHANGED].tolist() == approx([4] * CHANGED, rel=0.3)
    assert result.model.q2 > 0.6 and result.model.q2_intercept < 0 < result.model.r2_intercept
    assert result.model.permutation_p == 1 / 21
    assert result.notes == []


@pytest.mark.parametrize("subjects", [5, 12])
def test_p_values_are_those_of_scipy_on_subject_medians(subjects):
    table, samples = make_cohort(subjects, repeats=3, qcs=0)
    medians = np.median(table.intensities.reshape(len(table), -1, 3), axis=2)
    expected = stats.mannwhitneyu(medians[:, :subjects], medians[:, subjects:], axis=1).pvalue
    result = run(table, samples, normalise="none").table
    assert result.p_value.to_numpy() == approx(expected)
    assert result.p_adjusted.to_numpy() == approx(stats.false_discovery_control(expected))


def test_repeats_of_a_subject_make_no_evidence():
    table, samples = make_cohort(repeats=6, effect=1)
    honest = run(table, samples)
    naive = run(table, [replace(sample, subject=None) for sample in samples])
    assert honest.summary["significant"] == 0 and honest.model.q2 < 0.2
    assert naive.summary["significant"] > 10 and "each injection counts" in naive.notes[0]


@pytest.mark.parametrize("standard", ["C9H14D3NO4", "C9H14[2H]3NO4 [M+Na]+", "f59"])
def test_an_internal_standard_keeps_a_change_in_every_feature(standard):
    table, samples = make_cohort(effect=1)
    table.mz[-1], table.intensities[-1] = ion_mz("C9H14D3NO4", "[M+Na]+"), 1e6
    table.intensities[:-1, :8] *= 2
    table.intensities *= np.random.default_rng(0).uniform(0.5, 2, len(samples))
    result = run(table, samples, standards=[standard]).table
    assert result.fold_change[:-1].median() == approx(2, rel=0.05)
    assert result.not_tested[59] == "internal standard"


def test_an_injection_without_the_standard_is_left_out():
    table, samples = make_cohort()
    table.intensities[-1, 0] = 0
    result = run(table, samples, standards=["f59"])
    assert result.summary["subjects_a"] == 7 and "Left out A0_0: no internal standard" in result.notes[0]


def test_the_qcs_decide_what_is_tested():
    table, samples = make_cohort()
    table.intensities[10, -4:] *= [1, 1, 2, 2]
    table.intensities[11, -3:] = np.nan
    result = run(table, samples).table
    assert result.not_tested[result.p_value.isna()].to_dict() == {10: "varies in QCs", 11: "missing from QCs"}
    assert result.fold_change.notna().all()
    assert run(table, samples, max_rsd=np.inf).summary["tested"] == 60


@pytest.mark.parametrize("absent", [0, np.nan])
def test_absent_means_low(absent):
    table, samples = make_cohort()
    table.intensities[10] = 1e9
    table.intensities[10, 8:16] = table.intensities[11, 1:16] = absent
    result = run(table, samples).table
    assert result.fold_change[10] > 1000 and result.absent_from[10] == "B" and result.p_adjusted[10] < 0.01
    assert result.not_tested[11] == "rarely detected"


def test_a_small_study_gets_fold_changes_and_is_told_what_is_left_out():
    result = run(*make_cohort(subjects=2, repeats=5, qcs=0))
    assert result.model is None and result.table.p_value.isna().all()
    assert (result.table.fold_change[:CHANGED] > 2).all()
    assert [note.split(":")[0] for note in result.notes] == [
        "Left out the QC filter",
        "Left out the tests and PLS-DA",
    ]
    assert "no rank test can give a p below 0.1" in run(*make_cohort(subjects=3)).notes[0]


def test_polarities_in_separate_files_are_joined_by_subject():
    table, samples = make_cohort(repeats=2, qcs=8)
    table.polarity[30:] = ["negative"] * 30
    table.intensities[:30, 1::2] = table.intensities[30:, ::2] = np.nan
    result = run(table, samples)
    assert result.summary["tested"] == 60 and (result.table.detected_a == 8).all() and result.notes == []


def test_a_paired_test_sees_through_differences_between_subjects():
    table, samples = make_cohort(effect=3)
    table.intensities[:, :16] *= np.tile(np.random.default_rng(0).lognormal(0, 3, (60, 8)), 2)
    samples = [replace(sample, subject=sample.subject and sample.subject[1:]) for sample in samples]
    unpaired, paired = (run(table, samples, paired=choice, normalise="none") for choice in (False, True))
    assert "use --paired" in unpaired.notes[0] and (unpaired.table.p_value[:CHANGED] > 0.05).all()
    assert paired.table.p_value[:CHANGED].tolist() == [2 / 2**8] * CHANGED


def test_batches_are_levelled_by_their_qcs_and_confounding_is_named():
    table, samples = make_cohort(effect=1)
    samples = [replace(one, batch=str(at < 8 or at in (16, 17))) for at, one in enumerate(samples)]
    table.intensities[10, [one.batch == "True" for one in samples]] *= 5
    assert "No batch holds both groups" in run(table, samples).notes[0]
    assert run(table, samples, correct_batches=True).table.fold_change[10] == approx(1, rel=0.3)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"standards": ["C5D5N"]}, "no feature is within 5 ppm"),
        ({"standards": ["carnitine-d3"]}, "no feature has the id"),
        ({"normalise": "standards"}, "`standards`"),
        ({"paired": True}, "no pairs"),
        ({"correct_batches": True}, "not every sample has a batch"),
        ({"components": 0}, "`components` must be at least 1"),
    ],
)
def test_settings_that_cannot_be_met_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        run(*make_cohort(), **settings)


def test_the_quick_cross_validation_equals_a_plain_one():
    random = np.random.default_rng(0)
    labels, subjects = np.arange(14) < 7, np.arange(14) % 7
    data = random.normal(size=(14, 40)) + np.outer(labels, random.normal(size=40))
    model = fit_plsda(data, labels, subjects, components=2, permutations=0, seed=0)
    predicted = cross_val_predict(
        PLSRegression(2), data, labels * 1.0, groups=subjects, cv=LeaveOneGroupOut()
    )
    assert model.q2 == approx(1 - np.mean((labels - predicted) ** 2) / labels.var())
    assert model.r2 == approx(PLSRegression(2).fit(data, labels).score(data, labels))
    assert np.mean(model.vip**2) == approx(1)


def test_permutations_respect_subjects():
    random = np.random.default_rng(0)
    labels, subjects = np.array([1.0, 0, 1, 0, 1, 1, 0]), np.array([0, 0, 1, 1, 2, 3, 4])
    drawn = {tuple(permute_by_subject(labels, subjects, random)) for _ in range(200)}
    assert len(drawn) == 2 * 2 * 3
    assert all(one[0] != one[1] and one[2] != one[3] and sum(one) == 4 for one in drawn)
