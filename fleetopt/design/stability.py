"""Stability rules as a model's constraints."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from criteria import Criterion
from criteria.limiting import evaluate_rules, limiting_kg
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.core.errors import InputError
from fleetopt.design.stack import Stack
from fleetopt.geometry.fitted import FittedBody
from fleetopt.ship.model import LoadingCondition, Ship
from fleetopt.ship.weights import Weight, Weights
from fleetopt.solve.problem import Evaluation, Quantity
from series60.arrays import Array, Value

KG_MARGIN = {"stability_reserve": Quantity("KG margin", "m", "max")}


@dataclass(kw_only=True)
class ShipEvaluation(Evaluation):
    """Of a model that has a hull."""

    ship: Ship
    hulls: FittedBody
    """The ship's body in the search. To verify her, it is swapped for the exact one."""
    equilibria: list[Equilibrium] = field(default_factory=list)
    finished: Ship | None = None
    """Kept by ``finished_ship``."""

    def add_stability(self, exact: bool) -> None:
        """Add each condition's criteria to the constraints, and its GM and KG to the quantities."""
        if exact and self.ship.body is self.hulls:
            self.ship = replace(self.ship, body=self.hulls.exact, openings=self.hulls.openings)
        self.equilibria = [self._afloat(each) for each in self.ship.conditions.values()]
        self._add_judged([(each.criteria(), each.gm, each.load.kg) for each in self.equilibria])

    def add_stacked_stability(self) -> Stack:
        """The same at less cost, for conditions that are given by their totals on the fitted hulls."""
        self.equilibria = [Equilibrium(self.ship, each) for each in self.ship.conditions.values()]
        stack = Stack(self.equilibria)
        self._add_judged(zip(stack.criteria(), stack.afloat.gm, stack.afloat.load.kg, strict=True))
        return stack

    def add_limits(self, afloat: Equilibrium, limits: Sequence[Criterion], register: dict[str, str]) -> None:
        name, title = afloat.condition.name, afloat.condition.title
        named = [each.within(name, f"{title}: ") for each in limits]
        self.constraints += named
        register.update((each.id, name) for each in named)
        self.approximated.update(each.id for each in named)

    def _add_judged(self, judged: Iterable[tuple[list[Criterion], Value, Value]]) -> None:
        """Each condition's criteria, GM and KG."""
        equilibria = self.equilibria
        for afloat, (criteria, gm, kg) in zip(equilibria, judged, strict=True):
            name = afloat.condition.name
            self.add_limits(afloat, criteria, self.stability)
            self.quantities[f"{name}_gm"], self.quantities[f"{name}_kg"] = gm, kg
        self.quantities["stability_reserve"] = lambda: _kg_margin(equilibria)
        self.epigraphs["stability_reserve"] = lambda rise: [c for each in equilibria for c in _criteria(each, rise)]

    def _afloat(self, condition: LoadingCondition) -> Equilibrium:
        afloat = Equilibrium(self.ship, condition)
        try:
            afloat.particulars  # noqa: B018 - computing them floats her.
        except InputError:  # She sinks. A GZ curve that does not exist fails every rule.
            unknown = Weights([Weight(condition.name, afloat.displacement, np.full(1, np.nan))])
            return Equilibrium(
                replace(self.ship, body=self.hulls), replace(condition, weights=unknown, fills={}, icing=0)
            )
        return afloat


def equilibria_of(evaluation: Evaluation) -> list[Equilibrium]:
    return evaluation.equilibria if isinstance(evaluation, ShipEvaluation) else []


def condition_quantities(titles: dict[str, str]) -> dict[str, Quantity]:
    return {
        f"{name}_{height}": Quantity(f"{height.upper()}, {title}", "m")
        for name, title in titles.items()
        for height in ("gm", "kg")
    }


def _criteria(afloat: Equilibrium, rise: Value) -> list[Criterion]:
    """With G higher by ``rise`` metres."""
    curve, particulars = afloat.curve.with_kg_increased(rise), afloat.particulars.with_kg_increased(rise)
    return evaluate_rules(afloat.condition.rules, curve, particulars)


def _kg_margin(equilibria: Sequence[Equilibrium]) -> Array:
    """The least distance from KG up to the limiting KG. Where no KG passes, the limit is taken at the keel."""
    margin = np.full(1, np.nan)
    for afloat in (each for each in equilibria if each.condition.rules):
        # One look at a condition is far quicker than finding its limit, and most have more to spare.
        if np.isfinite(margin).all() and all(np.all(each.margin >= 0) for each in _criteria(afloat, margin)):
            continue
        limit = limiting_kg(afloat.condition.rules, afloat.curve, afloat.particulars)[0]
        margin = np.fmin(margin, np.nan_to_num(limit) - afloat.load.kg)
    return margin
