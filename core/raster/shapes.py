"""From polygons to cells and back. Polygons are shapely geometries in the CRS of the grid."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from shapely.geometry import shape

from ..physics.arrays import BoolArray, IntArray
from .backend import backend
from .grid import Grid


def burn(
    polygons: Sequence[Any], values: ArrayLike, grid: Grid, fill: float = np.nan, *, all_touched: bool = False
) -> Any:
    """The value of the polygon that holds each cell's centre, or `fill`. Where they overlap the last wins."""
    table = np.concatenate([[fill], np.asarray(values)])
    kept = [index for index, polygon in enumerate(polygons) if not polygon.is_empty]
    if not kept:
        return np.full(grid.shape, fill, table.dtype)
    numbers = backend().burn([polygons[index] for index in kept], grid, all_touched)
    return table[[0, *(index + 1 for index in kept)]].take(numbers)


def polygonize(values: IntArray, grid: Grid, valid: BoolArray | None = None) -> list[tuple[Any, int]]:
    """A polygon, with its value, for each patch of equal whole numbers that are joined by their sides."""
    valid = np.ones(grid.shape, bool) if valid is None else valid
    patches = backend().polygonize(np.ascontiguousarray(values, "int32"), valid, grid)
    return [(shape(outline), value) for outline, value in patches]
