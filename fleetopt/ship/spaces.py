"""Holds and tanks. Metres and tonnes."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PPoly

from fleetopt.geometry.distribution import Distribution
from fleetopt.ship.weights import Weight, Weights
from series60.arrays import vector

HOLD = "hold"
"""The name of the space that a voyage's cargo fills."""


class CapacityTable:
    """A space's volume up to each of several heights, from 0 at its floor. Between them its sides are vertical."""

    def __init__(self, heights: ArrayLike, volumes: ArrayLike) -> None:
        self.heights, self.volumes = vector(heights), vector(volumes)

    @classmethod
    def prism(cls, floor: float, area: float, volume: float) -> "CapacityTable":
        return cls([floor, floor + volume / area], [0.0, volume])

    @property
    def volume(self) -> float:
        return float(self.volumes[-1])

    @cached_property
    def level(self) -> PPoly:
        """The height that a volume fills it to."""
        return PPoly([np.diff(self.heights) / np.diff(self.volumes), self.heights[:-1]], self.volumes)

    @cached_property
    def moment(self) -> PPoly:
        """That volume's moment about the keel, m⁴."""
        return self.level.antiderivative()

    def centre(self, volume: float) -> float:
        """The height of a volume's centre."""
        return float(self.moment(volume) / volume if volume else self.heights[0])


class Fill(NamedTuple):
    fraction: float
    density: float


@dataclass(frozen=True)
class Space:
    kind: Literal["hold", "ballast"]
    capacity: CapacityTable
    parts: Distribution | None = None
    """Where a tonne in it lies along the ship."""
    tcg: float = 0.0
    inertia: float = 0.0
    """Of its free surface, m⁴."""
    initial_fraction: float = 0.0
    """How full it is before she is loaded."""

    @classmethod
    def ballast_tank(
        cls,
        parts: Distribution,
        density: float,
        capacity: float,
        tcg: float,
        vcg_empty: float,
        vcg_full: float,
        free_surface_moment: float = 0.0,
        initial: float = 0.0,
    ) -> "Space":
        """From figures in tonnes. The centre of its contents rises in proportion to their mass, as in a prism."""
        table = CapacityTable([vcg_empty, 2 * vcg_full - vcg_empty], [0.0, capacity / density])
        return cls("ballast", table, parts, tcg, free_surface_moment / density, initial / capacity)

    def contents(self, name: str, fill: Fill) -> Weights:
        """It has a free surface unless it is empty or full."""
        volume = fill.fraction * self.capacity.volume
        moment = fill.density * self.inertia * (0 < fill.fraction < 1)
        whole = Weight(name, fill.density * volume, self.capacity.centre(volume), None, self.tcg, moment)
        if self.parts is None:
            return Weights([whole])
        pieces = np.column_stack([self.parts.aft, self.parts.fore, self.parts.mass]).tolist()
        return Weights(
            replace(
                Weight.between(name, aft, fore, part * whole.mass, whole.kg, self.tcg),
                free_surface_moment=part * moment,
            )
            for aft, fore, part in pieces
        )
