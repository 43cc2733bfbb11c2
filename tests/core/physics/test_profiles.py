import numpy as np
import pytest
from scipy.optimize import curve_fit

from support.rome import HEIGHTS, MEASURED, TABLE_1
from zeroplane.core.physics import profiles


def test_table_1_gives_the_printed_power_law():
    law = profiles.roughness_power_law(HEIGHTS, TABLE_1)
    assert (round(law.alpha_z0, 2), round(law.gamma_z0, 2), round(law.r2, 3)) == (13.37, -0.54, 0.842)


def test_line_of_the_measured_profile_of_table_3():
    line = profiles.log_line(HEIGHTS, MEASURED)
    assert (line.slope, line.intercept, line.r2) == pytest.approx((2.048, -3.759, 0.973), abs=1e-3)


def test_rome_has_the_printed_zero_height_and_roughness():
    assert profiles.ROME.zero_height == pytest.approx(5.30)
    roughness = profiles.local_roughness(HEIGHTS, profiles.ROME.dimensionless_speed(HEIGHTS))
    assert roughness == pytest.approx(15.63 * HEIGHTS**-0.65, rel=0.003)


def test_lines_are_fitted_profile_by_profile():
    values = np.random.RandomState(0).normal(size=(4, len(HEIGHTS)))
    line = profiles.log_line(HEIGHTS, values)
    assert [line.slope, line.intercept] == pytest.approx(np.polyfit(np.log(HEIGHTS), values.T, 1))
    assert line.r2 == pytest.approx([np.corrcoef(np.log(HEIGHTS), row)[0, 1] ** 2 for row in values])


def test_a_flat_profile_has_no_r2():
    assert np.isnan(profiles.log_line(HEIGHTS, np.full(len(HEIGHTS), 3.3)).r2)


@pytest.mark.parametrize(
    ("directions", "arc"),
    [
        ([10, 20, 35], 25),
        ([350, 5, 10], 20),
        ([355, np.nan, 15], 20),
        ([0, 120, 240], 240),
        ([np.nan, 80, np.nan], 0),
        ([np.nan] * 3, 0),
    ],
)
def test_turning(directions, arc):
    assert profiles.turning(np.array([directions], float)) == pytest.approx([arc])


def test_gradient_gives_the_obukhov_length_of_logarithmic_profiles():
    ustar, theta_star = 0.5, 0.02
    gradient = theta_star / 0.4 * np.log(40 / 2) / (40 - 2)
    expected = 0.4 * 9.81 * theta_star / (288 * ustar**2)
    assert profiles.inverse_length_from_gradient(gradient, 2, 40, ustar / 0.4) == pytest.approx(expected)


def test_calibration_error_of_two_levels():
    # ln z0 = (U2 ln z1 - U1 ln z2) / (U2 - U1), whose derivative by either ln U is f1 f2 / (f2 - f1).
    low, high = np.log(10 / 0.1), np.log(40 / 0.1)
    errors = profiles.calibration_errors(np.array([10.0, 40]), 0.1, 0, fits_d=False, fits_ustar=True)
    assert errors == pytest.approx([np.sqrt(2) * low * high / (high - low), 0])


def test_calibration_errors_match_refits():
    def law(z, log_z0, d, b):
        return b * (np.log(z - d) - log_z0)

    heights, truth = np.array([10.0, 20, 40, 80]), (np.log(0.5), 5, 1)
    shifts = [
        curve_fit(law, heights, law(heights, *truth) * (1 + e), truth)[0] - truth for e in 1e-4 * np.eye(4)
    ]
    expected = np.linalg.norm(shifts, axis=0)[:2] / 1e-4
    assert profiles.calibration_errors(heights, 0.5, 5, True, True) == pytest.approx(expected, rel=0.01)
