"""Masses in rows along a batch of ships. Metres and tonnes; the last axis of each array runs over the batch."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from series60.arrays import Array, Value
from series60.compiled import kernel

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
        ends = aft + (fore - aft) * (np.arange(count + 1) / count)[:, None] + 0 * ship_length
        return cls(ends[:-1], ends[1:], ship_length)

    @cached_property
    def middles(self) -> Array:
        return (self.aft + self.fore) / 2

    @cached_property
    def lengths(self) -> Array:
        return self.fore - self.aft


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
        return Blocks(self.places, mass, self.kg, self.lcg)

    @cached_property
    def sums(self) -> Array:
        """The mass, and its moments about x = 0 and about the baseline."""
        return np.asarray(np.array([self.mass, self.mass * self.lcg, self.mass * self.kg]).sum(axis=1))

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
        """Shear and bending at each station, summed from the bow."""
        places, (count, *rows) = self.places, self.mass.shape
        masses = np.ascontiguousarray(self.mass).reshape(count, -1, rows[-1])
        found = np.zeros((2, len(STATIONS), *masses.shape[1:]))
        ends, stations = np.empty((2, count, rows[-1])), np.empty((len(STATIONS), rows[-1]))
        ends[0], ends[1], stations[:] = places.aft, places.fore, STATIONS * places.ship_length
        _add_forward(ends, masses, stations, found)
        return found.reshape(2, len(STATIONS), *rows)


@kernel
def _add_forward(ends: Array, masses: Array, stations: Array, found: Array) -> None:
    """The masses forward of each station, and their moments about it. They run over place, condition and design."""
    for place in range(len(masses)):
        for station in range(len(stations)):
            for row in range(masses.shape[1]):
                for design in range(masses.shape[2]):
                    start, end, x = ends[0, place, design], ends[1, place, design], stations[station, design]
                    aft, fore = max(start - x, 0.0), max(end - x, 0.0)
                    mass = masses[place, row, design] * (fore - aft) / max(end - start, 1e-9)
                    found[0, station, row, design] += mass
                    found[1, station, row, design] += mass * (fore + aft) / 2
