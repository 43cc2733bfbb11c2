"""The walls in a raster of heights, and the area that walls show to the wind.

A wall is a vector normal to it, as long as the wall is large. Its sign is of no account: a building shows the
same area to opposite winds, so each wall counts half, whichever side of it the wind is on.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..physics.arrays import FloatArray, Floats, IntArray

HALO = 3  # pixels round a window that its walls depend on
STEP = 1.0  # m between neighbouring pixels; a smaller rise is a sloping roof or crown, or noise
STRAIGHT = 0.5  # the coherence of the steps round a point above which they are one wall, not a corner


@dataclass(frozen=True)
class Walls:
    """Pieces of wall: the pixel whose element each belongs to, and its vector along columns and rows."""

    rows: IntArray
    columns: IntArray
    x: FloatArray
    y: FloatArray


def find_walls(heights: FloatArray) -> Walls:
    """The walls of the pixels that lie HALO in from the edges. Open ground is 0; NaN makes no wall.

    Pixels turn a slanting wall into a staircase, with up to twice its area. So each step is projected on the
    orientation of the steps round it (their structure tensor). Unlike smoothing the heights themselves, that
    keeps the area of thin walls and narrow streets. Small rises are smoothed, which cancels noise.
    """
    x, y = _gradient(heights)
    steep = x * x + y * y > STEP**2
    step_x, step_y = x * steep, y * steep
    filled = np.fmax(heights[2:-2, 2:-2], 0)
    owner, top = _tallest_of_four(filled)
    slope_x, slope_y = _smooth(x - step_x), _smooth(y - step_y)
    steps = np.flatnonzero(steep[2:-2, 2:-2])
    along_x, along_y = _straightened(step_x, step_y, steps)
    slope_x.ravel()[steps] += along_x
    slope_y.ravel()[steps] += along_y
    found = np.flatnonzero((top > 0) & ((slope_x != 0) | (slope_y != 0)))
    rows, columns = np.divmod(found, top.shape[1])
    corner = owner.ravel()[found]
    rows += (corner >> 1) - 1
    columns += (corner & 1) - 1
    inside = (rows >= 0) & (columns >= 0) & (rows < top.shape[0] - 1) & (columns < top.shape[1] - 1)
    found = found[inside]
    return Walls(rows[inside], columns[inside], slope_x.ravel()[found], slope_y.ravel()[found])


def _gradient(heights: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Rise per pixel, at the corners where four pixels meet."""
    across, down = heights[:, 1:] - heights[:, :-1], heights[1:] - heights[:-1]
    across[np.isnan(across)] = 0
    down[np.isnan(down)] = 0
    return (across[1:] + across[:-1]) / 2, (down[:, 1:] + down[:, :-1]) / 2


def _tallest_of_four(heights: FloatArray) -> tuple[IntArray, FloatArray]:
    """Which pixel at each corner is the tallest (0 to 3, row by row), and its height."""
    right = heights[:, 1:] > heights[:, :-1]
    pairs = np.maximum(heights[:, 1:], heights[:, :-1])
    lower = pairs[1:] > pairs[:-1]
    column = (lower & right[1:]) | (~lower & right[:-1])
    return 2 * lower.view(np.int8) + column.view(np.int8), np.maximum(pairs[1:], pairs[:-1])


def _smooth(values: FloatArray) -> FloatArray:
    """Weights 1 2 2 2 1 along both axes. The result is two pixels smaller on every side."""
    for lag in (1, 1, 2):
        values = values[lag:] + values[:-lag]
        values = values[:, lag:] + values[:, :-lag]
    return values / 64


def _straightened(x: FloatArray, y: FloatArray, steps: IntArray) -> tuple[FloatArray, FloatArray]:
    """The steps at the given flat positions, less their part along the wall."""
    xx, yy, xy = (_smooth(product).ravel()[steps] for product in (x * x, y * y, x * y))
    x, y = x[2:-2, 2:-2].ravel()[steps], y[2:-2, 2:-2].ravel()[steps]
    cos, sin = xx - yy, 2 * xy  # of twice the orientation, times its strength
    strength = np.sqrt(cos * cos + sin * sin)
    scale = 0.5 / np.maximum(strength, STRAIGHT * (xx + yy))
    return x + scale * ((cos - strength) * x + sin * y), y + scale * (sin * x - (cos + strength) * y)


def frontal_areas(
    east: FloatArray, north: FloatArray, weight: Floats, labels: IntArray, count: int, directions: int
) -> FloatArray:
    """The area that each region's walls show to the wind, in shape (count, 1 + directions).

    The first column is the mean of all directions; the others are evenly spread winds, the first from north.
    A wall runs `east` and `north`, and its area is the length of that run times `weight`.
    """
    areas = np.empty((count, 1 + directions))
    areas[:, 0] = np.bincount(labels, np.sqrt(east * east + north * north) * weight, count) / np.pi
    if not directions:
        return areas
    # Walls whose bearings lie between the same two winds show the same side to every wind. So their runs
    # can be added up first, and one matrix product gives all directions exactly.
    bins = directions if directions % 2 else directions // 2
    bearing = np.arctan2(east, north, dtype=np.float32) * np.float32(bins / np.pi)
    half_turns, position = np.divmod(np.floor(bearing).astype(np.int32), bins)
    index, signed = labels * bins + position, (1 - 2 * (half_turns & 1)) * weight
    runs = np.hstack(
        [np.bincount(index, run * signed, count * bins).reshape(count, bins) for run in (east, north)]
    )
    winds = np.arange(directions) * 2 * np.pi / directions
    side = np.sign(np.sin((np.arange(bins)[:, None] + 0.5) * np.pi / bins - winds))
    areas[:, 1:] = runs @ np.vstack([side * np.cos(winds), -side * np.sin(winds)]) / 2
    return areas
