"""Maps of a study round its optimum."""

import hashlib
from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fleetopt.core.named_list import NamedList
from fleetopt.core.progress import Progress
from fleetopt.core.words import number
from fleetopt.feasibility import reoptimised
from fleetopt.feasibility.classification import MEANINGS, Case, ConstraintStatus, classify, stability_case
from fleetopt.feasibility.grid import FIRST_REACH, Grid, Window, choose_window, openings, window_around
from fleetopt.feasibility.reoptimised import Cell
from fleetopt.feasibility.view import Slice
from fleetopt.feasibility.way_in import way_in
from fleetopt.solve.parallel import Failure, OpenStore, Task, Workers, run_tasks
from fleetopt.solve.prices import constraints_by_row
from fleetopt.solve.problem import Problem
from fleetopt.solve.scales import measured_at
from fleetopt.solve.solution import Solution
from fleetopt.study.definition import StudyDefinition
from fleetopt.study.rule_constraints import names_in_force, rows_by_rule_set, rule_constraints
from fleetopt.study.rule_maps import RuleMap
from series60.arrays import Array, Value

POINTS = 200
REPORT_POINTS = 100
"""Along each side of a map that nobody asked for by name, if the model is costly."""
PAPER_VIEWS = [("breadth", "depth"), ("breadth/draught", "depth/draught")]
HULL_VARIABLES = ("length", "breadth", "draught", "depth", "block_coefficient")
MIN_OPENING = 0.02
"""The fraction of the directions from the optimum that must be feasible, for a view to be a default one."""
MAX_AXES_TRIED = 8
MAX_HELD_NAMED = 12
OWN_CONDITION = "own"
"""Stands for the loading condition of a user's own stability constraint."""


class Axes(NamedTuple):
    x: str
    y: str
    ties: Mapping[int, float] = {}
    """As those of a ``Slice``."""

    def through(self, problem: Problem, point: Array) -> Slice:
        return replace(Slice.through(problem, point, self.x, self.y), ties=self.ties)


@dataclass(frozen=True)
class Reoptimised:
    """Lists have a row for each y and a column for each x. Where nothing is feasible the objective is NaN."""

    x: Array
    y: Array
    objective: Array
    governing: list[list[str]]
    cells: list[Cell] = field(repr=False)


@dataclass(frozen=True)
class Map:
    x: str
    y: str
    rules: str
    held: str
    window: Window
    stability_case: Case | None
    meaning: str
    feasible_fraction: float
    constraints: NamedList[ConstraintStatus]
    grid: Grid = field(repr=False)
    roles: dict[int, ConstraintStatus] = field(repr=False)
    study: StudyDefinition = field(repr=False)
    conditions: list[str] = field(repr=False)
    """The names of the ship's loading conditions."""
    centre_name: str = field(repr=False)
    """What the design in the middle is."""
    reoptimised: Reoptimised | None = None
    strictest: RuleMap | None = None
    """Where several rule sets hold: which of them is strictest where."""

    @property
    def title(self) -> str:
        return self.grid.view.title

    @property
    def verdict(self) -> str:
        return (
            f"Case {self.stability_case}: {self.meaning}." if self.stability_case else f"{self.meaning.capitalize()}."
        )

    @property
    def lack_of_area(self) -> str:
        """Why no region is drawn, and what to do about it. It is empty if there is one."""
        if self.feasible_fraction:
            return ""
        held = [
            f"{self.study.quantity(name).label} {number(value)}" for name, value in self.grid.view.held_values.items()
        ]
        if not held:
            return "No area is feasible: at most a point or a line is."
        named = [*held[:MAX_HELD_NAMED], *[f"{len(held) - MAX_HELD_NAMED} more"] * (len(held) > MAX_HELD_NAMED)]
        return (
            f"No area is feasible, at most a point or a line, while these are held fixed: {', '.join(named)}. "
            f"To free them, run map with --x {self.x} --y {self.y} --reoptimise."
        )

    def columns(self) -> dict[str, NDArray[Any]]:
        """The grid as a table, with the margins of the constraints that are broken somewhere. None is interpolated."""
        grid = self.grid.in_full()
        view, (x, y) = grid.view, (each.ravel() for each in np.meshgrid(grid.x, grid.y))
        tied = {view.problem.names[index]: view.points(x, y)[:, index] for index in view.ties}
        place = {self.x: x, self.y: y, **tied, view.problem.objective: grid.objective.ravel()}
        margins = {
            margin_column(self.roles[row].id, place): values.ravel()
            for row, values in grid.margins.items()
            if row in self.roles
        }
        return {**place, "feasible": grid.feasible.ravel(), **margins}

    def points(self) -> Iterator[dict[str, Any]]:
        """The same, row by row."""
        columns = self.columns()
        yield from (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))


