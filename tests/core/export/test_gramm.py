import numpy as np
import pytest

from support.model_files import EAST, MARKED, SOUTH, gramm_project
from support.paths import data
from support.rasters import NORTH, WEST
from zeroplane.core.errors import ZeroplaneError

SOUTH_FIRST = "1 0.1 0.1 2 0.1 0.2 0.05 0.1 0.01 0.1 0.1 0.5"


def line_3(out):
    return out.path.read_text().splitlines()[2]


@pytest.mark.parametrize(("separator", "ending"), [(" ", "\n"), (",", " \r\n"), (";", "\r\n")])
def test_only_line_3_changes(export_map, tmp_path, separator, ending):
    template = gramm_project(tmp_path, separator=separator, ending=ending)
    out = export_map("gramm", template=template)
    expected = template.read_bytes().splitlines(keepends=True)
    expected[2] = (SOUTH_FIRST + ending.lstrip(" ")).encode()
    assert out.path.read_bytes() == b"".join(expected)
    assert not out.warnings


def test_the_sample_projects_own_map_gives_its_line_3(export_map):
    template = data("model-files/gramm/landuse.asc")
    z0 = np.loadtxt(data("model-files/gramm/roughness.txt"), skiprows=6)
    place = {"crs": "EPSG:31255", "west": 77_700, "north": 233_100, "cell": 300}
    written = np.loadtxt(export_map("gramm", z0, place=place, template=template).path)
    assert written.tolist() == np.loadtxt(template).tolist()


def test_the_map_is_averaged_onto_the_grid_of_gramm_geb(export_map, tmp_path):
    fine = np.pad(np.kron(MARKED, [[1.5, 0.5], [1, 1]]), 1, constant_values=3)
    place = {"cell": 50, "west": WEST - 50, "north": NORTH + 50}
    out = export_map("gramm", fine, place=place, template=gramm_project(tmp_path), averaging="arithmetic")
    assert line_3(out) == SOUTH_FIRST


def test_gaps_keep_the_templates_z0(export_map, tmp_path):
    out = export_map("gramm", MARKED[:2], template=gramm_project(tmp_path))
    assert line_3(out) == SOUTH_FIRST.replace("1 0.1 0.1 2", "3 3.01 3.02 3.03")
    assert "4 of 12 cells (33.3 %) have no data. They keep" in out.warnings


def test_without_gramm_geb_the_map_must_be_the_grid(export_map, tmp_path):
    template = gramm_project(tmp_path, geb=None)
    out = export_map("gramm", template=template)
    assert line_3(out) == SOUTH_FIRST
    assert "no GRAMM.geb" in out.warnings
    with pytest.raises(ZeroplaneError, match=r"12 cells, but the map has 4 × 2.*GRAMM.geb"):
        export_map("gramm", MARKED[:2], template=template)


def test_a_map_in_degrees_needs_the_projects_crs(export_map, tmp_path):
    settings = {"place": {"crs": "EPSG:4326", "cell": 0.1, "west": 8.85, "north": 49.8}}
    with pytest.raises(ZeroplaneError, match=r"names no CRS.*TARGET_CRS"):
        export_map("gramm", template=gramm_project(tmp_path), **settings)
    out = export_map("gramm", template=gramm_project(tmp_path), grid={"crs": "EPSG:32632"}, **settings)
    assert line_3(out).split() == ["0.2"] * 12


@pytest.mark.parametrize(
    ("geb", "words"),
    [
        ((5, 3, 20, WEST, EAST, SOUTH, NORTH), "12 cells, but .*GRAMM.geb has 5 × 3"),
        ((4, 3, 20), "not a whole GRAMM.geb: line 4"),
        ((4, 3, 20, EAST, WEST, SOUTH, NORTH), "without cells"),
        ((4, 3, 20, 0, 400, 0, 300), "does not overlap.*TARGET_CRS"),
    ],
)
def test_a_gramm_geb_that_does_not_fit_is_refused(export_map, tmp_path, geb, words):
    with pytest.raises(ZeroplaneError, match=words):
        export_map("gramm", template=gramm_project(tmp_path, geb))


@pytest.mark.parametrize("text", ["", "\n" * 6, "1 2\n" * 5, "1 2\n" * 5 + "1\n", "ncols 4\n" * 7])
def test_other_files_are_refused(export_map, tmp_path, text):
    (tmp_path / "landuse.asc").write_text(text)
    with pytest.raises(ZeroplaneError, match="is not a GRAMM landuse"):
        export_map("gramm", template=tmp_path / "landuse.asc")
