import numpy as np
import pytest
from shapely.geometry import Point

from support.model_files import CELL, MARKED
from support.rasters import NORTH, WEST
from zeroplane.core.errors import ZeroplaneError

ISLANDS = np.pad(np.pad([[0.03, 0.5]], 1, constant_values=0.8), 1, constant_values=0.03)
SPECKLED = np.random.default_rng(3).choice([0.03, 0.5, 1.2], (7, 9))


@pytest.fixture
def windkit():
    return pytest.importorskip("windkit")


def sampled(polygons, column, shape):
    """The value of the one polygon that holds each cell's centre."""
    centres = (Point(WEST + CELL * (j + 0.5), NORTH - CELL * (i + 0.5)) for i, j in np.ndindex(shape))
    return np.reshape([polygons[column][polygons.contains(centre)].item() for centre in centres], shape)


@pytest.mark.parametrize("z0", [MARKED, ISLANDS, SPECKLED])
def test_windkit_reads_polygons_with_displacement(export_map, windkit, z0):
    d = np.round(7 * z0, 2)
    d[0, 1] = 12.5
    out = export_map("wasp", z0, d)
    polygons = windkit.read_landcover_map(out.path)
    assert polygons.crs.to_epsg() == 32632
    assert sampled(polygons, "z0", z0.shape).tolist() == z0.tolist()
    assert sampled(polygons, "d", z0.shape).tolist() == d.tolist()
    assert polygons["id"].nunique() == len(set(zip(z0.flat, d.flat)))
    assert not out.warnings


def test_windkit_makes_change_lines_of_a_map_of_several_tiles(export_map, windkit):
    z0 = np.full((3, 450), 0.03)
    z0[1, 190:210] = 0.8
    polygons = windkit.read_landcover_map(export_map("wasp", z0, 10 * z0).path)
    assert polygons.area[polygons["d"] == 8].sum() == 20 * CELL**2
    lines, table = windkit.polygons_to_lines(polygons, map_type="landcover", return_lctable=True)
    (forest,) = (key for key, entry in table.items() if entry["d"] == 8)
    assert lines.length[(lines["id_left"] == forest) != (lines["id_right"] == forest)].sum() == 42 * CELL


@pytest.mark.parametrize("z0", [MARKED, ISLANDS, SPECKLED, np.full((2, 3), 0.4)])
def test_windkit_rebuilds_the_map_from_its_lines(export_map, windkit, z0):
    polygons = windkit.read_roughness_map(export_map("wasp", z0, name="out.map").path, crs=32632)
    assert sampled(polygons, "z0", z0.shape).tolist() == z0.tolist()


def test_water_is_exactly_zero(export_map, windkit):
    z0, d = [[0, 0.0002, 0.001, 0.03]], [[0, 1, 0, 0]]
    out = export_map("wasp", z0, d)
    polygons = windkit.read_landcover_map(out.path)
    assert sampled(polygons, "z0", (1, 4)).tolist() == [[0, 0, 0.001, 0.03]]
    assert not polygons["d"].any()
    assert "2 of 4 cells (50 %) have z0 of 0.0002 m or less" in out.warnings
    assert "raise MAX_WATER_Z0" in out.warnings
    polygons = windkit.read_landcover_map(export_map("wasp", z0, max_water_z0=0.001).path)
    assert sampled(polygons, "z0", (1, 4)).tolist() == [[0, 0, 0, 0.03]]


def test_water_in_a_map_from_nlcd_is_known(export_map):
    out = export_map("wasp", [[0.001, 0.002]], place={"tags": {"SCHEME": "nlcd"}}, name="out.map")
    assert "0.002 0 2" in out.path.read_text().splitlines()


def test_a_map_file_says_that_it_drops_d_and_rounding_is_counted(export_map):
    out = export_map("wasp", [[0.00123, 0.8]], [[0, 10]], name="out.MAP")
    assert "1 of 2 cells (50 %) have a d, which a .map file cannot hold" in out.warnings
    assert "1 of 2 cells (50 %) changed by more than 0.1%" in out.warnings


def test_other_endings_are_refused(export_map):
    with pytest.raises(ZeroplaneError, match=r"out.shp.*\.gpkg.*\.map"):
        export_map("wasp", name="out.shp")
