"""Which rule set is strictest over two variables, and where each one's boundary lies."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from fleetopt.core.named_list import NamedList
from fleetopt.feasibility import envelopes
from fleetopt.feasibility.envelopes import Lines
from fleetopt.feasibility.grid import Grid, Window, outermost_window, window_around
from fleetopt.feasibility.view import Slice
from fleetopt.solve.solution import Solution
from fleetopt.study.definition import StudyDefinition
from fleetopt.study.rule_constraints import rows_by_rule_set, rule_set_names
from series60.arrays import Flags

MAX_POINTS = 121
SCOUTING_POINTS = 21
REACHES = (0.2, 0.35)
"""The windows that are tried in turn, each way from the centre, over the size of its coordinates."""
WELL_SEEN = 0.04
"""The fraction of a window that should lie on each side of a boundary."""
HULL_FAMILY = "hull_family."
"""Begins the ids of the constraints outside which the approximator has no GZ curves."""


@dataclass(frozen=True)
class RuleSetArea:
    name: str
    passing_fraction: float
    strictest_fraction: float
    """Both are of the part of the window that the hull family covers."""
    criteria: list[str]
    """The ids of those that make its boundary in the window."""
    boundary: dict[int, Lines] = field(repr=False)
    """By row of the constraints."""


@dataclass(frozen=True)
class RuleMap:
    x: str
    y: str
    window: Window
    rule_sets: NamedList[RuleSetArea]
    strictest: NDArray[np.intp] = field(repr=False)
    """For each point of the grid, an index of ``rule_sets``, or ``envelopes.NONE``."""
    passes: Flags = field(repr=False)
    """Whether every set is met."""
    covered: Flags = field(repr=False)
    """Whether the hull family has such a hull."""
    labels: dict[int, str] = field(repr=False)
    """Of the criteria, and of the limits of the hull family, by row."""
    owners: dict[int, str] = field(repr=False)
    """The rule set of each criterion, by row."""
    grid: Grid = field(repr=False)
    study: StudyDefinition = field(repr=False)

    @property
    def title(self) -> str:
        return self.grid.view.title


def rule_map(
    study: StudyDefinition, solution: Solution, x: str, y: str, points: int = MAX_POINTS, window: Window | None = None
) -> RuleMap | None:
    """Round a design, with the margins corrected to the exact ones there. NaN in ``window`` is to be chosen.

    It is None unless the study has several rule sets.
    """
    constraints, every = solution.exact.constraints, rows_by_rule_set(study, solution.exact)
    owners = {row: name for name, own in every.items() for row in own}
    if len(rows := {name: every[name] for name in rule_set_names(study) if name in every}) < 2:
        return None
    family = [row for row, each in enumerate(constraints) if each.id.startswith(HULL_FAMILY)]
    view = Slice.through(replace(study.problem(), correction=solution.problem.correction), solution.point, x, y)
    if window is None or np.isnan(window).any():
        window = _window(view, window, rows, family)
    grid = Grid.refined(view, window, min(points, MAX_POINTS), [*rows.values(), family])
    covered = envelopes.met(grid, family)
    edges = [row for row in family if row in grid.margins]
    boundaries = {name: _within(grid, envelopes.envelope(grid, own), edges) for name, own in rows.items()}
    clearances = [envelopes.clearance(grid, own, boundaries[name]) for name, own in rows.items()]
    strictest = np.where(covered, envelopes.strictest(clearances), envelopes.NONE)
    areas = (
        RuleSetArea(
            name,
            _fraction(envelopes.met(grid, rows[name]), covered),
            _fraction(strictest == index, covered),
            [constraints[row].id for row in boundary],
            boundary,
        )
        for index, (name, boundary) in enumerate(boundaries.items())
    )
    return RuleMap(
        x=view.x.name,
        y=view.y.name,
        window=window,
        rule_sets=NamedList(areas),
        strictest=strictest,
        passes=envelopes.met(grid, [row for own in rows.values() for row in own]),
        covered=covered,
        labels={row: constraints[row].label for row in [*owners, *family]},
        owners=owners,
        grid=grid,
        study=study,
    )


def _within(grid: Grid, boundary: Mapping[int, Lines], edges: Iterable[int]) -> dict[int, Lines]:
    clipped = {row: envelopes.where_met(grid, lines, edges) for row, lines in boundary.items()}
    return {row: lines for row, lines in clipped.items() if lines}


def _fraction(flags: Flags, covered: Flags) -> float:
    return float(flags[covered].mean()) if covered.any() else np.nan


def _window(view: Slice, given: Window | None, rows: Mapping[str, list[int]], family: list[int]) -> Window:
    """The smallest that shows as many of the sets' boundaries as any does."""
    outermost, tried = outermost_window(view), []
    for reach in REACHES:
        window = np.clip(window_around(view, reach), outermost[:, :1], outermost[:, 1:])
        window = window if given is None else np.where(np.isnan(given), window, given)
        grid = Grid.over(view, window, SCOUTING_POINTS)
        covered = envelopes.met(grid, family)
        passing = (_fraction(envelopes.met(grid, own), covered) for own in rows.values())
        tried.append((sum(WELL_SEEN <= each <= 1 - WELL_SEEN for each in passing), window))
        if tried[-1][0] == len(rows):
            break
    return max(tried, key=lambda each: each[0])[1]
