import json
from itertools import combinations

import numpy as np
import pytest
from qgis.core import QgsProcessingException
from shapely.geometry import MultiPolygon, Point, mapping

from support.cubes import PLAN, cube_footprints, cube_pixels, square
from support.layers import memory_layer, points, rows_of
from support.paths import data
from support.rasters import NORTH, UTM, WEST, read_raster, write_raster

SITES = {
    "barbican": (
        "london_barbican",
        {
            "SURFACE": "dsm_barb_1m_tif.tif",
            "GROUND": "dem_barb_1m_tif.tif",
            "CANOPY": "cdsm_barb_1m_v2_float.tif",
        },
    ),
    "gothenburg": (
        "gothenburg_centre",
        {"SURFACE": "torgg_dsm.tif", "GROUND": "torgg_dem.tif", "CANOPY": "torgg_cdsm.tif"},
    ),
    "annedal": ("gothenburg_annedal", {"SURFACE": "dsm.tif", "GROUND": "dem.tif", "CANOPY": "cdsm.tif"}),
    "annedal footprints": (
        "gothenburg_annedal",
        {"SURFACE": "dsm.tif", "GROUND": "dem.tif", "BUILDINGS": "buildings.shp"},
    ),
    "bilbao": ("bilbao", {"SURFACE": "BDSM.tif", "GROUND": "DEM.tif", "CANOPY": "CDSM.tif"}),
    "washington": ("washington", {"BUILDINGS": "C-5.shp"}),
    "quesnel": ("forest", {"CANOPY": "quesnelCHM.tif"}),
    "forest in degrees": ("forest", {"CANOPY": "CHM_latlon.tif"}),
}


@pytest.fixture
def maps(tmp_path):
    return {f"OUTPUT_{name}": tmp_path / f"{name}.tif" for name in ("Z0", "D", "H", "INDICES")}


@pytest.fixture
def cubes(tmp_path):
    return write_raster(tmp_path / "cubes.tif", cube_pixels(size=200), cell=1)


def buildings(field="height"):
    return memory_layer(
        "Polygon", UTM, [{field: 10.0, "wkt": cube.wkt} for cube in cube_footprints(size=100)]
    )


@pytest.mark.parametrize(
    ("method", "z0", "d"),
    [
        ("thumb", 1, 7),
        ("raupach", 1.280, 5.581),
        ("bottema", 1.594, 4.353),
        ("macdonald", 1.229, 4.830),
        (None, 1.229, 4.830),
        ("millward-hopkins", 0.712, 8.000),
        ("kanda", 0.873, 7.832),
    ],
)
def test_each_method_gives_its_reference_for_cubes_face_on(run, maps, method, z0, d):
    run("morphometry", BUILDINGS=buildings(), METHOD=method, DIRECTIONS=4, **maps)
    assert read_raster(maps["OUTPUT_Z0"]).bands == pytest.approx(z0, abs=0.002)
    assert read_raster(maps["OUTPUT_D"]).bands == pytest.approx(d, abs=0.002)


@pytest.mark.parametrize(
    ("settings", "z0", "d"),
    [({}, 2, 13.33), ({"LAI": 4}, 1.16, 16.36), ({"LAI": 4, "METHOD": "choudhury-monteith"}, 1.61, 14.64)],
)
def test_each_forest_method_gives_its_reference(run, tmp_path, maps, settings, z0, d):
    run("morphometry", CANOPY=write_raster(tmp_path / "trees.tif", np.full((10, 10), 20)), **settings, **maps)
    assert read_raster(maps["OUTPUT_Z0"]).values == pytest.approx(z0, abs=0.006)
    assert read_raster(maps["OUTPUT_D"]).values == pytest.approx(d, abs=0.006)


@pytest.mark.parametrize("site", SITES)
def test_real_sites_run_as_they_are(run, maps, site):
    folder, files = SITES[site]
    inputs = {name: data(f"geo/{folder}/{file}") for name, file in files.items()}
    field = {"HEIGHT_FIELD": "Max_HOUSE_"} if site == "washington" else {}
    outcome = run("morphometry", **inputs, **field, **maps)
    z0, d, h, indices = (read_raster(path).bands for path in maps.values())
    known = np.isfinite(z0[0])
    z0, d, h, plan, tallest = (band[known] for band in (z0[0], d[0], h[0], indices[0], indices[2]))
    assert 0.0299 < z0.min() <= z0.max() < 7
    assert z0.max() > 0.3
    assert ((d >= 0) & (d <= h) & (h <= tallest) & (plan <= 1)).all()
    expected = {
        "annedal": "counted as open ground",
        "washington": "68 of 260",
        "bilbao": "GROUND is not used",
    }
    assert expected.get(site, "Method: ") in outcome.log


