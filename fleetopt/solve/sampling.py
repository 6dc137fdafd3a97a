"""Random designs in batches, and the choice of starts among them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fleetopt.solve.problem import FEASIBILITY, UNDEFINED, Problem
from series60.arrays import Array

DECADES = 4
"""How far below its range a variable that may be 0 is sampled."""


def spread_over(lower: Array, upper: Array, count: int, random: np.random.Generator) -> Array:
    """Half are even over the box. A quarter are even in their logarithms, and a quarter lie on its faces."""
    fractions, quarter = random.random((count, len(lower))), count // 4
    fractions[:quarter] = 1.5 * fractions[:quarter] - 0.25
    points = lower + fractions * (upper - lower)
    small = slice(quarter, 2 * quarter)
    one_sign = lower * upper > 0
    ratios = np.divide(upper, lower, out=np.ones(len(lower)), where=one_sign)
    shrunk = points[small] * 10 ** (-DECADES * random.random((quarter, 1)) ** 2)
    points[small] = np.where(one_sign, lower * ratios ** fractions[small], shrunk)
    return np.asarray(np.clip(points, lower, upper))


def spread_round(problem: Problem, centre: Array, count: int, random: np.random.Generator) -> Array:
    """Half have one or two variables drawn afresh. The others have all moved, some a little and some far."""
    free, half = np.flatnonzero(problem.upper > problem.lower), count // 2
    points, fresh = np.tile(centre, (count, 1)), spread_over(problem.lower, problem.upper, half, random)
    for rows in (np.arange(half), np.arange(0, half, 3)):
        columns = random.choice(free, len(rows))
        points[rows, columns] = fresh[rows, columns]
    reach = 10 ** random.uniform(-2.5, -0.5, (count - half, 1)) * (problem.upper - problem.lower)
    points[half:] += reach * random.standard_normal(reach.shape)
    return np.asarray(np.clip(points, problem.lower, problem.upper))


@dataclass(frozen=True)
class Sample:
    points: Array
    loss: Array
    """Infinite where there is none."""
    violation: Array

    @classmethod
    def at(cls, problem: Problem, points: Array) -> "Sample":
        loss, margins = problem.score(points)
        violation = -np.where(margins < -FEASIBILITY, margins, 0.0).sum(axis=1) + UNDEFINED * np.isnan(loss)
        return cls(points, np.where(np.isnan(loss), np.inf, loss), violation)

    @classmethod
    def over(cls, problem: Problem, count: int, random: np.random.Generator) -> "Sample":
        return cls.at(problem, spread_over(problem.lower, problem.upper, count, random))

    @property
    def order(self) -> NDArray[np.intp]:
        """The feasible ones by their loss, and then the most nearly feasible."""
        return np.lexsort([self.loss, self.violation])

    @property
    def hopeful_order(self) -> NDArray[np.intp]:
        """By loss and violation together: the best design may lie in a feasible region too small to be hit."""
        places = (np.searchsorted(np.sort(values), values) for values in (self.loss, self.violation))
        return np.argsort(sum(places), kind="stable")


def best_of_each_basin(problem: Problem, ranked: Array, neighbours: int) -> Array:
    """Of points in order of merit, those that beat their nearest neighbours, in the same order.

    This is the topographical method of Törn and Viitanen (1992).
    """
    span = problem.upper - problem.lower
    places = ((ranked - problem.lower) / np.where(span > 0, span, 1.0))[:, span > 0]
    squares = (places**2).sum(axis=1)
    leaders = len(ranked) // 4 + 1  # The worst three quarters serve only as neighbours.
    distances = squares[:leaders, None] + squares - 2 * places[:leaders] @ places.T
    to_better = np.where(np.tri(leaders, k=-1, dtype=bool), distances[:, :leaders], np.inf).min(axis=1)
    nearer = (distances < to_better[:, None] - 1e-12).sum(axis=1)
    return np.asarray(ranked[:leaders][(nearer > neighbours) | np.isinf(to_better)])
