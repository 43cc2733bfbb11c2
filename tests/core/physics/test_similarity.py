import numpy as np
import pytest
from scipy.integrate import quad

from zeroplane.core.physics import similarity


@pytest.mark.parametrize(
    ("zeta", "expected"), [(-0.1, 0.284), (-0.5, 0.793), (-1, 1.116), (0, 0), (0.3, -1.5)]
)
def test_psi_has_the_tabulated_values(zeta, expected):
    assert similarity.psi(zeta) == pytest.approx(expected, abs=5e-4)


@pytest.mark.parametrize("length", [-20.0, -300.0, 50.0])
def test_speed_is_the_integral_of_the_businger_dyer_shear(length):
    def shear(above):
        phi = 1 + 5 * above / length if length > 0 else (1 - 16 * above / length) ** -0.25
        return 0.5 / 0.4 * phi / above

    assert similarity.wind_speed(0.5, 30, 1.5, 14, 1 / length) == pytest.approx(quad(shear, 1.5, 16)[0])


def test_obukhov_length_from_heat_flux():
    # rho = 1.2250 kg/m3 in the standard atmosphere, so w'theta' = 0.16245 K m/s.
    kinematic = similarity.kinematic_heat_flux(200.0, 288.15, 101325.0)
    assert 1 / similarity.inverse_obukhov_length(0.5, kinematic, 288.15) == pytest.approx(-56.50, abs=0.01)


def test_no_obukhov_length_without_turbulence():
    assert np.isnan(similarity.inverse_obukhov_length(np.array([0.0, -0.1]), 0.1, 290.0)).all()
