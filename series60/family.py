"""A family of hulls: one form with its deck erections, at any main dimensions and block coefficient."""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from series60.arrays import Array
from series60.forms import Form, Offsets, Series60, shifted
from series60.hull import Hull, gauss_stations
from series60.sections import Section

DEPTH_RANGE = (1.05, 2.5)
BREADTH_RANGE = (2.0, 6.0)
"""The D/T and B/T that the approximators serve."""
_THINNEST = 1e-5
"""The least half-breadth of a mesh, over B/2: where the two sides met, it would not be a closed surface."""


@dataclass(frozen=True)
class Erection:
    """A weathertight forecastle, poop or hatch coaming: x/L of its ends, height over D and breadth over B."""

    aft: float
    fore: float
    height: float
    breadth: float = 1.0
    metres: float = 0.0
    """Further height, which does not grow with the hull."""


@dataclass(frozen=True)
class Opening:
    """A pair of openings, one each side, that flood the hull: x/L, y over B/2, height above deck over D."""

    x: float
    y: float
    height: float
    metres: float = 0.0
    """Further height, which does not grow with the hull."""


@dataclass(frozen=True)
class HullFamily:
    """But for heights in metres, stretching a member gives another member."""

    form: Form = field(default_factory=Series60)
    erections: tuple[Erection, ...] = ()
    openings: tuple[Opening, ...] = ()

    def __post_init__(self) -> None:
        for first, second in pairwise(sorted(self.erections, key=lambda each: each.aft)):
            if second.aft < first.fore - 1e-9:
                raise ValueError(f"Two erections overlap between {second.aft:g} L and {first.fore:g} L.")

    @property
    def is_proportional(self) -> bool:
        return not any(each.metres for each in self.erections) and not any(each.metres for each in self.openings)

    def at_depth(self, depth: float) -> "HullFamily":
        """The family that is all in proportion, and whose members of this depth (m) are this one's."""
        erections = (replace(each, height=each.height + each.metres / depth, metres=0.0) for each in self.erections)
        openings = (replace(each, height=each.height + each.metres / depth, metres=0.0) for each in self.openings)
        return HullFamily(self.form, tuple(erections), tuple(openings))

    def lines(self, block_coefficient: float) -> "Lines":
        steps = np.array([end for each in self.erections for end in (each.aft, each.fore) if 0 < end < 1])
        ends = self.form.panels[[0, -1]]
        inner = [x for x in self.form.panels[1:-1] if np.all(np.abs(steps - x) > 0.008)]
        panels = np.unique(np.concatenate([ends, inner, steps]).round(12))
        stations, weights = gauss_stations(panels)
        offsets = shifted(self.form, block_coefficient, stations, weights)
        return Lines(self, offsets, panels, stations, weights)

    def opening_points(self, length: float, breadth: float, depth: float) -> Array:
        """Rows of x, y, z, on the starboard side."""
        openings = self.at_depth(depth).openings
        points = [(each.x * length, -each.y * breadth / 2, (1 + each.height) * depth) for each in openings]
        return np.array(points).reshape(-1, 3)


@dataclass(frozen=True)
class Lines:
    """A family's lines at one block coefficient."""

    family: HullFamily
    offsets: Offsets
    panels: Array
    stations: Array
    weights: Array

    def hull(self, length: float, breadth: float, draught: float, depth: float) -> Hull:
        outlines = self._outlines(self.stations, self.stations, depth, draught) * [breadth / 2, draught]
        sections = [
            Section(x * length, weight * length, [outline])
            for x, weight, outline in zip(self.stations, self.weights, outlines, strict=True)
        ]
        deck = outlines[:, outlines.shape[1] // 2 - 3]
        deck_edge = np.column_stack([self.stations * length, deck])[self.erections_at(self.stations, depth)[1] < 1]
        both_sides = np.concatenate([deck_edge, deck_edge * [1, -1, 1]])
        return Hull(sections, length=length, breadth=breadth, depth=depth, deck_edge=both_sides)

    def refined(self, count: int) -> "Lines":
        """The same lines with about this many sections."""
        ends = [
            np.linspace(aft, fore, math.ceil(count * (fore - aft) / 2) + 1)[1:] for aft, fore in pairwise(self.panels)
        ]
        stations, weights = gauss_stations(np.concatenate([self.panels[:1], *ends]))
        return replace(self, stations=stations, weights=weights)

    def mesh(self, length: float, breadth: float, draught: float, depth: float) -> Array:
        """The closed surface as triangles (triangle, corner, axis), wound outwards."""
        fraction = np.linspace(0.0, 1.0, 7)
        x = (self.panels[:-1, None] * (1 - fraction) + self.panels[1:, None] * fraction).ravel()
        # Each panel has both its ends, with its own erection, so a step in the deck is a vertical wall.
        middles = np.repeat((self.panels[:-1] + self.panels[1:]) / 2, len(fraction))
        outlines = self._outlines(x, middles, depth, draught, _THINNEST) * [breadth / 2, draught]
        rings = np.dstack([np.broadcast_to(x[:, None] * length, outlines.shape[:2]), outlines])
        # A ring folded flat on the centreplane closes each end.
        rings = np.concatenate([rings[:1] * [1, 0, 1], rings, rings[-1:] * [1, 0, 1]]) + 0.0
        following = np.roll(rings, -1, axis=1)
        corners = np.stack([rings[:-1], following[:-1], following[1:], rings[1:]], axis=2)
        half = rings.shape[1] // 2  # Mirrored diagonals keep the mesh symmetric.
        port, starboard = corners[:, :half, [[0, 1, 2], [0, 2, 3]]], corners[:, half:, [[0, 1, 3], [1, 2, 3]]]
        triangles = np.concatenate([port, starboard], axis=1).reshape(-1, 3, 3)
        return np.asarray(triangles[(triangles != np.roll(triangles, 1, axis=1)).any(axis=2).all(axis=1)])

    def erections_at(self, x: Array, depth: float) -> tuple[Array, Array]:
        """The height over D and the breadth over B of whatever stands on deck at each x/L."""
        height, breadth = np.zeros((2, len(x)))
        for each in self.family.at_depth(depth).erections:
            covered = ((x > each.aft) | (each.aft <= 0)) & ((x < each.fore) | (each.fore >= 1))
            height[covered], breadth[covered] = each.height, each.breadth
        return height, breadth

    def _outlines(
        self, x: Array, on_deck_at: Array, metres_deep: float, draught: float, thinnest: float = 0.0
    ) -> Array:
        """Whole sections (station, point, y over B/2 and z/T), up the port side and down the starboard."""
        waterlines, half_breadths = self.family.form.waterlines, np.maximum(self.offsets(x), thinnest)
        depth = metres_deep / draught
        under = waterlines < depth - 1e-9
        place = np.interp(depth, waterlines, indices := np.arange(len(waterlines)))
        at_deck = half_breadths @ np.maximum(1 - np.abs(indices - place), 0.0)
        height, breadth = self.erections_at(on_deck_at, metres_deep)
        side, deck = np.where(height > 0, np.minimum(breadth, at_deck), at_deck), np.full(len(x), depth)
        y = np.column_stack([half_breadths[:, under], at_deck, side, side])
        z = np.column_stack([np.tile(waterlines[under], (len(x), 1)), deck, deck, deck * (1 + height)])
        return np.dstack([np.hstack([y, -y[:, ::-1]]), np.hstack([z, z[:, ::-1]])])
