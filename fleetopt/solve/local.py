"""Scaled SLSQP from one start. Each value and gradient together are one batch call of the model."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from warnings import catch_warnings

import numpy as np
from scipy.optimize import Bounds, minimize

from fleetopt.solve.differences import Differences, variable_scales
from fleetopt.solve.problem import FEASIBILITY, UNDEFINED, Problem
from series60.arrays import Array

STEP = 1e-6
ACCURACY = 1e-10
EVALUATIONS = 150
NEARLY = 1e-4
"""A violation that a step or two will repair."""
PATIENCE = 6
"""Evaluations within which the violation must fall by a tenth."""


@dataclass(frozen=True)
class Candidate:
    point: Array
    loss: float
    violation: float
    """The sum of the margins that are short."""

    @classmethod
    def at(cls, problem: Problem, point: Array) -> "Candidate":
        loss, margins = problem.score(point)
        return cls.scored(point, loss[0], margins[0])

    @classmethod
    def scored(cls, point: Array, loss: float, margins: Array) -> "Candidate":
        violation = float(-margins[margins < -FEASIBILITY].sum())
        return cls(point, float(loss), violation) if np.isfinite(loss) else cls(point, np.inf, violation + UNDEFINED)

    @property
    def feasible(self) -> bool:
        return self.violation == 0

    @property
    def rank(self) -> tuple[float, float]:
        """Lower is better."""
        return self.violation, self.loss


class _StalledError(Exception):
    """With no feasible point near, or in a corner, SLSQP would go on for thousands of evaluations."""


class _Scaled:
    """The problem in steps of its free variables from a start, with the loss changing by about 1 a step."""

    def __init__(self, problem: Problem, start: Array, impatient: bool = False) -> None:
        self._impatient = impatient
        self._seen: list[Candidate] = []
        self._problem, self._start = problem, np.clip(start, problem.lower, problem.upper)
        self._scales = variable_scales(problem, self._start)
        self._free = np.flatnonzero(self._scales)
        self.lower, self.upper = (
            (bound - self._start)[self._free] / self._scales[self._free] for bound in (problem.lower, problem.upper)
        )
        self.origin = np.zeros(len(self._free))
        self._at = b"none"
        self._update(self.origin)
        self._first_loss = np.nan_to_num(self._here.loss)
        self._loss_scale = max(float(np.linalg.norm(self._slopes[:, 0])), 1e-2 * abs(self._first_loss)) or 1.0

    def point(self, steps: Array) -> Array:
        point = self._start.copy()
        point[self._free] += steps * self._scales[self._free]
        return np.clip(point, self._problem.lower, self._problem.upper)

    def _update(self, steps: Array) -> None:
        if steps.tobytes() == self._at:
            return
        if len(self._seen) >= EVALUATIONS or not np.isfinite(steps).all():
            raise _StalledError
        point = self.point(steps)
        self._here, self._at = Differences.at(self._problem, point, self._scales, STEP), steps.tobytes()
        self._slopes = self._here.central
        self._seen.append(Candidate.scored(point, self._here.loss, self._here.margins))
        if self._impatient and len(self._seen) >= 2 * PATIENCE:
            violations = [each.violation for each in self._seen[-2 * PATIENCE :]]
            if min(violations[PATIENCE:]) > max(0.9 * min(violations[:PATIENCE]), NEARLY):
                raise _StalledError

    @property
    def latest(self) -> Candidate:
        return self._seen[-1]

    @property
    def best(self) -> Candidate:
        return min(self._seen, key=lambda each: each.rank)

    def loss(self, steps: Array) -> float:
        self._update(steps)
        return (
            UNDEFINED if np.isnan(self._here.loss) else float((self._here.loss - self._first_loss) / self._loss_scale)
        )

    def gradient(self, steps: Array) -> Array:
        self._update(steps)
        return np.asarray(self._slopes[:, 0] / self._loss_scale)

    def margins(self, steps: Array) -> Array:
        """Within the tolerance counts as met: two fixed variables may hold a margin at −1e-16 for good."""
        self._update(steps)
        return np.asarray(self._here.margins + 1e-3 * FEASIBILITY)

    def jacobian(self, steps: Array) -> Array:
        self._update(steps)
        return self._slopes[:, 1:].T


def best_samples(problem: Problem, count: int, random: np.random.Generator) -> list[Candidate]:
    """Random designs within the bounds: the feasible ones by their loss, and then the most nearly feasible."""
    points = random.uniform(problem.lower, problem.upper, (count, len(problem.lower)))
    scored = (Candidate.scored(*row) for row in zip(points, *problem.score(points), strict=True))
    return sorted(scored, key=lambda each: each.rank)


def solve_locally(problem: Problem, start: Array) -> Candidate:
    """The local optimum near a start, or else an infeasible point. SLSQP's own verdict is not used."""
    scaled = _Scaled(problem, start, impatient=True)
    found = _slsqp(scaled)
    if not found.feasible:
        found = restore_feasibility(problem, found.point if found.violation < NEARLY else scaled.best.point)
        if found.feasible:
            scaled = _Scaled(problem, found.point)
            last = _slsqp(scaled)
            if not last.feasible:
                last = restore_feasibility(problem, last.point)
            found = min(last, scaled.best, key=lambda each: each.rank)
    return found


