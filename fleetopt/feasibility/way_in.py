"""A way from a corner into the feasible region, where no two variables alone lead into it."""

import numpy as np

from fleetopt.feasibility.grid import SHORT_STEP
from fleetopt.solve.differences import Differences
from fleetopt.solve.problem import Problem
from series60.arrays import Array

NEAR = 1e-3
"""A constraint holds the corner if the variables reach it by moving less than this, over their own sizes."""


def way_in(problem: Problem, point: Array) -> Array | None:
    """The change in each variable, over its size, that clears every active constraint and moves the fewest.

    Integers stay as they are. There is none if the constraints leave no room at all, as an equation does.
    """
    from fleetopt.solve.linear import LinearProgram

    moves = (problem.lower < problem.upper) & ~np.array([each.integer for each in problem.variables])
    if (sizes := np.abs(point) * moves).astype(bool).sum() < 3:
        return None
    found, free = Differences.at(problem, point, sizes, SHORT_STEP * sizes), np.flatnonzero(sizes)
    lengths = np.linalg.norm(found.central[:, 1:], axis=0)
    if not (holds := (lengths > 0) & (found.margins < NEAR * lengths)).any():
        return None
    # An optimum often lies in a corner of the model, so each side has its own slopes.
    rising, falling = (each[:, 1:].T[holds] / lengths[holds, None] for each in (found.forward, -found.backward))
    program = LinearProgram()
    up, down = (
        program.variables(len(free), high=np.where(room > NEAR * sizes, np.inf, 0.0)[free])
        for room in (problem.upper - point, point - problem.lower)
    )
    program.require([(rising, up), (falling, down)], low=1.0)
    if (solved := program.minimise([(1.0, up), (1.0, down)])) is None:
        return None
    changes = np.zeros(len(point))
    changes[free] = solved[up] - solved[down]
    return changes
