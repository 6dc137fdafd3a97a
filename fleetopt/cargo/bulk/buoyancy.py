"""How high, and how low, G may be, at each displacement."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import PchipInterpolator, PPoly

from series60.arrays import Array

KG_KEPT_IN_HAND = 1e-6
"""m inside an interpolated limit, so that the answer also passes on the exact one."""


@dataclass(frozen=True)
class Box:
    length: float
    breadth: float
    water_density: float
    min_moment = None

    @property
    def area(self) -> float:
        return self.length * self.breadth

    def max_moment(self, min_gm: float) -> PPoly:
        """Δ·(KM − GM), which is a quadratic in Δ."""
        tonnes_a_metre = self.water_density * self.area
        return PPoly([[1 / (2 * tonnes_a_metre)], [-min_gm], [tonnes_a_metre * self.breadth**2 / 12]], [0.0, 1.0])


@dataclass(frozen=True)
class Tabulated:
    """A real ship, known exactly at rising displacements and interpolated between them. NaN allows no loading."""

    displacements: Array
    kms: Array
    limiting_kgs: Array
    """What the rules allow: infinite if there are none."""
    keel: float
    lowest_kgs: Array | None = None
    """Where the rules limit KG from below, and that is to be kept to."""

    @cached_property
    def min_moment(self) -> PPoly | None:
        if self.lowest_kgs is None:
            return None
        return PchipInterpolator(self.displacements, self.displacements * (self.lowest_kgs + KG_KEPT_IN_HAND))

    def max_moment(self, min_gm: float) -> PPoly:
        """The moment is what is interpolated, because it stays smooth at light draughts, where KM soars."""
        highest = np.nan_to_num(np.minimum(self.kms - min_gm, self.limiting_kgs), nan=self.keel - 1.0)
        return PchipInterpolator(self.displacements, self.displacements * (highest - KG_KEPT_IN_HAND))


Buoyancy = Box | Tabulated
