"""The attained subdivision index of a cargo ship (SOLAS II-1/7)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from criteria import Criterion, at_least, solas
from fleetopt.analysis.damage.breaches import Breach, Layout, is_symmetric, with_voids
from fleetopt.analysis.damage.flooding import (
    HEELS,
    Flooded,
    Heeling,
    ResidualCurves,
    body_of,
    may_stay_full,
    permeabilities,
)
from fleetopt.analysis.damage.intact import Intact, subdivision_of
from fleetopt.analysis.damage.one_case import FINAL_STAGE
from fleetopt.core import limits
from fleetopt.core.criterion_results import CriterionResult
from fleetopt.core.named_list import NamedList
from fleetopt.core.results import Result
from fleetopt.ship.model import Ship
from series60.arrays import Array, Indices, Value

GM_PRECISION = 1e-3
"""m."""
GLANCE = np.linspace(0.0, 40.0, 6)
"""Two steps of heel make the 16° of range that s asks for, and the last three start within its 25°."""
CLEARLY = 0.02
"""m: a lever, or an opening's height, that is this far from 0 at such heels keeps its sign between them."""
FIRM_GM = 0.1
"""m: with less she may loll before the first of those heels."""


@dataclass(frozen=True, kw_only=True)
class DamageCase:
    """A breach at its worst extent. Metres and degrees; NaN stands for what a lost ship does not have."""

    draught: str
    zones: list[int]
    """Counted from 1 at the stern."""
    side: str
    depth: float
    height: float
    spaces: list[str]
    """Without the tanks, if it is worse that they take in no water."""
    p: float
    """Halved if both sides are listed, so that p·v·s sums to the partial index."""
    v: float
    s: float
    heel: float
    range: float
    max_gz: float


@dataclass(frozen=True, kw_only=True)
class LeastGm:
    name: str
    draught: float
    gm: float
    least_gm: float
    """With G moved alike at all three draughts until she just passes. NaN if no KG does."""


@dataclass(frozen=True, kw_only=True, repr=False)
class IndexResult(Result):
    name: str
    passed: bool
    attained: float
    required: float
    partial: dict[str, float]
    criteria: NamedList[CriterionResult]
    draughts: NamedList[LeastGm]
    zones: list[float]
    """The x of their boundaries."""
    cases: list[DamageCase]
    ship: Ship = field(repr=False)

    main_table = "cases"

    @property
    def affirmative(self) -> bool:
        return self.passed


class _Flooding(NamedTuple):
    spaces: frozenset[str]
    full: frozenset[str]
    """Tanks that are holed at a permeability of 0, and whose openings therefore no longer matter."""
    side: float


