"""An optimum as it is reported: the design, its constraints and their prices, and the check on exact geometry."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from fleetopt.core.criterion_results import item
from fleetopt.core.named_list import NamedList
from fleetopt.core.results import Result
from fleetopt.core.table import Cell
from fleetopt.design.peers import Standing, among_real_ships
from fleetopt.design.variables import INTEGER_VARIABLES
from fleetopt.fleet.model import ECONOMICS
from fleetopt.ship.model import Ship
from fleetopt.solve.prices import Constraint, Relaxation, constraints_by_row, relaxations
from fleetopt.solve.problem import Evaluation, Problem, Sense
from fleetopt.solve.search import Optimum, Solver, search
from fleetopt.solve.solution import Solution, Status
from fleetopt.study.definition import StudyDefinition
from fleetopt.study.maps import POINTS, REPORT_POINTS, Map, default_views, map_of
from fleetopt.study.options import RunOptions
from fleetopt.study.sensitivity import Sensitivity, ranked_constants
from fleetopt.study.ships import ship_of
from fleetopt.study.verification import Verification, verification_warnings, verify
from series60.arrays import Array

MAX_VARIABLES_SHOWN = 12


@dataclass(frozen=True)
class Objective:
    name: str
    value: float
    sense: Sense
    unit: str


@dataclass(frozen=True)
class Relaxed:
    objective: Objective
    design: dict[str, float]
    constraints: NamedList[Constraint]


@dataclass(frozen=True)
class OtherOptimum:
    objective: float
    design: dict[str, float]
    reached: int
    """The starts that ended with this value of the objective."""


@dataclass(frozen=True)
class Search:
    """How sure the answer is. The starts and their optima are those of the continuous problem."""

    starts: int
    reached: int
    """The starts that ended with the best value of the objective."""
    other_optima: list[OtherOptimum]
    exhaustive: bool
    """Whether every design in integers was tried, which proves the answer."""

    @classmethod
    def from_optimum(cls, study: StudyDefinition, optimum: Optimum) -> "Search":
        problem = study.problem()
        others = [
            OtherOptimum(problem.sign * each.loss, _design(problem, each.point, problem.evaluate(each.point)), reached)
            for each, reached in optimum.others
        ]
        return cls(optimum.starts, optimum.reached, others, optimum.exhaustive)

    def in_words(self, optimum: str = "the optimum") -> str:
        if self.exhaustive:
            return "Every design in integers was tried, so none is better."
        count = len(self.other_optima)
        others = {0: "No other optimum was", 1: "One other optimum was"}.get(
            count, f"At least {count} other optima were"
        )
        return f"{self.reached} of {self.starts} start{'s' * (self.starts != 1)} reached {optimum}. {others} found."


@dataclass(frozen=True, kw_only=True, repr=False)
class OptimiseResult(Result):
    status: Status
    objective: Objective
    design: dict[str, float]
    economics: dict[str, float]
    quantities: dict[str, float]
    constraints: NamedList[Constraint]
    verification: Verification
    among_real_ships: NamedList[Standing]
    relaxed: Relaxed
    search: Search
    sensitivity: NamedList[Sensitivity]
    easings: NamedList[Relaxation]
    seed: int
    solver: Solver
    continuous: bool
    study: dict[str, Any]
    source: StudyDefinition = field(repr=False)
    optimum: Optimum = field(repr=False)

    main_table = "constraints"

    @property
    def affirmative(self) -> bool:
        return self.status == "optimal"

    @cached_property
    def ship(self) -> Ship:
        """The design as it was verified, for ``check``, ``hydro``, ``load``, ``capacity`` and ``stow``."""
        return ship_of(self.source, self.optimum.best.exact, self.verification.passed)

    @cached_property
    def maps(self) -> list[Map]:
        """The default feasibility maps round the design, computed when first asked for."""
        if self.optimum.interrupted:
            return []
        best = self.optimum.best
        points = REPORT_POINTS if best.problem.costly else POINTS
        return [map_of(self.source, best, axes, points) for axes in default_views(self.source, best)]

    def _headline(self) -> dict[str, Cell]:
        variables = list(self.design.items())[:MAX_VARIABLES_SHOWN]
        return {"status": self.status, self.objective.name: self.objective.value, **dict(variables)}

    def _repr_html_(self) -> str:
        """Only the constraints that decide the answer."""
        return Result._repr_html_(
            replace(self, constraints=NamedList(c for c in self.constraints if c.active or not c.passed))
        )


def solve_study(study: StudyDefinition, options: RunOptions, explain: bool = True) -> OptimiseResult:
    seed, solver, continuous = options.seed, options.solver, options.continuous
    problem = study.problem()
    optimum = search(problem, seed, solver, integer=not continuous)
    best, relaxed = optimum.best, optimum.relaxed
    values = quantities_of(study, best)
    by_row, verification = constraints_by_row(best, problem, study.quantities), verify(best)
    objective = objective_of(study, best)
    status = "infeasible" if verification.intake and not verification.intake.passed else status_of(study, optimum)
    constraints, explain = NamedList(by_row.values()), explain and status == "optimal"
    return OptimiseResult(
        status=status,
        objective=objective,
        design=design_of(best),
        economics={name: values.pop(name) for name in ECONOMICS if study.fleet},
        quantities=values,
        constraints=constraints,
        verification=verification,
        among_real_ships=among_real_ships(best.exact),
        relaxed=Relaxed(
            objective_of(study, relaxed),
            design_of(relaxed),
            NamedList(constraints_by_row(relaxed, problem, study.quantities).values()),
        ),
        search=Search.from_optimum(study, optimum),
        sensitivity=NamedList(ranked_constants(study, best) if explain else []),
        easings=NamedList(relaxations(best, by_row) if explain else []),
        seed=seed,
        solver=solver,
        continuous=continuous,
        study=study.to_dict(),
        source=study,
        optimum=optimum,
        warnings=[*study.warnings, *optimum.warnings, *_warnings(study, optimum, constraints, verification)],
        inputs=study.inputs,
    )


def status_of(study: StudyDefinition, optimum: Optimum) -> Status:
    """No design is the best in an objective that it does not have, such as the IRR of a fleet that only loses."""
    has_none = optimum.status == "optimal" and np.isnan(objective_of(study, optimum.best).value)
    return "not_converged" if has_none else optimum.status


def design_of(solution: Solution) -> dict[str, float]:
    return _design(solution.problem, solution.point, solution.exact)


def _design(problem: Problem, point: Array, evaluation: Evaluation) -> dict[str, float]:
    """Counts that are whole are integers."""
    values = zip(problem.variables, point.tolist(), strict=True)
    found = {each.name: round(value) if each.integer and value % 1 == 0 else value for each, value in values}
    return found | {name: item(evaluation.quantities[name]) for name in evaluation.follows}


def value_of(study: StudyDefinition, solution: Solution, name: str) -> float:
    """A quantity on exact geometry. An IRR that does not exist is NaN."""
    with np.errstate(all="ignore"):
        value = item(solution.exact.quantities[name])
    return np.nan if study.fleet and name == "irr" and value <= -1 else value


def objective_of(study: StudyDefinition, solution: Solution) -> Objective:
    name = solution.problem.objective
    return Objective(name, value_of(study, solution, name), solution.problem.sense, study.quantity(name).unit)


def quantities_of(study: StudyDefinition, solution: Solution) -> dict[str, float]:
    variables = set(solution.problem.names) - solution.exact.follows
    return {name: value_of(study, solution, name) for name in study.quantities if name not in variables}


def _warnings(
    study: StudyDefinition, optimum: Optimum, constraints: list[Constraint], verification: Verification
) -> list[str]:
    best = optimum.best
    found = study.warnings_for(best.exact) if best.candidate.feasible else []
    if best.status == "not_converged" and best.candidate.feasible:
        found.append("The design is feasible, but the first-order conditions do not hold: a better one may lie near.")
    if not np.isfinite(best.candidate.loss):
        found.append(
            f"The objective, {best.problem.objective}, has no value at any design that was tried and that meets the "
            "constraints. Give a start at which it has one, or narrow the bounds."
        )
    counts = [each for each in study.problem().variables if study.ship_model and each.name in INTEGER_VARIABLES]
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
    return found + verification_warnings(best, verification)
