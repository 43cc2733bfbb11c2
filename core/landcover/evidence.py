"""What a map shows of its scheme: a sample of its codes, and the texts that come with it."""

from __future__ import annotations

from collections import Counter
from pathlib import Path

import numpy as np

from ..errors import ZeroplaneError
from ..feedback import Feedback
from ..raster.info import category_names
from ..raster.reading import RasterReader
from ..raster.source import RasterSource
from .classes import code_key
from .detection import Evidence
from .lookup import code_text
from .polygons import ClassPolygons

PATCH = 256  # pixels a side
# Patches along each side of the raster. A closer look is taken only where it is mostly sea or no data.
LOOKS = (6, 16, 40)
ENOUGH_CODES = 4
MAX_CODES = 2000


def raster_evidence(source: RasterSource, layer_name: str, feedback: Feedback) -> Evidence:
    """A raster is sampled in patches, so its size does not matter."""
    with RasterReader(source) as reader:
        info = reader.info
        for patches in LOOKS:
            amounts = _sample(reader, patches, feedback)
            if len(amounts) >= ENOUGH_CODES or patches * PATCH >= max(info.rows, info.columns):
                break
    file_name = Path(source.path).name
    texts = {
        "name": f"{file_name} {layer_name}",
        "band name": info.band_names[source.band - 1],
        "metadata": " ".join([*info.metadata.values(), *category_names(source).values()]),
    }
    return Evidence(layer_name or file_name, amounts, texts)


def polygon_evidence(polygons: ClassPolygons, name: str) -> Evidence:
    amounts: dict[str, float] = {}
    for label, area in zip(polygons.labels, np.bincount(polygons.numbers, polygons.areas)):
        amounts[code_key(label)] = amounts.get(code_key(label), 0.0) + float(area)
    return Evidence(name, amounts, {"class field": polygons.field, "name": name})


def _sample(reader: RasterReader, patches: int, feedback: Feedback) -> dict[str, int]:
    counts: Counter[float] = Counter()
    for rows in _stretches(reader.info.rows, patches):
        for columns in _stretches(reader.info.columns, patches):
            feedback.check()
            values, valid = reader.window(rows, columns)
            values = values[valid]
            if values.dtype == np.uint8:
                counts.update({code: n for code, n in enumerate(np.bincount(values).tolist()) if n})
            else:
                counts.update(dict(zip(*(part.tolist() for part in np.unique(values, return_counts=True)))))
            if len(counts) > MAX_CODES:
                raise ZeroplaneError(
                    f"{reader.source.label} has more than {MAX_CODES:,} different values, so it is not a map of "
                    "classes. Check the layer and its band. If it was resampled, do that again with nearest neighbour."
                )
    return {code_text(code): count for code, count in counts.items()}


def _stretches(size: int, count: int) -> list[slice]:
    if size <= count * PATCH:
        return [slice(0, size)]
    starts = (int((index + 0.5) * size / count - PATCH / 2) // PATCH * PATCH for index in range(count))
    return [slice(start, start + PATCH) for start in starts]
