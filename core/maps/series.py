"""A series of stabilities, from a list, a table or an AERMOD surface file."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..errors import ZeroplaneError
from ..feedback import LOGGING, Feedback
from ..physics.stability_constants import PASQUILL_FITS
from ..table import HEADER_SEARCH_LINES, Table, column_key, read_csv, require_metres
from ..text.cells import EMPTY_MARKERS, NUMBER, to_number, to_text
from ..text.decoding import read_text
from .options import MISSING_LENGTHS, NEUTRAL, Moment, Stability

# Names of columns without case, unit or separators. Lengths are preferred to classes.
STABILITY_COLUMNS = (
    re.compile(r"(l|mol|lmo|lob|ol|molength|(monin)?obukh?ov(l|len|length|series)?)m?"),
    re.compile(r"(pasquill(gifford)?|pg|stab|stability)(class|category)?|class"),
)
TIME_COLUMN = re.compile(
    r"(date|time|datetime|timestamp)(start|end|utc|local)?|year|yr|month|day|doy|hour|hr|name|label"
)
NEUTRAL_WORDS = ("neutral", "inf", "+inf", "-inf", "infinity", "-infinity", "∞")
UNIT_CELL = re.compile(r"[(\[]?m[)\]]?")
SURFACE_HEADER = re.compile(r"\s*[\d.]+[NS]\s+[\d.]+[EW]\s|.*\bSF_ID:", re.IGNORECASE)
SURFACE_LENGTH_FIELD = 11
# AERMOD reads two-digit years below this as the 2000s.
CENTURY_PIVOT = 50


def parse_series(text: str) -> list[Moment]:
    """Lengths in metres and classes, such as '-50, 200, neutral', '-12,5; 80' or 'A B F'."""
    text = text.strip().strip("[]()")
    has_decimal_commas = ";" in text or (
        re.search(r"\s", text.strip()) and not re.search(r"\.|,\s|\s,", text)
    )
    items = [item for item in re.split(r"[;\s]+" if has_decimal_commas else r"[,\s]+", text) if item]
    moments = [Moment(_stability(item.strip("'\""), "An item of OBUKHOV_SERIES")) for item in items]
    if any(NUMBER.fullmatch(item) and to_number(item, "") == 0 for item in items):
        raise ZeroplaneError(
            "OBUKHOV_SERIES cannot hold 0, which is no Obukhov length. For neutral air write neutral."
        )
    return moments


def read_series(path: Path, column: str | None = None, feedback: Feedback = LOGGING) -> list[Moment]:
    """From an AERMOD surface file, a text table, or a file with one value on each line."""
    lines = read_text(path).strip().splitlines()
    if not lines:
        raise ZeroplaneError(f"{path} is empty. Give a table of Obukhov lengths or an AERMOD surface file.")
    if SURFACE_HEADER.match(lines[0]) or Path(path).suffix.lower() == ".sfc":
        feedback.info(
            f"{path} is read as an AERMOD surface file. Hours are named by their end, from 01 to 24."
        )
        return list(_surface_hours(lines, path))
    if all(_is_value(line) for line in lines[1:]) and (_is_value(lines[0]) or _find([lines[0]], column)):
        header = [] if _is_value(lines[0]) else lines[:1]
        require_metres(header, str(path))
        return [Moment(_stability(line, f"A value in {path}")) for line in lines[len(header) :]]
    for line in lines[:HEADER_SEARCH_LINES]:
        for separator in (r"[,;\t|]", r"\s+"):
            if found := _find([cell.strip('#" ') for cell in re.split(separator, line)], column):
                return table_series(read_csv(path, [column_key(found)]), str(path), column, feedback)
    raise _no_column(str(path), column, f"Its first line is: {lines[0][:200]}")


def table_series(
    table: Table, name: str, column: str | None = None, feedback: Feedback = LOGGING
) -> list[Moment]:
    """From a column of lengths or of classes. Columns of dates, times or names label the bands."""
    found = _find(table.columns, column)
    if found is None:
        raise _no_column(name, column, f"Its columns are {', '.join(table.columns)}.")
    require_metres([found], name)
    times = [other for other in table.columns if TIME_COLUMN.fullmatch(_key(other))]
    feedback.info(f"The series is the column '{found}' of {name}.")
    return [
        Moment(
            _stability(row.get(found), f"In row {number} of {name}, {found}"),
            " ".join(" ".join(to_text(row.get(time)) for time in times).split()).removesuffix(".000"),
        )
        for number, row in enumerate(table.rows, 1)
        if not UNIT_CELL.fullmatch(to_text(row.get(found)))
    ]


def select(
    series: Sequence[Moment], start: str | None = None, end: str | None = None, feedback: Feedback = LOGGING
) -> tuple[Moment, ...]:
    """From the first item whose time begins with `start` to the last whose time begins with `end`."""
    first = _matches(series, start, "SERIES_START")[0] if start else 0
    last = _matches(series, end, "SERIES_END")[-1] if end else len(series) - 1
    if series and first > last:
        raise ZeroplaneError(f"SERIES_START ({start}) comes after SERIES_END ({end}). Swap them.")
    kept = tuple(series[first : last + 1])
    missing = sum(moment.stability is None for moment in kept)
    if missing == len(kept):
        raise ZeroplaneError("OBUKHOV_SERIES holds no Obukhov length or class. Check the list or the file.")
    if missing:
        feedback.warn(
            f"{missing:,} of the {len(kept):,} items of the series have no L. Their bands are nodata."
        )
    feedback.info(f"The series runs from '{kept[0]}' to '{kept[-1]}'.")
    return kept


def _matches(series: Sequence[Moment], time: str, parameter: str) -> list[int]:
    found = [index for index, moment in enumerate(series) if moment.time.startswith(time)]
    if not found:
        span = (
            f"run from '{series[0].time}' to '{series[-1].time}'"
            if series and series[0].time
            else "are absent"
        )
        raise ZeroplaneError(
            f"{parameter} is '{time}', but no time in the series begins so. Its times {span}."
        )
    return found


def _stability(value: object, where: str) -> Stability | None:
    text = to_text(value)
    if text.upper() in PASQUILL_FITS:
        return Stability(pasquill=text.upper())
    if text.casefold() in NEUTRAL_WORDS:
        return NEUTRAL
    if not _is_value(text):
        raise ZeroplaneError(
            f"{where} is '{text}'. Write an Obukhov length in metres, a class from A to F, or neutral."
        )
    length = to_number(text, where)
    return (
        None
        if not length or length in MISSING_LENGTHS
        else Stability(length)
        if math.isfinite(length)
        else NEUTRAL
    )


def _is_value(text: str) -> bool:
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    return (
        bool(NUMBER.fullmatch(text))
        or text.upper() in PASQUILL_FITS
        or text.casefold() in {*NEUTRAL_WORDS, *EMPTY_MARKERS}
    )


def _surface_hours(lines: Sequence[str], path: Path) -> Iterable[Moment]:
    for number, line in enumerate(lines, 1):
        # Files of several years that were joined repeat the header.
        if not line.strip(" \t\x1a") or SURFACE_HEADER.match(line):
            continue
        fields = line.split()
        if len(fields) <= SURFACE_LENGTH_FIELD + 1 or not all(field.isdecimal() for field in fields[:5]):
            raise ZeroplaneError(
                f"Line {number} of {path} is not an hour of an AERMOD surface file: "
                f"{line.strip()[:80]}. Check the file."
            )
        year, month, day, _, hour = map(int, fields[:5])
        year += 0 if year >= 100 else 2000 if year < CENTURY_PIVOT else 1900
        stability = _stability(fields[SURFACE_LENGTH_FIELD], f"In line {number} of {path}, L")
        yield Moment(stability, f"{year}-{month:02}-{day:02} {hour:02}:00")


def _key(column: str) -> str:
    return re.sub(r"[\s_.-]+", "", column_key(column))


def _find(columns: Iterable[str], asked: str | None) -> str | None:
    columns = list(columns)
    patterns = [re.compile(re.escape(_key(asked)))] if asked else STABILITY_COLUMNS
    return next((name for pattern in patterns for name in columns if pattern.fullmatch(_key(name))), None)


def _no_column(name: str, asked: str | None, found: str) -> ZeroplaneError:
    lacking = f"column '{asked}'" if asked else "column of Obukhov lengths (such as L) or of classes"
    return ZeroplaneError(f"{name} has no {lacking}. Name the right one in OBUKHOV_COLUMN. {found}")
