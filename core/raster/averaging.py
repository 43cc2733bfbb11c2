"""Exact area-weighted means of pixels over cells that may be turned, sheared, larger or smaller.

By Green's theorem the integral of f over a cell is the integral of F d(row) round its outline, where F is
the running sum of f along a row of pixels. Only the outlines are traced, and neighbours share theirs.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from ..physics.arrays import BoolArray, FloatArray, IntArray
from .grid import SNAP, Grid
from .mapping import PixelSpace, span

# Limits on one step, which bound its memory and the time until a cancelled run stops.
MAX_PIXELS = 1 << 20
MAX_CELLS = 1 << 16
MAX_PIXELS_PER_SIDE = 256
# Differences of running sums leave this share of the largest sum as noise where the true value is 0.
NOISE = 1e-13

# Gives, for rows and columns of pixels, where there is data and the layers of values to average.
Fields = Callable[[slice, slice], tuple[BoolArray, Sequence[FloatArray]]]


class CellAverager:
    """Built from the corners of the cells, as rows and columns of an array of pixels of the given shape."""

    def __init__(self, row: FloatArray, column: FloatArray, shape: tuple[int, int], period: float = np.inf):
        row, column = np.broadcast_arrays(_snapped(row), _snapped(column))
        self._shape, self._corners = shape, row.shape
        # The cross product of the diagonals; its sign makes up for a mirrored raster.
        (row_a, row_b), (column_a, column_b) = (
            (v[1:, 1:] - v[:-1, :-1], v[1:, :-1] - v[:-1, 1:]) for v in (row, column)
        )
        area = (column_a * row_b - column_b * row_a) / 2
        whole = np.maximum(np.abs(column_a), np.abs(column_b)) < period / 2
        self._area = np.where(whole & (area != 0), area, np.nan)
        self._trace(*(np.nan_to_num(ends) for v in (row, column) for ends in _edges(v)))

    def _trace(self, row0: FloatArray, row1: FloatArray, column0: FloatArray, column1: FloatArray) -> None:
        """Cut the edges into pieces that each lie in one pixel, or to one side of all of them."""
        height, width = self._shape
        top, bottom = (np.clip(end(row0, row1), 0, height) for end in (np.minimum, np.maximum))
        edge, row = _expand(np.floor(top), np.where(bottom > top, np.ceil(bottom), 0))
        top, bottom = np.maximum(top[edge], row), np.minimum(bottom[edge], row + 1)
        start, rise = row0[edge], (row1 - row0)[edge]
        origin, slope = column0[edge], (column1 - column0)[edge] / rise
        a, b = origin + slope * (top - start), origin + slope * (bottom - start)
        left, right, weight = np.minimum(a, b), np.maximum(a, b), np.copysign(bottom - top, rise)

        piece, column = _expand(np.clip(np.floor(left), -1, width), np.clip(np.floor(right), -1, width) + 1)
        left, right = left[piece], right[piece]
        a = np.where(column < 0, left, np.maximum(left, column))
        b = np.where(column >= width, right, np.minimum(right, column + 1))
        self._weight = weight[piece] * np.divide(b - a, right - left, out=np.ones(len(a)), where=right > left)
        column = np.clip(column, 0, width - 1)
        # The running sum is taken to a pixel's far side; this is the part of the pixel that is too much.
        self._excess = self._weight * (1 - np.clip((a + b) / 2 - column, 0, 1))
        self._edge, self._pixel = edge[piece], row[piece] * width + column

    def mean(self, values: FloatArray) -> FloatArray:
        """The mean of finite values over each whole cell, with 0 taken for what lies outside the array."""
        sums = np.cumsum(values, axis=1, dtype=float).take(self._pixel)
        parts = sums * self._weight - values.take(self._pixel) * self._excess
        rows, columns = self._corners
        edges = np.bincount(self._edge, parts, rows * (columns - 1) + (rows - 1) * columns)
        across = edges[: rows * (columns - 1)].reshape(rows, columns - 1)
        down = edges[rows * (columns - 1) :].reshape(rows - 1, columns)
        total = np.diff(down, axis=1) - np.diff(across, axis=0)
        noise = NOISE * np.abs(edges).max()
        return np.nan_to_num(np.where(np.abs(total) > noise, total, 0) / self._area)


def average(space: PixelSpace, grid: Grid, fields: Fields, layers: int) -> tuple[FloatArray, FloatArray]:
    """The share of each cell that has data, and each layer's mean over that share (NaN where it is none)."""
    sums = _sums(space, grid, fields, layers)
    covered = np.where(sums[0] > SNAP, sums[0], np.nan)
    return np.clip(np.nan_to_num(covered), 0, 1), sums[1:] / covered


def _sums(space: PixelSpace, grid: Grid, fields: Fields, layers: int) -> FloatArray:
    factor = math.ceil(space.pixels_per_cell(grid) / MAX_PIXELS_PER_SIDE)
    fine = grid.refined(factor)
    sums = np.zeros((layers + 1, *fine.shape))
    pending = [fine]
    while pending:
        part = pending.pop()
        if part.size > MAX_CELLS:
            pending += reversed(part.halves())
            continue
        row, column = space.corners(part)
        rows, columns = span(row, space.rows), span(column, space.columns)
        shape = rows.stop - rows.start, columns.stop - columns.start
        if math.prod(shape) > MAX_PIXELS and part.size > 1:
            pending += reversed(part.halves())
        elif math.prod(shape):
            valid, values = fields(rows, columns)
            if valid.any():
                cells = CellAverager(row - rows.start, column - columns.start, shape, space.period)
                filled = values if valid.all() else (np.where(valid, layer, 0) for layer in values)
                sums[(slice(None), *fine.slices(part))] = [cells.mean(valid), *map(cells.mean, filled)]
    return np.asarray(sums.reshape(-1, grid.rows, factor, grid.columns, factor).mean(axis=(2, 4)))


def _snapped(positions: FloatArray) -> FloatArray:
    """An edge that misses a pixel's by a rounding error must not take in a sliver of its neighbour."""
    whole = np.round(positions)
    return np.where(np.abs(positions - whole) < SNAP, whole, positions)


def _edges(corners: FloatArray) -> tuple[FloatArray, FloatArray]:
    """One coordinate of the start and the end of every edge: those along rows, then those down columns."""
    return (
        np.concatenate([corners[:, :-1].ravel(), corners[:-1].ravel()]),
        np.concatenate([corners[:, 1:].ravel(), corners[1:].ravel()]),
    )


def _expand(starts: FloatArray, stops: FloatArray) -> tuple[IntArray, IntArray]:
    """Every whole number of every range, with the index of its range."""
    counts = np.maximum(stops - starts, 0).astype(np.intp)
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (starts.astype(np.intp) - np.cumsum(counts) + counts)[owner]
