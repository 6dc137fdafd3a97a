"""Holds and tanks. Metres and tonnes."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fleetopt.geometry.distribution import Distribution
from fleetopt.ship.weights import Weight
from series60.arrays import Array, vector
from series60.hull import Liquid

if TYPE_CHECKING:
    from scipy.interpolate import PPoly

    from fleetopt.geometry.regions import Region
    from fleetopt.geometry.slabs import Slabs

HOLD = "hold"
"""The name of the space that a voyage's cargo fills."""
Kind = Literal["ballast", "fuel", "water", "cargo_tank", "hold", "roro", "machinery", "stores", "accommodation", "void"]
DRY = ("hold", "roro", "stores")
"""The kinds whose contents do not run."""
FreeSurface = Literal["actual", "maximum", "none"]
NOMINALLY_FULL = 0.98
"""Of a capacity (IS Code Part B 3.1.2)."""
LEVELS = 101
TRACE = 1e-8
"""Of a capacity: less than this is empty."""


class CapacityTable:
    """A space's volume up to each of several heights, from 0 at its floor. Between them its sides are vertical."""

    def __init__(self, heights: ArrayLike, volumes: ArrayLike) -> None:
        self.heights, self.volumes = vector(heights), vector(volumes)

    @classmethod
    def prism(cls, floor: float, area: float, volume: float) -> "CapacityTable":
        return cls([floor, floor + volume / area], [0.0, volume])

    @classmethod
    def with_gaps(cls, heights: ArrayLike, volumes: ArrayLike) -> "CapacityTable":
        """A gap, as between a hold and the deck stow, gets a trace of volume so that the level stays continuous."""
        volumes = vector(volumes)
        gaps = np.cumsum(np.diff(volumes, prepend=-1.0) < 1e-12 * volumes[-1])
        return cls(heights, volumes + 1e-9 * volumes[-1] * gaps)

    @property
    def volume(self) -> float:
        return float(self.volumes[-1])

    @cached_property
    def level(self) -> "PPoly":
        """The height that a volume fills it to."""
        from scipy.interpolate import PPoly

        return PPoly([np.diff(self.heights) / np.diff(self.volumes), self.heights[:-1]], self.volumes)

    @cached_property
    def moment(self) -> "PPoly":
        """That volume's moment about the keel, m⁴."""
        return self.level.antiderivative()

    def centre(self, volume: float) -> float:
        """The height of a volume's centre."""
        if not volume:
            return float(self.heights[0])
        volumes = np.minimum(self.volumes, volume)
        return float(np.trapezoid(np.interp(volumes, self.volumes, self.heights), volumes) / volumes[-1])


class Fill(NamedTuple):
    fraction: float
    """Of the capacity. A little over 1 counts as full, and keeps its mass."""
    density: float
    free_surface: FreeSurface = "actual"


class Sounding(NamedTuple):
    """A space with a volume in it, upright at even keel. NaN stands for what is not known."""

    level: float
    """Above its lowest point."""
    volume: float
    lcg: float
    tcg: float
    """To port of the centreplane."""
    kg: float
    inertia: float
    """Of the free surface, m⁴."""


@dataclass(frozen=True)
class Space:
    """One that is known by its volume over height alone, with the same place and free surface at every level."""

    kind: Kind
    capacity: CapacityTable
    parts: Distribution | None = None
    """Where a tonne in it lies along the ship, when it is full."""
    tcg: float = 0.0
    """When it is full."""
    inertia: float = 0.0
    """The greatest of its free surface, m⁴."""
    initial_fraction: float = 0.0
    """How full it is before she is loaded."""
    permeability: tuple[float, float, float] | None = None
    """At the deepest, partial and light draughts, if it is stated."""
    density: float | None = None
    free_surface: FreeSurface | None = None
    """These two serve a fill that does not give its own."""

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

    @property
    def ends(self) -> tuple[float, float] | None:
        return (float(self.parts.aft.min()), float(self.parts.fore.max())) if self.parts else None

    def sounding(self, volume: float) -> Sounding:
        lcg, table = self.parts.moment if self.parts else math.nan, self.capacity
        level = float(np.interp(volume, table.volumes, table.heights) - table.heights[0])
        return Sounding(level, volume, lcg, self.tcg, table.centre(volume), self.inertia)

    def volume_at(self, level: float) -> float:
        """Up to a level above its lowest point."""
        return float(np.interp(self.capacity.heights[0] + level, self.capacity.heights, self.capacity.volumes))

    def contents(self, name: str, fill: Fill) -> Weight:
        filled = self.sounding(min(fill.fraction, 1.0) * self.capacity.volume)
        is_slack = fill.free_surface == "actual" and 0 < fill.fraction < 1
        inertia = self.inertia if fill.free_surface == "maximum" else filled.inertia * is_slack
        mass, lcg = fill.fraction * self.capacity.volume * fill.density, None if math.isnan(filled.lcg) else filled.lcg
        return Weight(
            name, mass, filled.kg, lcg, filled.tcg, fill.density * inertia, self.ends, shape=self._shape(filled)
        )

    def liquid(self, fill: Fill) -> Liquid | None:
        """What shifts truly as she heels. For anything else, the free-surface moment raises G."""
        return None

    def _shape(self, filled: Sounding) -> Distribution | None:
        return self.parts


