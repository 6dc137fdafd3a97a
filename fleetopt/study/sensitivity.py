"""The constants that are uncertain, ranked by what their plausible ranges do to the optimum."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fleetopt.core.criterion_results import item
from fleetopt.solve.prices import change_of_optimum
from fleetopt.solve.recent import Scores
from fleetopt.solve.scales import ROUNDING, Scales
from fleetopt.solve.solution import Solution
from fleetopt.study.definition import StudyDefinition

SENSITIVITY_STEP = 0.10
"""The fraction by which a constant is raised for its ``effect``."""
DIFFERENCE_STEP = 1e-6

PLAUSIBLE = {
    "economics.freight_factor": (0.8, 1.2),
    "economics.fuel_price": (0.7, 1.5),
    "economics.carbon_price": (0.5, 2.0),
    "economics.discount_rate": (0.8, 1.2),
    "economics.residual_value": (0.5, 1.5),
    "economics.crew_cost": (0.8, 1.2),
    "economics.maintenance": (0.7, 1.3),
    "economics.cargo_time_cost": (0.5, 1.5),
    "economics.bulk_time_cost": (0.5, 1.5),
    "emissions.ets_price": (0.5, 2.0),
    "prices.index": (0.8, 1.2),
    "route.demand_factor": (0.85, 1.15),
    "route.working_days": (0.95, 1.0),
    "route.port.hours": (0.7, 1.5),
    "route.port.handling_cost": (0.8, 1.2),
    "route.port.dues_per_gt": (0.8, 1.2),
    "route.port.container_rate": (0.75, 1.25),
    "route.port.general_rate": (0.75, 1.25),
    "route.port.bulk_rate": (0.75, 1.25),
    "route.port.liquid_rate": (0.75, 1.25),
    "cargo.container_mass": (0.9, 1.1),
    "cargo.general_stowage_factor": (0.85, 1.15),
    "cargo.bulk_stowage_factor": (0.9, 1.1),
    "weights.steel_coefficient": (0.9, 1.1),
    "weights.outfit_coefficient": (0.8, 1.2),
    "weights.kg_allowance": (0.5, 1.5),
    "propulsion.power_factor": (0.9, 1.15),
    "propulsion.fuel_rate": (0.95, 1.1),
}
"""The lowest and highest plausible value of each constant, over the study's own. All are assumed."""
OWN_CONSTANTS = (0.9, 1.1)
"""The same for those in a study's table ``constants``, of which nothing is known."""
BY_DESIGN, OF_THE_SHIP = ("constants.", "economics.", "emissions."), ("prices.", "propulsion.", "weights.")
"""The tables whose constants may differ from design to design of a batch. The route and the cargo are worked out once
for all of them, and so is a calibration to a reference ship."""
BATCH = 200


@dataclass(frozen=True)
class Sensitivity:
    """All effects are changes of the objective, to first order."""

    key: str
    value: float
    effect: float
    """For 10 % more of the constant."""
    low: float
    high: float
    """The ends of its plausible range, which is assumed."""
    effect_at_low: float
    effect_at_high: float


def ranked_constants(study: StudyDefinition, solution: Solution) -> list[Sensitivity]:
    """The widest swing of the objective first. A constant that has no effect is left out."""
    constants = {key: value for key, value in study.constants().items() if _factors(key)}
    noise = 4 * ROUNDING * abs(solution.candidate.loss) / DIFFERENCE_STEP
    problem = study.problem()
    least = max(1e-7 * Scales.at(problem, solution.point).loss, noise)
    slopes, ranked = _slopes(study, solution, problem.score(solution.point), constants), []
    for key, value in constants.items():
        if abs(slope := slopes[key]) > least:
            low, high = sorted(_factors(key), key=lambda factor: factor * value)
            effects = slope * (low - 1) + 0.0, slope * (high - 1) + 0.0
            ranked.append(Sensitivity(key, value, slope * SENSITIVITY_STEP, low * value, high * value, *effects))
    return sorted(ranked, key=lambda each: -abs(each.effect_at_high - each.effect_at_low))


def _factors(key: str) -> tuple[float, ...]:
    return OWN_CONSTANTS if key.startswith("constants.") else PLAUSIBLE.get(key, ())


def _slopes(
    study: StudyDefinition, solution: Solution, before: Scores, constants: Mapping[str, float]
) -> dict[str, float]:
    """Of the optimum's objective, over the logarithm of each constant."""
    has_reference = getattr(study.settings, "reference_ship", None) is not None
    together = [key for key in constants if key.startswith(BY_DESIGN + OF_THE_SHIP * (not has_reference))]
    batches = [together[first : first + BATCH] for first in range(0, len(together), BATCH)]
    slopes: dict[str, float] = {}
    for keys in (*batches, *([key] for key in constants if key not in together)):
        # Each design of a batch has one constant lowered. Many are fractions that may be at their greatest.
        factors = 1 - DIFFERENCE_STEP * np.eye(len(keys))
        lowered = study.with_constants(
            {
                key: constants[key] * (row if len(keys) > 1 else item(row))
                for key, row in zip(keys, factors, strict=True)
            }
        )
        after = lowered.problem().score(np.tile(solution.point, (len(keys), 1)))
        slopes.update(zip(keys, (-change_of_optimum(solution, before, after) / DIFFERENCE_STEP).tolist(), strict=True))
    return slopes
