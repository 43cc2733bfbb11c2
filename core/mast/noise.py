"""Records with noise added, to learn how noise biases a fit: the simulation step of the SIMEX method."""

from __future__ import annotations

import numpy as np

from ..physics.similarity import KARMAN
from ..physics.single_level import Sample
from .records import Records
from .settings import Screens

MAX_NOISE = 0.25  # beyond it, scatter has other causes than the sampling error of u*
# The weights of twins that pass the screens with their sibling, that pass alone, and that fail. How the screens
# bias a fit depends on unknown true values just outside them. These weights lie halfway between a screen that has
# no effect (1, 1, 1) and one over which noise brings as many records in as it takes out (1, 2, 0).
WEIGHTS = np.array([[1.0, 1.5, 0.5]])


def noisier_sample(records: Records, noise: float, height: float, screens: Screens) -> Sample:
    """Each record twice, with u* and the heat flux off by the share `noise` in opposite directions.

    Such twins cancel each other's chance effects, so that only the bias is left.
    """
    error = np.clip(noise, 0, MAX_NOISE) * np.array([[1], [-1]])
    flux_error = error * (-1) ** np.arange(len(records))
    ustar = records.ustar * (1 + error)
    zeta = height * records.inverse_l * (1 + flux_error) / (1 + error) ** 3
    passes = (ustar >= screens.min_ustar) & (np.abs(zeta) <= screens.max_stability)
    kind = np.where(passes, np.where(passes[::-1], 0, 1), 2).ravel()
    order = np.argsort(kind, kind="stable")
    return Sample((KARMAN * records.speed / ustar).ravel()[order], zeta.ravel()[order], kind[order], WEIGHTS)
