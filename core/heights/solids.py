"""Exact areas of footprints that are raised to flat-roofed prisms."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from shapely.geometry import box
from shapely.ops import unary_union
from shapely.prepared import prep

from ..physics.arrays import FloatArray, IntArray
from ..raster.crs import metres_per_unit
from .footprints import Footprints
from .outlines import bounds_of, crossings, edges, meeting, parts, shifted, union_of, valid_parts
from .regions import Regions, area_scale, on_ground
from .tally import Tally
from .walls import frontal_areas

SHARED_GAP = 0.2  # m; walls that are closer than this are one shared wall, however they were digitised
INSET = 0.001  # m; a wall on a region's border belongs to the side that its building is on
SPECK = 0.001  # m2; less of a roof than this is in a region only by rounding
MITRE = 2  # shapely's join style
PAIRS_AT_ONCE = 200_000


@dataclass(frozen=True)
class Solid:
    """A roof that no other lies over. Its height is NaN if it is not known."""

    roof: Any
    height: float
    footprint: int

    @cached_property
    def edges(self) -> FloatArray:
        return edges(self.roof)


@dataclass(frozen=True)
class FootprintTask:
    """Measures the first `own` footprints. The others are their neighbours."""

    footprints: Footprints
    own: int
    regions: Regions
    frames: FloatArray
    directions: int

    def __call__(self) -> Tally:
        unit = metres_per_unit(self.footprints.crs)
        solids = _solids(self.footprints, SHARED_GAP / unit)
        bounds = bounds_of([solid.roof for solid in solids])
        own = [index for index, solid in enumerate(solids) if solid.footprint < self.own]
        walls = [_walls(index, solids, bounds, SHARED_GAP / unit, INSET / unit) for index in own]
        return self._tally([solids[index] for index in own], bounds[own], walls, 1 / unit)

    def _tally(
        self, solids: list[Solid], bounds: FloatArray, walls: list[FloatArray], margin: float
    ) -> Tally:
        tally, scale = Tally.empty(len(self.regions), self.directions), area_scale(self.frames)
        heights = np.array([solid.height for solid in solids])
        pieces, labels = [np.empty((0, 5))], [np.empty(0, int)]
        for label, region_bounds in enumerate(self.regions.bounds):
            near = meeting(bounds, region_bounds)
            if not near.size:
                continue
            outline = self.regions.outline(label)
            if near.size > 1:  # a large zone has many vertices that are of no concern here
                outline = outline.intersection(
                    box(*np.add(union_of(bounds[near]), [-margin] * 2 + [margin] * 2))
                )
            areas, inside = _inside(outline, [solids[i].roof for i in near], [walls[i] for i in near])
            areas, height = areas * scale[label], np.nan_to_num(heights[near])
            tally.used[label] = np.count_nonzero((areas > SPECK) & (height > 0))
            tally.lacking[label] = areas[height == 0].sum()
            tally.buildings.moments[label] = [areas @ (height > 0), areas @ height, areas @ height**2]
            tally.buildings.tallest[label] = height[areas > SPECK].max(initial=0)
            pieces.append(inside)
            labels.append(np.full(len(inside), label))
        (x0, y0, x1, y1, weight), owners = np.concatenate(pieces).T, np.concatenate(labels)
        east, north = on_ground(self.frames, owners, x1 - x0, y1 - y0)
        tally.buildings.frontal = frontal_areas(
            east, north, weight, owners, len(self.regions), self.directions
        )
        return tally


def _solids(footprints: Footprints, gap: float) -> list[Solid]:
    """Where footprints overlap, as towers on podiums and duplicates do, the taller keeps the ground."""
    solids = [
        Solid(polygon, height, number)
        for number, (shape, height) in enumerate(zip(footprints.shapes(), footprints.heights))
        if height != 0
        for polygon in valid_parts(shape)
    ]
    # Ties go by shape and not by order, which differs from one task to the next.
    solids.sort(key=lambda solid: (-np.nan_to_num(solid.height), solid.roof.wkb))
    bounds, visible = bounds_of([solid.roof for solid in solids]), []
    for index, solid in enumerate(solids):
        others = (solids[other].roof for other in meeting(bounds[:index], bounds[index]))
        above = [roof for roof in others if roof.relate_pattern(solid.roof, "2********")]
        if above:
            rest = solid.roof.difference(unary_union(above))
            # A sliver that is left over would double the wall beside it.
            rest = rest.buffer(-gap / 2, join_style=MITRE).buffer(gap / 2, join_style=MITRE)
            visible += [Solid(part, solid.height, solid.footprint) for part in parts(rest)]
        else:
            visible.append(solid)
    return visible


def _walls(index: int, solids: list[Solid], bounds: FloatArray, gap: float, inset: float) -> FloatArray:
    """Rows of x0, y0, x1, y1 and height. What a neighbour hides is taken off by rows of negative height."""
    solid = solids[index]
    if np.isnan(solid.height):
        return np.empty((0, 5))
    lines, probes = shifted(solid.edges, inset), shifted(solid.edges, -gap)
    reach = np.hstack([np.minimum(probes[:, :2], probes[:, 2:]), np.maximum(probes[:, :2], probes[:, 2:])])
    walls = [np.column_stack([lines, np.full(len(lines), solid.height)])]
    for other in meeting(bounds, bounds[index], gap):
        facing = meeting(reach, bounds[other])
        if other != index and facing.size and solids[other].height > 0:
            line, along, sign = crossings(probes[facing], solids[other].edges)
            start, end = np.hsplit(lines[facing[line]], 2)
            hidden = -sign * min(solid.height, solids[other].height)
            end = start + (end - start) * along[:, None]
            walls.append(np.column_stack([start, end, hidden])[(start != end).any(axis=1)])
    return np.concatenate(walls)


def _inside(outline: Any, roofs: list[Any], walls: list[FloatArray]) -> tuple[FloatArray, FloatArray]:
    """Each roof's area in a region, and the walls with their heights scaled by the share that is in it."""
    outline = unary_union(list(parts(outline))) if outline.geom_type == "GeometryCollection" else outline
    prepared, areas = prep(outline), np.zeros(len(roofs))
    whole, cut = [np.empty((0, 5))], [np.empty((0, 5))]
    for index, roof in enumerate(roofs):
        if prepared.contains(roof):
            areas[index] = roof.area
            whole.append(walls[index])
        elif prepared.intersects(roof):
            areas[index] = roof.intersection(outline).area
            cut.append(walls[index])
    lines = np.concatenate(cut)
    if len(lines):
        border = edges(outline)
        for part in np.array_split(lines, len(lines) * len(border) // PAIRS_AT_ONCE + 1):
            line, along, sign = crossings(part[:, :4], border)
            part[:, 4] *= np.bincount(line, along * sign, len(part))
    return areas, np.concatenate([*whole, lines])


def footprint_tasks(
    footprints: Footprints, regions: Regions, frames: FloatArray, directions: int, side: float
) -> list[tuple[IntArray, FootprintTask]]:
    """A task, with the regions that it adds to, for the footprints in each square of `side` metres."""
    unit, region_bounds = metres_per_unit(footprints.crs), regions.bounds
    margin = 2 * SHARED_GAP / unit
    wanted = meeting(footprints.bounds, union_of(region_bounds))
    _, column_row = np.unique(footprints.bounds[wanted, :2] // (side / unit), axis=0, return_inverse=True)
    squares = column_row.ravel()
    by_west = np.argsort(footprints.bounds[:, 0], kind="stable")
    bounds = footprints.bounds[by_west]
    wests, easts = np.ascontiguousarray(bounds[:, 0]), np.fmax.accumulate(bounds[:, 2])
    tasks = []
    for own in np.split(wanted[np.argsort(squares, kind="stable")], np.cumsum(np.bincount(squares))[:-1]):
        area = union_of(footprints.bounds[own])
        indices = meeting(region_bounds, area)
        if indices.size:
            first, last = np.searchsorted(easts, area[0] - margin), np.searchsorted(wests, area[2] + margin)
            near = by_west[first + meeting(bounds[first:last], area, margin)]
            chosen = footprints.take(np.concatenate([own, np.setdiff1d(near, own)]))
            tasks.append(
                (indices, FootprintTask(chosen, len(own), regions.take(indices), frames[indices], directions))
            )
    return tasks
