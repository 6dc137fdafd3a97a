"""Masses in rows along a batch of ships. Metres and tonnes; the last axis of each array runs over the batch."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from series60.arrays import Array, Value

STATIONS = np.linspace(0.1, 0.9, 9)[:, None]
"""The x/L at which the search estimates shear and bending."""


@dataclass(frozen=True)
class Places:
    """Lengths of a ship, with a row for each."""

    aft: Array
    fore: Array
    ship_length: Array

    @classmethod
    def between(cls, aft: Value, fore: Value, count: int, ship_length: Array) -> "Places":
        ends = aft + (fore - aft) * np.linspace(0.0, 1.0, count + 1)[:, None] + 0 * ship_length
        return cls(ends[:-1], ends[1:], ship_length)

    @cached_property
    def middles(self) -> Array:
        return (self.aft + self.fore) / 2

    @cached_property
    def lengths(self) -> Array:
        return self.fore - self.aft

    @cached_property
    def influence(self) -> Array:
        """What a tonne in each place adds to the shear and to the bending at each station, summed from the bow."""
        aft, fore = (np.maximum(each - (STATIONS * self.ship_length)[:, None], 0.0) for each in (self.aft, self.fore))
        forward = (fore - aft) / np.maximum(self.lengths, 1e-9)
        return np.array([forward, forward * (fore + aft) / 2])


@dataclass(frozen=True)
class Blocks:
    """A mass in each place. A space is described by the blocks of fresh water that fill it."""

    places: Places
    mass: Array
    kg: Value
    lcg: Array

    @classmethod
    def spread(cls, places: Places, mass: Array, kg: Value) -> "Blocks":
        return cls(places, mass, kg, places.middles)

    def holding(self, mass: Array) -> "Blocks":
        return replace(self, mass=mass)

    @cached_property
    def sums(self) -> Array:
        """The mass, and its moments about x = 0 and about the baseline."""
        return np.array([each.sum(axis=0) for each in (self.mass, self.mass * self.lcg, self.mass * self.kg)])

    @property
    def total(self) -> Array:
        return np.asarray(self.sums[0])

    @property
    def centre(self) -> Array:
        return np.asarray(self.sums[1] / np.maximum(self.total, 1e-9))

    def centred_at(self, lcg: Array) -> "Blocks":
        """With the same total, by masses that grow evenly from one end to the other."""
        if len(self.mass) == 1:
            return replace(self, lcg=lcg[None])
        arms = self.lcg - self.centre
        tilt = (lcg - self.centre) * self.total / np.maximum((self.mass * arms**2).sum(axis=0), 1e-9)
        return self.holding(self.mass * np.maximum(1 + tilt * arms, 0.0))

    @cached_property
    def girder(self) -> Array:
        """Shear and bending at each station."""
        return np.asarray(np.einsum("ksnd,n...d->ks...d", self.places.influence, self.mass))
