"""The four AERSURFACE 24142 runs at Raleigh-Durham airport, as parameters of sectorsfromlandcover."""

LONGITUDE, LATITUDE = -78.7819, 35.8923
LAND_COVER = "geo/raleigh/rdu_2021_lc.tif"
# The columns of a SITE_CHAR line, with their printed decimals.
DECIMALS = {"albedo": 2, "bowen": 2, "z0": 3}


def cases(data):
    """Parameters by the name of the reference file. `data` gives the path of a file of the real data."""
    usual = {"LAND_COVER": data(LAND_COVER), "SECTOR_START": 0}
    return {
        "rdu_zorad_seasonal_sfc.txt": {**usual, "PERIOD": "seasonal"},
        "rdu_zorad_monthly_sfc.txt": {**usual, "PERIOD": "monthly"},
        "rdu_zoeff_seasonal_sfc.txt": {**usual, "PERIOD": "seasonal", "METHOD": "zoeff"},
        "rdu_epa_case_sfc.txt": {
            "LAND_COVER": data(LAND_COVER),
            "IMPERVIOUS": data("geo/raleigh/rdu_2021_imp.tif"),
            "CANOPY_COVER": data("geo/raleigh/rdu_2021_can.tif"),
            "SECTOR_EDGES": "30, 60, 225",
            "AIRPORT_SECTORS": "2",
            "PERIOD": "monthly",
            "SNOW_MONTHS": "1",
            "WINTER_MONTHS": "2, 3, 12",
        },
    }


def site_chars(path):
    """Albedo, Bowen ratio and z0 as printed, by period and then sector."""
    return [line.split()[3:] for line in path.read_text().splitlines() if line.split()[:1] == ["SITE_CHAR"]]


def printed(rows):
    """The rows of a sector table as AERSURFACE would print them."""
    return [[f"{float(row[name]):.{places}f}" for name, places in DECIMALS.items()] for row in rows]


def write_station(folder):
    path = folder / "station.geojson"
    path.write_text(f'{{"type": "Point", "coordinates": [{LONGITUDE}, {LATITUDE}]}}')
    return path