def test_every_combination_of_inputs_runs_or_says_what_is_needed(run, tmp_path, cubes):
    ground = write_raster(tmp_path / "ground.tif", np.zeros((20, 20)))
    layer, ran = buildings("tall"), set()
    inputs = {"SURFACE": cubes, "GROUND": ground, "BUILDINGS": layer, "HEIGHT_FIELD": "tall", "CANOPY": cubes}
    for names in (names for count in range(6) for names in combinations(inputs, count)):
        try:
            run("morphometry", **{name: inputs[name] for name in names}, OUTPUT_Z0=tmp_path / "z0.tif")
            ran.add("".join(name[0] for name in names))
        except QgsProcessingException as error:
            if "Traceback" in str(error) or not any(name in str(error) for name in inputs):
                raise
    assert ran == {"S", "SG", "SB", "SGB", "SC", "SGC", "SBC", "SGBC", "BH", "BHC", "C"}


def test_zones_keep_their_fields_and_order(run, tmp_path, cubes):
    west, east = square(0, -100, 100, 0), square(100, -100, 200, 0)
    rows = [
        {"name": "=west", "z0": 9.0, "wkt": west.wkt},
        {"name": "nowhere"},
        {"name": "east", "wkt": east.wkt},
    ]
    zones = memory_layer("Polygon", UTM, rows)
    outcome = run(
        "morphometry", SURFACE=cubes, ZONES=zones, DIRECTIONS=8, OUTPUT_ZONES=tmp_path / "zones.shp"
    )
    first, empty, last = rows_of(outcome["OUTPUT_ZONES"])
    assert (first["name"], first["z0_1"], first["plan"], last["plan"]) == ("=west", 9, PLAN, PLAN)
    assert first["z0_000"] == pytest.approx(1.229, rel=0.03)
    assert first["f_045"] > 1.3 * first["f_000"]
    assert (empty["z0"], empty["quality"]) == (None, "none")


def geojson(path, features):
    items = [{"type": "Feature", "geometry": mapping(shape), "properties": own} for shape, own in features]
    crs = {"type": "name", "properties": {"name": UTM}}
    path.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": items}))
    return path


def test_merged_zones_with_lists_and_parts_fit_in_a_geopackage(run, tmp_path, cubes):
    parts = MultiPolygon([square(0, -40, 40, 0), square(80, -40, 120, 0)])
    features = [(square(0, -100, 100, 0), {"fid": 1, "tags": ["a", "é"]}), (parts, {"fid": 1, "tags": ["b"]})]
    zones = geojson(tmp_path / "zones.geojson", features)
    outcome = run("morphometry", SURFACE=cubes, ZONES=zones, OUTPUT_ZONES=tmp_path / "zones.gpkg")
    rows = rows_of(outcome["OUTPUT_ZONES"])
    assert [(row["fid_1"], row["tags"], row["plan"]) for row in rows] == [
        (1, '["a", "é"]', PLAN),
        (1, '["b"]', PLAN),
    ]


def test_a_file_of_points_and_footprints(run, tmp_path, maps):
    shapes = [Point(WEST + 5, NORTH - 5), square(10, -40, 40, -10)]
    path = geojson(tmp_path / "osm.geojson", [(shape, {"height": "10"}) for shape in shapes])
    outcome = run("morphometry", BUILDINGS=path, **maps)
    assert read_raster(maps["OUTPUT_INDICES"]).values == pytest.approx(0.09)
    assert "not polygons are left out: 1." in outcome.warnings


def test_a_dissolved_layer(run, maps):
    town = MultiPolygon(cube_footprints(size=300))
    run(
        "morphometry", BUILDINGS=memory_layer("MultiPolygon", UTM, [{"height": 9.0, "wkt": town.wkt}]), **maps
    )
    plan, frontal = read_raster(maps["OUTPUT_INDICES"]).bands[:2]
    assert plan == pytest.approx(np.full((3, 3), PLAN))
    assert frontal == pytest.approx(np.full((3, 3), 0.9 / np.pi), rel=0.001)


def test_curved_and_three_dimensional_footprints(run, maps):
    x, y = WEST + 50, NORTH - 50
    circle = f"CurvePolygonZM(CircularStringZM({x - 20} {y} 5 1, {x + 20} {y} 5 1, {x - 20} {y} 5 1))"
    layer = memory_layer("CurvePolygonZM", UTM, [{"Height": "10 m", "wkt": circle}, {"Height": "7"}])
    run("morphometry", BUILDINGS=layer, **maps)
    assert read_raster(maps["OUTPUT_INDICES"]).bands.ravel() == pytest.approx(
        [0.04 * np.pi, 0.04, 10, 0], rel=0.002
    )


