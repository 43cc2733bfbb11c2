"""Area-weighted means of a raster's pixels over the cells of any grid, a window at a time."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..physics.arrays import BoolArray, FloatArray
from .cells import TracedCells, UprightCells, cells_over
from .grid import SNAP, Grid
from .mapping import PixelSpace, span
from .tiles import stop_if_abandoned

# Limits on one step, which bound its memory and the time until a cancelled run stops.
MAX_PIXELS = 1 << 19
MAX_CELLS_PER_SIDE = 256
MAX_PIXELS_PER_SIDE = 256

# Gives, for rows and columns of pixels, where there is data and the layers of values to average.
Fields = Callable[[slice, slice], tuple[BoolArray, Sequence[FloatArray]]]


class Step:
    """A window of pixels, and the cells that it serves. The windows of neighbouring steps overlap."""

    def __init__(self, space: PixelSpace, part: Grid, row: FloatArray, column: FloatArray) -> None:
        self.part, self._row, self._column = part, row, column
        # Some world maps repeat their first column at the end.
        self.rows, self.columns = span(row, space.rows), span(column, round(min(space.columns, space.period)))
        self.shape = self.rows.stop - self.rows.start, self.columns.stop - self.columns.start
        self._cells: UprightCells | TracedCells | None = None
        self._last: tuple[object, FloatArray] | None = None

    @property
    def cells(self) -> UprightCells | TracedCells:
        """Made on first use, because a window without data needs none."""
        if self._cells is None:
            corners = self._row - self.rows.start, self._column - self.columns.start
            self._cells = cells_over(*corners, self.shape)
        return self._cells

    def mean(self, values: FloatArray | BoolArray) -> FloatArray:
        """Over each whole cell. The last answer is kept, since a mask is often both totalled and averaged."""
        if self._last is None or self._last[0] is not values:
            self._last = values, self.cells.mean(values)
        return self._last[1]

    def total(self, values: FloatArray | BoolArray) -> float:
        """The sum of the window's values, each times the share of its pixel that lies in this step's cells."""
        return float(np.nansum(self.mean(values) * np.abs(self.cells.area)))


class Means(NamedTuple):
    covered: FloatArray  # the share of each cell that has data
    layers: FloatArray  # each layer's mean over that share; NaN where it is none


class CellMeans:
    """Call `add` for each of `steps`, then `result`."""

    def __init__(self, space: PixelSpace, grid: Grid, layers: int) -> None:
        self._space = space
        self._factor = max(1, math.ceil(space.pixels_per_cell(grid) / MAX_PIXELS_PER_SIDE))
        self._fine = grid.refined(self._factor)
        self._sums = np.zeros((layers + 1, *grid.shape))

    def steps(self) -> Iterator[Step]:
        for part in self._fine.tiles(MAX_CELLS_PER_SIDE):
            yield from self._divided(part, *self._space.corners(part))

    def _divided(self, part: Grid, row: FloatArray, column: FloatArray) -> Iterator[Step]:
        stop_if_abandoned()
        steps = [Step(self._space, part, row, side) for side in _sides(column, self._space.period)]
        if steps and (part.size == 1 or all(math.prod(step.shape) <= MAX_PIXELS for step in steps)):
            yield from (step for step in steps if math.prod(step.shape))
        elif part.size > 1:
            for half in part.halves():
                yield from self._divided(half, *(_corners_of(v, part.slices(half)) for v in (row, column)))

    def add(self, step: Step, valid: BoolArray, layers: Iterable[FloatArray]) -> None:
        """The window's layers, which must be finite everywhere and 0 where they are not valid."""
        if not valid.any():
            return
        means = np.array([step.mean(valid), *map(step.cells.mean, layers)])
        rows, columns = self._fine.slices(step.part)
        if self._factor == 1:
            self._sums[:, rows, columns] += means
        else:
            cells = np.ix_(np.r_[: len(means)], np.r_[rows] // self._factor, np.r_[columns] // self._factor)
            np.add.at(self._sums, cells, means / self._factor**2)

    def result(self) -> Means:
        covered = np.where(self._sums[0] > SNAP, self._sums[0], np.nan)
        return Means(np.clip(np.nan_to_num(covered), 0, 1), self._sums[1:] / covered)


def average(space: PixelSpace, grid: Grid, fields: Fields, layers: int) -> Means:
    """The means over each cell of so many layers, which `fields` gives."""
    cells = CellMeans(space, grid, layers)
    for step in cells.steps():
        valid, values = fields(step.rows, step.columns)
        cells.add(step, valid, (np.where(valid, layer, 0) for layer in values))
    return cells.result()


def _sides(column: FloatArray, period: float) -> list[FloatArray]:
    """The corners' columns as seen from each side of the seam of a map in degrees. None if they ring a pole."""
    west, east = np.fmin.reduce(column, axis=None), np.fmax.reduce(column, axis=None)
    if not east - west > period / 2:
        return [column]
    column = np.where(column < (west + east) / 2, column + period, column)
    return [] if np.nanmax(column) - np.nanmin(column) > period / 2 else [column, column - period]


def _corners_of(corners: FloatArray, cells: tuple[slice, slice]) -> FloatArray:
    """An axis of length 1 holds for all cells."""
    rows, columns = (
        slice(s.start, s.stop + 1) if n > 1 else slice(None) for s, n in zip(cells, corners.shape)
    )
    return corners[rows, columns]
