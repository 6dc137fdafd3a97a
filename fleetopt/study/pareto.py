"""The trade-off front between two or three objectives."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.core.results import Result
from fleetopt.core.warning import prefixed
from fleetopt.solve.problem import Sense
from fleetopt.solve.solution import Solution, Status
from fleetopt.study.definition import StudyDefinition
from fleetopt.study.options import RunOptions
from fleetopt.study.outcome import Search, design_of, value_of
from fleetopt.study.verification import Verification, verify

POINTS = 12
MAX_POINTS = 100


@dataclass(frozen=True)
class FrontPoint:
    design: dict[str, float]
    objectives: dict[str, float]
    verification: Verification


@dataclass(frozen=True, kw_only=True, repr=False)
class ParetoResult(Result):
    status: Status
    senses: dict[str, Sense]
    front: list[FrontPoint]
    """From the best in the first objective to the worst."""
    searches: dict[str, Search]
    """For the best in each objective."""
    objectives: list[str]
    points: int
    seed: int
    continuous: bool
    study: dict[str, Any]
    """With the four fields above, it repeats the run."""
    source: StudyDefinition = field(repr=False)

    main_table = "front"

    @property
    def affirmative(self) -> bool:
        return self.status == "optimal"


def find_front(study: StudyDefinition, objectives: list[str], points: int, options: RunOptions) -> ParetoResult:
    from fleetopt.solve.front import Front, non_dominated  # It loads pymoo.

    goals = [study.objective(text) for text in objectives]
    if len(goals) not in (2, 3) or len(dict(goals)) < len(goals):
        raise InputError("--objectives: name two or three different quantities, such as npv,co2.")
    if not len(goals) <= points <= MAX_POINTS:
        raise InputError(f"--points is {points}, and must be from {len(goals)} to {MAX_POINTS}.")
    found: list[Solution] = []
    warnings = list(study.warnings)
    status: Status = "optimal"
    search = Front(study.problem(*objectives), goals, options.seed, not options.continuous)
    for (name, _), end in zip(goals, search.ends, strict=True):
        warnings += [prefixed(f"At the best {name}: ", text) for text in end.warnings]
    try:
        for solution in search.candidates(points):
            found.append(solution)  # One by one, so that Ctrl-C loses none.
    except KeyboardInterrupt:
        if not found:
            raise
        warnings.append("Interrupted: this is the front so far.")
        status = "not_converged"
    front = [
        FrontPoint(design_of(each), {name: value_of(study, each, name) for name, _ in goals}, verify(each))
        for each in found
        if each.candidate.feasible and (options.continuous or each.in_integers)
    ]
    front = [point for point in front if np.isfinite(list(point.objectives.values())).all()]
    if front:
        signs = [1 if sense == "min" else -1 for _, sense in goals]
        front = [
            front[index]
            for index in non_dominated(
                np.array([list(point.objectives.values()) for point in front]) * signs, search.variations
            )
        ]
        warnings += [prefixed(f"At the best {goals[0][0]}: ", text) for text in study.warnings_for(found[0].exact)]
    elif found or any(end.status != "infeasible" for end in search.ends):
        warnings.append("No design was found that is feasible and has a value of every objective.")
        status = "not_converged"
    else:
        status = "infeasible"
        warnings.append(
            "No feasible design was found. `fleetopt optimise` names the constraints that the nearest misses."
        )
    return ParetoResult(
        status=status,
        senses=dict(goals),
        front=front,
        searches={name: Search.from_optimum(study, end) for (name, _), end in zip(goals, search.ends, strict=True)},
        objectives=objectives,
        points=points,
        seed=options.seed,
        continuous=options.continuous,
        study=study.to_dict(),
        source=study,
        warnings=warnings,
        inputs=study.inputs,
    )