@dataclass(frozen=True)
class _Draught:
    """Every breach at one draught. Each set of spaces is flooded once."""

    ship: Ship
    number: int
    intact: Intact
    breaches: Sequence[Breach]
    share: float
    """Of each side."""

    @cached_property
    def _rows(self) -> list[list[_Flooding]]:
        """For each breach, the floodings of which the worst counts."""
        tanks = {name for name, each in self.ship.spaces.items() if may_stay_full(each)}
        vented = {each.space for each in self.ship.openings if each.space in tanks}

        def floodings(breach: Breach) -> Iterator[_Flooding]:
            yield from (_Flooding(each, frozenset(), breach.side) for each in breach.extents)
            yield from (_Flooding(each - tanks, each & vented, breach.side) for each in breach.extents if each & tanks)

        return [list(floodings(each)) for each in self.breaches]

    @cached_property
    def _floodings(self) -> dict[_Flooding, int]:
        return {key: index for index, key in enumerate(dict.fromkeys(each for row in self._rows for each in row))}

    def _heeling(self, flooding: _Flooding, heels: Array = HEELS) -> Heeling:
        spaces = {name: permeabilities(self.ship.spaces[name])[self.number] for name in sorted(flooding.spaces)}
        return Flooded(self.ship, self.intact.load, spaces | dict.fromkeys(flooding.full, 0.0)).heeling(
            flooding.side, heels
        )

    @cached_property
    def _heelings(self) -> list[Heeling]:
        return [self._heeling(each) for each in self._floodings]

    @cached_property
    def _curves(self) -> ResidualCurves:
        return ResidualCurves.of(self._heelings)

    @cached_property
    def _extents(self) -> Indices:
        """A row of floodings for each breach, padded with its first."""
        rows = [[self._floodings[each] for each in row] for row in self._rows]
        return np.array([row + row[:1] * (max(map(len, rows)) - len(row)) for row in rows])

    @cached_property
    def _chances(self) -> Array:
        return np.array([self.share * each.p * each.v for each in self.breaches])

    def index(self, rise: float = 0.0) -> float:
        return float(self._chances @ self._curves.residuals(rise).s[self._extents].min(axis=1))

    def index_alone(self) -> float:
        """The same at her own KG, with a whole curve only where a glance leaves s in doubt."""
        s: dict[_Flooding, float] = {}
        doubtful: dict[_Flooding, None] = {}

        @cache
        def glance(flooding: _Flooding) -> float | None:
            return _evident_s(self._heeling(flooding, GLANCE))

        for row in self._rows:
            if all(glance(each) != 0 for each in row):
                s.update(dict.fromkeys(row, 1.0))
                doubtful.update((each, None) for each in row if glance(each) is None)
        if doubtful:
            found = ResidualCurves.of([self._heeling(each) for each in doubtful]).residuals().s
            s.update(zip(doubtful, found.tolist(), strict=True))
        return float(self._chances @ [min(s.get(each, 0.0) for each in row) for row in self._rows])

    def cases(self, name: str) -> list[DamageCase]:
        found, order = self._curves.residuals(), list(self.ship.spaces)
        s, ranges, floodings = found.s, found.range, list(self._floodings)
        worst = [row[s[row].round(9).argmin()] for row in self._extents]
        return [
            DamageCase(
                draught=name,
                zones=[zone + 1 for zone in each.zones],
                side="starboard" if each.side > 0 else "port",
                depth=each.depth,
                height=each.height,
                spaces=sorted(floodings[at].spaces, key=order.index),
                p=self.share * each.p,
                v=each.v,
                s=float(s[at]),
                heel=float(self._heelings[at].side * found.heel[at]) + 0.0,
                range=float(ranges[at]),
                max_gz=float(found.max_gz[at]),
            )
            for each, at in zip(self.breaches, worst, strict=True)
        ]


def _evident_s(heeling: Heeling) -> float | None:
    """1 or 0 if the heels of ``GLANCE`` show it, and otherwise None."""
    gz = heeling.gz
    capsizes = gz[1:].max() < -CLEARLY and (heeling.gm < 0 or gz[0] < -CLEARLY)
    if capsizes or heeling.lowest_opening.max() < -CLEARLY:  # That includes a ship that sinks.
        return 0.0
    first = 0 if gz[0] == 0 and heeling.gm > FIRM_GM else int(np.argmax(gz > 0))
    levers, is_dry = gz[first : first + 3], (heeling.lowest_opening[: first + 3] > CLEARLY).all()
    return 1.0 if len(levers) == 3 and is_dry and levers[1:].min() > CLEARLY and levers.max() >= solas.FULL_GZ else None


def index_criteria(ship: Ship) -> list[Criterion]:
    """The attained index against the required one, and then each partial index, as ``subdivision_index`` finds them.

    Nothing else is computed. Her spaces must fill her hull: ``with_voids`` sees to that.
    """
    layout = Layout(ship, subdivision_of(ship))
    with ship.explaining("the subdivision's conditions"):
        partial = [each.index_alone() for each in _draughts(layout)]
    return criteria_of_index(partial, float(solas.required_index(layout.chances.length)))


