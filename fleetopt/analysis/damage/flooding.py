"""The residual GZ curve of a flooded ship, by lost buoyancy at free trim. Metres, tonnes and degrees."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from criteria import solas
from fleetopt.analysis.damage.rooms import room
from fleetopt.geometry.body import Load, Opening
from fleetopt.geometry.hull_body import HullBody
from fleetopt.ship.model import Ship
from fleetopt.ship.spaces import ShapedSpace, Space
from series60 import Hull, LeverCurve
from series60.arrays import Array, Flags, Value
from series60.hull import Floating, NoTrimError, righting_levers

HEELS = np.linspace(0.0, 60.0, 61)
STEEPEST = math.tan(math.radians(20.0))
"""A ship that trims by more is taken to be lost."""
NO_LIST = 1e-4
"""m: a smaller GZ upright comes from a mesh that is not quite symmetric, and must not choose her side."""
RIPPLE = 1e-3
"""m: levers are known no more closely, so a range that stays under this does not hold her short of the next."""
DRY = 1e3
"""m: the height above water of an opening that she does not have."""
_PERMEABILITIES = {
    "hold": (0.70, 0.80, 0.95),
    "cargo_tank": (0.70, 0.80, 0.95),
    "roro": (0.90, 0.90, 0.95),
    "stores": (0.60, 0.60, 0.60),
    "machinery": (0.85, 0.85, 0.85),
}
"""At the deepest, partial and light draughts (SOLAS II-1/7-3). Any other space has 0.95."""


def permeabilities(space: Space) -> tuple[float, float, float]:
    return space.permeability or _PERMEABILITIES.get(space.kind, (0.95, 0.95, 0.95))


def may_stay_full(space: Space) -> bool:
    """Whether it is a tank, which SOLAS tries at a permeability of 0 as well."""
    return space.permeability is None and space.kind in ("ballast", "fuel", "water")


def body_of(ship: Ship) -> HullBody:
    if not isinstance(ship.body, HullBody):
        raise ship.error("damage needs her geometry, and she has only tables. Give a [hull] with a form or a file.")
    return ship.body


def shaped(ship: Ship, name: str) -> ShapedSpace:
    if not isinstance(space := ship.spaces[name], ShapedSpace):
        raise ship.error(f'damage needs the geometry of "{name}". Give it boxes or a file.')
    return space


class _Floodable:
    """What all of a ship's cases share."""

    def __init__(self, ship: Ship) -> None:
        self.room = cache(lambda name: room(shaped(ship, name).slabs, ship.body.length))
        openings = [(each, at) for each in ship.openings for at in each.points(ship.body.centreplane)]
        self.points = np.array([at for _, at in openings]).reshape(-1, 3)
        self.leads_to = [each.space for each, _ in openings]
        self.is_unprotected = np.array([not each.weathertight for each, _ in openings], dtype=bool)


_floodable = lru_cache(maxsize=1)(_Floodable)


class Heeling(NamedTuple):
    """At even steps of heel up to 60°, towards one side."""

    side: float
    """1 to starboard, −1 to port."""
    gz: Array
    gm: float
    lowest_opening: Array
    lowest_unprotected: Array
    """Heights above the water. Where she has no balance they are negative, which ends her range."""
    afloat: Floating | None
    """At the heels at which she has a balance. None if she sinks."""


@dataclass(frozen=True)
class Flooded:
    """Her displacement and G stay as they are, and each flooded space gives up a part of its buoyancy."""

    ship: Ship
    load: Load
    spaces: dict[str, float]
    """Each one's permeability."""

    @cached_property
    def hull(self) -> Hull:
        room_of = _floodable(self.ship).room
        return body_of(self.ship).hull.flooded([(room_of(name), part) for name, part in self.spaces.items() if part])

    @cached_property
    def openings(self) -> list[Opening]:
        """Those that lead to a flooded space no longer matter."""
        return [each for each in self.ship.openings if each.space not in self.spaces]

    def floating(self, heels: Array) -> Floating | None:
        """At as many of the heels as she has a balance, from the first on. None if she sinks."""
        load = self.load
        if not len(heels) or load.volume >= self.hull.enclosed_volume:
            return None
        tcg, kg = self.ship.body.centreplane + load.tcg, load.kg - load.liquid_rise
        try:
            afloat = self.hull.floating(
                load.displacement, heels, kg=kg, lcg=load.lcg, tcg=tcg, density=load.density, liquids=load.liquids
            )
        except NoTrimError as error:
            return self.floating(heels[: error.index])
        too_steep = np.flatnonzero(np.abs(afloat.slope) > STEEPEST)
        return self.floating(heels[: too_steep[0]]) if len(too_steep) else afloat

    def levers(self, afloat: Floating) -> Array:
        load = self.load
        kn = afloat.kn + afloat.liquid_lever
        return righting_levers(afloat.angles, kn, load.kg - load.liquid_rise, self.ship.body.centreplane + load.tcg)

    def heeling(self, side: float, heels: Array = HEELS) -> Heeling:
        """Towards her list or, if she has none, towards this side."""
        gz, lowest, gm = np.zeros(len(heels)), np.full((2, len(heels)), -1.0), 0.0
        if afloat := self.floating(side * heels):  # Most breaches list her to their own side.
            levers, gm = self.levers(afloat), float(afloat.km[0] - self.load.kg)
            if side * (lever := float(levers[0])) > NO_LIST:
                side, afloat = -side, self.floating(-side * heels) or afloat
                levers = self.levers(afloat)
            known = len(afloat.angles)
            gz[:known] = side * levers
            gz[0], gz[known:] = gz[0] * (abs(lever) > NO_LIST), gz[known - 1]
            shared = _floodable(self.ship)
            heights = np.where([each in self.spaces for each in shared.leads_to], DRY, afloat.heights(shared.points))
            lowest[0, :known] = heights.min(axis=1, initial=DRY)
            lowest[1, :known] = heights.min(axis=1, initial=DRY, where=shared.is_unprotected)
        return Heeling(side, gz, gm, lowest[0], lowest[1], afloat)


