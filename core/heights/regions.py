"""The pieces of ground that each get a z0: the cells of a grid, or polygons."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Union

import numpy as np
from shapely import wkb
from shapely.geometry import Polygon

from ..physics.arrays import FloatArray, IntArray
from ..raster.crs import local_frame, transform_points
from ..raster.grid import SNAP, Grid
from ..raster.mapping import PixelSpace
from ..raster.shapes import burn
from .outlines import bounds_of, meeting, moved


@dataclass(frozen=True)
class Cells:
    """Some cells of a grid, as they lie in `crs`."""

    grid: Grid
    numbers: IntArray  # counted row by row
    crs: str
    corners: FloatArray  # (cell, corner, x and y)

    @classmethod
    def of(cls, grid: Grid, crs: str | None = None) -> Cells:
        crs = crs or grid.crs
        x, y = grid.x_at(np.arange(grid.columns + 1.0)), grid.y_at(np.arange(grid.rows + 1.0))
        nodes = np.stack(transform_points(grid.crs, crs, x, y[:, None]), axis=-1)
        corners = np.stack([nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]], axis=2)
        return cls(grid, np.arange(grid.size), crs, corners.reshape(-1, 4, 2))

    def __len__(self) -> int:
        return len(self.numbers)

    def to(self, crs: str) -> Cells:
        return self if crs == self.crs else Cells.of(self.grid, crs).take(self.numbers)

    def take(self, indices: IntArray) -> Cells:
        return replace(self, numbers=self.numbers[indices], corners=self.corners[indices])

    @property
    def bounds(self) -> FloatArray:
        return np.hstack([self.corners.min(axis=1), self.corners.max(axis=1)])

    def areas(self) -> FloatArray:
        a, b = self.corners[:, 2] - self.corners[:, 0], self.corners[:, 3] - self.corners[:, 1]
        return np.asarray(np.abs(a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) / 2)

    def outline(self, index: int) -> Any:
        return Polygon(self.corners[index])

    def labels(self, pixels: Grid) -> Iterator[IntArray]:
        """The cell that holds each pixel's centre, or -1."""
        grid = self.grid
        # Measured from the origin, which all windows of a grid share, so that they all round alike.
        origin = grid.window(-grid.row_offset, -grid.column_offset, grid.rows, grid.columns)
        row, column = (
            np.clip(np.nan_to_num(np.floor(position + SNAP) - offset, nan=-1), -1, size).astype(np.intp)
            for position, offset, size in zip(
                PixelSpace.of(origin).centres(pixels), (grid.row_offset, grid.column_offset), grid.shape
            )
        )
        table = np.full((grid.rows + 1, grid.columns + 1), -1)
        table[np.divmod(self.numbers, grid.columns)] = np.arange(len(self))
        yield table[row, column]


@dataclass(frozen=True)
class Polygons:
    """Valid shapely polygons, which may overlap. Those in one layer do not."""

    shapes: Sequence[Any]
    crs: str
    bounds: FloatArray
    layers: IntArray | None = None  # None where it is not known which of them overlap

    @classmethod
    def of(cls, shapes: Sequence[Any], crs: str, layers: IntArray | None = None) -> Polygons:
        return cls(shapes, crs, bounds_of(shapes), layers)

    def __len__(self) -> int:
        return len(self.shapes)

    def to(self, crs: str) -> Polygons:
        return self if crs == self.crs else Polygons.of(moved(self.shapes, self.crs, crs), crs, self.layers)

    def take(self, indices: IntArray) -> Polygons:
        layers = None if self.layers is None else self.layers[indices]
        return Polygons([self.shapes[index] for index in indices], self.crs, self.bounds[indices], layers)

    def areas(self) -> FloatArray:
        return np.array([shape.area for shape in self.shapes])

    def outline(self, index: int) -> Any:
        """A copy, since GEOS keeps notes in a geometry as it works, and tasks run on several threads."""
        return wkb.loads(self.shapes[index].wkb)

    def labels(self, pixels: Grid) -> Iterator[IntArray]:
        """For each layer, the polygon that holds each pixel's centre, or -1."""
        near = meeting(self.bounds, pixels.bounds)
        layers = _apart(self.bounds[near]) if self.layers is None else self.layers[near]
        for layer in np.unique(layers):
            members = near[layers == layer]
            yield burn([self.shapes[index] for index in members], members, pixels, -1)


Regions = Union[Cells, Polygons]


def _apart(bounds: FloatArray) -> IntArray:
    """A layer for each box, such that no two in a layer overlap."""
    layers = np.zeros(len(bounds), int)
    for index, box in enumerate(bounds):
        taken = set(layers[meeting(bounds[:index], box)].tolist())
        layers[index] = min(set(range(len(taken) + 1)) - taken)
    return layers


def ground_frames(regions: Regions) -> FloatArray:
    """For each region, the matrix from a step in its CRS to true metres east and north; 0 if it has no place."""
    x, y = ((regions.bounds[:, :2] + regions.bounds[:, 2:]) / 2).T
    return np.nan_to_num(local_frame(regions.crs, x, y))


def area_scale(frames: FloatArray) -> FloatArray:
    """True square metres for each square unit."""
    return np.asarray(np.abs(frames[..., 0, 0] * frames[..., 1, 1] - frames[..., 0, 1] * frames[..., 1, 0]))


def on_ground(frames: FloatArray, labels: IntArray, x: FloatArray, y: FloatArray) -> list[FloatArray]:
    """Steps in the regions with the given labels, as true metres east and north."""
    return [frames[:, axis, 0].take(labels) * x + frames[:, axis, 1].take(labels) * y for axis in (0, 1)]
