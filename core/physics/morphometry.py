"""Roughness length and displacement height of an array of obstacles, in neutral flow.

Every formula returns (z0, d) in metres as published, with no floor and no cap. The papers' equations are
known here second-hand, from implementations that were compared with each other.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .arrays import FloatArray, Floats
from .similarity import KARMAN

Lengths = tuple[FloatArray, FloatArray]
CUBE_DRAG = 1.2
BOTTEMA_DRAG = 0.8
MACDONALD_STAGGERED = 4.43
# Added, as U(H)/u* = [ln((H - d)/z0) + psi]/k requires. Some codes subtract it, and get z0 1.47 times lower.
RAUPACH_SUBLAYER = float(np.log(2) - 1 + 1 / 2)
KANDA_DISPLACEMENT = (1.29, 0.36, -0.17)  # a0, b0, c0
KANDA_ROUGHNESS = (0.71, 20.21, -0.77)  # a1, b1, c1
# Stands in for 0 in a denominator or logarithm, where the formula has a finite limit.
TINY = 1e-12


@dataclass(frozen=True)
class Elements:
    """Buildings and trees on a piece of ground. The fields broadcast against each other."""

    height: Floats  # mean over their plan area, m
    frontal: Floats  # area facing the wind per area of ground
    plan: Floats  # share of the ground that they cover
    tallest: Floats  # m
    spread: Floats  # standard deviation of height, m


def rule_of_thumb(elements: Elements) -> Lengths:
    """z0 = 0.1 H and d = 0.7 H (Grimmond and Oke 1999), whatever the density."""
    height = np.asarray(elements.height)
    return 0.1 * height, 0.7 * height


def raupach(elements: Elements) -> Lengths:
    """Raupach (1994), derived for vegetation of one height. It uses the frontal index alone."""
    x = np.maximum(np.sqrt(7.5 * 2 * elements.frontal), TINY)
    d = elements.height * (1 + np.expm1(-x) / x)
    friction = np.minimum(np.sqrt(0.003 + 0.3 * elements.frontal), 0.3)
    return (elements.height - d) * np.exp(RAUPACH_SUBLAYER - KARMAN / friction), d


def bottema(elements: Elements) -> Lengths:
    """The simplified model of Bottema and Mestayer (1998)."""
    d = elements.height * np.power(elements.plan, 0.6)
    return (elements.height - d) * _drag_factor(BOTTEMA_DRAG, elements.frontal), d


def macdonald(elements: Elements) -> Lengths:
    """Macdonald et al. (1998), with the constants for staggered cubes of one height."""
    exposed = np.power(MACDONALD_STAGGERED, -elements.plan) * (1 - elements.plan)
    z0 = elements.height * exposed * _drag_factor(CUBE_DRAG, exposed * elements.frontal)
    return z0, elements.height * (1 - exposed)


def millward_hopkins(elements: Elements) -> Lengths:
    """Millward-Hopkins et al. (2011), simplified, with the correction for the spread of height.

    The correction to z0 has the factor exp(0.8867 frontal) - 1, which vanishes over empty ground. d turns
    negative below a plan index of 0.007, and z0 diverges where the spread exceeds the mean height.
    """
    plan = np.maximum(elements.plan, TINY)
    e = -np.expm1(-19.2 * plan)
    dense = (19.2 * plan - e) / (19.2 * plan * e)
    sparse = (117 * plan + (187.2 * plan**3 - 6.1) * e) / ((1 + 114 * plan + 187 * plan**3) * e)
    ratio = np.where(plan >= 0.19, dense, sparse)
    d = ratio * elements.height + (0.2375 * np.log(plan) + 1.1738) * elements.spread
    with np.errstate(over="ignore", invalid="ignore"):
        shape = np.power(_relative_spread(elements), np.exp(2.3271 * elements.frontal))
        correction = np.where(shape > 0, np.expm1(0.8867 * elements.frontal) * shape, 0)
        return elements.height * ((1 - ratio) * _drag_factor(CUBE_DRAG, elements.frontal) + correction), d


def kanda(elements: Elements) -> Lengths:
    """Kanda et al. (2013), fitted to simulations of real cities. d may exceed the mean height."""
    a0, b0, c0 = KANDA_DISPLACEMENT
    a1, b1, c1 = KANDA_ROUGHNESS
    # The fit ends at x = 1, which two storey heights, most of them the taller, can pass.
    x = np.minimum((elements.spread + elements.height) / np.maximum(elements.tallest, TINY), 1)
    y = elements.plan * _relative_spread(elements)
    d = elements.tallest * (c0 * x**2 + (a0 * np.power(elements.plan, b0) - c0) * x)
    return (b1 * y**2 + c1 * y + a1) * macdonald(elements)[0], d


def porous_plan_share(porosity: float) -> float:
    """How much of the trees' plan area counts (Kent et al. 2017). Porosity is 0 when solid, 1 when open."""
    return 1 - porosity


def porous_frontal_share(porosity: float) -> float:
    """The trees' drag over that of buildings (Kent et al. 2017), fitted for a porosity up to 0.85."""
    return (-1.251 * porosity**2 + 0.489 * porosity + 0.803) / CUBE_DRAG


def _drag_factor(drag: float, frontal: Floats) -> FloatArray:
    """z0 / (H - d) where the obstacles' drag is all of the surface stress."""
    return np.asarray(np.exp(-KARMAN / np.sqrt(np.maximum(0.5 * drag * frontal, TINY))))


def _relative_spread(elements: Elements) -> FloatArray:
    return np.asarray(elements.spread / np.maximum(elements.height, TINY))
