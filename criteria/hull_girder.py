"""The still-water bending moment that a hull girder of the least rule modulus can bear."""

import numpy as np

from criteria.condition import GRAVITY
from series60.arrays import Value

ALONG = ((0.1, 0.3, 0.7, 0.9), (0.15, 1.0, 1.0, 0.15))
"""x/L, and the part of the midship moment that is allowed there."""


def still_water_moments(length: Value, breadth: Value, block_coefficient: Value) -> tuple[Value, Value]:
    """Sagging and hogging amidships (t·m), both positive: what IACS UR S7's modulus has left after UR S11's waves."""
    block = np.maximum(block_coefficient, 0.6)
    shortfall = np.maximum(300 - length, 0) / 100 + np.maximum(length - 350, 0) / 150
    wave_coefficient = np.where(length < 90, 0.0856 * length, np.maximum(10.75 - shortfall**1.5, 1.0))
    size = wave_coefficient * length**2 * breadth / GRAVITY
    return 0.065 * size * (block + 0.7), size * (0.1225 - 0.015 * block)
