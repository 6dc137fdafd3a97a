"""The attained subdivision index of a cargo ship (SOLAS II-1/7)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from criteria import at_least, solas
from fleetopt.analysis.damage.breaches import Breach, Layout, is_symmetric, with_voids
from fleetopt.analysis.damage.flooding import Flooded, Heeling, Residuals, body_of, initial_load, permeabilities
from fleetopt.analysis.damage.one_case import FINAL_STAGE
from fleetopt.core.criterion_results import CriterionResult
from fleetopt.core.named_list import NamedList
from fleetopt.core.results import Result
from fleetopt.ship.model import Ship
from fleetopt.ship.subdivision import InitialCondition
from series60.arrays import Array, Indices

GM_PRECISION = 1e-3
"""m."""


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


@dataclass(frozen=True)
class _Draught:
    """Every breach at one draught. Each set of spaces is flooded once."""

    ship: Ship
    number: int
    condition: InitialCondition
    breaches: Sequence[Breach]
    share: float
    """Of each side."""

    @cached_property
    def floodings(self) -> dict[tuple[frozenset[str], float], int]:
        keys = dict.fromkeys((spaces, each.side) for each in self.breaches for spaces in each.extents)
        return {key: index for index, key in enumerate(keys)}

    @cached_property
    def heelings(self) -> list[Heeling]:
        load, spaces = initial_load(self.ship, self.condition), self.ship.spaces
        return [
            Flooded(
                self.ship, load, {name: permeabilities(spaces[name])[self.number] for name in sorted(names)}
            ).heeling(side)
            for names, side in self.floodings
        ]

    @cached_property
    def _extents(self) -> Indices:
        """A row of floodings for each breach, padded with its first."""
        rows = [[self.floodings[spaces, each.side] for spaces in each.extents] for each in self.breaches]
        return np.array([row + row[:1] * (max(map(len, rows)) - len(row)) for row in rows])

    @cached_property
    def _chances(self) -> Array:
        return np.array([self.share * each.p * each.v for each in self.breaches])

    def index(self, rise: float = 0.0) -> float:
        return float(self._chances @ Residuals.of(self.heelings, rise).s[self._extents].min(axis=1))

    def cases(self, name: str) -> list[DamageCase]:
        found, order = Residuals.of(self.heelings), list(self.ship.spaces)
        s, ranges, floodings = found.s, found.range, list(self.floodings)
        worst = [row[s[row].round(9).argmin()] for row in self._extents]
        return [
            DamageCase(
                draught=name,
                zones=[zone + 1 for zone in each.zones],
                side="starboard" if each.side > 0 else "port",
                depth=each.depth,
                height=each.height,
                spaces=sorted(floodings[at][0], key=order.index),
                p=self.share * each.p,
                v=each.v,
                s=float(s[at]),
                heel=float(self.heelings[at].side * found.heel[at]) + 0.0,
                range=float(ranges[at]),
                max_gz=float(found.max_gz[at]),
            )
            for each, at in zip(self.breaches, worst, strict=True)
        ]


def subdivision_index(ship: Ship) -> IndexResult:
    body, warnings = body_of(ship), [*ship.warnings, FINAL_STAGE]
    if ship.subdivision is None or not ship.spaces:
        raise ship.error(
            "the index needs her spaces, and a [subdivision] with her deepest, partial and light conditions."
        )
    given, ship = ship.subdivision, with_voids(ship, warnings)
    layout, sides = Layout(ship, given), (1.0,) if is_symmetric(ship) else (1.0, -1.0)
    draughts = [
        _Draught(
            ship, number, each, [one for side in sides for one in layout.breaches(each.draught, side)], 1 / len(sides)
        )
        for number, each in enumerate(given.conditions.values())
    ]
    required = solas.required_index(layout.chances.length)
    with ship.explaining("the subdivision's conditions"):
        partial = dict(zip(solas.WEIGHTS, (each.index() for each in draughts), strict=True))
        gm = [body.position(initial_load(ship, each.condition)).km - each.condition.kg for each in draughts]
        spare = _spare_gm(draughts, required, min(gm))
    criteria = _criteria(list(partial.values()), required)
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


def _criteria(partial: Sequence[float], required: float) -> list[CriterionResult]:
    attained, clause = float(np.dot(list(solas.WEIGHTS.values()), partial)), "SOLAS II-1/6.1"
    found = [at_least("solas.index", attained, required, "", "attained index", clause)]
    found += [
        at_least(f"solas.{name}", index, solas.PARTIAL_SHARE * required, "", f"index at the {name} draught", clause)
        for name, index in zip(solas.WEIGHTS, partial, strict=True)
    ]
    return [CriterionResult.from_criterion(each) for each in found]


def _spare_gm(draughts: Sequence[_Draught], required: float, least: float) -> float:
    """How far G may rise at all three draughts, at most until one has no GM. The curves keep their trim."""

    def passes(rise: float) -> bool:
        return all(each.passed for each in _criteria([each.index(rise) for each in draughts], required))

    lowest = draughts[0].ship.body.baseline - min(each.condition.kg for each in draughts)
    low, high = (0.0, max(least, 0.0)) if passes(0.0) else (lowest, 0.0)
    if not passes(low):
        return math.nan
    while high - low > GM_PRECISION:
        middle = (low + high) / 2
        low, high = (middle, high) if passes(middle) else (low, middle)
    return low
