"""Exact area-weighted means of an array of pixels over cells that may be turned, sheared, larger or smaller."""

from __future__ import annotations

import numpy as np

from ..physics.arrays import BoolArray, FloatArray, IntArray
from .grid import SNAP

# Differences of running sums leave this share of the largest sum as noise where the true value is 0.
NOISE = 1e-13


def cells_over(row: FloatArray, column: FloatArray, shape: tuple[int, int]) -> UprightCells | TracedCells:
    """Cells from their corners, as rows and columns of an array of the given shape."""
    row, column = _snapped(row), _snapped(column)
    if row.shape[1] == column.shape[0] == 1:
        return UprightCells(row[:, 0], column[0])
    row, column = np.broadcast_arrays(row, column)
    return TracedCells(row, column, shape)


class UprightCells:
    """Cells whose edges run along the rows and the columns, so that one axis can be summed after the other."""

    def __init__(self, rows: FloatArray, columns: FloatArray) -> None:
        self._rows, self._columns = rows, columns
        self.area = np.outer(np.diff(rows), np.diff(columns))  # in pixels; negative if mirrored

    def mean(self, values: FloatArray | BoolArray) -> FloatArray:
        """The mean of finite values over each whole cell, with 0 taken for what lies outside the array."""
        return np.asarray(_integrals(_integrals(values, self._columns, 1), self._rows, 0) / self.area)


def _integrals(values: FloatArray | BoolArray, edges: FloatArray, axis: int) -> FloatArray:
    """From each edge to the next, along one axis."""
    if edges[0] > edges[-1]:
        return -np.flip(_integrals(values, edges[::-1], axis), axis)
    edges = np.clip(edges, 0, values.shape[axis])
    pixel = np.minimum(edges.astype(np.intp), values.shape[axis] - 1)
    whole = np.delete(np.add.reduceat(values, pixel, axis, float), -1, axis)
    whole *= np.expand_dims(np.diff(pixel) > 0, 1 - axis)  # reduceat gives one pixel for an empty range
    return np.asarray(
        whole + np.diff(values.take(pixel, axis) * np.expand_dims(edges - pixel, 1 - axis), axis=axis)
    )


class TracedCells:
    """Cells of any four corners.

    By Green's theorem the integral of f over a cell is the integral of F d(row) round its outline, where F is
    the running sum of f along a row of pixels. Only the outlines are traced, and neighbours share theirs.
    """

    def __init__(self, row: FloatArray, column: FloatArray, shape: tuple[int, int]) -> None:
        self._shape, self._corners = shape, row.shape
        # The cross product of the diagonals; its sign makes up for a mirrored raster.
        (row_a, row_b), (column_a, column_b) = (
            (v[1:, 1:] - v[:-1, :-1], v[1:, :-1] - v[:-1, 1:]) for v in (row, column)
        )
        area = (column_a * row_b - column_b * row_a) / 2
        self.area = np.where(area != 0, area, np.nan)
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

    def mean(self, values: FloatArray | BoolArray) -> FloatArray:
        """The mean of finite values over each whole cell, with 0 taken for what lies outside the array."""
        sums = np.cumsum(values, axis=1, dtype=np.int32 if values.dtype == bool else float).take(self._pixel)
        parts = sums * self._weight - values.take(self._pixel) * self._excess
        rows, columns = self._corners
        edges = np.bincount(self._edge, parts, rows * (columns - 1) + (rows - 1) * columns)
        across = edges[: rows * (columns - 1)].reshape(rows, columns - 1)
        down = edges[rows * (columns - 1) :].reshape(rows - 1, columns)
        total = np.diff(down, axis=1) - np.diff(across, axis=0)
        noise = NOISE * np.abs(edges).max()
        return np.nan_to_num(np.where(np.abs(total) > noise, total, 0) / self.area)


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
