"""The ballast tanks in a linear program: their contents, the rise of their centres, and their free surfaces."""

import numpy as np

from fleetopt.cargo.containers.linear import Planes
from fleetopt.cargo.containers.vessel import Tanks
from fleetopt.solve.linear import LinearProgram, diagonal
from series60.arrays import Array

TANK_CHORDS = 16
"""A tank's vertical moment is a parabola in its contents, and is bounded from above by this many chords."""


class BallastRows:
    """``moment`` is the tanks' vertical moment beyond that of their contents at ``vcg_empty``.

    ``states`` say, of the tanks that can have a free surface, whether each is full and then whether each is slack.
    Until they are made whole, a tank may be part empty and part full, with no free surface.
    """

    def __init__(self, program: LinearProgram, tanks: Tanks, chords: int = TANK_CHORDS) -> None:
        self.tanks, count, capacity = tanks, len(tanks.names), tanks.capacity
        self.masses, rise = program.variables(count), program.variables(count)
        program.require([diagonal(1.0, self.masses)], high=capacity, name="ballast", unit="t", places=tanks.names)
        height = np.tile(tanks.vcg_full - tanks.vcg_empty, chords)
        low, high = (np.repeat(np.arange(chords) + end, count) / chords for end in (0, 1))
        terms = [diagonal(1.0, np.tile(rise, chords)), diagonal(-height * (low + high), np.tile(self.masses, chords))]
        program.require(terms, -height * np.tile(capacity, chords) * low * high)
        self._free = free = np.flatnonzero(tanks.free_surface)
        self.states = program.variables(2 * len(free), high=1.0)
        full, self._slack = np.split(self.states, 2)
        above_full = [diagonal(1.0, self.masses[free]), diagonal(-capacity[free], full)]
        program.require(above_full, 0.0)
        program.require([*above_full, diagonal(-capacity[free], self._slack)], high=0.0)
        self.moment = program.variables(1)
        parts = np.concatenate([[-1.0], np.ones(count), tanks.free_surface[free]])
        program.require([(parts[None, :], np.concatenate([self.moment, rise, self._slack]))], 0.0, 0.0)

    def true_states(self, values: Array) -> Array:
        """The states that a solution's contents have."""
        return self.tanks.states(self.tanks.snapped(values[self.masses]))

    def costs_gm(self, values: Array, planes: Planes, load: Array, min_gm: float | None) -> bool:
        """Whether the free surfaces that a solution has, and does not count, take it below the minimum GM."""
        slack = self.true_states(values)[len(self._free) :]
        loss = self.tanks.free_surface[self._free] @ (slack - values[self._slack]) / planes.point.displacement
        return bool(min_gm is not None and loss > 1e-9 and planes.gm @ load - loss < min_gm)
