"""Outputs are written aside and moved into place together, so a failed run changes nothing."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path

from .errors import ZeroplaneError

# Files beside an earlier output that would describe the new one wrongly: statistics, overviews, journals.
STALE_ENDINGS = (".aux.xml", ".ovr", ".msk", "-wal", "-shm")
STALE_SHAPEFILE_SUFFIXES = (".shp", ".shx", ".prj", ".qix", ".sbn", ".sbx")


class Staging:
    """Context manager: write to the paths that `stage` gives; leaving without an error publishes them."""

    def __init__(self, inputs: Iterable[Path] = ()) -> None:
        self._inputs = {Path(path).resolve() for path in inputs}
        self._folders: dict[Path, Path] = {}

    def __enter__(self) -> Staging:
        return self

    def __exit__(self, error_type: object, error: BaseException | None, traceback: object) -> None:
        try:
            if error is None:
                self._publish()
        finally:
            for folder in self._folders.values():
                shutil.rmtree(folder, ignore_errors=True)

    def stage(self, output: str | Path) -> Path:
        """A path of the same name to write to. Files written beside it are published beside the output."""
        target = Path(output).resolve()
        self._check(target)
        try:
            folder = Path(tempfile.mkdtemp(prefix=".zeroplane-", dir=target.parent))
        except OSError as error:
            raise _unwritable(target, error.strerror) from error
        self._folders[target] = folder
        (folder / "new").mkdir()
        (folder / "old").mkdir()
        return folder / "new" / target.name

    def _check(self, target: Path) -> None:
        if target in self._inputs:
            raise _unwritable(target, "it is also an input of this run")
        if target in self._folders:
            raise _unwritable(target, "two outputs have this same path")
        if not target.parent.is_dir():
            raise _unwritable(target, f"the folder {target.parent} does not exist")
        if target.exists() and not target.is_file():
            raise _unwritable(target, "it is a folder or a device, not a file")
        if target.exists() and not os.access(target, os.W_OK):
            raise _unwritable(target, "the file is read-only")

    def _publish(self) -> None:
        done: list[tuple[Path, Path]] = []
        for target, folder in self._folders.items():
            try:
                for source, destination in _moves(target, folder):
                    source.replace(destination)
                    done.append((source, destination))
            except OSError as error:
                for source, destination in reversed(done):
                    destination.replace(source)
                raise _unwritable(target, f"{error.strerror}; it may be open in another program") from error


def _moves(target: Path, folder: Path) -> list[tuple[Path, Path]]:
    """Earlier files out of the way first, then the new ones in."""
    written = sorted((folder / "new").iterdir())
    if not written:
        return []
    names = {path.name for path in written} | {target.name + ending for ending in STALE_ENDINGS}
    if target.suffix.lower() == ".shp":
        names |= {target.stem + suffix for suffix in STALE_SHAPEFILE_SUFFIXES}
    earlier = [target.parent / name for name in sorted(names) if (target.parent / name).is_file()]
    return [(path, folder / "old" / path.name) for path in earlier] + [
        (path, target.parent / path.name) for path in written
    ]


def _unwritable(target: Path, reason: str | None) -> ZeroplaneError:
    return ZeroplaneError(f"Cannot write {target}: {reason}. Choose another output path.")
