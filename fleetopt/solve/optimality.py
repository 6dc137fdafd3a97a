"""The first-order (Karush-Kuhn-Tucker) conditions at a point, solved afresh for their multipliers."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import null_space
from scipy.optimize import lsq_linear

from fleetopt.solve.differences import Differences, variable_scales
from fleetopt.solve.problem import Problem
from series60.arrays import Array

STEP = 1e-5
ACTIVE = 2e-6
"""A margin, or a scaled distance from a bound, below which it holds the point."""
STATIONARY = 1e-4
"""The most that may be left of the loss's gradient, over its size and curvature."""


@dataclass(frozen=True)
class KktConditions:
    """Arrays run over the constraints, then the lower bounds, then the upper bounds."""

    active: NDArray[np.bool_]
    multipliers: Array
    """The loss saved for a unit of margin, or for a unit of a variable at its bound."""
    unique: NDArray[np.bool_]
    """False where constraints that say the same thing here could share their multipliers in other ways."""
    scaled_multipliers: Array
    """Each multiplier times the length of its constraint's gradient, which makes them comparable."""
    residual: float
    undetermined: list[int]
    """The free variables on which neither the loss nor anything that pulls depends."""

    @property
    def holds(self) -> bool:
        return self.residual <= STATIONARY

    def active_constraints(self, constraints: list[str], posed: Problem, point: Array) -> list[str]:
        """The names of what pulls on the point, hardest first. Of the bounds, only those it was ``posed`` with."""
        names = [*constraints, *(f"{name}.{end}" for end in ("min", "max") for name in posed.names)]
        on_bound = np.isclose([posed.lower, posed.upper], point, rtol=1e-5).ravel()
        scaled_multipliers = self.scaled_multipliers * np.concatenate([np.ones(len(constraints)), on_bound])
        return [
            names[row]
            for row in np.argsort(-scaled_multipliers, kind="stable")
            if scaled_multipliers[row] > 1e-6 * scaled_multipliers.max()
        ]


def kkt_conditions(problem: Problem, point: Array) -> KktConditions:
    scales = variable_scales(problem, point)
    free = np.flatnonzero(scales)
    here = Differences.at(problem, point, scales, STEP)
    slopes, bends = here.central, here.forward - here.backward
    identity = np.eye(len(point))[free] * scales
    normals = np.hstack([slopes[:, 1:], identity, -identity])
    gaps = np.concatenate([point - problem.lower, problem.upper - point]) / np.tile(np.where(scales, scales, 1.0), 2)
    active = np.concatenate([here.margins, gaps]) <= ACTIVE
    lengths = np.linalg.norm(normals, axis=0)
    active_constraints = np.flatnonzero(active & (lengths > 1e-9))
    directions, gradient = normals[:, active_constraints] / lengths[active_constraints], slopes[:, 0]
    size = float(np.linalg.norm(gradient)) or 1.0

    scaled_multipliers, unique = np.zeros(len(active)), np.ones(len(active), dtype=bool)
    if len(active_constraints):
        scaled_multipliers[active_constraints] = size * lsq_linear(directions, gradient / size, (0, np.inf), "bvls").x
        unique[active_constraints] = np.linalg.norm(null_space(directions, rcond=1e-6), axis=1) < 1e-4
    multipliers = scaled_multipliers / np.maximum(lengths, 1e-9)
    left = gradient - directions @ scaled_multipliers[active_constraints]
    # In a corner of a rule's table, any slope between those of the two sides will do.
    weights = np.concatenate([[1.0], -multipliers[: len(here.margins)]])
    corner = np.abs(bends @ weights) / 2
    if np.any(np.abs(left) > corner) and np.any(corner > STATIONARY * size):
        columns = np.hstack([directions, np.diag(corner / size)])
        limits = np.array([(0, np.inf)] * len(active_constraints) + [(-1, 1)] * len(free)).T
        left = size * lsq_linear(columns, gradient / size, tuple(limits), "bvls").fun
    else:
        left = np.maximum(np.abs(left) - corner, 0.0)
    curvature = min(float(np.linalg.norm(bends[:, 0])) / STEP, 10 * (size + abs(here.loss) + 1))
    undetermined = free[
        np.abs(gradient) + np.abs(bends[:, 0]) / STEP + np.abs(directions) @ scaled_multipliers[active_constraints]
        < 1e-4 * size
    ].tolist()
    return KktConditions(
        active, multipliers, unique, scaled_multipliers, float(np.linalg.norm(left)) / (size + curvature), undetermined
    )
