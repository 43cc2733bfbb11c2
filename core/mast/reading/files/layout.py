"""Finding the header, the units and the first record among the rows of a text file or a sheet."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import compress, filterfalse, islice, zip_longest

from ..heights import take_height
from ..names import interpret
from ..numbers import is_missing
from ..table import SAMPLE_ROWS, Column
from ..units import fold, parse_unit

Row = Sequence[str]
NUMBER = re.compile(r"[-+−]?(?:\d[\d.,']*|[.,]\d+)(?:[eEdD][-+]?\d+)?|[-+]?inf", re.IGNORECASE)
DATE = re.compile(
    r"(?:\d{1,4}[-/. 年] ?(?:\d\d?|[^\W\d]{3,9}\.?)[-/. 月] ?\d{1,4}|[^\W\d]{3,9}\.? \d\d?,? \d{4})(?!\d)"
)
CLOCK = re.compile(r"\d\d?:\d\d")
MOMENT = re.compile(rf"(?:{DATE.pattern}|{CLOCK.pattern}|\d{{8}}[T _]\d)[^;\t|,]{{0,24}}")
VALUE = re.compile(f"{NUMBER.pattern}|{MOMENT.pattern}", re.IGNORECASE)
FRACTION = re.compile(r"[-+]?\d+[.,]\d+")
COMMENT_MARKS = "#%!/ "
STATISTICS = frozenset({"", "avg", "smp", "std", "max", "min", "tot", "wvc", "tmx", "tmn", "cov", "med"})
JUDGED_CELLS = 40
MOST_HEAD_ROWS = 3000
HEADER_ROWS = 8  # how far above the records the names may stand


@dataclass(frozen=True)
class Layout:
    columns: list[Column]
    first_record: int  # position among the rows
    width: int  # the usual number of cells in a record
    about: str
    score: int  # how many quantities the header names


def is_record(row: Row) -> bool:
    """Whether a row is mostly numbers, dates and missing-value markers, or has several numbers with decimals."""
    cells = [cell for cell in row[:JUDGED_CELLS] if cell]
    texts = list(filterfalse(VALUE.fullmatch, cells))
    words = list(filterfalse(is_missing, texts))
    commented = bool(row) and row[0].startswith("#") and not is_missing(row[0])
    mostly = len(texts) < len(cells) and len(words) < len(cells) / 2
    return len(row) > 1 and (mostly or sum(map(bool, map(FRACTION.fullmatch, cells))) > 2) and not commented


def find_layout(source: Iterable[Row], named: Collection[str]) -> Layout | None:
    """The header that names most quantities and has records below it. `named` are labels that the user gave."""
    rows, records = _head(source)
    filled = [index for index, row in enumerate(rows) if any(row)]
    best = None
    for place, start in enumerate(filled):
        if not place or not records[start] or records[filled[place - 1]]:
            continue
        sample = list(compress(rows[start : start + SAMPLE_ROWS], records[start:]))
        width = Counter(map(len, sample)).most_common(1)[0][0]
        for header in filled[max(0, place - HEADER_ROWS) : place]:
            fits = len(rows[header]) > 3 or len(rows[header]) >= min(width, _filled_width(sample)) - 1
            key = (_score(rows[header], named) * fits, len(rows[header]) == width, -start, -header)
            if best is None or key > best[0]:
                best = key, header, start, sample, width
    if best is None:
        return None
    key, header, start, sample, width = best
    extra = [row for row in rows[header + 1 : start] if sum(map(bool, row)) > 1]
    if header and (_is_height_row(rows[header - 1]) or _is_unit_row(rows[header - 1])):
        extra.append(rows[header - 1])
    about = "\n".join(": ".join(filter(None, row)) for row in rows[:header])
    return Layout(_columns(rows[header], extra, sample, width), start, width, about, key[0])


def _head(source: Iterable[Row]) -> tuple[list[Row], list[bool]]:
    """The rows up to the end of a sample of records, and which of them are records."""
    rows, records, run = [], [], 0
    for row in islice(source, MOST_HEAD_ROWS):
        rows.append(row)
        records.append(is_record(row) and (run > 0 or not _is_height_row(row)))
        run = run + 1 if records[-1] else 0 if any(row) else run
        if run == SAMPLE_ROWS:
            break
    return rows, records


def _filled_width(rows: Sequence[Row]) -> int:
    return max(next(compress(range(len(row), 0, -1), reversed(row))) for row in rows)


def _score(row: Row, named: Collection[str]) -> int:
    # Units such as m and deg are also short names, of month and others.
    labels = [cell for cell in row if cell and not NUMBER.fullmatch(cell) and not parse_unit(cell)]
    quantities = {meanings[0].quantity for meanings in map(interpret, labels) if meanings}
    return len(quantities) + sum(fold(label) in named for label in labels)


def _is_unit_row(row: Row) -> bool:
    return sum(parse_unit(cell) is not None for cell in row) > max(1, sum(map(bool, row)) / 3)


def _is_height_row(row: Row) -> bool:
    titled = bool(row) and any(meaning.quantity == "height" for meaning in interpret(row[0]))
    return sum(_row_height(cell, titled) is not None for cell in row) > 1


def _row_height(cell: str, bare_allowed: bool) -> float | None:
    rest, height = take_height(fold(f"{cell} m" if bare_allowed and NUMBER.fullmatch(cell) else cell))
    return height.metres() if height and not rest.strip(" []()z=") else None


def _columns(header: Row, extra: Sequence[Row], sample: Sequence[Row], width: int) -> list[Column]:
    labels = [" ".join(cell.split()) for cell in (header[0].lstrip(COMMENT_MARKS), *header[1:])]
    gap = _unnamed_column(labels, sample, width)
    units: Row = max(extra, key=lambda row: sum(parse_unit(cell) is not None for cell in row), default=())
    statistics: Row = next((row for row in extra if {cell.lower() for cell in row} <= STATISTICS), ())
    height_row: Row = next(filter(_is_height_row, extra), ())
    heights = [_row_height(cell, True) for cell in height_row]
    described = list(zip_longest(labels, () if units is height_row else units, statistics, heights))
    described = described[: max(len(labels), len(heights))]
    if gap is not None:
        described.insert(gap, ("time" if gap else "", "", "", None))
    cells = list(zip_longest(*sample, fillvalue=""))
    columns: list[Column] = []
    seen: Counter[str] = Counter()
    above = ""
    for index, (label, unit, statistic, height) in enumerate(described):
        above = label or above
        label = f"{above} {height:g} m" if height else label or f"column {index + 1}"
        seen[label] += 1
        label += f" #{seen[label]}" if seen[label] > 1 else ""
        first = cells[index] if index < len(cells) else ()
        columns.append(Column(label, unit or "", statistic or "", height=height, sample=first))
    return columns


def _unnamed_column(labels: Row, sample: Sequence[Row], width: int) -> int | None:
    """Where records have one cell more than the header: a clock split from its date, or R's row names."""
    if not width == _filled_width(sample) == len(labels) + 1:
        return None
    row = next(row for row in sample if len(row) == width)
    for index in range(1, width):
        if DATE.fullmatch(row[index - 1]) and CLOCK.match(row[index]):
            return index
    first = [row[0] for row in sample]
    counted = all(map(str.isdigit, first)) and len(set(first)) == len(first) and len(first[0]) < 8
    return (
        0
        if counted
        or (not any(m.quantity == "stamp" for m in interpret(labels[0])) and MOMENT.fullmatch(first[0]))
        else None
    )
