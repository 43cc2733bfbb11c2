"""Simulated landscapes, and their sector means worked out without the plugin."""

import math

import numpy as np

from .rasters import NORTH, WEST

UTM_SCALE = 0.9996  # on the central meridian
# WorldCover classes with their shares, and a z0 for each that is not the shipped table's.
SHARES = {10: 0.3, 30: 0.25, 40: 0.25, 50: 0.2}
TRUE_Z0 = {10: 0.8, 30: 0.07, 40: 0.04, 50: 1.1}


def patchwork(seed, size=400, patch=20, shares=SHARES):
    """Square fields of random classes."""
    fields = np.random.default_rng(seed).choice(list(shares), (size // patch,) * 2, p=list(shares.values()))
    return np.kron(fields, np.ones((patch, patch))).astype("uint8")


def sector_means(values, cell, x, y, radius=1000, starts=tuple(range(-15, 345, 30))):
    """Means weighted by 1 / distance on a raster at WEST, NORTH, near enough to ignore the turn of north."""
    east = (WEST + cell * (np.arange(values.shape[1]) + 0.5) - x)[None, :] / UTM_SCALE
    north = (NORTH - cell * (np.arange(values.shape[0]) + 0.5) - y)[:, None] / UTM_SCALE
    distance, bearing = np.hypot(east, north), np.degrees(np.arctan2(east, north))
    means = []
    for start, end in zip(starts, (*starts[1:], starts[0] + 360)):
        chosen = (distance <= radius) & ((bearing - start) % 360 < end - start) & ~np.isnan(values)
        means.append(
            np.average(values[chosen], weights=1 / np.maximum(distance[chosen], cell / 2 / UTM_SCALE))
        )
    return np.array(means)


def painted(classes, values):
    return np.vectorize(lambda code: values.get(code, np.nan), otypes=[float])(np.arange(256))[classes]


def measured_rows(classes, cell, masts, truth=TRUE_Z0, noise=0.0, scatter=0.0, seed=0, radius=1000):
    """Rows of a sector table. The intervals own up to `noise` in ln z0, but not to `scatter`."""
    random, ln_z0 = np.random.default_rng(seed), np.log(painted(classes, truth))
    rows = []
    for name, (x, y) in masts.items():
        for index, mean in enumerate(sector_means(ln_z0, cell, x, y, radius)):
            z0 = math.exp(mean + random.normal(0, math.hypot(noise, scatter)))
            edges = {"dir_from": (30.0 * index - 15) % 360, "dir_to": 30.0 * index + 15}
            interval = {"z0_low": z0 * math.exp(-1.645 * noise), "z0_high": z0 * math.exp(1.645 * noise)}
            rows.append({"station": name, **edges, "z0": z0, **interval, "quality": "good"})
    return rows
