"""Raster layers, and where their tiles are computed."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsProviderRegistry

from ...core.errors import ZeroplaneError
from ...core.raster.source import RasterSource
from .. import parameters as p
from ..job import Job
from ..translation import tr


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
    count = describe(source).band_count
    if band is None and count > 1:
        job.feedback.info(f"{source.label} has {count} bands; band 1 is used.")
    return source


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
