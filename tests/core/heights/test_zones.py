import pytest
from shapely.geometry import MultiPolygon, Polygon

from support.cubes import PLAN, cube_footprints, cube_pixels, square
from support.rasters import UTM
from zeroplane.core.errors import ZeroplaneError
from zeroplane.core.heights.footprints import Footprints
from zeroplane.core.heights.inputs import HeightInputs, examine
from zeroplane.core.heights.zones import measure_zones
from zeroplane.core.raster.polygons import transform_polygons

ZONES = [
    square(0, -100, 100, 0),
    square(0, -100, 100, 0),
    square(40, -160, 140, -60),
    square(0, -200, 200, 0).difference(square(60, -140, 140, -60)),
    MultiPolygon([square(0, -40, 40, 0), square(160, -200, 200, -160)]),
]


@pytest.fixture(params=["raster", "footprints"])
def cubes(request, raster):
    if request.param == "raster":
        return examine(HeightInputs(raster(cube_pixels(size=200))))
    return examine(HeightInputs(footprints=Footprints.of(cube_footprints(size=200), UTM, [10] * 100)))


@pytest.mark.parametrize("crs", [UTM, "EPSG:4326"])
def test_zones_may_overlap_and_have_holes_and_parts(cubes, crs, monkeypatch):
    monkeypatch.setattr("zeroplane.core.heights.zones.ZONES_AT_ONCE", 4 if crs == UTM else 500)
    rows = measure_zones(cubes, transform_polygons(UTM, crs, ZONES), crs).rows
    assert [row["plan"] for row in rows] == pytest.approx([PLAN] * 5)
    assert [row["z0"] for row in rows] == pytest.approx([rows[0]["z0"]] * 5, rel=1e-4)


def test_a_zone_has_the_values_of_the_same_cell(mapped, raster):
    source = raster(cube_pixels(33, 200))
    row = measure_zones(examine(HeightInputs(source)), [square(100, -100, 200, 0)], UTM).rows[0]
    assert row["z0"] == pytest.approx(mapped(source).z0[0, 1], rel=1e-5)


def test_zones_without_data_are_null(raster, monkeypatch):
    monkeypatch.setattr("zeroplane.core.heights.zones.ZONES_AT_ONCE", 1)
    zones = [square(100, -100, 300, 0), square(190, -100, 300, 0), square(900, 0, 1000, 100), Polygon()]
    rows = measure_zones(examine(HeightInputs(raster(cube_pixels(size=200)))), zones, UTM).rows
    assert [row["covered"] for row in rows] == pytest.approx([0.5, 1 / 11, 0, 0], abs=1e-5)
    assert [row["quality"] for row in rows] == ["fair", "none", "none", "none"]
    assert [row["plan"] for row in rows] == [PLAN, None, None, None]


def test_only_the_small_zones_are_flagged_as_small(cubes):
    zones = [square(0, -200, 200, 0), square(0, -20, 20, 0), square(20, -20, 40, 0)]
    assert [row["quality"] for row in measure_zones(cubes, zones, UTM).rows] == ["good", "poor", "poor"]


def test_zones_that_all_miss_the_heights_are_refused(cubes):
    with pytest.raises(ZeroplaneError, match="does not overlap"):
        measure_zones(cubes, [square(900, 0, 1000, 100), Polygon()], UTM)
