"""The first-order (Karush-Kuhn-Tucker) conditions at a point, solved afresh for their multipliers."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import null_space
from scipy.optimize import lsq_linear

from fleetopt.solve.differences import Differences
from fleetopt.solve.problem import Problem
from fleetopt.solve.scales import Scales, variable_scales
from series60.arrays import Array

ACTIVE = 2e-6
"""A margin over its variation, or a distance from a bound over the variable's size, below which it holds the point."""
MAX_PULL = 1e6
"""Over the loss's gradient. Unlimited, the rounding errors of two like constraints could balance anything."""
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
        on_bound = (
            np.abs(np.array([posed.lower, posed.upper]) - point)
            <= 1e-5 * np.maximum(np.abs(point), variable_scales(posed, point))
        ).ravel()
        scaled_multipliers = self.scaled_multipliers * np.concatenate([np.ones(len(constraints)), on_bound])
        return [
            names[row]
            for row in np.argsort(-scaled_multipliers, kind="stable")
            if scaled_multipliers[row] > 1e-6 * scaled_multipliers.max()
        ]


def kkt_conditions(problem: Problem, point: Array) -> KktConditions:
    measured = Scales.at(problem, point)
    scales, free = measured.variables, np.flatnonzero(measured.variables)
    # Longer than the search's, so as to span a corner that it has come close to.
    steps = np.maximum(measured.steps, np.minimum(1e-5 * scales, 1e-2 * measured.sizes))
    here = Differences.at(problem, point, scales, steps)
    slopes, bends = here.central, here.forward - here.backward
    identity = np.eye(len(point))[free] * scales
    normals = np.hstack([slopes[:, 1:], identity, -identity])
    sizes = np.where(scales, measured.sizes, 1.0)
    gaps = np.concatenate([point - problem.lower, problem.upper - point]) / np.tile(sizes, 2)
    active = np.concatenate([here.margins / measured.margins, gaps]) <= ACTIVE
    lengths = np.linalg.norm(normals, axis=0)
    least = 1e-9 * np.concatenate([measured.margins, np.tile(np.where(scales, scales, 1.0), 2)])
    active_constraints = np.flatnonzero(active & (lengths > least))
    directions, gradient = normals[:, active_constraints] / lengths[active_constraints], slopes[:, 0]
    size = float(np.linalg.norm(gradient)) or measured.loss_far or 1.0

    scaled_multipliers, unique = np.zeros(len(active)), np.ones(len(active), dtype=bool)
    if len(active_constraints):
        scaled_multipliers[active_constraints] = size * lsq_linear(directions, gradient / size, (0, MAX_PULL), "bvls").x
        # The two sides of an equation have one price between them.
        for pair in map(list, measured.opposed):
            scaled_multipliers[pair] -= scaled_multipliers[pair].min()
        once = ~np.isin(active_constraints, [other for _, other in measured.opposed])
        if once.any():
            shared = null_space(directions[:, once], rcond=1e-6)
            unique[active_constraints[once]] = np.linalg.norm(shared, axis=1) < 1e-4
        for row, other in measured.opposed:
            unique[other] = unique[row]
    multipliers = scaled_multipliers / np.maximum(lengths, least)
    left = gradient - directions @ scaled_multipliers[active_constraints]
    # In a corner of a rule's table, any slope between those of the two sides will do.
    weights = np.concatenate([[1.0], -multipliers[: len(here.margins)]])
    corner = np.abs(bends @ weights) / 2
    if np.any(np.abs(left) > corner) and np.any(corner > STATIONARY * size):
        columns = np.hstack([directions, np.diag(corner / size)])
        limits = np.array([(0, MAX_PULL)] * len(active_constraints) + [(-1, 1)] * len(free)).T
        left = size * lsq_linear(columns, gradient / size, tuple(limits), "bvls").fun
    else:
        left = np.maximum(np.abs(left) - corner, 0.0)
    curvatures = np.abs(bends[:, 0]) * scales[free] / steps[free]
    curvature = min(float(np.linalg.norm(curvatures)), 20 * (size + measured.loss_far))
    undetermined = free[
        np.abs(gradient) + curvatures + np.abs(directions) @ scaled_multipliers[active_constraints] < 1e-4 * size
    ].tolist()
    return KktConditions(
        active, multipliers, unique, scaled_multipliers, float(np.linalg.norm(left)) / (size + curvature), undetermined
    )
