"""A map on which the other variables are optimised again at every point."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from criteria import at_least, at_most
from fleetopt.feasibility.classification import most_telling
from fleetopt.feasibility.view import Axis, Slice
from fleetopt.solve.local import solve_locally
from fleetopt.solve.optimality import kkt_conditions
from fleetopt.solve.problem import Design, Evaluation, Model, Problem
from fleetopt.solve.scales import unmet
from series60.arrays import Array

_RATIO = "ratio "


@dataclass(frozen=True)
class Cell:
    feasible: bool
    objective: float
    point: list[float]
    constraints: list[str]
    """Those that hold the design, hardest first; or those that the nearest design misses, worst first."""


@dataclass(frozen=True)
class _WithRatios:
    """A model with ratios of its variables held at given values, each by a pair of constraints."""

    model: Model
    ratios: list[tuple[str, str, float]]

    def __call__(self, design: Design, exact: bool) -> Evaluation:
        evaluation = self.model(design, exact)
        for top, bottom, value in self.ratios:
            name, ratio = f"{_RATIO}{top}/{bottom}", design[top] / design[bottom]
            evaluation.constraints += [
                at_least(name, ratio, value, ""),
                at_most(name, ratio, value, ""),
            ]
        return evaluation


def solve_line(view: Slice, places: Iterable[tuple[float, float]], start: Array) -> list[Cell]:
    """The optimum at each place in turn, each started from the last that was feasible."""
    cells = []
    for x, y in places:
        cells.append(_solve_at(view, x, y, start))
        if cells[-1].feasible:
            start = np.array(cells[-1].point)
    return cells


def _solve_at(view: Slice, x: float, y: float, start: Array) -> Cell:
    posed = view.problem
    problem = _pinned(posed, [(view.x, x), (view.y, y)])
    found = solve_locally(problem, start)
    if not found.feasible:
        found = min(found, solve_locally(problem, view.centre), key=lambda each: each.rank)
    names = [each.id for each in problem.evaluate(found.point).constraints]
    if found.feasible:
        constraints = kkt_conditions(problem, found.point).active_constraints(names, posed, found.point)
    else:
        margins = problem.score(found.point)[1][0]
        short = unmet(problem, found.point, margins)
        constraints = [names[row] for row in margins.argsort() if short[row]]
    objective = posed.sign * found.loss if found.feasible else np.nan
    return Cell(
        found.feasible, objective, found.point.tolist(), [name for name in constraints if not name.startswith(_RATIO)]
    )


def _pinned(problem: Problem, places: list[tuple[Axis, float]]) -> Problem:
    names = problem.names
    ratios = [(names[axis.top], names[axis.bottom], value) for axis, value in places if axis.bottom is not None]
    correction = np.append(problem.correction, np.zeros(2 * len(ratios)))
    fixed = {axis.name: (value, value) for axis, value in places if axis.bottom is None}
    return replace(problem, model=_WithRatios(problem.model, ratios), correction=correction).within(fixed)


def governing(cells: list[Cell]) -> list[str]:
    return most_telling([(cell.feasible, cell.constraints) for cell in cells])
