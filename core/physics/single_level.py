"""z0 and d from one sonic anemometer (Martano 2000).

For each record S = kU/u* + psi((z-d)/L) - psi(z0/L). The fit is the d at which S scatters least, with
z0 = (z-d) exp(-mean S). Each procedure gives its curves for many weightings of the days at once.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from .arrays import BoolArray, FloatArray, Floats, IntArray
from .similarity import psi

# The search for d, as shares of the measurement height. The least of a curve is found between its points.
SEARCH = np.linspace(-0.25, 0.995, 126)
# psi(length / L) is smooth in ln(length), so a Chebyshev series over this range of lengths (as shares of the
# measurement height) holds it to about 1e-7. Sums over records then need only the series' coefficients.
LOG_LENGTHS = (np.log(1e-5), np.log(1 - SEARCH[0]))
TERMS = 32
NODES = chebyshev.chebpts1(TERMS)
TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(NODES, TERMS - 1)).T
LOG_Z0_TABLE = np.linspace(*LOG_LENGTHS, 500)
FITS_AT_ONCE = 32  # so that their terms stay in the processor's cache
LEAST_LOG_RATIO = -50.0  # far beyond any possible z0, and short of an overflow


@dataclass(frozen=True)
class Sample:
    """Records in order of their day, and the weight of each day in each fit."""

    scaled_speed: FloatArray  # kU/u*
    zeta: FloatArray  # z/L, z being the height above ground
    day: IntArray
    weights: FloatArray  # by fit and day


@dataclass(frozen=True)
class Curves:
    """By fit and point of the search; NaN in a fit that has no records."""

    variance: FloatArray  # of S; for `ratio`, the square of sigma(z0) / mean(z0)
    log_ratio: FloatArray  # ln((z - d) / z0)
    count: FloatArray  # records in each fit


def s_values(scaled_speed: Floats, zeta: FloatArray, d_share: Floats, z0_share: Floats = 0.0) -> FloatArray:
    """S for each record, with d and z0 as shares of the measurement height."""
    return scaled_speed + psi((1 - d_share) * zeta) - psi(z0_share * zeta)


def solve_z0_share(scaled_speed: FloatArray, zeta: FloatArray, d_share: float) -> float:
    """z0/z for a known d/z, by iterating eq. 2.4. For near-neutral records, where it settles in a few steps."""
    z0_share = 0.0
    for _ in range(8):
        z0_share = (1 - d_share) * float(np.exp(-s_values(scaled_speed, zeta, d_share, z0_share).mean()))
        z0_share = min(z0_share, 1 - d_share)
    return z0_share


def exact_curves(sample: Sample, check: Callable[[], None]) -> Curves:
    """Procedure 1: at each d, z0 is the one that satisfies eq. 2.4."""
    count, mean, covariance = _moments(sample, check)
    terms = _terms_at_d()
    # Eq. 2.4 is ln z0 - mean psi(z0/L) = ln(z - d) - mean(kU/u* + psi((z-d)/L)). Its left side rises with z0,
    # so it is tabulated and inverted. Below the table psi(z0/L) is nothing beside ln z0.
    left = LOG_Z0_TABLE - mean[:, 1:] @ _series(LOG_Z0_TABLE).T
    right = np.log(1 - SEARCH) - mean @ terms.T
    log_z0 = np.array([np.interp(wanted, table, LOG_Z0_TABLE) for wanted, table in zip(right, left)])
    log_z0 += np.minimum(right - left[:, :1], 0)
    variance = np.empty_like(log_z0)
    for first in range(0, len(count), FITS_AT_ONCE):
        fits = slice(first, first + FITS_AT_ONCE)
        both = np.repeat(terms.T[None], len(log_z0[fits]), axis=0)
        both[:, 1:] -= _series(log_z0[fits]).transpose(0, 2, 1)
        variance[fits] = np.einsum("fkd,fkd->fd", covariance[fits] @ both, both)
    return Curves(variance, np.log(1 - SEARCH) - log_z0, count)


def variance_curves(sample: Sample, check: Callable[[], None]) -> Curves:
    """Procedure 2: psi(z0/L) is dropped."""
    count, mean, covariance = _moments(sample, check)
    terms = _terms_at_d()
    return Curves(np.einsum("fdk,dk->fd", terms @ covariance, terms), mean @ terms.T, count)


def ratio_curves(sample: Sample, check: Callable[[], None]) -> Curves:
    """Procedure 3: as 2, but with the mean and the relative scatter of the single records' (z-d) exp(-S)."""
    days = sample.weights.shape[1]
    sums, least = np.empty((2, days, len(SEARCH))), np.empty(len(SEARCH))
    for column, d_share in enumerate(SEARCH):
        check()
        s = s_values(sample.scaled_speed, sample.zeta, d_share)
        least[column] = s.min()  # taken out, so that exp cannot overflow
        values = np.exp(least[column] - s)
        sums[:, :, column] = [np.bincount(sample.day, part, days) for part in (values, values**2)]
    count = sample.weights @ np.bincount(sample.day, minlength=days)
    with np.errstate(divide="ignore", invalid="ignore"):
        mean, square = sample.weights @ sums / count[:, None]
        mean = np.where(mean > 0, mean, np.nan)  # beside a wild record, the others can underflow
        return Curves(square / mean**2 - 1, least - np.log(mean), count)


