"""From polygons to cells and back. Polygons are shapely geometries in the CRS of the grid."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from shapely.geometry import MultiPolygon, shape

from ..physics.arrays import BoolArray, FloatArray, IntArray
from .backend import backend
from .crs import same_crs, transform_points
from .grid import Grid
from .tiles import stop_if_abandoned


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


def transform_polygons(source: str, target: str, polygons: Sequence[Any]) -> list[Any]:
    """Polygons with their vertices moved to another CRS: all at once, as each call takes milliseconds to set up."""
    if same_crs(source, target):
        return list(polygons)
    outlines = [_rings(polygon) for polygon in polygons]
    rings = [ring for parts in outlines for part in parts for ring in part]
    if not rings:
        return list(polygons)
    points = np.column_stack(transform_points(source, target, *np.concatenate(rings).T))
    moved = iter(np.split(points, np.cumsum([len(ring) for ring in rings[:-1]], dtype=int)))
    return [
        MultiPolygon([(next(moved), [next(moved) for _ in part[1:]]) for part in parts]) for parts in outlines
    ]


def _rings(polygon: Any) -> list[list[FloatArray]]:
    """For each part, the vertices of its shell and then of its holes."""
    stop_if_abandoned()
    return [
        [np.asarray(ring.coords)[:, :2] for ring in (part.exterior, *part.interiors)]
        for part in getattr(polygon, "geoms", [polygon])
        if part.geom_type == "Polygon" and not part.is_empty
    ]


def transform_geometry(source: str, target: str, geometry: Any) -> Any:
    return transform_polygons(source, target, [geometry])[0]
