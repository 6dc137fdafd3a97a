"""How one fixed design fares when the inputs turn out otherwise."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from fleetopt.core.criterion_results import item
from fleetopt.fleet.model import FleetEvaluation
from fleetopt.solve.problem import FEASIBILITY
from fleetopt.study.definition import StudyDefinition
from series60.arrays import Array

_MIN_FRACTION = 1e-3


@dataclass(frozen=True)
class ScenarioOutcome:
    value: float
    """The NPV or, in a model of the user's own, the objective."""
    share_carried: float
    feasible: bool


@dataclass(frozen=True)
class Risk:
    design: dict[str, float]
    quantity: str
    mean: float
    standard_deviation: float
    p5: float
    p50: float
    p95: float
    chance_of_loss: float
    """The fraction of cases with a negative NPV. It is NaN in a model of the user's own."""
    chance_of_lost_cargo: float
    chance_of_breach: float
    """The fraction of cases in which the design breaks a constraint even with less cargo."""

    @classmethod
    def from_outcomes(
        cls, study: StudyDefinition, design: dict[str, float], outcomes: Sequence[ScenarioOutcome]
    ) -> "Risk":
        values = np.array([each.value for each in outcomes])
        p5, p50, p95 = np.percentile(values, [5, 50, 95]).tolist()
        return cls(
            design=design,
            quantity=_measure(study),
            mean=float(values.mean()),
            standard_deviation=float(values.std(ddof=1)) if len(values) > 1 else np.nan,
            p5=p5,
            p50=p50,
            p95=p95,
            chance_of_loss=float(np.mean(values < 0)) if study.fleet else np.nan,
            chance_of_lost_cargo=float(np.mean([each.share_carried < 1 for each in outcomes])),
            chance_of_breach=float(np.mean([not each.feasible for each in outcomes])),
        )


def outcome_in(study: StudyDefinition, point: Array) -> ScenarioOutcome:
    """A fleet earns only on what it can carry, so every flow is cut by one fraction until the cargo fits."""
    fraction = 1.0
    if study.fleet and isinstance(quick := study.problem().evaluate(point), FleetEvaluation):
        problem, demand = study.problem().corrected_at(point), study.fleet.settings.demand_factor
        rows = [each.id in quick.cargo_limits for each in quick.constraints]

        def carrying(part: float) -> StudyDefinition:
            return study.with_constants({"route.demand_factor": part * demand})

        def min_margin(part: float) -> float:
            return (
                float((carrying(part).problem().score(point)[1][0] + problem.correction)[rows].min()) + FEASIBILITY / 2
            )

        if min_margin(1.0) < -FEASIBILITY / 2:
            fraction = brentq(min_margin, _MIN_FRACTION, 1.0) if min_margin(_MIN_FRACTION) > 0 else _MIN_FRACTION
            study = carrying(fraction)
    exact = study.problem().evaluate(point, exact=True)
    feasible = all(item(each.margin) >= -10 * FEASIBILITY for each in exact.constraints)
    posed = study.problem()
    feasible &= bool(np.all((posed.lower <= point) & (point <= posed.upper)))
    return ScenarioOutcome(item(exact.quantities[_measure(study)]), fraction, feasible)


def _measure(study: StudyDefinition) -> str:
    return "npv" if study.fleet else study.objective(study.settings.objective)[0]
