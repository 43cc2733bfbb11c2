from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from support.cluster import Cluster
from support.cubes import PLAN, cube_footprints, cube_pixels, exact_frontal
from support.paths import data
from support.rasters import NORTH, UTM, WEST
from zeroplane.core.errors import ZeroplaneError
from zeroplane.core.heights import maps, pixels
from zeroplane.core.heights.flags import Flag
from zeroplane.core.heights.footprints import Footprints
from zeroplane.core.heights.options import Model
from zeroplane.core.raster.source import RasterSource
from zeroplane.core.raster.target import GridRequest

WINDS = np.arange(0, 360, 15)


@pytest.mark.parametrize("turn", [0, 3, 10, 22.5, 30, 45, 70])
@pytest.mark.parametrize("pixel", [0.5, 1])
def test_turned_cubes(mapped, raster, turn, pixel):
    cubes = raster(cube_pixels(turn, 300, pixel), cell=pixel)
    result = mapped(cubes, grid=GridRequest(cell_size=300), directions=24)
    assert result.plan.item() == pytest.approx(PLAN, abs=0.01)
    assert result.by_wind.ravel() == pytest.approx(exact_frontal(WINDS, turn), rel=0.12)
    assert result.frontal.item() == pytest.approx(1 / np.pi, rel=0.06)
    assert (result.h.item(), result.tallest.item(), result.spread.item()) == (10, 10, 0)


def slabs():
    """Walls that run from south to north on the map, 10 m high at a pitch of 20 m."""
    return np.tile(cube_pixels(size=200)[10], (200, 1))


def test_winds_are_from_true_north(mapped, raster):
    # At Raleigh, Conus Albers has its north 10.4° east of true north.
    walls = raster(slabs(), crs="EPSG:5070", west=1_535_000, north=1_570_000)
    frontal = mapped(walls, grid=GridRequest(cell_size=200), directions=36).by_wind.ravel()
    assert frontal == pytest.approx(0.5 * np.abs(np.sin(np.radians(np.arange(0, 360, 10) - 10.4))), abs=0.012)


@pytest.mark.parametrize(
    "place",
    [
        {"crs": "EPSG:4326", "affine": (9, 1 / 55_800, 0, 60, 0, -1 / 111_412)},
        {"crs": "EPSG:2263", "west": 984_250, "north": 200_000, "cell": 1 / 0.3048006},
        {"crs": "EPSG:3857", "west": 0, "north": 8_399_738, "cell": 1.997},
    ],
    ids=["degrees", "feet", "web mercator"],
)
def test_the_crs_does_not_change_the_indices(mapped, raster, place):
    in_metres = mapped(raster(cube_pixels(20)), directions=8)
    result = mapped(raster(cube_pixels(20), **place), directions=8)
    weights = result.covered * np.isfinite(result.plan)

    def mean(values):
        return np.nansum(values * weights, axis=(-2, -1)) / weights.sum()

    assert mean(result.plan) == pytest.approx(PLAN, abs=0.005)
    assert mean(result.by_wind) == pytest.approx(in_metres.by_wind.mean(axis=(1, 2)), rel=0.02)


@pytest.fixture
def town(raster):
    random = np.random.default_rng(3)
    heights = cube_pixels(25, 300) * np.kron(random.uniform(0.4, 3, (20, 20)), np.ones((15, 15)))
    trees = np.kron(random.uniform(-40, 20, (60, 60)).clip(0), np.ones((5, 5)))
    ground = 50 + np.add.outer(np.arange(60), np.arange(60)) / 10
    surface = heights + 50 + (np.add.outer(np.arange(300), np.arange(300)) - 4) / 50
    return raster(surface.astype("float32")), raster(ground, cell=5), raster(trees.astype("float32"))


@pytest.mark.parametrize("crs", [None, "EPSG:3035"])
def test_results_do_not_depend_on_where_tiles_are_cut(mapped, town, monkeypatch, crs):
    settings = {"grid": GridRequest(crs, cell_size=45), "directions": 8, "model": Model("kanda")}
    whole = mapped(*town, **settings).maps
    monkeypatch.setattr(pixels, "WINDOW_SIDE", 111)
    monkeypatch.setattr(pixels, "STRIP_PIXELS", 5000)
    monkeypatch.setattr(maps, "BATCH_VALUES", 64 * 16)
    for name, cut in mapped(*town, **settings).maps.items():
        np.testing.assert_array_equal(cut.bands, whole[name].bands)


