import pytest
from shapely import validation
from shapely.geometry import Polygon

from zeroplane.core.heights.outlines import mended


def test_a_bow_tie_keeps_both_halves_and_its_hole_without_make_valid(monkeypatch):
    """As on shapely 1.7. Two triangles of 25 m², less a hole of 1 m²."""
    monkeypatch.delattr(validation, "make_valid", raising=False)
    bow_tie = Polygon([(0, 0), (10, 10), (10, 0), (0, 10)], [[(1, 4), (2, 4), (2, 5), (1, 5)]])
    assert mended(bow_tie).area == pytest.approx(49)
