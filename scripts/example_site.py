"""Writes a synthetic example site into a folder: land cover, buildings, a station and its mast records.

The place does not exist. Its true z0 and d are in SURROUNDINGS, so results can be compared with them.
"""

from __future__ import annotations

import itertools
import json
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import rasterio
from scipy.ndimage import gaussian_filter
from shapely.geometry import Point, box, mapping
from shapely.geometry.base import BaseGeometry

from zeroplane.core.physics import similarity


class Surface(NamedTuple):
    start: float  # degrees; it reaches to the start of the next
    code: int  # of ESA WorldCover
    z0: float
    d: float


SURROUNDINGS = (
    Surface(15, 10, 2.0, 14.0),  # forest
    Surface(135, 50, 0.9, 8.0),  # town
    Surface(225, 40, 0.15, 0.0),  # crops
    Surface(315, 30, 0.04, 0.0),  # grass
)
TOWN, WATER = 50, 80
NAME, HEIGHT = "synthetic", 40.0
CRS, EAST, NORTH = "EPSG:32632", 500_000.0, 5_500_000.0
HALF_WIDTH, PIXEL = 3000.0, 10.0
FLUX_NOISE, CUP_NOISE = 0.08, 0.01
CUP_HEIGHTS = (30, 40, 60, 80)


def surface_at(bearing: np.ndarray) -> Surface:
    """The surface in each direction, as arrays."""
    table = np.array(SURROUNDINGS)
    return Surface(*np.moveaxis(table[np.searchsorted(table[:, 0], bearing % 360, "right") - 1], -1, 0))


def land_cover(random: np.random.RandomState) -> np.ndarray:
    """Four kinds of land meet at the mast. Farther out their borders wander, and there are woods and lakes."""
    steps = np.arange(PIXEL / 2 - HALF_WIDTH, HALF_WIDTH, PIXEL)
    east, north = np.meshgrid(steps, -steps)
    far = np.clip(np.hypot(east, north) / 700 - 1.3, 0.05, 1)

    def noise(metres: float) -> np.ndarray:
        field = gaussian_filter(random.randn(*east.shape), metres / PIXEL)
        return far * field / field.std()

    codes = surface_at(np.degrees(np.arctan2(east, north)) + 18 * noise(200)).code
    for code, size, threshold in ((30, 120, 1.3), (10, 90, 1.5), (TOWN, 70, 2.1), (WATER, 260, 1.4)):
        codes[noise(size) > threshold] = code
    return codes.astype("uint8")


def mast_records(random: np.random.RandomState, days: int = 365) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The sonic's half-hours and the cups', by the similarity law, with a daily cycle, weather and noise."""
    time = pd.date_range("2023-01-01 00:15", periods=48 * days, freq="30min")

    def weather(low: float, high: float) -> np.ndarray:
        return np.repeat(random.uniform(low, high, days), 48)

    def noise(size: float) -> np.ndarray:
        return 1 + size * random.randn(len(time))

    def speed(height: float) -> np.ndarray:
        return similarity.wind_speed(ustar, height, upwind.z0, upwind.d, inverse_l)

    sun = np.maximum(-np.cos(np.arange(len(time)) / 48 * 2 * np.pi), 0)
    ustar = weather(0.25, 0.65) * (0.85 + 0.35 * sun) * noise(0.15)
    heat_flux, kelvin = weather(80, 330) * sun - weather(10, 45), weather(278, 292) + 6 * sun
    direction = (weather(0, 360) + 35 * random.randn(len(time))) % 360
    kinematic = similarity.kinematic_heat_flux(heat_flux, kelvin, similarity.STANDARD_PRESSURE)
    inverse_l, upwind = similarity.inverse_obukhov_length(ustar, kinematic, kelvin), surface_at(direction)
    shared = {
        "wind direction (deg)": direction,
        "u* (m/s)": ustar * (noise(FLUX_NOISE) + weather(-FLUX_NOISE, FLUX_NOISE)),
        "H (W/m2)": heat_flux * noise(FLUX_NOISE),
        "air temperature (K)": kelvin,
    }
    sonic = {"wind speed (m/s)": speed(HEIGHT)}
    cups = {f"WS_{height}m": speed(height) * noise(CUP_NOISE) for height in CUP_HEIGHTS}
    return tuple(
        pd.DataFrame({**own, **shared}, time.rename("time")).round(3).assign(station=NAME)
        for own in (sonic, cups)
    )


def buildings(random: np.random.RandomState) -> Iterator[tuple[BaseGeometry, dict]]:
    """Blocks on a 40 m grid, in the part of the town that is near the mast."""
    for east, north in itertools.product(range(-600, 600, 40), range(-600, -40, 40)):
        if surface_at(np.degrees(np.arctan2(east, north))).code == TOWN:
            x, y, (half_x, half_y) = EAST + east, NORTH + north, random.uniform(8, 15, 2)
            yield (
                box(x - half_x, y - half_y, x + half_x, y + half_y),
                {"height": round(random.uniform(9, 17), 1)},
            )


def write_layer(path: Path, items: Iterable[tuple[BaseGeometry, dict]]) -> None:
    features = [
        {"type": "Feature", "properties": fields, "geometry": mapping(shape)} for shape, fields in items
    ]
    crs = {"type": "name", "properties": {"name": CRS}}
    path.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))


def write_site(folder: Path) -> None:
    random = np.random.RandomState(7)
    codes = land_cover(random)
    corner = rasterio.Affine(PIXEL, 0, EAST - HALF_WIDTH, 0, -PIXEL, NORTH + HALF_WIDTH)
    path = folder / "synthetic_worldcover.tif"
    with rasterio.open(path, "w", "GTiff", *codes.shape, 1, CRS, corner, "uint8", nodata=0) as file:
        file.write(codes, 1)
    sonic, cups = mast_records(random)
    sonic.to_csv(folder / "synthetic_mast.csv")
    cups.to_csv(folder / "synthetic_profiles.csv")
    write_layer(folder / "synthetic_stations.geojson", [(Point(EAST, NORTH), {"name": NAME})])
    write_layer(folder / "synthetic_buildings.geojson", buildings(random))


def compare(table: Path) -> None:
    """Print a sector table of this site beside the truth."""
    rows = pd.read_csv(table)
    truth = surface_at(rows["dir_from"].to_numpy())
    shown = rows.assign(true_z0=truth.z0, true_d=truth.d).round({"z0": 3, "d": 1})
    print(
        shown[["dir_from", "dir_to", "z0", "true_z0", "d", "true_d", "d_source", "quality"]].to_string(
            index=False
        )
    )


if __name__ == "__main__":
    {"write": write_site, "compare": compare}[sys.argv[1]](Path(sys.argv[2]))
