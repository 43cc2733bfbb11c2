"""AUSTAL: the register of roughness classes, and the z0 and d0 of a source (TA Luft 2021, annex 2 no. 6)."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..errors import ZeroplaneError
from ..physics.arrays import FloatArray
from ..raster.crs import transform_points
from ..raster.grid import Grid
from .placement import place, requested_grid, transverse_mercator, wrong_crs
from .plain_text import coordinate
from .surface import Surface, read_surface
from .task import Task

CLASSES = np.array([0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 1.5, 2.0])
# AUSTAL2000 splits at the arithmetic midpoints, and a tie goes up. 32 bits, so that a raster's 0.35 is a tie.
BOUNDS = ((CLASSES[1:] + CLASSES[:-1]) / 2).astype("float32")
RADIUS_IN_HEIGHTS = 15
MIN_RADIUS = 150.0
D0_IN_Z0 = 6
ZONE_PREFIX = 1_000_000
LINE_BUFFER = 4000


def write(task: Task) -> dict[str, Any]:
    grid = requested_grid(task)
    system, prefix = _system(task, grid)
    x, y = _source(task, grid)
    surface = read_surface(task, grid)
    classes = np.empty(grid.shape, "uint8")
    with task.path.open("wb") as file:
        file.write(_header(grid, system, prefix).encode())
        for row, values in enumerate(task.rows(surface.z0)):
            classes[row] = _class_of(values)
            file.write((classes[row] + ord("1")).tobytes() + b"\n")
        file.write(b"***\n")
    _report_rounding(task, surface.z0, classes)
    key = "u" if system == "UTM" else "g"
    task.feedback.info(
        f"AUSTAL reads the register as z0-{system.lower()}.dmna in its program folder. Eastings in it start with "
        f"the zone, so the source is at {key}x {x + prefix:.0f}, {key}y {y:.0f}."
    )
    return _source_lines(task, grid, surface, classes, (x, y))


def _class_of(z0: Any) -> Any:
    return np.searchsorted(BOUNDS, np.float32(z0), side="right")


def _system(task: Task, grid: Grid) -> tuple[str, float]:
    """UTM or GK, and what to add to an easting so that it starts with its zone."""
    parameters = transverse_mercator(grid.crs) or {}
    meridian = parameters.get("central_meridian", math.nan)
    for system, scale, zone in (("UTM", 0.9996, (meridian + 183) / 6), ("GK", 1.0, meridian / 3)):
        if (
            parameters.get("scale_factor") == scale
            and zone.is_integer()
            and zone > 0
            and not parameters["latitude_of_origin"]
            and parameters["false_easting"] in (500_000, 500_000 + zone * ZONE_PREFIX)
        ):
            return system, 500_000 + zone * ZONE_PREFIX - parameters["false_easting"]
    raise wrong_crs(task, grid, "UTM or Gauss-Krüger coordinates")


def _header(grid: Grid, system: str, prefix: float) -> str:
    entries = {
        "ggcs": f'"{system}"',
        "xmin": coordinate(grid.west + prefix),
        "ymin": coordinate(grid.south),
        "delta": coordinate(grid.cell_width),
        "clsi": '"{}"'.format(" ".join(str(index + 1) for index in range(len(CLASSES)))),
        "clsd": '"{}"'.format(" ".join(f"{z0:.2f}" for z0 in CLASSES)),
        **({"buff": 2 * grid.columns} if 2 * grid.columns > LINE_BUFFER else {}),
        "form": f'"Classes%{grid.columns + 1}s"',  # a row and the byte that ends it; AUSTAL crashes without
        "mode": '"text"',
        "sequ": '"j-,i+"',
        "dims": 2,
        "lowb": "0 1",
        "hghb": f"0 {grid.rows}",
    }
    return "".join(f"{key:<5} {value}\n" for key, value in entries.items()) + "*\n"


def _report_rounding(task: Task, z0: Any, classes: Any) -> None:
    lengths = CLASSES.astype("float32")
    below, above = z0 < lengths[0], z0 > lengths[-1]
    task.warn_of(
        (z0 != lengths[classes]) & ~below & ~above, "were rounded to the nearest of AUSTAL's nine classes."
    )
    task.warn_of(below, f"were raised to AUSTAL's lowest class, {CLASSES[0]:g} m.")
    task.warn_of(
        above, f"were clipped to AUSTAL's highest class, {CLASSES[-1]:g} m, from up to {z0.max():.3g} m."
    )


def _source(task: Task, grid: Grid) -> tuple[float, float]:
    settings = task.settings
    if settings.source is None:
        return grid.centre
    x, y = map(float, transform_points(settings.source_crs or grid.crs, grid.crs, *settings.source))
    if not settings.source_crs and x >= ZONE_PREFIX > grid.east:  # as written in AUSTAL's own input
        x -= _system(task, grid)[1]
    if not (grid.west <= x <= grid.east and grid.south <= y <= grid.north):
        raise ZeroplaneError(
            f"SOURCE ({x:.8g}, {y:.8g}) is outside the register ({place(grid)}). Give it as x,y in that CRS, or "
            "with its own, such as 8.68,50.11 [EPSG:4326]."
        )
    return x, y


def _source_lines(
    task: Task, grid: Grid, surface: Surface, classes: Any, source: tuple[float, float]
) -> dict[str, Any]:
    """The means, by area, in the circle round the source: z0 from the classes, as AUSTAL takes it."""
    (x, y), height = source, task.settings.source_height
    radius = max(RADIUS_IN_HEIGHTS * height, MIN_RADIUS)
    window = grid.clipped(grid.around((x - radius, y - radius, x + radius, y + radius))) or grid
    cells = grid.slices(window)
    edges = window.x_at(np.arange(window.columns + 1.0)) - x, y - window.y_at(np.arange(window.rows + 1.0))
    shares = _circle_shares(edges[0] / radius, edges[1][:, None] / radius)
    mean = float(np.average(CLASSES[classes[cells]], weights=shares))
    z0 = float(CLASSES[_class_of(mean)])
    d0 = round(D0_IN_Z0 * z0 if surface.d is None else float(np.average(surface.d[cells], weights=shares)), 2)
    lines = f"z0 {z0:g}\nd0 {d0:g}"
    where = "the source" if task.settings.source else "the centre of the grid (SOURCE is not set)"
    origin = f"AUSTAL's default, {D0_IN_Z0} z0" if surface.d is None else "the mean of D there"
    task.feedback.info(
        f"Within {radius:g} m of {where}, for a release height of {height:g} m, the register's mean z0 is "
        f"{mean:.3f} m. d0 is {origin}. Lines for AUSTAL's input file:"
    )
    for line in lines.splitlines():
        task.feedback.info(line)
    if (covered := shares[~surface.gaps[cells]].sum()) < 0.995:
        task.feedback.warn(
            f"The map covers only {covered:.0%} of the circle of {radius:g} m round the source, so z0 and d0 may "
            "not hold for it. Use a map that reaches further."
        )
    return {"AUSTAL_Z0": z0, "AUSTAL_D0": d0, "AUSTAL_LINES": lines}


def _circle_shares(x: FloatArray, y: FloatArray) -> FloatArray:
    """The exact share of the unit circle in each cell, from the rising coordinates of the cells' edges."""

    def under_arc(end: FloatArray) -> FloatArray:
        return np.asarray((end * np.sqrt(1 - end**2) + np.arcsin(end)) / 2)

    width, height = np.minimum(np.abs(x), 1), np.minimum(np.abs(y), 1)
    level = np.minimum(width, np.sqrt(1 - height**2))
    from_centre = np.sign(x) * np.sign(y) * (level * height + under_arc(width) - under_arc(level))
    return np.asarray(np.diff(np.diff(from_centre, axis=0), axis=1) / np.pi)
