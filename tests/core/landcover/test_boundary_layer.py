import math

import numpy as np
import pytest

from zeroplane.core.landcover.boundary_layer import effective_roughness


def test_uniform_ground_is_recovered_as_the_rings_get_narrow():
    z0 = np.array([0.001, 0.03, 1.0])
    found = effective_roughness(np.tile(z0[:, None], 2000), 1.0, 60)
    assert found.z0 == pytest.approx(z0, rel=0.01)
    assert found.fetch == pytest.approx((60 * (np.log(60 / z0) - 1) + z0) / 0.4, rel=0.002)


def test_counting_from_the_first_rings_outer_edge_lowers_z0_as_in_aersurface():
    """One of the two distances is a ring too long."""
    (z0,) = effective_roughness(np.full((1, 169), 0.1), 30, 60).z0
    assert z0 == pytest.approx(0.1 * math.exp(-0.4 * 30 / 60 / 2), rel=0.002)


def test_ground_beyond_the_fetch_does_not_count():
    rings = np.full((2, 169), 0.1)
    rings[1, 35:] = 1.3
    first, second = effective_roughness(rings, 30, 60).z0
    assert first == second


def test_each_row_is_independent_of_the_others():
    rings = np.random.default_rng(3).choice([0.0002, 0.03, 1.3, 20], (30, 169))
    together = effective_roughness(rings, 30, 60).z0
    assert together == pytest.approx([effective_roughness(row[None], 30, 60).z0[0] for row in rings])
    assert ((together > 0.0001) & (together < 20)).all()


def test_a_layer_that_does_not_reach_its_top_is_marked():
    found = effective_roughness(np.array([[0.001] * 169, [1.3] * 169]), 30, 300)
    assert found.cut_short.tolist() == [True, False]
    assert found.z0 == pytest.approx([0.001, 1.3], rel=0.15)
