"""One design's real container slots, in her exact hull. Metres and tonnes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fleetopt.core.criterion_results import item
from fleetopt.design.concept import Concept
from fleetopt.design.stowage import MAX_TIERS, Grid, Stow
from fleetopt.ship.slots import BOX_HEIGHT, BOX_WIDTH, ContainerSlots, Slot
from series60.arrays import Array
from series60.family import Lines

BOX_LENGTH = 6.058
SLOT_WEIGHT = 24.0
CELL_WEIGHT = 30.5
DECK_STACK_WEIGHTS = 100.0, 180.0
"""Of 20 ft and of 40 ft boxes. These four are assumed, and are raised where her own boxes would exceed them."""


class Cell(NamedTuple):
    """The place of a 40 ft box, or of what fits of one."""

    on_deck: bool
    aft: float
    fore: float
    y: float
    tier: int
    teu: int


def real_slots(concept: Concept, lines: Lines, stow: Stow) -> list[Slot]:
    """As many as her ``teu``: all that the hold has, and on deck those that come nearest to the search's stow."""
    grid, layout, teu = concept.grid, concept.layout, math.floor(item(concept.teu) + 1e-6)
    assert grid is not None
    tiers = min(_count(grid.tiers), MAX_TIERS)
    hold = [
        slot
        for tier in range(tiers)
        for slot, *_ in _tier(grid, lines, False, item(grid.hold_aft), item(layout.floor), tier)
    ][:teu]
    first = list(_tier(grid, lines, True, item(grid.deck_aft), item(grid.deck_floor), 0))
    if not first or len(hold) == teu:
        return hold
    heights, pitch = (
        np.interp([each.aft for each, *_ in first], stow.on_deck.places.aft[:, 0], stow.tiers[:, 0]),
        _pitches(grid)[2],
    )
    most = math.ceil(heights.max() + (teu - len(hold)) / len(first)) + 1
    deck = sorted(
        (tier + part - height, slot._replace(bottom=slot.bottom + tier * pitch, top=slot.top + tier * pitch, tier=tier))
        for tier in range(most)
        for (slot, part), height in zip(first, heights.tolist(), strict=True)
    )
    return hold + [slot for _, slot in deck[: teu - len(hold)]]


def locations(concept: Concept, slots: Sequence[Slot]) -> ContainerSlots:
    """Neighbouring bays are paired, from the stern, into those of 40 ft."""
    grid = concept.grid
    assert grid is not None
    along, _, upward = _pitches(grid)
    cells: dict[tuple[bool, int, float, int], int] = {}
    ends: dict[tuple[bool, int], list[float]] = {}
    for each in slots:
        bay = round((each.aft - item(grid.deck_aft) - (along - (each.fore - each.aft)) / 2) / along)
        key = each.on_deck, bay // 2, round((each.starboard + each.port) / 2, 6), each.tier
        cells[key] = cells.get(key, 0) + 1
        ends.setdefault(key[:2], []).extend(item(grid.deck_aft) + along * (bay + end) for end in (0, 1))
    found = [
        Cell(on_deck, min(ends[on_deck, bay]), max(ends[on_deck, bay]), y, tier, teu)
        for (on_deck, bay, y, tier), teu in cells.items()
    ]
    bays = [bay for _, bay, _, _ in cells]
    floors, cargo = (item(concept.layout.floor), item(grid.deck_floor)), concept.settings.cargo
    whole = grouped(found, bays, item(concept.dimensions.breadth), floors, upward, cargo.container_mass)
    return replace(whole, boxes=slots, box_kg=cargo.container_kg)


