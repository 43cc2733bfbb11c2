"""The grid that the user asks for."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from ..errors import ZeroplaneError, require_positive, require_range
from ..feedback import LOGGING, Feedback
from . import crs as systems
from .grid import SNAP, Bounds, Grid
from .info import describe
from .source import RasterSource

# Room for the contiguous United States at 30 m.
MAX_VALUES = 20_000_000_000
MAX_SIDE = 2_000_000
MAX_SCALE_ERROR = 0.02
# Degrees of the equator. At the sides of a wider area, the scale of UTM is off by more than the above.
MAX_UTM_WIDTH = 20
CELL_SIZES = (1e-6, 1e6)
MAX_EXTENT = 1e12


@dataclass(frozen=True)
class GridRequest:
    """Either `match`, or any of the others. What is left out follows the input."""

    crs: str | None = None
    extent: Bounds | None = None
    extent_crs: str | None = None  # by default that of `crs`, or else of the input
    cell_size: float | None = None  # m
    match: RasterSource | None = None

    def __post_init__(self) -> None:
        require_positive("CELL_SIZE", self.cell_size)
        require_range("CELL_SIZE", self.cell_size, *CELL_SIZES)
        if self.match and (self.crs or self.extent or self.cell_size):
            raise ZeroplaneError(
                "MATCH_RASTER gives the whole grid. Leave either it, or TARGET_CRS, EXTENT and CELL_SIZE, empty."
            )
        if self.extent:
            west, south, east, north = self.extent
            if not (0 < east - west < MAX_EXTENT and 0 < north - south < MAX_EXTENT):
                raise ZeroplaneError("EXTENT has no area. Give it as xmin, xmax, ymin, ymax.")

    def area(self) -> tuple[str, Bounds] | None:
        """A CRS and bounds in it that hold the grid, where they are known without the input."""
        if self.match:
            grid = describe(self.match).grid
            return grid.crs, grid.bounds
        crs = self.extent_crs or self.crs
        if not (self.extent and crs):
            return None
        # The grid reaches beyond the extent by part of a cell, and further if it is turned against it.
        west, south, east, north = self.extent
        room = max(east - west, north - south) + 4 * (self.cell_size or 0) / systems.metres_per_unit(crs)
        return crs, (west - room, south - room, east + room, north + room)


def resolve_grid(
    request: GridRequest,
    own: Grid,
    feedback: Feedback = LOGGING,
    *,
    default_cell_size: float | None = None,
    bands: int = 1,
    name: str = "the input",
    trim: bool = False,
) -> Grid:
    """The output grid for an input, called `name` in messages, whose own grid is `own`. It is logged.

    Refuses a grid that misses the input, or is too large to write with so many bands. With `trim`, a last row
    or column that the input fills less than half is left out, unless the user gave the extent.
    """
    if request.match:
        grid = _matched(request.match)
    else:
        grid = _built(replace(request, cell_size=request.cell_size or default_cell_size), own, feedback)
        if trim and not request.extent and systems.same_crs(grid.crs, own.crs):
            counts = (own.north - own.south) / grid.cell_height, (own.east - own.west) / grid.cell_width
            grid = grid.window(0, 0, *(max(1, math.floor(count + 0.5 + SNAP)) for count in counts))
    require_fit(grid, bands)
    if not overlaps(grid, own):
        raise ZeroplaneError(
            f"The output grid ({_place(grid)}) does not overlap {name} ({_place(own)}). "
            f"Check {'MATCH_RASTER' if request.match else 'EXTENT'} and the CRS of each."
        )
    feedback.info(f"Output grid: {_layout(grid)}, {_place(grid)}.")
    return grid


def require_fit(grid: Grid, bands: int = 1) -> None:
    """Refuse a grid that is too large to compute and store."""
    values = grid.size * bands
    if values > MAX_VALUES or max(grid.shape) > MAX_SIDE:
        raise ZeroplaneError(
            f"The output would be too large: {_layout(grid)}{f' in {bands} bands' if bands > 1 else ''}, "
            f"{values * 4 / 1e9:,.0f} GB before compression. The limits are {MAX_VALUES:,} values and "
            f"{MAX_SIDE:,} cells a side. Choose a larger CELL_SIZE (in metres) or a smaller EXTENT."
        )


def require_overlap(grid: Grid, other: Grid, name: str) -> None:
    """Refuse a further input, called `name`, that lies wholly outside the grid."""
    if not overlaps(grid, other):
        raise ZeroplaneError(
            f"{name} ({_place(other)}) does not overlap the area of the run ({_place(grid)}). Check its CRS."
        )


def overlaps(first: Grid, second: Grid) -> bool:
    """Whether their bounds meet. Either may be too large to transform, so both ways are tried."""
    return _reaches(first, second) or _reaches(second, first)


def _reaches(grid: Grid, other: Grid) -> bool:
    bounds = systems.transform_bounds(grid.crs, other.crs, grid.bounds)
    if bounds is None:
        return False
    west, south, east, north = bounds
    turns = (-360, 0, 360) if systems.is_geographic(other.crs) else (0,)
    meet = any(west + turn < other.east and east + turn > other.west for turn in turns)
    return meet and south < other.north and north > other.south


def _matched(source: RasterSource) -> Grid:
    info = describe(source)
    if info.is_rotated:
        raise ZeroplaneError(
            f"{source.label} is rotated, and outputs are north-up. Set TARGET_CRS and CELL_SIZE."
        )
    return info.grid


def _built(request: GridRequest, own: Grid, feedback: Feedback) -> Grid:
    extent_crs = (request.extent_crs or request.crs or own.crs) if request.extent else own.crs
    extent = request.extent or own.bounds
    crs = request.crs or own.crs
    if not request.crs and request.cell_size and systems.is_geographic(crs):
        crs = _metric_crs(extent_crs, extent, feedback) or crs
    bounds = _bounds_in(crs, extent_crs, extent)
    if systems.same_crs(crs, own.crs) and not request.cell_size:
        return own.around(bounds) if request.extent else own
    middle = Grid(crs, (bounds[0] + bounds[2] - 1) / 2, (bounds[1] + bounds[3] + 1) / 2, 1, 1, 1, 1)
    width, height = _cell(request.cell_size, middle, own, feedback)
    if systems.same_crs(crs, extent_crs):
        return Grid.covering(crs, bounds, width, height)
    # Transformed bounds are odd numbers; round ones let grids of one cell size line up.
    return Grid(crs, 0.0, 0.0, width, height, 1, 1).around(bounds)


def _metric_crs(crs: str, bounds: Bounds, feedback: Feedback) -> str | None:
    """The CRS of an extent that was given in a true-to-scale one, or else its UTM zone, if one will do."""
    box = Grid.covering(crs, bounds, (bounds[2] - bounds[0]), (bounds[3] - bounds[1]))
    if systems.is_geographic(crs) or not abs(_scale(box) - 1) < MAX_SCALE_ERROR:
        west, south, east, north = _bounds_in(systems.WGS84, crs, bounds)
        if (east - west) * math.cos(math.radians(max(south, -north, 0))) > MAX_UTM_WIDTH:
            feedback.warn(
                "The area is too wide for one UTM zone, so the output stays in degrees, and cells have CELL_SIZE "
                "only at its centre. For a model grid, set TARGET_CRS or a smaller EXTENT."
            )
            return None
        crs = systems.utm_crs((west + east) / 2, (south + north) / 2)
    feedback.info(f"The input is in degrees and cells are in metres, so {systems.crs_name(crs)} is used.")
    return crs


def _bounds_in(crs: str, own_crs: str, bounds: Bounds) -> Bounds:
    moved = systems.transform_bounds(own_crs, crs, bounds)
    if moved is None or (systems.is_geographic(crs) and max(-moved[1], moved[3]) > 91):
        raise ZeroplaneError(
            f"The extent ({_corners(bounds)} in {systems.crs_name(own_crs)}) has no place in "
            f"{systems.crs_name(crs)}, so it does not overlap the input. Check EXTENT, its CRS and TARGET_CRS."
        )
    return moved


def _cell(size: float | None, area: Grid, own: Grid, feedback: Feedback) -> tuple[float, float]:
    """Cell width and height in the units of `area`, a unit cell in the middle of the extent."""
    metres = size or float(f"{math.sqrt(math.prod(systems.cell_metres(own))):.2g}")
    if systems.is_geographic(area.crs):
        if size and size < 1:
            feedback.warn(f"TARGET_CRS is in degrees and CELL_SIZE is below 1, so it is taken as {size:g}°.")
            return size, size
        width, height = systems.cell_metres(area)
        return metres / width, metres / height
    scale = _scale(area)
    if size and abs(scale - 1) > MAX_SCALE_ERROR:
        feedback.warn(
            f"{systems.crs_name(area.crs)} is not true to scale here: a cell of {size:g} m is "
            f"{size * scale:.4g} m on the ground. For a model grid, set TARGET_CRS to a local CRS."
        )
    units = metres / systems.metres_per_unit(area.crs)
    return units, units


def _scale(grid: Grid) -> float:
    """True metres for each nominal one, at the centre."""
    nominal = grid.cell_width * grid.cell_height * systems.metres_per_unit(grid.crs) ** 2
    return math.sqrt(math.prod(systems.cell_metres(grid)) / nominal)


def _layout(grid: Grid) -> str:
    unit, factor = (
        ("°", 1.0) if systems.is_geographic(grid.crs) else (" m", systems.metres_per_unit(grid.crs))
    )
    sizes = dict.fromkeys(f"{size * factor:.6g}" for size in (grid.cell_width, grid.cell_height))
    return f"{grid.columns:,} × {grid.rows:,} cells of {' × '.join(sizes)}{unit}"


def _place(grid: Grid) -> str:
    return f"{_corners(grid.bounds)} in {systems.crs_name(grid.crs)}"


def _corners(bounds: Bounds) -> str:
    return "x {0:.8g} to {2:.8g}, y {1:.8g} to {3:.8g}".format(*bounds)
