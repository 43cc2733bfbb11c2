"""Every way in which a table gives wind speed and direction."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...physics.arrays import FloatArray
from .choosing import Chooser, Lacking, Reading, best_of
from .measured import Measured
from .notes import Notes

# Components, and how much less they are trusted than a column of the quantity itself.
PAIRS = {("east", "north"): 5, ("u", "v"): 6, ("x", "y"): 7}
LONE_LETTER_PENALTY = 8
CALM = 0.5  # m/s
CROWDED = 3


def speed_readings(chooser: Chooser) -> list[Reading]:
    readings = chooser.readings("speed")
    if any(reading.named for reading in readings):
        return readings
    for first, second, penalty in _pairs(chooser):
        speed = np.hypot(first.measured.values, second.measured.values)
        readings.append(_combined("speed", speed, first, second, penalty))
    # U or V by itself is the speed, in papers and in wind energy.
    for reading in chooser.readings("u", "v"):
        if np.nanmin(reading.measured.values) >= 0:
            meaning = replace(
                reading.meaning, quantity="speed", rank=reading.meaning.rank + LONE_LETTER_PENALTY
            )
            readings.append(replace(reading, meaning=meaning))
    return readings


def direction_readings(chooser: Chooser) -> list[Reading]:
    """In degrees that the wind comes from, not yet brought into 0 to 360."""
    readings = chooser.readings("direction")
    for towards in chooser.readings("direction_to"):
        towards.notes.assumptions.append(f"{towards.label} is where the wind goes to; it was turned by 180°.")
        measured = towards.measured.derive(towards.measured.values + 180)
        meaning = replace(towards.meaning, quantity="direction", rank=towards.meaning.rank + 2)
        readings.append(replace(towards, meaning=meaning, measured=measured))
    if any(reading.named for reading in readings):
        return readings
    for east, north, penalty in _pairs(chooser):
        x, y = east.measured.values, north.measured.values
        # Components that were turned into the mean wind, or that follow the instrument, give no bearing.
        if east.meaning.quantity == "x" or np.nanmean(np.abs(y)) < 0.01 * np.nanmean(np.abs(x)):
            continue
        bearing = np.where((x == 0) & (y == 0), np.nan, 180 + np.degrees(np.arctan2(x, y)))
        readings.append(_combined("direction", bearing, east, north, penalty))
        if east.meaning.quantity == "u":
            readings[-1].notes.warnings.append(
                f"{east.label} is taken to point east and {north.label} north. If they follow the axes of the "
                "instrument, the sectors are turned: set DIRECTION_OFFSET or DIRECTION_COLUMN."
            )
    return readings


def _pairs(chooser: Chooser) -> Iterator[tuple[Reading, Reading, int]]:
    for (one, other), penalty in PAIRS.items():
        for place in dict.fromkeys((r.meaning.height, r.meaning.numbers) for r in chooser.readings(one)):
            first, second = (
                best_of([r for r in chooser.readings(name) if (r.meaning.height, r.meaning.numbers) == place])
                for name in (one, other)
            )
            if first and second:
                yield first[0], second[0], penalty


def _combined(quantity: str, values: FloatArray, first: Reading, second: Reading, penalty: int) -> Reading:
    return Reading(
        f"from {first.label} and {second.label}",
        replace(first.meaning, quantity=quantity, rank=first.meaning.rank + penalty),
        "°" if quantity == "direction" else first.unit,
        first.measured.derive(values, second.measured),
        Notes().add(first.notes, second.notes),
    )


def without_calms(direction: Measured, speed: FloatArray, notes: Notes) -> Measured:
    """NaN where 0 stands for a calm, or for no reading, and not for north."""
    zero = direction.values == 0
    if not zero.any():
        return direction
    others = direction.values[np.isfinite(direction.values) & ~zero]
    counts = np.unique(np.round(others), return_counts=True)[1]
    crowded = len(counts) >= 8 and np.count_nonzero(zero) > CROWDED * max(counts.max(), 2)
    calm = zero if crowded else zero & (speed < CALM)
    if calm.any():
        notes.assumptions.append(
            f"A direction of 0 is taken as a calm, not as north ({np.count_nonzero(calm):,})."
        )
    return direction.derive(np.where(calm, np.nan, direction.values))


def no_direction(chooser: Chooser) -> Lacking:
    chooser.rejections.setdefault("DIRECTION_COLUMN", []).extend(
        f"{field.label} is measured from the instrument's own axis, perhaps anticlockwise, so it is used only if "
        "it is named, with DIRECTION_OFFSET for the bearing of that axis"
        for field in chooser.sheet.fields("instrument_direction")
    )
    return chooser.missing("wind direction", "DIRECTION_COLUMN")
