"""How a container vessel floats, from either of the two kinds of table that describe one."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from fleetopt.geometry.distribution import Distribution
from series60.arrays import Array

Span = tuple[float, float]
"""Displacements (t) above the first and up to the second, over which no limit jumps."""


@dataclass(frozen=True)
class Afloat:
    km: float
    buoyancy: Distribution
    draughts: tuple[float, float] | None = None
    """At the aft and fore perpendiculars, where the tables have them."""
    lcg_window: tuple[float, float] | None = None
    """What takes the place of draughts and trim in tables without them."""


@dataclass(frozen=True)
class MetacentreCurve:
    trim: float
    displacements: Array
    km: Array


@dataclass(frozen=True)
class BonjeanTables:
    """Immersed areas, linear between stations and between draughts. The perpendiculars are at x = 0 and ``length``."""

    length: float
    density: float
    stations: Array
    draughts: Array
    areas: Array
    """A row for each station and a column for each draught, m²."""
    metacentres: list[MetacentreCurve]
    """In order of trim."""

    @property
    def spans(self) -> list[Span]:
        minimum = max(curve.displacements[0] for curve in self.metacentres)
        maximum = min(curve.displacements[-1] for curve in self.metacentres)
        return [(float(minimum), float(min(maximum, self.buoyancy(self.draughts[-1], 0.0).total)))]

    def areas_at(self, draught: float, trim: float) -> Array:
        """Each station's area. The last step of the table is carried on upwards, so that any load floats."""
        levels = np.maximum(draught + trim * (self.stations / self.length - 0.5), self.draughts[0])
        upper = np.clip(np.searchsorted(self.draughts, levels), 1, len(self.draughts) - 1)
        fraction = (levels - self.draughts[upper - 1]) / (self.draughts[upper] - self.draughts[upper - 1])
        rows = np.arange(len(levels))
        return np.asarray(self.areas[rows, upper - 1] * (1 - fraction) + self.areas[rows, upper] * fraction)

    def buoyancy(self, draught: float, trim: float) -> Distribution:
        areas = self.areas_at(draught, trim)
        both = areas[:-1] + areas[1:]
        taper = np.diff(areas) / np.where(both > 0, both, 1.0)
        return Distribution(
            self.stations[:-1], self.stations[1:], self.density * np.diff(self.stations) * both / 2, taper
        )

    def afloat(self, displacement: float, lcg: float | None = None) -> Afloat:
        """With the centre of buoyancy at ``lcg``, or else at even keel."""

        def draught_at(trim: float) -> float:
            def excess(draught: float) -> float:
                return self.buoyancy(draught, trim).total - displacement

            reach = float(np.ptp(self.draughts)) + 2 * abs(trim)
            while excess(self.draughts[0] + reach) < 0:
                reach *= 2
            return float(brentq(excess, self.draughts[0] - reach, self.draughts[0] + reach, xtol=1e-11))

        def lever(trim: float) -> float:
            return self.buoyancy(draught_at(trim), trim).moment / displacement - (lcg or 0.0)

        trim = 0.0
        if lcg is not None:
            # A load that would trim the ship by more than this is left there, far outside any limit.
            steepest = -np.copysign(self.length / 4, at_rest := lever(0.0))
            trim = steepest if at_rest * lever(steepest) > 0 else brentq(lever, 0.0, steepest, xtol=1e-10)
        draught = draught_at(trim)
        by_trim = [np.interp(displacement, curve.displacements, curve.km) for curve in self.metacentres]
        km = float(np.interp(trim, [curve.trim for curve in self.metacentres], by_trim))
        return Afloat(km, self.buoyancy(draught, trim), draughts=(draught - trim / 2, draught + trim / 2))


@dataclass(frozen=True)
class BayTables:
    """Larsen and Pacino's tables: KM and each bay's buoyancy at even keel, and a window for the LCG."""

    displacements: Array
    min_lcg: Array
    max_lcg: Array
    km: Array
    bays: Array
    buoyancies: Array
    """A row for each bay and a column for each displacement, t."""

    @property
    def spans(self) -> list[Span]:
        return list(pairwise(self.displacements.tolist()))

    def afloat(self, displacement: float, lcg: float | None = None) -> Afloat:
        """The tables are for even keel, whatever the LCG. A row's window holds from the row before it."""
        row = min(int(np.searchsorted(self.displacements, displacement)), len(self.displacements) - 1)
        masses = np.array([np.interp(displacement, self.displacements, bay) for bay in self.buoyancies])
        return Afloat(
            float(np.interp(displacement, self.displacements, self.km)),
            Distribution(self.bays, self.bays, masses),
            lcg_window=(float(self.min_lcg[row]), float(self.max_lcg[row])),
        )
