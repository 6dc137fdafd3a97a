"""Every set of spaces that a deterministic rule's breaches can open, from the geometry of the spaces. Metres."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, combinations_with_replacement, pairwise
from typing import NamedTuple

import numpy as np
import shapely

from criteria.deterministic import Extent, Standard
from fleetopt.analysis.damage.breaches import TOUCH, apart
from fleetopt.analysis.damage.flooding import body_of, shaped
from fleetopt.geometry.slabs import Slabs
from fleetopt.ship.model import Ship
from series60.arrays import Array, Flags, Indices

MAX_CASES = 5_000
STRIPS = 40
"""Across the bottom, besides those that the sides of the spaces make."""
SKIN = 0.1
"""How far raking cuts into the bottom."""
Span = tuple[float, float]
"""The x of an aft and a fore end."""


class Case(NamedTuple):
    breach: str
    """One of "starboard side", "port side", "bottom" and "raking"."""
    spaces: tuple[str, ...]


@dataclass(frozen=True)
class Cases:
    """The ship is cut into short cells along her length, and a breach opens what it meets in a run of them."""

    ship: Ship
    standard: Standard
    summer_draught: float

    def all(self, both_sides: bool) -> list[Case]:
        """Each set of spaces once. Without ``both_sides``, breaches that lie mostly to port are left out."""
        found: dict[int, str] = {}
        for extent in self.standard.extents:
            for breach, openings in self._openings(extent, both_sides):
                opened = {each for cells in openings for each in self._runs(cells, extent)}
                for each in sorted(opened if extent.kind == "raking" else self._allowed(opened)):
                    found.setdefault(each, breach)
        if len(found) > MAX_CASES:
            raise self.ship.error(
                f"her spaces make {len(found):,} cases of damage, and the limit is {MAX_CASES:,}. Join small spaces."
            )
        names = np.array(list(self.ship.spaces))
        return [Case(breach, tuple(names[self._members(each)].tolist())) for each, breach in found.items()]

    @cached_property
    def bulkheads(self) -> list[float]:
        """The x of those that no space runs through, within reach of a breach of either side."""
        aft, fore = self._spans[:, (self._depths < self.standard.extents[0].width - TOUCH).any(axis=(0, 1, 3))]
        return [x for x, _ in _bulkheads(aft, fore, self.standard.step)]

    def _openings(self, extent: Extent, both_sides: bool) -> Iterator[tuple[str, Iterable[Flags]]]:
        """For each size and place of the breach in the cross-section: which spaces it opens in each cell."""
        if extent.kind != "side":
            yield extent.kind, _distinct(self._from_below(extent, both_sides))
            return
        yield "starboard side", _distinct(self._from_side(extent, 0))
        if both_sides:
            yield "port side", _distinct(self._from_side(extent, 1))

    def _from_side(self, extent: Extent, side: int) -> Iterator[Flags]:
        for foot, top in combinations(range(len(self._decks)), 2):
            depths = self._depths[side, foot:top].min(axis=0)
            barriers = depths.min(axis=1)
            for depth in apart([*barriers[(barriers > TOUCH) & (barriers < extent.width)], extent.width], TOUCH / 2):
                yield depths < depth - TOUCH

    def _from_below(self, extent: Extent, both_sides: bool) -> Iterator[Flags]:
        body = body_of(self.ship)
        highest = body.baseline + extent.height
        if extent.kind == "raking":
            hull = body.slabs
            lifted = shapely.transform(hull.solids, lambda points: points + np.array([0.0, SKIN]))
            skin = Slabs.joined(hull.aft, hull.fore, shapely.difference(hull.solids, lifted))
            solids, tops = [each & skin for each in self._slabs], [highest]
        else:
            solids, tops = self._slabs, [*(each for each in self._decks[1:] if each < highest), highest]
        for top in tops:
            edges, plan = self._plan(solids, top - TOUCH)
            for first, last in _windows(edges[:-1], edges[1:], extent.width):
                if both_sides or edges[first] + edges[last] < 2 * body.centreplane - TOUCH:
                    yield np.asarray(plan[first : last + 1].any(axis=0))

    def _plan(self, solids: Sequence[Slabs], top: float) -> tuple[Array, Flags]:
        """The edges of strips across her, and which spaces lie under ``top`` in each strip and cell."""
        body = body_of(self.ship)
        (_, starboard, keel), (_, port, _) = body.slabs.envelope
        band, parts = shapely.box(starboard - 1, keel - 1, port + 1, top), []
        for space, slabs in enumerate(solids):
            if len(slabs.aft) and slabs.envelope[0, 2] < top:
                pieces, owners = shapely.get_parts(shapely.intersection(slabs.solids, band), return_index=True)
                if (solid := shapely.area(pieces) > 0).any():
                    low, _, high, _ = shapely.bounds(pieces[solid]).T
                    parts.append((space, low, high, self._slab_in_cells(slabs) == owners[solid, None]))
        sides = [y for _, low, high, _ in parts for y in (low.min(), low.max(), high.min(), high.max())]
        even = np.linspace(starboard, port, STRIPS + 1)
        apart_from_sides = [y for y in even if np.abs(np.subtract(sides, y)).min(initial=np.inf) > 4 * TOUCH]
        edges = np.array(apart([*sides, *apart_from_sides], TOUCH))
        plan, middles = np.zeros((len(edges) - 1, len(solids), len(self._middles)), bool), _middles(edges)[:, None]
        for space, low, high, cells in parts:
            plan[:, space] = ((low < middles) & (middles < high)).astype(np.float32) @ cells > 0
        return edges, plan

    def _runs(self, opened: Flags, extent: Extent) -> Iterator[int]:
        """The spaces of each run of cells that the breach can span, as bits."""
        body, ends = self.ship.body, self._ends
        start = int(np.searchsorted(ends[1:], body.aft_perpendicular + body.length - extent.within + TOUCH))
        changes = start + np.flatnonzero(np.append(True, (opened[:, start + 1 :] != opened[:, start:-1]).any(axis=0)))
        bits, edges = [_bits(each) for each in opened[:, changes].T], np.append(ends[changes], ends[-1])
        spaces = 0
        for first, last in _windows(edges[:-1], edges[1:], extent.length):
            if spaces := bits[last] | (spaces if last > first else 0):
                yield spaces

    def _allowed(self, opened: set[int]) -> list[int]:
        """Those that cross no bulkhead which the rule takes to hold, and spare what it spares."""
        standard, (aft, fore), reached = self.standard, self._spans, np.zeros(len(self._slabs), bool)
        for each in opened:
            reached |= self._members(each)
        bulkheads, stretches = _bulkheads(aft[reached], fore[reached], standard.step), [(-math.inf, math.inf)]
        engine, spared = self._machinery, 0
        if standard.bulkheads_hold:
            stretches = _compartments(bulkheads, standard.extents[0].length)
        if engine.any() and standard.machinery != "floods":
            body, ends = self.ship.body, (aft[engine].min(), fore[engine].max())
            is_aft = np.mean(ends) < body.aft_perpendicular + body.length / 3
            if not standard.bulkheads_hold and (is_aft or standard.machinery != "floods alone if aft"):
                own = [each for each in bulkheads if any(each[0] - TOUCH <= x <= each[1] + TOUCH for x in ends)]
                stretches = _compartments(own, 0.0)
            spared = _bits(engine) if standard.machinery == "stays dry" else 0
        barred = [spared | _bits((aft < low - TOUCH) | (fore > high + TOUCH)) for low, high in stretches]
        return [each for each in opened if any(not each & outside for outside in barred)]

    def _members(self, bits: int) -> Flags:
        return np.array([bits >> at & 1 for at in range(len(self._slabs))], dtype=bool)

    @cached_property
    def _slabs(self) -> list[Slabs]:
        return [shaped(self.ship, name).slabs for name in self.ship.spaces]

    @cached_property
    def _spans(self) -> Array:
        """The aft ends of the spaces under the deck, and their fore ends. NaN for a superstructure."""
        deck = self.ship.body.baseline + self.ship.body.depth - TOUCH
        under = [each.bounds[each.bounds[:, 0, 2] < deck, :, 0] for each in self._slabs]
        return np.array([(each.min(), each.max()) if each.size else (math.nan, math.nan) for each in under]).T

    @cached_property
    def _machinery(self) -> Flags:
        """The largest machinery space and those above, below and beside it, but no bow thruster's room."""
        (aft, fore), spaces = self._spans, self.ship.spaces.values()
        volumes = np.array([each.capacity.volume * (each.kind == "machinery") for each in spaces])
        main = volumes.argmax()
        return np.asarray((volumes > 0) & (aft < fore[main] - TOUCH) & (fore > aft[main] + TOUCH))

    @cached_property
    def _ends(self) -> Array:
        """Of the cells."""
        ends = [part for each in (body_of(self.ship).slabs, *self._slabs) for part in (each.aft, each.fore)]
        return np.array(apart(np.unique(np.concatenate(ends)).tolist(), TOUCH))

    @cached_property
    def _middles(self) -> Array:
        return _middles(self._ends)

    def _slab_in_cells(self, slabs: Slabs) -> Indices:
        """The index of the slab in each cell, or −1."""
        index = np.searchsorted(slabs.aft, self._middles) - 1
        return np.where(self._middles < slabs.fore[index], index, -1)

    @cached_property
    def _decks(self) -> list[float]:
        """With the keel and the top."""
        return apart([z for each in self._slabs for z in each.envelope[:, 2].tolist()], 3 * TOUCH)

    @cached_property
    def _depths(self) -> Array:
        """How far in from the shell at the summer waterline a space begins: by side, layer, space and cell."""
        body, outwards = body_of(self.ship), np.array([[-1.0], [1.0]])

        def reach(slabs: Slabs, bottom: float, top: float) -> Array:
            sides = np.column_stack([slabs.sides_between(bottom, top), np.full(2, np.nan)])
            return np.asarray(outwards * (sides[:, self._slab_in_cells(slabs)] - body.centreplane))

        shell = np.nan_to_num(reach(body.slabs, self.summer_draught - 1e-3, self.summer_draught))
        found = np.full((2, len(self._decks) - 1, len(self._slabs), len(self._middles)), np.inf)
        for layer, (bottom, top) in enumerate(pairwise(self._decks)):
            for space, slabs in enumerate(self._slabs):
                if top - TOUCH > slabs.envelope[0, 2] and bottom + TOUCH < slabs.envelope[1, 2]:
                    depths = shell - reach(slabs, bottom + TOUCH, top - TOUCH)
                    found[:, layer, space] = np.where(np.isnan(depths), np.inf, np.maximum(depths, 0.0))
        return found


