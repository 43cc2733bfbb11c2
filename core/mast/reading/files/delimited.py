"""Text tables, with any usual separator, decimal mark and encoding."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import IO

import numpy as np
import pandas as pd

from ....errors import ZeroplaneError
from ....feedback import Feedback
from ....text.decoding import LEGACY_ENCODING, detect_encoding
from ..table import Cells, NotMastData, Table, require_size
from .layout import Layout, find_layout, is_record
from .lines import BLANKS, blocks, logical_lines, rank_separators, split_cells
from .refusals import refuse_text

HEAD_BYTES = 2**18
HEAD_LINES = 2000
CODE_PAGES = (LEGACY_ENCODING, "cp1250", "cp1251", "gb18030", "cp932", "cp949", "cp850", "mac-roman")
RARE = 0.02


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

    @property
    def decimal(self) -> str:
        cells = " ".join(cell for column in self.layout.columns for cell in column.sample[:20])
        commas, points = (len(re.findall(rf"(?<![\d.,:])\d+\{mark}\d+(?![\d.,:])", cells)) for mark in ",.")
        return "," if commas > points else "."


@dataclass
class Faults:
    """Numbers of the lines that do not have the cells of the header."""

    dropped: list[int] = field(default_factory=list)
    short: list[int] = field(default_factory=list)


def text_table(content: Content, named: Collection[str]) -> Table:
    with content.open() as stream:
        head = next(blocks(stream, HEAD_BYTES), b"")
    refuse_text(content.name, head)
    dialect = _dialect(head, named)
    if dialect is None:
        raise NotMastData(
            f"{content.name} has no table of records: no row of column names with rows of numbers below it. "
            "Check that it is the right file, and that it has a header and at least one record."
        )
    layout = dialect.layout
    return Table(
        content.name, layout.columns, partial(_load, content, dialect), layout.about, dialect.decimal
    )


def _dialect(head: bytes, named: Collection[str]) -> Dialect | None:
    """A legacy code page does not declare itself; the one in which most names are recognised is taken."""
    encodings = CODE_PAGES if detect_encoding(head) == LEGACY_ENCODING else ("utf-8",)
    best = None
    for encoding in encodings:
        lines = head.decode(encoding, "replace").split("\n")[:HEAD_LINES]
        starts, texts = zip(*logical_lines(lines))
        for separator in rank_separators(texts)[:2]:
            layout = find_layout(_Rows(texts, separator), named)
            if layout and (best is None or layout.score > best.layout.score):
                first = starts[layout.first_record]
                length = float(np.mean([len(line) + 1 for line in lines[first:]]))
                best = Dialect(layout, separator, encoding, first, length)
            if best and best.layout.score > 2:
                break
        if best and all(column.label.replace("°", "").isascii() for column in best.layout.columns):
            break
    return best


class _Rows(Sequence[list[str]]):
    """Splits lines only when they are looked at, since the header is usually near the top."""

    def __init__(self, lines: Sequence[str], separator: str) -> None:
        self.lines, self.separator = lines, separator

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, index):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN204
        if isinstance(index, slice):
            return [split_cells(line, self.separator) for line in self.lines[index]]
        return split_cells(self.lines[index], self.separator)


def _load(content: Content, dialect: Dialect, positions: Sequence[int], feedback: Feedback) -> list[Cells]:
    require_size(content.name, content.size / dialect.line_length / 1.2, content.size)
    frames, faults, done, count = [], Faults(), 0, 0
    decimal = dialect.decimal
    for block, first_line, regular in _record_blocks(content, dialect):
        feedback.progress(min(1.0, done / max(content.size, 1)))
        done += len(block)
        if not regular:
            block = _mend(block, first_line, dialect, faults)
        if block and not block.isspace():
            frames.append(_parse(content.name, block, dialect, decimal, positions))
            count += len(frames[-1])
        require_size(content.name, count, done)
    _report(content.name, faults, count, feedback)
    return [
        np.concatenate([frame[position].to_numpy() for frame in frames] or [np.empty(0)])
        for position in positions
    ]


def _record_blocks(content: Content, dialect: Dialect) -> Iterator[tuple[bytes, int, bool]]:
    """Blocks in UTF-8, each with the number of its first line and whether all its lines are of full width."""
    skip, line = dialect.first_line, dialect.first_line + 1
    with content.open() as stream:
        for block in blocks(stream):
            if skip:
                block, skip = block.split(b"\n", skip)[-1], 0
            if not block.isascii() and detect_encoding(block) == LEGACY_ENCODING:
                encoding = LEGACY_ENCODING if dialect.encoding == "utf-8" else dialect.encoding
                block = block.decode(encoding, "replace").encode()
            codes = np.frombuffer(block, np.uint8)
            lines = np.count_nonzero(codes == ord("\n")) + (not block.endswith(b"\n"))
            separators = np.count_nonzero(codes == ord(dialect.separator))
            regular = separators == lines * (dialect.layout.width - 1) and dialect.separator != BLANKS
            yield block, line, regular and b"\0" not in block and b"#" not in block
            line += int(lines)


def _mend(block: bytes, first_line: int, dialect: Dialect, faults: Faults) -> bytes:
    """The block without comments and without rows whose cells may have slipped into other columns."""
    separator, width = dialect.separator, dialect.layout.width
    widest = max(width, len(dialect.layout.columns))
    kept, short = {}, []
    for index, line in logical_lines(block.decode("utf-8", "replace").replace("\0", "").split("\n")):
        if (line.startswith("#") and not line.upper().startswith("#N")) or not line.strip():
            continue
        if separator != BLANKS and line.count(separator) == width - 1 and '"' not in line:
            kept[index] = line
            continue
        cells = line.split() if separator == BLANKS and '"' not in line else split_cells(line, separator)
        if len(cells) != width and not is_record(cells):
            continue
        if any(cells[widest:]) or (separator == BLANKS and len(cells) < width):
            faults.dropped.append(first_line + index)
            continue
        kept[index] = _joined(cells[:widest], separator)
        if len(cells) < width:
            short.append(index)
    # Many short rows come from a program that leaves out empty last cells; a few are damaged.
    if len(short) <= max(1, RARE * len(kept)):
        faults.dropped += [first_line + index for index in short if kept.pop(index)]
    else:
        faults.short += [first_line + index for index in short]
    return "\n".join(kept.values()).encode()


def _joined(cells: Sequence[str], separator: str) -> str:
    if separator == BLANKS:
        return "\t".join(cells)
    return separator.join('"' + cell.replace('"', '""') + '"' for cell in cells)


def _parse(name: str, block: bytes, dialect: Dialect, decimal: str, positions: Sequence[int]) -> pd.DataFrame:
    separator = "\t" if dialect.separator == BLANKS else dialect.separator
    width = max(dialect.layout.width, len(dialect.layout.columns))
    columns = dialect.layout.columns
    texts = {index: object for index in positions if any(re.match(r"0\d", c) for c in columns[index].sample)}
    try:
        return pd.read_csv(
            io.BytesIO(separator.join(map(str, range(width))).encode() + b"\n" + block),
            sep=separator,
            header=0,
            names=range(width),
            usecols=positions,
            dtype=texts,
            index_col=False,
            decimal=decimal,
            na_values=["NAN"],
            skipinitialspace=True,
            low_memory=False,
            encoding_errors="replace",
        )
    except ValueError as error:
        raise ZeroplaneError(
            f"{name} cannot be read as a table ({error}). Look for an unclosed quote."
        ) from None


def _report(name: str, faults: Faults, count: int, feedback: Feedback) -> None:
    if len(faults.dropped) > count:
        raise ZeroplaneError(
            f"{name}: most rows, such as line {faults.dropped[0]}, have another number of cells than the "
            "header. Save the table again with a separator that the values do not contain."
        )
    for lines, outcome in (
        (faults.dropped, "have more or fewer cells than the others and were left out"),
        (faults.short, "end early; their last cells were taken as empty"),
    ):
        if lines:
            feedback.warn(f"{name}: {len(lines):,} rows {outcome} (the first is line {min(lines)}).")
