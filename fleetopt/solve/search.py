"""The whole search: many starts, the best of them finished exactly, then integers."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Literal

import numpy as np

from fleetopt.solve.branching import MAX_NODES, TooManyBranchesError, with_integers_fixed
from fleetopt.solve.integers import IntegerSearch
from fleetopt.solve.local import Candidate, restore_feasibility, solve_locally
from fleetopt.solve.optimality import kkt_conditions
from fleetopt.solve.problem import Problem
from fleetopt.solve.scales import Scales
from fleetopt.solve.solution import Solution, Status, refine_exactly
from fleetopt.solve.starts import Basin, Survey, effort_for
from fleetopt.solve.together import solve_all

Solver = Literal["local", "global"]
EVOLVED_STARTS = 6
MAX_OTHERS = 5
"""Optima that are reported besides the best."""
RIVAL = 1e-3
"""Of the loss's variation. In a costly model, an optimum that is worse than the best by more is not finished."""


@dataclass(frozen=True)
class Optimum:
    best: Solution
    relaxed: Solution
    """The continuous optimum. It is ``best`` itself if integers were not asked for, or not reached."""
    complete: bool = True
    """False if the search was cut short."""
    interrupted: bool = False
    warnings: list[str] = field(default_factory=list)
    starts: int = 0
    reached: int = 0
    """How many of the starts ended as well as the continuous optimum."""
    others: list[tuple[Candidate, int]] = field(default_factory=list)
    """The next best continuous optima, each with the number of starts that ended as well as it."""
    exhaustive: bool = False
    """Whether every design in integers was tried."""

    @property
    def status(self) -> Status:
        return self.best.status if self.complete else "not_converged"


def only_optimum(problem: Problem, seed: int) -> dict[str, float] | None:
    """Of the quick model, if it is costly and no start ends anywhere else. Like problems may start from it."""
    if not problem.costly:
        return None
    survey = Survey(problem)
    survey.explore(seed, [problem.start], effort_for(problem))
    return problem.design(survey.basins[0].best.point) if len(survey.basins) == 1 else None


def search(
    problem: Problem,
    seed: int = 0,
    solver: Solver = "local",
    integer: bool = True,
    known: Mapping[str, float] | None = None,
) -> Optimum:
    """The best design. Ctrl-C ends the search, and the best so far is returned.

    ``known`` is the ``only_optimum`` of a like problem. A few starts then do, if they agree.
    """
    survey = Survey(problem)
    try:
        if known and list(known) == problem.names:
            survey.confirm(seed, np.array(list(known.values())))
        if not survey.settled:
            survey.explore(seed, [problem.start], effort_for(problem))
        optimum = _continuous_optimum(survey)
    except KeyboardInterrupt:
        if not survey.starts:
            raise
        point = survey.ranked[0].point
        so_far = Solution(problem.corrected_at(point), point)
        note = "Interrupted: this is the best design so far, and its counts need not be integers."
        return Optimum(so_far, so_far, False, True, [note], survey.starts, sum(b.reached for b in survey.basins[:1]))
    optimum = integer_optimum(optimum, seed) if integer else optimum
    if solver == "global" and np.any(problem.upper > problem.lower) and not (optimum.interrupted or optimum.exhaustive):
        try:
            optimum = _after_evolution(optimum, survey, seed, integer)
        except KeyboardInterrupt:
            note = "Interrupted: this is the best design so far."
            return replace(optimum, complete=False, interrupted=True, warnings=[*optimum.warnings, note])
    return replace(optimum, warnings=[*optimum.warnings, *_doubts(optimum, survey, solver)])


