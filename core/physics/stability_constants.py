"""The constants of the stability laws, apart from the laws so that dialogs need no numpy."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..errors import require_positive, require_range

MAX_H_OVER_L = 10.0
# p and q of L = p z0^q, in metres. Pasquill (1974), second-hand from GasDispersion.jl.
PASQUILL_FITS = {
    "A": (-11.4, 0.10),
    "B": (-26.0, 0.17),
    "C": (-123.0, 0.30),
    "D": (math.inf, 0.0),
    "E": (123.0, 0.30),
    "F": (26.0, 0.17),
}


@dataclass(frozen=True)
class StabilityLaw:
    """The published values: z and d name the quantity, s stable air and c convective air."""

    c_zs: float = 8.13
    c_zc: float = 1.15
    c_ds: float = 1.05
    c_dc: float = 0.56

    def __post_init__(self) -> None:
        require_range("C_ZS", self.c_zs, 0)
        require_range("C_ZC", self.c_zc, 0)
        require_positive("C_DS", self.c_ds)
        require_range("C_DC", self.c_dc, 0)


PUBLISHED_LAW = StabilityLaw()
