"""The project's one error type, and the checks that raise it for a setting out of range."""

from __future__ import annotations

import math
from collections.abc import Collection


class ZeroplaneError(Exception):
    """Bad input. The message names the file, column or layer, what is wrong, and what to do."""


class Cancelled(ZeroplaneError):
    """The user stopped the run."""

    def __init__(self, message: str = "Cancelled. No output was written.") -> None:
        super().__init__(message)


def require_positive(name: str, value: float | None) -> None:
    """Refuse a setting that is given and not a finite number above 0."""
    if value is not None and not 0 < value < math.inf:
        raise ZeroplaneError(f"{name} must be above 0, but it is {value:g}.")


def require_range(name: str, value: float | None, low: float, high: float = math.inf) -> None:
    """Refuse a setting that is given and not a finite number from low to high."""
    if value is not None and not (math.isfinite(value) and low <= value <= high):
        wanted = f"{low:g} or more" if math.isinf(high) else f"between {low:g} and {high:g}"
        raise ZeroplaneError(f"{name} must be {wanted}, but it is {value:g}.")


def require_choice(name: str, value: str | None, choices: Collection[str]) -> None:
    """Refuse a setting that is given and not one of the choices."""
    if value is not None and value not in choices:
        raise ZeroplaneError(f"{name} must be one of {', '.join(choices)}, but it is '{value}'.")
