"""A batch of designs' containers, counted smoothly for the search. ``slots.py`` places the real ones. Metres."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fleetopt.design.blocks import Blocks, Places
from fleetopt.design.layout import Layout
from fleetopt.design.methods.smooth import smooth_max, smooth_min, smooth_step
from fleetopt.design.settings import ShipSettings
from fleetopt.geometry.fitted_lines import FittedLines
from fleetopt.ship.windage import SideArea
from series60.arrays import Array, Value

STRIPS = 12
MAX_TIERS = 30
LEAK = 0.05
"""The part of the stacks' growth that goes on where the view stops it, so that any number of boxes has a stow."""
LEVEL_STEPS = 6


class Stow(NamedTuple):
    in_hold: Blocks
    on_deck: Blocks
    tiers: Array
    """The mean height of each stack on deck."""
    tops: Array
    """A part-filled tier may stand a whole tier above that."""
    side: SideArea


@dataclass(frozen=True)
class Grid:
    """The slots of 20 ft in the holds and on the hatch covers, less those that the hull has no room for."""

    bays: Array
    rows: Array
    tiers: Array
    layout: Layout
    lines: FittedLines
    settings: ShipSettings

    @classmethod
    def from_design(
        cls, design: Mapping[str, Array], layout: Layout, lines: FittedLines, settings: ShipSettings
    ) -> "Grid":
        return cls(design["hold_bays"], design["hold_rows"], design["hold_tiers"], layout, lines, settings)

    @classmethod
    def largest(cls, layout: Layout, lines: FittedLines, settings: ShipSettings) -> "Grid":
        given, breadth = settings.arrangement, lines.dimensions.breadth
        across = np.minimum(breadth - 2 * layout.side, layout.hatch_breadth) / given.row_pitch
        counts = (
            layout.hold_length / given.bay_pitch - given.deck_extra_bays,
            np.minimum(across, breadth / given.row_pitch - given.deck_extra_rows),
            (layout.coaming_top - layout.floor - given.hold_clearance) / given.tier_pitch,
        )
        bays, rows, tiers = (np.maximum(np.floor(each + 1e-9), 1.0) for each in counts)
        return cls(bays, rows, tiers, layout, lines, settings)

    @property
    def deck_bays(self) -> Array:
        return self.bays + self.settings.arrangement.deck_extra_bays

    @property
    def deck_rows(self) -> Array:
        return self.rows + self.settings.arrangement.deck_extra_rows

    @cached_property
    def deck_aft(self) -> Array:
        """The grid stands in the middle of the holds' length."""
        return (
            self.layout.hold_aft + (self.layout.hold_length - self.deck_bays * self.settings.arrangement.bay_pitch) / 2
        )

    @property
    def hold_aft(self) -> Array:
        return self.deck_aft + self.settings.arrangement.deck_extra_bays // 2 * self.settings.arrangement.bay_pitch

    @cached_property
    def deck_floor(self) -> Array:
        given = self.settings.arrangement
        return self.layout.floor + self.tiers * given.tier_pitch if given.open_holds else self.layout.covers_top

    @property
    def deck_clearance(self) -> Value:
        """From the shell."""
        return self.layout.end_side if self.settings.arrangement.open_holds else 0.0

    @cached_property
    def hold(self) -> Places:
        return self._places(self.hold_aft, self.bays)

    @cached_property
    def deck(self) -> Places:
        return self._places(self.deck_aft, self.deck_bays)

    @cached_property
    def hold_slots(self) -> Array:
        """By tier and place."""
        tier = np.arange(min(math.ceil(np.fmax.reduce(self.tiers, initial=1.0)), MAX_TIERS))[:, None, None]
        z = np.minimum(self.layout.floor + tier * self.settings.arrangement.tier_pitch, self.lines.dimensions.depth)
        return np.asarray(
            np.minimum(np.maximum(self.tiers - tier, 0.0), 1.0)
            * self._layer(self.hold, self.rows, z, self.layout.end_side)
        )

    @cached_property
    def in_hold(self) -> Array:
        return np.asarray(self.hold_slots.sum(axis=(0, 1)))

    @cached_property
    def deck_layer(self) -> Array:
        """The slots of one tier, by place."""
        return (
            self._layer(
                self.deck, self.deck_rows, np.minimum(self.deck_floor, self.lines.dimensions.depth), self.deck_clearance
            )
            + 1e-6
        )

    @cached_property
    def in_a_deck_tier(self) -> Array:
        return np.asarray(self.deck_layer.sum(axis=0))

    def left_for_deck(self, teu: Array) -> Array:
        return smooth_max(teu - self.in_hold, 0.0, 0.05 * self.in_a_deck_tier)

    def slots(self, in_view: Array, most: Value) -> Array:
        """With at most so many tiers on deck, and no more than are ``in_view`` at each place."""
        return np.asarray(self.in_hold + (self.deck_layer * _stacks(most, _ceiling(in_view, most))).sum(axis=0))

    def stow(self, teu: Array, in_view: Array, most: Value) -> Stow:
        """The hold fills first, tier by tier. The stacks on deck are level, but where that would block the view."""
        cargo, pitch, layer = self.settings.cargo, self.settings.arrangement.tier_pitch, self.deck_layer
        on_deck, ceiling = self.left_for_deck(teu), _ceiling(in_view, most)
        level = on_deck / self.in_a_deck_tier
        tiers = _stacks(level, ceiling)
        for _ in range(LEVEL_STEPS):  # Newton's method.
            left = on_deck - (layer * tiers).sum(axis=0)
            if not np.count_nonzero(abs(left) > 1e-14 * on_deck):
                break
            level = level + left / (layer * _growth(level, ceiling)).sum(axis=0)
            tiers = _stacks(level, ceiling)
        tiers = tiers * on_deck / np.maximum((layer * tiers).sum(axis=0), 1e-12)
        middles = self.deck_floor + pitch * (tiers / 2 + _part_tier(tiers) / np.maximum(tiers, 1e-12))
        deck_kg = middles + pitch * (cargo.container_kg - 0.5)
        areas = self.deck.lengths * tiers * pitch

        in_tier, under_tier, above_floor = self._hold_tiers
        boxes = self.hold_slots * np.minimum(np.maximum((teu - on_deck - under_tier) / in_tier, 0.0), 1.0)
        in_hold = boxes.sum(axis=0)
        hold_kg = self.layout.floor + (boxes * above_floor).sum(axis=0) / np.maximum(in_hold, 1e-12)
        return Stow(
            Blocks.spread(self.hold, cargo.container_mass * in_hold, hold_kg),
            Blocks.spread(self.deck, cargo.container_mass * layer * tiers, deck_kg),
            tiers,
            self.deck_floor + pitch * (tiers + np.tanh(20 * tiers)),
            SideArea(areas.sum(axis=0), (areas * middles).sum(axis=0)),
        )

    @cached_property
    def _hold_tiers(self) -> tuple[Array, Array, Array]:
        """For each tier: its slots, those under it, and the height of its boxes' centres above the floor."""
        slots, tiers = self.hold_slots.sum(axis=1, keepdims=True), np.arange(len(self.hold_slots))[:, None, None]
        heights = self.settings.arrangement.tier_pitch * (tiers + self.settings.cargo.container_kg)
        return np.maximum(slots, 1e-9), slots.cumsum(axis=0) - slots, heights

    def _places(self, aft: Array, bays: Array) -> Places:
        return Places.between(
            aft, aft + bays * self.settings.arrangement.bay_pitch, STRIPS, self.lines.dimensions.length
        )

    def _layer(self, places: Places, rows: Array, z: Array, clearance: Value) -> Array:
        """Rows are lost in pairs. The first pair goes before the hull has come in that far, and then the mean does."""
        size, given = self.lines.dimensions, self.settings.arrangement
        narrow_end = places.middles + given.bay_pitch / 2 * np.tanh(20 * (places.middles / size.length - 0.5))
        short, amidships = (
            rows - 2 * (shell - clearance) / given.row_pitch
            for shell in (self.lines.half_breadth(narrow_end, z), size.breadth / 2)
        )
        first = smooth_max(amidships, -1.0, 0.2)
        lost = 2 * smooth_step((short - first) / smooth_max(-first, 0.15, 0.1), 0.0, 1.0) + smooth_max(
            short - 1, 0.0, 1.0
        )
        return np.asarray(smooth_max(rows - lost, 0.0, 0.5) * places.lengths / given.bay_pitch)


