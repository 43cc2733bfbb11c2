"""The files in which GRAMM and GRAL define their grids: one value on each line, before a '!'."""

from __future__ import annotations

from pathlib import Path

from ..errors import ZeroplaneError
from ..raster.grid import SNAP, Grid
from ..text.cells import NUMBER
from ..text.decoding import read_text


def gramm_grid(path: Path, crs: str) -> Grid:
    columns, rows, west, east, south, north = _values(path, "GRAMM.geb", 4)
    return Grid(crs, west, north, (east - west) / columns, (north - south) / rows, int(rows), int(columns))


def gral_grid(path: Path, crs: str) -> Grid:
    """The flow-field grid, which is not the one that concentrations are counted on."""
    width, height, west, east, south, north = _values(path, "GRAL.geb", 8)
    columns, rows = (max(1, int(cells + SNAP)) for cells in ((east - west) / width, (north - south) / height))
    return Grid(crs, west, south + rows * height, width, height, rows, columns)


def _values(path: Path, kind: str, borders: int) -> list[float]:
    """The first two lines, and the west, east, south and north borders on the four from `borders` on."""
    texts = [line.partition("!")[0].strip() for line in read_text(path).splitlines()]
    values = []
    for number in (1, 2, *range(borders, borders + 4)):
        if number > len(texts) or not NUMBER.fullmatch(texts[number - 1]):
            raise ZeroplaneError(
                f"{path} is not a whole {kind}: line {number} should hold one number. Give the {kind} of your project."
            )
        values.append(float(texts[number - 1].replace(",", ".")))
    *_, west, east, south, north = values
    if min(*values[:2], east - west, north - south) <= 0:
        raise ZeroplaneError(f"{path} describes a grid without cells. Give the {kind} of your project.")
    return values
