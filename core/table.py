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
from .text.cells import guard_formula, unguard_formula
from .text.decoding import read_text

SEPARATORS = (",", ";", "\t", "|", " ")
HEADER_SEARCH_LINES = 100
OTHER_LENGTH_UNIT = re.compile(
    r"[(\[]\s*(in )?([cmdk]m|(centi|milli)met(re|er)s?|ft|feet|in|inch(es)?)\s*[)\]]$", re.I
)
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
    """A column's name without letter case, padding or a unit in brackets."""
    return re.sub(r"\s*[(\[].*[)\]]$", "", name.strip()).casefold()


def require_metres(columns: Iterable[str], table: str) -> None:
    """Refuse a column of lengths whose name gives another unit, such as 'z0 (cm)'."""
    for column in columns:
        if OTHER_LENGTH_UNIT.search(column.strip()):
            raise ZeroplaneError(
                f"The column '{column}' of '{table}' is not in metres. Convert it to metres."
            )


def read_csv(path: Path, required: Collection[str]) -> Table:
    """Read a small text table, every cell as text, whatever its encoding and separator.

    The header is the first line that has the required columns (by `column_key`). Lines above it, blank rows
    and comment lines are passed over.
    """
    lines = io.StringIO(read_text(path), newline=None).readlines()
    for start, line in enumerate(lines[:HEADER_SEARCH_LINES]):
        for separator in SEPARATORS:
            header = next(iter(_split([line.lstrip("#")], separator, path)), [])
            if set(required) <= {column_key(name) for name in header}:
                return _body(path, header, _split(lines[start + 1 :], separator, path))
    found = next(
        (f"Its first line is: {line.strip()[:200]}" for line in lines if line.strip()), "It is empty."
    )
    raise ZeroplaneError(f"{path} needs a header line with the columns {', '.join(required)}. {found}")


def _split(lines: Sequence[str], separator: str, path: Path) -> list[list[str]]:
    try:
        rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        return [[unguard_formula(cell.strip()) for cell in row] for row in rows]
    except csv.Error as error:
        raise ZeroplaneError(f"{path} is not a readable text table ({error}). Save it as CSV.") from error


def _body(path: Path, header: list[str], lines: list[list[str]]) -> Table:
    keys = [column_key(name) for name in header if name]
    if repeated := sorted({key for key in keys if keys.count(key) > 1}):
        raise ZeroplaneError(f"{path} has more than one column called {', '.join(repeated)}. Remove one.")
    rows = []
    for cells in lines:
        is_comment = bool(cells) and cells[0].startswith("#") and sum(map(bool, cells)) < min(len(keys), 4)
        if not any(cells) or is_comment or cells == header:
            continue
        if any(cells[len(header) :]):
            raise ZeroplaneError(
                f"A row of {path} has more values than the header has columns: {' | '.join(cells)}. "
                "Put quotes round values that hold the separator, such as numbers with a decimal comma."
            )
        rows.append({name: cell for name, cell in zip(header, cells) if name})
    return Table({name: str for name in header if name}, rows)
