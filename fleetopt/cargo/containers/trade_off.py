"""The curve of what can be carried of two container types together."""

from collections.abc import Callable

import numpy as np

from series60.arrays import Array

MAX_CORNERS = 2000


def corners(start: Array, end: Array, farthest: Callable[[Array], Array], tolerance: float) -> Array:
    """The corners of a convex set, as rows, clockwise about the origin from one of them to another.

    ``farthest`` gives the set's farthest point in a direction. An edge is done when no point lies more than
    ``tolerance`` beyond it, so the curve is exact and not sampled. It may rise before it falls: heavy boxes
    amidships or low down can make room for more light ones.
    """
    found, pending = [start], [end]
    while pending:
        left, right = found[-1], pending[-1]
        normal = np.array([left[1] - right[1], right[0] - left[0]])
        if (size := np.hypot(*normal)) > tolerance and len(found) + len(pending) < MAX_CORNERS:
            point = farthest(normal / size)
            if normal @ (point - left) > tolerance * size and _bearing(left) < _bearing(point) < _bearing(right):
                pending.append(point)
                continue
        pending.pop()
        if size > tolerance:
            found.append(right)
    return np.array(found)


def _bearing(point: Array) -> float:
    return float(np.arctan2(point[0], point[1]))
