from math import log

import pytest

from support.layers import rows_of


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "sectors.csv"
    path.write_text(
        "station;dir_from;dir_to;z0;d;alpha;beta\n=A;0;120;0,5;6;;\n=A;120;240;1;;1,5;-3\n=A;240;360;;;;\n"
    )
    return path


def test_each_row_follows_its_own_law(run, table, tmp_path):
    result = run("windprofile", SECTOR_TABLE=table, HEIGHTS="5, 56", USTAR=0.4, OUTPUT=tmp_path / "u.gpkg")
    rows = rows_of(result["OUTPUT"])
    assert [row["speed"] for row in rows] == pytest.approx(
        [None, log(100), None, 1.5 * log(56) - 3, None, None]
    )
    assert [row["law"] for row in rows[::2]] == ["similarity", "urban", None]
    assert "taken as neutral" in result.log
    assert "not above d + z0" in result.warnings


def test_rome_from_a_reference_speed(run, table):
    result = run(
        "windprofile",
        SECTOR_TABLE=table,
        HEIGHTS=[530],
        SPEED=4,
        SPEED_HEIGHT=53,
        LAW="rome",
        OUTPUT="memory:",
    )
    assert [row["speed"] for row in rows_of(result["OUTPUT"])] == pytest.approx([8] * 3)
    assert "outside the fitted heights" in result.warnings


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"HEIGHTS": "10"}, "USTAR, or from SPEED"),
        ({"HEIGHTS": "10, high", "USTAR": 0.4}, "HEIGHTS is 'high'"),
        ({"HEIGHTS": "10, -5", "USTAR": 0.4}, "HEIGHTS must be above 0"),
        ({"HEIGHTS": "10", "USTAR": 0.4, "OBUKHOV_LENGTH": 0}, "OBUKHOV_LENGTH cannot be 0"),
    ],
)
def test_bad_input(refuse, table, tmp_path, parameters, message):
    assert message in refuse("windprofile", SECTOR_TABLE=table, OUTPUT=tmp_path / "u.csv", **parameters)
