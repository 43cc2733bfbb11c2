"""PALM: a static driver that holds z0, south row first, at distances from its south-west corner."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.io import netcdf_file

from ... import __version__
from ..raster.crs import WGS84, crs_name, transform_points
from ..raster.grid import Grid
from .placement import requested_grid
from .surface import read_surface
from .task import Task

FILL_VALUE = np.float32(-9999)
# PALM's own default. Older releases stop if the attribute is missing.
ORIGIN_TIME = "2000-01-01 00:00:00 +00"


def write(task: Task) -> None:
    grid = requested_grid(task)
    attributes = _attributes(grid)
    z0 = read_surface(
        task, grid, "They hold the fill value, where PALM uses the namelist's roughness_length."
    ).z0
    with netcdf_file(task.path, "w", version=2) as file:
        _label(file, **attributes)
        for axis, count, size in (("x", grid.columns, grid.cell_width), ("y", grid.rows, grid.cell_height)):
            file.createDimension(axis, count)
            centres = file.createVariable(axis, "f", (axis,))
            centres[:] = (np.arange(count) + 0.5) * size
            _label(centres, long_name=f"distance to origin in {axis}-direction", units="m", axis=axis.upper())
        variable = file.createVariable("z0", "f", ("y", "x"))
        _label(variable, long_name="roughness length for momentum", units="m", _FillValue=FILL_VALUE)
        for index, row in enumerate(task.rows(z0[::-1])):
            variable[index] = np.nan_to_num(row, nan=float(FILL_VALUE))
    task.feedback.info(
        f"PALM's namelist needs nx = {grid.columns - 1}, ny = {grid.rows - 1}, dx = {grid.cell_width:g}, "
        f"dy = {grid.cell_height:g}, and a first level (dz / 2) well above the largest z0, {np.nanmax(z0):.3g} m. "
        "z0 acts on default surfaces only, not with the land- or urban-surface model."
    )


def _attributes(grid: Grid) -> dict[str, Any]:
    longitude, latitude = transform_points(grid.crs, WGS84, grid.west, grid.south)
    origin: dict[str, Any] = {"x": grid.west, "y": grid.south, "z": 0, "lon": longitude, "lat": latitude}
    return {
        "Conventions": "CF-1.7",
        "source": f"Zeroplane {__version__}",
        "comment": f"origin_x and origin_y are in {crs_name(grid.crs)}".encode(),
        # scipy would store a plain float in 32 bits, which moves a UTM northing by up to half a metre.
        **{f"origin_{name}": np.float64(value) for name, value in origin.items()},
        "origin_time": ORIGIN_TIME,
        "rotation_angle": np.float64(0),
    }


def _label(item: Any, **attributes: Any) -> None:
    for name, value in attributes.items():
        setattr(item, name, value)
