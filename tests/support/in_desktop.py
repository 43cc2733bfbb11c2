"""Run by QGIS Desktop's --code option in the folder of the example site: uses the plugin as a new user would.

It leaves what it saw in seen.json, with a screenshot of every dialog.
"""

import json
import os
import sys
import time
import traceback
from pathlib import Path

from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QApplication
from qgis.utils import iface

SITE = Path.cwd()
MAST, STATIONS = str(SITE / "synthetic_mast.csv"), str(SITE / "synthetic_stations.geojson")
SEEN = {"errors": [], "dialogs": [], "runs": {}}


def wait(seconds, until=lambda: False):
    end = time.monotonic() + seconds
    while time.monotonic() < end and not until():
        QApplication.processEvents()
        time.sleep(0.02)


def open_dialog(algorithm, parameters):
    import processing

    dialog = processing.createAlgorithmDialog(f"zeroplane:{algorithm}", parameters)
    dialog.resize(1000, 900)
    dialog.show()
    wait(0.1)
    dialog.grab().save(f"{algorithm}.png")
    return dialog


def run(algorithm, **parameters):
    dialog, finished = open_dialog(algorithm, parameters), []
    dialog.algorithmFinished.connect(lambda succeeded, results: finished.append((succeeded, results)))
    dialog.runAlgorithm()
    wait(300, lambda: finished)
    wait(0.5)
    dialog.close()
    SEEN["runs"][algorithm], results = finished[0]
    return results


def run_batch(algorithm, rows):
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
    from processing.tools.dataobjects import createContext

    dialog = BatchAlgorithmDialog(
        QgsApplication.processingRegistry().createAlgorithmById(f"zeroplane:{algorithm}")
    )
    panel, context = dialog.mainWidget(), createContext()
    dialog.show()
    panel.clear()
    for row, parameters in enumerate(rows):
        panel.addRow()
        for name, value in parameters.items():
            column = panel.parameter_to_column[name]
            if dialog.algorithm().parameterDefinition(name).isDestination():
                panel.tblParameters.cellWidget(row + 1, column).setValue(value)
            else:
                panel.wrappers[row][column].setParameterValue(value, context)
    panel.checkLoadLayersOnCompletion.setChecked(False)
    dialog.runAlgorithm()
    wait(300, lambda: not dialog.cancelButton().isEnabled())
    dialog.grab().save("batch.png")
    dialog.close()


def legend(layer):
    nodes = (
        iface.layerTreeView()
        .layerTreeModel()
        .layerLegendNodes(QgsProject.instance().layerTreeRoot().findLayer(layer))
    )
    return [node.data(0) for node in nodes]


def use_the_plugin():
    import pyplugin_installer

    pyplugin_installer.instance().installFromZipFile(os.environ["PLUGIN_ZIP"])
    for algorithm in QgsApplication.processingRegistry().providerById("zeroplane").algorithms():
        open_dialog(algorithm.name(), {}).close()
        SEEN["dialogs"].append(algorithm.name())
    run("rasterizeroughness", LAND_COVER=str(SITE / "synthetic_worldcover.tif"))
    table = run("estimatesectors", INPUT=[MAST], HEIGHT=40)["OUTPUT"]
    run("attachtostations", STATIONS=STATIONS, SECTOR_TABLE=table)
    iface.mainWindow().resize(1400, 900)
    iface.mapCanvas().zoomToFullExtent()
    wait(1)
    iface.mainWindow().grab().save("desktop.png")
    run("masttoaermet", INPUT=[MAST], HEIGHT=40, STATIONS=STATIONS, ALBEDO=0.2, BOWEN=1)
    SEEN["legends"] = {layer.name(): legend(layer) for layer in QgsProject.instance().mapLayers().values()}
    rows = [
        {"INPUT": [MAST], "HEIGHT": height, "OUTPUT": str(SITE / f"batch{height}.csv")}
        for height in (40, 0, 50)
    ]
    run_batch("estimatesectors", rows)


def main():
    sys.excepthook = lambda *error: SEEN["errors"].append("".join(traceback.format_exception(*error)))
    try:
        use_the_plugin()
    except Exception:
        SEEN["errors"].append(traceback.format_exc())
    (SITE / "seen.json").write_text(json.dumps(SEEN))
    os._exit(0)  # an ordinary exit would ask whether to save the project


QTimer.singleShot(0, main)
