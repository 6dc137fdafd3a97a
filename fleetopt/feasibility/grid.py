"""Margins and the objective over a view, in a window that shows the feasible region."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from fleetopt.feasibility.interpolation import Lattice
from fleetopt.feasibility.view import Slice
from fleetopt.solve.problem import CHUNK
from fleetopt.solve.scales import variable_scales
from series60.arrays import Array, Flags

NODES = 41
"""Along each side of the lattice from which the grid of a costly model is refined."""
SCOUTING_POINTS, SCOUTING_NODES = 41, 11
FIRST_REACH = 0.12
"""How far the first window reaches each way, over the size of the optimum's coordinates."""
MIN_REACH = 0.02
ZOOMS = 12
WIDE_ROOM, ROOM = 0.6, 0.15
"""Left round the region on each side, over its size: as a rule, and where it would otherwise be too small to see."""
SHORT_STEP, DIRECTIONS = 0.003, 180
MAX_KEPT = 10_000_000
"""Margins of a grid, up to which all are kept until it is known which of them fail."""
COSTLY_SCATTER = 500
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
    is_interpolated: bool = False

    @classmethod
    def over(cls, view: Slice, window: Window, size: int) -> "Grid":
        """The model's own answer at every point."""
        x, y = (np.linspace(low, high, size) for low, high in window)
        objective, feasible = np.empty(size * size), np.empty(size * size, dtype=bool)
        kept: dict[int, NDArray[np.float32]] = {}
        wanted = set(range(len(view.tolerances)))
        if len(wanted) * size * size > MAX_KEPT:
            # A coarse look tells which margins need keeping; the few that it misses are filled in afterwards.
            coarse = np.linspace(window[:, 0], window[:, 1], 9).T
            rough = view.margins(view.points(np.tile(coarse[0], 9), np.repeat(coarse[1], 9)))[1]
            wanted = set(np.flatnonzero(rough.min(axis=0) < 0.2 * np.ptp(rough, axis=0)).tolist())
        failing: set[int] = set()
        while not kept or not failing <= kept.keys():
            kept = {row: np.empty(size * size, dtype=np.float32) for row in sorted(wanted | failing | {0})}
            for start in range(0, size * size, CHUNK):
                cells = np.arange(start, min(start + CHUNK, size * size))
                objective[cells], margins = view.margins(view.points(x[cells % size], y[cells // size]))
                fails = margins < 0
                feasible[cells] = ~fails.any(axis=1) & np.isfinite(objective[cells])
                failing.update(np.flatnonzero(fails.any(axis=0)).tolist())
                for row, values in kept.items():
                    values[cells] = margins[:, row]
        shape = (size, size)
        by_row = {row: kept[row].reshape(shape) for row in sorted(failing)}
        return cls(view, x, y, objective.reshape(shape), feasible.reshape(shape), by_row)

    @classmethod
    def refined(
        cls, view: Slice, window: Window, size: int, groups: Iterable[Sequence[int]] = (), nodes: int = NODES
    ) -> "Grid":
        """A costly model is asked on a coarse lattice, and then only where interpolation leaves a verdict in doubt.

        The verdicts are whether a point is feasible, and whether it meets each group of rows.
        """
        if not view.problem.costly or size <= nodes:
            return cls.over(view, window, size)
        x, y = (np.linspace(low, high, size) for low, high in window)
        lattice = Lattice.within(size, nodes)
        objective, margins = view.margins(
            view.points(np.tile(x[lattice.nodes], nodes), np.repeat(y[lattice.nodes], nodes))
        )
        if not np.isfinite(objective).all():
            return cls.over(view, window, size)
        coarse, objective = margins.T.reshape(-1, nodes, nodes), lattice.spread(objective.reshape(nodes, nodes))
        fine, doubtful = lattice.signed_fields(coarse, groups)
        for start in range(0, len(cells := np.argwhere(doubtful)), CHUNK):
            up, across = cells[start : start + CHUNK].T
            objective[up, across], margins = view.margins(view.points(x[across], y[up]))
            for row in set(np.flatnonzero(margins.min(axis=0) < 0).tolist()) - fine.keys():
                fine[row] = lattice.spread(coarse[row]).astype(np.float32)
            for row, values in fine.items():
                values[up, across] = margins[:, row]
        by_row = {row: fine[row] for row in sorted(fine) if fine[row].min() < 0}
        feasible = np.logical_and.reduce([np.isfinite(objective), *(values >= 0 for values in by_row.values())])
        return cls(view, x, y, objective, feasible, by_row, is_interpolated=True)

    def in_full(self) -> "Grid":
        """The same with no interpolated figure."""
        window = np.array([self.x[[0, -1]], self.y[[0, -1]]])
        return self.over(self.view, window, len(self.x)) if self.is_interpolated else self

    @property
    def has_area(self) -> bool:
        """Whether any point is well inside the region. Those on a line, or at a lone optimum, are not."""
        inside = (values > 2 * self.view.tolerances[row] for row, values in self.margins.items())
        return bool(np.logical_and.reduce([self.feasible, *inside]).any())

    @property
    def region_is_cut(self) -> bool:
        """Whether the feasible region runs out of the window."""
        return bool(self.feasible[[0, -1]].any() or self.feasible[:, [0, -1]].any())


def window_around(view: Slice, reach: float | Array) -> Window:
    """A window that reaches each way by a fraction of the size of the centre's coordinates."""
    scales, centre = variable_scales(view.problem, view.centre), view.place
    sizes = np.array(
        [
            max(abs(value), 0.0 if axis.bottom is not None else scales[axis.top]) or 1.0
            for axis, value in zip((view.x, view.y), centre, strict=True)
        ]
    )
    return np.column_stack([centre - reach * sizes, centre + reach * sizes])


def openings(views: Sequence[Slice]) -> list[float]:
    """For views of one problem, the fraction of the directions from the centre in which a short step stays feasible."""
    angles, points = (np.arange(DIRECTIONS) + 0.5) * 2 * np.pi / DIRECTIONS, []
    for view in views:
        window = window_around(view, SHORT_STEP)
        x, y = window.mean(axis=1)[:, None] + np.ptp(window, axis=1)[:, None] / 2 * [np.cos(angles), np.sin(angles)]
        points.append(view.points(x, y))
    return list(_feasible(views[0], np.concatenate(points)).reshape(len(views), -1).mean(axis=1).tolist())


def choose_window(view: Slice) -> Window:
    """The feasible region with room round it; or, where that is a long thin sliver, the part near the optimum."""
    for reach in FIRST_REACH * 3.0 ** -np.arange(6):
        if (grid := _scouted(view, window := window_around(view, reach))).feasible.sum() >= 6:
            break
    else:
        return window_around(view, 2 * MIN_REACH)
    centre, outermost = window_around(view, 0.0), outermost_window(view)
    for _ in range(2 * ZOOMS):
        feasible = grid.feasible
        cut = np.array([feasible[:, [0, -1]].any(axis=0), feasible[[0, -1]].any(axis=1)])
        wider = np.where(cut, np.clip(2 * window - centre, outermost[:, :1], outermost[:, 1:]), window)
        if np.array_equal(wider, window) or (seen := _scouted(view, wider)).feasible.sum() < 6:
            break
        grid, window = seen, wider
    rows, columns = np.nonzero(grid.feasible)
    ends = np.array(
        [[*grid.x[[columns.min(), columns.max()]], centre[0, 0]], [*grid.y[[rows.min(), rows.max()]], centre[1, 0]]]
    )
    minimum, closer = window_around(view, MIN_REACH), []
    for fraction in (WIDE_ROOM, ROOM):
        room = fraction * np.ptp(ends, axis=1) + [grid.x[1] - grid.x[0], grid.y[1] - grid.y[0]]
        low = np.clip(ends.min(axis=1) - room, outermost[:, 0], minimum[:, 0])
        closer.append(np.column_stack([low, np.clip(ends.max(axis=1) + room, minimum[:, 1], outermost[:, 1])]))
    closer += [centre + (closer[-1] - centre) / 1.6**step for step in range(1, ZOOMS)]
    fractions, count = [], COSTLY_SCATTER if view.problem.costly else CHUNK
    for each in closer:
        # Scattered points, since a sliver can lie along a grid's diagonal, or between its points.
        x, y = np.random.default_rng(0).uniform(each[:, 0], each[:, 1], (count, 2)).T
        fractions.append(_feasible(view, view.points(x, y)).mean())
        if fractions[-1] >= WELL_SEEN:
            return each
    # A narrow wedge looks the same however near one comes, so the widest window that does about as well is taken.
    return next(each for each, fraction in zip(closer, fractions, strict=True) if fraction >= 0.7 * max(fractions))


def outermost_window(view: Slice) -> Window:
    """A little past the bounds, so that they can be seen, but never down to 0 for a variable that stays above it."""
    problem, window = view.problem, window_around(view, 0.95)
    for ends, axis in zip(window, (view.x, view.y), strict=True):
        low, high = problem.lower[axis.top], problem.upper[axis.top]
        if axis.bottom is None and high > low:
            room = ROOM * (high - low)
            ends[:] = max(low - room, low / 2) if low > 0 else low - room, high + room
        elif axis.bottom is not None and problem.lower[axis.bottom] > 0:
            ends[1] = max(ends[1], (1 + ROOM) * high / problem.lower[axis.bottom])
    return window


def _scouted(view: Slice, window: Window) -> Grid:
    return Grid.refined(view, window, SCOUTING_POINTS, nodes=SCOUTING_NODES)


def _feasible(view: Slice, points: Array) -> Flags:
    objective, margins = view.margins(points)
    return np.asarray((margins.min(axis=1) >= 0) & np.isfinite(objective))
