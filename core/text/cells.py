"""Single values in tables and parameters: numbers as people type them, and text kept from being a formula."""

from __future__ import annotations

import math
import re

from ..errors import ZeroplaneError

EMPTY_MARKERS = frozenset({"", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none"})
NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
FORMULA_START = re.compile(r"'*[=+\-@\t\r]")


def to_number(value: object, where: str) -> float | None:
    """A cell as a number, with a decimal point or comma; None where it is empty. `where` names it in errors."""
    if isinstance(value, (int, float)) and not math.isinf(value):
        return None if math.isnan(value) else float(value)
    text = "" if value is None else str(value).strip().replace("\N{MINUS SIGN}", "-")
    if text.casefold() in EMPTY_MARKERS:
        return None
    if not NUMBER.fullmatch(text) or math.isinf(number := float(text.replace(",", "."))):
        raise ZeroplaneError(f"{where} is '{text}', which is not a number. Write it like 0.25 or 0,25.")
    return number


def to_numbers(text: str, where: str) -> list[float]:
    """A list such as '10, 20, 40' or '0,5; 1,5'. Commas are decimal marks only beside semicolons or blanks."""
    text = text.strip().strip("[]()").strip()
    if ";" in text:
        items = text.split(";")
    elif re.search(r"\s", text) and "." not in text:
        if re.search(r"\d,\d", text) and re.search(r",\s|\s,", text):
            raise ZeroplaneError(
                f"{where} is '{text}', in which a comma may or may not be a decimal mark. "
                "Put semicolons between the numbers."
            )
        items = re.split(r",?\s+,?\s*", text)
    else:
        items = re.split(r"[,\s]+", text)
    numbers = (to_number(item, f"An item of {where}") for item in items)
    return [number for number in numbers if number is not None]


def to_text(value: object) -> str:
    """A cell as text, trimmed. A whole number has no decimals, whichever type stored it."""
    if isinstance(value, float):
        return "" if math.isnan(value) else str(int(value) if value.is_integer() else value)
    return "" if value is None else str(value).strip()


def guard_formula(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run when it opens a CSV file."""
    return "'" + text if FORMULA_START.match(text) else text


def unguard_formula(text: str) -> str:
    """Undo `guard_formula`."""
    return text[1:] if text.startswith("'") and FORMULA_START.match(text[1:]) else text
