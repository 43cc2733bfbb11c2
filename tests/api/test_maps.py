import numpy as np
import pandas as pd
import pytest

from support.laws import adjusted
from support.rasters import NORTH, WEST, read_raster, write_raster
from zeroplane import api


@pytest.fixture
def cover(tmp_path):
    """WorldCover's trees in the west, and its built-up class in the east."""
    return write_raster(tmp_path / "cover.tif", np.tile(np.repeat([10, 50], 10), (10, 1)))


def test_land_cover_becomes_rasters_and_a_grid(cover, tmp_path):
    own = pd.DataFrame({"code": [50], "z0": [1.0], "d": [7], "h": [12]})
    z0, d = tmp_path / "z0.tif", tmp_path / "d.tif"
    api.rasterize_roughness(
        cover,
        output_z0=z0,
        output_d=d,
        scheme="worldcover",
        class_table=own,
        obukhov_length=-40,
        cell_size=100,
    )
    expected = adjusted([[1.5, 1]], [[10, 7]], [[15, 12]], -40)
    assert read_raster(z0).values == pytest.approx(expected[0], rel=1e-5)
    assert read_raster(d).values == pytest.approx(expected[1], rel=1e-5)
    assert api.export_grid(z0, "ascii", tmp_path / "z0.asc") == {}
    assert read_raster(tmp_path / "z0.asc").values == pytest.approx(expected[0], rel=1e-3)


def test_a_band_is_exported_on_other_cells(tmp_path):
    z0 = write_raster(tmp_path / "z0.tif", np.array([np.ones((2, 2)), [[0.1, 0.4], [0.4, 0.1]]]))
    api.export_grid(z0, "ascii", tmp_path / "z0.asc", band=2, cell_size=20)
    assert read_raster(tmp_path / "z0.asc").values == pytest.approx(np.array([[0.2]]))


def test_bounds_are_west_south_east_north(cover, tmp_path):
    bounds = (WEST + 100, NORTH - 50, WEST + 200, NORTH)
    api.rasterize_roughness(cover, output_z0=tmp_path / "z0.tif", scheme="worldcover", bounds=bounds)
    raster = read_raster(tmp_path / "z0.tif")
    assert raster.bounds == bounds
    assert (raster.values == 0.5).all()


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"obukhov_length": 0}, "OBUKHOV_LENGTH"),
        ({"output_d": "cover.tif"}, "also an input"),
        ({"band": 2}, "band"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(cover, tmp_path, monkeypatch, settings, cause):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(api.ZeroplaneError, match=cause):
        api.rasterize_roughness(cover, output_z0="z0.tif", scheme="worldcover", **settings)
    assert list(tmp_path.iterdir()) == [cover]
