"""A ship's slots, tanks and lightship as the arrays that the stowage programs need."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from criteria import RuleSet
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.limiting_kg import TypicalConditions
from fleetopt.geometry.distribution import Distribution
from fleetopt.ship.model import LoadingCondition, Ship
from fleetopt.ship.slots import ContainerSlots
from fleetopt.ship.spaces import Fill
from fleetopt.ship.weights import Weight, Weights
from series60.arrays import Array, Flags, Indices

Span = tuple[float, float]
"""Displacements (t) above the first and up to the second, over which no limit jumps."""


@dataclass(frozen=True)
class Tanks:
    names: list[str]
    capacity: Array
    initial: Array
    tcg: Array
    vcg_empty: Array
    vcg_full: Array
    """The centre of the contents rises in proportion to their mass, from ``vcg_empty`` to this."""
    free_surface: Array
    """The moment (t·m) of a tank that is neither empty nor full."""
    parts: Distribution
    """Where a tonne in each tank lies: a tank may have several parts."""
    owners: Indices
    """The tank of each part."""

    @classmethod
    def from_ship(cls, ship: Ship) -> "Tanks":
        tanks = {name: each for name, each in ship.spaces.items() if each.kind == "ballast" and each.parts}
        rows = [
            (volume, volume * each.initial_fraction, each.inertia, each.tcg, table.heights[0], table.centre(volume))
            for each in tanks.values()
            for table, volume in [(each.capacity, each.capacity.volume)]
        ]
        # Rounding gives back the tonnes that a file stated, which were stored as volumes.
        columns = (np.reshape(rows, (-1, 6)) * np.repeat([ship.density, 1.0], 3)).round(9).T
        capacity, initial, free_surface, tcg, empty, full = columns
        parts = [each.parts for each in tanks.values() if each.parts]
        aft, fore, mass = np.hstack([np.empty((3, 0)), *([each.aft, each.fore, each.mass] for each in parts)])
        owners = np.repeat(np.arange(len(parts)), [len(each.mass) for each in parts])
        return cls(
            list(tanks), capacity, initial, tcg, empty, full, free_surface, Distribution(aft, fore, mass), owners
        )

    def snapped(self, masses: Array) -> Array:
        """A solver meets a bound only to its tolerance, and a tank that is not quite full has a free surface."""
        fill = masses / self.capacity
        return np.select([fill < 2e-6, fill > 1 - 2e-6], [0.0, self.capacity], masses)

    def slack(self, masses: Array) -> Flags:
        return np.asarray((masses > 0) & (masses < self.capacity))

    def states(self, masses: Array) -> Array:
        """Of the tanks that can have a free surface: 1 for each that is full, and then 1 for each that is slack."""
        free = self.free_surface > 0
        return np.concatenate([(masses >= self.capacity)[free], self.slack(masses)[free]]).astype(float)

    def spread(self, masses: Array) -> Distribution:
        return Distribution(self.parts.aft, self.parts.fore, self.parts.mass * masses[self.owners])


def slots_of(ship: Ship) -> ContainerSlots:
    if ship.slots is None:
        raise ship.error("she has no container slots. Give [tables] and [limits], as a vessel file does.")
    return ship.slots


class VesselArrays:
    """Her locations, tanks, lightship blocks, stations and frames need not line up."""

    def __init__(self, ship: Ship) -> None:
        self.locations = slots_of(ship)
        if ship.limits.strength is None:
            raise ship.error("she has no limits on shear and bending. Give tables.frames.")
        self.ship, self.limits, self.ends, self.displacements = ship, ship.limits, ship.ends, ship.displacements
        self.bays, self.frames = self.locations.bay_ends, ship.limits.strength
        tanks = Tanks.from_ship(ship)
        self.assumed_free_surface = np.where(tanks.free_surface > 0, 0.0, self._box_moments(tanks))
        self.tanks = replace(tanks, free_surface=tanks.free_surface + self.assumed_free_surface)
        # Without draughts there is no sea to see.
        self.bridge = ship.bridge if np.isfinite(ship.body.draughts).any() else None
        with ship.explaining():
            self.lightship = ship.without_cargo.distribution

    def _box_moments(self, tanks: Tanks) -> Array:
        """The free-surface moment (t·m) of a box with each tank's length, height and capacity; 0 if one is unknown."""
        lengths = tanks.parts.fore - tanks.parts.aft
        if self.locations.bay_places is not None:
            lengths = np.full(len(lengths), np.median(np.diff(self.bays[:, 0])))
        length = np.bincount(tanks.owners, lengths * (tanks.parts.mass > 0), len(tanks.names))
        side = length * 2 * (tanks.vcg_full - tanks.vcg_empty)
        breadth = np.divide(tanks.capacity / self.ship.density, side, out=np.zeros(len(side)), where=side > 1e-6)
        return np.asarray(self.ship.density * length * np.fmin(breadth, self.ship.body.breadth or np.inf) ** 3 / 12)

    @property
    def spans(self) -> list[Span]:
        window = self.limits.lcg_window
        return (
            list(pairwise(window.displacements.tolist()))
            if window
            else [self.ship.body.displacements(self.ship.density)]
        )

    def afloat(self, displacement: float, lcg: float | None = None, kg: float = 0.0) -> Equilibrium:
        """With any load of this mass and centre. Without an LCG, at even keel."""
        weights = Weights([Weight("Ship and cargo", displacement, kg, lcg)])
        return Equilibrium(self.ship, LoadingCondition(name="linearised", weights=weights, density=self.ship.density))

    def loaded(self, cargo: Weights, ballast: Array) -> Equilibrium:
        """With her lightship, this cargo, and these tonnes in each tank."""
        ship, fractions = self.ship, (ballast / self.tanks.capacity).tolist()
        fills = {name: Fill(each, ship.density) for name, each in zip(self.tanks.names, fractions, strict=True)}
        if moment := float(self.assumed_free_surface @ self.tanks.slack(ballast)):
            cargo += Weights([Weight("Free surfaces, assumed", 0.0, 0.0, None, 0.0, moment, self.ends)])
        return Equilibrium(
            ship, LoadingCondition(name="loaded", weights=ship.without_cargo + cargo, fills=fills, density=ship.density)
        )

    def under_rules(self, loaded: Equilibrium, teu: Array, rules: Sequence[RuleSet]) -> Equilibrium:
        """The same load with what rules need. The TEU in each location give the side area of the deck cargo."""
        ship, mass = self.ship, loaded.displacement
        typical = TypicalConditions(ship).with_weights(loaded.condition.weights, rules, mass)
        windage = None if ship.windage.parts else typical.windage
        bare = {name: each for name, each in ship.conditions.items() if each.windage and not each.deck_containers}
        if windage and bare:  # The others' windage may have containers in it, which would count twice.
            windage = TypicalConditions(replace(ship, conditions=bare)).with_weights(Weights(), (), mass).windage
        deck_cargo, fills = self.locations.side_areas(teu), loaded.condition.fills
        return Equilibrium(
            ship, replace(typical, fills=fills, windage=windage, deck_cargo=deck_cargo, deck_containers=True)
        )
