"""The view ahead from the bridge (SOLAS V/22), in metres. Blind sectors to the sides are not modelled."""

import numpy as np

from criteria import Criterion, at_most
from fleetopt.geometry.body import FloatingPosition
from fleetopt.ship.model import Bridge, Ship
from series60.arrays import Array


def line_of_sight(ship: Ship, bridge: Bridge, position: FloatingPosition, x: Array) -> Array:
    """The z at each x of the line from the eye to the furthest place at which the sea must come into view."""
    seen = ship.ends[1] + _allowed(ship)
    return np.asarray(bridge.z + (ship.body.draught_at(position, seen) - bridge.z) * (x - bridge.x) / (seen - bridge.x))


def visibility(ship: Ship, bridge: Bridge, position: FloatingPosition, obstacles: Array) -> Criterion:
    """The length of sea hidden ahead of the bow, by points with an x and a z in each row.

    It is infinite once an obstacle reaches the eye's height, so the margin is the height to spare, over the eye's.
    """
    x, z = obstacles[obstacles[:, 0] > bridge.x].T
    eye, heights = bridge.z - ship.body.draught_at(position, bridge.x), z - ship.body.draught_at(position, x)
    reach = np.divide((x - bridge.x) * eye, eye - heights, out=np.full(len(x), np.inf), where=heights < eye)
    blind = float(np.max(bridge.x + reach - ship.ends[1], initial=0.0))
    spare = np.min(line_of_sight(ship, bridge, position, x) - z, initial=abs(eye)) / max(abs(eye), 1.0)
    return at_most("visibility", blind, _allowed(ship), "m", "sea hidden ahead", "SOLAS V/22").measured_by(spare, 0.0)


def _allowed(ship: Ship) -> float:
    stern, bow = ship.ends
    return min(2 * (bow - stern), 500.0)