@dataclass(frozen=True)
class SoundedSpace(Space):
    """One that is known by its sounding table, whose rows are joined by straight lines over volume."""

    soundings: Array = field(kw_only=True)
    """A row for each level from empty to full, with the columns of ``Sounding``."""

    @classmethod
    def from_soundings(cls, kind: Kind, rows: Array, ends: tuple[float, float] | None) -> "SoundedSpace":
        """The volumes rise from 0. Tables print 0 for the centres when empty, and for the inertia at both ends."""
        rows = rows.copy()
        level, volume, lcg, tcg, kg, inertia = rows.T
        lcg[0], tcg[0], kg[0] = lcg[1], tcg[1], kg[1] - (level[1] - level[0]) / 2
        inertia[0], inertia[-1] = inertia[0] or inertia[1], inertia[-1] or inertia[-2]
        # The floor is placed so that the table's own centre is the stated one when the space is full.
        table = CapacityTable(level + kg[-1] - CapacityTable(level, volume).centre(volume[-1]), volume)
        parts = Distribution(np.array(ends[:1]), np.array(ends[1:]), np.ones(1)) if ends else None
        return cls(kind, table, parts, float(tcg[-1]), float(inertia.max()), soundings=rows)

    def sounding(self, volume: float) -> Sounding:
        return Sounding(*(float(np.interp(volume, self.capacity.volumes, column)) for column in self.soundings.T))

    def volume_at(self, level: float) -> float:
        return float(np.interp(level, self.soundings[:, 0], self.capacity.volumes))

    def _shape(self, filled: Sounding) -> None:
        return None


@dataclass(frozen=True)
class ShapedSpace(Space):
    """One that is known by its geometry. Structure takes the same part of its volume everywhere."""

    slabs: "Slabs" = field(kw_only=True)
    net_volume: float = field(kw_only=True)
    centreplane: float = field(kw_only=True)
    regions: Sequence["Region"] = field(default=(), kw_only=True)
    """What it was made from, if it is a design's."""

    @classmethod
    def from_slabs(cls, kind: Kind, slabs: "Slabs", net_volume: float, centreplane: float) -> "ShapedSpace":
        heights = np.linspace(slabs.envelope[0, 2], slabs.envelope[1, 2], LEVELS)
        below = slabs.moments_below(heights)
        table = CapacityTable.with_gaps(heights, net_volume * below.volume)
        parts = Distribution(slabs.aft, slabs.fore, slabs.volumes_below(heights[-1]) / slabs.volume)
        tcg = round(float(below.volume_y[-1] / below.volume[-1]) - centreplane, 9)
        inertia = net_volume * _greatest_inertia(slabs, heights)
        return cls(kind, table, parts, tcg, inertia, slabs=slabs, net_volume=net_volume, centreplane=centreplane)

    def mirrored(self) -> "ShapedSpace":
        """Its twin on the other side of a hull whose middle is at y = 0."""
        regions = [each.mirrored() for each in self.regions]
        return replace(self, tcg=-self.tcg, slabs=self.slabs.mirrored(), regions=regions)

    def sounding(self, volume: float) -> Sounding:
        return self._full._replace(volume=volume) if volume >= self.capacity.volume else self._sounded(volume)

    def volume_at(self, level: float) -> float:
        return self.net_volume * float(self.slabs.volumes_below(self.capacity.heights[0] + level).sum())

    def liquid(self, fill: Fill) -> Liquid | None:
        if fill.free_surface != "actual" or not TRACE < fill.fraction < 1 - TRACE:
            return None
        return Liquid(self.slabs.tank, fill.fraction * self.slabs.volume, fill.density * self.net_volume)

    @cached_property
    def _full(self) -> Sounding:
        return self._sounded(self.capacity.volume)

    def _sounded(self, volume: float) -> Sounding:
        # Just inside empty and full, where the centre and the surface exist.
        height = self.slabs.level_of(min(max(volume / self.capacity.volume, TRACE), 1 - TRACE) * self.slabs.volume)
        below = self.slabs.moments_below(np.array([height]))
        x, y, z = (float(each[0] / below.volume[0]) for each in below[1:4])
        level, y = round(height - float(self.capacity.heights[0]), 6), round(y - self.centreplane, 9)
        return Sounding(level, volume, x, y, z, self.net_volume * float(below.inertia[0]))

    def _shape(self, filled: Sounding) -> Distribution | None:
        volumes = self.slabs.volumes_below(self.capacity.heights[0] + filled.level)
        return Distribution(self.slabs.aft, self.slabs.fore, volumes) if volumes.any() else self.parts


def holds_as_one(spaces: Iterable[Space]) -> Space | None:
    """The holds among them, filled to one level."""
    if not (tables := [each.capacity for each in spaces if each.kind == "hold"]):
        return None
    heights = np.unique(np.concatenate([each.heights for each in tables]).round(6))
    return Space(
        "hold", CapacityTable.with_gaps(heights, sum(np.interp(heights, each.heights, each.volumes) for each in tables))
    )


def _greatest_inertia(slabs: "Slabs", heights: Array) -> float:
    """It often lies just under or over a step, so the search closes in on the best level."""
    for _ in range(3):
        inertias = slabs.moments_below((heights[:-1] + heights[1:]) / 2).inertia
        best = int(inertias.argmax())
        heights = np.linspace(heights[max(best - 1, 0)], heights[min(best + 2, len(heights) - 1)], 31)
    return float(inertias[best])
