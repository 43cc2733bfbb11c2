"""The Processing provider."""

from __future__ import annotations

from importlib import import_module

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .. import __version__
from .base import ICONS

# Each class is in the module that has its name in lower case, which is also the algorithm's id.
ALGORITHMS = (
    "EstimateSectors",
    "FitProfile",
    "WindProfile",
    "CheckStabilityLaw",
    "SectorsFromLandCover",
    "SectorsFromHeights",
    "AttachToStations",
    "CalibrateClasses",
    "RasterizeRoughness",
    "Morphometry",
    "AdjustForStability",
    "ExportAermet",
    "ExportGrid",
)


class ZeroplaneProvider(QgsProcessingProvider):
    def id(self) -> str:
        return "zeroplane"

    def name(self) -> str:
        return "Zeroplane"

    def versionInfo(self) -> str:
        return __version__

    def svgIconPath(self) -> str:
        return str(ICONS / "zeroplane.svg")

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif", "tiff"]

    def loadAlgorithms(self) -> None:
        for name in ALGORITHMS:
            if (ICONS.parent / "algorithms" / f"{name.lower()}.py").exists():
                self.addAlgorithm(getattr(import_module(f".{name.lower()}", __package__), name)())
