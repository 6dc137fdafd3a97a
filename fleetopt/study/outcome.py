"""An optimum as it is reported: the design, its constraints and their prices, and the check on exact geometry."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from fleetopt.core.criterion_results import item
from fleetopt.core.results import Result
from fleetopt.fleet.model import ECONOMICS, INTEGER_VARIABLES
from fleetopt.solve.prices import Constraint, Relaxation, change_of_optimum, constraints_by_row, relaxation
from fleetopt.solve.problem import Problem, Sense
from fleetopt.solve.search import Optimum, Solver, search
from fleetopt.solve.solution import Solution, Status
from fleetopt.study.maps import Map, default_views, map_of
from fleetopt.study.study import Study

DIFFERENCE_STEP = 1e-6
SENSITIVITY_STEP = 0.10
"""The fraction by which each constant is raised, when they are ranked."""
TRUSTED_ERROR = 0.004
"""Over T: an approximation that errs by more may have led the search to the wrong neighbourhood."""


@dataclass(frozen=True)
class Objective:
    name: str
    value: float
    sense: Sense
    unit: str


@dataclass(frozen=True)
class CheckedCondition:
    """On exact geometry, in tonnes and metres. KG and GM are corrected for free surfaces."""

    name: str
    displacement: float
    draught: float
    kg: float
    gm: float
    max_gz_error: float
    passed: bool


@dataclass(frozen=True)
class Verification:
    passed: bool
    """Whether the design meets every constraint on exact geometry."""
    max_gz_error: float
    """The approximation's largest error at this design, m."""
    conditions: list[CheckedCondition]


@dataclass(frozen=True)
class Relaxed:
    objective: Objective
    design: dict[str, float]
    constraints: list[Constraint]


@dataclass(frozen=True)
class Sensitivity:
    key: str
    value: float
    effect: float
    """The objective's change for 10 % more of the constant, to first order."""


@dataclass(frozen=True, kw_only=True)
class OptimiseResult(Result):
    status: Status
    objective: Objective
    design: dict[str, float]
    economics: dict[str, float]
    quantities: dict[str, float]
    constraints: list[Constraint]
    verification: Verification
    relaxed: Relaxed
    sensitivity: list[Sensitivity]
    easings: list[Relaxation]
    seed: int
    solver: Solver
    continuous: bool
    study: dict[str, Any]
    source: Study = field(repr=False)
    optimum: Optimum = field(repr=False)

    @property
    def affirmative(self) -> bool:
        return self.status == "optimal"

    @cached_property
    def maps(self) -> list[Map]:
        """The default feasibility maps round the design, computed when first asked for."""
        if self.optimum.interrupted:
            return []
        return [map_of(self.source, self.optimum.best, *axes) for axes in default_views(self.source.problem())]


def solve_study(
    study: Study, seed: int = 0, solver: Solver = "local", continuous: bool = False, explain: bool = True
) -> OptimiseResult:
    problem = study.problem()
    optimum = search(problem, seed, solver, integer=not continuous)
    best, relaxed = optimum.best, optimum.relaxed
    values = quantities_of(study, best)
    by_row, verification = constraints_by_row(best, problem, study.quantities), verify(best)
    objective = objective_of(study, best)
    status = status_of(study, optimum)
    constraints, explain = list(by_row.values()), explain and status == "optimal"
    return OptimiseResult(
        status=status,
        objective=objective,
        design=design_of(best),
        economics={name: values.pop(name) for name in ECONOMICS if study.fleet},
        quantities=values,
        constraints=constraints,
        verification=verification,
        relaxed=Relaxed(
            objective_of(study, relaxed),
            design_of(relaxed),
            list(constraints_by_row(relaxed, problem, study.quantities).values()),
        ),
        sensitivity=_ranked_constants(study, problem, best) if explain else [],
        easings=[relaxation(best, each, row) for row, each in by_row.items() if explain and each.shadow_price],
        seed=seed,
        solver=solver,
        continuous=continuous,
        study=study.to_dict(),
        source=study,
        optimum=optimum,
        warnings=[*study.warnings, *optimum.warnings, *_warnings(study, optimum, constraints, verification)],
        inputs=study.inputs,
    )


