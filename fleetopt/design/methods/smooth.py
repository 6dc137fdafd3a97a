"""The lesser and greater of two values with the corner rounded, since an optimum likes to settle in a corner."""

import numpy as np

from series60.arrays import Array, Value


def smooth_max(first: Value, second: Value, width: Value) -> Array:
    """Never below the greater, above it by at most ``width/4``, and equal to it once they are ``width`` apart."""
    greater, overlap = np.maximum(first, second), width - np.abs(first - second)
    return np.asarray(greater + _rounding(overlap, width) if np.count_nonzero(overlap > 0.0) else greater)


def smooth_min(first: Value, second: Value, width: Value) -> Array:
    lesser, overlap = np.minimum(first, second), width - np.abs(first - second)
    return np.asarray(lesser - _rounding(overlap, width) if np.count_nonzero(overlap > 0.0) else lesser)


def smooth_step(value: Value, start: float, end: float) -> Array:
    """0 up to ``start``, and 1 from ``end`` on."""
    fraction = np.minimum(np.maximum((value - start) / (end - start), 0.0), 1.0)
    return np.asarray(fraction * fraction * (3 - 2 * fraction))


def smooth_clip(value: Value, low: Value, high: Value, width: Value) -> Array:
    return smooth_min(smooth_max(value, low, width), high, width)


def soft_least(values: Array, width: float) -> Array:
    """Of several rows. Never above the least, and below it by at most ``width`` times the logarithm of their number."""
    least = values.min(axis=0)
    return np.asarray(least - width * np.log(np.exp((least - values) / width).sum(axis=0)))


def _rounding(overlap: Value, width: Value) -> Value:
    overlap = np.maximum(overlap, 0.0)
    overlap *= overlap
    overlap /= 4 * width
    return overlap
