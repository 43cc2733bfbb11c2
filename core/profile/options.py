"""The settings of fitting and predicting profiles. Each field stands for the parameter of its name in capitals."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..errors import ZeroplaneError, require_choice, require_positive, require_range

AUTO = "auto"
LAWS = (AUTO, "similarity", "urban", "rome")
MAX_SPEED = 120.0  # m/s, above the strongest gust on record
# The surface layer is about a tenth of the boundary layer, so seldom deeper than this.
SURFACE_LAYER_TOP = 100.0  # m


@dataclass(frozen=True)
class Wind:
    """The heights at which speed is wanted, and what drives the wind: u*, or a speed at one height."""

    heights: tuple[float, ...]
    ustar: float | None = None
    speed: float | None = None
    speed_height: float | None = None
    obukhov_length: float | None = None  # None is neutral
    law: str = AUTO

    def __post_init__(self) -> None:
        if not self.heights:
            raise ZeroplaneError(
                "HEIGHTS is empty. List heights in metres above ground, such as 10, 50, 100."
            )
        for height in self.heights:
            require_positive("Each of HEIGHTS", height)
        for name, value in (("USTAR", self.ustar), ("SPEED", self.speed)):
            require_positive(name, value)
            require_range(f"{name} (m/s)", value, 0, MAX_SPEED)
        require_positive("SPEED_HEIGHT", self.speed_height)
        require_choice("LAW", self.law, LAWS)
        if (self.ustar is None) == (self.speed is None):
            problem = "Neither is set" if self.ustar is None else "Both are set; leave one empty"
            raise ZeroplaneError(f"The wind comes from USTAR, or from SPEED with SPEED_HEIGHT. {problem}.")
        if self.speed is not None and self.speed_height is None:
            raise ZeroplaneError("SPEED needs SPEED_HEIGHT, the height in metres at which it holds.")
        if self.obukhov_length is not None and not abs(self.obukhov_length) >= 1e-3:
            raise ZeroplaneError("OBUKHOV_LENGTH cannot be 0. Leave it empty for neutral air.")

    @property
    def inverse_l(self) -> float:
        return 1 / (self.obukhov_length or math.inf)