def subdivision_index(ship: Ship) -> IndexResult:
    body, given, warnings = body_of(ship), subdivision_of(ship), [*ship.warnings, FINAL_STAGE]
    if not (given.conditions and ship.spaces):
        raise ship.error(
            "the index needs her spaces, and a [subdivision] with her deepest, partial and light conditions."
        )
    ship = with_voids(ship, warnings)
    layout = Layout(ship, given)
    draughts, required = _draughts(layout), float(solas.required_index(layout.chances.length))
    with ship.explaining("the subdivision's conditions"):
        partial = dict(zip(solas.WEIGHTS, (each.index() for each in draughts), strict=True))
        gm = [body.position(each.intact.load).km - each.intact.load.kg for each in draughts]
        spare = _spare_gm(draughts, required, min(gm))
    criteria = [CriterionResult.from_criterion(each) for each in criteria_of_index(list(partial.values()), required)]
    if body.length < solas.SHORTEST_SHIP:
        warnings.append(
            f"SOLAS asks for this index from a length of {solas.SHORTEST_SHIP:g} m, and hers is {body.length:.1f} m."
        )
    if not ship.openings:
        warnings.append("No openings are given, so she is taken to be watertight at every heel. The index is too high.")
    return IndexResult(
        name=ship.name,
        passed=all(each.passed for each in criteria),
        attained=criteria[0].value,
        required=required,
        partial=partial,
        criteria=NamedList(criteria),
        draughts=NamedList(
            LeastGm(name=name, draught=each.draught, gm=own, least_gm=own - spare)
            for (name, each), own in zip(given.conditions.items(), gm, strict=True)
        ),
        zones=list(layout.chances.boundaries),
        cases=[case for name, each in zip(partial, draughts, strict=True) for case in each.cases(name)],
        ship=ship,
        warnings=warnings,
        inputs=ship.inputs,
    )


def _draughts(layout: Layout) -> list[_Draught]:
    ship = layout.ship
    sides = (1.0,) if is_symmetric(ship) else (1.0, -1.0)
    breaches: dict[str, list[Breach]] = {name: [] for name in layout.given.conditions}
    floodings: set[tuple[str, float, frozenset[str]]] = set()
    for (name, each), side in product(layout.given.conditions.items(), sides):
        for breach in layout.breaches(each.draught, side):
            breaches[name].append(breach)
            floodings.update((name, side, spaces) for spaces in breach.extents)
            if len(floodings) > limits.INDEX_FLOODINGS:
                raise ship.error(
                    f"her {len(layout.chances.boundaries) - 1} zones make more than {limits.INDEX_FLOODINGS:,} "
                    "floodings, which is the limit of the index. Give fewer zones, by listing the x of her ends and "
                    "main bulkheads in subdivision.zones, or fewer subdivision.penetrations and subdivision.decks."
                )
    return [
        _Draught(ship, number, Intact.at_draught(ship, name, each), breaches[name], 1 / len(sides))
        for number, (name, each) in enumerate(layout.given.conditions.items())
    ]


def criteria_of_index(partial: Sequence[Value], required: Value) -> list[Criterion]:
    """From the partial indices, of one ship or of a batch."""
    attained = sum(weight * index for weight, index in zip(solas.WEIGHTS.values(), partial, strict=True))
    clause = "SOLAS II-1/6.1"
    found = [at_least("solas.index", attained, required, "", "attained index", clause)]
    found += [
        at_least(f"solas.{name}", index, solas.PARTIAL_SHARE * required, "", f"index at the {name} draught", clause)
        for name, index in zip(solas.WEIGHTS, partial, strict=True)
    ]
    return found


def _spare_gm(draughts: Sequence[_Draught], required: float, least: float) -> float:
    """How far G may rise at all three draughts, at most until one has no GM. The curves keep their trim."""

    def passes(rise: float) -> bool:
        return all(each.margin >= 0 for each in criteria_of_index([each.index(rise) for each in draughts], required))

    lowest = draughts[0].ship.body.baseline - min(each.intact.load.kg for each in draughts)
    low, high = (0.0, max(least, 0.0)) if passes(0.0) else (lowest, 0.0)
    if not passes(low):
        return math.nan
    while high - low > GM_PRECISION:
        middle = (low + high) / 2
        low, high = (middle, high) if passes(middle) else (low, middle)
    return low
