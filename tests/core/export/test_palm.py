import netCDF4
import numpy as np
import pytest

from support.model_files import MARKED
from zeroplane.core.errors import ZeroplaneError


def test_the_netcdf_library_reads_the_south_row_first(export_map):
    z0 = np.where(MARKED == 0.2, np.nan, MARKED)
    out = export_map("palm", z0, place={"affine": (500_000, 10, 0, 5_500_015.25, 0, -5)}, name="city_static")
    with netCDF4.Dataset(out.path) as file:
        variable = file["z0"]
        assert (variable.dimensions, variable.dtype, variable.units) == (("y", "x"), "float32", "m")
        assert (variable._FillValue, variable._FillValue.dtype) == (-9999, "float32")
        np.testing.assert_allclose(variable[:].filled(np.nan), z0[::-1], rtol=1e-6)
        assert (file["x"][:].tolist(), file["y"][:].tolist()) == ([5, 15, 25, 35], [2.5, 7.5, 12.5])
        assert (file.origin_x, float(file.origin_y)) == (500_000, 5_500_000.25)
        assert (file.origin_z, file.rotation_angle) == (0, 0)
        assert file.origin_time == "2000-01-01 00:00:00 +00"
        assert (file.origin_lon, file.origin_lat) == pytest.approx((9, 49.6525), abs=1e-4)
    assert "nx = 3, ny = 2, dx = 10, dy = 5" in out.log
    assert "roughness_length" in out.warnings


def test_a_local_crs_has_no_latitude(export_map):
    with pytest.raises(ZeroplaneError, match="Cannot transform from site"):
        export_map("palm", place={"crs": 'LOCAL_CS["site",UNIT["metre",1]]'})
