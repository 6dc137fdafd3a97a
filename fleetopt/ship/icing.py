"""The allowance for ice on a ship's exposed surfaces (IS Code Part B 6.3)."""

from dataclasses import replace

from fleetopt.geometry.body import MissingDataError
from fleetopt.geometry.distribution import Distribution
from fleetopt.geometry.hull_body import HullBody
from fleetopt.ship.model import Ship
from fleetopt.ship.weights import Weight, Weights

ON_DECKS, ON_EACH_SIDE = 0.030, 0.0075
"""t/m²."""
RIGGING = (1.05, 1.10)
"""Factors for rails and rigging: on the side area, and on its moment."""


def ice(ship: Ship, factor: float, draught: float, side_area: float, side_height: float) -> Weights:
    """For a side area (m²) whose centre is ``side_height`` metres above the water."""
    on_decks = (
        replace(each, name=f"Ice: {each.name}", mass=factor * ON_DECKS * each.mass)
        for each in ship.exposed_decks or [_deck(ship)]
    )
    mass, kg = factor * 2 * ON_EACH_SIDE * RIGGING[0] * side_area, draught + side_height * RIGGING[1] / RIGGING[0]
    return Weights([*on_decks, Weight.between("Ice: sides", *ship.body.ends, mass, kg)])


def _deck(ship: Ship) -> Weight:
    """The hull seen from above, with its area in place of a mass."""
    if not isinstance(ship.body, HullBody):
        raise MissingDataError("icing needs her decks, and she has only tables. Give exposed_decks.")
    (aft, starboard, _), (fore, port, top) = ship.body.slabs.bounds.transpose(1, 2, 0)
    areas = Distribution(aft, fore, (fore - aft) * (port - starboard))
    kg, lcg = float(areas.mass @ top) / areas.total, areas.moment / areas.total
    return Weight("decks", areas.total, kg, lcg, ends=(float(aft[0]), float(fore[-1])), shape=areas)
