"""Feasibility maps round the optimum."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fleetopt.core import limits
from fleetopt.core.errors import InputError
from fleetopt.core.named_list import NamedList
from fleetopt.core.ranges import parse_number
from fleetopt.core.results import Records, Result
from fleetopt.feasibility.classification import Case, ConstraintStatus
from fleetopt.feasibility.view import Slice
from fleetopt.solve.parallel import OpenStore, Workers
from fleetopt.solve.solution import Status
from fleetopt.study import maps
from fleetopt.study.definition import StudyDefinition
from fleetopt.study.options import RunOptions
from fleetopt.study.outcome import Objective, OptimiseResult, Search, solve_study
from fleetopt.study.rule_maps import rule_map

REOPTIMISED_POINTS = 15
Ends = str | tuple[float, float] | None


@dataclass(frozen=True, kw_only=True, repr=False)
class MapResult(Result):
    """All but ``views`` is of the first view."""

    status: Status
    objective: Objective
    design: dict[str, float]
    search: Search
    stability_case: Case | None
    feasible_fraction: float
    constraints: NamedList[ConstraintStatus]
    views: list[maps.Map]
    all_lines: bool = field(default=False, repr=False)
    """Whether its figures draw every constraint that crosses the window."""

    main_table = "constraints"

    @property
    def affirmative(self) -> bool:
        return self.status == "optimal"

    def _tables(self) -> dict[str, Records]:
        return super()._tables() | {"grid": self.views[0].points()}


def map_studies(
    studies: Sequence[StudyDefinition],
    options: RunOptions,
    axes_given: tuple[str | None, str | None],
    ranges: tuple[Ends, Ends],
    points: int | None,
    reoptimise: bool,
    pool: Workers,
    open_store: OpenStore,
) -> MapResult:
    """Each study's optimum, and the maps round it."""
    base, (x, y), (x_range, y_range) = studies[0], axes_given, ranges
    size, maximum = (
        (REOPTIMISED_POINTS, limits.REOPTIMISED_MAP_POINTS) if reoptimise else (maps.POINTS, limits.MAP_POINTS)
    )
    if not 3 <= (size := size if points is None else points) <= maximum:
        raise InputError(f"--points is {size}, and must be from 3 to {maximum:,}.")
    window = np.array([_ends(x_range, "--x-range"), _ends(y_range, "--y-range")])
    is_given = reoptimise or not np.isnan(window).all()
    axes = [maps.Axes(*each) for each in _axes(base, x, y)[: 1 if is_given else None]]
    results: list[OptimiseResult] = []
    views, warnings = [], []
    for each in studies:
        result = solve_study(each, options, explain=False)
        if result.optimum.interrupted:
            raise KeyboardInterrupt
        if not (results or is_given or x or y):
            axes = maps.default_views(each, result.optimum.best)
        results.append(result)
        warnings += result.warnings
        if result.status == "infeasible":
            warnings.append(f"No design is feasible under {each.rule_names}: the map is round the nearest.")
        for pair in axes:
            view = maps.map_of(
                each, result.optimum.best, pair, *((maps.POINTS, None) if reoptimise else (size, window))
            )
            if reoptimise:
                view = replace(view, reoptimised=maps.reoptimise(view, size, window, pool, open_store))
            else:
                view = replace(view, strictest=rule_map(each, result.optimum.best, pair.x, pair.y, size, window))
            views.append(view)
    return MapResult(
        status=next((result.status for result in results if not result.affirmative), "optimal"),
        objective=results[0].objective,
        design=results[0].design,
        search=results[0].search,
        stability_case=views[0].stability_case,
        feasible_fraction=views[0].feasible_fraction,
        constraints=views[0].constraints,
        views=views,
        warnings=list(dict.fromkeys(warnings)),
        inputs=tuple(path for each in studies for path in each.inputs),
    )


def _axes(study: StudyDefinition, x: str | None, y: str | None) -> list[tuple[str, str]]:
    problem = study.problem()
    defaults = maps.usual_views(problem)
    if x is None and y is None and defaults:
        return defaults
    if defaults:
        x, y = (
            x or next(name for name in defaults[0] if name != y),
            y or next(name for name in defaults[0][::-1] if name != x),
        )
    if x is None or y is None:
        raise InputError(f"{study.path}: a map needs two variables. Name them with --x and --y.")
    Slice.through(
        problem, np.ones(len(problem.names)), x, y
    )  # A slip in an axis is named before the search, not after.
    return [(x, y)]


def _ends(given: Ends, option: str) -> tuple[float, float]:
    if given is None:
        return np.nan, np.nan
    ends = [parse_number(end, option) for end in (given.split(":") if isinstance(given, str) else given)]
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError(f"{option}: write low:high, such as 12:16.")
    return ends[0], ends[1]
