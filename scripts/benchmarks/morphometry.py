"""morphometry beside UMEP's Morphometric Calculator (Grid), and its memory on 100 km² at 1 m.

UMEP_PLUGIN is the folder in which UMEP for Processing is installed.
"""

from __future__ import annotations

import os
import sys
import time
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path
from types import ModuleType
from typing import Any

from .measure import DATA, qgis_process, row, skipped

GOTHENBURG = DATA / "geo" / "gothenburg_centre"
WEST, NORTH, COLUMNS, ROWS = 318460, 6400674, 16, 12
SIDE = 10_000
WORK = "`morphometry`, Gothenburg centre, 192 cells, 72 directions"


def main(scratch: Path) -> None:
    folder = Path(os.environ.get("UMEP_PLUGIN", ""))
    if not GOTHENBURG.is_dir():
        skipped(WORK, "ZEROPLANE_DATA does not hold the Gothenburg rasters")
    elif not (folder / "preprocessor" / "imagemorphparms_algorithm.py").is_file():
        skipped(WORK, "UMEP_PLUGIN does not name the folder of UMEP for Processing")
    else:
        _beside_umep(scratch, folder)
    _write_city(scratch)
    _memory(scratch)


def _outputs(scratch: Path) -> dict[str, str]:
    return {f"OUTPUT_{name}": str(scratch / f"{name}.tif") for name in ("Z0", "D", "H", "INDICES")}


def _beside_umep(scratch: Path, folder: Path) -> None:
    """In three fresh processes, so that a first run is like a user's. Each time is the best of the three."""
    context = get_context("spawn")
    times = context.SimpleQueue()
    for _ in range(3):
        process = context.Process(target=_time_both, args=(scratch, folder, times))
        process.start()
        process.join()
        if process.exitcode:
            raise RuntimeError("The comparison with UMEP failed")
    first, later, umep = map(min, zip(*(times.get() for _ in range(3))))
    for work, taken in ((WORK, later), ("the same, as the first run, which imports its libraries", first)):
        ratio = umep / taken
        row(
            work,
            f"{taken:.2f} s",
            f"UMEP {umep:.1f} s",
            f"{ratio:.0f} times faster",
            "100 times",
            ratio >= 100,
        )


def _time_both(scratch: Path, folder: Path, times: Any) -> None:
    from qgis.core import QgsApplication

    application = QgsApplication([], False)
    application.initQgis()
    sys.path.append(str(Path(QgsApplication.pkgDataPath()) / "python" / "plugins"))
    import_module("processing.core.Processing").Processing.initialize()
    from zeroplane.algorithms.morphometry import Morphometry

    surface, ground = str(GOTHENBURG / "torgg_dsm.tif"), str(GOTHENBURG / "torgg_dem.tif")
    extent = f"{WEST},{WEST + 100 * COLUMNS},{NORTH - 100 * ROWS},{NORTH}"
    ours = {"SURFACE": surface, "GROUND": ground, "EXTENT": extent, "DIRECTIONS": 72, **_outputs(scratch)}
    theirs = {
        **{"INPUT_DSM": surface, "INPUT_DEM": ground, "INPUT_POLYGONLAYER": _cells(), "ID_FIELD": "id"},
        **{"INPUT_INTERVAL": 5, "ROUGH": 3, "FILE_PREFIX": "umep", "OUTPUT_DIR": str(scratch)},
    }
    first, later = _seconds(Morphometry(), ours), _seconds(Morphometry(), ours)
    times.put((first, later, _seconds(_umep_calculator(folder), theirs)))
    if len(list(scratch.glob("umep_IMPGrid_anisotropic_*.txt"))) != COLUMNS * ROWS:
        raise RuntimeError("UMEP did not write every cell")
    os._exit(0)  # QGIS can crash when Python takes it apart


def _umep_calculator(folder: Path) -> Any:
    """The one algorithm. UMEP's __init__ files are not run: they offer to install what its other tools need."""
    for name in ("", "util", "functions", "preprocessor"):
        package = ModuleType(f"umep.{name}".rstrip("."))
        package.__path__ = [str(folder / name)]
        sys.modules[package.__name__] = package
    return import_module("umep.preprocessor.imagemorphparms_algorithm").ProcessingImageMorphParmsAlgorithm()


def _cells() -> Any:
    from support.layers import memory_layer

    corners = [(WEST + 100 * column, NORTH - 100 * line) for line in range(ROWS) for column in range(COLUMNS)]
    rings = [f"{x} {y}, {x + 100} {y}, {x + 100} {y - 100}, {x} {y - 100}, {x} {y}" for x, y in corners]
    return memory_layer(
        "Polygon", "EPSG:3006", [{"id": i, "wkt": f"POLYGON(({r}))"} for i, r in enumerate(rings)]
    )


def _seconds(algorithm: Any, parameters: dict[str, Any]) -> float:
    from qgis.core import QgsProcessingContext, QgsProcessingFeedback

    algorithm.initAlgorithm({})
    start, context = time.perf_counter(), QgsProcessingContext()
    algorithm.processAlgorithm(parameters, context, QgsProcessingFeedback())
    return time.perf_counter() - start


def _write_city(scratch: Path) -> None:
    """Turned blocks of uneven height with rough roofs, on sloping ground, as compressed tiles."""
    import numpy as np
    import rasterio
    from rasterio.windows import Window

    from support.cubes import cube_pixels

    random = np.random.default_rng(0)
    blocks = cube_pixels(20, 500, 0.5) * np.kron(random.uniform(0.6, 3, (25, 25)), np.ones((40, 40)))
    strip = np.tile(blocks + (blocks > 0) * random.normal(0, 0.2, blocks.shape), SIDE // 1000).round(2)
    ground = np.broadcast_to(20 + np.arange(SIDE) / 200, strip.shape)
    layout = {"width": SIDE, "height": SIDE, "count": 1, "dtype": "float32", "tiled": True}
    place = {"crs": "EPSG:32632", "transform": rasterio.Affine(1, 0, 500_000, 0, -1, 5_500_000)}
    for name, values in (("surface", ground + strip), ("ground", ground)):
        with rasterio.open(
            scratch / f"{name}.tif", "w", **layout, **place, compress="deflate", zlevel=1
        ) as file:
            for top in range(0, SIDE, len(strip)):
                file.write(values.astype("float32"), 1, window=Window(0, top, SIDE, len(strip)))


def _memory(scratch: Path) -> None:
    idle = qgis_process("help", "zeroplane:morphometry")
    inputs = {"SURFACE": scratch / "surface.tif", "GROUND": scratch / "ground.tif", "DIRECTIONS": 72}
    arguments = (f"{name}={value}" for name, value in {**inputs, **_outputs(scratch)}.items())
    usage = qgis_process("run", "zeroplane:morphometry", "--", *arguments)
    more = usage.megabytes - idle.megabytes
    row(
        "`morphometry`, 100 km² at 1 m, 72 directions",
        f"{usage.megabytes:.0f} MB, {usage.seconds:.1f} s",
        f"idle `qgis_process` {idle.megabytes:.0f} MB, {idle.seconds:.1f} s",
        f"{more:.0f} MB more",
        "500 MB more",
        more <= 500,
    )
