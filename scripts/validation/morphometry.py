"""The indices from heights, against exact geometry and against UMEP's cells."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd
from shapely.affinity import rotate

from support.cubes import PLAN, cube_footprints, cube_pixels, exact_frontal, square
from support.rasters import UTM, read_raster, write_raster
from zeroplane.core.feedback import Feedback
from zeroplane.core.heights.footprints import Footprints
from zeroplane.core.heights.inputs import HeightInputs, examine
from zeroplane.core.heights.maps import write_maps
from zeroplane.core.heights.options import Detail
from zeroplane.core.heights.zones import measure_zones
from zeroplane.core.raster.source import RasterSource

from .tables import DATA, table

QUIET = Feedback(warn=lambda message: None)
TURNS = (0, 3, 7, 10, 15, 20, 25, 30, 37, 45)
WINDS = np.arange(0, 360, 5)
SITES = {
    "london_barbican": ("Barbican, 1 m", "dsm_barb_1m_tif.tif", "dem_barb_1m_tif.tif"),
    "gothenburg_centre": ("Gothenburg centre, 2 m", "torgg_dsm.tif", "torgg_dem.tif"),
}


def main(scratch: Path) -> None:
    table(
        f"Heights: 10 m cubes at a pitch of 20 m, at {len(TURNS)} turns and {len(WINDS)} winds",
        ["Input", "Largest error of the plan index", "Frontal index, each wind", "Frontal index, all winds"],
        [_cubes(scratch, pixel) for pixel in (None, 0.5, 1, 2, 4)],
    )
    largest = [f"Largest difference: {name}" for name in ("plan index", "h (m)", "maximum (m)", "spread (m)")]
    table(
        "Heights: 100 m cells beside UMEP's Morphometric Calculator (Grid)",
        [
            "Site",
            "Cells",
            *largest,
            "Mean frontal index",
            "UMEP's",
            "Frontal index, RMS difference",
            "Macdonald z0 over UMEP's: median (10 to 90 %)",
        ],
        [_beside_umep(scratch, site) for site in SITES],
    )


def _cubes(scratch: Path, pixel: float | None) -> list[str]:
    plan, each, mean = [], [], []
    for turn in TURNS:
        if pixel:
            path = write_raster(scratch / "cubes.tif", cube_pixels(turn, 300, pixel), cell=pixel)
            inputs = HeightInputs(RasterSource(path))
        else:
            cubes = cube_footprints(turn, 300)
            inputs = HeightInputs(footprints=Footprints.of(cubes, UTM, [10] * len(cubes)))
        # Turned with the array, the zone holds whole periods of it.
        zone = rotate(square(50, -250, 250, -50), -turn)
        (row,) = measure_zones(examine(inputs, QUIET), [zone], UTM, detail=Detail(72), feedback=QUIET).rows
        plan.append(abs(row["plan"] - PLAN))
        each += list([row[f"f_{wind:03d}"] for wind in WINDS] / exact_frontal(WINDS, turn) - 1)
        mean.append(row["frontal"] * np.pi - 1)
    spans = (
        f"{round(100 * min(errors), 1) + 0:+} to {round(100 * max(errors), 1) + 0:+} %"
        for errors in (each, mean)
    )
    return [f"{pixel:g} m pixels" if pixel else "footprints", f"{max(plan):.4f}", *spans]


def _beside_umep(scratch: Path, site: str) -> list[object]:
    name, *files = SITES[site]
    heights = examine(HeightInputs(*(RasterSource(DATA / "geo" / site / file) for file in files)), QUIET)
    paths = {key: scratch / f"{key}.tif" for key in ("z0", "h", "indices")}
    grid = write_maps(heights, paths, feedback=QUIET)
    umep = pd.read_csv(DATA / "reference" / f"{site}_grid100_isotropic.csv").query("method == 'Mac'")
    rows, columns = (np.round(v / 100).astype(int) for v in (grid.north - umep.top, umep.left - grid.west))
    z0, h, plan, frontal, tallest, spread = np.concatenate([read_raster(p).bands for p in paths.values()])[
        :, rows, columns
    ]
    pairs = ((plan, umep.pai), (h, umep.zH), (tallest, umep.zHmax), (spread, umep.zHstd))
    figures = [frontal.mean(), umep.fai.mean(), np.sqrt(np.mean((frontal - umep.fai) ** 2))]
    # UMEP has no floor, so cells that are nearly empty or nearly all roof are left out.
    ratios = np.percentile((z0 / umep.z0)[umep.z0 > 0.03], [50, 10, 90])
    return [
        name,
        len(umep),
        *(f"{np.abs(a - b).max():.4f}" for a, b in pairs),
        *(f"{v:.3f}" for v in figures),
        "{:.2f} ({:.2f} to {:.2f})".format(*ratios),
    ]
