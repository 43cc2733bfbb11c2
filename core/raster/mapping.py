"""Where the cells of a grid fall among the pixels of a raster."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..physics.arrays import FloatArray, IntArray
from .crs import is_geographic, metres_per_unit, same_crs, transform_points
from .grid import SNAP, Affine, Grid

# Points are transformed on a lattice and interpolated between: at this spacing, to about a centimetre.
LATTICE_METRES = 500.0
MAX_LATTICE_CELLS = 64
MAX_ERROR_PIXELS = 0.01


@dataclass(frozen=True)
class PixelSpace:
    """The rows and columns of a raster. (0, 0) is the outer corner of its first pixel."""

    crs: str
    affine: Affine
    rows: int
    columns: int

    @classmethod
    def of(cls, grid: Grid) -> PixelSpace:
        return cls(grid.crs, grid.affine, grid.rows, grid.columns)

    def centres(self, grid: Grid) -> tuple[FloatArray, FloatArray]:
        """Row and column of each cell's centre. They broadcast to the grid's shape; NaN where there is none."""
        return self._locate(grid, np.arange(grid.rows) + 0.5, np.arange(grid.columns) + 0.5)

    def corners(self, grid: Grid) -> tuple[FloatArray, FloatArray]:
        """Likewise for the corners of the cells: one more row and one more column."""
        return self._locate(grid, np.arange(grid.rows + 1.0), np.arange(grid.columns + 1.0))

    def pixels_per_cell(self, grid: Grid) -> float:
        """The number of pixels along the longer side of a cell, as the median of nine spread over the grid."""
        rows = (grid.rows - 1.0) * np.repeat([0.1, 0.5, 0.9], 3)[:, None] + [0.0, 1.0, 0.0]
        columns = (grid.columns - 1.0) * np.tile([0.1, 0.5, 0.9], 3)[:, None] + [0.0, 0.0, 1.0]
        row, column = self._exact(grid, rows, columns)
        sides = np.hypot(row[:, 1:] - row[:, :1], column[:, 1:] - column[:, :1]).max(axis=1)
        return float(np.nanmedian(sides)) if np.isfinite(sides).any() else 1.0

    @property
    def period(self) -> float:
        """The number of columns that go once round the earth; infinite where x is not longitude."""
        return 360 / abs(self.affine[1]) if is_geographic(self.crs) and self.affine[1] else np.inf

    def _locate(self, grid: Grid, rows: FloatArray, columns: FloatArray) -> tuple[FloatArray, FloatArray]:
        step = min(int(LATTICE_METRES / (grid.cell_height * metres_per_unit(grid.crs))), MAX_LATTICE_CELLS)
        if step < 2 or same_crs(grid.crs, self.crs):
            return self._exact(grid, rows[:, None], columns[None, :])
        # The lattice is tied to the grid's origin, so that every window of it gets the same answer.
        row_nodes, row_index, down = _lattice(rows, grid.row_offset, step)
        column_nodes, column_index, across = _lattice(columns, grid.column_offset, step)
        nodes = np.array(self._exact(grid, row_nodes[:, None], column_nodes))
        along = nodes[:, :, column_index] + np.diff(nodes, axis=2)[:, :, column_index] * across
        points = np.diff(along, axis=1)[:, row_index]
        points *= down[:, None]
        points += along[:, row_index]

        middles = np.array(self._exact(grid, row_nodes[:-1, None] + step / 2, column_nodes[:-1] + step / 2))
        guessed = (nodes[:, :-1, :-1] + nodes[:, :-1, 1:] + nodes[:, 1:, :-1] + nodes[:, 1:, 1:]) / 4
        bent = ~(np.abs(middles - guessed).max(axis=0) < MAX_ERROR_PIXELS)
        if bent.any():  # a pole, the 180th meridian, or the edge of a projection
            row, column = np.nonzero(bent[np.ix_(row_index, column_index)])
            points[:, row, column] = self._exact(grid, rows[row], columns[column])
        return points[0], points[1]

    def _exact(self, grid: Grid, rows: FloatArray, columns: FloatArray) -> tuple[FloatArray, FloatArray]:
        x, y = grid.x_at(columns), grid.y_at(rows)
        if not same_crs(grid.crs, self.crs):
            x, y = transform_points(grid.crs, self.crs, x, y)
        x0, x_column, x_row, y0, y_column, y_row = self.affine
        x, y = x - x0, y - y0
        if is_geographic(self.crs):  # longitudes may run from 0 to 360
            x = x - 360 * np.floor((x - x_column * (self.columns / 2 - SNAP)) / 360 + 0.5)
        if not (x_row or y_column):
            return y / y_row, x / x_column
        determinant = x_column * y_row - x_row * y_column
        return (x_column * y - y_column * x) / determinant, (y_row * x - x_row * y) / determinant


def _lattice(positions: FloatArray, offset: int, step: int) -> tuple[FloatArray, IntArray, FloatArray]:
    """The nodes round some positions, the node before each position, and how far it is towards the next."""
    node, rest = np.divmod(positions + offset, step)
    nodes = (np.arange(node[0], node[-1] + 2) * step - offset).astype(float)
    return nodes, (node - node[0]).astype(np.intp), rest / step


def span(positions: FloatArray, size: int, margin: float = 0.0) -> slice:
    """The pixels along one axis that hold the positions. Empty if they all lie outside."""
    low, high = np.fmin.reduce(positions, axis=None), np.fmax.reduce(positions, axis=None)
    if np.isnan(low):
        return slice(0, 0)
    return slice(int(np.clip(low - margin, 0, size)), int(np.clip(np.floor(high + margin) + 1, 0, size)))


def is_aligned(grid: Grid, pixels: Grid) -> bool:
    """Whether each cell of a grid is one of the pixels, or would be if they went on."""
    if not same_crs(grid.crs, pixels.crs):
        return False
    window = pixels.around(grid.bounds)
    gaps = np.abs(np.subtract(window.bounds, grid.bounds)) / min(grid.cell_width, grid.cell_height)
    return window.shape == grid.shape and bool(gaps.max() < 10 * SNAP)
