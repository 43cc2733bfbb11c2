"""Effective z0 from the growth of an internal boundary layer: ZOEFF of US EPA AERSURFACE 24142.

It follows that program in how it counts distance, by which uniform ground comes out a little too smooth.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import lambertw

from ..physics.arrays import FloatArray, Floats, IntArray

KARMAN = 0.4  # AERSURFACE's
REACH = 5050.0  # m
TOP_RANGE = (30.0, 600.0)  # m
ARRIVED = 0.01  # m


class Effective(NamedTuple):
    z0: FloatArray
    fetch: FloatArray  # m
    cut_short: FloatArray  # 1 where the rings ended before the layer reached its top


def effective_roughness(rings: FloatArray, width: float, top: float) -> Effective:
    """For each row of `rings`, the z0 of rings `width` metres wide from the station outward.

    The layer is grown to the height `top` away from the station, then towards it. Each distance gives the
    uniform z0 that would do the same, and the result is their geometric mean.
    """
    count = rings.shape[1]
    between = np.sqrt(rings[:, :-1] * rings[:, 1:])
    heights = _heights_outward(rings, between, width, top)
    rows = np.arange(len(rings))
    passed = (heights > top).argmax(axis=1)
    short = (passed == 0) | (passed == count - 2)
    below, above = heights[rows, passed - 1], heights[rows, passed]
    outward = np.where(short, count, passed + (top - below) / (above - below))
    inward = np.full(len(rings), float(count))
    inward[~short] = _rings_inward(rings[~short], between[~short], passed[~short] + 1, width, top)
    reached = np.where(short, heights[:, -1], top)
    z0 = np.sqrt(_uniform_z0(outward * width, reached) * _uniform_z0(inward * width, reached))
    return Effective(z0, uniform_fetch(z0, reached), short.astype(float))


def uniform_fetch(z0: Floats, height: Floats) -> FloatArray:
    """The distance x in which a layer reaches a height H over uniform ground: H (ln(H / z0) - 1) + z0 = κ x."""
    return np.asarray((height * (np.log(height / z0) - 1) + z0) / KARMAN)


def _grown(height: FloatArray, z0: FloatArray, width: float) -> FloatArray:
    """The height after one more ring, over which h (ln(h / z0) - 1) rises by κ times the width."""
    target = height * (np.log(height / z0) - 1) + KARMAN * width
    return np.asarray(z0 * np.exp(1 + lambertw(target / (np.e * z0)).real))


def _uniform_z0(distance: FloatArray, height: FloatArray) -> FloatArray:
    """The inverse of `uniform_fetch`."""
    return np.asarray(-height * lambertw(-np.exp(-1 - KARMAN * distance / height)).real)


def _heights_outward(rings: FloatArray, between: FloatArray, width: float, top: float) -> FloatArray:
    heights = [rings[:, 0]]
    while len(heights) < rings.shape[1] - 1 and (heights[-1] <= top).any():
        heights.append(_grown(heights[-1], between[:, len(heights) - 1], width))
    return np.column_stack(heights)


def _rings_inward(
    rings: FloatArray, between: FloatArray, start: IntArray, width: float, top: float
) -> FloatArray:
    """Move each starting ring in or out until the layer that begins there passes the top at the station."""
    count = rings.shape[1]
    distance = np.full(len(rings), float(count))
    rows, previous = np.arange(len(rings)), np.full(len(rings), np.nan)
    while rows.size:
        height = rings[rows, start]
        for ring in range(start.max() - 1, -1, -1):
            height = np.where(ring < start, _grown(height, between[rows, ring], width), height)
        crossed = (height - top) * (previous - top) < 0
        arrived = np.abs(height - top) < ARRIVED
        fraction = (top - np.minimum(height, previous)) / np.abs(height - previous)
        distance[rows[crossed]] = (start + fraction)[crossed]
        distance[rows[arrived]] = start[arrived] + 1
        start = start + np.where(height < top, 1, -1)
        going = ~(crossed | arrived) & (start < count)
        rows, start, previous = rows[going], start[going], height[going]
    return distance
