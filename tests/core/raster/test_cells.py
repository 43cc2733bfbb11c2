import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shapely.geometry import Polygon, box

from zeroplane.core.raster.cells import TracedCells, UprightCells, cells_over

VALUES = np.random.default_rng(1).uniform(-3, 5, (6, 7))
SIZES = st.sampled_from([0.3, 0.5, 1, 1.7, 2, 9])
OFFSETS = st.sampled_from([-2.5, -1, 0, 0.25, 3, 6.9])


def by_intersection(row, column):
    row, column = np.broadcast_arrays(row, column)
    means = np.zeros((row.shape[0] - 1, row.shape[1] - 1))
    for i, j in np.ndindex(means.shape):
        cell = Polygon([(column[c], row[c]) for c in [(i, j), (i, j + 1), (i + 1, j + 1), (i + 1, j)]])
        parts = (v * cell.intersection(box(x, y, x + 1, y + 1)).area for (y, x), v in np.ndenumerate(VALUES))
        means[i, j] = sum(parts) / cell.area
    return means


@given(SIZES, SIZES, OFFSETS, OFFSETS, st.sampled_from([1, -1]), st.sampled_from([1, -1]))
def test_upright_cells_equal_exact_intersections(height, width, top, left, down, across):
    row, column = top + down * height * np.arange(4.0)[:, None], left + across * width * np.arange(3.0)[None]
    cells = cells_over(row, column, VALUES.shape)
    assert isinstance(cells, UprightCells)
    assert cells.mean(VALUES) == pytest.approx(by_intersection(row, column), abs=1e-9)


@given(SIZES, OFFSETS, OFFSETS, st.integers(0, 359), st.sampled_from([0, 0.4]), st.sampled_from([1, -1]))
def test_turned_sheared_and_mirrored_cells_equal_exact_intersections(size, top, left, degrees, shear, mirror):
    down, across = np.mgrid[:3, :4] * size
    across = mirror * across + shear * down
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    row, column = top + cos * down + sin * across, left + cos * across - sin * down
    cells = cells_over(row, column, VALUES.shape)
    assert isinstance(cells, TracedCells)
    assert cells.mean(VALUES) == pytest.approx(by_intersection(row, column), abs=1e-5)


def test_a_cell_of_zeros_beside_large_values_is_exactly_zero():
    values = np.zeros((4, 2000))
    values[:, :1000] = 1234.567
    row, column = np.mgrid[0.1:3.9:3j, 1200.3:1900.7:9j]
    assert not cells_over(row + column / 1e5, column, values.shape).mean(values).any()
