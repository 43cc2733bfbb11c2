import numpy as np
import pytest

from zeroplane.core.heights.walls import find_walls, frontal_areas


@pytest.mark.parametrize("directions", [2, 3, 7, 12, 72, 360])
def test_binned_walls_give_the_sum_of_their_projections(directions):
    random = np.random.default_rng(1)
    east, north, height = random.normal(size=(3, 500))
    east[:20], north[20:40] = 0, 0
    labels = random.integers(0, 3, 500)
    winds = np.radians(np.arange(directions) * 360 / directions)
    shown = np.abs(east[:, None] * np.cos(winds) - north[:, None] * np.sin(winds)) * height[:, None] / 2
    expected = [shown[labels == label].sum(axis=0) for label in range(4)]
    assert frontal_areas(east, north, height, labels, 4, directions)[:, 1:] == pytest.approx(
        np.array(expected)
    )


def test_a_wall_one_pixel_thick_keeps_its_area():
    heights = np.zeros((20, 120), "float32")
    heights[10, 10:110] = 8
    assert np.abs(find_walls(heights).y).sum() / 2 == pytest.approx(800, rel=0.02)


def test_noise_on_a_flat_roof_is_hardly_a_wall():
    roof = (20 + np.random.default_rng(2).normal(0, 0.1, (106, 106))).astype("float32")
    assert np.maximum(np.diff(roof), 0).mean() > 0.05
    assert np.abs(find_walls(roof).x).sum() / 2 / 100**2 < 0.007


def test_a_pitched_roof_shows_its_rise():
    heights = np.zeros((46, 40), "float32")
    heights[:, 10:30] = 5 + 0.5 * np.minimum(np.arange(20), np.arange(20)[::-1])
    assert np.abs(find_walls(heights).x).sum() / 2 == pytest.approx(40 * heights.max(), rel=0.05)


def test_the_edge_of_the_data_is_no_wall():
    heights = np.full((20, 20), 15, "float32")
    heights[:, 10:] = np.nan
    assert find_walls(heights).x.size == 0
