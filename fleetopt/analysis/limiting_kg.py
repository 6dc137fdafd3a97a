"""The KG that passes, in a condition or at any displacement."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from criteria import RuleSet
from criteria.limiting import kg_bands, limiting_kg
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.ship.model import LoadingCondition, Ship
from fleetopt.ship.weights import Weight, Weights

JUST_UNDER = 1e-5
"""m: the limit itself may fail by rounding."""


@dataclass(frozen=True)
class KgGap:
    """KG fails between these heights (m), and passes on either side."""

    low: float
    high: float
    criterion: str


@dataclass(frozen=True)
class KgLimits:
    """The KG that passes (m), before the free-surface correction."""

    max_kg: float = math.nan
    """NaN if none passes, or there are no rules."""
    max_criterion: str | None = None
    min_kg: float = math.nan
    """NaN if she passes with G at the keel."""
    min_criterion: str | None = None
    gaps: Sequence[KgGap] = ()
    """From the top down."""

    def bands(self, keel: float) -> list[tuple[float, float]]:
        """The lowest and the highest KG of each stretch that passes, from the top down."""
        if math.isnan(self.max_kg):
            return []
        lows = [*(each.high for each in self.gaps), keel if math.isnan(self.min_kg) else self.min_kg]
        return list(zip(lows, [self.max_kg, *(each.low for each in self.gaps)], strict=True))


def max_kg(afloat: Equilibrium) -> tuple[float, str | None]:
    """Before the free-surface correction, with the criterion that sets it. NaN if no KG passes, or without rules."""
    return _max_kg(afloat)[:2]


def kg_limits(afloat: Equilibrium) -> KgLimits:
    """The highest KG that passes and, for rules that limit it from below too, what fails under that."""
    (highest, criterion, near), rules = _max_kg(afloat), afloat.condition.rules
    if not any(each.limits_kg_from_below for each in rules):
        return KgLimits(highest, criterion)
    datum = afloat.ship.body.baseline - afloat.free_surface_correction
    known = np.array([afloat.kg, highest - JUST_UNDER]) - datum
    bands = kg_bands(rules, [(side.curve, particulars) for side, particulars in near.sides], known)
    if not bands:
        return KgLimits(highest, criterion)
    top, bottom = bands[0], bands[-1]
    gaps = [KgGap(under.high + datum, over.low + datum, over.below or "") for over, under in pairwise(bands)]
    lowest = bottom.low + datum if bottom.below else math.nan
    return KgLimits(top.high + datum, top.above or criterion, lowest, bottom.below, gaps)


def _max_kg(afloat: Equilibrium) -> tuple[float, str | None, Equilibrium]:
    """Also gives the ship as she was last floated, with G near that limit."""
    condition = afloat.condition
    if not condition.rules:
        return math.nan, None, afloat

    def search(near: Equilibrium) -> tuple[float, str, Equilibrium]:
        limits = [limiting_kg(condition.rules, side.curve, particulars) for side, particulars in near.sides]
        limit, criteria = min(limits, key=lambda each: np.nan_to_num(each[0][0], nan=-math.inf))
        return float(limit[0]) + near.ship.body.baseline - near.free_surface_correction, criteria[0], near

    # The height of G changes her trim a little as she heels, so the search is repeated at its own answer.
    first = search(afloat)
    return first if math.isnan(first[0]) else search(Equilibrium(afloat.ship, replace(condition, kg=first[0])))


@dataclass(frozen=True)
class TypicalConditions:
    """Conditions at any displacement, with windage and stated angles interpolated between the ship's own."""

    ship: Ship

    def with_weights(self, weights: Weights, rules: Sequence[RuleSet], displacement: float) -> LoadingCondition:
        ship, own = self.ship, self.ship.conditions.values()
        plain = LoadingCondition(name=f"{displacement:,.6g} t", weights=weights, density=ship.density, rules=rules)
        if not own:
            return plain
        level = replace(plain, weights=Weights([Weight(plain.name, displacement, 0.0)]))
        draught = Equilibrium(ship, level).position.draught

        def between(values: Sequence[float | None]) -> float | None:
            known = [(at, value) for at, value in zip(self._draughts, values, strict=True) if value is not None]
            return float(np.interp(draught, *np.array(sorted(known)).T)) if known else None

        # What stands on the hull is the same at every draught; the hull's own side comes and goes.
        area, moment = (between([each and each[part] for each in self._windage_on_deck]) for part in (0, 1))
        windage = None
        if area is not None and moment is not None:
            side, height = ship.body.profile(draught)
            total = max(area + side, 1e-9)
            windage = (total, max((moment + side * (height + draught)) / total - draught, 0.0))
        return replace(
            plain,
            windage=windage,
            flooding_angle=between([each.flooding_angle for each in own]),
            deck_edge_angle=between([each.deck_edge_angle for each in own]),
            deck_containers=any(each.deck_containers for each in own),
        )

    def afloat(self, weights: Weights, rules: Sequence[RuleSet]) -> Equilibrium:
        return Equilibrium(self.ship, self.with_weights(weights, rules, weights.mass))

    @cached_property
    def _draughts(self) -> list[float]:
        return [Equilibrium(self.ship, each).position.draught for each in self.ship.conditions.values()]

    @cached_property
    def _windage_on_deck(self) -> list[tuple[float, float] | None]:
        """Each condition's stated windage less the hull's own: the area, and its moment about z = 0."""

        def beyond_hull(area: float, height: float, draught: float) -> tuple[float, float]:
            side, side_height = self.ship.body.profile(draught)
            return area - side, area * (height + draught) - side * (side_height + draught)

        pairs = zip(self.ship.conditions.values(), self._draughts, strict=True)
        return [each.windage and beyond_hull(*each.windage, draught) for each, draught in pairs]
