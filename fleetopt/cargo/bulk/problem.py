"""A vessel, the cargoes on offer, and the stability of any loading. Metres and tonnes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from scipy.interpolate import PPoly

from fleetopt.cargo.bulk.buoyancy import Buoyancy
from fleetopt.ship.spaces import CapacityTable
from series60.arrays import Array, vector

ROUNDING = 1e-10
"""A limit may be passed by this fraction of itself, and the limit on KG by this many metres."""
Side = Literal[1, -1]
"""The upper limit on KG, or the lower."""


@dataclass(frozen=True)
class Cargo:
    name: str
    density: float
    freight: float
    """Money a tonne."""
    minimum: float = 0.0
    maximum: float = np.inf
    unit_mass: float = 0.0
    """Of one container or lot, where only whole ones can be taken."""


@dataclass(frozen=True, kw_only=True)
class CargoProblem:
    """A loading is an array of tonnes, one for each cargo. Both run from the bottom up."""

    cargoes: Sequence[Cargo]
    non_cargo_mass: float
    non_cargo_kg: float
    """Of the lightship and stores, with the free surfaces."""
    deadweight: float
    """What is left for cargo."""
    cargo_volume: float
    hold: CapacityTable
    buoyancy: Buoyancy
    min_gm: float
    """−∞ where only rules limit KG."""

    @cached_property
    def freight(self) -> Array:
        return vector([cargo.freight for cargo in self.cargoes])

    @cached_property
    def density(self) -> Array:
        return vector([cargo.density for cargo in self.cargoes])

    @cached_property
    def unit_mass(self) -> Array:
        return vector([cargo.unit_mass for cargo in self.cargoes])

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        """The minimum and the maximum of each cargo, where the most is no more than the vessel could take."""
        minimum, maximum = np.array([(cargo.minimum, cargo.maximum) for cargo in self.cargoes], dtype=float).T
        return self.whole(minimum, np.minimum(maximum, np.minimum(self.deadweight, self.cargo_volume * self.density)))

    @cached_property
    def usage(self) -> Array:
        """The fraction of the deadweight, and of the volume, that a tonne of each cargo takes."""
        return np.array([np.full(len(self.cargoes), 1 / self.deadweight), 1 / (self.density * self.cargo_volume)])

    @cached_property
    def max_moment(self) -> PPoly:
        """Displacement times the highest KG allowed (t·m), against displacement."""
        return self.buoyancy.max_moment(self.min_gm)

    def whole(self, minimum: Array, maximum: Array) -> tuple[Array, Array]:
        """Bounds drawn in to whole units, for the cargoes that come in units."""
        counted = self.unit_mass > 0
        unit = np.where(counted, self.unit_mass, 1.0)
        return (
            np.where(counted, np.ceil(minimum / unit - 1e-7) * unit + 0.0, minimum),
            np.where(counted, np.floor(maximum / unit + 1e-7) * unit, maximum),
        )

    def displacement(self, masses: Array) -> float:
        return self.non_cargo_mass + float(masses.sum())

    def filled(self, masses: Array) -> Array:
        """The volume under each layer, and last of all the whole."""
        return np.concatenate([[0.0], np.cumsum(masses / self.density)])

    def kg(self, masses: Array) -> float:
        cargo_moment = self.density @ np.diff(self.hold.moment(self.filled(masses)))
        return float(self.non_cargo_mass * self.non_cargo_kg + cargo_moment) / self.displacement(masses)

    @property
    def sides(self) -> tuple[Side, ...]:
        """The limits that KG has."""
        return (1,) if self.buoyancy.min_moment is None else (1, -1)

    def moment_limit(self, side: Side) -> PPoly:
        return self.max_moment if side > 0 else self.buoyancy.min_moment

    def kg_margin(self, masses: Array, side: Side = 1) -> float:
        """How far G lies inside its limit, m."""
        displacement = self.displacement(masses)
        return side * (float(self.moment_limit(side)(displacement)) / displacement - self.kg(masses))

    def kg_margin_gradient(self, masses: Array, side: Side = 1) -> Array:
        """A tonne more lies at the top of its own layer, and lifts every layer above."""
        levels, displacement = self.hold.level(self.filled(masses)), self.displacement(masses)
        lifted = np.cumsum((self.density * np.diff(levels))[::-1])[::-1]
        moment = levels[:-1] + lifted / self.density
        spare = side * (self.moment_limit(side)(displacement, 1) - moment) - self.kg_margin(masses, side)
        return np.asarray(spare / displacement)

    def fits(self, masses: Array) -> bool:
        """Whether a loading keeps to every limit but that on stability."""
        minimum, maximum = self.whole(masses, masses)
        within = np.all((self.bounds[0] <= masses) & (masses <= self.bounds[1]) & (minimum <= maximum))
        return bool(within and np.all(self.usage @ masses <= 1 + ROUNDING))

    def allows(self, masses: Array) -> bool:
        return self.fits(masses) and all(self.kg_margin(masses, side) >= -ROUNDING for side in self.sides)

    def divisible(self) -> "CargoProblem":
        return replace(self, cargoes=[replace(cargo, unit_mass=0.0) for cargo in self.cargoes])

    def with_cargo(self, index: int, cargo: Cargo) -> "CargoProblem":
        return replace(self, cargoes=[*self.cargoes[:index], cargo, *self.cargoes[index + 1 :]])
