"""Roughness length and displacement height of a closed canopy, as (z0, d) in metres."""

from __future__ import annotations

import numpy as np

from .arrays import Floats
from .morphometry import Elements, Lengths, raupach
from .rules_of_thumb import D_PER_HEIGHT, HEIGHT_PER_Z0

SOIL_Z0 = 0.01  # m


def fixed_ratios(height: Floats) -> Lengths:
    """z0 = 0.1 h and d = 2h/3 (Floors et al. 2018)."""
    return np.asarray(height) / HEIGHT_PER_Z0, D_PER_HEIGHT * np.asarray(height)


def raupach_canopy(height: Floats, lai: Floats) -> Lengths:
    """Raupach (1994), with half the leaf area index as the frontal index."""
    return raupach(Elements(height, frontal=lai / 2, plan=1.0, tallest=height, spread=0.0))


def choudhury_monteith(height: Floats, lai: Floats) -> Lengths:
    """Choudhury and Monteith (1988), fitted to Shaw and Pereira (1982) for a leaf area index up to 7.5."""
    x = 0.2 * np.asarray(lai)
    d = 1.1 * height * np.log1p(x**0.25)
    return np.where(x <= 0.2, SOIL_Z0 + 0.3 * height * np.sqrt(x), 0.3 * (height - d)), d
