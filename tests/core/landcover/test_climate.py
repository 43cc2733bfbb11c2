import pytest

from zeroplane.core.errors import ZeroplaneError
from zeroplane.core.landcover.climate import Climate, numbers_round


def initials(year):
    return " ".join(season[:2] for season in year)


def test_seasons_follow_the_hemisphere():
    assert initials(Climate().year(south=False)) == "wi wi sp sp sp su su su au au au wi"
    assert initials(Climate(snow=True).year(south=True)) == "su su au au au sn sn sn sp sp sp su"


def test_listed_months_are_calendar_months_and_win_over_snow():
    climate = Climate(snow=True, months={"winter": [11, 12], "summer": [9]})
    assert initials(climate.year(south=False)) == "sn sn sp sp sp su su su su au wi wi"
    assert initials(climate.year(south=True)) == "su su au au au sn sn sn su sp wi wi"


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"months": {"winter": [1], "snow": [1]}}, "both WINTER_MONTHS and SNOW_MONTHS"),
        ({"arid": True, "snow": True}, "arid"),
        ({"arid": True, "months": {"snow": [1]}}, "arid"),
        ({"moisture": "damp"}, "MOISTURE"),
    ],
)
def test_contradictions_are_refused(settings, words):
    with pytest.raises(ZeroplaneError, match=words):
        Climate(**settings)


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("", ()),
        ("1,2", (1, 2)),
        ("3 4;5", (3, 4, 5)),
        ("11 - 2", (11, 12, 1, 2)),
        ("[6, 6]", (6,)),
        ("All", (*range(1, 13),)),
    ],
)
def test_lists_of_months(text, numbers):
    assert numbers_round(text, 12, "MONTHS") == numbers


@pytest.mark.parametrize("text", ["0", "13", "June", "1.5", "-1"])
def test_bad_lists_of_months(text):
    with pytest.raises(ZeroplaneError, match="MONTHS holds"):
        numbers_round(text, 12, "MONTHS")
