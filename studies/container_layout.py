"""A container vessel's locations, tanks, lightship and strength limits from a few figures, for container_vessel.py."""

from dataclasses import dataclass

import numpy as np

from criteria.hull_girder import still_water_moments
from fleetopt.design.slots import Cell, grouped
from fleetopt.geometry.distribution import Distribution
from fleetopt.geometry.hull_body import HullBody
from fleetopt.ship.limits import Limits, StrengthLimits
from fleetopt.ship.model import Ship
from fleetopt.ship.slots import ContainerSlots
from fleetopt.ship.spaces import Space
from fleetopt.ship.weights import Weight, Weights
from series60 import Hull
from series60.arrays import Array
from series60.hull import SEA_WATER

FORTY_FEET = 12.192

# Assumed figures, which the user is free to edit in the exported tables.
MACHINERY_FRACTION = 0.15
BENDING_ALONG = ([0.0, 0.3, 0.7, 1.0], [0.25, 1.0, 1.0, 0.25])
"""The bending limit over its value amidships, by x/L."""


@dataclass(frozen=True, kw_only=True)
class Grid:
    """A block of container slots. A bay pitch under 40 ft means 20 ft bays, which are paired from aft."""

    bays: int
    rows: int
    tiers: int
    bay_pitch: float
    row_pitch: float
    tier_pitch: float
    floor: float
    """The height of the tank top or of the hatch covers above the baseline."""


@dataclass(frozen=True, kw_only=True)
class ContainerLayout:
    """In metres and tonnes, with x forward from the aft perpendicular."""

    body: HullBody
    draught: float
    lightship: float
    """With any stores and fuel that are to be counted."""
    lightship_kg: float
    hold_aft: float
    """The aft end of both grids."""
    hold: Grid
    deck: Grid
    teu: int
    """Slots beyond this number are left out: first those farthest outside the hull, then from the top, forward."""
    ballast_capacity: float
    ballast_vcg: float
    min_gm: float = 0.15
    shear_limit: float | None = None
    bending_limit: float | None = None
    """Amidships, t·m, in hogging and sagging alike. Without these two, ``rule_limits`` gives them."""
    density: float = SEA_WATER
    name: str = "Container vessel"

    @property
    def hull(self) -> Hull:
        return self.body.hull

    @property
    def displacement(self) -> float:
        return self.density * float(self.hull.hydrostatics(self.draught).volume[0])

    @property
    def sections_x(self) -> Array:
        return np.array([section.x - self.hull.aft_perpendicular for section in self.hull.sections])

    def along(self, values: Array, x: Array) -> Array:
        """A value of each of the hull's sections, interpolated to x."""
        order = np.argsort(self.sections_x)
        return np.asarray(np.interp(x, self.sections_x[order], values[order]))

    def breadths(self, height: float, x: Array) -> Array:
        """The hull's breadth at a height, or at the deck if that is lower."""
        return self.along(self.hull.immersed_sections(min(height, 0.999 * self.hull.depth))[1][0], x)


def rule_limits(design: ContainerLayout) -> tuple[float, float, float]:
    """Still-water shear (t), and sagging and hogging moments (t·m) amidships.

    The moments are what IACS UR S7's minimum section modulus, C·L²·B·(CB + 0.7) cm³, bears at 175 N/mm², less
    UR S11's wave moments. The shear is five times the greater moment over L. C and the shear are recalled.
    """
    length, breadth = design.hull.length, design.hull.breadth
    block = design.displacement / (design.density * length * breadth * design.draught)
    sagging, hogging = still_water_moments(length, breadth, block)
    return 5 * (design.bending_limit or max(sagging, hogging)) / length, sagging, hogging


def container_ship(design: ContainerLayout) -> Ship:
    """The limits on propeller immersion, trim and TCG are assumed."""
    limits = Limits(
        min_gm=design.min_gm,
        max_tcg=0.002 * design.hull.breadth,
        trim=(-0.01 * design.hull.length, 0.0),
        max_draught=design.draught,
        min_draught_aft=0.6 * design.draught,
        max_displacement=design.displacement,
        strength=_strength_limits(design),
    )
    return Ship(
        name=design.name,
        body=design.body,
        spaces=_tanks(design),
        lightship=_lightship(design),
        slots=_slots(design),
        limits=limits,
        density=design.density,
        design_draught=design.draught,
    )


