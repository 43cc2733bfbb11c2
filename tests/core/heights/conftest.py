from itertools import count
from types import SimpleNamespace

import pytest

from support.feedback import Recorder
from support.rasters import read_raster, write_raster
from zeroplane.core.heights.inputs import HeightInputs, examine
from zeroplane.core.heights.maps import PRODUCTS, write_maps
from zeroplane.core.heights.options import Detail, Model, Reading
from zeroplane.core.raster.source import RasterSource
from zeroplane.core.raster.target import GridRequest


@pytest.fixture
def raster(tmp_path):
    """Writes values with 1 m pixels, unless told otherwise, and gives the source."""
    numbers = count()
    return lambda values, **place: RasterSource(
        write_raster(tmp_path / f"in{next(numbers)}.tif", values, **{"cell": 1.0, **place})
    )


@pytest.fixture
def mapped(tmp_path):
    """Runs write_maps and gives every map as an array, with the log."""

    def mapped(surface=None, ground=None, canopy=None, footprints=None, *, grid=None, model=None, **settings):
        recorder, paths = Recorder(), {name: tmp_path / f"{name}.tif" for name in PRODUCTS}
        detail, scheduler = Detail(settings.pop("directions", 1)), settings.pop("scheduler", None)
        heights = examine(
            HeightInputs(surface, ground, canopy, footprints, Reading(**settings)), recorder.feedback
        )
        write_maps(
            heights, paths, grid or GridRequest(), model or Model(), detail, recorder.feedback, scheduler
        )
        maps = {name: read_raster(path) for name, path in paths.items()}
        plan, frontal, tallest, spread = maps["indices"].bands[:4]
        return SimpleNamespace(
            **{name: maps[name].values for name in ("z0", "d", "h", "flags")},
            plan=plan,
            frontal=frontal,
            tallest=tallest,
            spread=spread,
            by_wind=maps["indices"].bands[4:],
            covered=maps["flags"].bands[1],
            maps=maps,
            log=recorder.log,
            warnings="\n".join(recorder.warnings),
        )

    return mapped
