"""The grid of a model's file: the one that a template fixes, or else the one that the user asks for."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..errors import ZeroplaneError
from ..raster import crs as systems
from ..raster.grid import Grid
from ..raster.info import describe
from ..raster.target import GridRequest, overlaps, resolve_grid
from .task import Task

# Continental projections stay within this; Web Mercator does not, outside the tropics.
MAX_SCALE_ERROR = 0.05
# The share of a cell by which the far edge may move when nearly square cells are written as square.
MAX_DRIFT = 0.01
# The share of a cell that may lie beyond the map on one side. A corner cell is then still half covered.
OVERHANG = 0.25


def requested_grid(task: Task, advised_crs: str | None = None) -> Grid:
    """The map's own grid, with the changes that were asked for or that the format needs. It is in true metres."""
    own = describe(task.z0).grid
    request = _squared(task, own) if task.form.needs_square else task.request
    grid = resolve_grid(request, own, task.feedback, name=task.z0.label)
    _require_metres(task, grid, advised_crs)
    if task.form.needs_whole and task.settings.fill is None and not (request.extent or request.match):
        grid = _cut_to_map(task, grid, own)
    _require_suitable(task, grid)
    return grid


def _squared(task: Task, own: Grid) -> GridRequest:
    """The request, with a cell size if it would otherwise give the map's oblong pixels."""
    request = task.request
    keeps_pixels = not (request.cell_size or request.match) and systems.same_crs(
        request.crs or own.crs, own.crs
    )
    if not keeps_pixels or _is_square(own) or not _has_metres(own.crs):
        return request
    size = float(f"{min(own.cell_width, own.cell_height):.3g}")
    task.feedback.warn(
        f"{_not_square(task, own)}, so the map is averaged onto {size:g} m. CELL_SIZE sets another size."
    )
    return replace(request, cell_size=size)


def _cut_to_map(task: Task, grid: Grid, own: Grid) -> Grid:
    """Without the margins that a map leaves empty when it is turned into another CRS or onto other cells."""
    x, y = systems.transform_points(
        own.crs, grid.crs, np.linspace(own.west, own.east, 21), np.linspace(own.south, own.north, 21)[:, None]
    )
    x, y = np.broadcast_arrays(x, y)
    across, down = (1 - OVERHANG) * grid.cell_width, (1 - OVERHANG) * grid.cell_height
    west, east = x[:, 0].max() + across, x[:, -1].min() - across
    south, north = y[0].max() + down, y[-1].min() - down
    inner = grid.clipped(grid.around((west, south, east, north))) if west < east and south < north else None
    if inner is None or inner.shape == grid.shape:
        return grid
    task.feedback.warn(
        f"{task.form.model} takes no gaps, so the grid was cut to the {inner.columns:,} × {inner.rows:,} cells that "
        f"lie on the map: {place(inner)}. With FILL_Z0 the margins are kept."
    )
    return inner


def template_grid(task: Task, grid: Grid, template: Path) -> Grid:
    """Check and log a grid that a model's own file has fixed."""
    request, own = task.request, describe(task.z0).grid
    if request.extent or request.cell_size or request.match:
        raise ZeroplaneError(f"{template} fixes the grid. Leave CELL_SIZE, EXTENT and MATCH_RASTER empty.")
    _require_suitable(task, grid)
    if not overlaps(grid, own):
        raise ZeroplaneError(
            f"The grid of {template} ({place(grid)}) does not overlap {task.z0.label} ({place(own)}). "
            "If the model's coordinates are in another CRS, give that as TARGET_CRS."
        )
    task.feedback.info(
        f"Grid of {template.name}: {grid.columns:,} × {grid.rows:,} cells of {grid.cell_width:g} m, {place(grid)}."
    )
    return grid


def unstated_crs(task: Task, template: Path) -> str:
    """The CRS of a template that has coordinates in metres and does not say of what."""
    crs = task.request.crs or describe(task.z0).crs
    if not _has_metres(crs):
        raise ZeroplaneError(
            f"{template} has coordinates in metres but names no CRS, and {systems.crs_name(crs)} is not in "
            "metres. Give the CRS of the model's coordinates as TARGET_CRS."
        )
    if not task.request.crs:
        task.feedback.info(
            f"{template.name} names no CRS, so that of Z0 is assumed. TARGET_CRS gives another."
        )
    return crs


def wrong_crs(task: Task, grid: Grid, needed: str, advised_crs: str | None = None) -> ZeroplaneError:
    """The error for a CRS that the model cannot take. The advice is by default the local UTM zone."""
    longitude, latitude = systems.transform_points(grid.crs, systems.WGS84, *grid.centre)
    if advised_crs is None and np.isfinite(longitude):
        advised_crs = systems.utm_crs(float(longitude), float(latitude))
    subject = "the output grid" if task.request.crs or task.request.match else task.z0.label
    return ZeroplaneError(
        f"{task.form.model} needs {needed}, but {subject} is in {systems.crs_name(grid.crs)}. Set TARGET_CRS "
        f"to the CRS of your model{f', such as {advised_crs}' if advised_crs else ''}, and the map is resampled."
    )


def transverse_mercator(crs: str) -> dict[str, float] | None:
    """The parameters of a transverse Mercator CRS by their ESRI names in lower case, or None for another."""
    wkt = systems.esri_wkt(crs)
    if not re.search(r'PROJECTION\["(Transverse_Mercator|Gauss_Kruger)"', wkt):
        return None
    return {name.lower(): float(value) for name, value in re.findall(r'PARAMETER\["(\w+)",([^\]]+)\]', wkt)}


def place(grid: Grid) -> str:
    corners = "x {0:.8g} to {2:.8g}, y {1:.8g} to {3:.8g}".format(*grid.bounds)
    return f"{corners} in {grid.crs if grid.crs.startswith('+proj') else systems.crs_name(grid.crs)}"


def _has_metres(crs: str) -> bool:
    return systems.metres_per_unit(crs) == 1


def _require_metres(task: Task, grid: Grid, advised_crs: str | None) -> None:
    if not _has_metres(grid.crs):
        raise wrong_crs(task, grid, "coordinates in metres", advised_crs)
    width, height = systems.cell_metres(grid)
    error = max(abs(width / grid.cell_width - 1), abs(height / grid.cell_height - 1))
    if error > MAX_SCALE_ERROR:
        raise wrong_crs(task, grid, f"true distances (here they are {error:.0%} off)", advised_crs)


def _is_square(grid: Grid) -> bool:
    return abs(grid.cell_height - grid.cell_width) * grid.rows <= MAX_DRIFT * grid.cell_width


def _not_square(task: Task, grid: Grid) -> str:
    return f"{task.form.model} takes only square cells, not {grid.cell_width:.8g} × {grid.cell_height:.8g} m"


def _require_suitable(task: Task, grid: Grid) -> None:
    if task.form.needs_square and not _is_square(grid):
        raise ZeroplaneError(f"{_not_square(task, grid)}. Give the grid by CELL_SIZE and EXTENT instead.")
    if grid.size > task.form.most_cells:
        raise ZeroplaneError(
            f"The grid has {grid.columns:,} × {grid.rows:,} = {grid.size:,} cells, and FORMAT="
            f"{task.settings.format} is limited to {task.form.most_cells:,}. Set EXTENT to the model's domain, "
            "or CELL_SIZE to its cells."
        )
