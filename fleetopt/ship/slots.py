"""Container slots, grouped into locations. Metres and tonnes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fleetopt.geometry.distribution import Distribution
from fleetopt.ship.weights import Weight, Weights
from fleetopt.ship.windage import SideArea
from series60.arrays import Array, Flags, Indices

BOX_HEIGHT = 2.591
"""Of a standard container, 8 ft 6 in."""
HIGH_CUBE_HEIGHT, BOX_WIDTH, TEU_LENGTH = 2.896, 2.438, 6.096
"""9 ft 6 in, 8 ft and 20 ft."""
CAPACITIES = {
    "teu": "TEU",
    "boxes_20": "boxes",
    "boxes_40": "boxes",
    "reefer_slots": "plugs",
    "reefer_cells": "cells",
    "weight_20": "t",
    "weight_40": "t",
}
"""A location's seven capacities, and their units."""
REEFER_ROWS = slice(3, 5)


def usage(length: Array, weight: Array, reefer: Flags) -> Array:
    """What boxes take of each capacity, with a row for each capacity.

    Half of a 20 ft box rests on the end posts, which the 40 ft weight limit guards (Pacino et al. 2012, section 2).
    """
    cells, short = length / 40, length == 20
    return np.array([2 * cells, short, ~short, reefer, reefer * cells, weight * short, weight * cells])


class Cell(NamedTuple):
    location: int
    tcg: float
    vcg: float
    plugs: int


class Slot(NamedTuple):
    """The room that one 20 ft box takes."""

    on_deck: bool
    aft: float
    fore: float
    starboard: float
    port: float
    bottom: float
    top: float
    tier: int


Cells = dict[tuple[int, int, int], Cell]
"""By bay, stack and tier."""


@dataclass(frozen=True)
class ContainerSlots:
    """Each list and array runs over the locations."""

    names: list[str]
    bays: list[str]
    aft: Array
    fore: Array
    tcg: Array
    bottom: Array
    top: Array
    on_deck: Flags
    capacities: Array
    """A row for each of CAPACITIES."""
    cells: Cells | None = None
    """A benchmark vessel's, in which its load lists place their boxes."""
    bay_places: Array | None = None
    """The x of every bay, where bays are points and some take no containers."""
    boxes: Sequence[Slot] = ()
    """If she is a design, the slots that her own containers fill."""
    spare: Sequence[Slot] = ()
    """The rest of her slots."""
    own_stow: Array | None = None
    """The TEU of her own containers."""
    box_kg: float = 0.5
    """The height of a box's centre, over its own."""

    @property
    def teu(self) -> Array:
        return np.asarray(self.capacities[0])

    @property
    def vcg(self) -> Array:
        return (self.bottom + self.top) / 2 + (self.box_kg - 0.5) * self.tier_height

    def spread(self, masses: Array) -> Distribution:
        return Distribution(self.aft, self.fore, masses)

    @cached_property
    def bay_ends(self) -> Array:
        """The aft and fore end of each bay, in a row, from the stern."""
        if self.bay_places is not None:
            return np.column_stack([np.sort(self.bay_places)] * 2)
        return np.array(sorted((self.aft[bay].min(), self.fore[bay].max()) for bay in self._bay_members))

    def weights(self, masses: Array, kg: Array, tcg: Array) -> Weights:
        """The cargo in each location."""
        rows = np.column_stack([self.aft, self.fore, masses, kg, tcg]).tolist()
        return Weights(Weight.between(name, *row) for name, row in zip(self.names, rows, strict=True))

    @cached_property
    def tier_height(self) -> Array:
        """A location's height over its whole tiers. One whose height is no whole number of tiers has standard boxes."""
        room = self.top - self.bottom
        pitch = room / np.maximum(np.floor(room / BOX_HEIGHT + 1e-6), 1)
        return np.where(pitch <= HIGH_CUBE_HEIGHT + 1e-3, pitch, BOX_HEIGHT)

    def stack_tops(self, teu: Array) -> Array:
        """The height that this many TEU reach in each location, stowed level. A part-filled tier counts as whole."""
        room = self.top - self.bottom
        tiers = np.ceil(room * teu / np.maximum(self.teu, 1) / self.tier_height - 1e-5)
        return np.asarray(self.bottom + np.clip(tiers * self.tier_height, 0.0, room))

    def tiers(self, chosen: Indices) -> tuple[Indices, Array, Array]:
        """Every tier of some locations: its location, the height of its top, and its TEU."""
        room = self.top - self.bottom
        counts = np.ceil(room / self.tier_height - 1e-5).astype(np.int64)[chosen]
        at = np.repeat(chosen, counts)
        tier = np.arange(len(at)) - np.repeat(np.cumsum(counts) - counts, counts)
        low, high = (np.minimum((tier + end) * self.tier_height[at], room[at]) for end in (0, 1))
        return at, self.bottom[at] + high, self.teu[at] * (high - low) / room[at]

    @cached_property
    def hatches(self) -> tuple[Indices, Indices]:
        """Pairs of a deck location and one that it covers, as two arrays: a hold's, or a lower one on deck.

        The two overlap along the ship. Across her, the upper one has its centre within the breadth that the lower
        one's slots need, or it is the nearest to a hold.
        """
        deck, every = np.flatnonzero(self.on_deck & (self.teu > 0)), np.flatnonzero(self.teu > 0)
        aft, fore, length = self.aft, self.fore, self.fore - self.aft
        overlap = np.minimum.outer(fore[deck], fore[every]) - np.maximum.outer(aft[deck], aft[every])
        over = overlap >= 0.1 * np.minimum.outer(length[deck], length[every])
        is_hold, lower_top = ~self.on_deck[every], np.maximum(self.top - self.tier_height / 2, self.vcg)
        over &= is_hold | (self.bottom[deck, None] > lower_top[every])
        apart = np.where(over, np.abs(np.subtract.outer(self.tcg[deck], self.tcg[every])), np.inf)
        in_a_row = np.where(length > 0, np.maximum(np.floor(length / TEU_LENGTH), 1), 2)
        breadth = BOX_WIDTH * self.teu * self.tier_height / (in_a_row * (self.top - self.bottom))
        nearest = np.where(is_hold, apart.min(axis=0, initial=np.inf) + 0.01, 0.0)
        above, below = np.nonzero(over & (apart <= np.maximum(nearest, breadth[every] / 2)))
        return deck[above], every[below]

    def side_areas(self, teu: Array) -> list[SideArea]:
        """Of each bay's deck cargo, with this many TEU in each location."""
        top = self.stack_tops(teu)
        stacked = self._bay_members & self.on_deck & (top > self.bottom)
        bays = [(at, self.bottom[at].min()) for at in stacked if at.any()]
        return [
            SideArea.rectangle(self.fore[at].max() - self.aft[at].min(), top[at].max() - foot, foot)
            for at, foot in bays
        ]

    @property
    def _bay_members(self) -> Flags:
        return np.asarray(np.array(self.bays) == np.unique(self.bays)[:, None])