@dataclass(frozen=True)
class ResidualCurves:
    """Several heelings, with a row for each."""

    curve: LeverCurve
    floats: Flags
    lowest_opening: Array
    lowest_unprotected: Array

    @classmethod
    def of(cls, heelings: Sequence[Heeling]) -> "ResidualCurves":
        _, gz, gm, lowest, unprotected, afloat = zip(*heelings, strict=True)
        floats = np.array([each is not None for each in afloat])
        return cls(
            LeverCurve.through(_heels(len(gz[0])), gz, np.array(gm)), floats, np.array(lowest), np.array(unprotected)
        )

    def residuals(self, rise: Value = 0.0) -> "Residuals":
        """With G higher by ``rise`` metres, at the same trim."""
        curve = self.curve.with_kg_increased(rise)
        heel, vanishing = _first_range(curve)
        flooding = immersion(self.lowest_unprotected, heel)
        end, lost = np.minimum(vanishing, flooding), np.where((heel < HEELS[-1] - 1e-6) & self.floats, 0.0, np.nan)
        step = np.minimum(heel // curve.angles[1], len(curve.angles) - 2).astype(int)
        before, after = np.take_along_axis(self.lowest_opening, step[:, None] + [0, 1], axis=1).T
        at_rest = before + (after - before) * (heel / curve.angles[1] - step)
        return Residuals(
            curve, heel + lost, end + lost, curve.greatest(heel, end)[1] + lost, at_rest, flooding < vanishing
        )


@dataclass(frozen=True)
class Residuals:
    """The first range of positive levers of each of several curves. NaN stands for a ship that sinks or capsizes."""

    curve: LeverCurve
    heel: Array
    end: Array
    max_gz: Array
    lowest_opening: Array
    """Its height above the water at rest."""
    ends_at_opening: Flags

    @property
    def is_drowned(self) -> Flags:
        return self.lowest_opening <= 0

    @property
    def range(self) -> Array:
        return self.end - self.heel

    @property
    def s(self) -> Array:
        return np.where(self.is_drowned, 0.0, np.nan_to_num(solas.survival(self.heel, self.range, self.max_gz)))


def _first_range(curve: LeverCurve) -> tuple[Array, Array]:
    """The heel at which she rests, and that at which her levers vanish."""
    heel = np.where((curve.levers[:, 0] == 0) & (curve.slopes[:, 0] > 0), 0.0, curve.rises_to(1e-12))
    firm = curve.rises_to(RIPPLE)
    while True:
        heel = np.minimum(heel, HEELS[-1])
        vanishing = curve.falls_to(0.0, heel + 1e-4)
        if not (is_ripple := (vanishing < firm) & (firm < HEELS[-1] - 1e-6)).any():
            return heel, vanishing
        heel = np.where(is_ripple, curve.rises_to(1e-12, vanishing + 1e-4), heel)


def immersion(heights: Array, start: Array) -> Array:
    """For each row, the first heel from ``start`` at which its height is 0."""
    heels = _heels(heights.shape[1])
    wet = (heights <= 0) & (start[:, None] <= heels)
    first, rows = wet.argmax(axis=1), np.arange(len(heights))
    before, after = heights[rows, np.maximum(first - 1, 0)], heights[rows, first]
    back = np.divide(after, after - before, out=np.ones(len(rows)), where=before > np.maximum(after, 0))
    return np.asarray(np.where(wet.any(axis=1), np.maximum(heels[first] - back * heels[1], start), heels[-1]))


def _heels(count: int) -> Array:
    return np.linspace(0.0, HEELS[-1], count)
