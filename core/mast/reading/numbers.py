"""Columns of cells as numbers."""

from __future__ import annotations

import re
from unicodedata import normalize

import numpy as np
import pandas as pd

from ...physics.arrays import FloatArray
from ...text.cells import EMPTY_MARKERS
from .table import Cells

MISSING_TEXT = EMPTY_MARKERS | {
    *(".", "?", "*", "x", "m", "nd", "n.a.", "n.d.", "k.a.", "nat", "-nan", "<na>", "nil", "–", "—"),
    *("missing", "nodata", "no data", "#na", "#nv", "#n/d", "#value!", "#div/0!", "#num!", "#ref!"),
}
USUAL_MARKER = -9999
MISSING_NUMBERS = (-99, -99.9, -99.99, -6999, -7999, 6999, 7999, -8888, -32767, -32768)
MISSING_NINES = (999, 9999, 99999, 999999, 9999999)
FILL_VALUES_FROM = 1e30
GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
ACCOUNTANTS_MINUS = re.compile(r"^\((\d[\d.,eE-]*)\)$|^(\d[\d.,eE-]*)-$")
SURELY_GROUPED = re.compile(r"-?[69].999|1.9\d\d|2.0\d\d|.*\d\D\d{3}\D\d{3}")  # markers, years and millions


def is_missing(text: str) -> bool:
    return text.casefold() in MISSING_TEXT or not text.strip("-*/#")


def distinct_texts(cells: Cells) -> tuple[Cells, list[str]]:
    """The different cells as trimmed text, and each cell's place among them. An empty cell is ''."""
    codes, distinct = pd.factorize(cells)
    return codes, [*(str(cell).strip() for cell in distinct), ""]


def to_floats(cells: Cells, decimal: str = ".") -> tuple[FloatArray, list[str]]:
    """The numbers, NaN where a cell is none, and the different texts that are neither number nor marker."""
    if cells.dtype.kind in "fiub":
        return cells.astype(float), []
    codes, texts = distinct_texts(cells)
    cleaned = [
        re.sub(r"[\s'’]", "", normalize("NFKC", text)).replace("−", "-").replace("–", "-") for text in texts
    ]
    cleaned = [ACCOUNTANTS_MINUS.sub(r"-\1\2", text) for text in cleaned]
    grouping = _grouping_mark(cleaned, decimal)
    numbers = np.array([_parse(text.replace(grouping, "").replace(",", ".")) for text in cleaned])
    unread = [text for text, number in zip(texts, numbers) if np.isnan(number) and not is_missing(text)]
    return numbers[codes], unread


def _grouping_mark(texts: list[str], decimal: str) -> str:
    """The mark that separates thousands in this column, or '' where points and commas are all decimal."""
    for text in texts:
        if "," in text and "." in text and not np.isnan(_parse(text.replace(",", "").replace(".", ""))):
            return "," if text.rindex(",") < text.rindex(".") else "."
    other = "," if decimal == "." else "."
    marked = [text for text in texts if other in text and not is_missing(text)]
    grouped = all(GROUPED[other].fullmatch(text) for text in marked)
    sure = len(marked) < len(texts) - 1 or all(map(SURELY_GROUPED.fullmatch, marked))
    return other if grouped and sure else ""


def _parse(text: str) -> float:
    try:
        return float(re.sub(r"(?<=[\d.])[dD](?=[-+]?\d)", "e", text).rstrip("°"))
    except ValueError:
        return np.nan


def without_markers(numbers: FloatArray) -> FloatArray:
    """NaN in place of the numbers that stand for a missing value, such as -9999 and 999.9."""
    cleaned = np.where(numbers == USUAL_MARKER, np.nan, numbers)
    large = np.flatnonzero(((cleaned <= -99) | (cleaned >= 999)) & np.isfinite(cleaned))
    size = np.minimum(np.abs(cleaned[large]), FILL_VALUES_FROM)
    whole, fraction = np.divmod(size, 1)
    nines = np.isin(whole, MISSING_NINES) & np.isin(np.round(fraction, 3), (0, 0.9, 0.99, 0.999))
    listed = np.isin(np.round(size * np.sign(cleaned[large]), 3), MISSING_NUMBERS)
    cleaned[large[nines | listed | (size == FILL_VALUES_FROM)]] = np.nan
    return cleaned
