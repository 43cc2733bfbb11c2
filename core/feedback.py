"""How the core logs, reports progress and learns that it was cancelled."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from .errors import Cancelled

T = TypeVar("T")
LOGGER = logging.getLogger("zeroplane")


@dataclass(frozen=True)
class Feedback:
    """By default messages go to the 'zeroplane' logger and nothing cancels."""

    info: Callable[[str], None] = field(default_factory=lambda: LOGGER.info)
    warn: Callable[[str], None] = field(default_factory=lambda: LOGGER.warning)
    on_progress: Callable[[float], None] = field(default_factory=lambda: lambda fraction: None)
    is_cancelled: Callable[[], bool] = field(default_factory=lambda: lambda: False)

    def check(self) -> None:
        """Raise Cancelled if the user asked for it. Long work calls this several times a second."""
        if self.is_cancelled():
            raise Cancelled

    def progress(self, fraction: float) -> None:
        """Report the share of the work that is done, from 0 to 1, and check for cancelling."""
        self.check()
        self.on_progress(fraction)

    def part(self, start: float, end: float) -> Feedback:
        """Feedback for a step that takes up the given stretch of this one's progress."""
        return replace(self, on_progress=lambda fraction: self.on_progress(start + (end - start) * fraction))

    def each(self, items: Sequence[T]) -> Iterator[T]:
        """Iterate, reporting progress before each item."""
        for index, item in enumerate(items):
            self.progress(index / len(items))
            yield item
        self.progress(1.0)

    def split(self, items: Sequence[T]) -> Iterator[tuple[T, Feedback]]:
        """Iterate, giving each item an equal part of the progress."""
        for index, item in enumerate(self.each(items)):
            yield item, self.part(index / len(items), (index + 1) / len(items))


LOGGING = Feedback()
