"""Scaled SLSQP from one start. Each value and gradient together are one batch call of the model."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from warnings import catch_warnings

import numpy as np
from scipy.linalg import qr
from scipy.optimize import Bounds, minimize

from fleetopt.solve.differences import Differences
from fleetopt.solve.problem import FEASIBILITY, UNDEFINED, Problem
from fleetopt.solve.scales import ROUNDING, Scales, unmet
from fleetopt.solve.stalling import NEARLY, going_round, merit, no_better, no_nearer, stuck_outside
from series60.arrays import Array, Flags

ACCURACY = 1e-10
EVALUATIONS = 150
ROUGH_ACCURACY = 1e-8
COSTLY_EVALUATIONS = 50
GAIN, ROUGH_GAIN = 1e-6, 1e-4
"""Over the loss's variation: a search that has long gained less has stalled."""
STILL = 1e-11
"""Over the variables' scales: a shorter step shows that a line search has nothing left to find."""
RUNS = 4
"""Of SLSQP from one start, each scaled afresh where the last ended."""

_Rows = tuple[str, Callable[[Array], Array], Callable[[Array], Array]]
"""SLSQP's word for a kind of constraint, their values and their Jacobian."""


@dataclass(frozen=True)
class Candidate:
    point: Array
    loss: float
    violation: float
    """The sum of the margins that are short, and `UNDEFINED` more if there is no loss."""

    @classmethod
    def at(cls, problem: Problem, point: Array) -> "Candidate":
        loss, margins = problem.score(point)
        return cls.scored(point, loss[0], margins[0], unmet(problem, point, margins[0]))

    @classmethod
    def scored(cls, point: Array, loss: float, margins: Array, short: Flags) -> "Candidate":
        violation = float(np.abs(margins[short]).sum())
        return cls(point, float(loss), violation) if np.isfinite(loss) else cls(point, np.inf, violation + UNDEFINED)

    @property
    def feasible(self) -> bool:
        return self.violation == 0

    @property
    def lacks_only_a_value(self) -> bool:
        """Whether it meets every constraint, and the objective has no value there."""
        return self.loss == np.inf and self.violation == UNDEFINED

    @property
    def rank(self) -> tuple[float, float]:
        """Lower is better."""
        return self.violation, self.loss


Shortcut = Callable[[list[Candidate]], Candidate | None]
"""From a search's trials so far: the answer with which it may end at once, if there is one."""


class _StalledError(Exception):
    """With no feasible point near, or in a corner, SLSQP would go on for thousands of evaluations."""


class _ShortcutError(Exception):
    def __init__(self, answer: Candidate) -> None:
        self.answer = answer