def _strength_limits(design: ContainerLayout) -> StrengthLimits:
    shear, sagging, hogging = rule_limits(design)
    shear, places = design.shear_limit or shear, np.linspace(0.0, 1.0, 41)[1:-1]
    bending = [-(design.bending_limit or sagging), design.bending_limit or hogging]
    along = np.interp(places, *BENDING_ALONG)
    return StrengthLimits(
        places * design.hull.length, np.outer([-shear, shear], np.ones(len(places))), np.outer(bending, along)
    )


def _lightship(design: ContainerLayout) -> Weights:
    """Twenty blocks of steel and outfit, in proportion to the girth, and machinery over the aft quarter."""
    hull = design.hull
    ends = np.linspace(0.0, hull.length, 21)
    middles = (ends[:-1] + ends[1:]) / 2
    girth = hull.depth + design.breadths(design.draught, middles)
    masses = design.lightship * (1 - MACHINERY_FRACTION) * girth / girth.sum()
    blocks = [*zip(ends[:-1], ends[1:], masses, strict=True), (ends[1], ends[5], design.lightship * MACHINERY_FRACTION)]
    return Weights(
        Weight.between("Lightship", float(aft), float(fore), float(mass), design.lightship_kg)
        for aft, fore, mass in blocks
    )


def _tanks(design: ContainerLayout) -> dict[str, Space]:
    """Pairs of box-shaped tanks that meet on the centreline, each as wide as the hull at the ballast's height."""
    if design.ballast_capacity <= 0:
        return {}
    pairs = int(np.clip(round(design.hull.length / 20), 5, 10))
    ends = np.linspace(0.03, 0.97, pairs + 1) * design.hull.length
    widths = design.breadths(design.ballast_vcg, (ends[:-1] + ends[1:]) / 2) / 2
    return {
        f"{pairs - pair}{side}": Space.ballast_tank(
            Distribution(ends[[pair]], ends[[pair + 1]], np.ones(1)),
            design.density,
            capacity=design.ballast_capacity * widths[pair] / widths.sum() / 2,
            tcg=sign * widths[pair] / 2,
            vcg_empty=max(design.ballast_vcg - design.hold.floor / 2, 0.0),
            vcg_full=design.ballast_vcg,
            free_surface_moment=design.density * (ends[1] - ends[0]) * widths[pair] ** 3 / 12,
        )
        for pair in reversed(range(pairs))
        for side, sign in (("P", 1), ("S", -1))
        if widths[pair] > 0
    }


@dataclass(frozen=True)
class _Cell:
    on_deck: bool
    aft: float
    fore: float
    y: float
    tier: int
    teu: int
    outside: float
    """How far it stands out of the hull's side."""


def _slots(design: ContainerLayout) -> ContainerSlots:
    """Each bay's hold and deck, in port, centre and starboard parts. The lowest tier on deck has reefer plugs."""
    cells = _cells(design, design.hold, False) + _cells(design, design.deck, True)
    slots = sum(cell.teu for cell in cells)
    if not 0 < design.teu <= slots:
        raise ValueError(f"The design has {design.teu} TEU, and its grids have room for 1 to {slots}.")
    cells.sort(key=lambda cell: (cell.outside, cell.on_deck, cell.tier, cell.aft, abs(cell.y)))
    kept, left = [], design.teu
    for cell in cells:
        if teu := min(cell.teu, left):
            kept.append(Cell(cell.on_deck, cell.aft, cell.fore, cell.y, cell.tier, teu))
            left -= teu
    floors = design.hold.floor, design.deck.floor
    return grouped(kept, [cell.aft for cell in kept], design.hull.breadth, floors, design.hold.tier_pitch)


def _cells(design: ContainerLayout, grid: Grid, on_deck: bool) -> list[_Cell]:
    in_a_cell, teu_a_bay = (1, 2) if grid.bay_pitch >= FORTY_FEET else (2, 1)
    across = (np.arange(grid.rows) - (grid.rows - 1) / 2) * grid.row_pitch
    cells = []
    for first in range(0, grid.bays, in_a_cell):
        count = min(in_a_cell, grid.bays - first)
        aft, fore = (design.hold_aft + bay * grid.bay_pitch for bay in (first, first + count))
        for tier in range(grid.tiers):
            # A hold stack must clear the side at both ends; one on deck may overhang at one of them.
            sides = design.breadths(grid.floor + tier * grid.tier_pitch, np.array([aft, fore])) / 2
            side = sides.max() if on_deck else sides.min()
            outside = np.maximum(np.abs(across) + grid.row_pitch / 2 - side, 0.0).round(6)
            cells += [
                _Cell(on_deck, aft, fore, y, tier, count * teu_a_bay, by) for y, by in zip(across, outside, strict=True)
            ]
    return cells