def test_broken_outlines_are_mended(run, tmp_path, maps):
    def ring(*corners):
        return "(" + ", ".join(f"{WEST + x} {NORTH - y}" for x, y in corners) + ")"

    unclosed, line = ring((10, 10), (20, 10), (20, 20), (10, 20)), ring((50, 50), (60, 60))
    overlapping = (ring((x, 70), (x + 20, 70), (x + 20, 80), (x, 80), (x, 70)) for x in (10, 20))
    shapes = [f"({unclosed})", f"({line})", "),(".join(overlapping).join("()")]
    layer = memory_layer("MultiPolygon", UTM, [{"wkt": f"MULTIPOLYGON({shape})"} for shape in shapes])
    canopy = write_raster(tmp_path / "trees.tif", np.zeros((10, 10)))
    outcome = run(
        "morphometry",
        BUILDINGS=layer,
        DEFAULT_HEIGHT=8,
        CANOPY=canopy,
        ZONES=layer,
        OUTPUT_ZONES="memory:",
        **maps,
    )
    assert read_raster(maps["OUTPUT_INDICES"]).values == pytest.approx(0.04)
    assert [zone["plan"] for zone in rows_of(outcome["OUTPUT_ZONES"])] == [1, None, 1]


def test_an_extent_loads_only_the_footprints_near_it(run, refuse, maps):
    blocks = [{"height": 10.0, "wkt": square(x, -x - 20, x + 50, -x).wkt} for x in (0, 5000)]
    layer = memory_layer("Polygon", UTM, [*blocks, {"wkt": square(900, -920, 950, -900).wkt}])

    def extent(x):
        return f"{WEST + x},{WEST + x + 100},{NORTH - x - 100},{NORTH - x} [{UTM}]"

    assert "does not overlap" in refuse("morphometry", BUILDINGS=layer, EXTENT=extent(9000), **maps)
    for x, plan in ((0, 0.1), (3000, 0)):
        outcome = run("morphometry", BUILDINGS=layer, EXTENT=extent(x), **maps)
        assert read_raster(maps["OUTPUT_INDICES"]).values == pytest.approx(plan)
        assert outcome.warnings.startswith("No obstacle was found") if plan == 0 else not outcome.warnings


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"EXTENT": "0,100,0,100 [EPSG:32632]"}, "does not overlap"),
        ({"CELL_SIZE": 0.0001}, "too large"),
        ({"DIRECTIONS": 0}, "DIRECTIONS must be between 1 and 360"),
        ({"METHOD": "forest-raupach"}, "needs LAI"),
        ({"POROSITY": 1}, "POROSITY"),
        ({"GROUND_Z0": 0}, "GROUND_Z0"),
        ({"DEFAULT_HEIGHT": 1}, "DEFAULT_HEIGHT"),
        ({"SCHEDULER": "nonsense://"}, "Dask"),
        ({"cancel_after": 0}, "Cancelled"),
    ],
)
def test_bad_settings_leave_nothing_behind(refuse, maps, cubes, settings, message):
    assert message in refuse("morphometry", SURFACE=cubes, **settings, **maps)


def test_layers_of_the_wrong_kind(refuse, tmp_path, cubes):
    output = {"OUTPUT_ZONES": tmp_path / "zones.gpkg"}
    assert "needs ZONES" in refuse("morphometry", SURFACE=cubes, **output)
    assert "has no polygons" in refuse("morphometry", SURFACE=cubes, ZONES=points(UTM, a=(0, 0)), **output)
    nothing = memory_layer("Polygon", UTM, [{"height": 5.0}])
    assert "has no polygons" in refuse("morphometry", BUILDINGS=nothing, OUTPUT_Z0=tmp_path / "z0.tif")


def test_from_the_command_line(qgis_process, tmp_path):
    folder = data("geo/gothenburg_centre")
    results = qgis_process.run(
        "morphometry",
        SURFACE=folder / "torgg_dsm.tif",
        GROUND=folder / "torgg_dem.tif",
        ZONES=folder / "gbgcity_grid_300m.shp",
        METHOD="kanda",
        DIRECTIONS=72,
        OUTPUT_Z0=tmp_path / "z0.tif",
        OUTPUT_ZONES=tmp_path / "zones.gpkg",
    )["results"]
    assert read_raster(results["OUTPUT_Z0"]).bands.shape == (72, 13, 17)
    zones = rows_of(results["OUTPUT_ZONES"])
    assert len(zones) == 20
    assert all(0.03 <= zone["z0_355"] < 5 for zone in zones)
