"""Feasibility maps round the optimum."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fleetopt.api.compare import studies_by_rules
from fleetopt.api.optimise import run_options
from fleetopt.core import limits
from fleetopt.core.errors import InputError
from fleetopt.core.ranges import Names, parse_names, parse_number
from fleetopt.core.results import Result
from fleetopt.feasibility.classification import Case, ConstraintStatus
from fleetopt.feasibility.view import Slice
from fleetopt.io.documents import Settings
from fleetopt.io.studies import StudySource
from fleetopt.solve.parallel import Workers
from fleetopt.solve.solution import Status
from fleetopt.study import maps
from fleetopt.study.outcome import Objective, solve_study
from fleetopt.study.study import Study

REOPTIMISED_POINTS = 15
Ends = str | tuple[float, float] | None


@dataclass(frozen=True, kw_only=True)
class MapResult(Result):
    """All but ``views`` is of the first view."""

    status: Status
    objective: Objective
    design: dict[str, float]
    stability_case: Case | None
    feasible_fraction: float
    constraints: list[ConstraintStatus]
    views: list[maps.Map]

    @property
    def affirmative(self) -> bool:
        return self.status == "optimal"


def map(
    study: str | Path,
    x: str | None = None,
    y: str | None = None,
    *,
    points: int | None = None,
    x_range: Ends = None,
    y_range: Ends = None,
    side_by_side: bool = False,
    reoptimise: bool = False,
    rules: Names | None = None,
    objective: str | None = None,
    seed: int | None = None,
    continuous: bool | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    resume_in: str | Path | None = None,
    settings: Settings | None = None,
) -> MapResult:
    """The constraints and the feasible region over two variables or ratios; by default, the paper's two views.

    Several rule sets hold at once and are overlaid, or each has its own optimum and map ``side_by_side``.
    With ``reoptimise``, the other variables are optimised again at each point, without integers.
    """
    source = StudySource.read(study, settings)
    options, pool = run_options(source, seed=seed, continuous=reoptimise or continuous), Workers(workers, scheduler)
    base = source.study(rules=rules, objective=objective)
    studies = (
        list(studies_by_rules(source, parse_names(rules or base.settings.rules), objective).values())
        if side_by_side
        else [base]
    )
    size, maximum = (
        (REOPTIMISED_POINTS, limits.REOPTIMISED_MAP_POINTS) if reoptimise else (maps.POINTS, limits.MAP_POINTS)
    )
    if not 3 <= (size := size if points is None else points) <= maximum:
        raise InputError(f"--points is {size}, and must be from 3 to {maximum:,}.")
    window = np.array([_ends(x_range, "--x-range"), _ends(y_range, "--y-range")])
    axes = _axes(base, x, y)[: 1 if reoptimise or not np.isnan(window).all() else None]
    results, views, warnings = [], [], []
    for each in studies:
        result = solve_study(each, options.seed, options.solver, options.continuous, explain=False)
        if result.optimum.interrupted:
            raise KeyboardInterrupt
        results.append(result)
        warnings += result.warnings
        if result.status == "infeasible":
            warnings.append(f"No design is feasible under {each.rule_names}: the map is round the nearest.")
        for across, up in axes:
            view = maps.map_of(
                each, result.optimum.best, across, up, *((maps.POINTS, None) if reoptimise else (size, window))
            )
            if reoptimise:
                folder = None if resume_in is None else Path(resume_in)
                view = replace(view, reoptimised=maps.reoptimise(view, size, window, pool, folder))
            views.append(view)
    return MapResult(
        status=next((result.status for result in results if not result.affirmative), "optimal"),
        objective=results[0].objective,
        design=results[0].design,
        stability_case=views[0].stability_case,
        feasible_fraction=views[0].feasible_fraction,
        constraints=views[0].constraints,
        views=views,
        warnings=list(dict.fromkeys(warnings)),
        inputs=base.inputs,
    )


def _axes(study: Study, x: str | None, y: str | None) -> list[tuple[str, str]]:
    problem = study.problem()
    defaults = maps.default_views(problem)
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
