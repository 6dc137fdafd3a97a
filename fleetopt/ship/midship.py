"""A ship cut across near amidships."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fleetopt.geometry.body import MissingDataError
from fleetopt.geometry.hull_body import HullBody
from fleetopt.ship.model import Ship
from fleetopt.ship.slots import BOX_WIDTH, TEU_LENGTH, ContainerSlots
from fleetopt.ship.spaces import Kind, ShapedSpace

GAP = 0.5
"""m: stacks that are closer than this are one block."""


@dataclass(frozen=True)
class MidshipSection:
    """Shapes are shapely polygons in y and z, in metres."""

    hull: Any
    spaces: list[tuple[Kind, Any]]
    """Those that are known by their geometry."""
    containers: list[Any]
    """The outline of the slots in the hold, and of those on deck."""
    breadth: float
    depth: float
    draught: float

    @classmethod
    def from_ship(cls, ship: Ship) -> "MidshipSection":
        """If she has slots, the cut is through the nearest bay, and not between two."""
        import shapely

        body = ship.body
        if not isinstance(body, HullBody):
            raise MissingDataError("a midship section needs the hull's geometry.")
        x = body.aft_perpendicular + body.length / 2
        if ship.slots:
            middles = (ship.slots.aft + ship.slots.fore) / 2
            x = float(middles[np.abs(middles - x).argmin()])
        outlines = body.sections_near(np.array([x]))[0].outlines
        spaces = [
            (each.kind, solid)
            for each in ship.spaces.values()
            if isinstance(each, ShapedSpace)
            for solid in each.slabs.solids[(each.slabs.aft <= x) & (x < each.slabs.fore)]
        ]
        return cls(
            shapely.union_all(shapely.make_valid([shapely.Polygon(each) for each in outlines])),
            spaces,
            _blocks(ship.slots, x) if ship.slots else [],
            body.breadth,
            body.depth,
            np.nan if ship.design_draught is None else ship.design_draught,
        )


def _blocks(slots: ContainerSlots, x: float) -> list[Any]:
    """A location is as broad as its TEU need, at its height and length."""
    import shapely

    in_a_row = np.maximum(np.floor((slots.fore - slots.aft) / TEU_LENGTH), 1)
    half = BOX_WIDTH * slots.teu * slots.tier_height / (in_a_row * (slots.top - slots.bottom)) / 2
    boxes = shapely.box(slots.tcg - half, slots.bottom, slots.tcg + half, slots.top)
    cut = (slots.aft <= x) & (x <= slots.fore) & (slots.teu > 0)
    levels = (shapely.union_all(boxes[cut & (slots.on_deck == level)]) for level in (False, True))
    closed = (each.buffer(GAP, join_style="mitre").buffer(-GAP, join_style="mitre") for each in levels)
    return [each for each in closed if not each.is_empty]
