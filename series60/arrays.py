"""The array type that all three packages compute with."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]
Value = Array | float
"""A number, or one for each member of a batch."""


def vector(values: ArrayLike, size: int | None = None) -> Array:
    """A fresh one-dimensional array, broadcast to ``size``: the one type that the kernels are compiled for."""
    if size is None:
        return np.array(values, dtype=np.float64).reshape(-1)
    result = np.empty(size)
    result[:] = values
    return result
