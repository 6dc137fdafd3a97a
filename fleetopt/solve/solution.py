"""From a point that a search found to a design that can be reported: exact, feasible and stationary."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from fleetopt.solve.corners import settle_in_corner
from fleetopt.solve.jumps import NEAR, Jumps
from fleetopt.solve.local import Candidate, restore_feasibility, solve_locally
from fleetopt.solve.optimality import KktConditions, kkt_conditions
from fleetopt.solve.problem import SAFETY, Anchor, Evaluation, Problem
from fleetopt.solve.scales import Scales, measured_at, unmet
from series60.arrays import Array, Flags, Value

Status = Literal["optimal", "infeasible", "not_converged"]
ROUNDS = 16
CLEAR = 0.02
"""Constraints that jump take long. With this much margin, they wait until the others have settled."""
LITTLE = 5e-4
"""Of the loss's variation: too little to be worth computing them again."""
MEMORY = 3
"""The most earlier rounds from which the next correction is foreseen."""
CLOSE_ROUNDS = 3
"""The first ones, in which an exact margin must be `SAFETY` to be on its limit. Real tanks have corners, so a design
may never settle that closely. Each later round allows `WIDENING` times as much, up to `NEAR`, and keeps in hand what
was missed."""
WIDENING = 8.0
HOPELESS = 0.01
"""A violation that is no fault of the approximation, if a round has failed to lessen it."""
_BINDING = 1e-6


@dataclass(frozen=True)
class Solution:
    problem: Problem
    """Anchored at the point, and with any integers fixed."""
    point: Array

    @cached_property
    def exact(self) -> Evaluation:
        return self.problem.evaluate(self.point, exact=True)

    @cached_property
    def margins(self) -> Array:
        return np.asarray(self.problem.scores_of(self.exact, 1)[1][0])

    @cached_property
    def unmet(self) -> Flags:
        """For each constraint, on exact geometry, where stability has no tolerance."""
        strict = np.array([self.exact.is_strict(each.id) for each in self.exact.constraints], dtype=bool)
        return np.where(strict, self.margins < 0, unmet(self.problem, self.point, self.margins))

    @cached_property
    def candidate(self) -> Candidate:
        return Candidate.scored(self.point, self.problem.scores_of(self.exact, 1)[0][0], self.margins, self.unmet)

    @cached_property
    def kkt_conditions(self) -> KktConditions:
        return kkt_conditions(self.problem, self.point)

    @property
    def in_integers(self) -> bool:
        return all(
            value % 1 == 0 for each, value in zip(self.problem.variables, self.point, strict=True) if each.integer
        )

    @property
    def missed(self) -> list[str]:
        """The constraints that are not met, worst first."""
        return [self.exact.constraints[row].id for row in self.margins.argsort() if self.unmet[row]]

    def active_constraints(self, posed: Problem) -> list[str]:
        """The constraints, and the bounds that the problem was ``posed`` with, that hold the point, hardest first."""
        return self.kkt_conditions.active_constraints([each.id for each in self.exact.constraints], posed, self.point)

    @property
    def status(self) -> Status:
        if not self.candidate.feasible:
            return "infeasible" if self.unmet.any() else "not_converged"
        return "optimal" if self.kkt_conditions.holds else "not_converged"


def refine_exactly(problem: Problem, point: Array) -> Solution:
    """Correct the quick model to the exact one at the point and solve again, until the point stays put."""
    problem = measured_at(problem, point)
    quick = problem.evaluate(point)

    def is_clear(correction: Value) -> bool:
        return bool((problem.scores_of(quick, 1)[1][0] + correction)[quick.jumps].min() > CLEAR)

    if quick.jumping and not np.any(problem.correction) and not is_clear(0.0):  # Their estimates may be too low.
        problem = problem.corrected_at(point)
    if quick.jumping and is_clear(problem.correction):
        anchor = problem.anchor and problem.anchor._replace(evaluation=problem.anchor.evaluation.without_jumps())
        settled = _settled(_refined(replace(problem, settles=False, anchor=anchor), point), quick.jumping)
        if settled.status == "optimal":
            return settled
        problem, point = settled.problem, settled.point
    return _refined(problem, point)


def _settled(solution: Solution, jumping: set[str]) -> Solution:
    """With the constraints that jump computed in full."""
    exact = replace(solution.exact, jumping=jumping)
    exact.settle()
    problem, anchor = solution.problem, Anchor(solution.problem.model, solution.point.tobytes(), exact)
    settled = replace(problem, settles=True, anchor=anchor).corrected_at(solution.point)
    correction = np.where(exact.jumps, settled.correction, problem.correction)
    return Solution(replace(settled, correction=correction), solution.point)


