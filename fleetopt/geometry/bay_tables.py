"""The body of Larsen and Pacino's stowage benchmark: KM and each bay's buoyancy at even keel, with no draughts."""

import math

import numpy as np

from fleetopt.geometry.body import Body, FloatingPosition, Load
from fleetopt.geometry.distribution import Distribution
from series60.arrays import Array
from series60.hull import SEA_WATER


class BayBody(Body):
    """``buoyancies`` has a row for each bay and a column for each displacement, in tonnes of sea water."""

    draughts = (math.nan, math.nan)

    def __init__(self, displacements: Array, km: Array, bays: Array, buoyancies: Array) -> None:
        self._displacements, self._km, self._bays, self._buoyancies = displacements, km, bays, buoyancies
        self.aft_perpendicular, self.length = float(bays.min()), float(np.ptp(bays))

    def position(self, load: Load) -> FloatingPosition:
        return FloatingPosition(math.nan, math.nan, self._at(load, self._km))

    def buoyancy(self, load: Load, position: FloatingPosition) -> Distribution:
        masses = np.array([self._at(load, bay) for bay in self._buoyancies])
        return Distribution(self._bays, self._bays, masses * (load.density / SEA_WATER))

    def displacements(self, density: float) -> tuple[float, float]:
        low, high = self._displacements[[0, -1]] * (density / SEA_WATER)
        return float(low), float(high)

    def _at(self, load: Load, column: Array) -> float:
        return float(np.interp(load.displacement * (SEA_WATER / load.density), self._displacements, column))
