"""A container vessel's locations, tanks, lightship and strength limits from a concept design's few figures."""

from dataclasses import dataclass

import numpy as np

from series60 import Hull
from series60.arrays import Array
from series60.hull import SEA_WATER

Rows = list[dict[str, str | float]]

GRAVITY = 9.81
FORTY_FEET = 12.192
MAX_STATIONS = 80

# Assumed figures. They only fill in tables, which the user is free to edit.
SLOT_WEIGHT = 24.0
CELL_WEIGHT = 30.5
DECK_STACK_WEIGHT_20 = 100.0
DECK_STACK_WEIGHT_40 = 180.0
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
class Design:
    """In metres and tonnes, with x forward from the aft perpendicular."""

    hull: Hull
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


def rule_limits(design: Design) -> tuple[float, float, float]:
    """Still-water shear (t), and sagging and hogging moments (t·m) amidships.

    The moments are what IACS UR S7's minimum section modulus, C·L²·B·(CB + 0.7) cm³, bears at 175 N/mm², less
    UR S11's wave moments. The shear is five times the greater moment over L. C and the shear are recalled.
    """
    length, breadth = design.hull.length, design.hull.breadth
    block = max(design.displacement / (design.density * length * breadth * design.draught), 0.6)
    shortfall = max(300 - length, 0) / 100 + max(length - 350, 0) / 150
    wave_coefficient = 0.0856 * length if length < 90 else 10.75 - shortfall**1.5
    size = wave_coefficient * length**2 * breadth / GRAVITY
    sagging, hogging = 0.065 * size * (block + 0.7), size * (0.1225 - 0.015 * block)
    return 5 * (design.bending_limit or max(sagging, hogging)) / length, sagging, hogging


def frames(design: Design) -> Rows:
    shear, sagging, hogging = rule_limits(design)
    shear = design.shear_limit or shear
    sagging, hogging = design.bending_limit or sagging, design.bending_limit or hogging
    places = np.linspace(0.0, 1.0, 41)[1:-1]
    return [
        {
            "x": place * design.hull.length,
            "min_shear": -shear,
            "max_shear": shear,
            "min_bending": -sagging * fraction,
            "max_bending": hogging * fraction,
        }
        for place, fraction in zip(places, np.interp(places, *BENDING_ALONG), strict=True)
    ]


def lightship(design: Design) -> Rows:
    """Twenty blocks of steel and outfit, in proportion to the girth, and machinery over the aft quarter."""
    hull = design.hull
    ends = np.linspace(0.0, hull.length, 21)
    middles = (ends[:-1] + ends[1:]) / 2
    girth = hull.depth + design.breadths(design.draught, middles)
    masses = design.lightship * (1 - MACHINERY_FRACTION) * girth / girth.sum()
    blocks = [*zip(ends[:-1], ends[1:], masses, strict=True), (ends[1], ends[5], design.lightship * MACHINERY_FRACTION)]
    return [{"aft": aft, "fore": fore, "mass": mass, "vcg": design.lightship_kg} for aft, fore, mass in blocks]


def tanks(design: Design) -> Rows:
    """Pairs of box-shaped tanks that meet on the centreline, each as wide as the hull at the ballast's height."""
    if design.ballast_capacity <= 0:
        return []
    pairs = int(np.clip(round(design.hull.length / 20), 5, 10))
    ends = np.linspace(0.03, 0.97, pairs + 1) * design.hull.length
    widths = design.breadths(design.ballast_vcg, (ends[:-1] + ends[1:]) / 2) / 2
    return [
        {
            "name": f"{pairs - pair}{side}",
            "aft": ends[pair],
            "fore": ends[pair + 1],
            "capacity": design.ballast_capacity * widths[pair] / widths.sum() / 2,
            "tcg": sign * widths[pair] / 2,
            "vcg_empty": max(design.ballast_vcg - design.hold.floor / 2, 0.0),
            "vcg_full": design.ballast_vcg,
            "free_surface_moment": design.density * (ends[1] - ends[0]) * widths[pair] ** 3 / 12,
        }
        for pair in reversed(range(pairs))
        for side, sign in (("P", 1), ("S", -1))
    ]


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


