"""A hull as transverse sections, and its exact hydrostatics."""

import math
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from series60 import flotation
from series60.arrays import Array, vector
from series60.sections import Section, joined, packed

SEA_WATER = 1.025
"""t/m³."""
LEVEL_STEPS = 80
LIQUID_STEPS = 50
LIQUID_SLOPE = 1e-5
"""A smaller change of slope ends the search for the trim. The liquids follow it to first order."""


class FlotationError(ValueError):
    """The hull has no equilibrium for this load."""


class NoTrimError(FlotationError):
    """No trim brings her to rest at a heel."""

    index: int = 0
    """Of the first such heel."""


@dataclass(frozen=True)
class Hydrostatics:
    """Upright at even keel, with one value for each draught. In metres, from the hull's own origin."""

    draught: Array
    volume: Array
    lcb: Array
    kb: Array
    km: Array
    km_longitudinal: Array
    waterplane_area: Array
    lcf: Array


@dataclass(frozen=True)
class Floating:
    """A hull in equilibrium at each of several heels."""

    angles: Array
    level: Array
    slope: Array
    """The water is where ``y·sin φ + z·cos φ = level + slope·x``. Upright, that is the draught at x."""
    kn: Array
    km: Array
    """The metacentre's height, in the same measure as ``level``. Upright it is KM, at the floating trim."""
    lcb: Array
    liquid_lever: Array | float = 0.0
    """What the shift of liquids adds to GZ."""

    def heights(self, points: Array) -> Array:
        """How far points (rows of x, y, z) are above the water, with a row for each heel."""
        heel = np.radians(self.angles)[:, None]
        x, y, z = points.T
        return np.asarray(y * np.sin(heel) + z * np.cos(heel) - self.level[:, None] - self.slope[:, None] * x)


class Settled(NamedTuple):
    """A liquid at rest in a tank, at each of several attitudes. ``series60.flotation`` defines e and t."""

    level: Array
    x: Array
    e: Array
    t: Array
    inertia: Array
    longitudinal_inertia: Array


@dataclass(frozen=True)
class Liquid:
    """A volume (m³) in a slack tank, which is given by its sections as a hull is."""

    tank: "Hull"
    volume: float
    density: float

    @cached_property
    def level(self) -> Settled:
        """Upright at even keel."""
        return self.tank.settled(self.volume, np.zeros(1), np.zeros(1))


def liquid_shift(liquids: Sequence[Liquid], heels: Array, slopes: Array) -> Array:
    """How far liquids move from where they lie when level, at each heel (radians) and slope.

    The rows are their moments (t·m) in x, e and t, and their longitudinal free-surface moment.
    """
    sin, cos, moments = np.sin(heels), np.cos(heels), np.zeros((4, len(heels)))
    for each in liquids:
        now, (x, y, z) = each.tank.settled(each.volume, heels, slopes), each.level[1:4]
        moved = [
            now.x - x,
            now.e - y * cos + z * sin,
            now.t - y * sin - z * cos,
            now.longitudinal_inertia / each.volume,
        ]
        moments += each.density * each.volume * np.array(moved)
    return moments


