from contextlib import closing

import numpy as np
import pytest

from support.rasters import NORTH, UTM, WEST, read_raster
from zeroplane.core.errors import Cancelled, ZeroplaneError
from zeroplane.core.feedback import Feedback
from zeroplane.core.raster import writing
from zeroplane.core.raster.backend import backend
from zeroplane.core.raster.grid import Grid
from zeroplane.core.raster.writing import Band, RasterWriter

pytestmark = pytest.mark.usefixtures("each_backend")
GRID = Grid(UTM, WEST, NORTH, 10, 20, 300, 520)


def test_a_file_is_tiled_compressed_and_labelled(tmp_path, monkeypatch):
    monkeypatch.setattr(writing, "FLUSH_BYTES", 100_000)
    values = np.random.default_rng(0).random((2, *GRID.shape), "float32")
    values[0, 5, 7] = np.nan
    path = tmp_path / "rugosité z0.tif"
    with RasterWriter(
        path, GRID, [Band("z0 <é>"), Band("share", "1")], {"METHOD": "x", "ABSENT": None}
    ) as writer:
        for window in GRID.tiles(100):
            writer.write(window, values[(slice(None), *GRID.slices(window))])
    raster = read_raster(path)
    np.testing.assert_array_equal(raster.bands, values)
    assert (raster.affine, raster.nodata, raster.block) == ((WEST, 10, 0, NORTH, 0, -20), -9999, (256, 256))
    assert (raster.names, raster.units) == (["z0 <é>", "share"], ["m", "1"])
    assert (raster.structure["COMPRESSION"], raster.metadata["METHOD"]) == ("DEFLATE", "x")
    assert "ABSENT" not in raster.metadata
    assert "32632" in raster.crs
    assert list(tmp_path.iterdir()) == [path]


def test_blocks_without_data_are_stored_too(tmp_path):
    with RasterWriter(tmp_path / "a.tif", GRID, [Band("z0")]) as writer:
        writer.write(GRID.window(0, 0, 256, 256), np.full((256, 256), np.nan))
        writer.write(GRID.window(299, 519, 1, 1), 3)
    assert np.nansum(read_raster(tmp_path / "a.tif").values) == 3
    with closing(backend().Dataset(str(tmp_path / "a.tif"))) as dataset:
        assert all(dataset.block_place(1, *block)[1] for block in np.ndindex(2, 3))


def test_a_cancelled_file_is_closed_without_filling_it(tmp_path):
    grid = Grid(UTM, WEST, NORTH, 1, 1, 50_000, 50_000)
    with pytest.raises(Cancelled), RasterWriter(tmp_path / "a.tif", grid, [Band("z0")]):
        raise Cancelled
    assert (tmp_path / "a.tif").stat().st_size < 1e6


def test_filling_a_file_can_be_cancelled(tmp_path):
    grid = Grid(UTM, WEST, NORTH, 1, 1, 50_000, 50_000)
    cancelled = Feedback(is_cancelled=lambda: True)
    with pytest.raises(Cancelled), RasterWriter(tmp_path / "a.tif", grid, [Band("z0")], feedback=cancelled):
        pass
    assert (tmp_path / "a.tif").stat().st_size < 1e6


def test_a_full_disk_is_an_error(tmp_path):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    values = np.random.default_rng(0).random((1500, 1500))
    grid = Grid(UTM, WEST, NORTH, 1, 1, *values.shape)
    resource.setrlimit(resource.RLIMIT_FSIZE, (4_000_000, limits[1]))
    try:
        with (
            pytest.raises(ZeroplaneError, match=r"Cannot write a\.tif.*room"),
            RasterWriter(tmp_path / "a.tif", grid, [Band("z0")]) as writer,
        ):
            writer.write(grid, values)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def test_other_formats_are_refused(tmp_path):
    with pytest.raises(ZeroplaneError, match="GeoTIFF"):
        RasterWriter(tmp_path / "a.asc", GRID, [Band("z0")])
