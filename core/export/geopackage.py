"""The land-cover layer of WAsP's tools as a GeoPackage of version 1.2.

The core has no vector library to write it with, and this one layer needs only three tables.
"""

from __future__ import annotations

import sqlite3
import struct
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import Any

from ..errors import ZeroplaneError
from ..raster.crs import WGS84, crs_name, epsg_code, esri_wkt
from ..raster.grid import Grid

OWN_CRS_ID = 100_000
SCHEMA = """
PRAGMA application_id = 0x47504B47;
PRAGMA user_version = 10200;
CREATE TABLE gpkg_spatial_ref_sys (
    srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
    organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
INSERT INTO gpkg_spatial_ref_sys VALUES
    ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
    ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);
CREATE TABLE gpkg_contents (
    table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
    description TEXT DEFAULT '', last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
    min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id));
CREATE TABLE gpkg_geometry_columns (
    table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name), column_name TEXT NOT NULL,
    geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id),
    z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
CREATE TABLE landcover (
    fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom POLYGON, id MEDIUMINT, z0 REAL, d REAL, "desc" TEXT);
"""
# A fixed date, so that the same map gives the same bytes.
CONTENTS = """INSERT INTO gpkg_contents VALUES
    ('landcover', 'features', 'landcover', 'z0 and d in metres', '1970-01-01T00:00:00.000Z', ?, ?, ?, ?, ?)"""


def write_land_cover(path: Path, grid: Grid, features: Iterable[tuple[Any, int, float, float, str]]) -> None:
    """Each feature is a shapely polygon, with its class's id, z0, d and description."""
    systems = [_system(crs) for crs in (WGS84, grid.crs)]
    crs_id = systems[1][1]
    prefix = struct.pack("<2sBBi", b"GP", 0, 1, crs_id)  # version 0; little-endian, without an envelope
    path.unlink(missing_ok=True)
    try:
        with closing(sqlite3.connect(path)) as database, database:
            database.executescript(SCHEMA)
            database.executemany("INSERT INTO gpkg_spatial_ref_sys VALUES (?, ?, ?, ?, ?, NULL)", systems)
            database.execute(CONTENTS, (*grid.bounds, crs_id))
            database.execute(
                "INSERT INTO gpkg_geometry_columns VALUES ('landcover', 'geom', 'POLYGON', ?, 0, 0)",
                (crs_id,),
            )
            database.executemany(
                "INSERT INTO landcover VALUES (NULL, ?, ?, ?, ?, ?)",
                ((prefix + polygon.wkb, *values) for polygon, *values in features),
            )
    except sqlite3.OperationalError as error:
        raise ZeroplaneError(
            f"Cannot write {path.name}: {error}. Check the folder and its free space."
        ) from None


def _system(crs: str) -> tuple[str, int, str, int, str]:
    code = epsg_code(crs)
    return crs_name(crs), code or OWN_CRS_ID, "EPSG" if code else "NONE", code or OWN_CRS_ID, esri_wkt(crs)
