"""Measures that sections do not give, taken from a surface's triangles (triangle, corner, axis)."""

import numpy as np

from series60.arrays import Array


def area_vectors(triangles: Array) -> Array:
    """Each triangle's normal, as long as its area."""
    return np.asarray(np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2)


def areas(triangles: Array) -> Array:
    return np.asarray(np.linalg.norm(area_vectors(triangles), axis=1))


def fraction_below(corners: Array, level: float | Array) -> Array:
    """The fraction of each triangle's area that lies under a level, from its corners' heights in rising order."""
    low, middle, high = corners.T
    with np.errstate(divide="ignore", invalid="ignore"):
        lower_tip = (level - low) ** 2 / ((middle - low) * (high - low))
        upper_tip = (high - level) ** 2 / ((high - middle) * (high - low))
    return np.select([level <= low, level >= high, level < middle], [0.0, 1.0, lower_tip], 1 - upper_tip)


def waterline(triangles: Array, level: float) -> Array:
    """Points (rows of x, y, z) where edges rise to a level. There are none if the body is under water."""
    heights = triangles[..., 2]
    cut = triangles[(heights.min(axis=1) < level) & (heights.max(axis=1) >= level)]
    start, end = cut.reshape(-1, 3), np.roll(cut, 1, axis=1).reshape(-1, 3)
    crossing = (start[:, 2] < level) != (end[:, 2] < level)
    start, end = start[crossing], end[crossing]
    return np.asarray(start + (end - start) * ((level - start[:, 2]) / (end[:, 2] - start[:, 2]))[:, None])


def bounds(triangles: Array) -> tuple[Array, Array]:
    """The minimum and the maximum x, y and z."""
    by_axis = np.ascontiguousarray(triangles.reshape(-1, 3).T)  # numpy reduces long rows far faster than columns.
    return by_axis.min(axis=1), by_axis.max(axis=1)
