"""From files or tables to records."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...errors import ZeroplaneError
from ...feedback import LOGGING, Feedback
from ..records import Match, Provenance, Records
from .memory import MemoryTable
from .options import ReadOptions

NAMES = {
    "speed": ("ws", "ws_1", "wind_speed", "speed"),
    "direction": ("wd", "wd_1", "wind_dir", "direction", "wind_direction"),
    "ustar": ("ustar", "ustar_1", "u*"),
    "obukhov": ("l", "mo_length", "mo_length_1", "obukhov_length"),
}


def read_records(
    sources: Any,
    options: ReadOptions = ReadOptions(),
    feedback: Feedback = LOGGING,
    height: float | None = None,
) -> list[Records]:
    """The records of one plain CSV file or table."""
    source = sources[0] if isinstance(sources, (list, tuple)) else sources
    memory = isinstance(source, MemoryTable)
    name = source.name if memory else Path(source).stem
    table = pd.DataFrame(source.columns) if memory else pd.read_csv(source, na_values=["-9999"], comment="#")
    keys = {str(column).lower(): column for column in table}
    values, matches = {}, []
    for quantity, names in NAMES.items():
        column = getattr(options, f"{quantity}_column") or next((keys[n] for n in names if n in keys), None)
        if column not in table:
            raise ZeroplaneError(f"{name} has no {quantity} column. Set {quantity.upper()}_COLUMN.")
        values[quantity] = table[column].to_numpy(float)
        matches.append(Match(quantity, column))
    time = None
    if "doy" in keys:
        seconds = (table[keys["doy"]] - 1) * 86400 + table[keys["hr"]] * 3600 - 900
        time = (table[keys["yr"]].to_numpy() - 1970).astype("M8[Y]") + seconds.to_numpy(int).astype("m8[s]")
    elif stamp := next((keys[n] for n in ("time", "timestamp", "datetime") if n in keys), None):
        time = pd.to_datetime(table[stamp]).to_numpy().astype("M8[s]")
    provenance = Provenance((name,), tuple(matches), total=len(table))
    direction, inverse_l = np.mod(values["direction"], 360), 1 / values["obukhov"]
    return [
        Records(
            options.station or name, time, direction, values["ustar"], inverse_l, provenance, values["speed"]
        )
    ]
