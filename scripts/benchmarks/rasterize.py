"""rasterizeroughness beside a bare loop and beside QGIS's own tool, and on a whole WorldCover tile."""

from __future__ import annotations

from contextlib import ExitStack
from pathlib import Path

import numpy as np
import rasterio
from rasterio.windows import Window

from zeroplane.core.landcover.maps import open_land_cover
from zeroplane.core.maps.options import MapSettings, Stability
from zeroplane.core.maps.rasterize import rasterize_roughness

from .measure import DATA, Usage, best_of, qgis_process, row, skipped

SIDE = 10_000
TILE_SIDE = 36_000
BLOCK = 1024
CODES = np.array([10, 20, 30, 40, 50, 60, 80, 90], "uint8")
REAL_TILE = DATA / "geo" / "landcover" / "ESA_WorldCover_10m_2021_v200_N00E006_Map.tif"
COMPRESSION = {
    "driver": "GTiff",
    "tiled": True,
    "compress": "deflate",
    "zlevel": 1,
    "num_threads": "all_cpus",
}


def main(scratch: Path) -> None:
    cover = patchwork(scratch / "cover.tif", SIDE, "EPSG:32632", rasterio.Affine(10, 0, 4e5, 0, -10, 55e5))
    lookup = open_land_cover(cover, "worldcover").lookup()
    tables = {name: getattr(lookup, name)[lookup.by_code("uint8")].astype("float32") for name in ("z0", "d")}
    paths = {name: scratch / f"{name}.tif" for name in tables}
    beside_bare_loop(cover, tables, paths)
    beside_reclassify(cover, tables, paths)
    if REAL_TILE.exists():
        whole_tile("WorldCover tile N00E006 (mostly sea)", REAL_TILE, paths)
    else:
        skipped("a real WorldCover tile", f"{REAL_TILE.name} is absent")
    place = rasterio.Affine(3 / TILE_SIDE, 0, 6, 0, -3 / TILE_SIDE, 3)
    whole_tile(
        "a generated tile, all land", patchwork(scratch / "land.tif", TILE_SIDE, "EPSG:4326", place), paths
    )


def patchwork(path: Path, side: int, crs: str, transform: rasterio.Affine) -> Path:
    """Fields of 16 pixels a side with a speckle of single ones, stored as WorldCover is."""
    random = np.random.default_rng(0)
    fields = np.kron(random.choice(CODES, (BLOCK // 8, BLOCK // 8)), np.ones((16, 16), "uint8"))
    pattern = np.where(random.random(fields.shape) < 0.02, random.choice(CODES, fields.shape), fields)
    layout = {
        "width": side,
        "height": side,
        "count": 1,
        "dtype": "uint8",
        "blockxsize": BLOCK,
        "blockysize": BLOCK,
    }
    with rasterio.open(path, "w", crs=crs, transform=transform, nodata=0, **layout, **COMPRESSION) as file:
        for _, window in file.block_windows():
            top, left = random.integers(BLOCK, size=2)
            file.write(pattern[top : top + window.height, left : left + window.width], 1, window=window)
    return path


def beside_bare_loop(cover: Path, tables: dict[str, np.ndarray], paths: dict[str, Path]) -> None:
    def bare() -> None:
        with rasterio.open(cover) as source, ExitStack() as stack:
            profile = {**source.meta, **COMPRESSION, "dtype": "float32", "nodata": -9999}
            files = [stack.enter_context(rasterio.open(path, "w", **profile)) for path in paths.values()]
            for _, window in source.block_windows():
                codes = source.read(1, window=window)
                for file, table in zip(files, tables.values()):
                    file.write(table.take(codes), 1, window=window)

    def ours() -> None:
        rasterize_roughness(open_land_cover(cover, "worldcover"), paths, MapSettings(Stability(50)))

    own, other = best_of(ours, bare, repeats=5)
    row(
        "`rasterizeroughness`, 10,000 × 10,000 pixels, to compressed z0 and d",
        f"{own:.1f} s",
        f"a bare read, look-up and write: {other:.1f} s",
        f"{own / other:.2f} times",
        "at most 1.3 times",
        own <= 1.3 * other,
    )


def beside_reclassify(cover: Path, tables: dict[str, np.ndarray], paths: dict[str, Path]) -> None:
    def reclassify() -> None:
        for name, table in tables.items():
            cells = ",".join(f"{code - 0.5},{code + 0.5},{table[code]}" for code in CODES)
            inputs = [f"INPUT_RASTER={cover}", "RASTER_BAND=1", f"TABLE={cells}", f"OUTPUT={paths[name]}"]
            qgis_process("run", "native:reclassifybytable", "--", *inputs)

    own, other = best_of(lambda: run(cover, paths), reclassify, repeats=2)
    row(
        "the same, as a whole `qgis_process` run",
        f"{own:.1f} s",
        f"`native:reclassifybytable` twice, uncompressed: {other:.1f} s",
        f"{own / other:.2f} times",
        "at most 0.7 times",
        own <= 0.7 * other,
    )


def whole_tile(name: str, cover: Path, paths: dict[str, Path]) -> None:
    """The tenth is the south-west corner, which holds the real tile's largest island. Start-up is taken off."""
    side = TILE_SIDE / 10**0.5
    with rasterio.open(cover) as file:
        west, south, east, north = file.window_bounds(Window(0, TILE_SIDE - side, side, side))
    grid = ("TARGET_CRS=EPSG:32632", "CELL_SIZE=100")
    idle = qgis_process("help", "zeroplane:rasterizeroughness")
    tenth = run(cover, paths, *grid, f"EXTENT={west},{east},{south},{north} [EPSG:4326]")
    whole = run(cover, paths, *grid)
    long, short = whole.seconds - idle.seconds, tenth.seconds - idle.seconds
    row(
        f"{name}, 1.3 billion pixels, to 100 m cells in UTM",
        f"{long:.1f} s",
        f"a tenth of its area: {short:.1f} s",
        f"{long / short:.1f} times",
        "at most 10 times",
        long <= 10 * short,
    )
    row(
        "the same, peak memory",
        f"{whole.megabytes:.0f} MB",
        f"an idle `qgis_process`: {idle.megabytes:.0f} MB",
        f"{whole.megabytes - idle.megabytes:.0f} MB more",
        "at most 500 MB more",
        whole.megabytes - idle.megabytes <= 500,
    )


def run(cover: Path, paths: dict[str, Path], *settings: str) -> Usage:
    outputs = (f"OUTPUT_{name.upper()}={path}" for name, path in paths.items())
    inputs = (f"LAND_COVER={cover}", "SCHEME=worldcover", "OBUKHOV_LENGTH=50")
    return qgis_process("run", "zeroplane:rasterizeroughness", "--", *inputs, *settings, *outputs)
