"""A plane through the design space, whose axes are variables or ratios of two."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fleetopt.core.errors import InputError, suggestion
from fleetopt.core.words import listed
from fleetopt.solve.problem import FEASIBILITY, Problem
from fleetopt.solve.scales import Scales
from series60.arrays import Array


@dataclass(frozen=True)
class Axis:
    name: str
    top: int
    bottom: int | None = None
    """Indices of variables."""

    @classmethod
    def parse(cls, text: str, problem: Problem, option: str) -> "Axis":
        names = [part.strip() for part in text.split("/")]
        for name in names:
            if name not in problem.names:
                raise InputError(f'{option}: "{name}" is not a variable. {suggestion(name, problem.names)}')
        if len(names) > 2 or len(set(names)) < len(names):
            raise InputError(f"{option}: write a variable, or the ratio of two, such as breadth/draught.")
        return cls("/".join(names), *map(problem.names.index, names))

    def value(self, point: Array) -> float:
        return float(point[self.top] if self.bottom is None else point[self.top] / point[self.bottom])

    @property
    def variables(self) -> set[int]:
        return {self.top} if self.bottom is None else {self.top, self.bottom}


@dataclass(frozen=True)
class Slice:
    """Each axis moves one variable, and all others stay as they are at ``centre``.

    A ratio moves its top variable, unless the other axis does that already.
    """

    problem: Problem
    centre: Array
    x: Axis
    y: Axis
    ties: Mapping[int, float] = field(default_factory=dict)
    """The variables that move in step with x, by index: the change in each for one unit more of x."""

    @classmethod
    def through(cls, problem: Problem, centre: Array, x: str, y: str) -> "Slice":
        view = cls(problem, centre, Axis.parse(x, problem, "--x"), Axis.parse(y, problem, "--y"))
        if view.x.variables == view.y.variables:
            raise InputError(f"--x {x} and --y {y} say the same thing. Choose two that can vary apart.")
        for axis in (view.x, view.y):
            if axis.bottom is not None and min(centre[axis.top], centre[axis.bottom]) <= 0:
                raise InputError(f"{axis.name} cannot be an axis: both its variables must be positive.")
        return view

    def points(self, x: Array, y: Array) -> Array:
        """The design at each pair of coordinates."""
        points = np.tile(self.centre, (len(x), 1))
        for index, slope in self.ties.items():
            points[:, index] += slope * (x - self.place[0])
        for axis, moved in self._plan():
            values = x if axis is self.x else y
            if axis.bottom is None:
                points[:, moved] = values
            else:
                points[:, moved] = (
                    values * points[:, axis.bottom] if moved == axis.top else points[:, axis.top] / values
                )
        return points

    def margins(self, points: Array) -> tuple[Array, Array]:
        """The objective, and the margins of the constraints, then of the lower bounds, then of the upper bounds.

        Each has its tolerance added.
        """
        problem = self.problem
        loss, margins = problem.score(points)
        # A variable that the study fixes may be an axis all the same: the map then shows what freeing it would allow.
        span = problem.upper - problem.lower
        bounds = [
            np.where(span > 0, gap / np.where(span > 0, span, 1.0), 1.0)
            for gap in (points - problem.lower, problem.upper - points)
        ]
        return problem.sign * loss, np.hstack([margins, *bounds]) + self.tolerances

    @cached_property
    def tolerances(self) -> Array:
        """Of the margins, and then of the bounds, as at the centre."""
        return FEASIBILITY * np.append(Scales.at(self.problem, self.centre).margins, np.ones(2 * len(self.centre)))

    @property
    def place(self) -> Array:
        """The x and y of the centre."""
        return np.array([self.x.value(self.centre), self.y.value(self.centre)])

    @property
    def title(self) -> str:
        return f"{self.x.name} against {self.y.name}".replace("_", " ")

    @property
    def moving(self) -> list[int]:
        return sorted([*self.ties, *(moved for _, moved in self._plan())])

    @property
    def held(self) -> str:
        """What stays fixed, in words."""
        names = self.problem.names
        in_ratios = [names[index] for index in sorted((self.x.variables | self.y.variables) - set(self.moving))]
        held = f"The map holds {' and '.join([*in_ratios, 'all other variables'])} at the optimum's values."
        if not self.ties:
            return held
        tied = listed([f"{names[index]} changes by {slope:+.3g}" for index, slope in self.ties.items()])
        tied = f"No two variables alone leave any room, so for each unit more of {self.x.name}, {tied}."
        return f"{tied.replace('_', ' ')} {held}"

    @property
    def held_values(self) -> dict[str, float]:
        """The variables that stay as they are, but for those that are unused, at 0, or that follow from the others."""
        follows = self.problem.evaluate(self.centre).follows
        values = zip(self.problem.variables, self.centre.tolist(), strict=True)
        return {
            each.name: value
            for index, (each, value) in enumerate(values)
            if index not in self.moving and (each.lower or each.upper) and each.name not in follows
        }

    def _plan(self) -> list[tuple[Axis, int]]:
        """The axes in the order in which they are applied, each with the variable that it moves."""
        first, second = sorted((self.x, self.y), key=lambda axis: len(axis.variables))
        return [(first, first.top), (second, second.top if second.top not in first.variables else second.bottom or 0)]
