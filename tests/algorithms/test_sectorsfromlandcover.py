import csv
import subprocess

import numpy as np
import pytest
from qgis.core import QgsProcessingException, QgsVectorLayer

from support import aermet, aersurface
from support.layers import memory_layer, points, rows_of
from support.paths import data
from support.rasters import NORTH, UTM, WEST, write_raster

CASES = list(aersurface.cases(str))
EAST, SOUTH = WEST + 4000, NORTH - 4000
WOOD = f"POLYGON(({WEST} {NORTH}, {EAST} {NORTH}, {EAST} {SOUTH}, {WEST} {SOUTH}, {WEST} {NORTH}))"


def strip(west, east):
    return f"POLYGON(({west} -17, {east} -17, {east} -16.6, {west} -16.6, {west} -17))"


def raleigh():
    return points("EPSG:4269", RDU=(aersurface.LONGITUDE, aersurface.LATITUDE))


@pytest.fixture
def site(tmp_path):
    codes = np.tile(np.repeat([30, 10], 100), (200, 1)).astype("uint8")
    return {
        "STATIONS": points(UTM, Mast=(WEST + 2000, NORTH - 2000)),
        "LAND_COVER": write_raster(tmp_path / "worldcover.tif", codes, cell=20),
        "SECTORS": 4,
        "OUTPUT": tmp_path / "sectors.gpkg",
    }


@pytest.mark.parametrize("case", CASES)
def test_every_value_is_aersurfaces_to_the_printed_digits(run, case):
    result = run("sectorsfromlandcover", STATIONS=raleigh(), OUTPUT="memory:", **aersurface.cases(data)[case])
    assert aersurface.printed(rows_of(result["OUTPUT"])) == aersurface.site_chars(data(f"reference/{case}"))
    assert not result.warnings


def test_epas_own_case_through_qgis_process_from_a_compressed_file_to_aermet(qgis_process, run, tmp_path):
    case, packed, table = "rdu_epa_case_sfc.txt", tmp_path / "packed.tif", tmp_path / "sectors.csv"
    options = ["-q", "-co", "COMPRESS=DEFLATE", "-co", "TILED=YES"]
    subprocess.run(["gdal_translate", *options, data(aersurface.LAND_COVER), packed], check=True)
    stations = aersurface.write_station(tmp_path)
    parameters = {**aersurface.cases(data)[case], "LAND_COVER": packed}
    qgis_process.run("sectorsfromlandcover", STATIONS=stations, OUTPUT=table, **parameters)
    reference = aersurface.site_chars(data(f"reference/{case}"))
    with table.open(encoding="utf-8") as file:
        assert aersurface.printed(csv.DictReader(file)) == reference
    run("exportaermet", SECTOR_TABLE=table, OUTPUT=tmp_path / "aermet.txt")
    january = aermet.read(tmp_path / "aermet.txt").at(1, 100)
    assert january == pytest.approx([float(value) for value in reference[1]], abs=0.005)


def test_the_mean_fetch_of_zoeff_is_aersurfaces(run):
    parameters = {**aersurface.cases(data)["rdu_zoeff_seasonal_sfc.txt"], "PERIOD": "annual"}
    rows = rows_of(run("sectorsfromlandcover", STATIONS=raleigh(), OUTPUT="memory:", **parameters)["OUTPUT"])
    assert np.mean([row["fetch"] for row in rows]) == pytest.approx(718, abs=0.5)


@pytest.mark.parametrize(
    ("file", "place", "z0"),
    [
        ("ESA_WorldCover_10m_2021_v200_N00E006_Map.tif", (6.72, 0.33), (0.05, 1.5)),
        ("clc2018_v2020_20u1.tif", (-25.67, 37.76), (0.02, 1.2)),
        ("lcz_zaragoza.tif", (-0.88, 41.65), (0.05, 2)),
        ("nlcd2011.tif", (-113.03, 37.3), (0.05, 1.3)),
    ],
)
def test_real_rasters_run_as_they_are(run, file, place, z0):
    parameters = {"STATIONS": points("EPSG:4326", A=place), "LAND_COVER": data(f"geo/landcover/{file}")}
    rows = rows_of(run("sectorsfromlandcover", OUTPUT="memory:", **parameters)["OUTPUT"])
    assert len(rows) == 12
    assert all(
        z0[0] < row["z0"] <= z0[1] and 0.1 < row["albedo"] < 0.2 and row["covered"] == 1 for row in rows
    )


def test_corine_polygons_with_text_codes_agree_with_their_raster(run, tmp_path):
    polygons, raster = data("geo/landcover/clc.gpkg"), tmp_path / "clc.tif"
    layer = QgsVectorLayer(str(polygons))
    options = ["-q", "-l", "clc", "-a", "CODE_18", "-ot", "Int16", "-tr", "5", "5"]
    subprocess.run(["gdal_rasterize", *options, polygons, raster], check=True)
    centre = layer.extent().center()
    common = {"STATIONS": points(layer.crs().authid(), A=(centre.x(), centre.y())), "OUTPUT": "memory:"}
    burnt = rows_of(run("sectorsfromlandcover", LAND_COVER=raster, **common)["OUTPUT"])
    rows = rows_of(run("sectorsfromlandcover", LAND_COVER_POLYGONS=polygons, **common)["OUTPUT"])
    assert [row["z0"] for row in rows] == pytest.approx([row["z0"] for row in burnt], rel=0.06)
    assert len({round(row["z0"], 2) for row in rows}) > 3


