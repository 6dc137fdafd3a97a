"""Kernels that evaluate fitted lines and cross curves: tensor splines, and the affine transform to any breadth."""

import math

import numpy as np

from series60.arrays import Array
from series60.compiled import helper, kernel

OVERRUN = 0.01
"""How far past its ends a spline is followed, over its span, so that a gradient at an end sees both sides."""
Weights = tuple[int, float, float, float, float]


@helper
def _weights(knots: Array, at: float) -> Weights:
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


@helper
def _reduce(net: Array, first: Weights, second: Weights, start: int, end: int, line: Array) -> None:
    """Sum a net over its first two variables. What is left, from ``start`` to ``end``, is a spline in the third."""
    (i, a0, a1, a2, a3), (j, b0, b1, b2, b3) = first, second
    # Unsigned indices need no check for a negative one, which lets the compiler vectorise the loop.
    for at in range(np.uint64(start), np.uint64(end)):
        total = 0.0
        for a, weight in enumerate((a0, a1, a2, a3), i):
            total += weight * (
                b0 * net[a, j, at] + b1 * net[a, j + 1, at] + b2 * net[a, j + 2, at] + b3 * net[a, j + 3, at]
            )
        line[at] = total


@helper
def _extend(
    net: Array, first: Weights, second: Weights, low: int, count: int, start: int, end: int, line: Array
) -> tuple[int, int]:
    """Reduce ``count`` places of a line from ``low`` on. Those from ``start`` to ``end`` are done already."""
    if start == end:
        start = end = low
    if low < start:
        _reduce(net, first, second, low, start, line)
    if low + count > end:
        _reduce(net, first, second, end, low + count, line)
    return min(start, low), max(end, low + count)


@helper
def _value(line: Array, weights: Weights, node: int, offset: int | np.uint64) -> float:
    """One of the values of a spline in one variable, which has so many at each ``node``."""
    first, step = np.uint64(weights[0] * node) + np.uint64(offset), np.uint64(node)
    near, far = weights[1] * line[first] + weights[2] * line[first + step], first + step + step
    return float(near + weights[3] * line[far] + weights[4] * line[far + step])


@kernel
def add_lines(knots: tuple[Array, Array, Array], net: Array, hulls: Array, shares: Array, found: Array) -> None:
    """Fix the first two variables of several splines at each hull's, and add shares of them to that hull's lines.

    ``hulls`` has a row for each of the two variables. The last axis of ``net`` runs over the third variable's node,
    the spline and the value. ``shares`` runs over spline, line and hull, and ``found`` over hull, line, node and value.
    """
    line, (_, lines, nodes, size) = np.empty(net.shape[2]), found.shape
    for hull in range(len(found)):
        _reduce(net, _weights(knots[0], hulls[0, hull]), _weights(knots[1], hulls[1, hull]), 0, len(line), line)
        for spline in range(len(shares)):
            for into in range(lines):
                share = shares[spline, into, hull]
                if share != 0.0:
                    for node in range(nodes):
                        first = np.uint64((node * len(shares) + spline) * size)
                        for value in range(np.uint64(size)):
                            found[hull, into, node, value] += share * line[first + value]


@kernel
def along_lines(knots: Array, lines: Array, at: Array, shares: Array, found: Array) -> None:
    """The first values of each hull's first line, with a share of its second.

    ``at`` and ``shares`` run over row and hull, and ``found`` over value, row and hull.
    """
    for hull in range(len(lines)):
        for row in range(len(at)):
            node, w0, w1, w2, w3 = _weights(knots, at[row, hull])
            for value in range(len(found)):
                total = 0.0
                for index, weight in enumerate((w0, w1, w2, w3), node):
                    total += weight * (lines[hull, 0, index, value] + shares[row, hull] * lines[hull, 1, index, value])
                found[value, row, hull] = total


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
    node, line = len(shares) * size, np.empty(net.shape[2])
    for column in range(columns.shape[1]):
        first, second = _weights(knots[0], columns[0, column]), _weights(knots[1], columns[1, column])
        start = end = len(line)
        for row in range(len(third)):
            weights = _weights(knots[2], third[row, column])
            start, end = _extend(net, first, second, weights[0] * node, 4 * node, start, end, line)
            for spline in range(len(shares)):
                for value in range(np.uint64(size)):
                    own = _value(line, weights, node, np.uint64(spline * size) + value)
                    found[row, column, value] += shares[spline, row, column] * own


@kernel
def cut_sections(knots: tuple[Array, Array, Array], net: Array, hulls: Array, x: Array, z: Array, found: Array) -> None:
    """The half-breadth at each height z and station x and, if there is room in ``found``, the area and moment under it.

    ``hulls`` has rows of CB, L, B and T. ``x`` runs over station and hull, ``z`` over height, station and hull, and
    ``found`` over those three figures and the axes of ``z``. The spline is over CB, x/L and the root of z/T. It gives
    the breadth over B, the area over B·z and its moment over B·z². Above its last knot a hull is wall-sided.
    """
    line, count, highest = np.empty(net.shape[2]), len(found), knots[2][-1] ** 2
    for hull in range(hulls.shape[1]):
        length, breadth, draught = hulls[1, hull], hulls[2, hull], hulls[3, hull]
        block = _weights(knots[0], hulls[0, hull])
        for station in range(len(x)):
            along, start, end = _weights(knots[1], x[station, hull] / length), len(line), len(line)
            for row in range(len(z)):
                height = max(z[row, station, hull], 0.0)
                within = min(height, highest * draught)
                up = _weights(knots[2], math.sqrt(within / draught))
                start, end = _extend(net, block, along, up[0] * count, 4 * count, start, end, line)
                across = breadth * max(_value(line, up, count, 0), 0.0)
                found[0, row, station, hull] = across / 2
                if count > 1:
                    under, above = breadth * within, across * (height - within)
                    found[1, row, station, hull] = under * max(_value(line, up, count, 1), 0.0) + above
                    moment = under * within * max(_value(line, up, count, 2), 0.0)
                    found[2, row, station, hull] = moment + above * (height + within) / 2


@kernel
def stretched_cross_curves(
    breaks: Array, powers: Array, coefficients: Array, first: int, stretch: Array, heels: Array, kn: Array
) -> None:
    """KN at rising heels of hulls ``stretch`` times as broad as their bases (Oleksiewicz 4.29 and 4.30).

    From its ``first`` column on, each row of ``coefficients`` is the base hull's t(φ₀), the height of B, whose slope is
    −KN. In the piece that starts at ``breaks[i]``, ``powers[i]`` turns the coefficients from the i-th on into a
    polynomial. With more rows than hulls, the hulls come round again in the same order.
    """
    sines, cosines, weights = np.empty(len(heels)), np.empty(len(heels)), np.empty(powers.shape[2])
    for index in range(len(heels)):
        sines[index], cosines[index] = math.sin(heels[index]), math.cos(heels[index])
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
                    total += weights[local] * coefficients[row, first + piece + local]
                kn[row, index] = total
