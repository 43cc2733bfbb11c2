"""The main job from Python, with no QGIS. These names are the public API; the rest of the package is not.

A keyword is the parameter of the algorithm of the same name, in lower case. Tables are pandas data frames, and
messages go to the logger 'zeroplane'. Bad input raises ZeroplaneError and leaves every file as it was.
"""

from ..core.errors import ZeroplaneError
from .maps import export_grid, rasterize_roughness
from .sectors import attach_to_stations, estimate_sectors, export_aermet, read_sector_table

__all__ = [
    "ZeroplaneError",
    "attach_to_stations",
    "estimate_sectors",
    "export_aermet",
    "export_grid",
    "rasterize_roughness",
    "read_sector_table",
]
