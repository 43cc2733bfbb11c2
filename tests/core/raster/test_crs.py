import math

import numpy as np
import pytest

from zeroplane.core.errors import ZeroplaneError
from zeroplane.core.raster import crs
from zeroplane.core.raster.grid import Grid

pytestmark = pytest.mark.usefixtures("each_backend")
LOCAL = 'LOCAL_CS["site grid",UNIT["metre",1]]'


def test_x_is_always_east():
    # The origins of the projections, by their definitions. EPSG lists both axes north first.
    assert crs.transform_points("EPSG:4258", "EPSG:3035", 10, 52) == pytest.approx((4_321_000, 3_210_000))
    assert crs.transform_points("EPSG:32632", crs.WGS84, 500_000, 0) == pytest.approx((9, 0))


def test_a_point_that_has_no_place_does_not_spoil_the_others():
    x, _ = crs.transform_points(crs.WGS84, "EPSG:32632", [9, 9, np.nan, 9], [0, 120, 0, 50])
    np.testing.assert_allclose(x, [500_000, np.nan, np.nan, 500_000])


@pytest.mark.parametrize(
    ("system", "x", "y", "scale"),
    [("EPSG:32632", 500_000, 5e6, 1 / 0.9996), ("EPSG:2263", 984_250, 200_000, 0.3048), (LOCAL, 5, 5, 1)],
)
def test_the_local_frame_holds_scale_and_unit(system, x, y, scale):
    np.testing.assert_allclose(crs.local_frame(system, x, y), scale * np.eye(2), atol=1e-5)


def test_the_local_frame_holds_the_turn_of_grid_north():
    east, north = crs.local_frame("EPSG:32632", *crs.transform_points(crs.WGS84, "EPSG:32632", 12, 60))[:, 1]
    assert math.atan2(east, north) == pytest.approx(
        math.atan(math.tan(math.radians(3)) * math.sin(math.radians(60))), 1e-4
    )


def test_the_size_of_a_degree():
    assert crs.cell_metres(Grid(crs.WGS84, 179.5, 60.5, 1, 1, 1, 1)) == pytest.approx(
        (55_800, 111_412), abs=1
    )


@pytest.mark.parametrize(
    ("lon", "lat", "code"),
    [(6.7, 0.3, 32632), (145, -37, 32755), (181, 10, 32601), (0, 88, 5041), (0, -85, 5042)],
)
def test_utm_zones(lon, lat, code):
    assert crs.utm_crs(lon, lat) == f"EPSG:{code}"


def test_spellings_and_names():
    assert crs.same_crs("EPSG:32632", crs.esri_wkt("EPSG:32632"))
    assert not crs.same_crs("EPSG:32632", "EPSG:32633")
    assert crs.crs_name("EPSG:32632") == "WGS 84 / UTM zone 32N (EPSG:32632)"
    assert crs.crs_name("+proj=utm +zone=12 +ellps=GRS80") == "an unnamed CRS"


def test_errors():
    with pytest.raises(ZeroplaneError, match="not a known CRS"):
        crs.is_geographic("EPSG:999999")
    with pytest.raises(ZeroplaneError, match="Cannot transform from site grid"):
        crs.transform_points(LOCAL, crs.WGS84, 1, 1)
