"""Local optima, by SLSQP."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from fleetopt.cargo.bulk.problem import CargoProblem
from series60.arrays import Array

ITERATIONS = 100
NEAR_A_BOUND = 1e-11
"""As a fraction of the deadweight."""


def best_paying(problem: CargoProblem, start: Array) -> Array:
    """The local optimum of revenue near a loading, whose whole units stay as they are. It may be infeasible."""
    worth = problem.freight / (problem.freight.max() * problem.deadweight or 1.0)
    return _climb(problem, lambda masses: (float(worth @ masses), worth), start, problem.unit_mass > 0)


def topped_up(problem: CargoProblem, start: Array) -> Array:
    """A loading with single units added, the best-paying first, wherever it then keeps to every limit."""
    masses = start
    for index in np.argsort(-problem.freight * problem.unit_mass)[
        : np.count_nonzero(problem.freight * problem.unit_mass)
    ]:
        fuller = masses.copy()
        fuller[index] += problem.unit_mass[index]
        if problem.allows(fuller := on_bounds(problem, fuller)):
            masses = fuller
    return masses


def stiffest(problem: CargoProblem, start: Array) -> Array:
    """The loading near this one in which G lies furthest below its limit."""
    return _climb(
        problem,
        lambda masses: (problem.kg_margin(masses), problem.kg_margin_gradient(masses)),
        start,
        problem.unit_mass > 0,
        stable=False,
    )


def min_ballast(problem: CargoProblem, start: Array) -> Array:
    """The same paying cargo, with no more of what pays nothing than stability needs."""
    unpaid = problem.freight == 0
    if problem.allows(without := np.where(unpaid, problem.bounds[0], start)):
        return without
    worth = unpaid / -problem.deadweight
    lighter = _climb(problem, lambda masses: (float(worth @ masses), worth), start, ~unpaid | (problem.unit_mass > 0))
    return lighter if problem.allows(lighter) else start


def _climb(
    problem: CargoProblem,
    objective: Callable[[Array], tuple[float, Array]],
    start: Array,
    fixed: NDArray[np.bool_],
    stable: bool = True,
) -> Array:
    """Maximise a function of the masses, which gives its value and gradient."""
    minimum, maximum = problem.bounds
    free, scale = ~fixed & (minimum < maximum), problem.deadweight
    if not free.any():
        return start

    def loading(fractions: Array) -> Array:
        masses = start.copy()
        masses[free] = fractions * scale
        return masses

    def loss(fractions: Array) -> tuple[float, Array]:
        value, gradient = objective(loading(fractions))
        return -value, -scale * gradient[free]

    room = {
        "type": "ineq",
        "fun": lambda fractions: 1 - problem.usage @ loading(fractions),
        "jac": lambda _: -scale * problem.usage[:, free],
    }
    stability = [
        {
            "type": "ineq",
            "fun": lambda fractions, side: problem.kg_margin(loading(fractions), side),
            "jac": lambda fractions, side: scale * problem.kg_margin_gradient(loading(fractions), side)[free],
            "args": (side,),
        }
        for side in problem.sides
    ]
    found = minimize(
        loss,
        start[free] / scale,
        jac=True,
        method="SLSQP",
        bounds=np.column_stack([minimum, maximum])[free] / scale,
        constraints=[room, *stability] if stable else [room],
        options={"ftol": 1e-14, "maxiter": ITERATIONS},
    )
    return on_bounds(problem, loading(found.x))


def on_bounds(problem: CargoProblem, masses: Array) -> Array:
    """The loading without a solver's rounding about its bounds and whole units."""
    minimum, maximum = problem.bounds
    above, below = problem.whole(masses, masses)
    masses, near = np.where(above == below, above, masses), NEAR_A_BOUND * problem.deadweight
    return np.where(masses < minimum + near, minimum, np.where(masses > maximum - near, maximum, masses))