@dataclass(frozen=True)
class Procedure:
    curves: Callable[[Sample, Callable[[], None]], Curves]
    keeps_psi_z0: bool = False


PROCEDURES = {
    "exact": Procedure(exact_curves, keeps_psi_z0=True),
    "variance": Procedure(variance_curves),
    "ratio": Procedure(ratio_curves),
}


def least(variance: FloatArray) -> tuple[FloatArray, BoolArray]:
    """For each fit, d/z where its curve is least (NaN without records), and whether that is an end of the search."""
    known = np.isfinite(variance)
    best = np.argmin(np.where(known, variance, np.inf), axis=1)
    middle = np.clip(best, 1, len(SEARCH) - 2)
    before, at, after = _neighbours(variance, middle)
    with np.errstate(divide="ignore", invalid="ignore"):
        shift = np.nan_to_num((before - after) / (2 * (before - 2 * at + after)))
    at_end = best != middle
    d_share = SEARCH[best] + np.where(at_end, 0, np.clip(shift, -1, 1)) * (SEARCH[1] - SEARCH[0])
    return np.where(known.any(axis=1), d_share, np.nan), at_end


def read_off(curves: FloatArray, d_share: FloatArray) -> FloatArray:
    """Each fit's curve at its own d/z, on the parabola through the three nearest points."""
    position = (d_share - SEARCH[0]) / (SEARCH[1] - SEARCH[0])
    middle = np.clip(np.rint(np.nan_to_num(position)), 1, len(SEARCH) - 2).astype(int)
    before, at, after = _neighbours(curves, middle)
    step = position - middle
    return np.asarray(at + step * (after - before) / 2 + step**2 * (before - 2 * at + after) / 2)


def roughness_share(log_ratio: FloatArray, d_share: FloatArray) -> FloatArray:
    """z0/z of each fit at its own d/z (eq. 2.4)."""
    return (1 - d_share) * np.exp(-np.maximum(read_off(log_ratio, d_share), LEAST_LOG_RATIO))


def _neighbours(curves: FloatArray, middle: IntArray) -> list[FloatArray]:
    return [curves[np.arange(len(curves)), middle + step].astype(float) for step in (-1, 0, 1)]


def _series(log_length: FloatArray) -> FloatArray:
    """The Chebyshev polynomials at these lengths, along a new last axis."""
    low, high = LOG_LENGTHS
    return chebyshev.chebvander(np.clip(2 * (log_length - low) / (high - low) - 1, -1, 1), TERMS - 1)


def _terms_at_d() -> FloatArray:
    """For each d of the search, what multiplies a record's features to give kU/u* + psi((z-d)/L)."""
    return np.column_stack([np.ones(len(SEARCH)), _series(np.log(1 - SEARCH))])


def _moments(sample: Sample, check: Callable[[], None]) -> tuple[FloatArray, FloatArray, FloatArray]:
    """For each fit the count, mean and covariance of the records' features: kU/u* and psi's coefficients."""
    lengths = np.exp(np.interp(NODES, (-1, 1), LOG_LENGTHS))
    size = TERMS + 2
    products = np.zeros((sample.weights.shape[1], size, size))
    starts = np.searchsorted(sample.day, np.arange(len(products) + 1))
    for first in range(0, len(products), 256):
        check()
        edges = starts[first : first + 257]
        part = slice(edges[0], edges[-1])
        coefficients = psi(sample.zeta[part, None] * lengths) @ TO_COEFFICIENTS
        features = np.column_stack([np.ones(len(coefficients)), sample.scaled_speed[part], coefficients])
        for day, block in enumerate(np.split(features, edges[1:-1] - edges[0]), start=first):
            products[day] = block.T @ block
    sums = np.tensordot(sample.weights, products, axes=1)
    count = sums[:, 0, 0]
    means = sums / np.where(count > 0, count, np.nan)[:, None, None]
    mean = means[:, 0, 1:]
    return count, mean, means[:, 1:, 1:] - mean[:, :, None] * mean[:, None, :]