class _Scaled:
    """The problem in steps of its free variables from a start, with the loss and each margin changing by about 1."""

    def __init__(
        self,
        problem: Problem,
        start: Array,
        *,
        impatient: bool = False,
        fine: bool = False,
        rough: bool = False,
        shortcut: Shortcut | None = None,
        gain: float = GAIN,
    ) -> None:
        """With ``fine``, a variable that is small beside its range takes steps of its own size."""
        self._impatient, self._rough, self._shortcut, self._gain = impatient, rough, shortcut, gain
        self._seen: list[Candidate] = []
        self._problem, self._start = problem, np.clip(start, problem.lower, problem.upper)
        self.scales = Scales.at(problem, self._start)
        self._free = np.flatnonzero(self.scales.variables)
        self._variables = self.scales.sizes if fine else self.scales.variables
        self._units = self._variables[self._free]
        self.lower, self.upper = (
            (bound - self._start)[self._free] / self._units for bound in (problem.lower, problem.upper)
        )
        self.origin = np.zeros(len(self._free))
        self._at = b"none"
        self._update(self.origin)
        self._first_loss = float(np.nan_to_num(self._here.loss))
        self.loss_scale = (
            max(self.steepness, (1e-6 if fine else 1e-2) * self.scales.loss) or self.scales.loss_far or 1.0
        )
        noise = ROUNDING * abs(self._first_loss) / self.loss_scale / 4
        self.accuracy = max(ROUGH_ACCURACY if rough else ACCURACY, noise)
        lengths = np.linalg.norm(self._slopes[:, 1:], axis=0)
        # Fixed variables may hold a margin a hair short for good. The others are allowed only their rounding errors.
        self._slack = FEASIBILITY * self.scales.margins * np.where((lengths == 0) & (self._here.margins < 0), 0.9, 1e-6)
        least = np.maximum(self.scales.margins, 1e-4 * lengths)
        self.margin_scales = np.minimum(np.maximum(np.abs(self._here.margins), least), 1.0)

    def point(self, steps: Array) -> Array:
        point = self._start.copy()
        point[self._free] += steps * self._units
        return np.clip(point, self._problem.lower, self._problem.upper)

    def _update(self, steps: Array) -> None:
        if steps.tobytes() == self._at:
            return
        most = COSTLY_EVALUATIONS if self._problem.costly else EVALUATIONS
        if len(self._seen) >= most or not np.isfinite(steps).all():
            raise _StalledError
        point, self._at = self.point(steps), steps.tobytes()
        if self._problem.costly and self._seen and self._stands_still(point):
            raise _StalledError
        here = self._here = Differences.at(self._problem, point, self._variables, self.scales.steps, self._rough)
        self._slopes = here.central
        short = here.margins < -FEASIBILITY * self.scales.margins
        self._seen.append(Candidate.scored(point, here.loss, here.margins, short))
        if len(self._seen) == 1:
            return
        if self._shortcut and (answer := self._shortcut(self._seen)):
            raise _ShortcutError(answer)
        losses = [each.loss / self.loss_scale for each in self._seen]
        violations = [each.violation for each in self._seen]
        if self._impatient and (no_nearer(violations) or (self._rough and stuck_outside(violations))):
            raise _StalledError
        if self._problem.costly and (no_better(losses, violations, self._gain) or going_round(violations)):
            raise _StalledError

    def _stands_still(self, point: Array) -> bool:
        return bool(np.all(np.abs(point - self.latest.point) <= STILL * self._variables))

    @property
    def first(self) -> Candidate:
        return self._seen[0]

    @property
    def latest(self) -> Candidate:
        return self._seen[-1]

    @property
    def best(self) -> Candidate:
        return min(self._seen, key=lambda each: each.rank)

    @property
    def fallbacks(self) -> list[Candidate]:
        """The trials from which to seek feasibility. In a costly model, one that is near the optimum comes first."""
        hopeful, best = min(self._seen, key=lambda each: merit(each.loss / self.loss_scale, each.violation)), self.best
        return [hopeful, best] if self._problem.costly and hopeful is not best else [best]

    @property
    def steepness(self) -> float:
        """Of the loss, at the latest point."""
        return float(np.hypot.reduce(self._slopes[:, 0], initial=0.0))

    def loss(self, steps: Array) -> float:
        self._update(steps)
        return UNDEFINED if np.isnan(self._here.loss) else (self._here.loss - self._first_loss) / self.loss_scale

    def gradient(self, steps: Array) -> Array:
        self._update(steps)
        return np.asarray(self._slopes[:, 0] / self.loss_scale)

    def margins(self, steps: Array) -> Array:
        self._update(steps)
        return np.asarray((self._here.margins + self._slack) / self.margin_scales)

    def jacobian(self, steps: Array) -> Array:
        self._update(steps)
        return np.asarray((self._slopes[:, 1:] / self.margin_scales).T)

    def constraints(self) -> list[_Rows]:
        """SLSQP often fails on two opposed inequalities, and always on equations that are not independent."""
        pairs = np.array(self.scales.opposed, dtype=int).reshape(-1, 2)
        others = np.setdiff1d(np.arange(len(self.margin_scales)), pairs)
        if len(pairs):
            triangle, order = qr(self.jacobian(self.origin)[pairs[:, 0]].T, mode="r", pivoting=True)
            pivots = np.abs(np.diag(triangle))
            pairs = pairs[order[: np.count_nonzero(pivots > 1e-6 * pivots[0])]]

        def taken(kind: str, rows: list[int]) -> _Rows:
            return kind, lambda steps: self.margins(steps)[rows], lambda steps: self.jacobian(steps)[rows]

        return [taken(kind, rows.tolist()) for kind, rows in (("eq", pairs[:, 0]), ("ineq", others)) if len(rows)]


def solve_locally(problem: Problem, start: Array) -> Candidate:
    """The local optimum near a start, or else an infeasible point. SLSQP's own verdict is not used."""
    return _solve(problem, start, rough=False, shortcut=None)


def solve_roughly(problem: Problem, start: Array, shortcut: Shortcut | None = None) -> Candidate:
    """The same where the loss matters more than the design. Only a costly model is treated differently.

    Its slopes are one-sided unless the search stalls, and it ends sooner, or by a ``shortcut``.
    """
    if not problem.costly:
        return solve_locally(problem, start)
    try:
        return _solve(problem, start, rough=True, shortcut=shortcut)
    except _ShortcutError as taken:
        return taken.answer


