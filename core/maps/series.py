"""A series of stabilities, from a list, a table or an AERMOD surface file."""

from __future__ import annotations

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

# Names of columns without case, unit or separators.
LENGTH_COLUMN = re.compile(r"(l|mol|lmo|lob|molength\d*|(monin)?obukh?ov(l|len|length|series)?)m?")
CLASS_COLUMN = re.compile(r"(pasquill(gifford)?|pg|stab|stability)(class|category)?|class")
TIME_COLUMN = re.compile(
    r"(date|time|datetime|timestamp)(start|end|utc|local)?|year|yr|month|day|doy|hour|hr|name|label"
)
PLAIN_HEADER = re.compile(r"values?|lengths?|series", re.IGNORECASE)
NEUTRAL_WORDS = ("neutral", "inf", "+inf", "-inf", "infinity", "-infinity", "∞")
UNIT_CELL = re.compile(r"[(\[]?m[)\]]?")
SURFACE_HEADER = re.compile(r"\s*[\d.]+[NS]\s+[\d.]+[EW]\s|.*\bSF_ID:", re.IGNORECASE)
SURFACE_LENGTH_FIELD = 11
# AERMOD reads two-digit years below this as the 2000s.
CENTURY_PIVOT = 50
MAX_ITEMS_LISTED = 12


def parse_series(text: str) -> list[Moment]:
    """Lengths in metres and classes, such as '-50, 200, neutral', '-12,5; 80' or 'A B F'.

    A comma between digits is a decimal mark only beside semicolons or blanks.
    """
    text = text.strip().strip("[]()").strip()
    has_decimal_commas = re.search(r"[;\s]", text) and "." not in text
    separator = r"[;\s]+|,(?!\d)|(?<!\d)," if has_decimal_commas else r"[,;\s]+"
    if has_decimal_commas and ";" not in text and (doubtful := re.search(r"\d+,\d{3,}", text)):
        raise ZeroplaneError(
            f"In OBUKHOV_SERIES, '{doubtful[0]}' could be read in several ways. Put semicolons between the items, "
            "and write no separator of thousands."
        )
    items = [item.strip("'\"") for item in re.split(separator, text) if item]
    if any(NUMBER.fullmatch(item) and to_number(item, "An item") == 0 for item in items):
        raise ZeroplaneError(
            "OBUKHOV_SERIES cannot hold 0, which is no Obukhov length. For neutral air write neutral."
        )
    return [Moment(_stability(item, "An item of OBUKHOV_SERIES")) for item in items]


def read_series(path: Path, column: str | None = None, feedback: Feedback = LOGGING) -> list[Moment]:
    """From an AERMOD surface file, a text table, or a file of nothing but the values."""
    lines = read_text(path).strip().splitlines()
    if not lines:
        raise ZeroplaneError(f"{path} is empty. Give a table of Obukhov lengths or an AERMOD surface file.")
    if SURFACE_HEADER.match(lines[0]) or Path(path).suffix.lower() == ".sfc":
        feedback.info(
            f"{path} is read as an AERMOD surface file. Hours are named by their end, from 01 to 24."
        )
        return list(_surface_hours(lines, path))
    if len(lines) == 1 and all(map(_is_value, re.split(r"[,;\s]+", lines[0]))):
        return parse_series(lines[0])
    header, *cells = (line.strip('" \t') for line in lines)
    if all(map(_is_value, cells)) and (
        _is_value(header) or _find([header], column) or PLAIN_HEADER.fullmatch(header)
    ):
        header, cells = ("L", [header, *cells]) if _is_value(header) else (header, cells)
        return table_series(
            Table({header: str}, [{header: cell} for cell in cells]), str(path), header, feedback
        )
    for line in lines[:HEADER_SEARCH_LINES]:
        for separator in (r"[,;\t|]", r"\s+"):
            if found := _find([cell.strip('#" ') for cell in re.split(separator, line)], column):
                return table_series(
                    read_csv(path, [column_key(found)], distinct=False), str(path), column, feedback
                )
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
    holds_classes = CLASS_COLUMN.fullmatch(_key(found))
    series = []
    for number, row in enumerate(table.rows, 1):
        text, where = to_text(row.get(found)), f"In row {number} of {name}, {found}"
        if UNIT_CELL.fullmatch(text):
            continue
        stability = _stability(text, where)
        # Models number the classes in different ways, and a number must not be taken for a length.
        if holds_classes and stability and stability.length:
            raise ZeroplaneError(
                f"{where} is '{text}'. Write classes as A to F, or call a column of lengths L."
            )
        time = " ".join(" ".join(to_text(row.get(other)) for other in times).split())
        series.append(Moment(stability, time.removesuffix(".000")))
    return series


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
    shown = kept if len(kept) <= MAX_ITEMS_LISTED else (kept[0], "...", kept[-1])
    feedback.info(f"The series is: {'; '.join(map(str, shown))}.")
    return kept


def _matches(series: Sequence[Moment], time: str, parameter: str) -> list[int]:
    # Day 20 is not the beginning of day 200, but 202107 is that of 202107010030.
    beginning = re.compile(re.escape(time) + ("" if re.search(r"(\D|\d{4})$", time) else r"(?!\d)"))
    found = [index for index, moment in enumerate(series) if beginning.match(moment.time)]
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
    return Stability(length) if length and length not in MISSING_LENGTHS else None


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
    patterns = [re.compile(re.escape(_key(asked)))] if asked else [LENGTH_COLUMN, CLASS_COLUMN]
    return next((name for pattern in patterns for name in columns if pattern.fullmatch(_key(name))), None)


def _no_column(name: str, asked: str | None, found: str) -> ZeroplaneError:
    lacking = f"column '{asked}'" if asked else "column of Obukhov lengths (such as L) or of classes"
    return ZeroplaneError(f"{name} has no {lacking}. Name the right one in OBUKHOV_COLUMN. {found}")
