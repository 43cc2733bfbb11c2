"""The vertices of shapely polygons, and moving them to another CRS. It works alike on shapely 1.8 and 2."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from shapely.geometry import MultiPolygon, Polygon

from ..physics.arrays import FloatArray
from .crs import metres_per_unit, same_crs, transform_points
from .tiles import stop_if_abandoned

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


def rings(polygon: Polygon) -> list[FloatArray]:
    """Read from the WKB, because shapely 1.8 hands over coordinates one at a time."""
    data, width, offset, found = polygon.wkb, 3 if polygon.has_z else 2, WKB_HEADER, []
    while offset < len(data):
        count = int.from_bytes(data[offset : offset + 4], sys.byteorder)
        found.append(np.frombuffer(data, float, count * width, offset + 4).reshape(count, width)[:, :2])
        offset += 4 + 8 * count * width
    return found


def transform_polygons(source: str, target: str, geometries: Sequence[Any]) -> list[Any]:
    """All at once, as each transformation takes milliseconds to set up. A part with no place there is dropped."""
    if same_crs(source, target):
        return list(geometries)
    longest = LONGEST_EDGE / metres_per_unit(source)
    nested = [[[_cut(ring, longest) for ring in rings(part)] for part in parts(item)] for item in geometries]
    flat = [ring for item in nested for part in item for ring in part]
    points = np.transpose(transform_points(source, target, *np.concatenate([np.empty((0, 2)), *flat]).T))
    new = iter(np.split(points, np.cumsum([len(ring) for ring in flat], dtype=int)))
    return [_assembled([[next(new) for _ in part] for part in item]) for item in nested]


def _cut(ring: FloatArray, longest: float) -> FloatArray:
    stop_if_abandoned()
    pieces = np.minimum(np.hypot(*np.diff(ring, axis=0).T) // longest + 1, MAX_PIECES)
    corners = np.concatenate([[0], np.cumsum(pieces)])
    return np.transpose([np.interp(np.arange(corners[-1] + 1), corners, axis) for axis in ring.T])


def _assembled(polygons: list[list[FloatArray]]) -> Any:
    placed = [Polygon(part[0], part[1:]) for part in polygons if np.isfinite(np.concatenate(part)).all()]
    return placed[0] if len(placed) == 1 else MultiPolygon(placed)
