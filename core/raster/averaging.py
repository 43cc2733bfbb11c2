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

    def __init__(self, space: PixelSpace, part: Grid) -> None:
        self.part, self._period = part, space.period
        self._row, self._column = space.corners(part)
        self.rows, self.columns = span(self._row, space.rows), span(self._column, space.columns)
        self.shape = self.rows.stop - self.rows.start, self.columns.stop - self.columns.start
        self._cells: UprightCells | TracedCells | None = None

    @property
    def cells(self) -> UprightCells | TracedCells:
        """Made on first use, because a window without data needs none."""
        if self._cells is None:
            corners = self._row - self.rows.start, self._column - self.columns.start
            self._cells = cells_over(*corners, self.shape, self._period)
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
        self._space, self._shape = space, grid.shape
        self._factor = max(1, math.ceil(space.pixels_per_cell(grid) / MAX_PIXELS_PER_SIDE))
        self._fine = grid.refined(self._factor)
        self._sums = np.zeros((layers + 1, *self._fine.shape))

    def steps(self) -> Iterator[Step]:
        pending = [self._fine]
        while pending:
            stop_if_abandoned()
            part = pending.pop()
            step = Step(self._space, part) if part.size <= MAX_CELLS else None
            if step is None or (math.prod(step.shape) > MAX_PIXELS and part.size > 1):
                pending += reversed(part.halves())
            elif math.prod(step.shape):
                yield step

    def add(self, step: Step, valid: BoolArray, layers: Iterable[FloatArray]) -> None:
        """The window's layers, which must be finite everywhere and 0 where they are not valid."""
        if valid.any():
            place = (slice(None), *self._fine.slices(step.part))
            self._sums[place] = [step.cells.mean(valid), *map(step.cells.mean, layers)]

    def result(self) -> Means:
        (rows, columns), factor = self._shape, self._factor
        sums = self._sums.reshape(-1, rows, factor, columns, factor).mean(axis=(2, 4))
        covered = np.where(sums[0] > SNAP, sums[0], np.nan)
        return Means(np.clip(np.nan_to_num(covered), 0, 1), sums[1:] / covered)


def average(space: PixelSpace, grid: Grid, fields: Fields, layers: int) -> Means:
    """The means over each cell of so many layers, which `fields` gives."""
    cells = CellMeans(space, grid, layers)
    for step in cells.steps():
        valid, values = fields(step.rows, step.columns)
        cells.add(step, valid, (np.where(valid, layer, 0) for layer in values))
    return cells.result()
