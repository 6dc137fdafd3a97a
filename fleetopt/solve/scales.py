"""How much the variables, the loss and the margins vary round a point. Every tolerance is a fraction of these."""

from dataclasses import dataclass, replace

import numpy as np

from fleetopt.solve.problem import FEASIBILITY, UNDEFINED, Problem, Variations
from series60.arrays import Array, Flags

ROUNDING = float(np.finfo(float).eps)
STEP = 1e-6
"""Of a difference, over the variable's size."""
_NEAR, _FAR = 0.01, 0.1


def variable_scales(problem: Problem, point: Array, least: float = 0.1) -> Array:
    """A large change in each variable: its own size, kept between the ``least`` fraction of its range and all of it."""
    span = problem.upper - problem.lower
    return np.asarray(np.clip(np.abs(point), least * span, span))


@dataclass(frozen=True)
class Scales(Variations):
    """The variations, with the sizes of the variables within their present bounds."""

    variables: Array
    """0 for a fixed one."""
    sizes: Array
    """The same, but small for a variable that is small beside its range."""
    steps: Array
    """Of each variable, for differences."""

    @classmethod
    def at(cls, problem: Problem, point: Array) -> "Scales":
        scales, sizes = variable_scales(problem, point), variable_scales(problem, point, 1e-4)
        variations = problem.variations or _variations(problem, point)
        # A loss that is large beside its changes needs longer steps, or its rounding errors would be the slopes.
        steps = np.maximum(STEP * sizes, min(1e7 * variations.noise, variations.noise ** (1 / 3), _NEAR) * scales)
        return cls(**vars(variations), variables=scales, sizes=sizes, steps=steps)


def measured_at(problem: Problem, point: Array) -> Problem:
    """For work near a point. A costly model is measured there once and for all, and any other wherever it is asked."""
    return replace(problem, variations=_variations(problem, point)) if problem.costly else problem


def _variations(problem: Problem, point: Array) -> Variations:
    scales, sizes = variable_scales(problem, point), variable_scales(problem, point, 1e-4)
    # Fixed variables count too, so that an optimum stays feasible when its figures are written in.
    near, far = _NEAR * np.diag(np.where(scales > 0, sizes, np.abs(point))), _FAR * np.diag(scales)
    low, high = np.where(scales > 0, problem.lower, -np.inf), np.where(scales > 0, problem.upper, np.inf)
    nudged = np.clip(point + np.vstack([near, -near, far, -far]), low, high)
    loss, margins = problem.score(np.vstack([point, nudged, (problem.lower + problem.upper) / 2]))
    values = np.column_stack([loss, np.where(margins == -UNDEFINED, np.nan, margins)])
    changes = np.nan_to_num(np.abs(values[1:-1] - values[0])).reshape(2, 2, len(point), -1).max(axis=1)
    changes[0, scales == 0, 0] = 0.0
    close, wide = np.hypot.reduce(changes[0]) / _NEAR, float(np.hypot.reduce(changes[1, :, 0])) / _FAR
    noise = ROUNDING * abs(loss[0]) / wide if wide else 0.0
    # A margin that is the same everywhere is still allowed its rounding errors.
    of_margins = np.where(np.ptp(margins, axis=0) > 0, np.clip(close[1:], ROUNDING**2, 1.0), 1e-6)
    return Variations(float(close[0]), wide, noise, of_margins, _opposed(margins))


def _opposed(margins: Array) -> list[tuple[int, int]]:
    columns = margins.T + 0.0  # Minus zero has other bytes.
    rows = {column.tobytes(): row for row, column in enumerate(columns) if np.ptp(column)}
    pairs = ((row, rows.get((0.0 - columns[row]).tobytes(), -1)) for row in rows.values())
    return [(row, other) for row, other in pairs if other > row]


def unmet(problem: Problem, point: Array, margins: Array) -> Flags:
    """Which margins are short by more than their tolerance. The model is called only if one is in doubt."""
    doubtful = (margins >= -FEASIBILITY) & (margins < 0)
    return np.asarray(margins < -FEASIBILITY * (Scales.at(problem, point).margins if doubtful.any() else 1.0))