def _solve(problem: Problem, start: Array, rough: bool, shortcut: Shortcut | None) -> Candidate:
    best: Candidate | None = None
    gain = ROUGH_GAIN if rough else GAIN
    for run in range(RUNS):
        scaled = _Scaled(
            problem, start, impatient=not run, fine=run % 2 == 1, rough=rough and not run, shortcut=shortcut, gain=gain
        )
        found, settled = _slsqp(problem, scaled)
        if not found.feasible:
            for nearest in [found] if run or found.violation < NEARLY else scaled.fallbacks:
                if (found := restore_feasibility(problem, nearest.point, rough=rough)).feasible:
                    break
            if run and scaled.best.rank < found.rank:
                found = Candidate.at(problem, scaled.best.point)
        if best is not None and not (found.feasible and best.loss - found.loss > gain * scaled.loss_scale):
            return min(best, found, key=lambda each: each.rank)
        if settled or not found.feasible:
            return found
        best, start = found, found.point
    return found


def _slsqp(problem: Problem, scaled: _Scaled) -> tuple[Candidate, bool]:
    """Where it ends, and whether another run from there would be in vain."""
    if not len(scaled.origin):
        return scaled.best, True
    bounds = Bounds(scaled.lower, scaled.upper)
    ended = _minimise(scaled.loss, scaled.gradient, scaled.constraints(), scaled.origin, bounds, scaled.accuracy)
    # The last point is the most nearly stationary. An earlier one may gain a hair from the tolerance, but no more.
    last, best = scaled.latest, scaled.best
    if last.feasible and best.loss < last.loss - 1e-4 * min(scaled.loss_scale, scaled.steepness):
        last, ended = best, False
    same_tolerances = last is scaled.first or problem.variations is not None
    found = Candidate.at(problem, last.point) if last.feasible and not same_tolerances else last
    # Its accuracy was a fraction of the slope at the start, which may be far too coarse for the slope here.
    # So may the scale of a variable that has ended far below it.
    inside = (found.point > problem.lower) & (found.point < problem.upper)
    dwarfed = (
        inside
        & (np.abs(found.point) < 1e-3 * scaled.scales.variables)
        & (np.abs(found.point) > 1e-9 * scaled.scales.variables)
    )
    return found, ended and found.feasible and scaled.steepness > 1e-3 * scaled.loss_scale and not dwarfed.any()


def restore_feasibility(problem: Problem, start: Array, elastic: bool = False, rough: bool = False) -> Candidate:
    """The nearby point at which the margins that are short have the least sum.

    Constraints that the start meets stay met, and the search gives up once it stalls. With ``elastic`` they may
    give way for the others, and it goes on to the end.
    """
    for _ in range(RUNS):
        scaled = _Scaled(problem, start, impatient=not elastic, rough=rough)
        if not len(scaled.origin) or scaled.best.feasible or scaled.best.lacks_only_a_value:
            break
        _lessen_violation(scaled, elastic)
        if not scaled.best.feasible or problem.variations:
            break
        start = scaled.best.point  # Its own tolerances may be tighter than the start's.
    else:
        return Candidate.at(problem, start)
    return scaled.best


def _lessen_violation(scaled: _Scaled, elastic: bool) -> None:
    size, margins = len(scaled.origin), scaled.margins(scaled.origin)
    giving = (margins < 0) | elastic
    giving[[row for pair in scaled.scales.opposed for row in pair]] = True
    if not (margins < 0).any():
        return
    slack, count = np.eye(len(margins))[:, giving], int(giving.sum())
    cost = np.concatenate([np.zeros(size), scaled.margin_scales[giving] / scaled.margin_scales[margins < 0].max()])
    rows: _Rows = (
        "ineq",
        lambda both: scaled.margins(both[:size]) + slack @ both[size:],
        lambda both: np.hstack([scaled.jacobian(both[:size]), slack]),
    )
    _minimise(
        lambda both: float(cost @ both),
        lambda both: cost,
        [rows],
        np.concatenate([scaled.origin, np.maximum(-margins @ slack, 0.0)]),
        Bounds([*scaled.lower, *[0.0] * count], [*scaled.upper, *[np.inf] * count]),
        0.1 * FEASIBILITY,
    )


def _minimise(
    loss: Callable[[Array], float],
    gradient: Callable[[Array], Array],
    rows: list[_Rows],
    start: Array,
    bounds: Bounds,
    accuracy: float,
) -> bool:
    """Whether SLSQP came to an end of its own."""
    constraints = [{"type": kind, "fun": values, "jac": jacobian} for kind, values, jacobian in rows]
    options = {"maxiter": EVALUATIONS, "ftol": accuracy}
    # scipy warns of steps that overshoot a bound by rounding, and clips them itself.
    with suppress(_StalledError), catch_warnings(action="ignore", category=RuntimeWarning):
        found = minimize(
            loss, start, jac=gradient, method="SLSQP", bounds=bounds, constraints=constraints, options=options
        )
        return bool(found.success)
    return False
