"""The heel at which a deck edge or an opening goes under."""

import math
from collections.abc import Sequence

import numpy as np

from series60.arrays import Array
from series60.hull import Floating

_FINE_POWERS = np.vander(np.linspace(0.0, 1.0, 65), 4, increasing=True)


def immersion_angle(afloat: Floating, points: Array) -> float:
    """The first heel at which one of the points reaches the water, or infinity if none does.

    ``afloat`` starts upright and heels one way; the result is a positive number of degrees. Between its angles
    each point's height is a cubic, so half a degree apart they give about 1e-6°.
    """
    return float(immersion_angles([afloat], points)[0])


def immersion_angles(loads: Sequence[Floating], points: Array) -> Array:
    """The same for each of several loads that were floated at the same heels."""
    heights, angles = np.array([each.heights(points) for each in loads]), np.abs(loads[0].angles)
    is_wet = np.asarray((heights <= 0).any(axis=2))
    found, rows = np.where(is_wet[:, 0], 0.0, math.inf), np.flatnonzero(is_wet.any(axis=1) & ~is_wet[:, 0])
    if len(rows):
        wet, count = is_wet[rows].argmax(axis=1), min(len(angles), 4)
        nearby = np.maximum(np.minimum(wet - 2, len(angles) - 4), 0)[:, None] + np.arange(count)
        low, step = angles[wet - 1], angles[wet] - angles[wet - 1]
        nodes = (angles[nearby] - low[:, None]) / step[:, None]
        cubics = np.linalg.solve(nodes[..., None] ** np.arange(count), heights[rows[:, None], nearby])
        fine = _FINE_POWERS[:, :count] @ cubics
        lowest = np.where(heights[rows, wet][:, None] <= 0, fine, math.inf).min(axis=2)
        parts = [np.interp(0.0, each, _FINE_POWERS[:, 1]) for each in -np.minimum.accumulate(lowest, axis=1)]
        found[rows] = low + step * parts
    return found
