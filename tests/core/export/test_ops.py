import numpy as np
import pytest

from support.model_files import ops_grid
from support.paths import data
from zeroplane.core.errors import ZeroplaneError

RD = {"crs": "EPSG:28992", "west": 150_000, "north": 460_000, "cell": 250}


def test_equals_the_grid_that_ops_accepted_but_for_its_free_text(export_map):
    out = export_map("ops", [[0.03, 0.1, 0.5], [0.0002, 0.25, 1.6]], place=RD)
    written, example = out.path.read_bytes(), data("model-files/tiny_z0.ops").read_bytes()
    assert (written[:40], written[72:]) == (example[:40], example[72:])
    assert not out.warnings


def test_what_does_not_fit_is_counted(export_map):
    out = export_map("ops", [[3.2767, 3.3, 7], [0.00001, 0.00123, np.nan]], place=RD)
    place, rows = ops_grid(out.path)
    assert place == (150, 460, 3, 2, 0.25, 0.25)
    assert rows.tolist() == [[32767, 32767, 32767], [1, 12, -1]]
    for words in ("2 of 6 cells (33.3 %) were clipped", "%) were raised", "%) changed by", "European map"):
        assert words in out.warnings


def test_another_crs_is_refused_until_rd_is_asked_for(export_map):
    # The church tower of Amersfoort, (155000, 463000) in RD, is in the rough north-east cell.
    settings = {"place": {"crs": "EPSG:4326", "west": 5.37, "north": 52.16, "cell": 0.01}}
    z0 = [[0.1, 1.0], [0.2, 0.3]]
    with pytest.raises(ZeroplaneError, match=r"TARGET_CRS.*EPSG:28992"):
        export_map("ops", z0, **settings)
    (west, north, _, _, size, _), rows = ops_grid(
        export_map("ops", z0, grid={"crs": "EPSG:28992", "cell_size": 100}, **settings).path
    )
    assert rows[round((north - 463) / size), round((155 - west) / size)] == 10_000


def test_utm_is_not_taken_for_rd(export_map):
    with pytest.raises(ZeroplaneError, match=r"OPS needs Dutch RD coordinates.*UTM zone 32N.*EPSG:28992"):
        export_map("ops")


def test_the_name_that_changes_the_unit_is_refused(export_map):
    with pytest.raises(ZeroplaneError, match="other units"):
        export_map("ops", place=RD, name="z0_lgn3.ops")