def _after_evolution(before: Optimum, survey: Survey, seed: int, integer: bool) -> Optimum:
    """Go on from the default search, whose answer is kept unless a better one is found."""
    from fleetopt.solve.evolution import evolve

    problem, leader = survey.problem, survey.basins[:1]
    *_, population = evolve(problem, seed)
    warnings = []
    if not Candidate.at(problem, population[0]).feasible:
        warnings.append("The evolutionary search found nothing feasible. SLSQP went on from its nearest designs.")
    for found in survey.solved(population[:: max(len(population) // EVOLVED_STARTS, 1)][:EVOLVED_STARTS]):
        survey.add(found)
    after = _continuous_optimum(survey)
    if not (leader and survey.basins[0] is leader[0]):
        after = integer_optimum(after, seed) if integer else after
        if _rank(after, integer) < _rank(before, integer):
            return replace(after, warnings=[*warnings, *after.warnings])
    if after.interrupted:
        raise KeyboardInterrupt
    if before.relaxed.candidate.feasible and not _basin_of(after.relaxed).holds(before.relaxed.candidate):
        after = before if before.relaxed.candidate.rank < after.relaxed.candidate.rank else after
    else:
        after = replace(after, relaxed=before.relaxed)
    return replace(after, best=before.best, complete=before.complete, warnings=[*warnings, *before.warnings])


def _rank(optimum: Optimum, integer: bool) -> tuple[bool, float, float]:
    return integer and not optimum.best.in_integers, *optimum.best.candidate.rank


def _basin_of(solution: Solution) -> Basin:
    return Basin(solution.problem, solution.candidate)


def _continuous_optimum(survey: Survey) -> Optimum:
    """The best few are finished on exact geometry, which may change their order, or show two to be one."""
    problem = survey.problem
    if not survey.basins:
        for each in survey.ranked[:3]:
            found = restore_feasibility(problem, each.point, elastic=True)
            if found.feasible:
                survey.add(solve_locally(problem, found.point))
            else:
                survey.failures.append(found)
    if not survey.basins:
        ranked = survey.ranked
        point = next((each for each in ranked if each.lacks_only_a_value), ranked[0]).point
        nearest = Solution(problem.corrected_at(point), point)
        nearest = nearest if nearest.candidate.lacks_only_a_value else refine_exactly(problem, point)
        return Optimum(nearest, nearest, starts=survey.starts, reached=int(nearest.candidate.feasible))
    finished, rest = _finished_rivals(problem, survey.basins[: MAX_OTHERS + 1])
    in_order = sorted(finished, key=lambda each: each[0].candidate.rank)
    best = in_order[0][0]
    optima = [(each.candidate, reached) for each, reached in in_order if each is best or each.status == "optimal"]
    leader, *others = _distinct(best.problem, [*optima, *_as_estimated(problem, rest)])
    ties = survey.equal_designs() if leader.holds(finished[0][0].candidate) else iter(())
    equals = (refine_exactly(problem, each.point) for each in islice(ties, MAX_OTHERS // 2 + 1))
    listed = [(each.candidate, leader.reached) for each in equals if each.status == "optimal"]
    listed += [(each.best, each.reached) for each in others]
    reached = leader.reached * best.candidate.feasible
    return Optimum(best, best, starts=survey.starts, reached=reached, others=listed[:MAX_OTHERS])


def _finished_rivals(problem: Problem, basins: list[Basin]) -> tuple[list[tuple[Solution, int]], list[Basin]]:
    """Those that may be the best, finished and with the starts that reached them; and the rest."""
    finished, to_beat = [], math.inf
    for basin in basins:
        if problem.costly and basin.best.loss > to_beat:
            break
        solution = refine_exactly(problem, basin.best.point)
        problem = replace(problem, correction=solution.problem.correction)
        finished.append((solution, basin.reached))
        if solution.candidate.feasible:
            to_beat = min(to_beat, solution.candidate.loss + RIVAL * Scales.at(solution.problem, solution.point).loss)
    return finished, basins[len(finished) :]


def _as_estimated(problem: Problem, basins: list[Basin]) -> list[tuple[Candidate, int]]:
    """Those that are true optima of the quick model."""
    optima = solve_all(solve_locally, [(problem, each.best.point) for each in basins])
    return [
        (found, basin.reached)
        for found, basin in zip(optima, basins, strict=True)
        if found.feasible and kkt_conditions(problem, found.point).holds
    ]


def _distinct(problem: Problem, optima: list[tuple[Candidate, int]]) -> list[Basin]:
    """In the order given, each with the starts of all that are the same as it."""
    basins: list[Basin] = []
    for found, reached in optima:
        basin = next((each for each in basins if each.holds(found)), None)
        if basin is None:
            basins.append(basin := Basin(problem, found))
        basin.reached += reached
    return basins


def integer_optimum(continuous: Optimum, seed: int = 0) -> Optimum:
    """The best design in integers, from the continuous optima."""
    relaxed = continuous.relaxed
    problem = relaxed.problem
    if not any(variable.integer for variable in problem.variables) or (
        problem.costly and not relaxed.candidate.feasible
    ):
        return continuous
    integers = IntegerSearch(relaxed, [each for each, _ in continuous.others], seed)
    try:
        integers.run()
    except (KeyboardInterrupt, TooManyBranchesError) as cause:
        interrupted = isinstance(cause, KeyboardInterrupt)
        why = "Interrupted" if interrupted else f"The search for integers stopped after {MAX_NODES:,} branches"
        what = "the best design so far" if integers.best else "the continuous optimum, not in integers"
        warnings = [f"{why}: this is {what}."]
        return replace(
            continuous, best=integers.best or relaxed, complete=False, interrupted=interrupted, warnings=warnings
        )
    optimum = replace(continuous, exhaustive=integers.exhaustive)
    if integers.best is None:
        if not relaxed.candidate.feasible:
            return optimum
        fixed, point = with_integers_fixed(problem, relaxed.point)
        best = refine_exactly(fixed, restore_feasibility(fixed, point, elastic=True).point)
        note = "There is a feasible design, but none in integers: see the continuous optimum."
        if best.candidate.feasible:
            note = "Branching found no design; this one is from rounding."
        return replace(optimum, best=best, complete=not best.candidate.feasible, warnings=[note])
    best = integers.best
    if best.candidate.rank < relaxed.candidate.rank and not _basin_of(relaxed).holds(best.candidate):
        # The integers have come upon a better region than the starts did.
        others = [(relaxed.candidate, optimum.reached)] * (relaxed.status == "optimal") + optimum.others
        relaxed = refine_exactly(problem, solve_locally(problem, best.point).point)
        optimum = replace(optimum, relaxed=relaxed, starts=optimum.starts + 1, reached=1, others=others[:MAX_OTHERS])
    return replace(optimum, best=best)


def _doubts(optimum: Optimum, survey: Survey, solver: Solver) -> Sequence[str]:
    if optimum.exhaustive or optimum.interrupted or not optimum.best.candidate.feasible:
        return []
    cure = "Try other seeds, or --solver global." if solver == "local" else "Try other seeds, or narrower bounds."
    if optimum.reached == 1 and optimum.starts > 1:
        return [f"Only 1 of {optimum.starts} starts reached this optimum, so a better one may have been missed. {cure}"]
    if not survey.settled:
        return [f"After {optimum.starts} starts there still seemed to be optima that none had found. {cure}"]
    return []
