"""Monin-Obukhov similarity with the Businger-Dyer functions.

Stability is always the inverse Obukhov length 1/L in 1/m, so that neutral air is an ordinary 0.
"""

from __future__ import annotations

import numpy as np

from .arrays import FloatArray, Floats

KARMAN = 0.4
GRAVITY = 9.81  # m/s2
GAS_CONSTANT = 287.05  # J/(kg K), dry air
HEAT_CAPACITY = 1005.0  # J/(kg K), dry air at constant pressure
STANDARD_PRESSURE = 101325.0  # Pa
UNSTABLE_COEFFICIENT = 16.0
STABLE_COEFFICIENT = 5.0


def psi(zeta: Floats) -> FloatArray:
    """Integrated stability correction for momentum at zeta = height / L; measured for about -2 to 1."""
    x_squared = np.sqrt(1 - UNSTABLE_COEFFICIENT * np.minimum(zeta, 0))
    x = np.sqrt(x_squared)
    unstable = np.log((1 + x) ** 2 * (1 + x_squared) / 8) - 2 * np.arctan(x) + np.pi / 2
    return np.asarray(unstable - STABLE_COEFFICIENT * np.maximum(zeta, 0))


def dimensionless_speed(height: Floats, z0: Floats, d: Floats, inverse_l: Floats = 0.0) -> FloatArray:
    """kU/u* = ln((z - d)/z0) - psi((z - d)/L) + psi(z0/L) (Martano 2000, eq. 1.1), for z above d + z0."""
    above = height - d
    return np.log(above / z0) - psi(above * inverse_l) + psi(z0 * inverse_l)


def wind_speed(ustar: Floats, height: Floats, z0: Floats, d: Floats, inverse_l: Floats = 0.0) -> FloatArray:
    """Mean wind speed in m/s at a height above ground, from the friction velocity in m/s."""
    return ustar / KARMAN * dimensionless_speed(height, z0, d, inverse_l)


def air_density(temperature: Floats, pressure: Floats) -> FloatArray:
    """Density of dry air in kg/m3, from kelvin and pascal."""
    return np.asarray(pressure / (GAS_CONSTANT * temperature))


def kinematic_heat_flux(heat_flux: Floats, temperature: Floats, pressure: Floats) -> FloatArray:
    """w'theta' in K m/s, from the sensible heat flux in W/m2 (upward positive), kelvin and pascal."""
    return heat_flux / (air_density(temperature, pressure) * HEAT_CAPACITY)


def inverse_obukhov_length(ustar: Floats, kinematic_flux: Floats, temperature: Floats) -> FloatArray:
    """1/L = -k g w'theta' / (u*^3 T), from m/s, K m/s and kelvin. NaN where u* is not above 0."""
    cubed = np.where(np.asarray(ustar) > 0, ustar, np.nan) ** 3
    return -KARMAN * GRAVITY * kinematic_flux / (cubed * temperature)
