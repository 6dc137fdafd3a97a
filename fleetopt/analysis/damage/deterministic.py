"""A ship under a deterministic damage rule: her cases, and their margins in a condition. Metres and degrees."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from criteria import Criterion, deterministic
from criteria.shape import LEVER_SCALE
from fleetopt.analysis.damage.breaches import is_symmetric, with_voids
from fleetopt.analysis.damage.cases import Case, Cases
from fleetopt.analysis.damage.flooding import (
    HEELS,
    Flooded,
    Heeling,
    ResidualCurves,
    Residuals,
    body_of,
    immersion,
)
from fleetopt.analysis.damage.intact import Intact, subdivision_of, summer_draught
from fleetopt.analysis.damage.one_case import WATERTIGHT
from fleetopt.analysis.damage.scope import is_tanker
from fleetopt.core.words import listed
from fleetopt.geometry.body import UPRIGHT_GZ
from fleetopt.ship.model import Ship
from series60.arrays import Array

LOST = -1.0
"""The margin of a ship with no stability left. One that capsizes has down to twice this, and one that sinks less."""


@dataclass(frozen=True)
class DamageRule:
    ship: Ship
    name: str
    """Either marpol or load_line."""
    summer_draught: float

    @classmethod
    def of(cls, ship: Ship, name: str, warnings: list[str]) -> "DamageRule":
        """For a ship as a user gives her. What is assumed of her is added to the warnings."""
        rule = cls(with_voids(ship, warnings), name, summer_draught(ship, warnings))
        warnings += [*rule._assumptions(), *rule._scope()]
        return rule

    @cached_property
    def standard(self) -> deterministic.Standard:
        ship, body = self.ship, body_of(self.ship)
        if self.name == "load_line":
            return deterministic.load_line(body.length, body.breadth, self.freeboard_type)
        deadweight = ship.displacement(self.summer_draught) - ship.lightship.mass
        return deterministic.marpol(body.length, body.breadth, deadweight)

    @property
    def freeboard_type(self) -> deterministic.FreeboardType:
        return subdivision_of(self.ship).freeboard_type or ("A" if is_tanker(self.ship) else "B-60")

    def permeability(self, name: str) -> float:
        """A space's own, if that is one value. Three values are for SOLAS's three draughts."""
        space = self.ship.spaces[name]
        if space.permeability and len(set(space.permeability)) == 1:
            return space.permeability[0]
        return self.standard.permeabilities.get(space.kind, 0.95)

    def applied(self, intact: Intact, cases: Sequence[Case] | None = None) -> "Survival":
        """By default, to all the rule's cases."""
        ship, floodings = self.ship, []
        is_even = cases is None and abs(intact.load.tcg) <= UPRIGHT_GZ and is_symmetric(ship, intact.fills)
        with ship.explaining(f'condition "{intact.name}"'):
            for case in cases or (self._starboard_cases if is_even else self._all_cases):
                flooded = Flooded(
                    ship, intact.holed(case.spaces), {each: self.permeability(each) for each in case.spaces}
                )
                floodings.append(Flooding(case, flooded, first := flooded.heeling(1.0)))
                if first.gz[0] == 0 and not is_even:
                    floodings.append(Flooding(case, flooded, flooded.heeling(-1.0)))
        return Survival(self.standard, intact, floodings)

    def _scope(self) -> Iterator[str]:
        ship, length, kind = self.ship, self.ship.body.length, self.freeboard_type
        if self.name == "marpol":
            if not is_tanker(ship):
                yield 'MARPOL\'s damage rule is for oil tankers, and her cargo spaces are not of kind "cargo_tank".'
            return
        if not subdivision_of(ship).freeboard_type:
            yield f"She is taken to be of type {kind}. Give subdivision.freeboard_type: A, B-60 or B-100."
        if length <= (shortest := 150 if kind == "A" else 100):
            yield f"The rule is for ships of type {kind} over {shortest} m, and her length is {length:.1f} m."

    def _assumptions(self) -> Iterator[str]:
        ship, standard = self.ship, self.standard
        if not ship.openings:
            yield WATERTIGHT
        if not ship.lightship and any(each.kind == "raking" for each in standard.extents):
            yield "She has no [lightship], so the raking of her bottom takes her displacement as her deadweight."
        usual = {name: standard.permeabilities.get(each.kind, 0.95) for name, each in ship.spaces.items()}
        if lower := [f'"{name}"' for name in usual if self.permeability(name) < usual[name]]:
            yield f"The permeability that is given for {listed(lower)} is used, and is less than {self.name}'s."

    @cached_property
    def cases(self) -> Cases:
        return Cases(self.ship, self.standard, self.summer_draught)

    @cached_property
    def _starboard_cases(self) -> list[Case]:
        return self.cases.all(both_sides=False)

    @cached_property
    def _all_cases(self) -> list[Case]:
        return self.cases.all(both_sides=True)


