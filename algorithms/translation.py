"""Marks the interface's strings for translation."""

from qgis.PyQt.QtCore import QCoreApplication


def tr(text: str) -> str:
    """Translate a literal string. pylupdate files calls of a bare `tr` under the context '@default'."""
    return str(QCoreApplication.translate("@default", text))
