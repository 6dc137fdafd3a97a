"""The height of the house, and of the stacks that its bridge sees over (SOLAS V/22). Metres."""

from dataclasses import dataclass

import numpy as np

from fleetopt.design.layout import Layout
from fleetopt.design.methods.smooth import smooth_max, smooth_min
from fleetopt.design.settings import ShipSettings
from fleetopt.design.stowage import Grid
from fleetopt.design.types.ship_type import ShipType
from fleetopt.geometry.fitted_lines import FittedLines
from series60.arrays import Array, Value

EYE_UNDER_ROOF = 0.8
LIGHTEST, LADEN, USUAL = (0.3, 1.0), (0.75, 1.0), (0.8, 0.5)
"""The waterlines for which the house is planned, without and with containers, and then the stacks.

Each is the draught over T, and the part of the trim allowed.
"""


@dataclass(frozen=True)
class House:
    height: Array
    """Above the poop."""
    eye_x: Array
    eye_z: Array
    deck_tiers: Value
    in_view: Array | None
    """How many tiers each place on deck may have, less one for a tier that is part-filled."""

    @classmethod
    def planned(
        cls, layout: Layout, lines: FittedLines, grid: Grid | None, teu: Array, settings: ShipSettings, kind: ShipType
    ) -> "House":
        size, given, eye_x = lines.dimensions, settings.arrangement, layout.house_fore
        most = kind.deck_tiers(size) if given.deck_tiers is None else given.deck_tiers
        stern, bow = (each * size.length for each in lines.form.panels[[0, -1]])
        seen = bow + smooth_min(2 * (bow - stern), 500.0, 20.0)

        def sea(draught: float, trim: float) -> Array:
            """Its z, where it must come into view."""
            return np.asarray(draught * size.draught - trim * settings.loading.stern_trim * (seen - size.length / 2))

        def house_over(x: Array, z: Array, water: Array) -> Array:
            eye = water + (z - water) * (seen - eye_x) / np.maximum(seen - x, 1.0)
            return np.asarray(eye + EYE_UNDER_ROOF - layout.poop_top)

        height = 0 * eye_x + (given.house_height or 0.0)
        if given.house_height is None:
            height = smooth_max(kind.house_height(size), house_over(bow, layout.bow_top, sea(*LIGHTEST)), 0.5)
        if given.house_height is None and grid:
            tiers: Value = grid.left_for_deck(teu) / grid.in_a_deck_tier
            tiers = smooth_min(tiers, most + 0.2, 0.2) if kind.front_tiers is None else kind.front_tiers * most
            top = grid.deck_floor + given.tier_pitch * (tiers + 1.1)
            height = smooth_max(height, house_over(grid.deck.fore[-1], top, sea(*LADEN)), 0.5)
        eye_z, in_view = layout.poop_top + np.maximum(height - EYE_UNDER_ROOF, 0.5), None
        if grid:
            line = eye_z + (sea(*USUAL) - eye_z) * (grid.deck.fore - eye_x) / (seen - eye_x)
            in_view = (line - grid.deck_floor) / given.tier_pitch - 1
        return cls(height, eye_x, eye_z, most, in_view)
