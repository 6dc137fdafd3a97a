"""GZ curves as piecewise polynomials, in batches, and the measures that rules take of them."""

import math
from copy import copy
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from series60 import measures
from series60.arrays import Array, Indices, Value, vector

EXACT_ANGLES = np.linspace(0.0, 90.0, 181)
"""The heels at which an exact curve is computed before it is judged."""


class LeverCurve:
    """A batch of GZ curves (m) over heel (degrees). Every measure gives one value for each curve.

    ``levers`` and ``slopes`` (m/rad) have a row for each curve, and are joined by cubics. The angles rise and
    include 0. If they start there, the curve is odd in heel. Beyond its last angle it is not known, and every
    measure stops there.
    """

    def __init__(self, angles: ArrayLike, levers: ArrayLike, slopes: ArrayLike) -> None:
        self.angles = vector(angles)
        self.levers = np.ascontiguousarray(np.atleast_2d(levers), dtype=np.float64)
        self.slopes = np.ascontiguousarray(np.atleast_2d(slopes), dtype=np.float64)
        if self.levers.shape != self.slopes.shape or self.levers.shape[1] != len(self.angles):
            raise ValueError("A GZ curve needs one lever and one slope for each angle.")
        self._start, self.end = float(self.angles[0]), float(self.angles[-1])
        self._curves = measures.Curves(np.radians(self.angles), self.levers, self.slopes, np.empty_like(self.levers))
        measures.integrate(self._curves, self.angles.tolist().index(0.0))

    @classmethod
    def through(cls, angles: ArrayLike, levers: ArrayLike, gm: Value) -> "LeverCurve":
        """The cubic spline through levers, whose slope upright is GM."""
        samples = np.atleast_2d(np.asarray(levers, dtype=np.float64))
        from_levers, from_gm = _spline_slopes(tuple(vector(angles).tolist()))
        return cls(angles, samples, samples @ from_levers + np.multiply.outer(gm, from_gm))

    def __len__(self) -> int:
        return len(self.levers)

    def of_rows(self, rows: Indices) -> "LeverCurve":
        """These curves of the batch."""
        chosen = copy(self)
        chosen._curves = measures.Curves(self._curves.angles, *(each.take(rows, axis=0) for each in self._curves[1:]))
        chosen.levers, chosen.slopes = chosen._curves.levers, chosen._curves.slopes
        return chosen

    def with_kg_increased(self, rise: Value) -> "LeverCurve":
        """The curves with G higher by ``rise`` metres. One curve and several rises give several curves."""
        heel = self._curves.angles
        return LeverCurve(
            self.angles,
            self.levers - np.multiply.outer(rise, np.sin(heel)),
            self.slopes - np.multiply.outer(rise, np.cos(heel)),
        )

    def lever(self, angle: Value) -> Array:
        return np.asarray(self._sample(angle)[0] * (np.where(np.less(angle, 0), -1, 1) if self._is_odd else 1))

    def levers_at(self, angles: Array) -> Array:
        """The first curve's levers at many heels."""
        return self.of_rows(np.zeros(len(angles), dtype=np.int64)).lever(angles)

    def slope(self, angle: Value) -> Array:
        """m/rad."""
        return np.asarray(self._sample(angle)[1])

    def area(self, start: Value, end: Value) -> Array:
        """The area under the curve, m·rad. It is negative if ``end`` lies before ``start``."""
        to_end = self._sample(end)[2]
        return np.asarray(to_end if isinstance(start, float) and start == 0 else to_end - self._sample(start)[2])

    def greatest(self, start: Value = 0.0, end: Value = 180.0) -> tuple[Array, Array]:
        """The angle and lever of the highest point between two heels."""
        return self._extreme(start, end, 1.0)

    def least(self, start: Value, end: Value) -> tuple[Array, Array]:
        """The angle and lever of the lowest point between two heels."""
        return self._extreme(start, end, -1.0)

    def rises_to(self, lever: Value, start: Value = 0.0) -> Array:
        """The first heel from ``start`` at which GZ exceeds a lever, or the curve's end if it never does."""
        return self._crossing(lever, start, 1.0)

    def falls_to(self, lever: Value, start: Value) -> Array:
        """The first heel from ``start`` at which GZ is under a lever, or the curve's end if it never is."""
        return self._crossing(lever, start, -1.0)

    def first_peak(self, end: Value) -> tuple[Array, Array]:
        """The heel of the first maximum, and the least slope (m/rad) between upright and ``end``."""
        found = np.empty((2, len(self)))
        measures.first_peak(self._curves, self._radians(end), found)
        return np.degrees(found[0]), found[1]

    def envelope_slope(self, angle: Value, end: Value = 180.0) -> tuple[Array, Array]:
        """The slope (m/rad) at a heel of the concave envelope up to ``end``, and its derivative (m/rad²).

        It is positive exactly when the highest point lies beyond that heel. Unlike the angle of that point,
        it does not jump when one hump overtakes another.
        """
        found = np.empty((2, len(self)))
        last = self._radians(end)
        measures.envelope(self._curves, np.minimum(self._radians(angle), last), last, found)
        return found[0], found[1]

    def capsizing_lever(self, roll: Value, end: Value) -> tuple[Array, Array]:
        """The greatest sudden lever borne from ``roll`` degrees to windward, and the heel that it reaches.

        This is the steepest tangent to the curve of areas from −``roll``, no further than ``end``.
        """
        found = np.empty((2, len(self)))
        start_area = self.area(0.0, -roll)
        measures.steepest_tangent(self._curves, self._radians(roll), start_area, self._radians(end), found)
        return found[0], np.degrees(found[1])

    # Their names in release 1.0.
    raised, first_hump = with_kg_increased, first_peak

    @property
    def _is_odd(self) -> bool:
        return self._start == 0

    def _radians(self, angle: Value) -> Array:
        if isinstance(angle, float):  # Most angles are a rule's constants, and this way is much quicker.
            return vector(math.radians(min(max(angle, self._start), self.end)), len(self.levers))
        return vector(np.radians(np.minimum(np.maximum(angle, self._start), self.end)), len(self.levers))

    def _sample(self, angle: Value) -> Array:
        found = np.empty((3, len(self)))
        measures.sample(self._curves, self._radians(np.abs(angle) if self._is_odd else angle), found)
        return found

    def _extreme(self, start: Value, end: Value, sign: float) -> tuple[Array, Array]:
        found, low = np.empty((2, len(self))), self._radians(start)
        measures.peak(self._curves, low, np.maximum(self._radians(end), low), sign, found)
        return np.degrees(found[0]), found[1]

    def _crossing(self, lever: Value, start: Value, sign: float) -> Array:
        found = np.empty((1, len(self)))
        measures.crossing(self._curves, vector(lever, len(self)), self._radians(start), sign, found)
        return np.asarray(np.degrees(found[0]))


@lru_cache(maxsize=16)
def _spline_slopes(angles: tuple[float, ...]) -> tuple[Array, Array]:
    """The linear map from levers and GM to a spline's slopes.

    It depends on the angles alone, so it is solved once for all curves (Oleksiewicz, section 4.5).
    """
    from scipy.interpolate import CubicSpline

    heels, upright = np.radians(angles), angles.index(0.0)
    unit = np.eye(len(angles) + 1)
    levers, gm = unit[:-1], (1, unit[-1])
    slopes = np.empty_like(levers)
    slopes[upright:] = CubicSpline(heels[upright:], levers[upright:], bc_type=(gm, "not-a-knot"))(heels[upright:], 1)
    if upright:
        port = slice(upright + 1)
        slopes[port] = CubicSpline(heels[port], levers[port], bc_type=("not-a-knot", gm))(heels[port], 1)
    return np.ascontiguousarray(slopes[:, :-1].T), slopes[:, -1].copy()
