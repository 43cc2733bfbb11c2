"""Values that stand for something other than a height, in a raster that does not declare them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..feedback import Feedback
from ..physics.arrays import FloatArray
from .rasters import Layer

# GLAD's global forest height map has whole metres up to 60, and these codes.
HIGHEST_BELOW_CODES = 60
WATER_AND_ICE = (101, 102)
NOT_MAPPED = 103
FULL_BYTE = 255  # the usual nodata of a raster of bytes, whose tag is easily lost
ALL_CODES = (*WATER_AND_ICE, NOT_MAPPED, FULL_BYTE)


def decoded(
    layer: Layer,
    values: FloatArray,
    feedback: Feedback,
    codes: tuple[int, ...] = ALL_CODES,
    *,
    even_unseen: bool = False,
) -> tuple[Layer, FloatArray]:
    """A layer and its sample without the codes, if it has whole metres and nothing else above 60 m.

    `even_unseen` is for a layer in which the codes could hardly be heights, since a sample may miss a pond.
    """
    known = values[~np.isnan(values)]
    high = np.unique(known[known > HIGHEST_BELOW_CODES])
    if layer.factor != 1 or (known != known.round()).any() or not np.isin(high, codes).all():
        return layer, values
    if high.size:
        listed = ", ".join(
            f"{code:g} as {'water or ice' if code in WATER_AND_ICE else 'nodata'}" for code in high
        )
        feedback.warn(
            f"{layer.source.label} has whole metres up to {HIGHEST_BELOW_CODES}, and above that only values that "
            f"height maps use as codes. It is read with {listed}. If they are heights, add 0.01 m to the raster."
        )
    elif not even_unseen:
        return layer, values
    bare = tuple(code for code in codes if code in WATER_AND_ICE)
    missing = tuple(code for code in codes if code not in WATER_AND_ICE)
    values = np.where(np.isin(values, missing), np.nan, np.where(np.isin(values, bare), 0, values))
    return replace(layer, bare_codes=bare, missing_codes=missing), values
