"""What sets one type of ship apart from another."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from fleetopt.core.errors import InputError, suggestion
from fleetopt.design.methods.emissions import EmissionRules
from fleetopt.design.methods.smooth import smooth_max, smooth_min, smooth_step
from fleetopt.design.methods.weights import double_bottom_height
from series60.arrays import Value
from series60.cross_curves import MainDimensions

Rule = Callable[[MainDimensions], Value]
"""A figure for each of a batch of hulls. It must be smooth, unless it is a count."""


class Trend(NamedTuple):
    """A dimension of ships in service, m: ``factor · deadweight^exponent``, and its median error."""

    factor: float
    exponent: float
    scatter: float | None = None
    """None if the trend is only assumed."""

    def at(self, deadweight: float) -> float:
        return float(self.factor * deadweight**self.exponent)


class Hoppers(NamedTuple):
    """The sloping tanks of a bulk carrier. Each slope is a rise over a run."""

    breadth: float
    """Over B, at the tank top."""
    slope: float
    topside_breadth: float
    """Over B, at the deck."""
    topside_slope: float


ENGINE_ROOM_ALLOWANCE = 12.5
"""m: an engine room is as long as its engine and 10 to 15 m more (recalled), so it takes more of a small ship."""


def least_forward_draught(hull: MainDimensions) -> Value:
    """MARPOL's guidance for ships under 150 m, or what its regulation I/18 leaves a longer one, if that is less."""
    return smooth_min(0.7 + 0.017 * hull.length, 2 + 0.0125 * hull.length, 0.1)


def by_length(fewest: int, more_from: Mapping[float, int], slenderness: float = 0.0) -> Rule:
    """A count that steps up at some lengths. Each step is spread over 4 % either side, for the search.

    A ship that is short for her size counts as one whose length is ``slenderness`` times the cube root of her volume.
    """
    steps = list(zip(more_from, np.diff([fewest, *more_from.values()]), strict=True))

    def count(hull: MainDimensions) -> Value:
        length = smooth_max(hull.length, slenderness * np.cbrt(hull.volume), 1.0)
        return fewest + sum(rise * smooth_step(length, 0.96 * at, 1.04 * at) for at, rise in steps)

    return count


@dataclass(frozen=True, kw_only=True)
class ShipType:
    """A type of ship, in metres, tonnes and knots. ``ShipType.named`` gives a built-in one to start from.

    Examples
    --------
    >>> from dataclasses import replace
    >>> tanker = fleetopt.ShipType.named("tanker")
    >>> wide_sided = replace(tanker, name="wide_sided", side_width=lambda hull: 0.1 * hull.breadth)
    >>> fleetopt.read_study("product-tanker").replace({"ship_type": wide_sided}).to_dict()["ship_type"]
    'python:wide_sided'
    """

    name: str
    cargoes: tuple[str, ...]
    """What she can carry. Without a route she carries the first."""
    takes_as: Mapping[str, str] = field(default_factory=dict)
    """For a cargo of another kind that she can take all the same, which of hers it becomes."""
    defaults: Mapping[str, Any] = field(default_factory=dict)
    """Of a study's keys, by their dotted names."""
    deadweights: tuple[float, float]
    trends: Mapping[str, Trend]
    """Of length, breadth, depth and draught. They start and bound the variables that a study leaves out."""
    block_coefficients: tuple[float, float, float]
    speeds: tuple[float, float, float]
    """Each is the least, the usual and the greatest."""
    sea_going: bool = True
    emissions: EmissionRules

    holds: Rule
    """She is built with the nearest whole number."""
    usual_holds: int
    """Of a ship of middling size."""
    end_holds: float = 1.0
    """The length of the first and the last over that of the others, unless she carries containers."""
    aft_length: Rule = lambda hull: 0.15 * hull.length
    """Of the after peak and the engine room, where her ``defaults`` make ``arrangement.aft_length`` None."""
    sheer: float = 1.0
    """At the forward perpendicular."""
    side_width: Rule
    end_width: float = 0.4
    """The part of that width which the wing tanks keep where the hull narrows."""
    double_bottom: Rule = double_bottom_height
    passage: Rule | None = None
    """The part of the side, under the deck, that is no ballast tank."""
    forepeak: float | None = None
    """Over L, if her holds run on under the forecastle."""
    hoppers: Hoppers | None = None
    hold_net_volume: float = 1.0
    """What stools, bulkheads and other structure leave of her holds."""
    aftmost_lightship: float = 0.0
    """x/L. Her steel is moved forward if her lightship's centre would lie abaft this."""
    house_height: Rule
    """The least. The house is raised as far as the view from the bridge needs."""
    deck_tiers: Rule = lambda _: 0.0
    front_tiers: float | None = None
    """The part of ``deck_tiers`` that the bridge looks over at the foremost bay. If None, over all that she carries."""
    bunker_range: Rule
    """Nautical miles."""
    forward_draught: Rule = least_forward_draught
    ballast_draught: Rule | None = None
    """The least, amidships."""

    @staticmethod
    def named(name: str) -> "ShipType":
        """``multipurpose``, ``container``, ``bulk_carrier``, ``tanker`` or ``inland``.

        Examples
        --------
        >>> fleetopt.ShipType.named("tanker").cargoes
        ('liquid',)
        """
        from fleetopt.design.types import SHIP_TYPES

        if name not in SHIP_TYPES:
            raise InputError(f'ship_type "{name[:60]}" is not known. {suggestion(name, SHIP_TYPES)}')
        return SHIP_TYPES[name]

    @property
    def carries_liquid(self) -> bool:
        return "liquid" in self.cargoes
