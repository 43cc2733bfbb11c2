import numpy as np
import pytest

from zeroplane.core.physics import morphometry as m
from zeroplane.core.physics import morphometry_forest as forest

ARRAYS = [
    m.Elements(height=10, frontal=0.25, plan=0.25, tallest=10, spread=0),
    m.Elements(height=20, frontal=0.3, plan=0.4, tallest=50, spread=8),
    m.Elements(height=8, frontal=0.08, plan=0.1, tallest=15, spread=2),
]
# (z0, d) from UMEP; for Millward-Hopkins with exp(0.8867 frontal) - 1, as Kent et al. (2017) print it.
REFERENCE = {
    m.rule_of_thumb: [(1, 7), (2, 14), (0.8, 5.6)],
    m.raupach: [(1.280, 5.581), (2.653, 11.702), (0.517, 3.139)],
    m.bottema: [(1.594, 4.353), (2.666, 11.542), (0.640, 2.010)],
    m.macdonald: [(1.229, 4.830), (1.284, 13.384), (0.780, 1.796)],
    m.millward_hopkins: [(0.712, 8.000), (1.977, 25.055), (0.601, 6.210)],
    m.kanda: [(0.873, 7.832), (1.418, 28.065), (0.549, 6.198)],
}


@pytest.mark.parametrize("formula", REFERENCE)
def test_reference_values(formula):
    for elements, expected in zip(ARRAYS, REFERENCE[formula]):
        assert formula(elements) == pytest.approx(expected, abs=6e-4)


@pytest.mark.parametrize("formula", REFERENCE)
@pytest.mark.filterwarnings("error")
def test_empty_ground_has_no_roughness(formula):
    assert formula(m.Elements(*np.zeros(5))) == pytest.approx((0, 0))


def test_millward_hopkins_vanishes_as_the_ground_empties():
    z0, _ = m.millward_hopkins(m.Elements(height=10, frontal=0.001, plan=0.001, tallest=30, spread=6))
    assert z0 == pytest.approx(0.005, abs=5e-4)


@pytest.mark.parametrize(
    ("porosity", "share"), [(0, 0.669), (0.2, 0.709), (0.4, 0.665), (0.6, 0.538), (1, 0.034)]
)
def test_drag_of_porous_trees(porosity, share):
    assert m.porous_frontal_share(porosity) == pytest.approx(share, abs=6e-4)


@pytest.mark.parametrize(
    ("lai", "raupach", "choudhury"),
    [
        (0.5, (2.56, 11.16), (1.91, 9.82)),
        (1, (2.18, 13.17), (2.69, 11.27)),
        (2, (1.62, 14.94), (2.14, 12.87)),
        (4, (1.16, 16.36), (1.61, 14.64)),
        (6, (0.95, 17.02), (1.27, 15.76)),
    ],
)
def test_forest_of_twenty_metres(lai, raupach, choudhury):
    assert forest.fixed_ratios(20) == pytest.approx((2, 13.33), abs=6e-3)
    assert forest.raupach_canopy(20, lai) == pytest.approx(raupach, abs=6e-3)
    assert forest.choudhury_monteith(20, lai) == pytest.approx(choudhury, abs=6e-3)
