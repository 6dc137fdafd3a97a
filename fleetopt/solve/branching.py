"""Integers, by branch and bound on the continuous problem."""

import heapq
import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from fleetopt.core.progress import Progress
from fleetopt.solve.local import Candidate, best_samples, solve_locally
from fleetopt.solve.problem import Problem
from fleetopt.solve.solution import Solution, refine_exactly
from series60.arrays import Array

WHOLE = 1e-6
GAP = 1e-6
"""A branch is dropped unless it promises this fraction of the objective more than the best design."""
MAX_NODES = 3_000
SAMPLES = 50


class TooManyBranchesError(Exception):
    pass


def better_integer_designs(root: Solution) -> Iterator[Solution]:
    """Ever better designs in integers, each finished on exact geometry. The last is the best.

    The most promising branch is taken first. Its bound is a local optimum, started from its parent's.
    """
    order, progress = count(), Progress("Integers")
    queue = [(root.candidate.loss, next(order), root.problem, root.point)]
    cutoff = math.inf
    for node in count():
        if not queue or queue[0][0] >= cutoff:
            return
        if node == MAX_NODES:
            raise TooManyBranchesError
        progress.update(f"{node} branches solved, {len(queue)} open")
        _, _, problem, point = heapq.heappop(queue)
        index = _branching_variable(problem, point)
        if index is None:
            solution = refine_exactly(*with_integers_fixed(problem, point))
            if solution.candidate.feasible and solution.candidate.loss < cutoff:
                cutoff = solution.candidate.loss - GAP * abs(solution.candidate.loss)
                yield solution
            continue
        variable, value = problem.variables[index], point[index]
        for low, high in ((variable.lower, math.floor(value)), (math.ceil(value), variable.upper)):
            if low <= high:
                branch = problem.within({variable.name: (float(low), float(high))})
                found = _solve_branch(branch, point)
                if found.feasible and found.loss < cutoff:
                    heapq.heappush(queue, (found.loss, next(order), branch, found.point))


def _solve_branch(branch: Problem, start: Array) -> Candidate:
    """A local search can miss another feasible region, and a lost branch is silent, so random designs check it."""
    found, sample = solve_locally(branch, start), best_samples(branch, SAMPLES, np.random.default_rng(0))[0]
    if not found.feasible or sample.rank < found.rank:
        return min(found, solve_locally(branch, sample.point), key=lambda each: each.rank)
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