def _bulkheads(aft: Array, fore: Array, step: float) -> list[Span]:
    """The shortest lengths of the ship, none longer than a step, that no space runs through."""
    ends = apart([x for x in [*aft.tolist(), *fore.tolist()] if not math.isnan(x)], TOUCH)[1:-1]
    found = [
        (low, high)
        for low, high in combinations_with_replacement(ends, 2)
        if high - low <= step + 1e-9 and not ((aft < low - TOUCH) & (fore > high + TOUCH)).any()
    ]
    return [one for one in found if not any(one != each and one[0] <= each[0] <= each[1] <= one[1] for each in found)]


def _compartments(bulkheads: Sequence[Span], shortest: float) -> list[Span]:
    """One that is too short is joined to the next, once forwards and once aft, since the rules leave that open."""
    walls = [(-math.inf, -math.inf), *bulkheads, (math.inf, math.inf)]
    pairs = [(aft, fore) for aft, fore in combinations(walls, 2) if fore[0] - aft[1] >= shortest - 1e-9]
    forwards = dict(reversed(pairs))
    backwards = {fore: aft for aft, fore in pairs}
    return [(aft[0], fore[1]) for aft, fore in forwards.items()] + [
        (aft[0], fore[1]) for fore, aft in backwards.items()
    ]


def _windows(starts: Array, ends: Array, longest: float) -> Iterator[tuple[int, int]]:
    """The first and last of each run of adjacent lengths that a breach can enter by more than a touch."""
    for first, beyond in enumerate(np.searchsorted(starts, ends + longest - 2 * TOUCH).tolist()):
        for last in range(first, beyond):
            yield first, last


def _distinct(arrays: Iterable[Flags]) -> Iterable[Flags]:
    return {each.tobytes(): each for each in arrays}.values()


def _bits(flags: Flags) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def _middles(edges: Array) -> Array:
    return (edges[:-1] + edges[1:]) / 2
