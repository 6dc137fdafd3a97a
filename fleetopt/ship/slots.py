"""Container slots, grouped into locations. Metres and tonnes."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fleetopt.geometry.distribution import Distribution
from fleetopt.ship.weights import Weight, Weights
from fleetopt.ship.windage import SideArea
from series60.arrays import Array, Flags

BOX_HEIGHT = 2.591
"""Of a standard container, 8 ft 6 in."""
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

    @property
    def teu(self) -> Array:
        return np.asarray(self.capacities[0])

    @property
    def vcg(self) -> Array:
        return (self.bottom + self.top) / 2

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

    def side_areas(self, teu: Array) -> list[SideArea]:
        """Of each bay's deck cargo, with this many TEU in each location. A part-filled tier counts as whole."""
        room = self.top - self.bottom
        tiers = np.ceil(room * teu / np.maximum(self.teu, 1) / BOX_HEIGHT - 1e-6)
        top = self.bottom + np.minimum(tiers * BOX_HEIGHT, room)
        bays = [(at, self.bottom[at].min()) for at in self._bay_members & self.on_deck & (tiers > 0) if at.any()]
        return [
            SideArea.rectangle(self.fore[at].max() - self.aft[at].min(), top[at].max() - foot, foot)
            for at, foot in bays
        ]

    @property
    def _bay_members(self) -> Flags:
        return np.asarray(np.array(self.bays) == np.unique(self.bays)[:, None])