def locations(design: Design) -> Rows:
    """Each bay's hold and deck, in port, centre and starboard parts. The lowest tier on deck has reefer plugs."""
    cells = _cells(design, design.hold, False) + _cells(design, design.deck, True)
    slots = sum(cell.teu for cell in cells)
    if not 0 < design.teu <= slots:
        raise ValueError(f"The design has {design.teu} TEU, and its grids have room for 1 to {slots}.")
    cells.sort(key=lambda cell: (cell.outside, cell.on_deck, cell.tier, cell.aft, abs(cell.y)))
    bays = sorted({cell.aft for cell in cells}, reverse=True)
    groups: dict[tuple[int, bool, str], list[tuple[_Cell, int]]] = {}
    left = design.teu
    for cell in cells:
        if teu := min(cell.teu, left):
            side = "C" if abs(cell.y) < design.hull.breadth / 7 else "P" if cell.y > 0 else "S"
            groups.setdefault((bays.index(cell.aft) + 1, cell.on_deck, side), []).append((cell, teu))
            left -= teu
    return [
        _location(f"{bay:02}{'D' if on_deck else 'H'}{side}", bay, design.deck if on_deck else design.hold, members)
        for (bay, on_deck, side), members in sorted(groups.items())
    ]


def _cells(design: Design, grid: Grid, on_deck: bool) -> list[_Cell]:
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


def _location(name: str, bay: int, grid: Grid, members: list[tuple[_Cell, int]]) -> dict[str, str | float]:
    first = members[0][0]
    y, tier, teu = np.array([(cell.y, cell.tier, teu) for cell, teu in members]).T
    stacks = [teu[y == place] for place in np.unique(y)]
    max_20, max_40 = (DECK_STACK_WEIGHT_20, DECK_STACK_WEIGHT_40) if first.on_deck else (np.inf, np.inf)
    middle = grid.floor + grid.tier_pitch * np.average(tier + 0.5, weights=teu)
    half_height = grid.tier_pitch * np.average([len(stack) for stack in stacks], weights=[*map(sum, stacks)]) / 2
    plugs = teu[tier == 0].sum() * first.on_deck
    return {
        "name": name,
        "bay": bay,
        "level": "deck" if first.on_deck else "hold",
        "aft": first.aft,
        "fore": first.fore,
        "tcg": np.average(y, weights=teu),
        "bottom": middle - half_height,
        "top": middle + half_height,
        "teu": teu.sum(),
        "boxes_20": teu.sum(),
        "boxes_40": int((teu == 2).sum()),
        "reefer_slots": plugs,
        "reefer_cells": plugs / 2,
        "weight_20": sum(min(SLOT_WEIGHT * stack.sum(), max_20 * stack.max()) for stack in stacks),
        "weight_40": sum(min(CELL_WEIGHT * len(stack), max_40) for stack in stacks),
    }


def bonjean(design: Design) -> tuple[Array, Array, Array]:
    """Stations, draughts, and areas with a row for each station."""
    hull = design.hull
    draughts = np.unique(np.append(hull.depth * np.linspace(0.0, 1.0, 17)[1:] ** 1.25, design.draught).round(3))
    keel = min(outline[:, 1].min() for section in hull.sections for outline in section.outlines)
    draughts = np.append(np.floor(1000 * min(keel, 0.0)) / 1000, draughts)
    inner = np.unique(design.sections_x.round(2))
    if len(inner) > MAX_STATIONS:
        inner = np.linspace(inner[0], inner[-1], MAX_STATIONS).round(2)
    stations = np.unique(np.concatenate([[0.0, round(hull.length, 2)], inner]))
    areas = np.array([design.along(row, stations) for row in hull.immersed_sections(draughts)[0]]).T
    return stations, draughts, areas


def hydrostatics(design: Design) -> Rows:
    """Displacement and KM by draught amidships, at three trims."""
    hull, x = design.hull, design.sections_x
    weights = np.array([section.weight for section in hull.sections])
    rows: Rows = []
    for trim in np.array([-0.01, 0.0, 0.01]) * hull.length:
        deepest = max(min(1.1 * design.draught, 0.999 * hull.depth - 0.005 * hull.length), 1.005 * design.draught)
        for draught in np.linspace(0.15 * design.draught, deepest, 20):
            volumes = weights * hull.immersed_sections(draught + trim * (x / hull.length - 0.5))[0].diagonal()
            lcb = hull.aft_perpendicular + volumes @ x / volumes.sum()
            km = hull.floating(volumes.sum(), [0.0], kg=draught / 2, lcg=lcb, density=1.0).km[0]
            rows.append({"trim": trim, "draught": draught, "displacement": design.density * volumes.sum(), "km": km})
    return rows
