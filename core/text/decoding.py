"""From the bytes of a text file to its text."""

from __future__ import annotations

import codecs
from pathlib import Path

from ..errors import ZeroplaneError

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
LEGACY_ENCODING = "cp1252"


def detect_encoding(data: bytes) -> str:
    """The encoding of a file, or of its start. What is not Unicode is taken as Western European."""
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        if not data.isascii():
            codecs.getincrementaldecoder("utf-8")().decode(data, final=False)
    except UnicodeDecodeError:
        return LEGACY_ENCODING
    return "utf-8"


def read_bytes(path: Path, limit: int = -1) -> bytes:
    """A file's bytes, or its first `limit` ones, with a clear error where it cannot be opened."""
    try:
        with Path(path).open("rb") as file:
            return file.read(limit)
    except OSError as error:
        raise ZeroplaneError(f"Cannot read {path}: {error.strerror}. Check the path.") from error


def read_text(path: Path) -> str:
    """A whole text file, in whatever encoding it has."""
    data = read_bytes(path)
    return data.decode(detect_encoding(data), errors="replace")
