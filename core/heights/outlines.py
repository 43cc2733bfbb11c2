"""Polygons as arrays of edges, and their bounds. It works alike on shapely 1.8 and 2."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from shapely import validation
from shapely.geometry import MultiPolygon, Polygon
from shapely.ops import polygonize, unary_union
from shapely.prepared import prep

from ..physics.arrays import BoolArray, FloatArray, IntArray
from ..raster.crs import metres_per_unit, same_crs, transform_points

# A longer edge is cut up before it is moved to another CRS, in which it would be curved.
LONGEST_EDGE = 1000.0  # m
MAX_PIECES = 1000
WKB_HEADER = 9  # bytes: the byte order, the type and the number of rings


def parts(geometry: Any) -> Iterator[Polygon]:
    """The single polygons in any geometry."""
    if isinstance(geometry, Polygon) and not geometry.is_empty:
        yield geometry
    for member in getattr(geometry, "geoms", ()):
        yield from parts(member)


def valid_parts(geometry: Any) -> Iterator[Polygon]:
    """The same, with rings that cross themselves mended."""
    for polygon in parts(geometry):
        if polygon.is_valid:
            yield polygon
        elif len(polygon.exterior.coords) > 3:
            yield from parts(_make_valid(polygon))


def _make_valid(polygon: Polygon) -> Any:
    if hasattr(validation, "make_valid"):
        return validation.make_valid(polygon)
    # For shapely 1.7, in older QGIS for macOS. A prepared polygon tests points by the even-odd rule.
    inside, faces = prep(polygon), polygonize(unary_union(polygon.boundary))
    return unary_union([face for face in faces if inside.contains(face.representative_point())])


def mended(geometry: Any) -> Any:
    """One valid geometry, which is empty if there was no area."""
    polygons = list(valid_parts(geometry))
    return polygons[0] if len(polygons) == 1 else unary_union(polygons)


def _rings(polygon: Polygon) -> list[FloatArray]:
    """Read from the WKB, because shapely 1.8 hands over coordinates one at a time."""
    data, width, offset, rings = polygon.wkb, 3 if polygon.has_z else 2, WKB_HEADER, []
    while offset < len(data):
        count = int.from_bytes(data[offset : offset + 4], sys.byteorder)
        rings.append(np.frombuffer(data, float, count * width, offset + 4).reshape(count, width)[:, :2])
        offset += 4 + 8 * count * width
    return rings


def edges(geometry: Any) -> FloatArray:
    """Rows of x0, y0, x1, y1, each with the inside on its left."""
    found = [np.empty((0, 4))]
    for polygon in parts(geometry):
        for number, ring in enumerate(_rings(polygon)):
            x, y = (ring - ring[0]).T
            ring = ring if (x[:-1] @ y[1:] > x[1:] @ y[:-1]) == (number == 0) else ring[::-1]
            found.append(np.concatenate([ring[:-1], ring[1:]], axis=1))
    joined = np.concatenate(found)
    return np.asarray(joined[(joined[:, :2] != joined[:, 2:]).any(axis=1)])


def shifted(lines: FloatArray, distance: float) -> FloatArray:
    """Edges moved to their left."""
    x, y = (lines[:, 2:] - lines[:, :2]).T
    return np.asarray(lines + np.array([-y, x, -y, x]).T * (distance / np.hypot(x, y))[:, None])


def crossings(lines: FloatArray, outline: FloatArray) -> tuple[IntArray, FloatArray, FloatArray]:
    """Where lines cross a polygon's edges: the line, the share of it before the crossing, and a sign.

    `outline` holds the edges for all lines, or, with one more axis, those for each line. The sign is -1 going
    in and 1 coming out, and crossings beyond a line's ends are put at those ends. So the sum of share times
    sign is the share of a line that lies inside.
    """
    start, run = lines[:, None, :2], lines[:, 2:] - lines[:, :2]
    first, last = outline[..., :2] - start, outline[..., 2:] - start
    left_first, left_last = (run[:, :1] * end[..., 1] - run[:, 1:] * end[..., 0] for end in (first, last))
    line, _ = pairs = np.nonzero((left_first > 0) != (left_last > 0))
    a, b = left_first[pairs][:, None], left_last[pairs][:, None]
    point = (last[pairs] * a - first[pairs] * b) / (a - b)
    along = (point * run[line]).sum(axis=1) / (run[line] ** 2).sum(axis=1)
    return line, np.clip(along, 0, 1), np.where(a[:, 0] > 0, -1.0, 1.0)


def line_bounds(lines: FloatArray) -> FloatArray:
    return np.hstack([np.minimum(lines[:, :2], lines[:, 2:]), np.maximum(lines[:, :2], lines[:, 2:])])


def moved(geometries: Sequence[Any], source: str, target: str) -> list[Any]:
    """Polygons in another CRS, in one transformation. One that has no place there becomes empty."""
    if same_crs(source, target):
        return list(geometries)
    longest = LONGEST_EDGE / metres_per_unit(source)
    nested = [[[_cut(ring, longest) for ring in _rings(part)] for part in parts(item)] for item in geometries]
    rings = [ring for item in nested for part in item for ring in part]
    points = np.transpose(transform_points(source, target, *np.concatenate([np.empty((0, 2)), *rings]).T))
    new = iter(np.split(points, np.cumsum([len(ring) for ring in rings], dtype=int)))
    return [_assembled([[next(new) for _ in part] for part in item]) for item in nested]


def _cut(ring: FloatArray, longest: float) -> FloatArray:
    pieces = np.minimum(np.hypot(*np.diff(ring, axis=0).T) // longest + 1, MAX_PIECES)
    corners = np.concatenate([[0], np.cumsum(pieces)])
    return np.transpose([np.interp(np.arange(corners[-1] + 1), corners, axis) for axis in ring.T])


def _assembled(polygons: list[list[FloatArray]]) -> Any:
    placed = [Polygon(rings[0], rings[1:]) for rings in polygons if np.isfinite(np.concatenate(rings)).all()]
    return mended(placed[0] if len(placed) == 1 else MultiPolygon(placed))


def bounds_of(geometries: Sequence[Any]) -> FloatArray:
    """Rows of west, south, east, north; NaN for an empty geometry."""
    return np.array([(np.nan,) * 4 if item.is_empty else item.bounds for item in geometries]).reshape(-1, 4)


def union_of(bounds: FloatArray) -> tuple[float, float, float, float]:
    west, south = np.fmin.reduce(bounds[:, :2], initial=np.inf)
    east, north = np.fmax.reduce(bounds[:, 2:], initial=-np.inf)
    return float(west), float(south), float(east), float(north)


def meeting(bounds: FloatArray, box: Any, margin: float = 0.0) -> IntArray:
    """The rows of bounds that overlap a box, or come within the margin of it."""
    west, south, east, north = box
    return np.flatnonzero(
        (bounds[:, 0] < east + margin)
        & (bounds[:, 2] > west - margin)
        & (bounds[:, 1] < north + margin)
        & (bounds[:, 3] > south - margin)
    )


def within(bounds: FloatArray, box: Any, margin: float = 0.0) -> BoolArray:
    corners = np.asarray(box)
    return np.asarray(
        ((bounds[:, :2] >= corners[:2] - margin) & (bounds[:, 2:] <= corners[2:] + margin)).all(axis=1)
    )
