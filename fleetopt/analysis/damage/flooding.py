"""The residual GZ curve of a flooded ship, by lost buoyancy at free trim. Metres, tonnes and degrees."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from criteria import solas
from fleetopt.geometry.body import UPRIGHT_GZ, Load, Opening
from fleetopt.geometry.hull_body import HullBody
from fleetopt.ship.model import Ship
from fleetopt.ship.spaces import ShapedSpace, Space
from fleetopt.ship.subdivision import InitialCondition
from series60 import Hull, LeverCurve
from series60.arrays import Array, Flags
from series60.hull import Floating, NoTrimError, righting_levers

HEELS = np.linspace(0.0, 60.0, 61)
STEEPEST = math.tan(math.radians(20.0))
"""A ship that trims by more is taken to be lost."""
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


def body_of(ship: Ship) -> HullBody:
    if not isinstance(ship.body, HullBody):
        raise ship.error("damage needs her geometry, and she has only tables. Give a [hull] with a form or a file.")
    return ship.body


def shaped(ship: Ship, name: str) -> ShapedSpace:
    if not isinstance(space := ship.spaces[name], ShapedSpace):
        raise ship.error(f'damage needs the geometry of "{name}". Give it boxes or a file.')
    return space


def initial_load(ship: Ship, condition: InitialCondition) -> Load:
    """With G on the true vertical through B."""
    body = body_of(ship)
    slope = condition.trim / body.length
    with ship.explaining(f"a draught of {condition.draught:g} m"):
        volume, lcb, kb = body.hull.displaced(
            condition.draught - slope * (body.aft_perpendicular + body.length / 2), slope
        )
    return Load(volume * ship.density, ship.density, condition.kg, lcb + slope * (kb - condition.kg))


class Heeling(NamedTuple):
    """At each of HEELS, towards one side."""

    side: float
    """1 to starboard, −1 to port."""
    floats: bool
    gz: Array
    gm: float
    lowest_opening: Array
    lowest_unprotected: Array
    """Heights above the water. Where she has no balance they are negative, which ends her range."""


@dataclass(frozen=True)
class Flooded:
    """Her displacement and G stay as they are, and each flooded space gives up a part of its buoyancy."""

    ship: Ship
    load: Load
    spaces: dict[str, float]
    """Each one's permeability."""

    @cached_property
    def hull(self) -> Hull:
        return body_of(self.ship).hull.flooded(
            [(shaped(self.ship, name).slabs.tank, part) for name, part in self.spaces.items()]
        )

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

    def heeling(self, side: float) -> Heeling:
        """Towards her list or, if she has none, towards this side."""
        gz, lowest, gm = np.zeros(len(HEELS)), np.full((2, len(HEELS)), -1.0), 0.0
        if upright := self.floating(np.zeros(1)):
            lever, gm = float(self.levers(upright)[0]), float(upright.km[0] - self.load.kg)
            side = side if abs(lever) <= UPRIGHT_GZ else -math.copysign(1.0, lever)
            afloat = self.floating(side * HEELS) or upright
            known = len(afloat.angles)
            gz[:known] = side * self.levers(afloat)
            gz[0], gz[known:] = gz[0] * (abs(lever) > UPRIGHT_GZ), gz[known - 1]
            for row, openings in enumerate((self.openings, [each for each in self.openings if not each.weathertight])):
                lowest[row, :known] = afloat.heights(self.points(openings)).min(axis=1, initial=DRY)
        return Heeling(side, upright is not None, gz, gm, lowest[0], lowest[1])

    def points(self, openings: Iterable[Opening]) -> Array:
        return np.array([at for each in openings for at in each.points(self.ship.body.centreplane)]).reshape(-1, 3)


@dataclass(frozen=True)
class Residuals:
    """The first range of positive levers of each of several curves. NaN stands for a ship that sinks or capsizes."""

    heel: Array
    end: Array
    max_gz: Array
    is_drowned: Flags
    """Whether an opening is under water at rest."""
    ends_at_opening: Flags

    @classmethod
    def of(cls, heelings: Sequence[Heeling], rise: float = 0.0) -> "Residuals":
        """With G higher by ``rise`` metres, at the same trim."""
        _, floats, gz, gm, lowest, unprotected = map(np.array, zip(*heelings, strict=True))
        curve = LeverCurve.through(HEELS, gz, gm).with_kg_increased(rise)
        heel = np.where((gz[:, 0] == 0) & (gm > rise), 0.0, curve.rises_to(1e-12))
        heel = np.minimum(heel, HEELS[-1])
        vanishing, flooding = curve.falls_to(0.0, heel + 1e-4), _immersion(unprotected, heel)
        end, lost = np.minimum(vanishing, flooding), np.where((heel < HEELS[-1] - 1e-6) & floats, 0.0, np.nan)
        at_rest = np.array([np.interp(at, HEELS, row) for at, row in zip(heel, lowest, strict=True)])
        return cls(heel + lost, end + lost, curve.greatest(heel, end)[1] + lost, at_rest <= 0, flooding < vanishing)

    @property
    def range(self) -> Array:
        return self.end - self.heel

    @property
    def s(self) -> Array:
        return np.where(self.is_drowned, 0.0, np.nan_to_num(solas.survival(self.heel, self.range, self.max_gz)))


def _immersion(heights: Array, start: Array) -> Array:
    """For each row, the first heel from ``start`` at which its height is 0."""
    wet = (heights <= 0) & (start[:, None] <= HEELS)
    first, rows = wet.argmax(axis=1), np.arange(len(heights))
    before, after = heights[rows, np.maximum(first - 1, 0)], heights[rows, first]
    back = np.divide(after, after - before, out=np.ones(len(rows)), where=before > np.maximum(after, 0))
    return np.asarray(np.where(wet.any(axis=1), np.maximum(HEELS[first] - back * HEELS[1], start), HEELS[-1]))