@pytest.mark.parametrize("kind", ["PolygonZ", "CurvePolygon"])
def test_polygons_may_be_curved_or_have_heights_and_be_classed_by_name(run, site, kind):
    arc = f"CURVEPOLYGON(CIRCULARSTRING({WEST} {NORTH - 2000}, {WEST + 4000} {NORTH - 2000}, {WEST} {NORTH - 2000}))"
    wkt = (
        arc
        if kind == "CurvePolygon"
        else WOOD.replace("POLYGON", "POLYGONZ").replace(",", " 7,").replace("))", " 7))")
    )
    layer = memory_layer(kind, UTM, [{"cover": "Coniferous forest", "wkt": wkt}, {"cover": None, "wkt": wkt}])
    result = run(
        "sectorsfromlandcover", **{**site, "LAND_COVER": None}, LAND_COVER_POLYGONS=layer, SCHEME="corine"
    )
    assert [row["z0"] for row in rows_of(result["OUTPUT"])] == pytest.approx([1.2] * 4)
    assert "have no class" in result.warnings


@pytest.mark.parametrize("longitudes", [[179.999], [-179.999], [179.999, -179.999]])
def test_polygons_in_degrees_are_seen_across_the_180th_meridian(run, longitudes):
    sides = [{"code": 10, "wkt": strip(179.9, 180)}, {"code": 30, "wkt": strip(-180, -179.9)}]
    result = run(
        "sectorsfromlandcover",
        STATIONS=points("EPSG:4326", **{f"S{n}": (x, -16.8) for n, x in enumerate(longitudes)}),
        LAND_COVER_POLYGONS=memory_layer("Polygon", "EPSG:4326", sides),
        SCHEME="worldcover",
        SECTOR_EDGES="85, 95, 265, 275",
        OUTPUT="memory:",
    )
    rows = rows_of(result["OUTPUT"])
    assert {row["covered"] for row in rows} == {1}
    # The meridian is 106 m from each station: 10.6 % of the weight on the way to it lies before it.
    east, west = (1.5**0.106 * 0.03**0.894, 1.5), (0.03, 0.03**0.106 * 1.5**0.894)
    expected = [z0 for x in longitudes for z0 in (east if x > 0 else west)]
    assert [row["z0"] for row in rows[::2]] == pytest.approx(expected, rel=0.1)


def test_the_first_band_is_used_unless_another_is_named(run, site, tmp_path):
    bands = np.array([np.full((200, 200), 10), np.full((200, 200), 30)], "float32")
    site["LAND_COVER"] = write_raster(tmp_path / "worldcover_years.tif", bands, cell=20)
    first = run("sectorsfromlandcover", **site)
    assert (rows_of(first["OUTPUT"])[0]["z0"], "band 1 is used" in first.log) == (pytest.approx(1.5), True)
    assert rows_of(run("sectorsfromlandcover", **site, BAND=2)["OUTPUT"])[0]["z0"] == pytest.approx(0.03)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252", "layer"])
def test_a_class_table_overrides_the_scheme(run, site, tmp_path, encoding):
    table = memory_layer("None", None, [{"code": 10, "z0": 0.9}])
    if encoding != "layer":
        table = tmp_path / "classes.csv"
        table.write_text("Mes classes\nCode;Name;Z0\n10;Forêt;0,9\n", encoding=encoding)
    rows = rows_of(run("sectorsfromlandcover", **site, CLASS_TABLE=table)["OUTPUT"])
    assert (rows[1]["z0"], rows[3]["z0"]) == pytest.approx((0.9, 0.03))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"LAND_COVER": None}, "Give either LAND_COVER"),
        ({"RADIUS": 0}, "RADIUS must be"),
        ({"RADIUS": 1}, "metres"),
        ({"SCHEME": "custom"}, "CLASS_TABLE is needed"),
        ({"BAND": 2}, "no band 2"),
        ({"AIRPORT_SECTORS": "5"}, "from 1 to 4"),
        ({"SNOW": True, "ARID": True}, "arid"),
        ({"SUMMER_MONTHS": "June"}, "SUMMER_MONTHS holds 'June'"),
        ({"METHOD": "zoeff", "IBL_FACTOR": 2}, "IBL_FACTOR"),
        ({"METHOD": "zoeff", "ANEMOMETER_HEIGHT": 0}, "ANEMOMETER_HEIGHT"),
    ],
)
def test_bad_settings(refuse, site, change, words):
    assert words in refuse("sectorsfromlandcover", **{**site, **change})


def test_bad_layers(refuse, site, tmp_path):
    def message(**change):
        return refuse("sectorsfromlandcover", **{**site, **change})

    far = points("EPSG:4326", Far=(20, 10))
    polygons = {
        "LAND_COVER": None,
        "LAND_COVER_POLYGONS": memory_layer("Polygon", UTM, [{"a": 1, "b": 2, "wkt": WOOD}]),
    }
    assert "does not overlap" in message(STATIONS=far)
    assert "does not overlap" in message(STATIONS=far, CLASS_FIELD="a", **polygons)
    assert "Its fields are a, b" in message(**polygons)
    assert "CANOPY_COVER is needed" in message(IMPERVIOUS=site["LAND_COVER"])
    assert "no CRS" in message(
        LAND_COVER=write_raster(tmp_path / "nowhere.tif", np.ones((9, 9), "uint8"), crs=None)
    )


def test_cancelling_leaves_nothing(run, site):
    site["STATIONS"] = points(UTM, **{f"mast {n}": (WEST + 1500 + n, NORTH - 2000) for n in range(20)})
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run("sectorsfromlandcover", cancel_after=20, **site)
    assert not site["OUTPUT"].exists()
