"""A north-up grid of cells."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..physics.arrays import FloatArray, Floats

Bounds = tuple[float, float, float, float]  # west, south, east, north
Affine = tuple[float, float, float, float, float, float]  # in the order of a GDAL geotransform
# The share of a cell within which two edges count as the same edge.
SNAP = 1e-6


@dataclass(frozen=True)
class Grid:
    """Row 0 is the northernmost. Cell sizes are positive and in the units of the CRS.

    A window keeps its parent's origin and counts its offset in whole cells, so that a cell has exactly the
    same coordinates in every window. The corner of the grid itself is `west`, `north`.
    """

    crs: str
    origin_x: float
    origin_y: float
    cell_width: float
    cell_height: float
    rows: int
    columns: int
    row_offset: int = 0
    column_offset: int = 0

    @classmethod
    def covering(cls, crs: str, bounds: Bounds, cell_width: float, cell_height: float) -> Grid:
        """The grid that starts at the north-west corner of the bounds and reaches at least to the others."""
        west, south, east, north = bounds
        rows = max(1, math.ceil((north - south) / cell_height - SNAP))
        columns = max(1, math.ceil((east - west) / cell_width - SNAP))
        return cls(crs, west, north, cell_width, cell_height, rows, columns)

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def size(self) -> int:
        return self.rows * self.columns

    @property
    def west(self) -> float:
        return self.origin_x + self.column_offset * self.cell_width

    @property
    def east(self) -> float:
        return self.origin_x + (self.column_offset + self.columns) * self.cell_width

    @property
    def north(self) -> float:
        return self.origin_y - self.row_offset * self.cell_height

    @property
    def south(self) -> float:
        return self.origin_y - (self.row_offset + self.rows) * self.cell_height

    @property
    def bounds(self) -> Bounds:
        return self.west, self.south, self.east, self.north

    @property
    def centre(self) -> tuple[float, float]:
        return (self.west + self.east) / 2, (self.south + self.north) / 2

    @property
    def affine(self) -> Affine:
        return self.west, self.cell_width, 0.0, self.north, 0.0, -self.cell_height

    def x_at(self, column: Floats) -> FloatArray:
        """The x of a position in columns: 0 is the west edge, 0.5 the centre of the first column."""
        return self.origin_x + (self.column_offset + np.asarray(column, float)) * self.cell_width

    def y_at(self, row: Floats) -> FloatArray:
        """The y of a position in rows: 0 is the north edge."""
        return self.origin_y - (self.row_offset + np.asarray(row, float)) * self.cell_height

    def centres(self) -> tuple[FloatArray, FloatArray]:
        """The x of each column's centre and the y of each row's."""
        return self.x_at(np.arange(self.columns) + 0.5), self.y_at(np.arange(self.rows) + 0.5)

    def window(self, row: int, column: int, rows: int, columns: int) -> Grid:
        """Part of the grid. It may reach beyond it."""
        return replace(
            self,
            rows=int(rows),
            columns=int(columns),
            row_offset=self.row_offset + int(row),
            column_offset=self.column_offset + int(column),
        )

    def padded(self, cells: int) -> Grid:
        """With more cells on every side."""
        return self.window(-cells, -cells, self.rows + 2 * cells, self.columns + 2 * cells)

    def around(self, bounds: Bounds) -> Grid:
        """The smallest window that holds the bounds. It may reach beyond the grid."""
        west, south, east, north = bounds
        row = math.floor((self.north - north) / self.cell_height + SNAP)
        column = math.floor((west - self.west) / self.cell_width + SNAP)
        rows = math.ceil((self.north - south) / self.cell_height - SNAP) - row
        columns = math.ceil((east - self.west) / self.cell_width - SNAP) - column
        return self.window(row, column, max(rows, 1), max(columns, 1))

    def clipped(self, window: Grid) -> Grid | None:
        """The part of one of this grid's windows that lies inside it, or None."""
        rows, columns = self.slices(window)
        top, left = max(rows.start, 0), max(columns.start, 0)
        bottom, right = min(rows.stop, self.rows), min(columns.stop, self.columns)
        return self.window(top, left, bottom - top, right - left) if top < bottom and left < right else None

    def slices(self, window: Grid) -> tuple[slice, slice]:
        """Where one of this grid's windows lies in an array of this grid's shape."""
        row, column = window.row_offset - self.row_offset, window.column_offset - self.column_offset
        return slice(row, row + window.rows), slice(column, column + window.columns)

    def tiles(self, rows: int, columns: int | None = None) -> list[Grid]:
        """Windows of at most this shape (square by default) that cover the grid, row by row."""
        columns = columns or rows
        return [
            self.window(row, column, min(rows, self.rows - row), min(columns, self.columns - column))
            for row in range(0, self.rows, rows)
            for column in range(0, self.columns, columns)
        ]

    def halves(self) -> list[Grid]:
        """Cut across its longer side."""
        if self.rows >= self.columns:
            return self.tiles((self.rows + 1) // 2, self.columns)
        return self.tiles(self.rows, (self.columns + 1) // 2)

    def refined(self, factor: int) -> Grid:
        """The same area with each cell cut into factor × factor."""
        counts = (self.rows, self.columns, self.row_offset, self.column_offset)
        sizes = (self.cell_width / factor, self.cell_height / factor)
        return Grid(self.crs, self.origin_x, self.origin_y, *sizes, *(count * factor for count in counts))