def test_a_smaller_extent_has_the_same_cells(mapped, town):
    part = mapped(*town, grid=GridRequest(extent=(WEST + 100, NORTH - 300, WEST + 300, NORTH - 100)))
    np.testing.assert_array_equal(part.z0, mapped(*town).z0[1:, 1:])


def test_a_cluster_gives_the_same_maps(mapped, town, tmp_path):
    pytest.importorskip("distributed")
    inputs = {"canopy": town[2], "footprints": Footprints.of(cube_footprints(size=100), UTM, [10] * 25)}
    with Cluster(tmp_path) as cluster:
        cluster.add_workers(1)
        remote = mapped(**inputs, scheduler=cluster.address)
    np.testing.assert_array_equal(remote.z0, mapped(**inputs).z0)


def test_cells_smaller_than_pixels_all_get_a_value(mapped, raster):
    canopy = raster(np.array([[10, 20], [0, 30]], "uint8"), cell=30)
    result = mapped(canopy=canopy, grid=GridRequest(cell_size=10))
    assert result.z0 == pytest.approx(np.kron([[1, 2], [0.03, 3]], np.ones((3, 3))))


def test_cutting_pixels_keeps_their_walls(mapped, raster):
    cubes = raster(cube_pixels(size=40, pixel=2), cell=2)
    fine, coarse = (mapped(cubes, grid=GridRequest(cell_size=size)) for size in (1, 40))
    assert fine.frontal.mean() == pytest.approx(coarse.frontal.item(), rel=1e-5)
    assert "too small to be an array" in fine.warnings


def test_a_cell_is_measured_where_it_has_data(mapped, raster):
    heights = cube_pixels(size=300)[:100]
    heights[:, 160:200] = heights[:, 220:] = -9999
    result = mapped(raster(heights, nodata=-9999))
    assert result.covered.ravel() == pytest.approx([1, 0.6, 0.2])
    assert result.z0[0, 1] == pytest.approx(result.z0[0, 0])
    assert np.isnan(result.z0[0, 2])
    assert result.flags.ravel().tolist() == [0, Flag.PARTLY_COVERED.bit, Flag.NO_DATA.bit]
    assert "1 of 3 cells: too little" in result.warnings


def test_no_data_in_the_extent_is_an_error(mapped, raster):
    heights = cube_pixels(size=200)
    heights[:, 100:] = np.nan
    with pytest.raises(ZeroplaneError, match="less than 25 % of every cell"):
        mapped(raster(heights), grid=GridRequest(UTM, (WEST + 100, NORTH - 200, WEST + 200, NORTH)))


def test_bands_are_named_and_settings_recorded(mapped, raster):
    files = mapped(raster(slabs()), directions=4, model=Model("raupach")).maps
    assert files["z0"].names == [f"z0, wind from {wind}°" for wind in (0, 90, 180, 270)]
    assert files["z0"].bands[0].max() == pytest.approx(0.03)
    assert files["z0"].bands[1].min() > 0.9
    assert files["indices"].names[:4] == ["plan index", "frontal index", "maximum height", "spread of height"]
    assert (files["d"].metadata["METHOD"], files["d"].metadata["MIN_HEIGHT"]) == ("raupach", "3.0")


@pytest.mark.parametrize(
    ("site", "surface", "ground"),
    [
        ("london_barbican", "dsm_barb_1m_tif.tif", "dem_barb_1m_tif.tif"),
        ("gothenburg_centre", "torgg_dsm.tif", "torgg_dem.tif"),
    ],
)
def test_umep_reference_cells(mapped, site, surface, ground):
    source = RasterSource(data(f"geo/{site}/{surface}"))
    result = mapped(source, replace(source, path=data(f"geo/{site}/{ground}")))
    umep = pd.read_csv(data(f"reference/{site}_grid100_isotropic.csv"))
    cells = tuple(
        (metres / 100).round().astype(int)
        for metres in (umep.top.max() - umep.top, umep.left - umep.left.min())
    )
    assert result.plan[cells] == pytest.approx(umep.pai.to_numpy(), abs=0.001)
    for ours, theirs in ((result.h, umep.zH), (result.tallest, umep.zHmax), (result.spread, umep.zHstd)):
        assert ours[cells] == pytest.approx(theirs.to_numpy(), abs=0.01)
    macdonald = ((umep.method == "Mac") & (umep.pai > 0.01)).to_numpy()
    assert result.d[cells][macdonald] == pytest.approx(umep.zd[macdonald].to_numpy(), abs=0.01)
    assert result.frontal[cells].mean() == pytest.approx(umep.fai.mean(), rel=0.12)
