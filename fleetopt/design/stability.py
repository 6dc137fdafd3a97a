"""Stability rules as a model's constraints, and the approximators that serve them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from criteria import Condition, Criterion, RuleSet
from criteria.limiting import evaluate_rules, limiting_kg
from fleetopt.core.cache import cached_arrays
from fleetopt.core.progress import LOGGER
from fleetopt.solve.problem import Evaluation, Quantity
from series60 import LeverCurve, approximator
from series60.approximator import SplineApproximator
from series60.arrays import Array, Value
from series60.cross_curves import CrossCurveModel, ExactCrossCurves
from series60.family import HullFamily
from series60.hull import SEA_WATER
from series60.paper_approximator import PaperApproximator

STABILITY_RESERVE = {"stability_reserve": Quantity("KG margin", "m", "max")}


@dataclass(frozen=True)
class Judged:
    """One loading condition of a batch of designs, with the rules that hold in it."""

    name: str
    title: str
    curve: LeverCurve
    condition: Condition
    rules: Sequence[RuleSet]
    density: float = SEA_WATER

    def with_kg_increased(self, rise: Value) -> list[Criterion]:
        """The criteria with G higher by ``rise`` metres."""
        return evaluate_rules(self.rules, self.curve.with_kg_increased(rise), self.condition.with_kg_increased(rise))


def add_stability(evaluation: Evaluation, conditions: Sequence[Judged]) -> None:
    """Add each condition's criteria to the constraints, and its GM and KG to the quantities."""
    for each in conditions:
        criteria = [
            found.within(each.name, f"{each.title}: ")
            for found in evaluate_rules(each.rules, each.curve, each.condition)
        ]
        evaluation.constraints += criteria
        evaluation.stability |= {criterion.id: each.name for criterion in criteria}
        evaluation.quantities[f"{each.name}_gm"] = each.condition.gm
        evaluation.quantities[f"{each.name}_kg"] = each.condition.kg
    evaluation.details["conditions"] = conditions
    evaluation.quantities["stability_reserve"] = lambda: _reserve(conditions)
    evaluation.epigraphs["stability_reserve"] = lambda rise: [
        found for each in conditions for found in each.with_kg_increased(rise)
    ]


def condition_quantities(titles: dict[str, str]) -> dict[str, Quantity]:
    return {
        f"{name}_{height}": Quantity(f"{height.upper()}, {title}", "m")
        for name, title in titles.items()
        for height in ("gm", "kg")
    }


def as_scalars(condition: Condition) -> Condition:
    """A batch of one as plain numbers."""
    numbers: dict[str, Any] = {name: float(value[0]) for name, value in vars(condition).items() if np.ndim(value)}
    return replace(condition, **numbers)


def _reserve(conditions: Sequence[Judged]) -> Array:
    """The least distance from KG up to the limiting KG. Where no KG passes, the limit is taken at the keel."""
    reserve = np.full(1, np.nan)
    for each in (each for each in conditions if each.rules):
        # One look at a condition is far quicker than finding its limit, and most have more to spare.
        if np.isfinite(reserve).all() and all(np.all(found.margin >= 0) for found in each.with_kg_increased(reserve)):
            continue
        limit = limiting_kg(each.rules, each.curve, each.condition)[0]
        reserve = np.fmin(reserve, np.nan_to_num(limit) - each.condition.kg)
    return reserve


def stability_of(family: HullFamily, kind: str, exact: bool) -> CrossCurveModel:
    """Exact geometry, or else the ``spline`` or the ``paper`` approximator."""
    return ExactCrossCurves(family) if exact else _approximator(family, kind)


@lru_cache(maxsize=8)
def _approximator(family: HullFamily, kind: str) -> SplineApproximator | PaperApproximator:
    def fit() -> dict[str, Array]:
        LOGGER.info("Fitting the cross curves of this hull family. This happens once.")
        fitted = SplineApproximator.fit(family)
        return {"block_breaks": fitted.block_breaks, "net": fitted.net}

    splines = SplineApproximator(**cached_arrays(approximator.fingerprint(family), fit))
    return PaperApproximator.fit(family, splines) if kind == "paper" else splines
