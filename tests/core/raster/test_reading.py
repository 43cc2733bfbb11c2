import numpy as np
import pytest

from support.rasters import NORTH, UTM, WEST, write_raster
from zeroplane.core.errors import ZeroplaneError
from zeroplane.core.raster import averaging, reading
from zeroplane.core.raster.crs import transform_points
from zeroplane.core.raster.grid import Grid
from zeroplane.core.raster.info import describe
from zeroplane.core.raster.reading import RESAMPLINGS, RasterReader, read_values
from zeroplane.core.raster.source import RasterSource

pytestmark = pytest.mark.usefixtures("each_backend")
VALUES = np.arange(24, dtype="float32").reshape(4, 6)
GRID = Grid(UTM, WEST, NORTH, 10, 10, 4, 6)
same = np.testing.assert_allclose


@pytest.fixture
def source(tmp_path):
    def source(values=VALUES, name="a.tif", **settings):
        return RasterSource(write_raster(tmp_path / name, values, **settings))

    return source


def vrt(tmp_path, band, dtype="Float32"):
    """A VRT over a.tif, with further settings for its band."""
    (tmp_path / "a.vrt").write_text(
        f"""<VRTDataset rasterXSize="6" rasterYSize="4"><SRS>{UTM}</SRS>
        <GeoTransform>{WEST}, 10, 0, {NORTH}, 0, -10</GeoTransform>
        <VRTRasterBand dataType="{dtype}" band="1">{band}{simple_source("a.tif")}</VRTRasterBand></VRTDataset>"""
    )
    return RasterSource(tmp_path / "a.vrt")


def simple_source(name):
    return f'<SimpleSource><SourceFilename relativeToVRT="1">{name}</SourceFilename></SimpleSource>'


@pytest.mark.parametrize("resampling", RESAMPLINGS)
@pytest.mark.parametrize(
    ("stored", "affine"),
    [
        (VALUES, (WEST, 10, 0, NORTH, 0, -10)),
        (VALUES[::-1], (WEST, 10, 0, NORTH - 40, 0, 10)),
        (VALUES[:, ::-1], (WEST + 60, -10, 0, NORTH, 0, -10)),
        (VALUES.T, (WEST, 0, 10, NORTH, -10, 0)),
    ],
    ids=["north-up", "south-up", "mirrored", "turned"],
)
def test_the_order_of_a_file_does_not_matter(source, stored, affine, resampling):
    raster = source(stored, affine=affine)
    assert describe(raster).grid.affine == GRID.affine
    same(read_values(raster, GRID, resampling), VALUES, atol=1e-6)


@pytest.mark.parametrize("resampling", RESAMPLINGS)
def test_what_lies_outside_is_nan(source, resampling):
    same(
        read_values(source(), GRID.padded(2), resampling),
        np.pad(VALUES, 2, constant_values=np.nan),
        atol=1e-6,
    )
    assert np.isnan(read_values(source(), GRID.window(50, 50, 2, 2), resampling)).all()


@pytest.mark.parametrize(
    ("dtype", "nodata", "marker"),
    [
        ("uint8", 255, 255),
        ("int8", -128, -128),
        ("int16", -9999, -9999),
        ("float32", -9999.9, -9999.9),
        ("float32", np.nan, np.nan),
        ("float32", None, np.nan),
        ("float32", None, -3.4e38),
        ("float64", -1.7e308, -1.7e308),
    ],
)
def test_nodata(source, dtype, nodata, marker):
    stored = VALUES.astype(dtype)
    stored[1, 2] = marker
    same(read_values(source(stored, nodata=nodata), GRID), np.where(VALUES == 8, np.nan, VALUES))


def test_scale_and_offset_are_applied_after_nodata(source, tmp_path):
    source()
    scaled = vrt(tmp_path, "<NoDataValue>3</NoDataValue><Scale>0.5</Scale><Offset>2</Offset>")
    same(read_values(scaled, GRID), np.where(VALUES == 3, np.nan, VALUES / 2 + 2))


def test_a_mask_band_hides_pixels(source, tmp_path):
    source()
    source(np.where(VALUES < 5, 0, 255).astype("uint8"), "mask.tif")
    path = tmp_path / "a.vrt"
    masked = vrt(tmp_path, "")
    mask = f'<MaskBand><VRTRasterBand dataType="Byte">{simple_source("mask.tif")}</VRTRasterBand></MaskBand>'
    path.write_text(path.read_text().replace("</VRTDataset>", f"{mask}</VRTDataset>"))
    same(read_values(masked, GRID), np.where(VALUES < 5, np.nan, VALUES))


@pytest.mark.parametrize("dtype", ["Byte", "Float32"])
def test_an_alpha_band_hides_pixels_and_is_no_band_of_values(source, tmp_path, dtype):
    source()
    source(np.where(VALUES < 5, 0, 255).astype("uint8"), "alpha.tif")
    path, clipped = tmp_path / "a.vrt", vrt(tmp_path, "", dtype)
    band = f'<VRTRasterBand dataType="{dtype}" band="2"><ColorInterp>Alpha</ColorInterp>'
    alpha = f"{band}{simple_source('alpha.tif')}</VRTRasterBand>"
    path.write_text(path.read_text().replace("</VRTDataset>", f"{alpha}</VRTDataset>"))
    same(read_values(clipped, GRID), np.where(VALUES < 5, np.nan, VALUES))
    assert describe(clipped).band_count == 1