def margin_column(name: str, taken: Container[str]) -> str:
    """A user's constraint may have the name of a quantity."""
    return f"{name}.margin" if name in taken or name == "feasible" else name


def usual_views(problem: Problem) -> list[tuple[str, str]]:
    """The paper's two, where the study has their variables; otherwise its first two that are free."""
    if {"breadth", "depth", "draught"} <= set(problem.names):
        return PAPER_VIEWS
    free = [each.name for each in problem.variables if each.upper > each.lower]
    return [(free[0], free[1])] if len(free) > 1 else []


def default_views(study: StudyDefinition, solution: Solution) -> list[Axes]:
    """The usual views if the design can move in them. Otherwise as many others in which it can, if there are any."""
    posed = measured_at(_posed(study, solution), solution.point)
    usual = [Axes(x, y) for x, y in usual_views(posed)]

    def with_room(views: list[Axes]) -> list[Axes]:
        """The roomiest first."""
        rooms = openings([each.through(posed, solution.point) for each in views])
        return [views[index] for index in np.argsort(np.negative(rooms), stable=True) if rooms[index] >= MIN_OPENING]

    if not usual or not solution.candidate.feasible or with_room(usual[:1]):
        return usual
    free = [each for each in posed.variables if each.upper > each.lower]
    free.sort(key=lambda each: (each.integer, each.name not in HULL_VARIABLES))
    by_rank: dict[tuple[int, int], list[Axes]] = {}
    for x, y in combinations(free[:MAX_AXES_TRIED], 2):
        rank = x.integer + y.integer, -(x.name in HULL_VARIABLES) - (y.name in HULL_VARIABLES)
        by_rank.setdefault(rank, []).append(Axes(x.name, y.name))
    ranked: list[Axes] = []
    for rank in sorted(by_rank):
        if len(ranked) < len(usual):
            ranked += with_room(by_rank[rank])
    smooth = [each.name for each in free[:MAX_AXES_TRIED] if not each.integer]
    if not ranked and (tied := _tied_views(posed, solution.point, smooth)):
        ranked = with_room(tied)[:1]
    return ranked[: len(usual)] or usual


def _tied_views(problem: Problem, point: Array, names: list[str]) -> list[Axes]:
    """Planes that hold a way into the region. Across is the variable that moves most on that way."""
    if (changes := way_in(problem, point)) is None:
        return []
    lead, steps = int(np.abs(changes).argmax()), changes * np.abs(point)
    ties = {index: float(steps[index] / steps[lead]) for index in np.flatnonzero(steps).tolist() if index != lead}
    return [
        Axes(problem.names[lead], name, {index: slope for index, slope in ties.items() if problem.names[index] != name})
        for name in names
        if name != problem.names[lead]
    ]


def _posed(study: StudyDefinition, solution: Solution) -> Problem:
    return replace(study.problem(), correction=solution.problem.correction)