class Flooding(NamedTuple):
    """A case, heeled to one side. One that leaves her upright is heeled to both, unless she is symmetric."""

    case: Case
    flooded: Flooded
    heeling: Heeling


@dataclass(frozen=True)
class Survival:
    """Arrays have a value for each flooding. A ``rise`` is that of her intact G, and leaves each trim as it is."""

    standard: deterministic.Standard
    intact: Intact
    floodings: Sequence[Flooding]

    def margin(self, rise: float = 0.0) -> float:
        """The least. It is continuous while she has a position of rest and one range of positive levers."""
        return float(self.margins(rise).min())

    def worst(self, count: int, rise: float = 0.0) -> list[Case]:
        """The cases with the least margins, the worst first."""
        ranked = self.margins(rise).argsort(kind="stable")
        return list(dict.fromkeys(self.floodings[at].case for at in ranked))[:count]

    def margins(self, rise: float = 0.0) -> Array:
        found, criteria = self.judged(rise)
        standing = np.maximum(np.array([each.margin for each in criteria]).min(axis=0), LOST)
        capsized = LOST + np.tanh(np.minimum(found.curve.greatest(5.0)[1], 0.0) / LEVER_SCALE)
        return np.where(self.curves.floats, np.where(np.isnan(found.heel), capsized, standing), 2 * LOST - self._sunk)

    def judged(self, rise: float = 0.0) -> tuple[Residuals, list[Criterion]]:
        """A ship that is lost has no range, at the greatest heel."""
        found = self.curves.residuals(rise * self._leverage)
        heel, end = (np.nan_to_num(each, nan=HEELS[-1]) for each in (found.heel, found.end))
        return found, self.standard.criteria(found.curve, heel, end, self._deck_edge_angles, found.lowest_opening)

    @cached_property
    def curves(self) -> ResidualCurves:
        return ResidualCurves.of([each.heeling for each in self.floodings])

    @cached_property
    def _leverage(self) -> Array:
        """What is spilled stays where it was, so the G of the rest moves further."""
        return np.array([self.intact.load.displacement / each.flooded.load.displacement for each in self.floodings])

    @cached_property
    def _sunk(self) -> Array:
        """The part of her remaining buoyancy that she needs."""
        needs = np.array([(each.flooded.load.volume, each.flooded.hull.enclosed_volume) for each in self.floodings])
        return np.asarray(needs[:, 0] / np.maximum(needs[:, 1], needs[:, 0] / 100))

    @cached_property
    def _deck_edge_angles(self) -> Array:
        heights = np.zeros_like(self.curves.lowest_opening)
        for row, (_, flooded, heeling) in zip(heights, self.floodings, strict=True):
            if (afloat := heeling.afloat) and len(flooded.hull.deck_edge):
                row[: len(afloat.angles)] = afloat.heights(flooded.hull.deck_edge).min(axis=1)
        return immersion(heights, np.zeros(len(heights)))
