"""A small typed table: what algorithms hand over, and how it is kept as CSV."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .errors import ZeroplaneError
from .feedback import LOGGING, Feedback
from .text.cells import guard_formula, unguard_formula
from .text.decoding import LEGACY_ENCODING, detect_encoding, read_bytes

SEPARATORS = (",", ";", "\t", "|", " ")
HEADER_SEARCH_LINES = 100
OTHER_LENGTHS = r"[cmdk]m|(centi|milli)met(re|er)s?|ft|feet|inch(es)?|in(?=\.?\s*([)\]]|$))"
# In brackets: another unit, or a multiple of the metre, as in (10^-2 m) and (m x 100).
OTHER_LENGTH_UNIT = re.compile(rf"[(\[].*(\b({OTHER_LENGTHS})\b|10\s*(\^|⁻|-\d\s*m)|[x×*/]\s*100)", re.I)
UNIT = re.compile(rf"({OTHER_LENGTHS}|m|met(re|er)s?|°|deg(rees?)?|%|m/s|units?|-*)\.?", re.I)
# Letters of another alphabet, read as Western European, come out as runs of accented ones.
OTHER_ALPHABET = re.compile(r"[^\x00-\x7f]{3}")
INVISIBLE = str.maketrans(
    {"\N{NO-BREAK SPACE}": " ", "\N{ZERO WIDTH SPACE}": None, "\ufeff": None, "\0": None}
)
SPREADSHEETS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
D_SYNONYMS = dict.fromkeys(("d_m", "d0", "zd", "displacement", "displacement_height"), "d")
END = "end"  # a line added after the last, which an open quote would swallow
Row = Mapping[str, Any]


@dataclass(frozen=True)
class Table:
    """Columns with their types (str, int or float), and rows by column name. None or NaN is NULL."""

    columns: Mapping[str, type]
    rows: Sequence[Row]

    def values(self, row: Row) -> list[Any]:
        """A row's values in the order of the columns, as plain Python values."""
        return [_plain(row.get(name), kind) for name, kind in self.columns.items()]

    def write_csv(self, path: Path) -> None:
        """Write UTF-8 CSV in which text cannot act as a spreadsheet formula."""
        with Path(path).open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(guard_formula(name) for name in self.columns)
            for row in self.rows:
                writer.writerow(guard_formula(v) if isinstance(v, str) else v for v in self.values(row))


def _plain(value: Any, kind: type) -> Any:
    if value is None or (kind is not str and not math.isfinite(value)):
        return None
    return kind(value)


def column_key(name: str) -> str:
    """A column's name without letter case, padding or a unit in brackets: 'Dir From (°)' is dir_from."""
    return "_".join(re.sub(r"\s*[(\[].*[)\]]$", "", name.strip()).casefold().split())


def require_metres(columns: Iterable[str], table: str) -> None:
    """Refuse a column of lengths whose name gives another unit, such as 'z0 (cm)'."""
    for column in columns:
        if OTHER_LENGTH_UNIT.search(column.strip()):
            raise ZeroplaneError(
                f"The column '{column}' of '{table}' is not in metres. Convert it to metres."
            )


def require_rows_in_metres(table: Table, name: str) -> None:
    """Refuse a table whose column of units gives another length than the metre."""
    for column in (column for column in table.columns if column_key(column) in ("unit", "units")):
        require_metres({f"{column} ({row.get(column)})" for row in table.rows}, name)


def column_keys(
    table: Table, synonyms: Mapping[str, str], where: str, feedback: Feedback = LOGGING
) -> dict[str, str]:
    """The `column_key` of each column. A synonym stands for a column that is not there, and is logged."""
    keys = {column: column_key(column) for column in table.columns}
    for column, key in keys.items():
        if key in synonyms and synonyms[key] not in keys.values():
            keys[column] = synonyms[key]
            feedback.info(f"In {where}, the column '{column}' is taken as {synonyms[key]}.")
    return keys


