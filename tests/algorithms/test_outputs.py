"""Where tables and layers go, shown with attachtostations."""

import pytest
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsProviderRegistry,
)

from support.layers import points, rows_of


@pytest.fixture
def inputs(tmp_path):
    (tmp_path / "sectors.csv").write_text("dir_from,dir_to,z0\n0,180,0.1\n180,360,0.4\n")
    return {"STATIONS": points("EPSG:4326", Oak=(10, 50)), "SECTOR_TABLE": str(tmp_path / "sectors.csv")}


def layer_uri(path, name):
    return f"ogr:dbname='{path}' table=\"{name}\" (geom)"


def layers_of(path):
    found = QgsProviderRegistry.instance().querySublayers(str(path))
    return {layer.name(): len(rows_of(f"{path}|layername={layer.name()}")) for layer in found}


@pytest.fixture
def package(run, inputs, tmp_path):
    path = tmp_path / "site.gpkg"
    run("attachtostations", **inputs, OUTPUT=layer_uri(path, "masts"), OUTPUT_WEDGES=layer_uri(path, "rose"))
    return path


def test_a_geopackage_keeps_its_other_layers(run, inputs, package):
    for _ in range(2):
        done = run("attachtostations", **inputs, OUTPUT_WEDGES=package)
        assert layers_of(package) == {"masts": 1, "rose": 2, "site": 2}
    assert [row["z0"] for row in rows_of(done["OUTPUT_WEDGES"])] == [0.1, 0.4]
    assert "masts, rose" in done.warnings


def test_a_table_without_geometry_joins_them_too(run, inputs, package):
    table = inputs["SECTOR_TABLE"]
    done = run("windprofile", SECTOR_TABLE=table, HEIGHTS="10", USTAR=0.4, OUTPUT=package)
    assert layers_of(package) == {"masts": 1, "rose": 2, "site": 2}
    assert rows_of(done["OUTPUT"])[0]["speed"] == pytest.approx(4.605, abs=0.001)  # ln(10 / 0.1)


def test_a_layer_can_be_named_as_it_is_for_reading(run, inputs, package):
    run("attachtostations", **inputs, OUTPUT=f"{package}|layername=new one")
    assert layers_of(package) == {"masts": 1, "rose": 2, "new one": 1}


@pytest.mark.parametrize("name", ["result", "result.v2", "site.gpkg"])
def test_what_was_written_is_returned_and_loaded_with_its_style(qgis, inputs, package, name):
    context = QgsProcessingContext()
    target = QgsProcessingOutputLayerDefinition(str(package.parent / name), QgsProject.instance())
    algorithm = qgis.processingRegistry().createAlgorithmById("zeroplane:attachtostations")
    results, _ = algorithm.run({**inputs, "OUTPUT_WEDGES": target}, context, QgsProcessingFeedback())
    written = results["OUTPUT_WEDGES"]
    assert [row["z0"] for row in rows_of(written)] == [0.1, 0.4]
    assert list(context.layersToLoadOnCompletion()) == [written]
    assert context.layerToLoadOnCompletionDetails(written).postProcessor() is not None


@pytest.mark.parametrize("source", ["{}", "{}|layername=masts"])
@pytest.mark.parametrize("target", ["{}", layer_uri("{}", "Masts")])
def test_an_input_layer_is_not_replaced(run, inputs, package, source, target):
    inputs["STATIONS"] = source.format(package)
    with pytest.raises(QgsProcessingException, match="also an input"):
        run("attachtostations", **inputs, OUTPUT_WEDGES=target.format(package))
    assert layers_of(package) == {"masts": 1, "rose": 2}


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [
        (layer_uri("{}/a.gpkg", "x"), layer_uri("{}/a.gpkg", "x"), "another output"),
        (layer_uri("{}/a.gpkg", "x"), "{}/a.gpkg", "same path"),
        ("{}/a.gpkg", layer_uri("{}/a.gpkg", "x"), "same path"),
        (layer_uri("{}/a.gpkg", "x"), layer_uri("{}/no/a.gpkg", "x"), "does not exist"),
    ],
)
def test_outputs_that_cannot_both_be_written_leave_nothing(refuse, inputs, tmp_path, first, second, cause):
    outputs = {"OUTPUT": first.format(tmp_path), "OUTPUT_WEDGES": second.format(tmp_path)}
    assert cause in refuse("attachtostations", **inputs, **outputs)


def test_the_table_of_an_input_shapefile_is_not_replaced(run, refuse, inputs, tmp_path):
    inputs["STATIONS"] = run("attachtostations", **inputs, OUTPUT=tmp_path / "masts.shp")["OUTPUT"]
    assert "also an input" in refuse("attachtostations", **inputs, OUTPUT=tmp_path / "masts.dbf")


def test_a_format_without_null_is_warned_of(run, inputs, tmp_path):
    assert "NULL" in run("attachtostations", **inputs, OUTPUT=tmp_path / "masts.tab").warnings