def grouped(
    cells: Sequence[Cell],
    bays: Sequence[float],
    breadth: float,
    floors: tuple[float, float],
    pitch: float,
    box_mass: float = 0.0,
) -> ContainerSlots:
    """Each bay's hold and deck, in port, centre and starboard parts. The lowest tier on deck has reefer plugs.

    ``bays`` has each cell's place in the order from the stern, and ``floors`` the heights of the tank top and covers.
    """
    from_bow = sorted(set(bays), reverse=True)
    groups: dict[tuple[int, bool, str], list[Cell]] = {}
    for cell, bay in zip(cells, bays, strict=True):
        side = "C" if abs(cell.y) < breadth / 7 else "P" if cell.y > 0 else "S"
        groups.setdefault((from_bow.index(bay) + 1, cell.on_deck, side), []).append(cell)
    order = sorted(groups)
    rows = np.array([_location(groups[key], floors[key[1]], pitch, box_mass) for key in order]).T
    aft, fore, tcg, bottom, top = rows[:5]
    names = [f"{bay:02}{'D' if on_deck else 'H'}{side}" for bay, on_deck, side in order]
    levels = np.array([on_deck for _, on_deck, _ in order])
    return ContainerSlots(names, [str(bay) for bay, _, _ in order], aft, fore, tcg, bottom, top, levels, rows[5:])


def _location(cells: list[Cell], floor: float, pitch: float, box_mass: float) -> list[float]:
    """Its ends, TCG, bottom and top, and then its capacities."""
    first = cells[0]
    y, tier, teu = np.array([(cell.y, cell.tier, cell.teu) for cell in cells]).T
    stacks = [teu[y == place] for place in np.unique(y)]
    max_20, max_40 = DECK_STACK_WEIGHTS if first.on_deck else (np.inf, np.inf)
    middle = floor + pitch * np.average(tier + 0.5, weights=teu)
    half_height = pitch * np.average([len(stack) for stack in stacks], weights=[*map(sum, stacks)]) / 2
    plugs, own = teu[tier == 0].sum() * first.on_deck, box_mass * teu.sum()
    weight_20 = max(sum(min(SLOT_WEIGHT * stack.sum(), max_20 * stack.max()) for stack in stacks), own)
    weight_40 = max(sum(min(CELL_WEIGHT * len(stack), max_40) for stack in stacks), own)
    place = [first.aft, first.fore, np.average(y, weights=teu), middle - half_height, middle + half_height]
    return [*place, teu.sum(), teu.sum(), (teu == 2).sum(), plugs, plugs / 2, weight_20, weight_40]


def _tier(grid: Grid, lines: Lines, on_deck: bool, aft: float, floor: float, tier: int) -> Iterator[tuple[Slot, float]]:
    """The slots that are clear of the shell, from the middle outwards, each with its place, from 0 to 1."""
    (along, across, upward), size = _pitches(grid), grid.lines.dimensions
    bays, rows = map(_count, (grid.deck_bays, grid.deck_rows) if on_deck else (grid.bays, grid.rows))
    length, width, height = min(BOX_LENGTH, along), min(BOX_WIDTH, across), min(BOX_HEIGHT, upward)
    bottom, clearance = floor + tier * upward, item(grid.deck_clearance if on_deck else grid.layout.end_side)
    levels = np.minimum(bottom + np.linspace(0.0, height, 4), item(size.depth)) / item(size.draught)
    offsets = lines.offsets((aft + along * np.arange(2 * bays + 1) / 2) / item(size.length))
    shell = (
        np.array([np.interp(levels, lines.family.form.waterlines, row).min() for row in offsets])
        * item(size.breadth)
        / 2
    )
    middles = sorted(((np.arange(rows) - (rows - 1) / 2) * across).tolist(), key=abs)
    for bay in range(bays):
        inside = [y for y in middles if abs(y) + width / 2 <= shell[2 * bay : 2 * bay + 3].min() - clearance]
        x = aft + along * (bay + 0.5) - length / 2
        for y in inside:  # A pair has one place, so that she stays upright.
            part = (abs(y) + across / 2) / (max(map(abs, inside)) + across)
            yield Slot(on_deck, x, x + length, y - width / 2, y + width / 2, bottom, bottom + height, tier), part


def _count(value: Array) -> int:
    """One that is not an integer is rounded down, so that the grid fits."""
    return max(math.floor(item(value) + 1e-6), 1)


def _pitches(grid: Grid) -> tuple[float, float, float]:
    given = grid.settings.arrangement
    return given.bay_pitch, given.row_pitch, given.tier_pitch
