"""Markdown tables for the validation page."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

DATA = Path(os.environ["ZEROPLANE_DATA"])


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n")
    for cells in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)
