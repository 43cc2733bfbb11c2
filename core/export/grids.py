"""A roughness map as a model's input file."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from typing import Any

from ..feedback import LOGGING, Feedback
from ..raster.source import RasterSource
from ..raster.target import GridRequest
from .formats import FORMATS, GridSettings
from .task import Task


def export_grid(
    z0: RasterSource,
    path: Path,
    settings: GridSettings,
    d: RasterSource | None = None,
    request: GridRequest | None = None,
    feedback: Feedback = LOGGING,
) -> dict[str, Any]:
    """Write z0, and d where the format has it, on the template's grid, the requested one, or the map's own.

    For AUSTAL the result holds AUSTAL_Z0, AUSTAL_D0 and AUSTAL_LINES; for other formats it is empty.
    """
    form = FORMATS[settings.format]
    for name, value in {"D": d, "TEMPLATE": settings.template, "SOURCE": settings.source}.items():
        if value is not None and name not in form.takes:
            feedback.warn(f"FORMAT={settings.format} has no use for {name}, so it was ignored.")
    task = Task(
        z0, d if "D" in form.takes else None, Path(path), settings, request or GridRequest(), feedback
    )
    results = import_module(f".{settings.format}", __package__).write(task)
    feedback.progress(1.0)
    return results or {}