def read_csv(
    path: Path, required: Collection[str], feedback: Feedback = LOGGING, *, distinct: bool = True
) -> Table:
    """Read a small text table, every cell as text, whatever its encoding and separator.

    The header is the first line that has the required columns (by `column_key`). Lines above it, a row of
    units below it, blank rows and comment lines are passed over. Unless `distinct`, the names of columns that
    are not required may repeat.
    """
    text = _decoded(path, feedback).translate(INVISIBLE)
    lines = [line for line in io.StringIO(text, newline=None) if line.strip() != "```"]
    for start, line in enumerate(lines[:HEADER_SEARCH_LINES]):
        for separator in SEPARATORS:
            header = next(iter(_split([line.lstrip("#")], separator, path)), [])
            if set(required) <= {column_key(name) for name in header}:
                *rows, last = _split([*lines[start + 1 :], "\n", END], separator, path)
                if last != [END]:
                    raise ZeroplaneError(
                        f"In {path}, the quote before '{last[-1].splitlines()[0][:40]}' is never closed. "
                        "Close it or remove it."
                    )
                keys = [key for key in map(column_key, filter(None, header)) if distinct or key in required]
                if repeated := sorted({key for key in keys if keys.count(key) > 1}):
                    raise ZeroplaneError(
                        f"{path} has more than one column called {', '.join(repeated)}. Remove one."
                    )
                return _body(path, *_without_units(header, [row for row in rows if any(row)]))
    found = next(
        (f"Its first line is: {line.strip()[:200]}" for line in lines if line.strip()), "It is empty."
    )
    raise ZeroplaneError(f"{path} needs a header line that names {', '.join(required)}. {found}")


def _decoded(path: Path, feedback: Feedback) -> str:
    data = read_bytes(path)
    if data.startswith(SPREADSHEETS):
        raise ZeroplaneError(
            f"{path} is a spreadsheet or an archive, whatever its name says. Save it as CSV."
        )
    if (encoding := detect_encoding(data)) != LEGACY_ENCODING:
        return data.decode(encoding, errors="replace")
    # A UTF-8 file may hold a few bytes pasted from another encoding, so only those are read the old way.
    text = re.sub(
        "[\udc80-\udcff]+",
        lambda run: run[0].encode("utf-8", "surrogateescape").decode(LEGACY_ENCODING, errors="replace"),
        data.decode("utf-8", "surrogateescape"),
    )
    say = feedback.warn if OTHER_ALPHABET.search(text) else feedback.info
    say(
        f"{path} is not UTF-8, and is read as Western European. If its names come out wrong, save it as UTF-8."
    )
    return text


def _split(lines: Sequence[str], separator: str, path: Path) -> list[list[str]]:
    try:
        rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        return [[unguard_formula(cell.strip()) for cell in row] for row in rows]
    except csv.Error as error:
        raise ZeroplaneError(f"{path} is not a readable text table ({error}). Save it as CSV.") from error


def _without_units(header: list[str], rows: list[list[str]]) -> tuple[list[str], list[list[str]]]:
    """A length that is not in metres moves from a row of units to its column's name, for `require_metres`."""
    units = [cell.strip("[]()# ") for cell in rows[0]] if rows else []
    if not units or not all(UNIT.fullmatch(unit) for unit in units):
        return header, rows
    labels = (f"{name} ({unit})" for name, unit in zip(header, units + [""] * len(header)))
    return [new if OTHER_LENGTH_UNIT.search(new) else old for old, new in zip(header, labels)], rows[1:]


def _body(path: Path, header: list[str], lines: list[list[str]]) -> Table:
    rows, count = [], sum(map(bool, header))
    for cells in lines:
        is_comment = cells[0].startswith("#") and sum(map(bool, cells)) < min(count, 4)
        if is_comment or cells == header:
            continue
        if any(cells[len(header) :]):
            raise ZeroplaneError(
                f"A row of {path} has more values than the header has columns: {' | '.join(cells)}. "
                "Put quotes round values that hold the separator, such as numbers with a decimal comma."
            )
        rows.append({name: cell for name, cell in zip(header, cells) if name})
    return Table({name: str for name in header if name}, rows)
