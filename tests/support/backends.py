"""A fixture that runs a test once on each raster back end that is installed."""

import sys

import pytest

from zeroplane.core.raster import backend, crs


def _forget():
    backend.backend.cache_clear()
    crs._facts.cache_clear()


@pytest.fixture(params=["rasterio", "osgeo.gdal"])
def each_backend(request):
    pytest.importorskip(request.param)
    _forget()
    with pytest.MonkeyPatch.context() as patch:
        if request.param != "rasterio":
            patch.setitem(sys.modules, "rasterio", None)  # makes its import fail
        assert backend.backend().__name__.endswith(f".{request.param.split('.')[-1]}_backend")
    yield request.param
    _forget()