def test_ranges_that_the_user_adds_are_nodata(source):
    values = read_values(RasterSource(source().path, missing=((2, 4), (20, np.inf))), GRID)
    assert VALUES[np.isnan(values)].tolist() == [2, 3, 4, 20, 21, 22, 23]


def test_the_average_leaves_out_nodata_and_tells_the_share(source):
    with RasterReader(source(nodata=0)) as reader:
        covered, means = reader.average(Grid(UTM, WEST, NORTH, 20, 20, 1, 4))
    same(covered, [[0.75, 1, 1, 0]])
    same(means, [[(1 + 6 + 7) / 3, 5.5, 7.5, np.nan]])


@pytest.mark.parametrize("resampling", ["bilinear", "average"])
def test_a_slope_in_degrees_arrives_in_the_right_place(source, resampling):
    step = 0.0002
    lon, lat = 10.5 + step * (np.arange(300) + 0.5), 60.03 - step * (np.arange(300) + 0.5)
    slope = source(
        1000 * (lon - 10) + 2000 * (lat[:, None] - 60), crs="EPSG:4326", west=10.5, north=60.03, cell=step
    )
    grid = Grid(UTM, 584_500, 6_654_000, 100, 100, 12, 12)
    x, y = grid.centres()
    lon, lat = transform_points(UTM, "EPSG:4326", x, y[:, None])
    same(read_values(slope, grid, resampling), 1000 * (lon - 10) + 2000 * (lat - 60), atol=0.03)


@pytest.mark.parametrize("resampling", RESAMPLINGS)
def test_windows_and_small_steps_change_nothing(source, resampling, monkeypatch):
    noise = source(np.random.default_rng(0).random((90, 90)), affine=(WEST, 9, 3, NORTH, 3, -9))
    grid = Grid("EPSG:3035", 4_248_600, 2_949_500, 45, 45, 24, 24)
    whole = read_values(noise, grid, resampling)
    assert 0.3 < np.isfinite(whole).mean() < 1
    monkeypatch.setattr(averaging, "MAX_PIXELS", 200)
    monkeypatch.setattr(averaging, "MAX_PIXELS_PER_SIDE", 3)
    monkeypatch.setattr(reading, "MAX_WINDOW_PIXELS", 200)
    for window in grid.tiles(13):
        same(read_values(noise, window, resampling), whole[grid.slices(window)], atol=1e-4)


@pytest.mark.parametrize("resampling", RESAMPLINGS)
@pytest.mark.parametrize("west", [-180, 0])
@pytest.mark.parametrize("crs", ["EPSG:32760", "EPSG:4326"])
def test_a_world_map_is_read_across_the_180th_meridian(source, west, crs, resampling):
    longitudes = (west + 0.25 * np.arange(1440)) % 360
    world = source(
        np.tile(np.where(longitudes < 180, 1.0, 2.0), (16, 1)),
        crs="EPSG:4326",
        west=west,
        north=-15,
        cell=0.25,
    )
    x, y = transform_points("EPSG:4326", crs, 180, -17)
    size = 0.2 if crs == "EPSG:4326" else 20_000
    values = read_values(world, Grid(crs, x - 2.5 * size, y + size, size, size, 2, 5), resampling)
    same(values[:, [0, 4]], [[1, 2]] * 2)
    assert np.isfinite(values).all()
    if resampling == "average":
        same(values[:, 2], 1.5, atol=0.02)


def test_a_crs_can_be_assigned(source):
    path = source(crs=None).path
    with pytest.raises(ZeroplaneError, match=r"a\.tif has no CRS"):
        describe(RasterSource(path))
    same(read_values(RasterSource(path, crs=UTM), GRID), VALUES)


def test_bands(source):
    path = source([VALUES, VALUES * 2]).path
    same(read_values(RasterSource(path, 2), GRID), VALUES * 2)
    with pytest.raises(ZeroplaneError, match=r"no band 3.*1 to 2"):
        describe(RasterSource(path, 3))


def test_files_that_are_not_whole_rasters_are_named(source, tmp_path):
    (tmp_path / "text.tif").write_text("no raster")
    for name in ("text.tif", "absent.tif"):
        with pytest.raises(ZeroplaneError, match=f"Cannot open .*{name}"):
            describe(RasterSource(tmp_path / name))
    cut = source(np.ones((300, 300)))
    (tmp_path / "a.tif").write_bytes((tmp_path / "a.tif").read_bytes()[:100_000])
    with pytest.raises(ZeroplaneError, match=r"Cannot (read|open) .*a\.tif"):
        read_values(cut, Grid(UTM, WEST, NORTH, 10, 10, 300, 300))


@pytest.mark.parametrize(("columns", "cell"), [(360, 10), (360, 120), (361, 10)])
def test_a_whole_world_map_is_averaged_to_its_edges(source, columns, cell):
    values = np.tile(np.arange(columns) % 360.0, (10, 1))
    world = source(values, crs="EPSG:4326", west=-180, north=10, cell=1)
    means = read_values(world, Grid("EPSG:4326", -180, 10, cell, 10, 1, 360 // cell), "average")
    same(means[0], values[0, :360].reshape(-1, cell).mean(axis=1))


def test_a_world_map_is_averaged_round_a_pole(source):
    world = source(np.ones((10, 360)), crs="EPSG:4326", west=-180, north=90, cell=1)
    means = read_values(world, Grid("EPSG:3413", -410_000, 410_000, 40_000, 40_000, 20, 20), "average")
    assert np.isnan(means).sum() <= 4
    same(means[np.isfinite(means)], 1)
