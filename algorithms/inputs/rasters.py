"""Raster layers, and where their tiles are computed."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProviderRegistry,
    QgsRasterLayer,
)

from ...core.errors import ZeroplaneError
from ...core.raster.source import RasterSource
from ...core.staging import same_file
from .. import parameters as p
from ..job import Job
from ..translation import tr

GDAL_NAME = re.compile(
    r"(NETCDF|HDF4_EOS|HDF4_SDS|HDF5|GPKG|GTIFF_DIR|ZARR):|/vsi(zip|gzip|tar)/", re.IGNORECASE
)


def crs_text(crs: QgsCoordinateReferenceSystem) -> Any:
    """A CRS as the core takes it, or None if it is not valid."""
    if not crs.isValid():
        return None
    if crs.authid().startswith("EPSG:"):
        return crs.authid()
    return crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED)


def read_raster(job: Job, name: str, band: int | None = None) -> Any:
    """The RasterSource of a parameter, or None. It has the CRS and the added nodata values of the layer.

    Without `band` the first is used, and the log says so if there are more.
    """
    if not job.has(name):
        return None
    layer = job.algorithm.parameterAsRasterLayer(job.parameters, name, job.context)
    if layer is None or not layer.isValid():
        raise ZeroplaneError(f"{name}: cannot open {job.raw(name)} as a raster. Check the path and the file.")
    if layer.providerType() != "gdal":
        raise ZeroplaneError(
            f"{name}: the layer '{layer.name()}' comes from a {layer.providerType()} source, not from a "
            "raster file. Download or export its values as a GeoTIFF, and use that."
        )
    from ...core.raster.info import describe

    number = 1 if band is None else band
    ranges = layer.dataProvider().userNoDataValues(number)
    missing = tuple((item.min(), item.max()) for item in ranges)
    source = RasterSource(_gdal_name(layer.source()), number, crs_text(layer.crs()), missing, name)
    info = describe(source)
    _protect(job, name, info.files)
    if band is None and info.band_count > 1:
        job.feedback.info(f"{source.label} has {info.band_count} bands; band 1 is used.")
    return source


def _protect(job: Job, name: str, files: Sequence[str]) -> None:
    """A raster may be made of other files, as a mosaic is of its tiles, and no output may replace one."""
    for definition in job.algorithm.destinationParameterDefinitions():
        value = job.raw(definition.name())
        value = value.sink.staticValue() if isinstance(value, QgsProcessingOutputLayerDefinition) else value
        if value and any(same_file(str(value), file) for file in files):
            raise ZeroplaneError(f"Cannot write {value}: it is a part of {name}. Choose another output path.")


def with_named_rasters(
    algorithm: QgsProcessingAlgorithm, parameters: Mapping[str, Any], context: QgsProcessingContext
) -> dict[str, Any]:
    """The parameters, with a layer for each raster that GDAL opens by a name that is no path.

    Older QGIS looks only for files, and so misses NETCDF:"cover.nc":class and /vsizip/maps.zip/cover.tif.
    """
    opened = dict(parameters)
    for definition in algorithm.parameterDefinitions():
        value = parameters.get(definition.name())
        if definition.type() != "raster" or not isinstance(value, str):
            continue
        if GDAL_NAME.match(value) and not definition.checkValueIsAcceptable(value, context):
            layer = QgsRasterLayer(value, Path(value).name.replace('"', ""), "gdal")
            opened[definition.name()] = layer if layer.isValid() else value
    return opened


def raster_advice(name: str, value: object) -> str:
    """Why a file that is there cannot be used, where QGIS says only that it was not found."""
    if isinstance(value, str) and Path(value).is_file():
        from ...core.raster.info import describe

        try:
            describe(RasterSource(value, role=name))
        except ZeroplaneError as error:
            return str(error)
    return ""


def _gdal_name(uri: str) -> str:
    """QGIS appends open options after a bar, which GDAL does not understand."""
    if "|option:" not in uri:
        return uri
    registry = QgsProviderRegistry.instance()
    parts = registry.decodeUri("gdal", uri)
    parts.pop("openOptions", None)
    return str(registry.encodeUri("gdal", parts))


def scheduler_parameters() -> list[p.Parameter]:
    """Pass `job.text("SCHEDULER")` to run_tiles."""
    return p.advanced(
        p.explained(
            p.text("SCHEDULER", tr("Address of a Dask scheduler")),
            tr(
                "Such as tcp://host:8786. Tiles are then computed on that cluster, whose workers need the "
                "zeroplane package and the input files under the same paths. Left empty, this computer is used."
            ),
        )
    )