def _refined(problem: Problem, point: Array) -> Solution:
    tried: list[Solution] = []
    rounds: list[_Round] = []
    jumps, used, band, nearest = Jumps(), problem.correction, 0.0, math.inf
    in_hand: Value = 0.0
    in_corner = False
    for _ in range(ROUNDS):
        true = Solution(jumps.corrected_at(problem, point), point)
        solution = _within(true, band)
        if solution.status == "optimal" and _on_its_limits(solution):
            return solution
        tried.append(solution)
        rounds.append(
            _Round(used + in_hand + 0 * true.margins, np.asarray(true.problem.correction), true.margins - in_hand)
        )
        if len(rounds) >= CLOSE_ROUNDS:
            band = min(WIDENING * max(band, 2 * SAFETY), NEAR)
            in_hand = np.minimum(in_hand - np.minimum(true.margins, 0.0) * (true.problem.correction != 0), band / 2)
        used = jumps.overriding(_next_correction(rounds) - in_hand)
        none_feasible = not any(each.candidate.feasible for each in tried)
        found, in_corner = _optimum_near(replace(problem, correction=used), point, in_corner)
        if true.exact.jumping and (enough := _good_enough(true, found, true.exact.jumps)):
            return enough
        if not found.feasible and none_feasible:
            by_a_hair = solution.unmet & (solution.margins > -NEAR)  # Another round will meet these.
            if solution.candidate.violation > max(0.98 * nearest, HOPELESS) and not by_a_hair.any():
                break
            found, nearest = restore_feasibility(true.problem, point, elastic=True), solution.candidate.violation
        if np.allclose(found.point, point, rtol=1e-9, atol=0.0):
            break
        point = found.point
    # Of designs that are all but equally near, the last misses nothing by the approximation alone.
    minimum = min(each.candidate.violation for each in tried)
    if minimum > 0:
        return [each for each in tried if each.candidate.violation <= 1.02 * minimum + 1e-3][-1]
    best = min(tried, key=lambda each: each.candidate.rank)
    if len(tried) <= CLOSE_ROUNDS or best.status == "optimal":
        return best
    # Margins that no round could bring to their limits are as rough as those that jump.
    return _good_enough(best, _optimum_near(best.problem, best.point, in_corner)[0], True) or best


def _optimum_near(problem: Problem, point: Array, in_corner: bool) -> tuple[Candidate, bool]:
    """And whether it lies in a corner. If the last one did, SLSQP would only stall there again."""
    if in_corner:
        found = settle_in_corner(problem, point)
        if found.feasible and kkt_conditions(problem, found.point).holds:
            return found, True
    found = solve_locally(problem, point)
    if problem.costly and found.feasible and not kkt_conditions(problem, found.point).holds:
        return settle_in_corner(problem, found.point), True
    return found, False


def _good_enough(solution: Solution, next_design: Candidate, rough: Flags | bool) -> Solution | None:
    """As an optimum, if the ``rough`` constraints are nearly on their limits, and another round would gain little."""
    gain = solution.candidate.loss - next_design.loss
    if not next_design.feasible or gain > LITTLE * Scales.at(solution.problem, solution.point).loss:
        return None
    near = _within(solution, np.where(rough, CLEAR / 2, NEAR))
    return near if near.status == "optimal" else None


def _within(solution: Solution, band: Value) -> Solution:
    """With the approximated constraints whose exact margins are no more than ``band`` taken to be on their limits."""
    problem, margins = solution.problem, solution.margins
    near = (margins >= 0) & (margins <= band) & (problem.correction != 0)
    if not near.any():
        return solution
    correction = problem.correction - near * problem.score(solution.point)[1][0]
    return Solution(replace(problem, correction=correction), solution.point)


class _Round(NamedTuple):
    used: Array
    """The correction with which a design was found."""
    true: Array
    """The one that makes her quick margins exact."""
    margins: Array


def _next_correction(rounds: list[_Round]) -> Array:
    """The correction that the next optimum will need, from the way that the last few missed (Anderson, 1965)."""
    used, true, margins = map(np.array, zip(*rounds, strict=True))
    errors = true - used
    binding = (np.abs(margins - errors) < _BINDING) & (true != 0)
    misses = errors[:, binding[-2:].any(axis=0)]
    # Two limits that are nearly alike need a round each to be told apart. More rounds than limits add only noise.
    for depth in range(min(len(rounds) - 1, misses.shape[1], MEMORY), 0, -1):
        changes = misses[-1] - misses[-depth - 1 : -1]
        weights = np.linalg.lstsq(changes.T, misses[-1], rcond=1e-8)[0]
        if depth == 1:
            weights = np.clip(weights, -3.0, 0.8)
        if np.abs(weights).sum() <= 3.0:
            return np.asarray(true[-1] - weights @ (true[-1] - true[-depth - 1 : -1]))
    return np.asarray(true[-1])


def _on_its_limits(solution: Solution) -> bool:
    """Whether nothing is left to gain from the margins that count as active."""
    margins = solution.problem.score(solution.point)[1][0]
    return bool(np.all(margins[solution.kkt_conditions.scaled_multipliers[: len(margins)] > 0] <= SAFETY))
