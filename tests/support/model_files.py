"""A marked grid, templates for it, and readers of model files that share no code with the writers."""

import numpy as np
from scipy.io import FortranFile

from .rasters import NORTH, WEST

# Not square, with another value in each corner, all of them AUSTAL classes. North row first.
MARKED = np.array([[0.01, 0.1, 0.1, 0.5], [0.1, 0.2, 0.05, 0.1], [1.0, 0.1, 0.1, 2.0]])
CELL = 100.0
EAST, SOUTH = WEST + 4 * CELL, NORTH - 3 * CELL

GEO_HEADER = """\
GEO.DAT         2.0             Header structure with coordinate parameters
   2
Z\xfcrich 1 2 3

UTM
  32N
WGS-84  02-21-2003
       4       3     500.000    5499.700       0.100       0.100
KM  M
"""
GEO_LAND = """\
 0  - land use: default categories
 40 10 10 10
 30 30 30 30
 20 20 20 -20
 1.0  - terrain
 1.0 2.0 3.0 4.0
 5.0 6.0 7.0 8.0
 9.0 1.0 2.0 3.0
"""
GEO_TAIL = " 0 - albedo\n 2 - Bowen ratio\n 4*0.5\n 4*0.6\n 4*0.7\n 0\n 0\n 0 - leaf area index"


def geo_dat(folder, header=GEO_HEADER, land=GEO_LAND, z0=" 0 - z0\n", ending="\n"):
    path = folder / "GEO.DAT"
    path.write_bytes((header + land + z0 + GEO_TAIL).replace("\n", ending).encode("latin-1"))
    return path


def geo_z0(path, before=GEO_HEADER + GEO_LAND, shape=(3, 4)):
    """The z0 block of a GEO.DAT that is otherwise as `geo_dat` wrote it."""
    text = path.read_text(encoding="latin-1")
    assert text.startswith(before)
    assert text.endswith(GEO_TAIL)
    flag, *lines = text[len(before) : -len(GEO_TAIL)].splitlines()
    assert flag.split()[0] == "2"
    rows = []
    for line in lines:
        if not rows or len(rows[-1]) == shape[1]:
            rows.append([])
        rows[-1] += map(float, line.split())
    assert np.shape(rows) == shape
    return np.array(rows)


def gramm_project(folder, geb=(4, 3, 20, WEST, EAST, SOUTH, NORTH), separator=" ", ending="\n"):
    """A landuse.asc whose n-th line holds n, n.01, n.02 and so on, with a GRAMM.geb unless that is None."""
    lines = (separator.join(f"{line + cell / 100:g}" for cell in range(12)) for line in range(1, 7))
    (folder / "landuse.asc").write_bytes("".join(line + ending for line in lines).encode())
    if geb:
        (folder / "GRAMM.geb").write_text("".join(f"{value:.0f}    !a comment, 5\n" for value in geb))
    return folder / "landuse.asc"


def register(path):
    """The header and the rows of an AUSTAL register."""
    head, rows, rest = path.read_text().replace("***", "*").split("*\n")
    assert not rest
    return dict(line.split(None, 1) for line in head.splitlines()), rows.split()


def ops_grid(path):
    """West, north, columns, rows, width and height; and the rows."""
    with FortranFile(path, header_dtype="<u4") as file:
        (header,) = file.read_record(np.dtype("V78, <f4, <f4, <i4, <i4, <f4, <f4"))
        place = tuple(header)[1:]
        return place, np.array([file.read_ints("<i2") for _ in range(place[3])])
