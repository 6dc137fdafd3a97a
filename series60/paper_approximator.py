"""The approximator with the settings of Oleksiewicz's paper, sections 4.2 to 4.5."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import polynomial

from series60.approximator import BASE_BREADTH, BASE_LENGTH, LEVER_ANGLES, SplineApproximator
from series60.arrays import Array, Value
from series60.cross_curves import CrossCurves, MainDimensions, UprightHydrostatics
from series60.evaluation import stretched_cross_curves
from series60.family import HullFamily
from series60.fitting import LeastSquares
from series60.hull import righting_levers
from series60.levers import LeverCurve

BLOCKS = (0.60, 0.70, 0.80)
DEPTHS = (1.610, 1.726, 1.813, 1.900)
ANCHOR_DEPTH = 1.239
SHIP_DEPTH = 7.0
"""m: that of the paper's optimum. Erections keep the proportion that they have there."""
ANGLES = np.array([0.0, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90])
"""The paper has eleven ordinates and does not list them: these are assumed."""
WEIGHTS = np.where(ANGLES == 0, 1000.0, 1.0)
PENALTY = 1.0
DEGREES = (5, 2, 2)
"""In heel, D/T and CB (4.19)."""


@dataclass(frozen=True, eq=False)
class PaperApproximator:
    """A 54-term polynomial over twelve hulls, a correction below D/T = 1.61, and a quintic GZ curve.

    The paper serves the design draught alone, so a part-loaded hull is taken as a design of that draught.
    Upright particulars, which the paper interpolates, come from ``particulars``.
    """

    terms: Array
    anchor: Array
    """The cross curves at D/T = 1.239, over heel and CB. The paper's come from a ship that is not published."""
    particulars: SplineApproximator

    @classmethod
    def fit(cls, family: HullFamily, particulars: SplineApproximator) -> "PaperApproximator":
        family = family.at_depth(SHIP_DEPTH)
        return cls(_fit(family, DEPTHS, DEGREES), _fit(family, (ANCHOR_DEPTH,), (5, 0, 2))[:, 0], particulars)

    def upright(self, dimensions: MainDimensions, displacement_ratio: Array, trim: Value = 0.0) -> UprightHydrostatics:
        return self.particulars.upright(dimensions, displacement_ratio, trim)

    def cross_curves(
        self, dimensions: MainDimensions, displacement_ratio: Array, angles: Array = ANGLES
    ) -> CrossCurves:
        upright = self.upright(dimensions, displacement_ratio)
        draught = upright.draught
        lever = self._base_polynomials(
            dimensions.depth / draught, dimensions.block_coefficient * displacement_ratio * dimensions.draught / draught
        )
        height = -polynomial.polyint(lever)
        height[0] = upright.kb / draught
        kn, whole_range = np.empty((len(draught), len(angles))), np.array([0.0, np.pi / 2])
        falling_powers, stretch = np.eye(len(height))[None, ::-1].copy(), dimensions.breadth / draught / BASE_BREADTH
        stretched_cross_curves(
            whole_range,
            falling_powers,
            np.ascontiguousarray(height.T, dtype=np.float64),
            0,
            stretch,
            np.radians(angles),
            kn,
        )
        return CrossCurves(upright, angles, kn * draught[:, None])

    def curves(
        self, dimensions: MainDimensions, displacement_ratio: Array, kg: Array, trim: Value = 0.0
    ) -> tuple[UprightHydrostatics, LeverCurve]:
        """The paper has no trim, so that is passed over."""
        ratios, kg, *sizes = map(np.ravel, np.broadcast_arrays(displacement_ratio, kg, *vars(dimensions).values()))
        cross_curves = self.cross_curves(MainDimensions(*sizes), ratios)
        gm = cross_curves.upright.km - kg
        quintic = lever_fit()(righting_levers(ANGLES, cross_curves.kn, kg), gm[:, None]).T
        heels = np.radians(LEVER_ANGLES)
        levers, slopes = polynomial.polyval(heels, quintic), polynomial.polyval(heels, polynomial.polyder(quintic))
        return self.upright(dimensions, displacement_ratio), LeverCurve(LEVER_ANGLES, levers, slopes)

    def _base_polynomials(self, depth: Array, block: Array) -> Array:
        """KN/T at B/T = 2.5 in rising powers of heel, with a column for each hull (4.24 and 4.25).

        Below the data it is the parabola in D/T that has their value and slope at 1.61 and meets the anchor.
        """
        edge, gap = DEPTHS[0], ANCHOR_DEPTH - DEPTHS[0]
        by_depth = polynomial.polyval(block, self.terms.transpose(2, 1, 0))
        value, slope = polynomial.polyval(edge, by_depth), polynomial.polyval(edge, polynomial.polyder(by_depth))
        bend = (polynomial.polyval(block, self.anchor.T) - value - slope * gap) / gap**2
        corrected = value + (depth - edge) * (slope + (depth - edge) * bend)
        return np.where(depth < edge, corrected, polynomial.polyval(depth, by_depth, tensor=False))


def _fit(family: HullFamily, depths: tuple[float, ...], degrees: tuple[int, int, int]) -> Array:
    """The polynomial in heel, D/T and CB through exact cross curves, with slope KM upright (4.19 to 4.23)."""
    values, slopes, kn, km = [], [], [], []
    for block in BLOCKS:
        for depth in depths:
            hull = family.lines(block).hull(BASE_LENGTH, BASE_BREADTH, 1.0, depth)
            afloat = hull.floating(block * BASE_LENGTH * BASE_BREADTH, ANGLES, density=1.0)
            form = polynomial.polyvander2d(depth, block, degrees[1:])
            values.append(np.kron(polynomial.polyvander(np.radians(ANGLES), degrees[0]), form))
            slopes.append(np.kron(np.eye(degrees[0] + 1)[1], form))
            kn.append(afloat.kn)
            km.append(afloat.km[0])
    fit = LeastSquares(np.vstack(values), np.vstack(slopes), np.tile(WEIGHTS, len(km)), PENALTY)
    return fit(np.concatenate(kn), np.array(km)).reshape([degree + 1 for degree in degrees])


@cache
def lever_fit() -> LeastSquares:
    """The quintic whose slope upright is GM (4.33 and 4.34)."""
    return LeastSquares(polynomial.polyvander(np.radians(ANGLES), 5), np.eye(6)[1:2], WEIGHTS, PENALTY)
