"""Kernels that measure a batch of GZ curves. Each curve is a cubic between fixed angles, in radians."""

import math
from typing import NamedTuple

from series60.arrays import Array
from series60.compiled import helper, kernel

ROOT_STEPS = 40
Cubic = tuple[float, float, float, float]


class Curves(NamedTuple):
    """Levers, their slopes and the areas under them at the angles, with a row for each curve."""

    angles: Array
    levers: Array
    slopes: Array
    areas: Array


@helper
def _piece_at(angles: Array, angle: float) -> int:
    low, high = 0, len(angles) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if angles[middle] <= angle else (low, middle)
    return low


@helper
def _cubic(curves: Curves, row: int, piece: int, sign: float = 1.0) -> Cubic:
    """Hermite's cubic of ``sign`` times the curve, in powers of the angle past the piece's start."""
    width = curves.angles[piece + 1] - curves.angles[piece]
    start, end = sign * curves.slopes[row, piece], sign * curves.slopes[row, piece + 1]
    chord = sign * (curves.levers[row, piece + 1] - curves.levers[row, piece]) / width
    return (
        sign * curves.levers[row, piece],
        start,
        (3.0 * chord - 2.0 * start - end) / width,
        (start + end - 2.0 * chord) / (width * width),
    )


@helper
def _value(cubic: Cubic, at: float) -> float:
    return cubic[0] + at * (cubic[1] + at * (cubic[2] + at * cubic[3]))


@helper
def _slope(cubic: Cubic, at: float) -> float:
    return cubic[1] + at * (2.0 * cubic[2] + at * 3.0 * cubic[3])


@helper
def _area(cubic: Cubic, at: float) -> float:
    return at * (cubic[0] + at * (cubic[1] / 2.0 + at * (cubic[2] / 3.0 + at * cubic[3] / 4.0)))


@helper
def _summit(cubic: Cubic, tilt: float) -> float:
    """Where the cubic's slope falls through ``tilt``, in whichever form of the root does not cancel."""
    excess = cubic[1] - tilt
    root = math.sqrt(max(cubic[2] * cubic[2] - 3.0 * cubic[3] * excess, 0.0))
    if cubic[2] > 0.0:
        return -(cubic[2] + root) / (3.0 * cubic[3])
    return excess / (root - cubic[2]) if root > cubic[2] else 0.0


@helper
def _sample(curves: Curves, row: int, angle: float) -> tuple[float, float, float]:
    piece = _piece_at(curves.angles, angle)
    cubic, at = _cubic(curves, row, piece), angle - curves.angles[piece]
    return _value(cubic, at), _slope(cubic, at), curves.areas[row, piece] + _area(cubic, at)


@helper
def _peak(curves: Curves, row: int, low: float, high: float, sign: float, tilt: float) -> tuple[float, float]:
    """The angle in a span at which ``sign·GZ − tilt·φ`` is greatest, and GZ there."""
    angle, lever = low, _sample(curves, row, low)[0]
    last = _sample(curves, row, high)[0]
    if sign * last - tilt * high > sign * lever - tilt * angle:
        angle, lever = high, last
    for piece in range(_piece_at(curves.angles, low), _piece_at(curves.angles, high) + 1):
        if sign * curves.slopes[row, piece] > tilt >= sign * curves.slopes[row, piece + 1]:
            cubic = _cubic(curves, row, piece, sign)
            at = _summit(cubic, tilt)
            top, height = curves.angles[piece] + at, _value(cubic, at)
            if low < top < high and height - tilt * top > sign * lever - tilt * angle:
                angle, lever = top, sign * height
    return angle, lever


@kernel
def integrate(curves: Curves, upright: int) -> None:
    """Fill in the areas, measured from the angle of index ``upright``."""
    angles, levers, slopes, areas = curves
    for row in range(len(levers)):
        total = areas[row, 0] = 0.0
        for piece in range(len(angles) - 1):
            width = angles[piece + 1] - angles[piece]
            bulge = width * (slopes[row, piece] - slopes[row, piece + 1]) / 6.0
            total += 0.5 * width * (levers[row, piece] + levers[row, piece + 1] + bulge)
            areas[row, piece + 1] = total
        if upright > 0:
            total = areas[row, upright]
            for node in range(len(angles)):
                areas[row, node] -= total


@kernel
def sample(curves: Curves, angle: Array, found: Array) -> None:
    """The lever, its slope and the area at an angle."""
    for row in range(len(angle)):
        found[0, row], found[1, row], found[2, row] = _sample(curves, row, angle[row])


