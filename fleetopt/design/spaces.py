"""One design's real spaces, cut from her exact hull. Metres."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from itertools import pairwise

import numpy as np

from fleetopt.core.criterion_results import item
from fleetopt.design.blocks import Blocks, Places
from fleetopt.design.capacities import Capacities
from fleetopt.design.concept import Concept
from fleetopt.design.layout import Band
from fleetopt.geometry.hull_body import HullBody
from fleetopt.geometry.regions import Region, Span
from fleetopt.geometry.slabs import Slabs
from fleetopt.ship.spaces import Kind, ShapedSpace
from series60.arrays import Array

MAX_HOLDS = 30
MAX_ROWS = 4
"""Of tanks, beside one hold."""
SMALLEST = 1e-5
"""Of L·B·D: a tank with less is left out."""
ENGINE_ROOM = "Engine room"

Group = tuple[str, ...]
"""The names of spaces that are filled alike, such as a pair of tanks."""


@dataclass
class Arrangement:
    """Holds and tanks are numbered from the bow. Each list of groups runs from the stern."""

    concept: Concept
    body: HullBody
    spaces: dict[str, ShapedSpace] = field(default_factory=dict)

    def __post_init__(self) -> None:
        layout, share = self.concept.layout, self.concept.settings.arrangement.ballast_share
        self._half, self._end = self.body.breadth / 2, item(layout.end_side)
        self._bands = [Band(each.use, *map(item, each[1:])) for each in layout.bands]  # type: ignore[arg-type]
        self.holds = [
            self._hold(len(self.bulkheads) - 1 - index, x) for index, x in enumerate(pairwise(self.bulkheads))
        ]
        self.bottom: list[Group] = []
        self.wings: list[Group] = []
        for index, x in enumerate(self._rows if share else []):
            number = len(self._rows) - index
            for strip, y in enumerate(self._strips):
                hopper = self._beside(x, "bottom") if strip == layout.pairs - 1 else []
                regions = [Region(x, y, (self._keel, item(layout.floor))), *hopper]
                self.bottom += self._pair(f"DB {number}{'abcd'[strip] * (layout.pairs > 1)}", "ballast", regions, share)
            self.wings += self._pair(f"Wing {number}", "ballast", self._beside(x, "wing"), share)
        self.peaks = [self._pair(name, "ballast", [each], share)[:1] for name, each in self._peaks.items() if share]
        self.fuel = tuple(
            name
            for strip, y in enumerate(self._strips, start=1)
            for pair in self._pair(f"Fuel {strip}", "fuel", [replace(self._bunkers, y=y)], 1.0)
            for name in pair
        )

    @cached_property
    def bulkheads(self) -> list[float]:
        """Of the holds, from the stern. With containers they stand between 40 ft bays."""
        concept, layout, grid = self.concept, self.concept.layout, self.concept.grid
        count = min(max(math.ceil(item(concept.holds) - 1e-6), 1), MAX_HOLDS)
        aft, fore = item(layout.hold_aft), item(layout.hold_fore)
        if grid is None:
            lengths = np.ones(count)
            lengths[[0, -1]] = concept.brief.ship_type.end_holds
            ends = np.cumsum([0.0, *lengths])
            return [float(each) for each in np.interp(ends, ends[[0, -1]], [aft, fore])]
        cells, pitch = max(round(item(grid.deck_bays)), 1) / 2, 2 * concept.settings.arrangement.bay_pitch
        between = item(grid.deck_aft) + pitch * np.unique(np.floor(cells * np.arange(1, count) / count + 0.5))
        return [aft, *between[(between > aft + pitch / 2) & (between < fore - pitch / 3)].tolist(), fore]

    @cached_property
    def capacities(self) -> Capacities:
        def inertias(groups: Iterable[Group]) -> list[Array]:
            return [np.array([sum(self.spaces[name].inertia for name in each)]) for each in groups]

        none, peaks = [np.zeros(1)], [group[0] if group else () for group in self.peaks] or [(), ()]
        largest = sorted([*inertias(self.bottom + self.wings), *none * 2], key=item, reverse=True)
        return Capacities(
            bottom=self._blocks(self.bottom or [()]),
            wings=self._blocks(self.wings or [()]),
            peaks=self._blocks(peaks),
            holds=self._blocks(self.holds),
            fuel=self._blocks([self.fuel]),
            ballast_inertias=(largest[0], largest[1], max(inertias(peaks), key=item)),
            fuel_inertia=inertias([self.fuel])[0],
            cargo_inertia=np.asarray(sum(inertias(self.holds))),
            rows=len(self._rows),
            are_real=True,
        )

    def dry_spaces(self) -> dict[str, ShapedSpace]:
        """The rest of the hull, which no loading condition fills."""
        layout, (stern, bow), half = self.concept.layout, self.body.ends, self._half
        after_peak, aft, fore = map(item, (layout.after_peak, layout.hold_aft, layout.hold_fore))
        (bunkers, _), (bottom, top), deck, keel = (
            self._bunkers.x,
            self._bunkers.z or (0, 0),
            self.body.depth,
            self._keel,
        )
        above = (deck, float(self.body.slabs.envelope[1, 2]))
        side = item(layout.fuel_side)
        engine_room = [Region((after_peak, bunkers), z=(keel, deck)), Region((bunkers, aft), z=(keel, bottom))]
        engine_room += [Region((bunkers, aft), z=(top, deck)), replace(self._bunkers, from_side=(0.0, side))]
        plans: list[tuple[str, Kind, list[Region]]] = [(ENGINE_ROOM, "machinery", engine_room)]
        for name, x in (("Steering gear", (stern, after_peak)), ("Bow store", (fore, bow))):
            peak_top, breadth = item(layout.peak_top), item(layout.tank_breadth) * bool(self.peaks)
            outer = Region(x, (breadth, half), (keel, peak_top))
            plans.append((name, "stores", [Region(x, z=(peak_top, deck)), outer, outer.mirrored()]))
        plans.append(("Poop", "accommodation", [Region((stern, aft), z=above)]))
        plans.append(("Forecastle", "stores", [Region((min(fore, self._forecastle), bow), z=above)]))
        found = {name: space for name, kind, regions in plans if (space := self._space(kind, regions, 1.0))}
        for number, x in enumerate(reversed(list(pairwise(self.bulkheads))), start=1):
            if space := self._space("void", self._beside(x, "void"), 1.0):
                found |= {f"Passage {number} P": space, f"Passage {number} S": space.mirrored()}
        return found

    @property
    def _forecastle(self) -> float:
        """The x of its aft end."""
        return float(self.body.length * self.concept.settings.hull.hatch_ends[1])

    @cached_property
    def _keel(self) -> float:
        return float(self.body.slabs.envelope[0, 2])

    @cached_property
    def _rows(self) -> list[Span]:
        """Of tanks. Their number comes from the settings, so that it does not change with her size."""
        given, holds = self.concept.settings, list(pairwise(self.bulkheads))
        aft = max(given.arrangement.aft_length or 0.0, given.hull.poop.length)
        length = 1 - aft - max(given.hull.forecastle.length, 0.05)
        count = min(math.ceil(length / len(holds) / max(given.arrangement.slack_tank_length, 1e-3) - 0.05), MAX_ROWS)
        return [each for x in holds for each in pairwise(np.linspace(*x, max(count, 1) + 1).tolist())]

    @cached_property
    def _strips(self) -> list[Span]:
        return list(pairwise(np.linspace(0.0, self._half, self.concept.layout.pairs + 1).tolist()))

    @cached_property
    def _peaks(self) -> dict[str, Region]:
        layout, (stern, bow) = self.concept.layout, self.body.ends
        ends = {"After peak": (stern, item(layout.after_peak)), "Fore peak": (item(layout.hold_fore), bow)}
        return {name: Region(x, self._strips[0], (self._keel, item(layout.peak_top))) for name, x in ends.items()}

    @cached_property
    def _bunkers(self) -> Region:
        bunkers = self.concept.bunkers
        x, z = (item(bunkers.aft), item(self.concept.layout.hold_aft)), (item(bunkers.bottom), item(bunkers.top))
        side = item(self.concept.layout.fuel_side)
        return Region(x, z=z, from_side=(side, 2 * self._half) if side else None)

    @property
    def _clear_of_shell(self) -> Span | None:
        return (self._end, 2 * self._half) if self._end else None

    def _hold(self, number: int, x: Span) -> Group:
        layout, first, last = self.concept.layout, self._bands[0], self._bands[-1]
        side = [
            (item(first.inner_low), item(first.low)),
            *((item(each.inner_high), item(each.high)) for each in self._bands),
        ]
        is_box, z = len({y for y, _ in side}) == 1, (item(first.low), item(last.high))
        net_volume = self.concept.brief.ship_type.hold_net_volume
        if self.concept.brief.ship_type.carries_liquid:
            port = Region(
                x, (0.0, self._half), z, None if is_box else ((0.0, z[0]), *side, (0.0, z[1])), self._clear_of_shell
            )
            pair = self._pair(
                f"Cargo {number}", "cargo_tank", [replace(port, y=(0.0, side[0][0])) if is_box else port], net_volume
            )
            return pair[0] if pair else ()
        under = (
            Region(x, (-side[0][0], side[0][0]), z)
            if is_box
            else Region(x, section=(*side, *((-y, z) for y, z in side[::-1])))
        )
        coaming = Region((x[0], min(x[1], self._forecastle)), z=(z[1], item(layout.coaming_top)))
        space = self._space("hold", [replace(under, from_side=self._clear_of_shell), coaming], net_volume)
        self.spaces |= {f"Hold {number}": space} if space else {}
        return (f"Hold {number}",) if space else ()

    def _beside(self, x: Span, use: str) -> list[Region]:
        """Between the hold's side and the port shell."""
        found = []
        for band in (each for each in self._bands if each.use == use):
            low, high, inner_low, inner_high = map(item, band[1:])
            if inner_low == inner_high:
                found.append(Region(x, (inner_low, self._half), (low, high)))
            else:
                corners = (inner_low, low), (self._half, low), (self._half, high), (inner_high, high)
                found.append(Region(x, section=corners))
            found += [Region(x, (0.0, self._half), (low, high), from_side=(0.0, self._end))] * bool(self._end)
        return found

    def _pair(self, name: str, kind: Kind, port: Sequence[Region], net_volume: float) -> list[Group]:
        if (space := self._space(kind, port, net_volume)) is None:
            return []
        self.spaces |= {f"{name} P": space, f"{name} S": space.mirrored()}
        return [(f"{name} P", f"{name} S")]

    def _space(self, kind: Kind, regions: Sequence[Region], net_volume: float) -> ShapedSpace | None:
        body, parts = self.body, list(self._parts(regions))
        if sum(slabs.volume for _, slabs in parts) <= SMALLEST * body.length * body.breadth * body.depth:
            return None
        space = ShapedSpace.from_slabs(kind, reduce(Slabs.__or__, (slabs for _, slabs in parts)), net_volume, 0.0)
        return replace(space, regions=[region for region, _ in parts])

    def _parts(self, regions: Sequence[Region]) -> Iterator[tuple[Region, Slabs]]:
        for region in regions:
            spans = [each for each in (region.x, region.y, region.z, region.from_side) if each]
            if (
                all(high - low > 1e-6 for low, high in spans)
                and (slabs := region.within(self.body.slabs)).volume > 1e-3
            ):
                yield region, slabs

    def _blocks(self, groups: Sequence[Group]) -> Blocks:
        rows = []
        for group in groups:
            spaces = [self.spaces[name] for name in group]
            volumes = [each.capacity.volume for each in spaces] or [1e-9]
            centres = [(each.capacity.centre(each.capacity.volume), each.parts.moment) for each in spaces if each.parts]
            ends = np.array([each.ends for each in spaces] or [(0.0, 1.0)])
            rows.append([ends.min(), ends.max(), sum(volumes), *np.average(centres or [(0.0, 0.0)], 0, volumes)])
        aft, fore, volume, kg, lcg = np.array(rows).T[..., None]
        return Blocks(Places(aft, fore, self.concept.dimensions.length), volume, kg, lcg)
