"""z0 and d for any polygons."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import ZeroplaneError
from ..feedback import LOGGING, Feedback
from ..table import Table
from .flags import FlagCount, verdict
from .inputs import Heights
from .options import Detail, Model
from .outlines import mended
from .regions import Polygons
from .roughness import Roughness, choose_estimator
from .survey import Survey, batch_size, typical_side

INDEX_COLUMNS: dict[str, type] = dict.fromkeys(("plan", "frontal", "h_max", "h_std", "covered"), float)
COLUMNS = {"z0": float, "d": float, "h": float, **INDEX_COLUMNS, "quality": str, "note": str, "method": str}


def measure_zones(
    heights: Heights,
    polygons: Sequence[Any],
    crs: str,
    model: Model = Model(),
    detail: Detail = Detail(),
    feedback: Feedback = LOGGING,
    scheduler: str | None = None,
) -> Table:
    """One row for each shapely polygon. They may overlap, and may be empty or invalid."""
    zones = Polygons.of([mended(polygon) for polygon in feedback.part(0, 0.05).each(polygons)], crs)
    size, labels = typical_side(zones), _wind_labels(detail.winds)
    estimator = choose_estimator(heights, model, size * 1.01, feedback)
    survey, count, reached = Survey(heights, len(labels), size, scheduler), FlagCount(), False
    batches = np.array_split(np.arange(len(zones)), len(zones) // batch_size(len(labels)) + 1)
    rows = []
    for batch, part in feedback.part(0.05, 1).split(batches):
        geometry = survey.measure(zones.take(batch), part)
        reached = reached or geometry.reaches_inputs
        roughness = estimator(geometry, detail.min_covered)
        count.add(roughness.flags)
        rows += [_row(roughness, index, labels, estimator.model) for index in range(len(batch))]
    if not reached:
        raise ZeroplaneError(
            f"ZONES does not overlap the data in {heights.name}. Check both layers and their CRS."
        )
    count.report("zones", feedback)
    by_wind = {f"{prefix}_{label}": float for prefix in ("z0", "d", "f") for label in labels}
    return Table({**COLUMNS, **by_wind}, rows)


def _wind_labels(winds: list[float]) -> list[str]:
    """Winds are at least a degree apart, so whole degrees tell them apart."""
    return [f"{int(wind + 0.5):03d}" for wind in winds]


def values_of(roughness: Roughness, index: int) -> dict[str, Any]:
    """One region's values for all directions, by column name; None where there is none."""
    r = roughness
    numbers = (r.z0[:, 0], r.d[:, 0], r.height, r.plan, r.frontal[:, 0], r.tallest, r.spread, r.covered)
    values = {name: _rounded(column[index]) for name, column in zip(COLUMNS, numbers)}
    quality, note = verdict(int(r.flags[index]))
    return {**values, "quality": quality, "note": note}


def _row(roughness: Roughness, index: int, labels: list[str], model: Model) -> dict[str, Any]:
    row = {**values_of(roughness, index), "method": model.method}
    for prefix, values in (("z0", roughness.z0), ("d", roughness.d), ("f", roughness.frontal)):
        row.update({f"{prefix}_{label}": _rounded(value) for label, value in zip(labels, values[index, 1:])})
    return row


def _rounded(value: float) -> float | None:
    return None if np.isnan(value) else float(f"{value:.6g}")
