"""Wind profiles: the urban law (Pelliccioni, Gariazzo, Monti and Leuzzi), and measures of a profile's form.

The last axis of an array is the level. Heights are metres above ground.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .arrays import FloatArray, Floats
from .similarity import GRAVITY

TYPICAL_TEMPERATURE = 288.0  # K


@dataclass(frozen=True)
class UrbanLaw:
    """kU/u* = alpha ln Z + beta in neutral air (eq. 5): the log law with Z0 = alpha_z0 Z^gamma_z0 (eq. 3)."""

    alpha: float
    beta: float

    @property
    def zero_height(self) -> float:
        """Where the law's wind is zero. It is several times the roughness length of the classical law."""
        return math.exp(min(-self.beta / self.alpha, 700))

    def dimensionless_speed(self, height: Floats) -> FloatArray:
        return np.asarray(self.alpha * np.log(height) + self.beta)


# Eq. 8, U = 1.65 (u*/k) ln(Z/5.30). The beta of table 2, -2.72, is a mean of single fits and gives 5.20.
ROME = UrbanLaw(1.65, -1.65 * math.log(5.30))
ROME_HEIGHTS = (10.0, 200.0)


@dataclass(frozen=True)
class Line:
    slope: FloatArray
    intercept: FloatArray
    r2: FloatArray


@dataclass(frozen=True)
class PowerLaw:
    """Z0 = alpha_z0 Z^gamma_z0, with the R² of ln Z0."""

    alpha_z0: float
    gamma_z0: float
    r2: float


def centred(values: FloatArray) -> FloatArray:
    return np.asarray(values - values.mean(axis=-1, keepdims=True))


def slope(x: FloatArray, y: FloatArray) -> FloatArray:
    """Of the least-squares line through each profile."""
    x = centred(x)
    return np.asarray((x * y).sum(axis=-1) / (x**2).sum(axis=-1))


def determination(measured: FloatArray, predicted: FloatArray) -> FloatArray:
    """R² of each profile: below 0 where its own mean is the better guess, NaN where it does not vary."""
    spread = (centred(measured) ** 2).sum(axis=-1)
    return np.asarray(
        1 - ((predicted - measured) ** 2).sum(axis=-1) / np.where(spread > 1e-18, spread, np.nan)
    )


def log_line(heights: FloatArray, values: FloatArray) -> Line:
    """values = slope ln Z + intercept for each profile, by least squares."""
    x = np.log(heights)
    gradient = slope(x, values)
    intercept = values.mean(axis=-1) - gradient * x.mean()
    return Line(gradient, intercept, determination(values, gradient[..., None] * x + intercept[..., None]))


def local_roughness(heights: FloatArray, scaled_speed: FloatArray) -> FloatArray:
    """Z0(Z) = Z exp(-kU/u*) (eq. 2): the z0 with which the log law, with d = 0, meets each level alone."""
    return np.asarray(heights * np.exp(-scaled_speed))


def roughness_power_law(heights: FloatArray, roughness: FloatArray) -> PowerLaw:
    """Eq. 3, fitted in log-log space as in the paper."""
    line = log_line(heights, np.log(roughness))
    return PowerLaw(float(np.exp(line.intercept)), float(line.slope), float(line.r2))


def turning(directions: FloatArray) -> FloatArray:
    """The smallest arc in degrees that holds all of a profile's directions; levels with NaN are passed over."""
    known = np.nan_to_num(np.fmax.reduce(directions, axis=-1, keepdims=True))
    ordered = np.sort(np.where(np.isnan(directions), known, directions) % 360, axis=-1)
    gaps = np.diff(ordered, axis=-1, append=ordered[..., :1] + 360)
    return np.asarray(360 - gaps.max(axis=-1))


def inverse_length_from_gradient(gradient: Floats, low: float, high: float, shear: Floats) -> FloatArray:
    """1/L near neutral, where wind and temperature are both logarithmic and z/L is the Richardson number.

    `gradient` is that of potential temperature in K/m between two heights, and `shear` is dU/d(ln z) in m/s.
    """
    per_log_height = gradient * (high - low) / math.log(high / low)
    return np.asarray(GRAVITY / TYPICAL_TEMPERATURE * per_log_height / np.square(shear))


def calibration_errors(
    heights: FloatArray, z0: float, d: float, fits_d: bool, fits_ustar: bool
) -> FloatArray:
    """The standard errors of ln z0 and of d (m) in a log-law fit, per relative error of each level's speed.

    An anemometer's calibration error is the same in every record, so no number of records averages it out.
    """
    scaled_speed = np.log((heights - d) / z0)
    derivatives = [-np.ones(len(heights)), -1 / (heights - d) * fits_d, scaled_speed * fits_ustar]
    response = np.linalg.pinv(np.column_stack(derivatives)) * scaled_speed
    return np.asarray(np.linalg.norm(response[:2], axis=1))