def _ceiling(in_view: Array, most: Value) -> Array:
    """The level from which a stack only leaks, so that at the level ``most`` it is just in view."""
    return smooth_max((in_view - LEAK * most) / (1 - LEAK), 0.0, 0.1)


def _stacks(level: Value, ceiling: Array) -> Array:
    """The tiers at each place."""
    return (1 - LEAK) * smooth_min(level, ceiling, _rounding(ceiling)) + LEAK * level


def _growth(level: Value, ceiling: Array) -> Array:
    """Their slope over the level."""
    slopes = np.minimum(np.maximum(0.5 + (ceiling - level) / (2 * _rounding(ceiling)), 0.0), 1.0)
    return np.asarray((1 - LEAK) * slopes + LEAK)


def _rounding(ceiling: Array) -> Array:
    return np.asarray(0.5 * np.minimum(ceiling, 1.0) + 1e-9)


def _part_tier(tiers: Array) -> Array:
    """What a part-filled top tier adds to the moment of a level stack, in tiers squared.

    It is f(1 − f)/2 at a fraction f of a tier. The crest of 1/8 is kept from there on, so that an optimiser finds no
    ripple.
    """
    fraction = np.minimum(tiers, 0.5)
    return np.asarray(fraction * (1 - fraction) / 2)
