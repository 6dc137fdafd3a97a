"""Bonjean curves, and the body that they make with a table of KM. The perpendiculars are at x = 0 and the length."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from fleetopt.geometry.body import Body, FloatingPosition, Hydrostatics, Load
from fleetopt.geometry.distribution import Distribution
from series60 import FlotationError
from series60.arrays import Array

NEWTON_STEPS = 12


@dataclass(frozen=True)
class BonjeanCurves:
    """Immersed areas, linear between stations and between draughts."""

    stations: Array
    draughts: Array
    areas: Array
    """A row for each station and a column for each draught, m²."""

    def areas_at(self, levels: Array) -> Array:
        """Each station's area at its own draught. The last step is carried on upwards, so that any load floats."""
        return self._areas_and_breadths(levels)[0]

    def buoyancy(self, length: float, density: float, draught: float, trim: float) -> Distribution:
        areas = self.areas_at(draught + trim * (self.stations / length - 0.5))
        both = areas[:-1] + areas[1:]
        taper = np.diff(areas) / np.where(both > 0, both, 1.0)
        return Distribution(self.stations[:-1], self.stations[1:], density * np.diff(self.stations) * both / 2, taper)

    def balance(self, length: float, load: Load) -> tuple[float, float]:
        """The draught and trim with the centre of buoyancy at the LCG or, without one, at even keel."""
        return self._by_newton(length, load) or self._by_brackets(length, load)

    def _areas_and_breadths(self, levels: Array) -> tuple[Array, Array]:
        lower = np.searchsorted(self.draughts[1:-1], levels)
        rows, foot = np.arange(len(levels)), self.draughts[lower]
        below = self.areas[rows, lower]
        breadths = (self.areas[rows, lower + 1] - below) / (self.draughts[lower + 1] - foot) * (levels >= foot)
        return below + breadths * (levels - foot), breadths

    def _by_newton(self, length: float, load: Load) -> tuple[float, float] | None:
        """Quick, but it may not settle for a load that is far from any usual one."""
        x, steps = self.stations, np.diff(self.stations)
        # What a square metre at each station adds to the volume, and to its moment about G.
        shares, arms = np.zeros((2, len(x))), x - (load.lcg or 0.0)
        shares[:, :-1] += steps / 2, steps * (2 * arms[:-1] + arms[1:]) / 6
        shares[:, 1:] += steps / 2, steps * (arms[:-1] + 2 * arms[1:]) / 6
        along, draught, trim = x / length - 0.5, float(self.draughts.mean()), 0.0
        for _ in range(NEWTON_STEPS):
            areas, breadths = self._areas_and_breadths(draught + trim * along)
            excess, moment = shares @ areas - (load.volume, 0.0)
            (area, area_moment), (wedge, wedge_moment) = shares @ breadths, shares @ (breadths * along)
            if not (determinant := area * wedge_moment - wedge * area_moment) > 0:
                break
            turn = 0.0 if load.lcg is None else (area_moment * excess - area * moment) / determinant
            sinkage = -(excess + wedge * turn) / area
            draught, trim = float(draught + sinkage), float(trim + turn)
            if abs(sinkage) + abs(turn) < 1e-10 and abs(trim) < length / 4:
                return draught, trim
        return None

    def _by_brackets(self, length: float, load: Load) -> tuple[float, float]:
        def draught_at(trim: float) -> float:
            def excess(draught: float) -> float:
                return float(self.buoyancy(length, load.density, draught, trim).total - load.displacement)

            reach = float(np.ptp(self.draughts)) + 2 * abs(trim)
            while excess(self.draughts[0] + reach) < 0:
                reach *= 2
            return float(brentq(excess, self.draughts[0] - reach, self.draughts[0] + reach, xtol=1e-11))

        def lever(trim: float) -> float:
            moment = self.buoyancy(length, load.density, draught_at(trim), trim).moment
            return float(moment / load.displacement - load.lcg)

        trim = 0.0
        if load.lcg is not None:
            # A load that would trim the ship by more than this is left there, far outside any limit.
            steepest = -np.copysign(length / 4, at_rest := lever(0.0))
            trim = steepest if at_rest * lever(steepest) > 0 else brentq(lever, 0.0, steepest, xtol=1e-10)
        return draught_at(trim), float(trim)


@dataclass(frozen=True)
class MetacentreCurve:
    trim: float
    displacements: Array
    km: Array


class BonjeanBody(Body):
    """``metacentres`` are in order of trim, and their displacements are in water of ``density``."""

    def __init__(self, length: float, curves: BonjeanCurves, metacentres: list[MetacentreCurve], density: float):
        self.length, self.curves, self._metacentres, self._density = length, curves, metacentres, density
        low, high = (self.position(Load(end, density)).draught for end in self.displacements(density))
        self.draughts = (low, high)

    def position(self, load: Load) -> FloatingPosition:
        draught, trim = self.curves.balance(self.length, load)
        return FloatingPosition(draught, trim, self._km(load.displacement * (self._density / load.density), trim))

    def buoyancy(self, load: Load, position: FloatingPosition) -> Distribution:
        return self.curves.buoyancy(self.length, load.density, position.draught, position.trim)

    def hydrostatics(self, draughts: Array) -> Hydrostatics:
        low, high = self.draughts
        if draughts.min() < low - 1e-6 or draughts.max() > high + 1e-6 or draughts.min() <= self.curves.draughts[0]:
            raise FlotationError(f"Her tables run from a draught of {low:.3f} m to {high:.3f} m.")
        rows = [self.curves.buoyancy(self.length, 1.0, draught, 0.0) for draught in draughts]
        volume, moment = np.array([(each.total, each.moment) for each in rows]).T
        km = np.array([self._km(self._density * each, 0.0) for each in volume])
        return Hydrostatics.from_columns(draught=draughts, volume=volume, lcb=moment / volume, km=km)

    @property
    def ends(self) -> tuple[float, float]:
        return float(self.curves.stations[0]), float(self.curves.stations[-1])

    def displacements(self, density: float) -> tuple[float, float]:
        deepest = self.curves.buoyancy(self.length, self._density, self.curves.draughts[-1], 0.0).total
        low = max(float(curve.displacements[0]) for curve in self._metacentres)
        high = min(deepest, *(float(curve.displacements[-1]) for curve in self._metacentres))
        return low * (density / self._density), high * (density / self._density)

    def _km(self, displacement: float, trim: float) -> float:
        by_trim = [np.interp(displacement, curve.displacements, curve.km) for curve in self._metacentres]
        return float(np.interp(trim, [curve.trim for curve in self._metacentres], by_trim))
