"""Margins and the objective over a view, in a window that shows the feasible region."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from fleetopt.feasibility.view import Slice
from fleetopt.solve.scales import variable_scales
from fleetopt.solve.problem import CHUNK, FEASIBILITY
from series60.arrays import Array

SCOUTING_POINTS = 41
FIRST_REACH = 0.12
"""How far the first window reaches each way, over the size of the optimum's coordinates."""
MIN_REACH = 0.02
ZOOMS = 12
WELL_SEEN = 0.03
"""The fraction of a window that a feasible region should fill."""

Window = Array
"""Rows for x and y, of the low and the high end."""


@dataclass(frozen=True)
class Grid:
    """Arrays have a row for each y and a column for each x."""

    view: Slice
    x: Array
    y: Array
    objective: Array
    feasible: NDArray[np.bool_]
    margins: dict[int, NDArray[np.float32]] = field(default_factory=dict)
    """By row of the constraints and bounds, for those that fail somewhere in the window."""

    @classmethod
    def over(cls, view: Slice, window: Window, size: int) -> "Grid":
        x, y = (np.linspace(low, high, size) for low, high in window)
        objective, feasible = np.empty(size * size), np.empty(size * size, dtype=bool)
        kept: dict[int, NDArray[np.float32]] = {}
        # A coarse look tells which margins need keeping; the few that it misses are filled in afterwards.
        coarse = np.linspace(window[:, 0], window[:, 1], 9).T
        rough = _margins(view, np.tile(coarse[0], 9), np.repeat(coarse[1], 9))[1]
        wanted = set(np.flatnonzero(rough.min(axis=0) < 0.2 * np.ptp(rough, axis=0) - FEASIBILITY).tolist())
        failing: set[int] = set()
        while not kept or not failing <= kept.keys():
            kept = {row: np.empty(size * size, dtype=np.float32) for row in sorted(wanted | failing | {0})}
            for start in range(0, size * size, CHUNK):
                cells = np.arange(start, min(start + CHUNK, size * size))
                objective[cells], margins = _margins(view, x[cells % size], y[cells // size])
                fails = margins < -FEASIBILITY
                feasible[cells] = ~fails.any(axis=1) & np.isfinite(objective[cells])
                failing.update(np.flatnonzero(fails.any(axis=0)).tolist())
                for row, values in kept.items():
                    values[cells] = margins[:, row] + FEASIBILITY
        shape = (size, size)
        by_row = {row: kept[row].reshape(shape) for row in sorted(failing)}
        return cls(view, x, y, objective.reshape(shape), feasible.reshape(shape), by_row)

    @property
    def region_is_cut(self) -> bool:
        """Whether the feasible region runs out of the window."""
        return bool(self.feasible[[0, -1]].any() or self.feasible[:, [0, -1]].any())


def _margins(view: Slice, x: Array, y: Array) -> tuple[Array, Array]:
    """The objective, and the margins of the constraints, then of the lower bounds, then of the upper bounds."""
    problem, points = view.problem, view.points(x, y)
    loss, margins = problem.score(points)
    # A variable that the study fixes may be an axis all the same: the map then shows what freeing it would allow.
    span = problem.upper - problem.lower
    bounds = [
        np.where(span > 0, gap / np.where(span > 0, span, 1.0), 1.0)
        for gap in (points - problem.lower, problem.upper - points)
    ]
    return problem.sign * loss, np.hstack([margins, *bounds])


def window_around(view: Slice, reach: float | Array) -> Window:
    """A window that reaches each way by a fraction of the size of the centre's coordinates."""
    scales = variable_scales(view.problem, view.centre)
    centre = np.array([view.x.value(view.centre), view.y.value(view.centre)])
    sizes = np.array(
        [
            max(abs(value), 0.0 if axis.bottom is not None else scales[axis.top]) or 1.0
            for axis, value in zip((view.x, view.y), centre, strict=True)
        ]
    )
    return np.column_stack([centre - reach * sizes, centre + reach * sizes])


def choose_window(view: Slice) -> Window:
    """The feasible region with room round it; or, where that is a long thin sliver, the part near the optimum."""
    for reach in FIRST_REACH * 3.0 ** -np.arange(6):
        if (grid := Grid.over(view, window_around(view, reach), SCOUTING_POINTS)).feasible.sum() >= 6:
            break
    else:
        return window_around(view, 2 * MIN_REACH)
    while grid.region_is_cut and reach < 0.9:
        reach = min(2 * reach, 0.9)
        if (wider := Grid.over(view, window_around(view, reach), SCOUTING_POINTS)).feasible.sum() < 6:
            break
        grid = wider
    centre, outermost = window_around(view, 0.0), window_around(view, 0.95)
    rows, columns = np.nonzero(grid.feasible)
    ends = np.array(
        [[*grid.x[[columns.min(), columns.max()]], centre[0, 0]], [*grid.y[[rows.min(), rows.max()]], centre[1, 0]]]
    )
    room = 0.6 * np.ptp(ends, axis=1) + [grid.x[1] - grid.x[0], grid.y[1] - grid.y[0]]
    minimum = window_around(view, MIN_REACH)
    low = np.clip(ends.min(axis=1) - room, outermost[:, 0], minimum[:, 0])
    window = np.column_stack([low, np.clip(ends.max(axis=1) + room, minimum[:, 1], outermost[:, 1])])
    closer: list[Window] = [centre + (window - centre) / 1.6**step for step in range(ZOOMS)]
    fractions = []
    for each in closer:
        fractions.append(_feasible_fraction(view, each))
        if fractions[-1] >= WELL_SEEN:
            return each
    # A narrow wedge looks the same however near one comes, so the widest window that does about as well is taken.
    return next(each for each, fraction in zip(closer, fractions, strict=True) if fraction >= 0.7 * max(fractions))


def _feasible_fraction(view: Slice, window: Window) -> float:
    """From scattered points: a sliver can lie along a grid's diagonal, or between its points."""
    x, y = np.random.default_rng(0).uniform(window[:, 0], window[:, 1], (CHUNK, 2)).T
    return float(np.mean(_margins(view, x, y)[1].min(axis=1) >= -FEASIBILITY))
