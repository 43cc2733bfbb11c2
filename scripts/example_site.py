"""Writes a synthetic example site into a folder: land cover, a station, and a year of its mast records.

The place does not exist. Its true z0 and d are in SURROUNDINGS, so results can be compared with them.
"""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import rasterio
import rasterio.warp
from scipy.ndimage import gaussian_filter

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
WATER = 80
NAME, HEIGHT = "synthetic", 40.0
CRS, EAST, NORTH = "EPSG:32632", 500_000.0, 5_500_000.0
HALF_WIDTH, PIXEL = 3000.0, 10.0
USTAR_NOISE = 0.08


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
    for code, size, threshold in ((30, 120, 1.3), (10, 90, 1.5), (50, 70, 2.1), (WATER, 260, 1.4)):
        codes[noise(size) > threshold] = code
    return codes.astype("uint8")


def mast_records(random: np.random.RandomState, days: int = 365) -> pd.DataFrame:
    """Half-hours that follow the similarity law, with a daily cycle, changing weather and noise."""
    time = pd.date_range("2023-01-01 00:15", periods=48 * days, freq="30min")

    def weather(low: float, high: float) -> np.ndarray:
        return np.repeat(random.uniform(low, high, days), 48)

    sun = np.maximum(-np.cos(np.arange(len(time)) / 48 * 2 * np.pi), 0)
    ustar = weather(0.25, 0.65) * (0.85 + 0.35 * sun) * np.exp(0.15 * random.randn(len(time)))
    heat_flux, kelvin = weather(80, 330) * sun - weather(10, 45), weather(278, 292) + 6 * sun
    direction = (weather(0, 360) + 35 * random.randn(len(time))) % 360
    kinematic = similarity.kinematic_heat_flux(heat_flux, kelvin, similarity.STANDARD_PRESSURE)
    inverse_l, upwind = similarity.inverse_obukhov_length(ustar, kinematic, kelvin), surface_at(direction)
    columns = {
        "wind speed (m/s)": similarity.wind_speed(ustar, HEIGHT, upwind.z0, upwind.d, inverse_l),
        "wind direction (deg)": direction,
        "u* (m/s)": ustar * (1 + USTAR_NOISE * (random.randn(len(time)) + weather(-1, 1))),
        "H (W/m2)": heat_flux * (1 + USTAR_NOISE * random.randn(len(time))),
        "air temperature (K)": kelvin,
    }
    return pd.DataFrame({"time": time, "station": NAME, **columns}).round(dict.fromkeys(columns, 3))


def write_site(folder: Path) -> None:
    random = np.random.RandomState(7)
    codes = land_cover(random)
    corner = rasterio.Affine(PIXEL, 0, EAST - HALF_WIDTH, 0, -PIXEL, NORTH + HALF_WIDTH)
    with rasterio.open(
        folder / "synthetic_worldcover.tif", "w", "GTiff", *codes.shape, 1, CRS, corner, "uint8", 0
    ) as file:
        file.write(codes, 1)
    mast_records(random).to_csv(folder / "synthetic_mast.csv", index=False)
    point = rasterio.warp.transform_geom(CRS, "EPSG:4326", {"type": "Point", "coordinates": (EAST, NORTH)})
    station = {"type": "Feature", "properties": {"name": NAME}, "geometry": point}
    (folder / "synthetic_stations.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": [station]})
    )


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
