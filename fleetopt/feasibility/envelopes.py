"""The boundary of several constraints taken as one, and which of several such groups is strictest."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from fleetopt.feasibility.grid import Grid
from series60.arrays import Array, Flags

Lines = list[Array]
"""Each is rows of x and y, and runs with the side on which its constraint is met on its left."""
COINCIDENT = 1e-6
"""A margin that is short by less than this on another constraint's line shares that line."""
TIE = 0.004
"""Over the window's size: boundaries that are closer than this count as one."""
NONE = -1


def zero_lines(grid: Grid, row: int) -> Lines:
    """Where one constraint is just met."""
    from contourpy import contour_generator

    found = contour_generator(grid.x, grid.y, grid.margins[row], line_type="Separate").lines(0.0)
    return [np.asarray(line) for line in found]


def where_met(grid: Grid, lines: Lines, rows: Iterable[int]) -> Lines:
    """The stretches of the lines on which these constraints are all met."""
    from scipy.ndimage import map_coordinates

    rows, found = list(rows), []
    for line in lines:
        cells = (in_window(grid, line) * [len(grid.x) - 1, len(grid.y) - 1]).T[::-1]
        others = (map_coordinates(grid.margins[row], cells, order=1, mode="nearest") for row in rows)
        found += _stretches(line, np.min([np.ones(len(line)), *others], axis=0) + COINCIDENT)
    return found


def envelope(grid: Grid, rows: Iterable[int]) -> dict[int, Lines]:
    """The boundary of the designs that meet all these constraints, by the row of the one that makes each stretch."""
    failing = [row for row in rows if row in grid.margins]
    stretches = {row: where_met(grid, zero_lines(grid, row), set(failing) - {row}) for row in failing}
    return {row: lines for row, lines in stretches.items() if lines}


def met(grid: Grid, rows: Iterable[int]) -> Flags:
    """At each point of the grid, whether all these constraints are."""
    each = (grid.margins[row] >= 0 for row in rows if row in grid.margins)
    return np.asarray(np.logical_and.reduce([np.ones_like(grid.feasible), *each]))


def in_window(grid: Grid, points: Array) -> Array:
    """Rows of x and y, as fractions of the window."""
    return np.asarray((points - [grid.x[0], grid.y[0]]) / [np.ptp(grid.x), np.ptp(grid.y)])


def clearance(grid: Grid, rows: Sequence[int], boundary: Mapping[int, Lines]) -> Array:
    """The distance of each point from a group's boundary, over the window's size, and negative where it fails.

    A group that is met all over the window is infinitely clear. One that fails all over it is further off than any
    with a boundary in view, and the more so the worse its margin.
    """
    from scipy.spatial import KDTree

    passes = met(grid, rows)
    if not boundary:
        worst = np.array([np.zeros(passes.shape), *(grid.margins[row] for row in rows if row in grid.margins)]).min(0)
        return np.where(passes, np.inf, worst - 2.0)
    vertices = in_window(grid, np.concatenate([line for lines in boundary.values() for line in lines]))
    distance = KDTree(vertices).query(in_window(grid, np.dstack(np.meshgrid(grid.x, grid.y))))[0]
    return np.asarray(np.where(passes, distance, -distance - 1e-12))


def strictest(clearances: Sequence[Array]) -> NDArray[np.intp]:
    """At each point, the index of the group with the least clearance, or NONE if no group fails in the window.

    Margins would not do: those of different criteria have different scales. Of groups that tie, the first is taken,
    but never one that is met where another is not.
    """
    stack = np.array(clearances)
    least = stack.min(axis=0)
    ties = (stack <= least + TIE) & ((stack < 0) == (least < 0))
    return np.where(np.isfinite(least), ties.argmax(axis=0), NONE)


def _stretches(line: Array, spare: Array) -> Lines:
    """The parts of a line on which ``spare`` is not negative, each ended where it passes through 0."""
    inside = spare >= 0
    steps = np.flatnonzero(inside[:-1] != inside[1:])
    fractions = spare[steps] / (spare[steps] - spare[steps + 1])
    ends = line[steps] + fractions[:, None] * (line[steps + 1] - line[steps])
    points, kept = np.insert(line, steps + 1, ends, axis=0), np.insert(inside, steps + 1, True)
    runs = np.split(np.arange(len(points)), np.flatnonzero(np.diff(kept)) + 1)
    return [points[run] for run in runs if kept[run[0]] and len(run) > 1]
