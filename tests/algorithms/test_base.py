"""What holds for every algorithm."""

import xml.etree.ElementTree as ElementTree

import pytest
from qgis.core import QgsProcessingContext, QgsProcessingException, QgsProcessingFeedback

from zeroplane.algorithms.provider import ALGORITHMS


@pytest.fixture(params=[name.lower() for name in ALGORITHMS])
def algorithm(qgis, request):
    return qgis.processingRegistry().createAlgorithmById(f"zeroplane:{request.param}")


def test_the_toolbox_entry_and_help_are_complete(algorithm):
    assert ElementTree.parse(algorithm.svgIconPath()).getroot().tag.endswith("svg")
    assert algorithm.group()
    assert len(algorithm.tags()) > 3
    assert "When not to trust it" in algorithm.shortHelpString()
    assert "Sources" in algorithm.shortHelpString()


def test_a_step_of_a_model_that_gets_nothing_names_what_it_needs(algorithm):
    """A model runs its steps without QGIS's own check of the parameters."""
    with pytest.raises(
        QgsProcessingException, match=r"^[A-Z0-9_]+ \(.*\) is required|No output was asked for"
    ):
        algorithm.processAlgorithm({}, QgsProcessingContext(), QgsProcessingFeedback())
