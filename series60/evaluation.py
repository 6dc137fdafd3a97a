"""Kernels that evaluate the fitted cross curves: tensor splines, and the affine transform to any breadth."""

import math

import numpy as np

from series60.arrays import Array
from series60.compiled import helper, kernel

OVERRUN = 0.01
"""How far past its ends a spline is followed, over its span, so that a gradient at an end sees both sides."""


@helper
def _weights(knots: Array, at: float) -> tuple[int, float, float, float, float]:
    """The index of the first of the four cubic B-splines that are not zero at a point, and their values (de Boor)."""
    margin = OVERRUN * (knots[-1] - knots[0])
    at = min(max(at, knots[0] - margin), knots[-1] + margin)
    span, last = 3, len(knots) - 5
    while span < last:
        middle = (span + last + 1) // 2
        span, last = (middle, last) if knots[middle] <= at else (span, middle - 1)
    left1, left2, left3 = at - knots[span], at - knots[span - 1], at - knots[span - 2]
    right1, right2, right3 = knots[span + 1] - at, knots[span + 2] - at, knots[span + 3] - at
    low, high = right1 / ((right1 + left1) * (right1 + left2)), left1 / ((right1 + left1) * (right2 + left1))
    a, b, c = right1 * low / (right1 + left3), (left2 * low + right2 * high) / (right2 + left2), left1 * high
    c /= right3 + left1
    return span - 3, right1 * a, left3 * a + right2 * b, left2 * b + right3 * c, left1 * c


@kernel
def add_splines(
    knots: tuple[Array, Array, Array], net: Array, columns: Array, third: Array, shares: Array, found: Array
) -> None:
    """Add a weighted sum of cubic splines in three variables to ``found``, which runs over row, column and value.

    The points of a column have the first two variables in common, so those are summed over once for them all.
    ``columns`` has a row for each of the two. ``third`` runs over row and column, and ``shares`` over spline, row
    and column. The last axis of ``net`` runs over the third variable's node, the spline and the value.
    """
    size = found.shape[2]
    node = len(shares) * size
    line, firsts, weights = np.empty(net.shape[2]), np.empty(len(third), np.int64), np.empty((len(third), 4))
    for column in range(columns.shape[1]):
        start, end = len(line), 0
        for row in range(len(third)):
            k, weights[row, 0], weights[row, 1], weights[row, 2], weights[row, 3] = _weights(
                knots[2], third[row, column]
            )
            firsts[row], start, end = k * node, min(start, k * node), max(end, (k + 4) * node)
        i, a0, a1, a2, a3 = _weights(knots[0], columns[0, column])
        j, b0, b1, b2, b3 = _weights(knots[1], columns[1, column])
        # Unsigned indices need no check for a negative one, which lets the compiler vectorise these loops.
        needed = range(np.uint64(start), np.uint64(end))
        for at in needed:
            line[at] = 0.0
        for a, outer in enumerate((a0, a1, a2, a3), i):
            w0, w1, w2, w3 = outer * b0, outer * b1, outer * b2, outer * b3
            for at in needed:
                line[at] += (
                    w0 * net[a, j, at] + w1 * net[a, j + 1, at] + w2 * net[a, j + 2, at] + w3 * net[a, j + 3, at]
                )
        for row in range(len(third)):
            w0, w1, w2, w3, step = weights[row, 0], weights[row, 1], weights[row, 2], weights[row, 3], np.uint64(node)
            for spline in range(len(shares)):
                share, first = shares[spline, row, column], np.uint64(firsts[row] + spline * size)
                for value in range(np.uint64(size)):
                    low = first + value
                    near, far = w0 * line[low] + w1 * line[low + step], low + step + step
                    found[row, column, value] += share * (near + w2 * line[far] + w3 * line[far + step])


@kernel
def stretched_cross_curves(
    breaks: Array, powers: Array, coefficients: Array, stretch: Array, heels: Array, kn: Array
) -> None:
    """KN at rising heels of hulls ``stretch`` times as broad as their bases (Oleksiewicz 4.29 and 4.30).

    Each row of ``coefficients`` is the base hull's t(φ₀), the height of B, whose slope is −KN. In the piece that
    starts at ``breaks[i]``, ``powers[i]`` turns the coefficients from the i-th on into a polynomial. With more
    rows than hulls, the hulls come round again in the same order.
    """
    sines, cosines, weights = np.sin(heels), np.cos(heels), np.empty(powers.shape[2])
    for hull in range(len(stretch)):
        ratio, piece = stretch[hull], 0
        for index in range(len(heels)):
            sin, cos = sines[index], cosines[index]
            base_heel = math.atan(ratio * sin / cos)
            while piece < len(breaks) - 2 and breaks[piece + 1] <= base_heel:
                piece += 1
            past, scale = base_heel - breaks[piece], 1.0 / math.sqrt(cos * cos + ratio * ratio * sin * sin)
            for local in range(len(weights)):  # What each coefficient adds to KN.
                height = lever = 0.0
                for power in range(powers.shape[1]):
                    lever, height = lever * past - height, height * past + powers[piece, power, local]
                weights[local] = scale * (ratio * lever + (1.0 - ratio * ratio) * sin * cos * height)
            for row in range(hull, len(kn), len(stretch)):
                total = 0.0
                for local in range(len(weights)):
                    total += weights[local] * coefficients[row, piece + local]
                kn[row, index] = total