class Hull:
    """A buoyant body. x runs forward, y to port and z up, in metres; positive heel is starboard down.

    ``length`` (between perpendiculars), ``breadth`` and ``depth`` are its stated main dimensions.
    ``deck_edge`` holds points (x, y, z) along the edge of the weather deck.
    """

    def __init__(
        self,
        sections: Sequence[Section],
        *,
        length: float,
        breadth: float,
        depth: float,
        aft_perpendicular: float = 0.0,
        deck_edge: ArrayLike = (),
    ) -> None:
        self.sections = tuple(sections)
        self.length, self.breadth, self.depth = length, breadth, depth
        self.aft_perpendicular = aft_perpendicular
        self.deck_edge = np.array(deck_edge, dtype=np.float64).reshape(-1, 3)
        stations = [section.x for section in sections]
        # The kernel works about the middle, where moments lose the fewest digits.
        self._middle = (max(stations) + min(stations)) / 2
        self._half_length = float(max(stations) - self._middle) or length / 2
        self._outlines = packed(self.sections, self._middle, self._half_length)
        self._enclosed = flotation.cut(self._outlines, 0.0, 1.0, 2 * self._outlines.reach, 0.0).volume

    @property
    def enclosed_volume(self) -> float:
        """The volume displaced when wholly under water, m³."""
        return self._enclosed

    def hydrostatics(self, draughts: ArrayLike) -> Hydrostatics:
        """Upright particulars at even keel, for draughts above z = 0."""
        levels = vector(draughts)
        water = flotation.Cut(*flotation.upright_cuts(self._outlines, levels))
        volume, area = vector(water.volume), vector(water.area)
        if not np.all(volume > 0):
            raise FlotationError(f"At a draught of {levels[volume.argmin()]:g} m the hull is clear of the water.")
        divisor = np.where(area > 0, area, 1.0)  # A body under water has no waterplane.
        kb = water.volume_t / volume
        return Hydrostatics(
            draught=levels,
            volume=volume,
            lcb=self._middle + water.volume_x / volume,
            kb=kb,
            km=kb + (water.area_ee - water.area_e**2 / divisor) / volume,
            km_longitudinal=kb + (water.area_xx - water.area_x**2 / divisor) / volume,
            waterplane_area=area,
            lcf=self._middle + np.where(area > 0, water.area_x, water.volume_x / volume) / divisor,
        )

    def displaced(self, draught: float, slope: float) -> tuple[float, float, float]:
        """The volume, LCB and KB, upright, where the water is at ``z = draught + slope·x``."""
        water = flotation.cut(self._outlines, 0.0, 1.0, draught + slope * self._middle, slope)
        if not water.volume > 0:
            raise FlotationError("At this draught the hull is clear of the water.")
        return water.volume, self._middle + water.volume_x / water.volume, water.volume_t / water.volume

    def at_slope(self, volume: float, slope: float) -> tuple[float, float, float]:
        """The level, LCB and KB at which she displaces a volume, upright, where the water is at ``level + slope·x``."""
        low, high = -2 * self._outlines.reach - abs(slope) * self._half_length, 2 * self._outlines.reach
        level, high = self.depth / 2, high + abs(slope) * self._half_length
        for _ in range(LEVEL_STEPS):  # Newton's method, kept within a bracket.
            water = flotation.cut(self._outlines, 0.0, 1.0, level, slope)
            if abs(excess := water.volume - volume) <= 1e-12 * volume:
                return level - slope * self._middle, self._middle + water.volume_x / volume, water.volume_t / volume
            low, high = (low, level) if excess > 0 else (level, high)
            step = level - excess / water.area if water.area > 0 else math.nan
            level = step if low < step < high else (low + high) / 2
        raise FlotationError(f"The hull cannot displace {volume:,.6g} m³.")

    def flooded(self, rooms: Sequence[tuple["Hull", float]]) -> "Hull":
        """With rooms open to the sea, each losing that fraction of its buoyancy. Her ``sections`` stay whole."""
        parts = [
            (self._outlines, 0.0, 1.0),
            *((room._outlines, room._middle - self._middle, -lost) for room, lost in rooms),
        ]
        damaged = copy(self)
        damaged._outlines = joined(*zip(*parts, strict=True))
        damaged._enclosed = self._enclosed - sum(lost * room._enclosed for room, lost in rooms)
        return damaged

    def immersed_sections(self, draughts: ArrayLike) -> tuple[Array, Array]:
        """Each section's immersed area (Bonjean's curves) and waterline breadth, with a row for each draught."""
        levels = vector(draughts)
        areas, breadths = np.empty((2, len(levels), len(self._outlines.x)))
        flotation.upright_sections(self._outlines, levels, areas, breadths)
        owners = [index for index, section in enumerate(self.sections) for _ in section.outlines]
        by_section = np.zeros((len(self.sections), len(levels), 2))
        np.add.at(by_section, owners, np.dstack([areas.T, breadths.T]))
        return by_section[..., 0].T, by_section[..., 1].T

    def floating(
        self,
        displacement: float,
        angles: ArrayLike,
        *,
        kg: float = 0.0,
        lcg: float | None = None,
        tcg: float = 0.0,
        free_trim: bool = True,
        density: float = SEA_WATER,
        liquids: Sequence[Liquid] = (),
    ) -> Floating:
        """Float a displacement (t) at each heel (degrees). Without ``lcg``, G is over the even-keel B.

        The displacement and G include the ``liquids``, lying level. They shift as she heels and trims.
        """
        heels = vector(angles)
        if not (math.isfinite(kg + tcg + (lcg or 0.0) + heels.sum()) and density > 0):
            raise FlotationError("The angles and the centre of gravity must be finite, and the density positive.")
        volume = displacement / density
        if not 0 < volume <= self._enclosed * (1 + 1e-9):
            raise FlotationError(
                f"The hull cannot float {displacement:,.6g} t: "
                f"wholly under water it displaces {self._enclosed * density:,.6g} t."
            )
        gravity_x = math.nan
        if free_trim and lcg is None:
            gravity_x = self._solve(np.zeros(1), volume, (math.nan, 0.0, 0.0))[4, 0]
        elif free_trim and lcg is not None:
            gravity_x = lcg - self._middle
        gravity = (float(gravity_x), float(tcg), float(kg))
        (level, slope, kn, km, lcb), lever = self._with_liquids(
            np.radians(heels), volume, gravity, liquids, displacement
        )
        if np.isnan(level).any():
            error = NoTrimError(
                f"At {heels[np.isnan(level)][0]:g}° of heel, no trim within 45° brings the centre of buoyancy "
                f"under an LCG of {gravity_x + self._middle:.3f} m."
            )
            error.index = int(np.isnan(level).argmax())
            raise error
        return Floating(heels, level - slope * self._middle, slope, kn, km, lcb + self._middle, lever)

    def gz(
        self,
        displacement: float,
        kg: float,
        angles: ArrayLike,
        *,
        lcg: float | None = None,
        tcg: float = 0.0,
        free_trim: bool = True,
        density: float = SEA_WATER,
        liquids: Sequence[Liquid] = (),
    ) -> Array:
        """Righting levers (m) at each heel (degrees), for a displacement in tonnes."""
        afloat = self.floating(
            displacement, angles, kg=kg, lcg=lcg, tcg=tcg, free_trim=free_trim, density=density, liquids=liquids
        )
        return righting_levers(afloat.angles, afloat.kn + afloat.liquid_lever, kg, tcg)

    def settled(self, volume: float, heels: Array, slopes: Array) -> Settled:
        """As a tank, with a volume (m³) of liquid in it, at each heel (radians) and slope."""
        found = np.empty((6, len(heels)))
        flotation.settle(self._outlines, heels, slopes, float(volume), found)
        return Settled(found[0] - slopes * self._middle, found[1] + self._middle, *found[2:])

    def _with_liquids(
        self, heels: Array, volume: float, gravity: tuple[float, float, float], liquids: Sequence[Liquid], mass: float
    ) -> tuple[Array, Array | float]:
        """Ship and liquids are brought to rest in turn, until her trim stays."""
        found = self._solve(heels, volume, gravity)
        if not liquids or np.isnan(found[0]).any():
            return found, 0.0
        for _ in range(LIQUID_STEPS):
            slope = found[1]
            x, lever, t, inertia = liquid_shift(liquids, heels, slope) / mass
            # In trim too a free surface acts as a rise of G, and with that rise this is Newton's method.
            rise = (1 + slope**2) * inertia
            found = self._solve(heels, volume, gravity, np.array([x - slope * rise, t + rise]), found)
            if not np.abs(found[1] - slope).max() > LIQUID_SLOPE:
                return found, lever
        raise FlotationError("With her liquids free to run fore and aft, she has no stable trim.")

    def _solve(
        self,
        heels: Array,
        volume: float,
        gravity: tuple[float, float, float],
        shift: Array | None = None,
        near: Array | None = None,
    ) -> Array:
        """``near`` is an earlier answer for these heels, to start from."""
        found = np.full((5, len(heels)), math.nan) if near is None else near.copy()
        shift = np.zeros((2, len(heels))) if shift is None else shift
        flotation.float_at(self._outlines, heels, min(float(volume), self._enclosed), gravity, shift, found)
        return found


def righting_levers(angles: Array, kn: Array, kg: Array | float, tcg: float = 0.0) -> Array:
    """GZ = KN − KG·sin φ + TCG·cos φ, with TCG to port. A batch has a row of ``kn`` for each KG."""
    heel = np.radians(angles)
    return np.asarray(kn - (np.multiply.outer(kg, np.sin(heel)) - tcg * np.cos(heel)))


_legendre = cache(np.polynomial.legendre.leggauss)


def gauss_stations(ends: ArrayLike, order: int = 2) -> tuple[Array, Array]:
    """Stations and weights of Gauss-Legendre integration over the panels between rising ``ends``.

    No station falls on an end, so a step in the hull that lies on one is integrated exactly.
    """
    edges = vector(ends)
    nodes, weights = _legendre(order)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()
