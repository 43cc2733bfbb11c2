import pytest

from support.feedback import Recorder
from support.rasters import NORTH, UTM, WEST, write_raster
from zeroplane.core.errors import ZeroplaneError
from zeroplane.core.raster.crs import WGS84, cell_metres, transform_points
from zeroplane.core.raster.grid import Grid
from zeroplane.core.raster.source import RasterSource
from zeroplane.core.raster.target import GridRequest, resolve_grid

pytestmark = pytest.mark.usefixtures("each_backend")
OWN = Grid(UTM, WEST, NORTH, 10, 10, 107, 203)
DEGREES = Grid(WGS84, 8.9, 50.1, 0.001, 0.001, 200, 200)


def resolve(own=OWN, **request):
    return resolve_grid(GridRequest(**request), own)


def test_nothing_asked_gives_the_own_grid():
    assert resolve() == OWN


def test_an_extent_alone_keeps_the_pixels():
    grid = resolve(extent=(WEST + 12, NORTH - 48, WEST + 31, NORTH - 9))
    assert grid.bounds == (WEST + 10, NORTH - 50, WEST + 40, NORTH)


def test_an_extent_with_a_cell_size_is_kept_exactly():
    extent = (WEST + 3, NORTH - 207, WEST + 303, NORTH - 7)
    grid = resolve(extent=extent, cell_size=50)
    assert (grid.bounds, grid.shape) == (extent, (4, 6))


def test_trimming_drops_a_last_column_that_is_mostly_outside():
    assert resolve(cell_size=100).shape == (11, 21)
    assert resolve_grid(GridRequest(cell_size=100), OWN, trim=True).shape == (11, 20)


def test_an_extent_in_another_crs_is_covered():
    grid = resolve(extent=(9.001, 49.645, 9.01, 49.65), extent_crs=WGS84, cell_size=100)
    x, y = transform_points(WGS84, UTM, [9.001, 9.01], [49.645, 49.65])
    assert grid.crs == UTM
    assert 0 <= x[0] - grid.west < 100
    assert 0 <= grid.north - y[1] < 100


def test_cells_in_metres_move_a_map_in_degrees_to_utm():
    grid = resolve(DEGREES, cell_size=100)
    assert (grid.crs, grid.cell_width, grid.west % 100) == (UTM, 100, 0)


def test_a_continent_is_not_forced_into_one_utm_zone():
    recorder = Recorder()
    europe = Grid(WGS84, -10, 70, 0.01, 0.01, 3500, 5000)
    grid = resolve_grid(GridRequest(cell_size=5000), europe, recorder.feedback)
    assert grid.crs == WGS84
    assert cell_metres(grid) == pytest.approx((5000, 5000), rel=1e-3)
    assert "too wide for one UTM zone" in recorder.warnings[0]


def test_a_site_grid_in_feet():
    grid = resolve(Grid('LOCAL_CS["site",UNIT["foot",0.3048]]', 0, 1000, 10, 10, 100, 100), cell_size=30.48)
    assert grid.shape == (10, 10)
    assert cell_metres(grid) == pytest.approx((30.48, 30.48))


@pytest.mark.parametrize(
    ("own", "crs"),
    [(DEGREES, WGS84), (Grid("EPSG:2263", 984_000, 200_000, 30, 30, 99, 99), None)],
    ids=["degrees", "feet"],
)
def test_the_cell_size_is_metres_in_any_crs(own, crs):
    assert cell_metres(resolve(own, crs=crs, cell_size=100)) == pytest.approx((100, 100), rel=1e-3)


def test_a_crs_that_is_not_true_to_scale_gets_a_warning():
    recorder = Recorder()
    resolve_grid(GridRequest("EPSG:3857", cell_size=100), DEGREES, recorder.feedback)
    assert " 64.3" in recorder.warnings[0]


def test_a_map_across_the_180th_meridian_stays_small():
    fiji = Grid("EPSG:32760", 800_000, 8_130_000, 100, 100, 200, 400)
    grid = resolve(fiji, crs=WGS84)
    assert 179.7 < grid.west < 180 < grid.east < 180.3


def test_matching_a_raster(tmp_path):
    match = RasterSource(write_raster(tmp_path / "a.tif", [[1, 2, 3]], west=WEST + 5, cell=70))
    assert resolve(match=match).bounds == (WEST + 5, NORTH - 70, WEST + 215, NORTH)
    with pytest.raises(ZeroplaneError, match="MATCH_RASTER gives the whole grid"):
        resolve(match=match, cell_size=5)


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"cell_size": 0}, "CELL_SIZE must be above 0"),
        ({"cell_size": 0.01}, "203,000 × 107,000 cells of 0.01 m, 87 GB"),
        ({"cell_size": 1e-300}, "CELL_SIZE must be between"),
        ({"extent": (0, 0, 0, 10)}, "EXTENT has no area"),
        ({"extent": (0, 0, 10, 10)}, "does not overlap"),
        ({"extent": (OWN.east, OWN.south, OWN.east + 50, OWN.north)}, "does not overlap"),
        ({"extent": OWN.bounds, "extent_crs": WGS84}, "does not overlap"),
        ({"extent": (-171, -50, -170, -49), "extent_crs": WGS84, "crs": WGS84}, "does not overlap"),
    ],
)
def test_refusals(asked, message):
    with pytest.raises(ZeroplaneError, match=message) as caught:
        resolve(**asked)
    assert len(str(caught.value)) < 500
