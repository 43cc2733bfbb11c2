"""Starts real QGIS once, with the plugin loaded."""

import gc
import os
import sys
from pathlib import Path

import pytest
from qgis.core import QgsApplication, QgsProcessingException, QgsProcessingFeedback

import zeroplane

# QGIS crashes if its objects are collected before the interpreter ends.
ALIVE = []


@pytest.fixture(scope="session", autouse=True)
def qgis(tmp_path_factory):
    os.environ["QGIS_CUSTOM_CONFIG_PATH"] = str(tmp_path_factory.mktemp("profile"))
    application = QgsApplication([], True)
    application.initQgis()
    sys.path.append(str(Path(QgsApplication.pkgDataPath()) / "python" / "plugins"))
    from processing.core.Processing import Processing

    Processing.initialize()
    plugin = zeroplane.classFactory(None)
    plugin.initProcessing()
    ALIVE.extend([application, plugin])
    yield application
    gc.collect()  # a refused run's traceback holds layers, which must not outlive QGIS
    plugin.unload()
    application.exitQgis()


class Log(QgsProcessingFeedback):
    def __init__(self, cancel_after=None):
        super().__init__()
        self.infos, self.warnings = [], []
        if cancel_after is not None:
            self.progressChanged.connect(lambda percent: self.cancel() if percent > cancel_after else None)

    def pushInfo(self, text):
        self.infos.append(text)

    def pushWarning(self, text):
        self.warnings.append(text)


class Outcome(dict):
    """The results of a run, with `log` (everything) and `warnings` as text."""

    def __init__(self, results, log):
        super().__init__(results)
        self.warnings = "\n".join(log.warnings)
        self.log = "\n".join(log.infos + log.warnings)


def as_parameter(value):
    if isinstance(value, list):
        return [as_parameter(item) for item in value]
    return str(value) if isinstance(value, Path) else value


@pytest.fixture(scope="session")
def run(qgis):
    """run("estimatesectors", INPUT=path, ...) calls processing.run; `cancel_after` is a percentage."""
    import processing

    def run(algorithm, cancel_after=None, **parameters):
        log = Log(cancel_after)
        parameters = {name: as_parameter(value) for name, value in parameters.items()}
        return Outcome(processing.run(f"zeroplane:{algorithm}", parameters, feedback=log), log)

    return run


@pytest.fixture
def refuse(run, tmp_path):
    """Like `run`, for a run that must fail cleanly and leave tmp_path as it was. Gives the message."""

    def refuse(algorithm, **parameters):
        def contents():
            return {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}

        before = contents()
        with pytest.raises(QgsProcessingException) as caught:
            run(algorithm, **parameters)
        assert "Traceback" not in str(caught.value)
        assert contents() == before
        return str(caught.value)

    return refuse
