"""What holds an optimum, and what it costs: shadow prices, and the effect of the model's constants."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace

import numpy as np

from criteria import Criterion, at_least, at_most
from fleetopt.core.criterion_results import CriterionResult, item
from fleetopt.solve.local import solve_roughly
from fleetopt.solve.problem import FEASIBILITY, Problem, Quantity
from fleetopt.solve.recent import Scores
from fleetopt.solve.solution import Solution
from fleetopt.solve.together import solve_all
from series60.arrays import Array, Value


@dataclass(frozen=True, kw_only=True)
class Constraint(CriterionResult):
    active: bool
    shadow_price: float
    """The objective's change for one unit more of the limit. It is NaN where there is no optimum to price."""
    price_is_unique: bool


def bound_constraints(
    problem: Problem, design: Mapping[str, Value], quantities: Mapping[str, Quantity]
) -> list[Criterion]:
    """The variables' lower bounds and then their upper bounds, as constraints."""
    return [
        limit(
            f"{each.name}.{end}",
            design[each.name],
            bound,
            quantities[each.name].unit,
            f"{word} {quantities[each.name].label}",
            f"variables.{each.name}",
            max(abs(each.lower), abs(each.upper)) or 1.0,
        )
        for limit, end, word, bounds in (
            (at_least, "min", "minimum", problem.lower),
            (at_most, "max", "maximum", problem.upper),
        )
        for each, bound in zip(problem.variables, bounds.tolist(), strict=True)
    ]


def constraints_by_row(solution: Solution, posed: Problem, quantities: Mapping[str, Quantity]) -> dict[int, Constraint]:
    """Every constraint on exact geometry, and the bounds that the problem was ``posed`` with.

    Rows count the constraints, the lower bounds and the upper bounds. A fixed variable's are left out, and so is one
    side of an equation.
    """
    conditions, own = solution.kkt_conditions, solution.exact.constraints
    bounds = bound_constraints(posed, posed.design(solution.point), quantities)
    # A bound's multiplier is for a unit of its variable, and not of its margin.
    per_limit = [
        *(item(each.margin_per_limit) for each in own),
        *(float(np.sign(item(each.margin_per_limit))) for each in bounds),
    ]
    prices = -posed.sign * conditions.multipliers * per_limit + 0.0
    listed = [*[True] * len(own), *np.tile(posed.upper > posed.lower, 2)]
    found = []
    for index, criterion in enumerate([*own, *bounds]):
        verdict = CriterionResult.from_criterion(criterion)
        passed = not solution.unmet[index] if index < len(own) else verdict.margin >= -FEASIBILITY
        is_near = verdict.margin <= 1e-5 or criterion.id in solution.exact.approximated
        active = passed and (verdict.margin <= 0 or (conditions.active[index] and is_near))
        found.append(
            Constraint(
                **asdict(
                    replace(verdict, passed=bool(passed), margin=item(solution.exact.stated.get(index, verdict.margin)))
                ),
                active=bool(active),
                shadow_price=float(prices[index]) if solution.status == "optimal" else np.nan,
                price_is_unique=bool(conditions.unique[index]),
            )
        )
    by_row = {row: constraint for row, constraint in enumerate(found) if listed[row]}
    for row in (
        row for row in range(1, len(own)) if own[row].id in solution.exact.equations and own[row].id == own[row - 1].id
    ):
        # Of an equation's two sides, the one that fails or pulls stands for it.
        kept, dropped = sorted((row - 1, row), key=lambda side: (found[side].passed, -conditions.multipliers[side]))
        by_row[kept] = replace(found[kept], sense="equal", margin=-abs(found[kept].margin) + 0.0)
        del by_row[dropped]
    return by_row


@dataclass(frozen=True)
class Relaxation:
    """What a round step of a limit gains when the problem is solved again, which a slope alone can overstate."""

    id: str
    step: float
    gain: float


def relaxations(solution: Solution, by_row: Mapping[int, Constraint]) -> list[Relaxation]:
    """Of each constraint that has a price, all solved side by side. Any integers stay as they are."""
    eased = [(each.id, *_eased(solution, each, row)) for row, each in by_row.items() if each.shadow_price]
    optima = solve_all(solve_roughly, [(problem, solution.point) for *_, problem in eased])
    before = solution.problem.score(solution.point)[0][0]
    return [
        Relaxation(name, step, problem.sign * float(found.loss - before) if found.feasible else np.nan)
        for (name, step, problem), found in zip(eased, optima, strict=True)
    ]


def _eased(solution: Solution, constraint: Constraint, row: int) -> tuple[float, Problem]:
    """A round step of up to 5 % of the limit, and the problem with the limit moved by it."""
    size = 10.0 ** math.floor(math.log10(abs(constraint.limit) / 20)) if abs(constraint.limit) > 1e-9 else 0.001
    problem, own = solution.problem, solution.exact.constraints
    step = size if (own[row].sense if row < len(own) else constraint.sense) == "max" else -size
    if row < len(own):
        shift = np.where(np.arange(len(own)) == row, step * item(own[row].margin_per_limit), 0.0)
        eased = replace(problem, correction=problem.correction + shift)
    else:
        variable = problem.variables[(row - len(own)) % len(problem.variables)]
        eased = problem.within({variable.name: (variable.lower + min(step, 0), variable.upper + max(step, 0))})
    return step, eased


def change_of_optimum(solution: Solution, before: Scores, after: Scores) -> Array:
    """How the optimum's objective moves with each of several small changes of the model, without solving again.

    The scores are those at the optimum. By the envelope theorem the answer is the change of the Lagrangian there. It is
    NaN if a change adds or removes a constraint.
    """
    (loss, margins), (new_loss, new_margins) = before, after
    if margins.shape[1] != new_margins.shape[1]:
        return np.full(len(new_loss), np.nan)
    multipliers = solution.kkt_conditions.multipliers[: margins.shape[1]]
    return np.asarray(solution.problem.sign * (new_loss - loss - (new_margins - margins) @ multipliers))
