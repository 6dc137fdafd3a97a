"""Where the quick model puts the limit of a constraint whose exact margin jumps.

Corrected by a constant at each point, a search would step to and fro across a jump, and never rest on the limit.
"""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from fleetopt.solve.problem import Problem
from series60.arrays import Array, Value

NEAR = 1e-3
"""An exact margin from 0 to this is on its limit. The search aims at the middle."""
MOST_IN_HAND = 9
"""Times that middle, after several designs have failed."""
HALVINGS = 4
"""Of the gap between a design that passes and one that fails, after which the first is on the limit."""
SLOPES = (0.25, 4.0)
"""The least and the most that an exact margin is believed to change by, for a unit of the quick one."""


class _Seen(NamedTuple):
    quick: float
    exact: float


@dataclass
class _Limit:
    """The quick margin at which the exact one is just met, from the designs that have been verified."""

    seen: list[_Seen] = field(default_factory=list)
    level: float = 0.0
    halvings: int = 0

    def move(self, now: _Seen) -> None:
        self.seen.append(now)
        self.level = self._level(now)

    def _level(self, now: _Seen) -> float:
        if 0 <= now.exact <= NEAR:
            return now.quick
        if now.exact > 0:
            below = [each for each in self.seen if each.exact < 0 and each.quick < now.quick]
            is_held = now.quick <= self.level + NEAR
            return self._between(max(below), now) if below and is_held else self._extrapolated(now)
        above = [each for each in self.seen if each.exact >= 0 and each.quick > now.quick + NEAR / 2]
        return self._between(now, min(above)) if above else self._extrapolated(now)

    def _between(self, failing: _Seen, passing: _Seen) -> float:
        """By the secant, unless the gap is too steep for anything but a jump."""
        gap, guess = passing.quick - failing.quick, self._extrapolated(self.seen[-1])
        if failing.quick < guess < passing.quick and passing.exact - failing.exact < SLOPES[1] * gap:
            return guess
        self.halvings += 1
        return passing.quick if self.halvings > HALVINGS or gap <= NEAR else failing.quick + gap / 2

    def _extrapolated(self, now: _Seen) -> float:
        """By the secant, if the limit has been moving the design."""
        before, slope = self.seen[-2:][0], 1.0
        if abs(now.quick - self.level) < abs(step := now.quick - before.quick) / 2:
            slope = float(np.clip((now.exact - before.exact) / step, *SLOPES))
        failures = sum(each.exact < 0 for each in self.seen)
        return now.quick - (now.exact - NEAR / 2 * min(max(failures - 1, 1) ** 2, MOST_IN_HAND)) / slope


@dataclass
class Jumps:
    """For one run of corrections."""

    _limits: dict[int, _Limit] = field(default_factory=dict)

    def corrected_at(self, problem: Problem, point: Array) -> Problem:
        """As ``Problem.corrected_at``, but for the constraints that jump."""
        corrected = problem.corrected_at(point)
        exact = corrected.evaluate(point, exact=True)
        if not exact.jumping:
            return corrected
        margins = corrected.scores_of(exact, 1)[1][0]
        quick = corrected.score(point)[1][0] - corrected.correction
        for row in (row for row, each in enumerate(exact.constraints) if each.id in exact.jumping):
            self._limits.setdefault(row, _Limit()).move(_Seen(float(quick[row]), float(margins[row])))
        return replace(corrected, correction=self.overriding(corrected.correction))

    def overriding(self, correction: Value) -> Array:
        """With its own for the constraints that jump."""
        own = np.array(correction)
        for row, limit in self._limits.items():
            own[row] = -limit.level
        return own
