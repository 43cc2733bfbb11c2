"""Timing, and the rows of the benchmark's table."""

from __future__ import annotations

import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

DATA = Path(os.environ["ZEROPLANE_DATA"])
# A child's peak memory starts at that of its parent, so a small process starts qgis_process and measures it.
GO_BETWEEN = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=sys.stderr, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def best_of(*works: Callable[[], object], repeats: int = 3) -> list[float]:
    """The shortest time of each piece of work, in seconds. They take turns, so a busy spell hits all alike."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(repeats):
        for work, taken in zip(works, times):
            start = time.perf_counter()
            work()
            taken.append(time.perf_counter() - start)
    return [min(taken) for taken in times]


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: float  # peak resident memory


def qgis_process(*arguments: object) -> Usage:
    """Run qgis_process, with the plugin enabled, to its successful end."""
    command = [sys.executable, "-S", "-c", GO_BETWEEN, os.environ["QGIS_PROCESS"], *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"qgis_process failed:\n{done.stderr}")
    seconds, kilobytes = map(float, done.stdout.split())
    return Usage(seconds, kilobytes / 1024)


def row(work: str, measured: str, beside: str, result: str, target: str, holds: bool) -> None:
    print(
        f"| {work} | {measured} | {beside} | {result} | {target} | {'yes' if holds else '**no**'} |",
        flush=True,
    )


def skipped(work: str, reason: str) -> None:
    print(f"| {work} | not measured: {reason} | | | | |", flush=True)
