import sysconfig

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsProject

from support.cluster import Cluster, closed_address
from support.laws import adjusted
from support.layers import memory_layer
from support.paths import data
from support.rasters import read_raster, write_raster
from zeroplane.core.raster import cluster

Z0, D, H = np.array([[[2, 0.0002, 1.2]], [[14, 0, 22]], [[20, 0, 18]]])


def same(actual, expected):
    np.testing.assert_allclose(actual, expected, rtol=1e-6)


@pytest.fixture
def files(tmp_path):
    inputs = {name: write_raster(tmp_path / f"{name}.tif", v) for name, v in (("Z0", Z0), ("D", D), ("H", H))}
    return {**inputs, "OUTPUT_Z0": tmp_path / "new z0.tif", "OUTPUT_D": tmp_path / "new d.tif"}


def check(files, lengths):
    z0, d = read_raster(files["OUTPUT_Z0"]), read_raster(files["OUTPUT_D"])
    lengths = np.reshape(lengths, (-1, 1, Z0.size if np.ndim(lengths) > 1 else 1))
    same([z0.bands, d.bands], adjusted(Z0, D, H, lengths))
    return z0


def test_a_length_a_class_and_a_raster(run, files, tmp_path):
    run("adjustforstability", OBUKHOV_LENGTH=-40, **files)
    check(files, -40)
    run("adjustforstability", STABILITY_CLASS="E", **files)
    check(files, 123 * Z0**0.3)
    run("adjustforstability", OBUKHOV_RASTER=write_raster(tmp_path / "L.tif", [[30, 5, -8]]), **files)
    check(files, [[30, 5, -8]])


@pytest.mark.parametrize("series", ["-12.5,80.5", "-12,5; 80,5", [-12.5, 80.5], "-1.25e1, 8.05E1"])
def test_a_list(run, files, series):
    run("adjustforstability", OBUKHOV_SERIES=series, **files)
    assert check(files, [-12.5, 80.5]).names == ["L = -12.5 m", "L = 80.5 m"]


def test_a_table_as_a_file_or_a_layer(run, files, tmp_path):
    import processing

    (tmp_path / "L.csv").write_text("time,L\nnoon,-12.5\nnight,80\n")
    layer = memory_layer("None", None, [{"time": "noon", "L": -12.5}, {"time": "night", "L": 80.0}], "hours")
    package = processing.run("native:savefeatures", {"INPUT": layer, "OUTPUT": str(tmp_path / "L.gpkg")})[
        "OUTPUT"
    ]
    QgsProject.instance().addMapLayer(layer)
    try:
        for given in (
            {"OBUKHOV_SERIES": tmp_path / "L.csv"},
            {"OBUKHOV_FILE": tmp_path / "L.csv"},
            {"OBUKHOV_FILE": package},
            {"OBUKHOV_SERIES": "hours"},
            {"OBUKHOV_SERIES": layer},
        ):
            run("adjustforstability", **given, **files)
            assert check(files, [-12.5, 80]).names == ["noon, L = -12.5 m", "night, L = 80 m"]
    finally:
        QgsProject.instance().removeMapLayer(layer)


def test_an_aermod_surface_file(qgis_process, run, files):
    path = data("model-files/EX01_24142_12sectors.SFC")
    lengths = np.loadtxt(path, skiprows=1, usecols=11)
    lengths[lengths == -99999] = np.nan
    qgis_process.run("adjustforstability", OBUKHOV_SERIES=path, **files)
    assert check(files, lengths).names[1] == "1988-03-01 02:00, L = 361.3 m"
    run("adjustforstability", OBUKHOV_FILE=path, SERIES_START="1988-03-04", **files)
    check(files, lengths[72:])


def test_it_gives_what_rasterizeroughness_gives(run, files, tmp_path):
    cover = write_raster(
        tmp_path / "worldcover.tif", np.random.default_rng(0).choice([10, 30, 50, 80], (8, 8))
    )
    run(
        "rasterizeroughness", LAND_COVER=cover, **{f"OUTPUT_{name}": files[name] for name in ("Z0", "D", "H")}
    )
    settings = {"STABILITY_CLASS": "B", "CELL_SIZE": 40}
    done = run("adjustforstability", **settings, **files)
    run("rasterizeroughness", LAND_COVER=cover, OUTPUT_Z0=tmp_path / "direct.tif", **settings)
    same(read_raster(done["OUTPUT_Z0"]).values, read_raster(tmp_path / "direct.tif").values)
    assert not done.warnings


def test_a_cluster_from_qgis_process(qgis_process, files, tmp_path_factory, monkeypatch):
    # qgis_process runs the system's Python, which does not see the test environment's Dask.
    monkeypatch.setitem(qgis_process.environment, "PYTHONPATH", sysconfig.get_path("purelib"))
    with Cluster(tmp_path_factory.mktemp("cluster")) as own:
        own.add_workers(1)
        qgis_process.run("adjustforstability", OBUKHOV_SERIES="50,-50", SCHEDULER=own.address, **files)
    check(files, [50, -50])


def test_an_unreachable_scheduler(refuse, files, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.5)
    with closed_address() as address:
        assert f"Cannot reach a Dask scheduler at '{address}'" in refuse(
            "adjustforstability", SCHEDULER=address, **files
        )


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"OBUKHOV_LENGTH": 0}, "cannot be 0"),
        ({"OBUKHOV_SERIES": "50, 0"}, "cannot hold 0"),
        ({"OBUKHOV_SERIES": "50", "OBUKHOV_LENGTH": 5}, "not both"),
        ({"OBUKHOV_SERIES": "absent.sfc"}, "Cannot read absent.sfc"),
        ({"OBUKHOV_SERIES": "absent.gpkg"}, "cannot open absent.gpkg"),
        ({"OBUKHOV_SERIES": "50 " * 9000}, "limited to 8,784 bands"),
        ({"OBUKHOV_SERIES": "50", "SERIES_END": "2021"}, "times are absent"),
        ({"SERIES_START": "2021"}, "there is no series"),
        ({"H": None}, "is required"),
    ],
)
def test_bad_settings(refuse, files, parameters, message):
    assert message in refuse("adjustforstability", **{**files, **parameters})


def test_one_layer_for_all_is_refused(refuse, files):
    assert "also given as D or H" in refuse("adjustforstability", **{**files, "H": files["Z0"]})


@pytest.mark.parametrize(("unit", "scale"), [("cm", 1), ("m", 0.01)])
def test_packed_values_and_stated_units(run, files, unit, scale):
    file = gdal.Open(str(write_raster(files["H"], np.uint16(100 * H))), gdal.GA_Update)
    file.GetRasterBand(1).SetUnitType(unit)
    file.GetRasterBand(1).SetScale(scale)
    del file
    run("adjustforstability", OBUKHOV_LENGTH=50, **files)
    check(files, 50)
