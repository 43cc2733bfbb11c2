"""Text tables, with any usual separator, decimal mark and encoding."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import IO

import numpy as np

from ....errors import ZeroplaneError
from ....feedback import Feedback
from ....text.decoding import LEGACY_ENCODING, detect_encoding
from ..table import Cells, NotMastData, Table, require_size
from .channels import described_channels, described_sensors
from .cutting import Cutter
from .layout import Layout, find_layout, is_record
from .lines import BLANKS, blocks, logical_lines, rank_separators, split_cells
from .refusals import refuse_text

HEAD_BYTES = 2**18
TAIL_BYTES = 2**16
CODE_PAGES = (LEGACY_ENCODING, "cp1250", "cp1251", "gb18030", "cp932", "cp949", "cp850", "mac-roman")
CONVINCING_SCORE = 3
SODAR_MARK = b"FORMAT-1"
SODAR_TIME = re.compile(rb"(\d{4}-\d\d-\d\d) (\d\d:\d\d:\d\d) \d\d:\d\d:\d\d\s*")


@dataclass(frozen=True)
class Content:
    """A file, or a member of an archive."""

    name: str
    open: Callable[[], IO[bytes]]
    size: int  # unpacked, as far as it is known


@dataclass(frozen=True)
class Dialect:
    layout: Layout
    separator: str
    encoding: str
    first_line: int  # of the records, from 0
    line_length: float

    @cached_property
    def decimal(self) -> str:
        rows = zip(*(column.sample for column in self.layout.columns if column.sample))
        cells = " ".join(dict.fromkeys(cell for row in rows for cell in row[:100]))
        commas, points = (len(re.findall(rf"(?<![\d.,:])\d+\{mark}\d+(?![\d.,:])", cells)) for mark in ",.")
        return "," if commas > points else "."


def text_table(content: Content, named: Collection[str]) -> Table:
    with content.open() as stream:
        head = next(blocks(stream, HEAD_BYTES), b"")
    refuse_text(content.name, head)
    if head.startswith(SODAR_MARK):
        return text_table(_sodar_rows(content), named)
    dialect = _dialect(head, named)
    if dialect is None:
        raise NotMastData(
            f"{content.name} has no table of records: no row of column names with rows of numbers below it. "
            "Check that it is the right file, and that it has a header and at least one record."
        )
    columns = described_channels(dialect.layout.columns, dialect.layout.about)
    if any(column.label.count(";") == 2 for column in columns):
        with content.open() as stream:
            stream.seek(max(0, content.size - TAIL_BYTES))
            columns = described_sensors(columns, stream.read(TAIL_BYTES).decode(dialect.encoding, "replace"))
    return Table(
        content.name, columns, partial(_load, content, dialect), dialect.layout.about, dialect.decimal
    )


def _sodar_rows(content: Content) -> Content:
    """Scintec's SODARs write a line with the time, then a table of heights. This gives each row its time."""
    require_size(content.name, 0, content.size)
    rows, time = [b"Time stamps indicate the end\n"], b""
    with content.open() as stream:
        for line in stream:
            if stamp := SODAR_TIME.fullmatch(line):
                time = b"T".join(stamp.groups())
            elif time and line.strip():
                rows.append(b"time " + line[1:] if line.startswith(b"#") else time + b" " + line)
    data = b"".join(rows)
    return Content(content.name, partial(io.BytesIO, data), len(data))


def _dialect(head: bytes, named: Collection[str]) -> Dialect | None:
    """A legacy code page does not declare itself; the one in which most names are recognised is taken."""
    best = None
    for encoding in CODE_PAGES if detect_encoding(head) == LEGACY_ENCODING else ("utf-8",):
        lines = head.decode(encoding, "replace").split("\n")
        starts, texts = zip(*logical_lines(lines))
        for separator in rank_separators(texts)[:2]:
            layout = find_layout((split_cells(text, separator) for text in texts), named)
            if layout and separator == BLANKS:
                wide = find_layout(map(_split_at_gaps, texts), named)
                layout = wide if wide and len(wide.columns) == wide.width else layout
            if layout and (best is None or layout.score > best.layout.score):
                first = starts[layout.first_record]
                length = float(np.mean([len(line) + 1 for line in lines[first:]]))
                best = Dialect(layout, separator, encoding, first, length)
            if best and best.layout.score >= CONVINCING_SCORE:
                break
        if best and all(column.label.replace("°", "").isascii() for column in best.layout.columns):
            break
    return best


def _split_at_gaps(line: str) -> list[str]:
    """Where columns are lined up with blanks, a single blank may be inside a name."""
    cells = split_cells(line, BLANKS)
    return cells if is_record(cells) else re.split(r"\s{2,}", line.strip("#% "))


def _load(
    content: Content, dialect: Dialect, positions: Sequence[int], feedback: Feedback
) -> Callable[[int], Cells]:
    require_size(content.name, content.size / dialect.line_length, content.size)
    columns, width = dialect.layout.columns, dialect.layout.width
    if dialect.separator == BLANKS and len(columns) > width:
        raise ZeroplaneError(
            f"{content.name} has {len(columns)} names above {width} columns that are separated by blanks. "
            "Take the blanks out of the names, or save the table with commas."
        )
    cutter = Cutter(dialect.separator, width, max(width, len(columns)), positions, dialect.first_line + 1)
    done = 0
    for block in _record_blocks(content, dialect):
        feedback.progress(min(1.0, done / max(content.size, 1)))
        cutter.feed(block)
        done += len(block)
        require_size(content.name, cutter.count, done)
    _report(content.name, cutter, feedback)

    def cells(position: int) -> Cells:
        # Leading zeros tell a station 007 from 7.
        padded = any(re.match(r"0\d+$", cell) for cell in columns[position].sample)
        return cutter.cells(position, dialect.decimal, as_text=padded)

    return cells


def _record_blocks(content: Content, dialect: Dialect) -> Iterator[bytes]:
    """The lines from the first record on, in UTF-8."""
    skip = dialect.first_line
    encoding = LEGACY_ENCODING if dialect.encoding == "utf-8" else dialect.encoding
    with content.open() as stream:
        for block in blocks(stream):
            records, skip = block.split(b"\n", skip)[-1], 0
            if not records.isascii() and detect_encoding(records) == LEGACY_ENCODING:
                records = b"\n".join(_as_utf8(line, encoding) for line in records.split(b"\n"))
            yield records


def _as_utf8(line: bytes, legacy: str) -> bytes:
    """Line by line, since a file that was added to can hold both."""
    try:
        return line.decode().encode()
    except UnicodeDecodeError:
        return line.decode(legacy, "replace").encode()


def _report(name: str, cutter: Cutter, feedback: Feedback) -> None:
    if len(cutter.dropped) > cutter.count:
        raise ZeroplaneError(
            f"{name}: most rows, such as line {cutter.dropped[0]}, have another number of cells than the "
            "header. Save the table again with a separator that the values do not contain."
        )
    for lines, outcome in (
        (cutter.dropped, "with more or fewer cells than the others were left out"),
        (cutter.short, "that end early were taken to have empty last cells"),
    ):
        if lines:
            feedback.warn(f"{name}: rows {outcome} ({len(lines):,}; the first is line {min(lines)}).")
