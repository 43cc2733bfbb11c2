"""Which back end is taken where rasterio is there but is of no use."""

from types import SimpleNamespace

import pytest

from zeroplane.core.raster.backend import backend

pytest.importorskip("osgeo.gdal")
rasterio = pytest.importorskip("rasterio")


def chosen():
    return backend.__wrapped__().__name__.rpartition(".")[2]


def test_an_old_rasterio_is_passed_over(monkeypatch):
    assert chosen() == "rasterio_backend"
    monkeypatch.setattr(rasterio, "__version__", "1.1.5")
    assert chosen() == "gdal_backend"


def test_a_rasterio_without_its_crs_database_is_passed_over(monkeypatch):
    def without_database(text):
        raise rasterio.errors.CRSError("The EPSG code is unknown. PROJ: Cannot find proj.db")

    monkeypatch.setattr(
        "zeroplane.core.raster.rasterio_backend.CRS", SimpleNamespace(from_user_input=without_database)
    )
    assert chosen() == "gdal_backend"
