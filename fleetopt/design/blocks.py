"""Masses in rows along a batch of ships. Metres and tonnes; the last axis of each array runs over the batch."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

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
        ends = aft + (fore - aft + 0 * ship_length) * _fractions(count)
        return cls(ends[:-1], ends[1:], ship_length)

    @cached_property
    def middles(self) -> Array:
        return (self.aft + self.fore) / 2

    @cached_property
    def lengths(self) -> Array:
        return self.fore - self.aft

    @cached_property
    def beside_stations(self) -> Array:
        """The aft ends, the fore ends, and then the ``STATIONS``, with a row for each."""
        count = len(self.aft)
        rows = np.empty((2 * count + len(STATIONS), len(self.ship_length)))
        rows[:count], rows[count : 2 * count], rows[2 * count :] = self.aft, self.fore, STATIONS * self.ship_length
        return rows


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
        rows = self.mass, self.mass * self.lcg, self.mass * self.kg
        return np.concatenate(rows) if len(self.mass) == 1 else np.array([np.add.reduce(each) for each in rows])

    @property
    def total(self) -> Array:
        return np.asarray(self.sums[0])

    @property
    def centre(self) -> Array:
        return np.asarray(self.sums[1] / np.maximum(self.total, 1e-9))

    def centred_at(self, lcg: Array) -> "Blocks":
        """With the same total, by masses that grow evenly from one end to the other."""
        if len(self.mass) == 1:
            return Blocks(self.places, self.mass, self.kg, lcg[None])
        arms = self.lcg - (centre := self.centre)
        tilt = (lcg - centre) * self.total / np.maximum((self.mass * arms**2).sum(axis=0), 1e-9)
        return self.holding(self.mass * np.maximum(1 + tilt * arms, 0.0))


def girders(conditions: Sequence[Sequence[Blocks]], designs: int) -> Array:
    """Shear and bending summed from the bow, by station, condition and design."""
    found = np.zeros((len(conditions), 2, len(STATIONS), designs))
    # Most blocks are aboard in several conditions.
    known: dict[int, Array] = {}
    for total, aboard in zip(found, conditions, strict=True):
        for each in aboard:
            if (own := known.get(id(each))) is None:
                own = known[id(each)] = np.zeros(total.shape)
                _add_forward(each.places.beside_stations, np.ascontiguousarray(each.mass), own)
            total += own
    return np.moveaxis(found, 0, 2)


@cache
def _fractions(count: int) -> Array:
    return np.arange(count + 1)[:, None] / count


@kernel
def _add_forward(rows: Array, masses: Array, found: Array) -> None:
    """The masses forward of each station, and their moments about it. ``rows`` are those of ``beside_stations``."""
    count = len(masses)
    for place in range(count):
        for station in range(found.shape[1]):
            for design in range(masses.shape[1]):
                start, end, x = rows[place, design], rows[count + place, design], rows[2 * count + station, design]
                aft, fore = max(start - x, 0.0), max(end - x, 0.0)
                mass = masses[place, design] * (fore - aft) / max(end - start, 1e-9)
                found[0, station, design] += mass
                found[1, station, design] += mass * (fore + aft) / 2
