"""One design's real container slots, in her exact hull. Metres and tonnes."""

import math
from collections import Counter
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
    filled: int = 0
    """The TEU of her own containers."""
    layer: int = 0
    """Of its bay's tiers: 0 for those that her own containers fill, 1 if they fill a part, and 2 above that."""


def real_slots(concept: Concept, lines: Lines, stow: Stow) -> list[Slot]:
    """In the order in which her ``teu`` fills them: the hold, and on deck those that come nearest to the search's stow.

    The rest are those within her most tiers on deck, and under the line of sight for which her house was planned.
    """
    grid, house, teu = concept.grid, concept.house, _teu(concept)
    assert grid is not None
    assert house.in_view is not None
    hold = sorted(
        (tier + part, slot)
        for tier in range(min(_count(grid.tiers), MAX_TIERS))
        for slot, part in _tier(grid, lines, False, item(grid.hold_aft), item(concept.layout.floor), tier)
    )
    found = [slot for _, slot in hold]
    if not (first := list(_tier(grid, lines, True, item(grid.deck_aft), item(grid.deck_floor), 0))):
        return found
    heights = np.interp([each.aft for each, _ in first], stow.on_deck.places.aft[:, 0], stow.tiers[:, 0])
    in_view = np.interp([each.fore for each, _ in first], grid.deck.fore[:, 0], house.in_view[:, 0])
    most, pitch, on_deck = item(house.deck_tiers), _pitches(grid)[2], max(teu - len(hold), 0)
    deck = sorted(
        (tier + part - height, slot, tier, tier <= seen and tier + part <= most)
        for tier in range(math.ceil(max(heights.max() + on_deck / len(first), min(most, MAX_TIERS))) + 1)
        for (slot, part), height, seen in zip(first, heights.tolist(), in_view.tolist(), strict=True)
    )
    return found + [
        slot._replace(bottom=slot.bottom + tier * pitch, top=slot.top + tier * pitch, tier=tier)
        for number, (_, slot, tier, is_allowed) in enumerate(deck)
        if is_allowed or number < on_deck
    ]


