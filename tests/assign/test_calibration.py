import numpy as np
import pytest

from apexgraph.annotation.calibration.fit import calibrate
from apexgraph.models import Seed
from tests.assign.studies import measured, metabolites, moved
from tests.builders import make_table

FORMULAS = metabolites(400)


@pytest.mark.parametrize(("centre", "spread"), [(0, 0.5), (3, 1), (-6, 3), (20, 1)])
def test_centre_and_spread_are_found_among_unknown_peaks(centre, spread):
    unknown = moved(measured(metabolites(800, seed=1)), [-3, -2, 2, 3])
    calibration = calibrate(make_table([*measured(FORMULAS, centre, spread), *unknown]))
    assert calibration.reliable
    assert calibration.centre_ppm(250.0) == pytest.approx(centre, abs=0.3 + spread / 4)
    assert calibration.spread_ppm == pytest.approx(spread, rel=0.35)


def test_drift_is_followed_and_not_extrapolated():
    mz = measured(FORMULAS)
    calibration = calibrate(make_table(mz * (1 + (mz - 100) / 100 / 1e6)))
    assert calibration.centre_ppm(np.array([150.0, 400.0])) == pytest.approx([0.5, 3.0], abs=0.3)
    assert calibration.centre_ppm(1500.0) == pytest.approx(4, abs=0.5)


@pytest.mark.parametrize("signs", [[1], [-1], [-1, 1]])
def test_noise_does_not_widen_the_tolerance(signs):
    calibration = calibrate(make_table(moved(measured(FORMULAS), signs)))
    assert calibration.masses_look_wrong
    assert (calibration.centre_ppm(300.0), calibration.tolerance_ppm) == (0, 6)
    assert "masses look wrong" in calibration.describe()


def test_seeds_calibrate_what_the_database_lacks_and_bad_ones_do_not_count():
    formulas = [f"C{n}H{2 * n - 8}N6O9P2" for n in range(20, 30)]
    table = make_table(measured(formulas, centre=4))
    seeds = [Seed(position, None, formula, None) for position, formula in enumerate(formulas)]
    table.mz[0] *= 1 + 25e-6
    seeds[1].formula, seeds[2].formula = "C6H12O6", None
    calibration = calibrate(table, seeds)
    assert calibration.seeds == 7
    assert calibration.centre_ppm(600.0) == pytest.approx(4, abs=0.5)


@pytest.mark.parametrize("count", [0, 1, 2])
def test_a_tiny_study_gets_the_usual_values_and_no_alarm(count):
    calibration = calibrate(make_table(measured(FORMULAS[:count])))
    assert (calibration.status, calibration.tolerance_ppm) == ("too few matches", 6)


def test_each_polarity_has_its_own_centre():
    mz = [*measured(FORMULAS, 2), *measured(FORMULAS, -3, adduct="[M-H]-")]
    table = make_table(mz, polarity=["positive"] * 400 + ["negative"] * 400)
    centres = [calibrate(table, (), side).centre_ppm(250.0) for side in ("positive", "negative")]
    assert centres == pytest.approx([2, -3], abs=0.3)
