"""The view ahead from the bridge (SOLAS V/22), in metres. Blind sectors to the sides are not modelled."""

import math

import numpy as np

from criteria import Criterion, at_most
from fleetopt.geometry.body import FloatingPosition, Number
from fleetopt.geometry.hull_body import HullBody
from fleetopt.ship.model import Bridge, Ship
from fleetopt.ship.weights import Weight, Weights
from series60.arrays import Array

WHEELHOUSE = 0.05
"""Of the length: how far ahead of the eye the wheelhouse may reach."""


def line_of_sight(ship: Ship, bridge: Bridge, position: FloatingPosition, x: Array) -> Array:
    """The z at each x of the line from the eye to the furthest place at which the sea must come into view."""
    seen = ship.ends[1] + _allowed(ship)
    return np.asarray(bridge.z + (ship.body.draught_at(position, seen) - bridge.z) * (x - bridge.x) / (seen - bridge.x))


def visibility(
    ship: Ship, bridge: Bridge, position: FloatingPosition, x: Array, z: Array, rounding: float = 0.0
) -> Criterion:
    """The length of sea hidden ahead of the bow, by obstacles that run along the first axis of ``x`` and ``z``.

    It is infinite once an obstacle reaches the eye's height, so the margin is the height to spare, over the eye's.
    A search has the corner where another obstacle becomes the worst rounded over so many metres.
    """
    eye, heights = bridge.z - ship.body.draught_at(position, bridge.x), z - ship.body.draught_at(position, x)
    reach = np.divide((x - bridge.x) * eye, eye - heights, out=np.full(heights.shape, np.inf), where=heights < eye)
    blind = np.max(bridge.x + reach - ship.ends[1], axis=0, initial=0.0, where=x > bridge.x)
    each = np.where(x > bridge.x, line_of_sight(ship, bridge, position, x) - z, np.inf)
    spare = np.minimum(np.min(each, axis=0, initial=np.inf), abs(eye))
    if rounding:
        spare -= rounding * np.log(np.maximum(np.exp((spare - each) / rounding).sum(axis=0), 1.0))
    spare /= np.maximum(abs(eye), 1.0)
    return at_most("visibility", blind, _allowed(ship), "m", "sea hidden ahead", "SOLAS V/22").measured_by(spare, 0.0)


def obstacles_of(ship: Ship, bridge: Bridge, weights: Weights) -> Array:
    """The tops of the hull, of the bridge's own obstacles and of the weights, as rows of x and z."""
    body = ship.body
    points = [(ship.ends[1], body.baseline + body.depth)]
    if isinstance(body, HullBody):
        # A hull file may have the wheelhouse, which she looks out of.
        tops = body.slabs.bounds[:, 1, ::2].tolist()
        points = [(x, z) for x, z in tops if z < bridge.z or x > bridge.x + WHEELHOUSE * body.length]
    points += [(_fore(each, ship.ends[1]), each.top) for each in weights if each.top is not None and each.mass > 0]
    points += [
        (_fore(each, -math.inf), 2 * each.kg - body.baseline - body.depth)
        for each in without_top(ship, bridge, weights)
    ]
    return np.reshape([*points, *bridge.obstacles], (-1, 2))


def without_top(ship: Ship, bridge: Bridge, weights: Weights) -> list[Weight]:
    """Deck cargo ahead of the bridge whose top is not given. It is taken to stand on the deck, evenly filled."""
    deck = ship.body.baseline + ship.body.depth
    unknown = (each for each in weights if each.top is None and each.mass > 0 and each.kg > deck)
    ahead = bridge.x + WHEELHOUSE * ship.body.length
    return [each for each in unknown if _fore(each, -math.inf) > ahead and each.name != "Lightship"]


def _fore(weight: Weight, unknown: float) -> float:
    return weight.ends[1] if weight.ends else unknown if weight.lcg is None else weight.lcg


def _allowed(ship: Ship) -> Number:
    stern, bow = ship.ends
    return np.minimum(2 * (bow - stern), 500.0)
