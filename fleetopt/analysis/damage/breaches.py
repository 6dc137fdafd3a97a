"""Which spaces a breach of the side opens, from the geometry of the spaces. Metres."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, reduce
from itertools import combinations_with_replacement, pairwise

import numpy as np

from criteria import solas
from fleetopt.analysis.damage.flooding import body_of, may_stay_full, permeabilities, shaped
from fleetopt.core.words import listed
from fleetopt.geometry.body import Load
from fleetopt.geometry.slabs import Slabs
from fleetopt.ship.model import Ship
from fleetopt.ship.spaces import HOLD, Fill, ShapedSpace
from fleetopt.ship.subdivision import Subdivision
from series60.arrays import Array, Flags

TOUCH = 0.02
"""m: a space that reaches no further into a breach only touches it."""
MAX_ZONES = 60
MERGED = 0.02
"""Of the breadth: barriers that are found nearer together than this are one."""
SMALLEST_VOID = 5e-4
"""Of the hull's volume."""


@dataclass(frozen=True)
class Breach:
    """One that opens a run of zones, between two depths and up to between two decks."""

    zones: range
    """Counted from 0."""
    side: float
    depth: float
    height: float
    p: float
    v: float
    extents: Sequence[frozenset[str]]
    """The spaces that it opens: from the keel up, and then each lesser extent."""


def with_voids(ship: Ship, warnings: list[str]) -> Ship:
    """A part of the hull that is in no space would otherwise stay buoyant whatever strikes it."""
    body = body_of(ship)
    # The hold that `load` fills is only a curve of volume, which stands for spaces that she has besides.
    own = {name: each for name, each in ship.spaces.items() if name != HOLD or isinstance(each, ShapedSpace)}
    if not own:
        raise ship.error("damage needs her spaces. Give [[spaces]].")
    if 1 - sum(shaped(ship, name).slabs.volume for name in own) / body.slabs.volume < SMALLEST_VOID:
        return replace(ship, spaces=own)  # Spaces do not overlap.
    rest = reduce(Slabs.__sub__, (shaped(ship, name).slabs for name in own), body.slabs)
    pieces = [each for each in rest.pieces(0.1) if each.volume > SMALLEST_VOID * body.slabs.volume]
    voids = {
        f"void from {each.aft[0]:z.1f} to {each.fore[-1]:z.1f} m": ShapedSpace.from_slabs(
            "void", each, 1.0, body.centreplane
        )
        for each in pieces
    }
    if voids:
        share = sum(each.volume for each in pieces) / body.slabs.volume
        warnings.append(f"{share:.1%} of the hull is in no space, and floods undivided, as the {listed(list(voids))}.")
    return replace(ship, spaces={**own, **voids})


def is_symmetric(ship: Ship, fills: Mapping[str, Fill] | None = None) -> bool:
    """Whether a breach to port is the mirror image of one to starboard."""
    body, fills = body_of(ship), fills or {}

    def description(side: float) -> tuple[list[tuple[float, ...]], list[tuple[float, ...]]]:
        spaces = {}
        for name, space in ship.spaces.items():
            (aft, starboard, bottom), (fore, port, top) = shaped(ship, name).slabs.envelope - [0, body.centreplane, 0]
            sizes = [
                aft,
                fore,
                bottom,
                top,
                *sorted([side * starboard, side * port]),
                side * space.tcg,
                space.capacity.volume ** (1 / 3),
            ]
            fill = fills.get(name, Fill(0.0, 0.0))
            contents = [round(fill.fraction, 4), round(fill.density, 4), fill.free_surface == "actual"]
            spaces[name] = (*np.round(sizes, 2).tolist(), *permeabilities(space), may_stay_full(space), *contents)
        openings = [
            (x, round(side * y, 2), z, each.weathertight, *spaces.get(each.space or "", ()))
            for each in ship.openings
            for x, y, z in each.points(0.0)
        ]
        return sorted(spaces.values()), sorted(openings)

    return description(1) == description(-1) and body.is_symmetric(
        Load(body.hull.enclosed_volume / 2, 1.0, body.baseline)
    )


