"""Making and reading vector layers in tests that have QGIS."""

from qgis.core import QgsFeature, QgsGeometry, QgsVectorLayer
from qgis.PyQt.QtCore import QVariant

TYPES = {str: "string", int: "integer", float: "double"}


def memory_layer(kind, crs, rows, name="layer"):
    """Rows are dicts of attributes; the key 'wkt' holds the geometry. `kind` is 'Point', 'Polygon' or 'None'."""
    types = {key: TYPES[type(v)] for row in rows for key, v in row.items() if key != "wkt" and v is not None}
    parts = [f"crs={crs}" if crs else "crs=", *(f"field={key}:{kind}" for key, kind in types.items())]
    layer = QgsVectorLayer(f"{kind}?{'&'.join(parts)}", name, "memory")
    features = []
    for row in rows:
        feature = QgsFeature(layer.fields())
        feature.setAttributes([row.get(key) for key in types])
        if row.get("wkt"):
            feature.setGeometry(QgsGeometry.fromWkt(row["wkt"]))
        features.append(feature)
    layer.dataProvider().addFeatures(features)
    return layer


def points(crs, **stations):
    """A station layer: points("EPSG:4326", Oak=(-83.8, 41.5))."""
    rows = [{"name": name, "wkt": f"POINT({x} {y})"} for name, (x, y) in stations.items()]
    return memory_layer("Point", crs, rows, "stations")


def rows_of(layer):
    """The features of a layer or file as dicts, with None for NULL and the key 'geometry'."""
    if not isinstance(layer, QgsVectorLayer):
        layer = QgsVectorLayer(str(layer), "output", "ogr")
    assert layer.isValid()
    return [
        {
            **{
                k: None if isinstance(v, QVariant) else v
                for k, v in zip(layer.fields().names(), f.attributes())
            },
            "geometry": f.geometry(),
        }
        for f in layer.getFeatures()
    ]
