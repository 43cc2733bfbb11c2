"""Runs the real qgis_process in a throwaway profile."""

import json
import os
import shutil
import subprocess

from .paths import ROOT


class QgisProcess:
    def __init__(self, folder, link_checkout=True):
        # Debian 12's qgis_process is a wrapper that passes an option its own QGIS does not know.
        self.program = shutil.which("qgis_process.bin") or shutil.which("qgis_process")
        self.plugins = folder / "plugins"
        self.plugins.mkdir(exist_ok=True)
        if link_checkout:
            (self.plugins / "zeroplane").symlink_to(ROOT)
        self.environment = {
            **os.environ,
            "PATH": os.defpath,
            "QT_QPA_PLATFORM": "offscreen",
            "QGIS_PLUGINPATH": str(self.plugins),
            "QGIS_CUSTOM_CONFIG_PATH": str(folder / "profile"),
        }
        self.call("plugins", "enable", "zeroplane").check_returncode()

    def command(self, algorithm, **parameters):
        name = algorithm if str(algorithm).endswith(".model3") else f"zeroplane:{algorithm}"
        lists = {key: value if isinstance(value, list) else [value] for key, value in parameters.items()}
        return ["run", name, "--json", "--", *(f"{key}={item}" for key in lists for item in lists[key])]

    def call(self, *arguments, **environment):
        return subprocess.run(
            [self.program, *map(str, arguments)],
            env={**self.environment, **environment},
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=600,
        )

    def run(self, algorithm, **parameters):
        """The JSON that a successful run prints."""
        done = self.call(*self.command(algorithm, **parameters))
        assert done.returncode == 0, done.stdout + done.stderr
        return json.loads(done.stdout[done.stdout.index("{") :])

    def fail(self, algorithm, **parameters):
        """What a run prints that must fail, without a traceback."""
        done = self.call(*self.command(algorithm, **parameters))
        assert done.returncode > 0, done.stdout + done.stderr
        assert "Traceback" not in done.stdout + done.stderr
        return done.stdout + done.stderr
