"""GRAMM: z0 as line 3 of a copy of the user's landuse.asc, which has no header and runs south row first."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import ZeroplaneError
from ..raster.grid import Grid
from .geb import gramm_grid
from .placement import requested_grid, template_grid, unstated_crs
from .plain_text import ENCODING, ending_of, spaced, template_lines
from .surface import read_surface
from .task import Task

LINES = 6
Z0_LINE = 2


def write(task: Task) -> None:
    path = task.settings.required_template("the landuse.asc of your project")
    lines = template_lines(path)
    earlier = _template_z0(lines, path)
    grid = _grid(task, path, earlier.size)
    z0 = read_surface(task, grid, "They keep the template's z0.").z0[::-1]
    z0 = np.where(np.isnan(z0), earlier.reshape(grid.shape), z0)
    lines[Z0_LINE] = " ".join(map(spaced, task.rows(z0))) + ending_of(lines[Z0_LINE])
    task.path.write_bytes("".join(lines).encode(ENCODING))


def _template_z0(lines: list[str], path: Path) -> Any:
    try:
        fields = np.array([re.findall(r"[^\s,;]+", line) for line in lines[:LINES]], float)
    except ValueError:
        fields = np.empty(0)
    if len(fields) < LINES or not fields.size:
        raise ZeroplaneError(
            f"TEMPLATE ({path}) is not a GRAMM landuse.asc, which has {LINES} lines of equally many numbers and "
            "no header. Give the one in the project's Computation folder."
        )
    return fields[Z0_LINE]


def _grid(task: Task, template: Path, cells: int) -> Grid:
    geb = next((path for path in sorted(template.parent.iterdir()) if path.name.lower() == "gramm.geb"), None)
    grid = template_grid(task, gramm_grid(geb, unstated_crs(task, geb)), geb) if geb else requested_grid(task)
    if grid.size != cells:
        origin, advice = (
            (str(geb), "Give the landuse.asc that was made for this grid.")
            if geb
            else ("the map", "Put the project's GRAMM.geb beside it, and the map is averaged onto that grid.")
        )
        raise ZeroplaneError(
            f"TEMPLATE ({template}) has {cells:,} cells, but {origin} has {grid.columns:,} × {grid.rows:,}. {advice}"
        )
    if not geb:
        task.feedback.warn(
            f"There is no GRAMM.geb beside {template.name}, so GRAMM's grid is taken to be the output grid. "
            "Only the number of cells could be checked."
        )
    return grid