@dataclass(frozen=True)
class Layout:
    ship: Ship
    given: Subdivision

    @cached_property
    def chances(self) -> solas.Breaches:
        (stern, bow), zones = self.ship.body.ends, self.given.zones
        if zones is None:
            inner = [x for each in self._slabs.values() for x in each.envelope[:, 0] if stern + TOUCH < x < bow - TOUCH]
            zones = [stern, *apart(inner, TOUCH), bow]
            if len(zones) > MAX_ZONES + 1:
                raise self.ship.error(
                    f"her spaces make {len(zones) - 1} zones, and the limit is {MAX_ZONES}. Give subdivision.zones."
                )
        return solas.Breaches(tuple(map(float, zones)), self.ship.body.breadth)

    def breaches(self, draught: float, side: float) -> Iterator[Breach]:
        """Every one that has a chance, with the starboard side as 1."""
        names = np.array(list(self._slabs))
        for zones, depth, p, opened in self._bands(side):
            for height, v, extents in self._levels(opened, draught):
                spaces = list(dict.fromkeys(frozenset(names[each].tolist()) for each in extents))
                yield Breach(zones, side, depth, height, p, v, spaces)

    @cached_property
    def _bands(self) -> Callable[[float], list[tuple[range, float, float, Flags]]]:
        """For a side: each run of zones and depth, its p, and the spaces that it opens between each two decks."""
        return cache(lambda side: list(self._each_band(side)))

    def _each_band(self, side: float) -> Iterator[tuple[range, float, float, Flags]]:
        ends = self.chances.boundaries
        for aft, fore in combinations_with_replacement(range(len(ends) - 1), 2):
            if ends[fore] - ends[aft + 1] >= self.chances.longest:
                continue
            reached, shallower = self._reached(aft, fore, side), 0.0
            for depth in self._depths(reached):
                deeper = self.chances.chance(aft, fore, depth)
                p, shallower = deeper - shallower, deeper
                if abs(p) > 1e-12:
                    yield range(aft, fore + 1), depth, p, reached < depth - TOUCH

    @cached_property
    def _slabs(self) -> Mapping[str, Slabs]:
        return {name: shaped(self.ship, name).slabs for name in self.ship.spaces}

    @cached_property
    def _heights(self) -> list[float]:
        """The keel, each deck and the top."""
        (bottom, top), decks = body_of(self.ship).slabs.envelope[:, 2].tolist(), self.given.decks
        if decks is None:
            decks = apart([z for each in self._slabs.values() for z in each.envelope[:, 2].tolist()], TOUCH)
        return [bottom, *(each for each in decks if bottom + 2 * TOUCH < each < top - 2 * TOUCH), top]

    @cached_property
    def _outermost(self) -> dict[float, Array]:
        """How far each space reaches to a side, in each zone and between each two decks."""
        ends, body = np.array(self.chances.boundaries), self.ship.body
        ends[[0, -1]] = -np.inf, np.inf
        found = np.full((2, len(self._slabs), len(ends) - 1, len(self._heights) - 1), -np.inf)
        for space, slabs in enumerate(self._slabs.values()):
            inside = (slabs.fore > ends[:-1, None] + TOUCH) & (slabs.aft < ends[1:, None] - TOUCH)
            for layer, (bottom, top) in enumerate(pairwise(self._heights)):
                if top > slabs.envelope[0, 2] and bottom < slabs.envelope[1, 2] and top - bottom > 2 * TOUCH:
                    out = (slabs.sides_between(bottom + TOUCH, top - TOUCH) - body.centreplane) * [[-1], [1]]
                    found[:, space, :, layer] = np.where(inside & ~np.isnan(out)[:, None], out[:, None], -np.inf).max(
                        axis=2
                    )
        return {1.0: found[0], -1.0: found[1]}

    @cached_property
    def _waterline(self) -> dict[float, Array]:
        """Each slab's half-breadth at the deepest draught."""
        body, draught = body_of(self.ship), self.given.conditions["deepest"].draught
        starboard, port = np.nan_to_num(body.slabs.sides_between(draught - 1e-3, draught) - body.centreplane)
        return {1.0: -starboard, -1.0: port}

    def _reached(self, aft: int, fore: int, side: float) -> Array:
        """The depth of breach that opens each space between each two decks (regulation 7-1.1.2's b)."""
        hull, ends = body_of(self.ship).slabs, self.chances.boundaries
        lengths = np.maximum(np.minimum(hull.fore, ends[fore + 1]) - np.maximum(hull.aft, ends[aft]), 0.0)
        widths = self._waterline[side][lengths > 1e-6]
        mean = lengths @ self._waterline[side] / lengths.sum() if len(widths) else 0.0
        outermost = self._outermost[side][:, aft : fore + 1].max(axis=1)
        # The barrier's plane is kept parallel to the centreplane, which is on the safe side.
        return np.asarray(np.maximum(np.minimum(mean - outermost, 2 * (widths.min(initial=mean) - outermost)), 0.0))

    def _depths(self, reached: Array) -> list[float]:
        half, given = self.ship.body.breadth / 2, self.given.penetrations
        if given is None:
            given = apart([0.0, *reached.min(axis=1, initial=np.inf).clip(max=half).tolist()], 2 * MERGED * half)[1:]
        return [*(each for each in given if TOUCH < each < half - TOUCH), half]

    def _levels(self, opened: Flags, draught: float) -> Iterator[tuple[float, float, list[Flags]]]:
        """Each deck above the water, the chance that the breach ends just under it, and the spaces of its extents."""
        heights, below = self._heights, 0.0
        feet = [layer for layer, height in enumerate(heights[:-1]) if height <= draught or layer == 0]
        for top in (layer for layer, height in enumerate(heights) if height > draught):
            is_last = top == len(heights) - 1
            adds_nothing = (
                not is_last
                and self.given.decks is None
                and not (opened[:, top] & ~opened[:, feet[-1] : top].any(axis=1)).any()
            )
            if adds_nothing:
                continue
            share = 1.0 if is_last else solas.stays_below(heights[top] - draught)
            if share > below:
                yield heights[top], share - below, [np.asarray(opened[:, foot:top].any(axis=1)) for foot in feet]
            below = share


def apart(values: Sequence[float], gap: float) -> list[float]:
    """In order, with the least of any that crowd."""
    kept: list[float] = []
    for each in sorted(values):
        if not kept or each - kept[-1] > gap:
            kept.append(each)
    return kept
