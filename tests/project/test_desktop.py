"""Real QGIS Desktop installs the zip and runs the main job from its dialogs."""

import json
import os
import subprocess

import pandas as pd
import pytest

from support.paths import ROOT

# The news feed is off, so that QGIS asks no server for anything.
SETTINGS = r"""[core]
NewsFeed\httpsfeedqgisorg\disabled=true
httpsfeedqgisorg\disabled=true
[plugin-manager]
automatically-check-for-updates=false
[PythonPlugins]
processing=true
"""


def test_a_new_user_installs_the_zip_and_does_the_main_job(plugin_zip, site, tmp_path):
    settings = tmp_path / "profiles" / "default" / "QGIS" / "QGIS3.ini"
    settings.parent.mkdir(parents=True)
    settings.write_text(SETTINGS)
    script = ROOT / "tests" / "support" / "in_desktop.py"
    command = ["qgis", "--nologo", "--noversioncheck", "--profiles-path", tmp_path, "--code", script]
    environment = {**os.environ, "PATH": os.defpath, "QT_QPA_PLATFORM": "xcb", "PLUGIN_ZIP": str(plugin_zip)}
    environment.pop("QGIS_CUSTOM_CONFIG_PATH", None)
    subprocess.run(
        ["xvfb-run", "--auto-servernum", *command], cwd=site, env=environment, check=True, timeout=600
    )

    seen = json.loads((site / "seen.json").read_text())
    assert seen["errors"] == []
    assert len(seen["dialogs"]) == 16
    assert list(seen["runs"].values()) == [True] * 4
    legends = seen["legends"]
    assert {"Sector table", "Stations with z0 and d"} <= set(legends)
    assert {"0.01 m", "0.1 m", "1 m"} <= set(legends["Roughness length z0"])
    assert "20 m" in legends["Displacement height d"]
    assert {"z0 1 – 3 m", "Poor estimate"} <= set(legends["Upwind wedges"]) & set(legends["wedges"])
    # In the batch, the bad second row does not stop the third. The mast is 40 m high, and z - d is 26 m.
    assert not (site / "batch0.csv").exists()
    assert [pd.read_csv(site / f"batch{z}.csv")["d"][2] for z in (40, 50)] == pytest.approx([14, 24], abs=1)
