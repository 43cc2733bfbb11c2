import numpy as np
import pytest
from shapely.affinity import translate
from shapely.geometry import MultiPolygon, Polygon, box

from zeroplane.core.raster.grid import Grid
from zeroplane.core.raster.polygons import transform_polygons
from zeroplane.core.raster.shapes import burn, polygonize

pytestmark = pytest.mark.usefixtures("each_backend")
GRID = Grid("EPSG:32632", 0, 30, 10, 10, 3, 4)
RING = box(0, 0, 30, 30).difference(box(10, 10, 20, 20))
BURNT = [[7, 7, 7, 0], [7, 0, 7, 0], [7, 7, 9, 9]]


def test_burning_goes_by_centres_keeps_holes_and_lets_the_last_win():
    assert burn([RING, Polygon(), box(21, 1, 39, 14)], [7, 8, 9], GRID, 0).tolist() == BURNT


def test_all_touched():
    speck = [box(1, 1, 2, 2)]
    assert (burn(speck, [1], GRID, 0).sum(), burn(speck, [1], GRID, 0, all_touched=True).sum()) == (0, 1)


def test_polygonize():
    values = np.array(BURNT)
    patches = {value: shape for shape, value in polygonize(values, GRID, values > 0)}
    assert patches.keys() == {7, 9}
    assert patches[9].equals(box(20, 0, 40, 10))
    assert patches[7].area == 700


def test_transformed_polygons_keep_their_parts_and_holes():
    # The two systems differ only in their false easting.
    systems = [f"+proj=tmerc +lon_0=9 +ellps=GRS80 +x_0={x}" for x in (0, 1000)]
    polygons = [RING, Polygon(), MultiPolygon([box(50, 0, 60, 5), RING])]
    moved = transform_polygons(*systems, polygons)
    assert [polygon.area for polygon in moved] == pytest.approx([800, 0, 850])
    assert moved[2].symmetric_difference(translate(polygons[2], 1000)).area < 1e-3
