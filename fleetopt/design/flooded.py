"""A batch of designs after damage, in closed form: wall-sided, until the deck edge dips or the bilge lifts. Metres.

It gives the search its slopes, and no reported figure. Arrays run over heels, conditions, cases and designs.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fleetopt.design.concept import Concept
from fleetopt.design.methods.smooth import smooth_clip, smooth_max
from series60.arrays import Array, Value
from series60.hull import gauss_stations

TANK_SHARE = 0.83
"""Of a tank with her midship section: its permeability, less what the bilge and her ends take (assumed)."""
ERECTIONS = 0.6
"""The part of their mean height that acts as freeboard (assumed)."""
_ALONG, _SHARES = (each[:, None, None, None] for each in gauss_stations([0.0, 0.25, 0.75, 1.0], 3))
_IN_ROOM = gauss_stations([0.0, 1.0], 2)[0][:, None, None, None]


class Holed(NamedTuple):
    """What each case opens: a room across the ship, and the tanks of one side abreast of its middle."""

    aft: Array
    fore: Array
    permeability: Array
    """Of the room. It is 0 if the breach stops short of it."""
    breadth: Array
    """Of the room, over the hull's."""
    wings: Array
    bottom: Array
    """The lengths of wing tank and of double bottom."""


class _Waterplane(NamedTuple):
    volume: Array
    area: Array
    lcf: Array
    longitudinal_inertia: Array
    inertia: Array
    flare: Array
    """At each station, what a metre more of draught adds to that inertia."""


class _AtRest(NamedTuple):
    """Held upright."""

    draught: Array
    lcf: Array
    slope: Array
    gm: Array
    inertia: Array
    half_breadth: Array
    """At the breach."""

    def draught_at(self, x: Value) -> Array:
        return self.draught + self.slope * (x - self.lcf)