def _slsqp(scaled: _Scaled) -> Candidate:
    if not len(scaled.origin):
        return scaled.best
    bounds = Bounds(scaled.lower, scaled.upper)
    _minimise(scaled.loss, scaled.gradient, scaled.margins, scaled.jacobian, scaled.origin, bounds, ACCURACY)
    # The last point is the most nearly stationary. An earlier one may gain a hair from the tolerance, but no more.
    last, best = scaled.latest, scaled.best
    return best if last.feasible and best.loss < last.loss - 1e-4 * abs(last.loss) else last


def restore_feasibility(problem: Problem, start: Array, elastic: bool = False) -> Candidate:
    """The nearby point at which the margins that are short have the least sum.

    Constraints that the start meets stay met, and the search gives up once it stalls. With ``elastic`` they may
    give way for the others, and it goes on to the end.
    """
    scaled = _Scaled(problem, start, impatient=not elastic)
    size, margins = len(scaled.origin), scaled.margins(scaled.origin)
    if not size or scaled.best.feasible:
        return scaled.best
    slack = np.eye(len(margins))[:, (margins < 0) | elastic]
    count = slack.shape[1]
    cost = np.concatenate([np.zeros(size), np.ones(count)])
    _minimise(
        lambda both: float(cost @ both),
        lambda both: cost,
        lambda both: scaled.margins(both[:size]) + slack @ both[size:],
        lambda both: np.hstack([scaled.jacobian(both[:size]), slack]),
        np.concatenate([scaled.origin, np.maximum(-margins @ slack, 0.0)]),
        Bounds([*scaled.lower, *[0.0] * count], [*scaled.upper, *[np.inf] * count]),
        0.1 * FEASIBILITY,
    )
    return scaled.best


def _minimise(
    loss: Callable[[Array], float],
    gradient: Callable[[Array], Array],
    margins: Callable[[Array], Array],
    jacobian: Callable[[Array], Array],
    start: Array,
    bounds: Bounds,
    accuracy: float,
) -> None:
    constraints = {"type": "ineq", "fun": margins, "jac": jacobian} if len(margins(start)) else ()
    options = {"maxiter": EVALUATIONS, "ftol": accuracy}
    # scipy warns of steps that overshoot a bound by rounding, and clips them itself.
    with suppress(_StalledError), catch_warnings(action="ignore", category=RuntimeWarning):
        minimize(loss, start, jac=gradient, method="SLSQP", bounds=bounds, constraints=constraints, options=options)
