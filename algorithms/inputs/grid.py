"""The output grid."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from qgis.core import QgsProcessingParameterCrs, QgsProcessingParameterExtent

from ...core.errors import ZeroplaneError
from .. import parameters as p
from ..job import Job
from ..translation import tr
from .rasters import crs_text, read_raster

if TYPE_CHECKING:
    from ...core.raster.target import GridRequest


def grid_parameters(cell_size_help: str | None = None) -> list[p.Parameter]:
    """`cell_size_help` says what an empty CELL_SIZE means, if not the input's own pixels."""
    return [
        p.explained(
            p.number("CELL_SIZE", tr("Cell size (m)")),
            cell_size_help or tr("Left empty, cells are as large as the input's pixels."),
        ),
        p.explained(
            QgsProcessingParameterCrs("TARGET_CRS", tr("Output CRS"), optional=True),
            tr(
                "Left empty, the input's; or the local UTM zone if that is in degrees and cells are in metres."
            ),
        ),
        p.explained(
            QgsProcessingParameterExtent("EXTENT", tr("Output extent"), optional=True),
            tr(
                "xmin, xmax, ymin, ymax. Numbers without a CRS are taken to be in the output CRS. Left empty, the "
                "whole input."
            ),
        ),
        p.explained(
            p.raster("MATCH_RASTER", tr("Use the grid of this raster")),
            tr("Gives the CRS, the extent and the cell size at once."),
        ),
    ]


def read_grid(job: Job) -> GridRequest:
    """What was asked for; core.raster.target.resolve_grid makes a Grid of it."""
    from ...core.raster.target import GridRequest

    algorithm, crs, extent, extent_crs = job.algorithm, None, None, None
    if job.has("TARGET_CRS"):
        crs = crs_text(algorithm.parameterAsCrs(job.parameters, "TARGET_CRS", job.context))
        if crs is None and isinstance(job.raw("TARGET_CRS"), str):
            raise ZeroplaneError(
                f"TARGET_CRS is '{job.raw('TARGET_CRS')}', which is not a known CRS. Give one such as EPSG:32632."
            )
    if job.has("EXTENT"):
        box = algorithm.parameterAsExtent(job.parameters, "EXTENT", job.context)
        extent = box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()
        # QGIS would give bare numbers the CRS of whichever project happens to be open.
        if not _is_bare(job.raw("EXTENT")):
            extent_crs = crs_text(algorithm.parameterAsExtentCrs(job.parameters, "EXTENT", job.context))
            if extent_crs is None and re.search(r"\[\s*\S.*]$", job.text("EXTENT")):
                raise ZeroplaneError(
                    f"EXTENT is '{job.text('EXTENT')}', whose CRS is not known. End it in one such as [EPSG:4326]."
                )
    return GridRequest(crs, extent, extent_crs, job.number("CELL_SIZE"), read_raster(job, "MATCH_RASTER", 1))


def _is_bare(extent: object) -> bool:
    if isinstance(extent, str):
        return extent.count(",") == 3 and "[" not in extent
    return type(extent).__name__ == "QgsRectangle"
