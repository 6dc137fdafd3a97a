"""The cross curves of a batch of a family's hulls, and the exact way to get them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import lru_cache

import numpy as np

from series60.arrays import Array
from series60.family import HullFamily
from series60.hull import Floating, FlotationError, Hull, righting_levers
from series60.immersion import immersion_angles
from series60.levers import EXACT_ANGLES, LeverCurve


@dataclass(frozen=True)
class MainDimensions:
    """A batch of hulls, in metres. The draught and block coefficient are those of the design waterline."""

    length: Array
    breadth: Array
    draught: Array
    depth: Array
    block_coefficient: Array

    @property
    def volume(self) -> Array:
        return self.length * self.breadth * self.draught * self.block_coefficient


@dataclass(frozen=True)
class UprightHydrostatics:
    """A batch of hulls, each at its own load and trim. Metres and degrees."""

    draught: Array
    """Amidships."""
    kb: Array
    km: Array
    waterplane_coefficient: Array
    lcb: Array
    """Over L, from the aft perpendicular, like the next."""
    lcf: Array
    half_draught_breadth: Array
    deck_edge_angle: Array
    flooding_angle: Array
    """90° if no opening immerses before that."""


@dataclass(frozen=True)
class CrossCurves:
    upright: UprightHydrostatics
    angles: Array
    kn: Array
    """A row for each hull."""

    def levers(self, kg: Array) -> LeverCurve:
        levers = righting_levers(self.angles, self.kn, np.ravel(kg))
        return LeverCurve.through(self.angles, levers, np.ravel(self.upright.km - kg))


@dataclass(frozen=True)
class ExactCrossCurves:
    """Builds each hull and floats it at free trim, with G over the even-keel centre of buoyancy."""

    family: HullFamily

    def upright(self, dimensions: MainDimensions, displacement_ratio: Array) -> UprightHydrostatics:
        return self.curves(dimensions, displacement_ratio, dimensions.draught)[0]

    def curves(
        self, dimensions: MainDimensions, displacement_ratio: Array, kg: Array
    ) -> tuple[UprightHydrostatics, LeverCurve]:
        particulars, kn = [], []
        # Outside the family there is no hull. The nearest stands in, so that the design can be reported as failing.
        block = np.clip(dimensions.block_coefficient, *self.family.form.block_range)
        dimensions = replace(
            dimensions, depth=np.maximum(dimensions.depth, 1.02 * dimensions.draught), block_coefficient=block
        )
        for index, volume in enumerate(displacement_ratio * dimensions.volume):
            hull = _member(self.family, *(float(each[index]) for each in vars(dimensions).values()))
            try:
                afloat = hull.floating(volume, EXACT_ANGLES, kg=kg[index], density=1.0)
            except FlotationError:  # Levers that do not exist fail every rule.
                particulars.append(np.full(len(fields(UprightHydrostatics)), np.nan))
                kn.append(np.full(len(EXACT_ANGLES), np.nan))
                continue
            particulars.append(measure_upright(self.family, hull, [afloat])[0])
            kn.append(afloat.kn)
        upright = UprightHydrostatics(*np.array(particulars).T)
        return upright, CrossCurves(upright, EXACT_ANGLES, np.array(kn)).levers(kg)


@lru_cache(maxsize=4)
def _member(family: HullFamily, length: float, breadth: float, draught: float, depth: float, block: float) -> Hull:
    """One hull serves all of a design's loading conditions."""
    return family.lines(block).hull(length, breadth, draught, depth)


def measure_upright(family: HullFamily, hull: Hull, loads: Sequence[Floating]) -> Array:
    """The fields of ``UprightHydrostatics`` in a row for each load of a hull. The waterplane is that at even keel."""
    level, slope, km = np.array([(each.level[0], each.slope[0], each.km[0]) for each in loads]).T
    draught, (_, lcb, kb) = level + slope * hull.length / 2, np.array(list(map(hull.displaced, level, slope))).T
    water, openings = hull.hydrostatics(draught), family.opening_points(hull.length, hull.breadth, hull.depth)
    return np.column_stack(
        [
            draught,
            kb,
            km,
            water.waterplane_area / (hull.length * hull.breadth),
            lcb / hull.length,
            water.lcf / hull.length,
            hull.immersed_sections(draught / 2)[1].max(axis=1),
            np.minimum(immersion_angles(loads, hull.deck_edge[hull.deck_edge[:, 1] < 0]), 90.0),
            np.minimum(immersion_angles(loads, openings), 90.0),
        ]
    )
