"""What the log says about the results of a run."""

from __future__ import annotations

from collections import Counter

import numpy as np

from ..feedback import Feedback
from .flags import Flag
from .inputs import Heights
from .roughness import Roughness


class FlagCount:
    def __init__(self, heights: Heights) -> None:
        self._heights = heights
        self._total = self._with_obstacles = 0
        self._raised: Counter[Flag] = Counter()

    def add(self, roughness: Roughness) -> None:
        self._total += roughness.flags.size
        self._with_obstacles += int(np.count_nonzero(roughness.plan > 0))
        self._raised.update({flag: int(np.count_nonzero(roughness.flags & flag.bit)) for flag in Flag})

    @property
    def with_values(self) -> int:
        return self._total - self._raised[Flag.NO_DATA]

    def report(self, things: str, feedback: Feedback) -> None:
        for flag in Flag:
            if count := self._raised[flag]:
                say = feedback.info if flag in (Flag.PARTLY_COVERED, Flag.FLOORED) else feedback.warn
                say(f"{count:,} of {self._total:,} {things}: {flag.note}.{self._remark(flag)}")
        if self.with_values and not self._with_obstacles:
            feedback.warn(
                f"No obstacle was found, so all {things} have the ground's own z0. If there should be some, "
                "check the layers, HEIGHT_UNIT and MIN_HEIGHT."
            )

    def _remark(self, flag: Flag) -> str:
        if flag is Flag.NO_DATA:
            return " They have no value."
        if flag is not Flag.DENSE:
            return ""
        rasters = self._heights.rasters
        lacks_ground = rasters and rasters.surface and not rasters.ground
        return " Their z0 may be far too low; compare another METHOD, or larger areas." + (
            " If SURFACE holds elevations, give GROUND too." if lacks_ground else ""
        )
