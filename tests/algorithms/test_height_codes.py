"""Height maps that hold codes for water, ice and nodata without declaring them."""

import numpy as np
import pytest

from support.rasters import read_raster, write_raster


def measured(run, tmp_path, role, values, **settings):
    """z0, h and the warnings for a row of 30 m cells, each of one value."""
    path = write_raster(tmp_path / "heights.tif", np.kron([values], np.ones((3, 3), values.dtype)))
    outputs = {"OUTPUT_Z0": tmp_path / "z0.tif", "OUTPUT_H": tmp_path / "h.tif"}
    outcome = run("morphometry", **{role: path}, CELL_SIZE=30, **outputs, **settings)
    z0, h = (read_raster(output).values[0] for output in outputs.values())
    return z0, h, outcome.warnings


def test_water_and_ice_in_a_canopy_are_open_ground(run, tmp_path):
    z0, h, warnings = measured(run, tmp_path, "CANOPY", np.uint8([20, 0, 101, 102, 103, 255]))
    np.testing.assert_allclose(z0, [2, 0.03, 0.03, 0.03, np.nan, np.nan], rtol=1e-5)
    np.testing.assert_allclose(h, [20, 0, 0, 0, np.nan, np.nan])
    assert "101 as water or ice, 102 as water or ice, 103 as nodata, 255 as nodata" in warnings


@pytest.mark.parametrize(
    ("role", "values", "settings", "heights"),
    [
        ("CANOPY", np.uint8([0, 80, 101]), {}, [0, 80, 101]),
        ("CANOPY", np.float32([0, 20.5, 101]), {}, [0, 20.5, 101]),
        ("CANOPY", np.uint8([0, 50, 101]), {"HEIGHT_UNIT": "decimetres"}, [0, 5, 10.1]),
        ("SURFACE", np.uint8([0, 20, 101]), {}, [0, 20, 101]),
        ("SURFACE", np.uint8([0, 150, 255]), {}, [0, 150, 255]),
        ("SURFACE", np.uint8([0, 20, 255]), {}, [0, 20, np.nan]),
    ],
)
def test_tall_obstacles_are_told_from_codes(run, tmp_path, role, values, settings, heights):
    _, h, warnings = measured(run, tmp_path, role, values, **settings)
    np.testing.assert_allclose(h, heights, rtol=1e-5)
    assert ("use as codes" in warnings) == np.isnan(heights).any()


def test_codes_do_not_count_as_element_heights(run, tmp_path):
    cover = write_raster(tmp_path / "worldcover.tif", [[10, 10, 10]], cell=20)
    heights = write_raster(tmp_path / "heights.tif", np.uint8([[20, 101, 102, 103, 255, 30]] * 2))
    outcome = run(
        "rasterizeroughness", LAND_COVER=cover, ELEMENT_HEIGHT=heights, OUTPUT_Z0=tmp_path / "z0.tif"
    )
    np.testing.assert_allclose(read_raster(tmp_path / "z0.tif").values, [[2, 1.5, 3]], rtol=1e-5)
    assert "use as codes" in outcome.warnings
