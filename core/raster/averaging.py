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
MAX_PIXELS = 1 << 20
MAX_CELLS = 1 << 16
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

    @property
    def cells(self) -> UprightCells | TracedCells:
        """Made on first use, because a window without data needs none."""
        if self._cells is None:
            corners = self._row - self.rows.start, self._column - self.columns.start
            self._cells = cells_over(*corners, self.shape)
        return self._cells

    def total(self, values: FloatArray | BoolArray) -> float:
        """The sum of the window's values, each times the share of its pixel that lies in this step's cells."""
        return float(np.nansum(self.cells.mean(values) * np.abs(self.cells.area)))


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
        pending = [self._fine]
        while pending:
            stop_if_abandoned()
            part = pending.pop()
            steps = self._steps_for(part)
            if steps is not None and (part.size == 1 or all(math.prod(s.shape) <= MAX_PIXELS for s in steps)):
                yield from (step for step in steps if math.prod(step.shape))
            elif part.size > 1:
                pending += reversed(part.halves())

    def _steps_for(self, part: Grid) -> list[Step] | None:
        """One for each side of the seam of a map in degrees. None for too many cells, or ones round a pole."""
        if part.size > MAX_CELLS:
            return None
        space, period = self._space, self._space.period
        row, column = space.corners(part)
        if math.isinf(period):
            return [Step(space, part, row, column)]
        west, east = np.fmin.reduce(column, axis=None), np.fmax.reduce(column, axis=None)
        if not east - west > period / 2:
            return [Step(space, part, row, column)]
        column = np.where(column < (west + east) / 2, column + period, column)
        if np.nanmax(column) - np.nanmin(column) > period / 2:
            return None
        return [Step(space, part, row, column), Step(space, part, row, column - period)]

    def add(self, step: Step, valid: BoolArray, layers: Iterable[FloatArray]) -> None:
        """The window's layers, which must be finite everywhere and 0 where they are not valid."""
        if not valid.any():
            return
        means = np.array([step.cells.mean(valid), *map(step.cells.mean, layers)])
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
