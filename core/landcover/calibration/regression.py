"""Bayesian linear regression of the sectors' misfit in ln z0 on their class shares.

    misfit = shares @ shift + error,   shift ~ N(0, prior²),   error ~ N(0, spread² + scatter²)

`scatter` is what no class table can explain, such as one wood being taller than the next. It is not known,
so the answer is averaged over its values, each weighted by how well it accounts for the sectors.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...feedback import Feedback
from ...physics.arrays import BoolArray, FloatArray

SCATTERS = np.geomspace(0.01, 3.0, 40)
# Before the sectors are seen, ln scatter is normal about this value, with a standard deviation of 1.
USUAL_SCATTER = 0.3
MAX_FOLDS = 60


class Fit(NamedTuple):
    """Each class's shift in ln z0 and its standard deviation."""

    shift: FloatArray
    spread: FloatArray
    scatter: float


@dataclass(frozen=True)
class Regression:
    """A row of `shares` for each sector, adding up to 1. All else is in ln z0."""

    shares: FloatArray
    misfit: FloatArray
    spread: FloatArray
    prior: float

    def fit(self, kept: BoolArray | slice = slice(None)) -> Fit:
        """From some of the sectors, or all."""
        shares, misfit = self.shares[kept], self.misfit[kept]
        weights = 1 / (self.spread[kept] ** 2 + SCATTERS[:, None] ** 2)
        precision = (
            np.array([(shares.T * row) @ shares for row in weights]) + np.eye(shares.shape[1]) / self.prior**2
        )
        covariance, pull = np.linalg.inv(precision), (weights * misfit) @ shares
        shifts = np.einsum("sij,sj->si", covariance, pull)
        cost = weights @ misfit**2 - (pull * shifts).sum(axis=1) - np.log(weights).sum(axis=1)
        cost += np.linalg.slogdet(precision)[1] + np.log(SCATTERS / USUAL_SCATTER) ** 2
        belief = np.exp((cost.min() - cost) / 2)
        belief /= belief.sum()
        shift = belief @ shifts
        variance = belief @ (np.einsum("sii->si", covariance) + (shifts - shift) ** 2)
        return Fit(shift, np.sqrt(variance), float(belief @ SCATTERS))

    def left_out(self, groups: Sequence[object], feedback: Feedback) -> FloatArray:
        """The misfit of each sector under a fit that did not see its group. Many groups share the folds."""
        numbers = {group: index % MAX_FOLDS for index, group in enumerate(dict.fromkeys(groups))}
        fold = np.array([numbers[group] for group in groups])
        misfit = self.misfit.copy()
        for number in feedback.each(range(fold.max() + 1)):
            misfit[fold == number] -= self.shares[fold == number] @ self.fit(fold != number).shift
        return misfit
