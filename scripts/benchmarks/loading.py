"""What the plugin adds to the start of QGIS."""

from __future__ import annotations

import os
from pathlib import Path
from statistics import median
from unittest.mock import patch

from .measure import qgis_process, row

PAIRS = 31
START = ("help", "native:buffer")


def main(scratch: Path) -> None:
    """Starts differ by more than the plugin adds, so the figure is the median over pairs of neighbouring ones."""
    loaded, bare = [], []
    for _ in range(PAIRS):
        loaded.append(qgis_process(*START).seconds)
        with patch.dict(os.environ, QGIS_CUSTOM_CONFIG_PATH=str(scratch), QGIS_PLUGINPATH=str(scratch)):
            bare.append(qgis_process(*START).seconds)
    more = median(one - other for one, other in zip(loaded, bare))
    beside = f"`qgis_process` without it: {median(bare):.2f} s"
    row(
        "loading the plugin",
        f"{median(loaded):.2f} s",
        beside,
        f"{more:.3f} s more",
        "under 0.1 s",
        more < 0.1,
    )
