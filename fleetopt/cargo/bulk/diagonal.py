"""The stability limit as a sum of terms in one variable each, which is what branch and bound needs."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import PPoly

from fleetopt.cargo.bulk.buoyancy import Box
from fleetopt.cargo.bulk.problem import CargoProblem, Side
from fleetopt.ship.spaces import CapacityTable
from series60.arrays import Array

Shape = Literal["convex", "concave", "indefinite"]


@dataclass(frozen=True)
class DiagonalForm:
    """Σ weights[i]·(M(t[i+1]) − M(t[i])) + constant ≤ allowance(Δ), where M is ``hold.moment``, which is convex.

    The running totals t start at 0, and grow by ``sizes[i]`` for each tonne of the cargo ``chain[i]``.
    """

    chain: NDArray[np.intp]
    sizes: Array
    weights: Array
    hold: CapacityTable
    constant: float
    max_moment: PPoly
    negated_min_moment: PPoly | None = None
    """Where KG is limited from below: the allowance of the same inequality with its left side negated."""

    def allowance(self, side: Side) -> PPoly:
        return self.max_moment if side > 0 else self.negated_min_moment

    @property
    def diagonal(self) -> Array:
        """The factor of M(t[i+1])."""
        return -np.diff(self.weights, append=0.0)

    def totals(self, masses: Array) -> Array:
        return np.concatenate([[0.0], np.cumsum(self.sizes * masses[self.chain])])


def diagonal_form(problem: CargoProblem) -> DiagonalForm:
    """For a box with a prismatic hold this is the paper's lemma, and t is the mass from the top down.

    For any other, t is the volume from the floor up, and the diagonal holds the steps in density.
    """
    box, count, light = problem.buoyancy, len(problem.cargoes), problem.non_cargo_mass
    rise, floor = problem.hold.level.c[:, 0]
    constant = light * (problem.non_cargo_kg - floor)
    max_moment, *lower = (_about(floor, problem.moment_limit(side), side) for side in problem.sides)
    if not (isinstance(box, Box) and _is_quadratic(problem)):
        hold = CapacityTable(problem.hold.heights - floor, problem.hold.volumes)
        return DiagonalForm(np.arange(count), 1 / problem.density, problem.density, hold, constant, max_moment, *lower)
    # The square in the allowance joins the cargoes' own, and leaves a straight line.
    weights = rise / problem.density[::-1] - 1 / (box.water_density * box.area)
    line = PPoly([[max_moment(light, 1)], [max_moment(light)]], [light, light + 1])
    half_square = CapacityTable.prism(floor=0.0, area=1.0, volume=1.0)
    return DiagonalForm(np.arange(count)[::-1], np.ones(count), weights, half_square, constant, line)


def shape(problem: CargoProblem) -> Shape | None:
    """The paper's proposition, from the signs of the diagonal. None if the limit is not a quadratic."""
    if not _is_quadratic(problem):
        return None
    form = diagonal_form(problem)
    noise = 1e-12 * problem.hold.level.c[0, 0] / problem.density.min()
    if np.all(form.diagonal >= -noise):
        return "convex"
    return "concave" if np.all(form.diagonal <= noise) else "indefinite"


def _about(floor: float, moment: PPoly, side: Side) -> PPoly:
    """Moments are taken about the floor, so that M rises."""
    coefficients = moment.c.copy()
    coefficients[-2] -= floor
    coefficients[-1] -= floor * moment.x[:-1]
    return PPoly(side * coefficients, moment.x)


def _is_quadratic(problem: CargoProblem) -> bool:
    return isinstance(problem.buoyancy, Box) and len(problem.hold.heights) == 2
