"""Where the bulkheads, decks and sides of a batch of designs lie. Metres, from the aft perpendicular and the keel."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from fleetopt.design.methods import load_line
from fleetopt.design.methods.smooth import smooth_min
from fleetopt.design.settings import ShipSettings
from fleetopt.design.types.ship_type import ShipType
from series60.arrays import Array, Value
from series60.cross_curves import MainDimensions

AFTER_PEAK = 0.3
"""Of the length abaft the holds. With the default length that is 0.045 L."""
FUEL_CLEARANCE = 1.0
"""m, assumed: the most that the fuel tanks keep from the shell."""
MAX_PAIRS = 4
"""Of tanks, across the ship."""


class Band(NamedTuple):
    """The space between the shell and a straight part of the hold's side."""

    use: Literal["bottom", "wing", "void"]
    low: Array
    high: Array
    inner_low: Array
    inner_high: Array
    """The hold's half-breadths amidships, at those two heights."""


@dataclass(frozen=True)
class Layout:
    after_peak: Array
    hold_aft: Array
    hold_fore: Array
    """The collision bulkhead."""
    floor: Array
    side: Array
    """The width of the wing tanks amidships."""
    end_side: Array
    """What is left of it where the hull narrows."""
    fuel_side: Array
    """Between the fuel tanks and the shell."""
    bands: list[Band]
    """From the tank top to the deck."""
    hatch_breadth: Array
    coaming_top: Array
    covers_top: Array
    poop_top: Array
    bow_top: Array
    house_aft: Array
    house_fore: Array
    peak_top: Array
    pairs: int
    """Of tanks, across the double bottom."""
    tank_breadth: Array

    @classmethod
    def from_dimensions(cls, size: MainDimensions, settings: ShipSettings, ship_type: ShipType) -> "Layout":
        hull, given, length, depth = settings.hull, settings.arrangement, size.length, size.depth
        aft = ship_type.aft_length(size) if given.aft_length is None else given.aft_length * length
        aft = np.clip(aft, hull.poop.length * length, 0.45 * length)
        side = (ship_type.side_width(size) if given.side_width is None else given.side_width) + 0 * length
        floor = ship_type.double_bottom(size) if given.double_bottom is None else given.double_bottom
        # These two bounds act only far from any real ship, and keep her hold from turning inside out.
        side, floor = np.minimum(side, 0.4 * size.breadth), np.minimum(floor, 0.4 * depth)
        coaming_top = depth + hull.hatch.metres(depth)
        house_aft = np.maximum(aft - (given.house_length + 0.01) * length, 0.0)
        pairs = math.ceil(0.5 / max(given.slack_tank_breadth, 0.5 / MAX_PAIRS) - 1e-9)
        return cls(
            after_peak=AFTER_PEAK * aft,
            hold_aft=aft,
            hold_fore=length
            - np.maximum(load_line.min_forepeak(length), (ship_type.forepeak or hull.forecastle.length) * length),
            floor=floor,
            side=side,
            end_side=ship_type.end_width * side,
            fuel_side=smooth_min(ship_type.end_width * side, FUEL_CLEARANCE, 0.1),
            bands=_bands(size, floor, size.breadth / 2 - side, ship_type),
            hatch_breadth=hull.hatch.breadth * size.breadth,
            coaming_top=coaming_top,
            covers_top=coaming_top + given.hatch_cover,
            poop_top=depth + hull.poop.metres(depth) * (hull.poop.length > 0),
            bow_top=depth + hull.forecastle.metres(depth) if hull.forecastle.length else coaming_top,
            house_aft=house_aft,
            house_fore=house_aft + given.house_length * length,
            peak_top=np.minimum((size.draught + depth) / 2, depth),
            pairs=pairs,
            tank_breadth=size.breadth / 2 / pairs,
        )

    @property
    def hold_length(self) -> Array:
        """Of all the holds together."""
        return self.hold_fore - self.hold_aft


def _bands(size: MainDimensions, floor: Array, inner: Array, ship_type: ShipType) -> list[Band]:
    depth, height = size.depth, size.depth - floor
    if (hoppers := ship_type.hoppers) is None:
        if ship_type.passage is None:
            return [Band("wing", floor, depth, inner, inner)]
        passage = depth - np.minimum(ship_type.passage(size), 0.9) * height
        return [Band("wing", floor, passage, inner, inner), Band("void", passage, depth, inner, inner)]

    def rise(breadth: float, slope: float) -> Value:
        return smooth_min(breadth * slope * size.breadth, 0.45 * height, 0.05 * height)

    low, high = (
        floor + rise(hoppers.breadth, hoppers.slope),
        depth - rise(hoppers.topside_breadth, hoppers.topside_slope),
    )
    at_floor, at_deck = (np.minimum((0.5 - each) * size.breadth, inner) for each in hoppers[::2])
    return [
        Band("bottom", floor, low, at_floor, inner),
        Band("wing", low, high, inner, inner),
        Band("wing", high, depth, inner, at_deck),
    ]
