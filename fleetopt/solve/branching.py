"""Integers, by branch and bound on the continuous problem."""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from itertools import count

import numpy as np

from fleetopt.core.progress import Progress
from fleetopt.solve.local import Candidate, solve_roughly
from fleetopt.solve.problem import Problem
from fleetopt.solve.sampling import Sample
from fleetopt.solve.together import Searches
from series60.arrays import Array

WHOLE = 1e-6
MAX_NODES = 3_000
SAMPLES = 50
TOGETHER = 10
"""Branches that are solved side by side."""


class TooManyBranchesError(Exception):
    pass


def integer_leaves(problem: Problem, roots: Sequence[Candidate], cutoff: Callable[[], float]) -> Iterator[Candidate]:
    """Designs in integers whose loss is below the ``cutoff``, which the caller lowers as they come.

    The most promising branch is taken first, as soon as there is room beside those that are being solved. Its bound is
    a local optimum, started from its parent's, so each of the continuous optima is the root of a tree. A design is
    given only when no branch is left that may hold a better one.
    """
    order, progress = count(), Progress("Integers")
    queue = sorted((root.loss, next(order), problem, root) for root in roots)
    seen, spans = set(), np.where(problem.upper > problem.lower, problem.upper - problem.lower, 1.0)
    solved = 0
    running: dict[int, tuple[float, Problem]] = {}

    def least_bound() -> float:
        return min([queue[0][0] if queue else math.inf, *(loss for loss, _ in running.values())])

    with closing(Searches[int, Candidate](problem, solve_branch)) as searches:
        while (bound := least_bound()) < cutoff():
            if solved >= MAX_NODES:
                raise TooManyBranchesError
            progress.update(f"{solved} branches solved, {len(queue)} open")
            if queue and queue[0][0] < cutoff() and len(running) < TOGETHER:
                loss, _, parent, optimum = queue[0]
                index = _branching_variable(parent, optimum.point)
                if index is not None or loss == bound:
                    heapq.heappop(queue)
                    solved += 1
                    if index is None:
                        yield optimum
                        continue
                    for branch in _branches(parent, index, optimum.point[index]):
                        running[number := next(order)] = loss, branch
                        searches.begin(number, branch, optimum.point)
                    continue
            for number, found in searches.step():
                _, branch = running.pop(number)
                key = (branch.variables, (found.point / spans).round(4).tobytes())  # Trees often run into each other.
                if found.feasible and key not in seen:
                    seen.add(key)
                    heapq.heappush(queue, (found.loss, number, branch, found))


def _branches(parent: Problem, index: int, value: float) -> Iterator[Problem]:
    variable = parent.variables[index]
    for low, high in ((variable.lower, math.floor(value)), (math.ceil(value), variable.upper)):
        if low <= high:
            yield parent.within({variable.name: (float(low), float(high))})


def solve_branch(branch: Problem, start: Array) -> Candidate:
    """A local search can miss another feasible region, and a lost branch is silent, so random designs check it.

    In a costly model they are all but never better than a local optimum, and check only a branch that seems empty.
    """
    found = solve_roughly(branch, start)
    if found.feasible and branch.costly:
        return found
    sample = Sample.over(branch, SAMPLES, np.random.default_rng(0))
    row = sample.order[0]
    if not found.feasible or (sample.violation[row], sample.loss[row]) < found.rank:
        return min(found, solve_roughly(branch, sample.points[row]), key=lambda each: each.rank)
    return found


def with_integers_fixed(problem: Problem, point: Array) -> tuple[Problem, Array]:
    """The problem and the point with each whole variable at the nearest integer within its bounds."""
    integer = np.array([variable.integer for variable in problem.variables])
    rounded = np.where(integer, np.clip(point.round(), np.ceil(problem.lower), np.floor(problem.upper)), point)
    fixed = {each.name: (value, value) for each, value in zip(problem.variables, rounded, strict=True) if each.integer}
    return problem.within(fixed), rounded


def _branching_variable(problem: Problem, point: Array) -> int | None:
    """The variable that rounding would change by the largest share: half a ship matters more than half a box."""
    distance = np.abs(point - point.round()) * [variable.integer for variable in problem.variables]
    if distance.max() <= WHOLE:
        return None
    return int(np.argmax((distance > WHOLE) * distance / np.maximum(np.abs(point), 1.0)))
