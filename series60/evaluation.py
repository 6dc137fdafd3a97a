"""Kernels that evaluate the fitted cross curves: tensor splines, and the affine transform to any breadth."""

import math

import numpy as np

from series60.arrays import Array
from series60.compiled import helper, kernel

OVERRUN = 0.01
"""How far past its ends a spline is followed, over its span, so that a gradient at an end sees both sides."""


@helper
def _weights(knots: Array, at: float, weights: Array) -> int:
    """The four cubic B-splines that are not zero at a point (Cox and de Boor), and the index of the first."""
    margin = OVERRUN * (knots[-1] - knots[0])
    at = min(max(at, knots[0] - margin), knots[-1] + margin)
    span = 3
    while span < len(knots) - 5 and knots[span + 1] <= at:
        span += 1
    weights[0] = 1.0
    for degree in range(1, 4):
        carried = 0.0
        for index in range(degree):
            right, left = knots[span + index + 1] - at, at - knots[span + index + 1 - degree]
            fraction = weights[index] / (right + left)
            weights[index], carried = carried + right * fraction, left * fraction
        weights[degree] = carried
    return span - 3


@kernel
def tensor_spline(knots: tuple[Array, Array, Array], net: Array, points: Array, found: Array) -> None:
    """A cubic spline in three variables (the rows of ``points``), with a vector of values at each node."""
    first, second, third = np.empty(4), np.empty(4), np.empty(4)
    for row in range(len(found)):
        i = _weights(knots[0], points[0, row], first)
        j = _weights(knots[1], points[1, row], second)
        k = _weights(knots[2], points[2, row], third)
        total = found[row]
        for value in range(len(total)):
            total[value] = 0.0
        for a in range(4):
            for b in range(4):
                outer = first[a] * second[b]
                w0, w1, w2, w3 = outer * third[0], outer * third[1], outer * third[2], outer * third[3]
                nodes = net[i + a, j + b]
                n0, n1, n2, n3 = nodes[k], nodes[k + 1], nodes[k + 2], nodes[k + 3]
                for value in range(len(total)):
                    total[value] += w0 * n0[value] + w1 * n1[value] + w2 * n2[value] + w3 * n3[value]


@kernel
def stretched_cross_curves(
    breaks: Array, powers: Array, coefficients: Array, stretch: Array, heels: Array, kn: Array
) -> None:
    """KN at rising heels of hulls ``stretch`` times as broad as their bases (Oleksiewicz 4.29 and 4.30).

    Each row of ``coefficients`` is the base hull's t(φ₀), the height of B, whose slope is −KN. In the piece that
    starts at ``breaks[i]``, ``powers[i]`` turns the coefficients from the i-th on into a polynomial.
    """
    sines, cosines = np.sin(heels), np.cos(heels)
    for row in range(len(kn)):
        ratio, piece = stretch[row], 0
        for index in range(len(heels)):
            sin, cos = sines[index], cosines[index]
            base_heel = math.atan(ratio * sin / cos)
            while piece < len(breaks) - 2 and breaks[piece + 1] <= base_heel:
                piece += 1
            past, height, lever = base_heel - breaks[piece], 0.0, 0.0
            for power in range(powers.shape[1]):
                term = 0.0
                for local in range(powers.shape[2]):
                    term += powers[piece, power, local] * coefficients[row, piece + local]
                lever, height = lever * past - height, height * past + term
            scale = 1.0 / math.sqrt(cos * cos + ratio * ratio * sin * sin)
            kn[row, index] = scale * (ratio * lever + (1.0 - ratio * ratio) * sin * cos * height)
