"""Tiled, compressed GeoTIFF, written window by window."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ... import __version__
from ..errors import ZeroplaneError
from .backend import BLOCK, BackendError, backend
from .grid import Grid

NODATA = -9999.0
# GDAL would otherwise hold written blocks until they fill a twentieth of the machine's memory.
FLUSH_BYTES = 32 << 20


class Band(NamedTuple):
    name: str
    unit: str = "m"


class RasterWriter:
    """Context manager for one file of 32-bit floats, to be used from one thread.

    `metadata` records the method and its settings; those that are None are left out. Cells that are never
    written are nodata. Windows whose sides are multiples of BLOCK cells are the fastest to write.
    """

    def __init__(
        self, path: str | Path, grid: Grid, bands: Sequence[Band], metadata: Mapping[str, object] | None = None
    ) -> None:
        self._path, self._grid, self._bands, self._unflushed = Path(path), grid, len(bands), 0
        if self._path.suffix.lower() not in (".tif", ".tiff"):
            raise ZeroplaneError(
                f"Cannot write {self._path.name}: rasters are written as GeoTIFF. End the name in .tif; "
                "exportgrid makes other formats from it."
            )
        items = {"SOFTWARE": f"Zeroplane {__version__}", **(metadata or {})}
        texts = {name: str(value) for name, value in items.items() if value is not None}
        with self._errors():
            self._output = backend().Output(str(path), grid, len(bands), "float32", NODATA)
            self._output.label([band.name for band in bands], [band.unit for band in bands], texts)

    def __enter__(self) -> RasterWriter:
        return self

    def __exit__(self, error_type: object, error: BaseException | None, traceback: object) -> None:
        if error is not None:
            with suppress(BackendError):
                self._output.close()
            return
        with self._errors():
            self._output.close()
            self._check_complete()

    def write(self, window: Grid, values: Any, first_band: int = 1) -> None:
        """Write (rows, columns) or (bands, rows, columns) values to a window of the grid. NaN is nodata."""
        values = np.ascontiguousarray(values, "float32").reshape(-1, *window.shape)
        finite = np.isfinite(values)
        if not finite.all():
            values = np.where(finite, values, np.float32(NODATA))
        with self._errors():
            for band, layer in enumerate(values, start=first_band):
                self._output.write(band, *self._grid.slices(window), layer)
            self._unflushed += values.nbytes
            if self._unflushed >= FLUSH_BYTES:
                self._output.flush()
                self._unflushed = 0

    def _check_complete(self) -> None:
        """GDAL writes blocks late, and does not always say so when the disk is full by then."""
        length = self._path.stat().st_size
        counts = (range(math.ceil(size / BLOCK)) for size in self._grid.shape)
        with closing(backend().Dataset(str(self._path))) as dataset:
            for block in product(range(1, self._bands + 1), *counts):
                offset, size = dataset.block_place(*block)
                if not size or offset + size > length:
                    raise BackendError("the file is incomplete")

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except BackendError as error:
            raise ZeroplaneError(
                f"Cannot write {self._path.name}: {str(error).rstrip('.')}. Check that the disk has room."
            ) from None
