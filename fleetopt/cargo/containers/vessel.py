"""A container vessel. Its locations, tanks, lightship blocks, stations and frames need not line up."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fleetopt.cargo.containers.hydrostatics import BayTables, BonjeanTables
from fleetopt.geometry.distribution import Distribution
from series60.arrays import Array

Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]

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


@dataclass(frozen=True)
class Locations:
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

    @property
    def teu(self) -> Array:
        return np.asarray(self.capacities[0])

    @property
    def vcg(self) -> Array:
        return (self.bottom + self.top) / 2

    def spread(self, masses: Array) -> Distribution:
        return Distribution(self.aft, self.fore, masses)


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

    def snapped(self, masses: Array) -> Array:
        """A solver meets a bound only to its tolerance, and a tank that is not quite full has a free surface."""
        fill = masses / self.capacity
        return np.select([fill < 2e-6, fill > 1 - 2e-6], [0.0, self.capacity], masses)

    def spread(self, masses: Array) -> Distribution:
        return Distribution(self.parts.aft, self.parts.fore, self.parts.mass * masses[self.owners])


@dataclass(frozen=True)
class Lightship:
    blocks: Distribution
    vcg: Array
    tcg: Array


@dataclass(frozen=True)
class StrengthLimits:
    """The permissible still-water shear (t) and bending (t·m): minimum and maximum in two rows, at rising x."""

    x: Array
    shear: Array
    bending: Array


@dataclass(frozen=True)
class Limits:
    """In metres and tonnes. None is no limit. Trim and draughts apply only to a vessel whose tables have them."""

    min_gm: float | None = None
    max_tcg: float | None = None
    trim: tuple[float, float] | None = None
    max_draught: float | None = None
    min_draught_aft: float | None = None
    max_displacement: float | None = None
    lcg_window: bool = False
    """Whether the LCG is held to the window of tables that have one."""


@dataclass(frozen=True)
class Vessel:
    name: str
    source: str
    """Its file, for messages."""
    locations: Locations
    tanks: Tanks
    lightship: Lightship
    frames: StrengthLimits
    hydrostatics: BonjeanTables | BayTables
    limits: Limits
    bays: Array
    """The aft and fore end of each bay, in a row, from the stern."""

    @cached_property
    def ends(self) -> tuple[float, float]:
        """The x of the stern and of the bow."""
        tables, blocks, parts = self.hydrostatics, self.lightship.blocks, self.tanks.parts
        hull = tables.stations if isinstance(tables, BonjeanTables) else tables.bays
        x = np.concatenate([hull, blocks.aft, blocks.fore, parts.aft, parts.fore, self.bays.ravel()])
        return float(x.min()), float(x.max())

    @cached_property
    def displacements(self) -> tuple[float, float]:
        """The minimum and the maximum that the tables cover and the limits allow."""
        spans = self.hydrostatics.spans
        return spans[0][0], min(spans[-1][1], self.limits.max_displacement or np.inf)
