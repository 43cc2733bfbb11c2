"""What the log says before and after the tiles are made."""

from __future__ import annotations

from dataclasses import asdict

from ..errors import ZeroplaneError
from ..feedback import Feedback
from ..physics.stability_constants import MAX_H_OVER_L, PUBLISHED_LAW
from .options import MISSING_LENGTHS, MapSettings
from .surface import Note, UnknownArea
from .tile import Tally

MAX_CODES_LISTED = 20


def log_settings(settings: MapSettings, is_averaged: bool, feedback: Feedback) -> None:
    stability, averaging = settings.stability, settings.averaging
    if stability.is_neutral and not settings.series:
        feedback.info("The air is taken as neutral, so z0 and d are not adjusted.")
    else:
        constants = ", ".join(f"{name.upper()} = {value:g}" for name, value in asdict(settings.law).items())
        what = f"a series of {len(settings.series):,}" if settings.series else stability
        advice = " These are the published constants; checkstabilitylaw tests them against a mast."
        feedback.info(
            f"Stability: {what}, with {constants}.{advice if settings.law == PUBLISHED_LAW else ''}"
        )
    lengths = [abs(item.length) for _, item in settings.known if item.length]
    if lengths and max(lengths) < 1:
        feedback.warn(
            "The Obukhov length is within 1 m of 0, which is extreme. Check that it is L, not 1/L or z/L."
        )
    if stability.length in MISSING_LENGTHS:
        feedback.warn(
            f"OBUKHOV_LENGTH is {stability.length:g}, which many files write for a missing L. Check it."
        )
    if is_averaged:
        mean = f"drag at {averaging.blending_height:g} m" if averaging.method == "drag" else "ln z0"
        feedback.info(f"Cells are means by area: of {mean} for z0, and plain ones for d and h.")


def summarise(tally: Tally, name: str, cells: int, settings: MapSettings, feedback: Feedback) -> None:
    """Warn of what the tiles noted, and refuse a map without a value."""
    unknown, gaps = _unknown_codes(tally), _gaps(tally, settings)
    if not tally[Note.FILLED_CELLS]:
        reasons = " ".join([*unknown, *gaps]) or (
            f"The output grid does not overlap any data in {name}. Check EXTENT and the layer's nodata value."
        )
        raise ZeroplaneError(f"No cell would have a value. {reasons}")
    for message in (*unknown, *gaps):
        feedback.warn(message)
    if held := tally[Note.HELD]:
        bands = len(settings.known)
        feedback.warn(
            f"h/L was held to ±{MAX_H_OVER_L:g}, the range of the laws, in {share(held, tally[Note.VALID] * bands)}"
            + (", counted over all bands." if bands > 1 else ".")
        )
    if tally[Note.TINY_LENGTH] > tally[Note.VALID] / 2:
        feedback.warn("Most of OBUKHOV_RASTER is within 1 m of 0. Check that it holds L, not 1/L or z/L.")
    feedback.info(f"{tally[Note.FILLED_CELLS]:,.0f} of {cells:,} cells have a value.")


def share(count: float, total: float) -> str:
    """'1,200 pixels (3.5 %)'."""
    return f"{max(count, 1):,.0f} pixels ({100 * count / total:.3g} %)"


def _unknown_codes(tally: Tally) -> list[str]:
    areas = {note.code: area for note, area in tally.items() if isinstance(note, UnknownArea) and area > 0}
    if not areas:
        return []
    codes = sorted(areas, key=lambda code: (-areas[code], code))
    listed = ", ".join(f"{code} ({_area(areas[code])})" for code in codes[:MAX_CODES_LISTED])
    if rest := codes[MAX_CODES_LISTED:]:
        listed += f" and more ({_area(sum(areas[code] for code in rest))})"
    return [
        f"These codes are not in the class table, and are nodata: {listed}. Add them to CLASS_TABLE, or check SCHEME."
    ]


def _area(square_metres: float) -> str:
    value, unit = (square_metres / 1e6, "km²") if square_metres >= 1e5 else (square_metres, "m²")
    return f"{float(f'{value:.3g}'):,.10g} {unit}"


def _gaps(tally: Tally, settings: MapSettings) -> list[str]:
    """Why there is nodata where the input has data."""
    reasons = {
        Note.INCOMPLETE: "pixels have a z0 but no D or no H, and are nodata. Fill those with 0 where nothing stands.",
        Note.IMPOSSIBLE: "pixels are nodata because Z0, D or H is negative or huge. Check their nodata values.",
        Note.WITHOUT_LENGTH: "pixels are nodata because OBUKHOV_RASTER is 0, nodata or absent there.",
        Note.THIN_CELLS: f"cells are nodata because less than {settings.averaging.min_coverage:g} % of each has data. "
        "Lower MIN_COVERAGE to keep them.",
    }
    return [f"{max(tally[note], 1):,.0f} {reason}" for note, reason in reasons.items() if tally[note]]