def status_of(study: Study, optimum: Optimum) -> Status:
    """No design is the best in an objective that it does not have, such as the IRR of a fleet that only loses."""
    has_none = optimum.status == "optimal" and np.isnan(objective_of(study, optimum.best).value)
    return "not_converged" if has_none else optimum.status


def design_of(solution: Solution) -> dict[str, float]:
    """Counts that are whole are integers."""
    values = zip(solution.problem.variables, solution.point.tolist(), strict=True)
    return {each.name: round(value) if each.integer and value % 1 == 0 else value for each, value in values}


def value_of(study: Study, solution: Solution, name: str) -> float:
    """A quantity on exact geometry. An IRR that does not exist is NaN."""
    with np.errstate(all="ignore"):
        value = item(solution.exact.quantities[name])
    return np.nan if study.fleet and name == "irr" and value <= -1 else value


def objective_of(study: Study, solution: Solution) -> Objective:
    name = solution.problem.objective
    return Objective(name, value_of(study, solution, name), solution.problem.sense, study.quantity(name).unit)


def quantities_of(study: Study, solution: Solution) -> dict[str, float]:
    return {name: value_of(study, solution, name) for name in study.quantities if name not in solution.problem.names}


def verify(solution: Solution) -> Verification:
    exact, quick = solution.exact, solution.problem.evaluate(solution.point)
    checked = []
    for true, fitted in zip(exact.details.get("conditions", ()), quick.details.get("conditions", ()), strict=True):
        error = np.abs(fitted.curve.levers_at(true.curve.angles) - true.curve.levers).max()
        margins = [item(each.margin) for each in exact.constraints if exact.stability.get(each.id) == true.name]
        facts = (item(getattr(true.condition, name)) for name in ("displacement", "draught", "kg", "gm"))
        displacement, draught, kg, gm = facts
        checked.append(
            CheckedCondition(
                true.name, displacement, draught, kg, gm, float(error), all(margin >= 0 for margin in margins)
            )
        )
    return Verification(solution.candidate.feasible, max((each.max_gz_error for each in checked), default=0.0), checked)


def _ranked_constants(study: Study, problem: Problem, solution: Solution) -> list[Sensitivity]:
    ranked = []
    for key, value in study.constants().items():
        # Downwards, since many constants are fractions that may be at their greatest.
        change = change_of_optimum(solution, problem, study.with_constant(key, value * (1 - DIFFERENCE_STEP)).problem())
        if abs(effect := -change * SENSITIVITY_STEP / DIFFERENCE_STEP) > 1e-8 * abs(solution.candidate.loss):
            ranked.append(Sensitivity(key, value, effect))
    return sorted(ranked, key=lambda each: -abs(each.effect))


def _warnings(study: Study, optimum: Optimum, constraints: list[Constraint], verification: Verification) -> list[str]:
    best = optimum.best
    found = study.cautions(best.exact) if best.candidate.feasible else []
    if best.status == "not_converged":
        found.append("The design is feasible, but the first-order conditions do not hold: a better one may lie near.")
    if not np.isfinite(best.candidate.loss):
        found.append(f"The objective, {best.problem.objective}, has no value at any design that was tried.")
    counts = [each for each in study.problem().variables if study.fleet and each.name in INTEGER_VARIABLES]
    if fractions := [each.name for each in counts if each.lower == each.upper and each.lower % 1]:
        found.append(f"The study fixes {', '.join(fractions)} at a fraction, so the design cannot be built as it is.")
    if best.status == "optimal" and (
        undetermined := [best.problem.names[index] for index in best.kkt_conditions.undetermined]
    ):
        found.append(f"The optimum does not settle {', '.join(undetermined)}: other values nearby do as well.")
    if study.fleet and np.isnan(value_of(study, best, "irr")):
        found.append("There is no IRR: no year's cash flow is positive.")
    if shared := [each.id for each in constraints if best.status == "optimal" and not each.price_is_unique]:
        found.append(
            f"The shadow prices of {', '.join(shared)} are not unique: easing one alone may gain less than its price."
        )
    draught = max((each.draught for each in verification.conditions), default=np.inf)
    if best.candidate.feasible and verification.max_gz_error > TRUSTED_ERROR * draught:
        found.append(
            f"The approximated GZ errs by {verification.max_gz_error:.3f} m here. "
            "The design was finished, and is reported, on exact geometry."
        )
    return found