@kernel
def peak(curves: Curves, low: Array, high: Array, sign: float, found: Array) -> None:
    """The angle and lever at which ``sign·GZ`` is greatest in a span."""
    for row in range(len(low)):
        found[0, row], found[1, row] = _peak(curves, row, low[row], high[row], sign, 0.0)


@kernel
def crossing(curves: Curves, lever: Array, start: Array, sign: float, found: Array) -> None:
    """The first angle from ``start`` at which ``sign·(GZ − lever)`` is positive, or the curve's last angle."""
    angles = curves.angles
    for row in range(len(start)):
        found[0, row], level = angles[-1], sign * lever[row]
        for piece in range(_piece_at(angles, start[row]), len(angles) - 1):
            turns = sign * curves.slopes[row, piece] > 0.0 >= sign * curves.slopes[row, piece + 1]
            if not (turns or angles[piece] <= start[row] or sign * curves.levers[row, piece + 1] > level):
                continue
            cubic = _cubic(curves, row, piece, sign)
            low, high = max(start[row] - angles[piece], 0.0), angles[piece + 1] - angles[piece]
            if turns:  # The hump may clear the lever between two angles that do not.
                high = max(low, _summit(cubic, 0.0))
            if _value(cubic, low) > level + 1e-12:
                high = low
            elif _value(cubic, high) <= level:
                continue
            at = 0.5 * (low + high)
            for _ in range(ROOT_STEPS):
                excess = _value(cubic, at) - level
                if abs(excess) < 1e-14 or high <= low:
                    break
                low, high = (low, at) if excess > 0.0 else (at, high)
                at -= excess / _slope(cubic, at)
                if not low < at < high:
                    at = 0.5 * (low + high)
            found[0, row] = angles[piece] + at
            break


@kernel
def first_peak(curves: Curves, end: Array, found: Array) -> None:
    """The first angle from upright at which the curve stops rising, and its least slope up to ``end``."""
    angles = curves.angles
    upright = _piece_at(angles, 0.0)
    for row in range(len(end)):
        peak_angle = 0.0 if curves.slopes[row, upright] <= 0.0 else angles[-1]
        least = _sample(curves, row, end[row])[1]
        for piece in range(upright, len(angles) - 1):
            if angles[piece] < end[row]:
                least = min(least, curves.slopes[row, piece])
            if peak_angle == angles[-1] and curves.slopes[row, piece + 1] <= 0.0:
                peak_angle = angles[piece] + _summit(_cubic(curves, row, piece), 0.0)
        found[0, row], found[1, row] = peak_angle, least


@kernel
def envelope(curves: Curves, angle: Array, end: Array, found: Array) -> None:
    """The slope at an angle of a string drawn taut over the curve up to ``end``, and that slope's rate of change."""
    for row in range(len(angle)):
        piece = _piece_at(curves.angles, angle[row])
        cubic, at = _cubic(curves, row, piece), angle[row] - curves.angles[piece]
        tilt, bend = _slope(cubic, at), 2.0 * cubic[2] + 6.0 * cubic[3] * at
        for _ in range(ROOT_STEPS):  # Newton's method on the gap between the two tangents of this tilt.
            left, left_lever = _peak(curves, row, 0.0, angle[row], 1.0, tilt)
            right, right_lever = _peak(curves, row, angle[row], end[row], 1.0, tilt)
            if right - left < 1e-6:
                break
            last, tilt, bend = tilt, (right_lever - left_lever) / (right - left), 0.0
            if abs(tilt - last) < 1e-9:
                break
        found[0, row], found[1, row] = tilt, bend


@kernel
def steepest_tangent(curves: Curves, roll: Array, start_area: Array, end: Array, found: Array) -> None:
    """The greatest of ``(area(φ) − start_area)/(φ + roll)`` for φ from ``roll`` to ``end``, and that φ.

    It is greatest where the curve falls through it, which Newton's method finds in each piece.
    """
    angles = curves.angles
    for row in range(len(roll)):
        start, stop = roll[row], max(end[row], roll[row])
        best, where = (_sample(curves, row, start)[2] - start_area[row]) / (2.0 * start), start
        for piece in range(_piece_at(angles, start), _piece_at(angles, stop) + 1):
            low, high = max(angles[piece], start), min(angles[piece + 1], stop)
            cubic, at = _cubic(curves, row, piece), high
            for _ in range(ROOT_STEPS):
                past = at - angles[piece]
                slope = (curves.areas[row, piece] + _area(cubic, past) - start_area[row]) / (at + start)
                if slope > best:
                    best, where = slope, at
                fall = _slope(cubic, past)
                moved = min(max(at - (_value(cubic, past) - slope) / fall, low), high) if fall < 0.0 else at
                if abs(moved - at) < 1e-9:
                    break
                at = moved
        found[0, row], found[1, row] = best, where
