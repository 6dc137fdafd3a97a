"""The highest KG that passes, in a condition or at any displacement."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from criteria import RuleSet
from criteria.limiting import limiting_kg
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.ship.model import LoadingCondition, Ship
from fleetopt.ship.weights import Weight, Weights


def max_kg(afloat: Equilibrium) -> tuple[float, str | None]:
    """Before the free-surface correction, with the criterion that sets it. NaN if none passes, or all do."""
    condition = afloat.condition
    if not condition.rules:
        return math.nan, None
    # The height of G changes her trim a little as she heels, so the search is repeated at its own answer.
    for _ in range(2):
        limits = [limiting_kg(condition.rules, side.curve, particulars) for side, particulars in afloat.sides]
        limit, criteria = min(limits, key=lambda each: np.nan_to_num(each[0][0], nan=-math.inf))
        kg = float(limit[0]) + afloat.ship.body.baseline - afloat.free_surface_correction
        if math.isnan(kg):
            break
        afloat = Equilibrium(afloat.ship, replace(condition, kg=kg))
    return kg, criteria[0]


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
