"""sectorsfromlandcover, through qgis_process, against four runs of AERSURFACE 24142."""

from __future__ import annotations

import csv
from pathlib import Path

from support import aersurface
from support.qgis_process import QgisProcess

from .tables import DATA, table

TITLES = {
    "rdu_zorad_seasonal_sfc.txt": "ZORAD, 12 sectors, seasonal",
    "rdu_zorad_monthly_sfc.txt": "ZORAD, 12 sectors, monthly",
    "rdu_zoeff_seasonal_sfc.txt": "ZOEFF, 12 sectors, seasonal",
    "rdu_epa_case_sfc.txt": "EPA's test case: impervious and canopy, uneven and airport sectors, snow",
}


def main(scratch: Path) -> None:
    program, stations = QgisProcess(scratch), aersurface.write_station(scratch)
    rows = []
    for case, parameters in aersurface.cases(DATA.joinpath).items():
        program.run("sectorsfromlandcover", STATIONS=stations, OUTPUT=scratch / "sectors.csv", **parameters)
        with (scratch / "sectors.csv").open(encoding="utf-8") as file:
            sectors = list(csv.DictReader(file))
        rows.append([TITLES[case], *_compared(sectors, aersurface.site_chars(DATA / "reference" / case))])
    equal = [f"{name} equal as printed" for name in ("Albedo", "Bowen ratio", "z0")]
    table(
        "Land cover: Raleigh-Durham airport beside AERSURFACE 24142",
        ["Run", *equal, "Largest difference of z0, unrounded (m)"],
        rows,
    )


def _compared(sectors: list[dict[str, str]], reference: list[list[str]]) -> list[str]:
    pairs = list(zip(aersurface.printed(sectors), reference))
    equal = [sum(ours[column] == theirs[column] for ours, theirs in pairs) for column in range(3)]
    largest = max(abs(float(row["z0"]) - float(line[2])) for row, line in zip(sectors, reference))
    return [*(f"{count} of {len(reference)}" for count in equal), f"{largest:.5f}"]
