"""RIVM's OPS: a grid of 16-bit z0 in Fortran's sequential records, placed by its north-west corner in km."""

from __future__ import annotations

import struct

import numpy as np

from ..errors import ZeroplaneError
from ..raster.crs import transform_points
from ..raster.grid import Grid
from .placement import requested_grid, wrong_crs
from .surface import read_surface
from .task import Task

RD_NEW = "EPSG:28992"
# Definitions of the Dutch grid that leave out or round its datum shift differ by less than this, in metres.
RD_TOLERANCE = 250.0
UNITS_PER_METRE = 10_000
LARGEST = 32767
GAP = -1
HEADER = struct.Struct("<4i10s10s10s22s6si2f2i2f")
TEXTS = (("z0", 10), ("0.1 mm", 10), ("Zeroplane", 10), ("roughness length", 22), ("I6", 6))
# Smaller changes are those of any 32-bit number, or too small to matter.
NOTABLE_ROUNDING = 0.001


def write(task: Task) -> None:
    if "lgn3.ops" in task.path.name:
        raise ZeroplaneError(
            "OPS reads a file named like lgn3.ops in other units. Choose another OUTPUT name."
        )
    grid = requested_grid(task, RD_NEW)
    shift = np.subtract(transform_points(grid.crs, RD_NEW, *grid.centre), grid.centre)
    if not np.hypot(*shift) < RD_TOLERANCE:
        raise wrong_crs(task, grid, "Dutch RD coordinates", RD_NEW)
    units = read_surface(task, grid, "There OPS uses its European map.").z0 * np.float32(UNITS_PER_METRE)
    # OPS would take 0 as a roughness length.
    whole = np.clip(np.rint(units), 1, LARGEST)
    above, below = units > LARGEST + 0.5, units < 0.5
    task.warn_of(above, f"were clipped to OPS's largest z0, {LARGEST / UNITS_PER_METRE} m.")
    task.warn_of(below, f"were raised to OPS's smallest z0, {1 / UNITS_PER_METRE} m.")
    task.warn_of(
        (np.abs(whole - units) > NOTABLE_ROUNDING * units) & ~above & ~below,
        f"changed by more than {NOTABLE_ROUNDING:.1%} when they were rounded to OPS's unit of 0.1 mm.",
    )
    with task.path.open("wb") as file:
        file.write(_record(_header(grid)))
        file.writelines(
            _record(np.nan_to_num(row, nan=GAP).astype("<i2").tobytes()) for row in task.rows(whole)
        )


def _header(grid: Grid) -> bytes:
    texts = (text.ljust(width).encode() for text, width in TEXTS)
    west, north, width, height = np.divide([grid.west, grid.north, grid.cell_width, grid.cell_height], 1000)
    return HEADER.pack(0, 0, 0, 0, *texts, 1, west, north, grid.columns, grid.rows, width, height)


def _record(data: bytes) -> bytes:
    length = struct.pack("<i", len(data))
    return length + data + length
