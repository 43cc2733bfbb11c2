"""Layers of building footprints and of zones."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsFeatureRequest, QgsGeometry, QgsRectangle, QgsWkbTypes

from ...core.errors import ZeroplaneError
from ..job import Job, plain
from .rasters import crs_text
from .tables import all_features, find_field

if TYPE_CHECKING:
    from ...core.heights.footprints import Footprints
    from ...core.raster.grid import Bounds

HEIGHT_FIELDS = ("height", "height_m", "building_height", "bldg_height", "measuredheight", "hoehe", "hauteur")

# A feature with more parts is a dissolved layer. Taken apart, it is measured tile by tile.
MANY_PARTS = 100
NO_AREA = (QgsWkbTypes.GeometryType.PointGeometry, QgsWkbTypes.GeometryType.LineGeometry)


def polygon_source(job: Job, name: str) -> tuple[Any, str, str]:
    """A layer of polygons, its CRS, and how messages name it."""
    source = job.source(name)
    label = f"{name} ('{source.sourceName()}')"
    # A file of mixed geometries, such as an export from OpenStreetMap, has the type of its first feature.
    if not any(_has_area(feature.geometry()) for feature in all_features(job, source)):
        raise ZeroplaneError(f"{label} has no polygons. Choose a polygon layer, or select some.")
    if not source.sourceCrs().isValid():
        raise ZeroplaneError(f"{label} has no CRS. Assign the one that its coordinates are in.")
    return source, crs_text(source.sourceCrs()), label


def _has_area(geometry: QgsGeometry) -> bool:
    return not geometry.isEmpty() and geometry.type() not in NO_AREA


def flat_wkb(geometry: QgsGeometry) -> bytes:
    """With straight edges, closed rings and no Z or M, which is what every version of shapely reads."""
    if not geometry.isEmpty() and not geometry.isGeosValid():
        # Part by part, since parts that overlap would otherwise become holes.
        parts = (part.makeValid() for part in geometry.asGeometryCollection())
        texts = ",".join(part.asWkt() for part in parts if not part.isEmpty())
        geometry = QgsGeometry.fromWkt(f"GeometryCollection({texts})")
    if geometry.isEmpty():
        geometry = QgsGeometry.fromWkt("GeometryCollection EMPTY")
    shape = geometry.constGet().segmentize()
    shape.dropZValue()
    shape.dropMValue()
    return bytes(shape.asWkb())


def _corners(box: QgsRectangle) -> Bounds:
    return box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()


def read_footprints(job: Job, area: tuple[str, Bounds] | None) -> Footprints:
    import numpy as np

    from ...core.heights.footprints import Footprints
    from ...core.raster.crs import transform_bounds

    source, crs, label = polygon_source(job, "BUILDINGS")
    index = _height_field(job, source, label)
    request = QgsFeatureRequest().setSubsetOfAttributes([] if index is None else [index])
    extent, wanted = source.sourceExtent(), area and transform_bounds(area[0], crs, area[1])
    in_part = bool(wanted) and not extent.isEmpty()
    if in_part:
        request.setFilterRect(QgsRectangle(*wanted))
    outlines, bounds, values, skipped = [], [], [], 0
    for feature in all_features(job, source, request):
        geometry = feature.geometry()
        if not _has_area(geometry):
            skipped += 1
            continue
        dissolved = geometry.constGet().partCount() > MANY_PARTS
        for part in geometry.asGeometryCollection() if dissolved else [geometry]:
            job.feedback.check()
            outlines.append(flat_wkb(part))
            bounds.append(_corners(part.boundingBox()))
            values.append(None if index is None else plain(feature[index]))
    if skipped:
        job.feedback.warn(f"Features of {label} that are not polygons are left out: {skipped:,}.")
    heights = None if index is None and job.has("SURFACE") else values
    field = "" if index is None else source.fields()[index].name()
    return Footprints(
        outlines,
        np.reshape(bounds, (-1, 4)),
        crs,
        heights,
        label,
        field,
        _corners(extent) if in_part else None,
    )


def _height_field(job: Job, source: Any, label: str) -> int | None:
    if name := job.text("HEIGHT_FIELD"):
        return find_field(source, name, "HEIGHT_FIELD")
    if job.has("SURFACE"):
        return None
    names = source.fields().names()
    for index in (names.index(name) for usual in HEIGHT_FIELDS for name in names if name.casefold() == usual):
        job.feedback.info(f"Building heights are taken from the field '{names[index]}'.")
        return int(index)
    if job.has("DEFAULT_HEIGHT"):
        return None
    raise ZeroplaneError(
        f"{label} needs heights. Set HEIGHT_FIELD to one of its fields ({', '.join(names) or 'it has none'}), "
        "or give SURFACE or DEFAULT_HEIGHT."
    )
