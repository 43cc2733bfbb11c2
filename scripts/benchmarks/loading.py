"""What the plugin adds to the start of QGIS."""

from __future__ import annotations

import os
from pathlib import Path
from unittest.mock import patch

from .measure import best_of, qgis_process, row


def main(scratch: Path) -> None:
    def start() -> None:
        qgis_process("help", "native:buffer")

    def start_without_plugin() -> None:
        with patch.dict(os.environ, QGIS_CUSTOM_CONFIG_PATH=str(scratch), QGIS_PLUGINPATH=str(scratch)):
            start()

    loaded, bare = best_of(start, start_without_plugin, repeats=15)
    more = loaded - bare
    row(
        "loading the plugin",
        f"{loaded:.2f} s",
        f"`qgis_process` without it: {bare:.2f} s",
        f"{more:.3f} s more",
        "under 0.1 s",
        more < 0.1,
    )