def map_of(
    study: StudyDefinition, solution: Solution, axes: Axes, points: int = POINTS, window: Window | None = None
) -> Map:
    """Margins are the approximator's, corrected to the exact ones at the optimum. NaN in ``window`` is to be chosen."""
    posed = _posed(study, solution)
    view = axes.through(posed, solution.point)
    if window is None or np.isnan(window).any():
        window = _completed(window, choose_window(view))
    grid = Grid.refined(view, window, points, rows_by_rule_set(study, solution.exact).values())
    stability = {
        **dict.fromkeys(study.settings.stability_constraints, (OWN_CONDITION, None)),
        **{name: (each.condition, each.rule_set) for name, each in rule_constraints(study, solution.exact).items()},
    }
    roles = classify(grid, constraints_by_row(solution, posed, study.quantities), stability)
    case = stability_case(list(roles.values()), grid.region_is_cut) if stability and grid.has_area else None
    if case:
        meaning = MEANINGS[case]
    elif grid.has_area:
        meaning = "the study has no stability constraints, and so no stability case"
    else:
        meaning = "there is no feasible region to classify"
    return Map(
        view.x.name,
        view.y.name,
        names_in_force(study),
        view.held,
        window,
        case,
        meaning,
        float(grid.feasible.mean()) * grid.has_area,
        NamedList(roles.values()),
        grid,
        roles,
        study,
        _conditions(study),
        "optimum" if solution.candidate.feasible else "nearest design",
    )


def _conditions(study: StudyDefinition) -> list[str]:
    """Each has its GM among the quantities, whether or not any rule judges it."""
    own = {*study.settings.formulas, *study.settings.variables}
    return [name.removesuffix("_gm") for name in study.quantities if name.endswith("_gm") and name not in own]


def _completed(given: Window | None, chosen: Window) -> Window:
    return chosen if given is None else np.where(np.isnan(given), chosen, given)


def reoptimise(plain: Map, points: int, window: Window | None, workers: Workers, open_store: OpenStore) -> Reoptimised:
    """The column nearest the optimum is solved first, outwards from it. Then each row, outwards from that column.

    So every start is a neighbour's answer, and none depends on how the rows are shared out among workers.
    """
    view, study = plain.grid.view, plain.study
    problem, centre = view.problem, view.place
    chosen = window_around(view, FIRST_REACH)
    for ends, axis in zip(chosen, (view.x, view.y), strict=True):
        if axis.bottom is None and problem.lower[axis.top] < problem.upper[axis.top]:
            ends[:] = np.clip(ends, problem.lower[axis.top], problem.upper[axis.top])
    x, y = (np.linspace(low, high, points) for low, high in _completed(window, chosen))
    line = partial(_solve_outwards, study, problem.correction, view.centre, (plain.x, plain.y))
    column, row = int(np.abs(x - centre[0]).argmin()), int(np.abs(y - centre[1]).argmin())
    name = hashlib.sha256(
        repr((study.fingerprint, plain.x, plain.y, view.centre.tolist(), x.tolist(), y.tolist())).encode()
    ).hexdigest()
    progress = Progress("Re-optimised map")
    with open_store(name) as store:

        def solved(tasks: list[Task], pool: Workers) -> Iterator[Cell]:
            lines = {}
            for index, answer, _ in run_tasks(tasks, pool, store):
                if isinstance(answer, Failure):
                    answer = [vars(Cell(False, np.nan, view.centre.tolist(), [f"failed: {answer.cause}"]))] * points
                lines[index] = answer
                progress.update(f"{len(lines)} of {len(tasks)} rows")
            return (Cell(**cell) for index in sorted(lines) for cell in lines[index])

        first = Task(f"{name} column", partial(line, [(x[column], each) for each in y], row, view.centre))
        starts = [np.array(cell.point) if cell.feasible else view.centre for cell in solved([first], Workers(1))]
        rows = [
            Task(f"{name} {index}", partial(line, [(each, y[index]) for each in x], column, start))
            for index, start in enumerate(starts)
        ]
        cells = list(solved(rows, workers))
    shape = (points, points)
    names = np.array(reoptimised.governing(cells), dtype=object).reshape(shape).tolist()
    return Reoptimised(x, y, np.array([cell.objective for cell in cells]).reshape(shape), names, cells)


def _solve_outwards(
    study: StudyDefinition,
    correction: Value,
    centre: Array,
    axes: tuple[str, str],
    places: list[tuple[float, float]],
    first: int,
    start: Array,
) -> list[dict[str, Any]]:
    view = Slice.through(replace(study.problem(), correction=correction), centre, *axes)
    before = reoptimised.solve_line(view, places[:first][::-1], start)[::-1]
    return [vars(cell) for cell in [*before, *reoptimised.solve_line(view, places[first:], start)]]
