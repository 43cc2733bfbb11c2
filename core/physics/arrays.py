"""Names for the array types used throughout."""

from typing import TYPE_CHECKING, Any, Union

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

    AnyArray = NDArray[Any]
    FloatArray = NDArray[np.floating[Any]]
    IntArray = NDArray[np.integer[Any]]
    BoolArray = NDArray[np.bool_]
    TimeArray = NDArray[np.datetime64]
else:  # numpy 1.20, in older QGIS for macOS, has no NDArray
    AnyArray = FloatArray = IntArray = BoolArray = TimeArray = np.ndarray
Floats = Union[float, FloatArray]
