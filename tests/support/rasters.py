"""Making and reading small rasters with rasterio or, where that is missing, osgeo.gdal.

Nothing here goes through the plugin's own raster code, so it can judge that code.
"""

from dataclasses import dataclass
from importlib.util import find_spec

import numpy as np

UTM = "EPSG:32632"
WEST, NORTH = 500_000.0, 5_500_000.0  # on the zone's central meridian, where grid north is true north
HAS_RASTERIO = find_spec("rasterio") is not None


@dataclass
class Raster:
    bands: np.ndarray  # (band, row, column), as floats with NaN for nodata
    affine: tuple  # a GDAL geotransform
    crs: str  # WKT
    nodata: float
    names: list
    units: list
    metadata: dict
    structure: dict  # GDAL's IMAGE_STRUCTURE, such as COMPRESSION
    block: tuple

    @property
    def values(self):
        """The first band."""
        return self.bands[0]

    @property
    def cell(self):
        return self.affine[1]

    @property
    def bounds(self):
        """West, south, east, north."""
        west, width, _, north, _, height = self.affine
        return west, north + height * self.bands.shape[1], west + width * self.bands.shape[2], north

    def at(self, x, y):
        """The first band's value at a point of the raster's CRS."""
        west, width, _, north, _, height = self.affine
        return self.values[int((y - north) // height), int((x - west) // width)]


def write_raster(
    path, values, *, crs=UTM, west=WEST, north=NORTH, cell=10.0, affine=None, nodata=None, tags=None
):
    """Write (row, column) or (band, row, column) values as a GeoTIFF of their own type, and give the path.

    `affine`, a GDAL geotransform, replaces west, north and cell. `crs` may be None.
    """
    values = np.asarray(values)
    values = values.astype("int32") if values.dtype == np.int64 else values
    write = _write_rasterio if HAS_RASTERIO else _write_gdal
    affine = affine or (west, cell, 0, north, 0, -cell)
    write(str(path), values.reshape(-1, *values.shape[-2:]), crs, affine, nodata, tags or {})
    return path


def read_raster(path):
    raster = (_read_rasterio if HAS_RASTERIO else _read_gdal)(str(path))
    raster.bands = np.where(raster.bands == raster.nodata, np.nan, raster.bands.astype(float))
    return raster


def _write_rasterio(path, values, crs, affine, nodata, tags):
    import rasterio

    count, height, width = values.shape
    transform = rasterio.Affine.from_gdal(*affine)
    with rasterio.open(
        path, "w", "GTiff", width, height, count, crs, transform, values.dtype, nodata
    ) as file:
        file.write(values)
        file.update_tags(**tags)


def _write_gdal(path, values, crs, affine, nodata, tags):
    from osgeo import gdal, osr

    count, height, width = values.shape
    kind = gdal.GetDataTypeByName("Byte" if values.itemsize == 1 else values.dtype.name)
    options = ["PIXELTYPE=SIGNEDBYTE"] if values.dtype == np.int8 else []
    file = gdal.GetDriverByName("GTiff").Create(path, width, height, count, kind, options)
    file.SetGeoTransform(affine)
    file.SetMetadata(tags)
    if crs:
        file.SetProjection(osr.GetUserInputAsWKT(crs))
    for band, layer in enumerate(values, start=1):
        file.GetRasterBand(band).WriteRaster(0, 0, width, height, layer.tobytes())
        if nodata is not None:
            file.GetRasterBand(band).SetNoDataValue(nodata)


def _read_rasterio(path):
    import rasterio

    with rasterio.open(path) as file:
        return Raster(
            file.read(),
            file.transform.to_gdal(),
            file.crs.to_wkt() if file.crs else "",
            file.nodata,
            list(file.descriptions),
            list(file.units),
            file.tags(),
            file.tags(ns="IMAGE_STRUCTURE"),
            file.block_shapes[0],
        )


def _read_gdal(path):
    from osgeo import gdal

    file = gdal.Open(path)
    bands = [file.GetRasterBand(band + 1) for band in range(file.RasterCount)]
    return Raster(
        np.array([band.ReadAsArray() for band in bands]),
        file.GetGeoTransform(),
        file.GetProjection(),
        bands[0].GetNoDataValue(),
        [band.GetDescription() for band in bands],
        [band.GetUnitType() for band in bands],
        file.GetMetadata(),
        file.GetMetadata("IMAGE_STRUCTURE"),
        tuple(reversed(bands[0].GetBlockSize())),
    )
