"""A single-screw hull of today, with a bulb, a flared bow and a wide transom, drawn by its waterlines.

Each waterline is a run, a parallel part and an entrance. A run or an entrance is the incomplete beta function
I(s; a, b), where s is 0 at the end of the waterline and 1 at its shoulder. It leaves the centreplane as sᵃ, so it is
round for a = ½, a wedge for a = 1 and hollow above that. The tables give those ends at a few heights, for the finest
and the fullest hull. Two lengths are then solved for, so that the hull has its block coefficient and its LCB.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.optimize import root
from scipy.special import betainc

from series60.arrays import Array
from series60.forms import Offsets, section_areas
from series60.hull import gauss_stations

BLOCK_RANGE = (0.55, 0.92)
TRANSOM, NOSE = -0.025, 1.03
"""The x/L at which the hull ends."""
WATERLINES = np.concatenate(
    [[0, 0.004, 0.015, 0.035, 0.065], np.linspace(0.1, 1.2, 23), [1.27, 1.35, 1.45, 1.57, 1.7, 1.85, 2.0, 2.25, 2.5]]
).round(12)


class Level(NamedTuple):
    """One end of one waterline. A pair is for the finest hull and for the fullest."""

    height: float
    """z/T."""
    tip: float
    """The x/L at which it meets the centreplane. Where that is abaft the transom, the transom cuts it short."""
    length: tuple[float, float]
    """From the tip to the shoulder, over that of the design waterline."""
    sharpness: tuple[float, float]
    """The exponent a."""


# fmt: off
RUN = (
    Level(0.00,  0.060, (1.67, 1.05), (3.00, 2.00)),
    Level(0.25,  0.035, (1.58, 1.02), (2.30, 1.25)),
    Level(0.55,  0.038, (1.30, 0.96), (1.80, 0.95)),
    Level(0.75,  0.026, (1.12, 0.95), (1.47, 0.88)),
    Level(0.90, -0.006, (1.04, 0.98), (1.20, 0.86)),
    Level(1.00, -0.035, (1.00, 1.00), (1.00, 0.82)),
    Level(1.20, -0.070, (0.92, 1.02), (0.70, 0.68)),
    Level(1.60, -0.095, (0.82, 1.02), (0.48, 0.52)),
    Level(2.50, -0.100, (0.75, 1.02), (0.40, 0.45)),
)
ENTRANCE = (
    Level(0.00, 0.975, (1.43, 1.25), (2.40, 1.05)),
    Level(0.25, 0.997, (1.33, 1.06), (1.90, 0.62)),
    Level(0.60, 1.000, (1.17, 1.01), (1.63, 0.57)),
    Level(1.00, 1.000, (1.00, 1.00), (1.40, 0.57)),
    Level(1.50, 1.010, (0.85, 1.00), (0.98, 0.55)),
    Level(2.50, 1.030, (0.70, 1.00), (0.55, 0.50)),
)
# fmt: on
SHOULDER = 2.6
"""The exponent b. Above 2, a waterline leaves the parallel body with no jump in its curvature."""
LCB = CubicSpline([0.55, 0.65, 0.75, 0.83, 0.92], [0.478, 0.486, 0.510, 0.525, 0.520], bc_type="natural")
"""x/L, against CB."""
BILGE_HEIGHT = (0.36, 0.13)
"""Over T. The bilge is a quarter of an ellipse, which is a circle at the B/T below."""
ROUND_BILGE_AT = 2.8
BULB_CENTRE, BULB_HALF_HEIGHT = 0.45, 0.45
"""Over T."""
BULB_TAIL = 0.25
"""Over L."""
BULB_BREADTH = (0.125, 0.18)
"""Over B."""
BULB_TAPER = (0.3, 0.0)
"""How much broader its top is, and narrower its bottom, than an ellipse."""


@dataclass(frozen=True)
class Modern:
    """The form as a parent of a family. It has a shape of its own at every block coefficient."""

    name = "modern"
    waterlines = WATERLINES
    panels = np.concatenate(
        [
            [TRANSOM, -0.0125, 0.0, 0.015, 0.03, 0.045, 0.06],
            np.linspace(0.08, 0.2, 5),
            np.linspace(0.24, 0.8, 11),
            [0.84, 0.875, 0.905, 0.93, 0.95, 0.97, 0.985, 1.0, 1.012, 1.023, NOSE],
        ]
    )
    block_range = parent_range = BLOCK_RANGE

    def parent(self, block_coefficient: float) -> Offsets:
        return _parent(float(np.clip(block_coefficient, *BLOCK_RANGE)))


@lru_cache(maxsize=64)
def _parent(block: float) -> Offsets:
    # All fine hulls keep much the same sections. A straight blend would give the finest an unreal KM.
    shape = _Shape(fullness=betainc(4, 3, np.interp(block, BLOCK_RANGE, [0, 1])))
    x, weights = gauss_stations(Modern.panels)

    def misses(logarithms: Array) -> list[float]:
        volumes = weights * section_areas(shape.offsets(x, *np.exp(logarithms)), WATERLINES)
        return [volumes.sum() - block, volumes @ x - block * LCB(block)]

    run, entrance = np.exp(root(misses, np.log([1.3 * (1 - block)] * 2), tol=1e-13).x)
    return partial(shape.offsets, run=run, entrance=entrance)


@dataclass(frozen=True)
class _Shape:
    fullness: float
    """0 for the finest hull and 1 for the fullest."""

    def offsets(self, x: Array, run: float, entrance: float) -> Array:
        """``run`` and ``entrance`` are the lengths of the design waterline's, over L."""
        x = x[:, None]
        (stern, run_scale, run_sharpness), (stem, entrance_scale, entrance_sharpness) = self._ends
        aft = betainc(run_sharpness, SHOULDER, np.clip((x - stern) / (run * run_scale), 0, 1))
        fore = betainc(entrance_sharpness, SHOULDER, np.clip((stem - x) / (entrance * entrance_scale), 0, 1))
        # Adding squares fairs the bulb into the bow, and it vanishes as the bow reaches the full breadth.
        with_bulb = np.sqrt(fore**2 + (1 - fore**2) * self._bulb(x) ** 2)
        return np.asarray(self._midship_section * aft * with_bulb)

    def _bulb(self, x: Array) -> Array:
        """An egg, broadest at the forward perpendicular, whose long end is lost in the bow."""
        up, along = (WATERLINES - BULB_CENTRE) / BULB_HALF_HEIGHT, (x - 1) / np.where(x > 1, NOSE - 1, BULB_TAIL)
        breadth = self._blend(BULB_BREADTH) * (1 + self._blend(BULB_TAPER) * up)
        return np.asarray(breadth * np.sqrt(np.maximum(1 - up**2 - along**2, 0)))

    @cached_property
    def _midship_section(self) -> Array:
        height = self._blend(BILGE_HEIGHT)
        below = np.maximum(1 - WATERLINES / height, 0)
        return np.asarray(1 - 2 * height / ROUND_BILGE_AT * (1 - np.sqrt(1 - below**2)))

    @cached_property
    def _ends(self) -> list[Array]:
        """For the run and for the entrance: the tip, length and sharpness of every waterline."""
        curves = [
            PchipInterpolator(
                [each.height for each in table], [(each.tip, *each.length, *each.sharpness) for each in table]
            )
            for table in (RUN, ENTRANCE)
        ]
        return [
            np.array([rows[0], self._blend(rows[1:3]), self._blend(rows[3:5])])
            for rows in (curve(WATERLINES).T for curve in curves)
        ]

    def _blend(self, pair: ArrayLike) -> Array:
        finest, fullest = np.asarray(pair)
        return np.asarray(finest + self.fullness * (fullest - finest))
