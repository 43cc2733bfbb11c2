from types import SimpleNamespace

import numpy as np
import pytest

from support.backends import each_backend  # noqa: F401
from support.feedback import Recorder
from support.model_files import CELL, MARKED
from support.rasters import write_raster
from zeroplane.core.export.formats import FORMATS, GridSettings
from zeroplane.core.export.grids import export_grid
from zeroplane.core.raster.source import RasterSource
from zeroplane.core.raster.target import GridRequest


@pytest.fixture
def export_map(tmp_path):
    """Exports arrays, in which NaN is nodata. `place` goes to write_raster and `grid` to GridRequest."""

    def source(name, values, place):
        values = np.nan_to_num(np.asarray(values, "float32"), nan=-9999)
        path = write_raster(tmp_path / f"{name}.tif", values, **{"cell": CELL, "nodata": -9999, **place})
        return RasterSource(path, role=name.upper())

    def export_map(form, z0=MARKED, d=None, *, place=None, grid=None, name=None, recorder=None, **settings):
        path, recorder = tmp_path / (name or f"out{FORMATS[form].suffix}"), recorder or Recorder()
        results = export_grid(
            source("z0", z0, place or {}),
            path,
            GridSettings(form, **settings),
            None if d is None else source("d", d, place or {}),
            GridRequest(**grid or {}),
            recorder.feedback,
        )
        return SimpleNamespace(
            path=path, results=results, log=recorder.log, warnings="\n".join(recorder.warnings)
        )

    return export_map