def locations(concept: Concept, slots: Sequence[Slot]) -> ContainerSlots:
    """Neighbouring bays are paired, from the stern, into those of 40 ft.

    ``capacity`` and ``stow`` take a location's cargo at its mid-height, so each is parted where her own stow ends.
    """
    grid, teu = concept.grid, _teu(concept)
    assert grid is not None
    (along, _, upward), start = _pitches(grid), item(grid.deck_aft)
    short_bays = [math.floor(((each.aft + each.fore) / 2 - start) / along) for each in slots]
    tiers = [(each.on_deck, bay // 2, each.tier) for each, bay in zip(slots, short_bays, strict=True)]
    laden, spare = set(tiers[:teu]), set(tiers[teu:])
    layers = {each: (each in spare) + (each not in laden) for each in tiers}
    cells: dict[tuple[bool, int, int, float], list[bool]] = {}
    ends: dict[tuple[bool, int, int], set[float]] = {}
    for number, (each, bay, tier) in enumerate(zip(slots, short_bays, tiers, strict=True)):
        cells.setdefault((*tier, round((each.starboard + each.port) / 2, 6)), []).append(number < teu)
        ends.setdefault((*tier[:2], layers[tier]), set()).update((start + along * bay, start + along * (bay + 1)))
    found = []
    for (on_deck, bay, level, y), filled in cells.items():
        layer = layers[on_deck, bay, level]
        x = ends[on_deck, bay, layer]
        found.append(Cell(on_deck, min(x), max(x), y, level, len(filled), sum(filled), layer))
    bays = [bay for _, bay, _, _ in cells]
    floors, cargo = (item(concept.layout.floor), item(grid.deck_floor)), concept.settings.cargo
    whole = grouped(found, bays, item(concept.dimensions.breadth), floors, upward, cargo.container_mass)
    return replace(whole, boxes=slots[:teu], spare=slots[teu:], box_kg=cargo.container_kg)


def grouped(
    cells: Sequence[Cell],
    bays: Sequence[float],
    breadth: float,
    floors: tuple[float, float],
    pitch: float,
    box_mass: float = 0.0,
) -> ContainerSlots:
    """Each layer of a bay's hold and deck, in port, centre and starboard parts. The lowest tier on deck has plugs.

    ``bays`` has each cell's place in the order from the stern, and ``floors`` the heights of the tank top and covers.
    """
    from_bow = sorted(set(bays), reverse=True)
    groups: dict[tuple[int, bool, str, int], list[Cell]] = {}
    stacks: dict[tuple[int, bool], Counter[float]] = {}
    for cell, place in zip(cells, bays, strict=True):
        bay, side = from_bow.index(place) + 1, "C" if abs(cell.y) < breadth / 7 else "P" if cell.y > 0 else "S"
        groups.setdefault((bay, cell.on_deck, side, cell.layer), []).append(cell)
        stacks.setdefault((bay, cell.on_deck), Counter())[cell.y] += 1
    order = sorted(groups)
    rows = np.array([_location(groups[key], stacks[key[:2]], floors[key[1]], pitch, box_mass) for key in order]).T
    aft, fore, tcg, bottom, top, own_stow = rows[:6]
    names, levels = [_name(key[0], key[2], groups[key]) for key in order], np.array([key[1] for key in order])
    return ContainerSlots(
        names, [str(key[0]) for key in order], aft, fore, tcg, bottom, top, levels, rows[6:], own_stow=own_stow
    )


def _name(bay: int, side: str, cells: list[Cell]) -> str:
    """An upper layer's ends with the number of its lowest tier."""
    tier = min(each.tier for each in cells)
    return f"{bay:02}{'D' if cells[0].on_deck else 'H'}{side}{tier + 1 if cells[0].layer and tier else ''}"


def _location(cells: list[Cell], tiers: Counter[float], floor: float, pitch: float, box_mass: float) -> list[float]:
    """Its ends, TCG, bottom and top, her own stow, and then its capacities. ``tiers`` are each whole stack's, by y."""
    first, stacks = cells[0], dict[float, list[int]]()
    for cell in cells:
        stacks.setdefault(cell.y, []).append(cell.teu)
    teu = sum(cell.teu for cell in cells)
    middle = floor + pitch * sum((cell.tier + 0.5) * cell.teu for cell in cells) / teu
    half_height = pitch * sum(len(stack) * sum(stack) for stack in stacks.values()) / teu / 2
    max_20, max_40 = DECK_STACK_WEIGHTS if first.on_deck else (math.inf, math.inf)
    weight_20 = sum(min(SLOT_WEIGHT * sum(one), max_20 * max(one) * len(one) / tiers[y]) for y, one in stacks.items())
    weight_40 = sum(len(stack) * min(CELL_WEIGHT, max_40 / tiers[y]) for y, stack in stacks.items())
    tcg, filled = sum(cell.y * cell.teu for cell in cells) / teu, sum(cell.filled for cell in cells)
    plugs, own = sum(cell.teu for cell in cells if cell.on_deck and cell.tier == 0), box_mass * filled
    counts = [teu, teu, sum(cell.teu == 2 for cell in cells), plugs, plugs / 2]
    place = [first.aft, first.fore, tcg, middle - half_height, middle + half_height]
    return [*place, filled, *counts, max(weight_20, own), max(weight_40, own)]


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


def _teu(concept: Concept) -> int:
    return math.floor(item(concept.teu) + 1e-6)


def _count(value: Array) -> int:
    """One that is not an integer is rounded down, so that the grid fits."""
    return max(math.floor(item(value) + 1e-6), 1)


def _pitches(grid: Grid) -> tuple[float, float, float]:
    given = grid.settings.arrangement
    return given.bay_pitch, given.row_pitch, given.tier_pitch
