"""The still-water bending moment that a hull girder of the least rule modulus can bear."""

from criteria.condition import GRAVITY

ALONG = ((0.1, 0.3, 0.7, 0.9), (0.15, 1.0, 1.0, 0.15))
"""x/L, and the part of the midship moment that is allowed there."""


def still_water_moments(length: float, breadth: float, block_coefficient: float) -> tuple[float, float]:
    """Sagging and hogging amidships (t·m), both positive: what IACS UR S7's modulus has left after UR S11's waves."""
    block, shortfall = max(block_coefficient, 0.6), max(300 - length, 0) / 100 + max(length - 350, 0) / 150
    wave_coefficient = 0.0856 * length if length < 90 else 10.75 - shortfall**1.5
    size = wave_coefficient * length**2 * breadth / GRAVITY
    return 0.065 * size * (block + 0.7), size * (0.1225 - 0.015 * block)