@dataclass(frozen=True)
class FloodedDesigns:
    concept: Concept
    draught: Array
    gm: Array
    """Intact, with an axis of length 1 for the cases."""
    holed: Holed

    def levers(self, heels: Array) -> Array:
        """At heels in degrees, towards the breach."""
        size, rest, intact = self.concept.dimensions, self._at_rest, self._intact
        sin, cos, tan = _ratios(heels)
        moment = rest.inertia * sin * tan**2 / 2
        gaps = [(0.5, each) for each in self.freeboards] + [(1.0, rest.draught)]
        for share, gap in gaps:
            past = _past_the_corner(smooth_max(gap / size.breadth, 0.002, 0.02), sin, cos, tan)
            moment = moment + share * 12 * rest.inertia * past
        for volume, y, z in self._tanks(rest.draught_at(self._middle), tan, rest.half_breadth):
            moment = moment - volume * (y * cos + (z - rest.draught) * sin)
        return np.asarray(rest.gm * sin + moment / intact.volume)

    def opening_heights(self, heels: Array) -> Array:
        """Of the lowest above the water. Without any, it is that of a point far above her."""
        size, rest, (sin, cos, _) = self.concept.dimensions, self._at_rest, _ratios(heels)
        heights = [
            ((1 + each.height) * size.depth + each.metres - rest.draught_at(each.x * size.length)) * cos
            - each.y * size.breadth / 2 * sin
            for each in self.concept.settings.hull.downflooding
        ]
        return np.asarray(np.min(heights, axis=0) if heights else 10 * size.depth + 0 * sin * rest.draught)

    @cached_property
    def freeboards(self) -> Array:
        """Of her after body and of her fore body, upright."""
        size, rest, intact = self.concept.dimensions, self._at_rest, self._intact
        raised = sum(
            (each.fore - each.aft) * each.breadth * (each.height * size.depth + each.metres)
            for each in self.concept.settings.hull.erections
        )
        radius = np.sqrt(intact.longitudinal_inertia / intact.area)
        draughts = np.array([rest.draught_at(intact.lcf + way * radius) for way in (-1, 1)])
        return np.asarray(size.depth + ERECTIONS * raised - draughts)

    @cached_property
    def _middle(self) -> Array:
        return (self.holed.aft + self.holed.fore) / 2

    @cached_property
    def _intact(self) -> _Waterplane:
        size = self.concept.dimensions
        x, lengths, higher = _ALONG * size.length, _SHARES * size.length, 0.15 * size.depth
        here, above = (self.concept.lines.cut(x, self.draught + each) for each in (0.0, higher))
        areas, inertias = 2 * here.half_breadth * lengths, 2 / 3 * here.half_breadth**3 * lengths
        lcf = (areas * x).sum(axis=0) / areas.sum(axis=0)
        flare = (2 / 3 * above.half_breadth**3 * lengths - inertias) / higher
        volume, along = (here.area * lengths).sum(axis=0), (areas * (x - lcf) ** 2).sum(axis=0)
        return _Waterplane(volume, areas.sum(axis=0), lcf, along, inertias.sum(axis=0), flare)

    @cached_property
    def _at_rest(self) -> _AtRest:
        """By lost buoyancy."""
        holed, intact, draught, floor = self.holed, self._intact, self.draught, self.concept.layout.floor
        x = holed.aft + (holed.fore - holed.aft) * _IN_ROOM
        cut, lost = self.concept.lines.cut(x, draught), holed.permeability * (holed.fore - holed.aft) / len(x)
        half_breadth, room = cut.half_breadth.mean(axis=0), 2 * holed.breadth * cut.half_breadth
        areas, volumes = lost * room, lost * holed.breadth * cut.area * (1 - floor / draught)
        in_tanks = sum(volume for volume, _, _ in self._tanks(draught, 0.0, half_breadth))

        area = smooth_max(intact.area - areas.sum(axis=0), 0.1 * intact.area, 0.1 * intact.area)
        lcf = intact.lcf - (areas * (x - intact.lcf)).sum(axis=0) / area
        whole = intact.longitudinal_inertia
        along = whole + intact.area * (lcf - intact.lcf) ** 2 - (areas * (x - lcf) ** 2).sum(axis=0)
        along = smooth_max(along, 0.1 * whole, 0.1 * whole)
        sinkage = (volumes.sum(axis=0) + in_tanks) / area
        slope = ((volumes * (x - lcf)).sum(axis=0) + in_tanks * (self._middle - lcf)) / along

        depth, stations = self.concept.dimensions.depth, _ALONG * self.concept.dimensions.length
        flared = (intact.flare * 0.3 * depth * np.tanh((sinkage + slope * (stations - lcf)) / (0.3 * depth))).sum(
            axis=0
        )
        change = flared - (lost * room**3).sum(axis=0) / 12
        raised = volumes.sum(axis=0) * (draught + sinkage - floor) / 2 + along * slope**2 / 2
        gm = self.gm + (change + raised) / intact.volume
        return _AtRest(draught + sinkage, lcf, slope, gm, intact.inertia + change, half_breadth)

    def _tanks(self, level: Array, tan: Value, half_breadth: Array) -> list[tuple[Array, Array, Array]]:
        """The volume, y and z of the water in each, where it stands at a level on the centreplane."""
        layout, half = self.concept.layout, self.concept.dimensions.breadth / 2
        bottom = TANK_SHARE * self.holed.bottom * half_breadth**2 / half * layout.floor
        found = [(bottom, half_breadth**2 / half / 2, layout.floor / 2)]
        for band in layout.bands:
            width, height = half - (band.inner_low + band.inner_high) / 2, band.high - band.low
            y = (half - width / 2) * half_breadth / half
            wet = smooth_clip(level + y * tan - band.low, 0.0, height, 0.3 * height + 1e-6)
            length = self.holed.bottom if band.use == "bottom" else self.holed.wings
            found.append((TANK_SHARE * length * width * wet, y, band.low + wet / 2))
        return found


def _ratios(heels: Array) -> tuple[Array, Array, Array]:
    angles = np.radians(heels)[:, None, None, None]
    return np.sin(angles), np.cos(angles), np.tan(angles)


def _past_the_corner(gap: Array, sin: Array, cos: Array, tan: Array) -> Array:
    """What a box of unit breadth gains in righting moment, which is a loss, once its freeboard is a triangle."""
    tan = np.maximum(tan, 2 * gap)
    leg = np.sqrt(2 * gap / tan)
    return np.asarray(-cos * (gap * (leg / 3 - 0.5) + tan / 12) - sin * (gap * (gap / 2 - leg * tan / 3) + tan**2 / 24))
