"""The whole search: several starts, the best of them finished exactly, then integers."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from fleetopt.core.progress import Progress
from fleetopt.solve.branching import MAX_NODES, TooManyBranchesError, better_integer_designs, with_integers_fixed
from fleetopt.solve.local import Candidate, best_samples, restore_feasibility, solve_locally
from fleetopt.solve.problem import Problem
from fleetopt.solve.solution import Solution, Status, refine_exactly
from series60.arrays import Array

Solver = Literal["local", "global"]
STARTS = 6
SAMPLES = 300


@dataclass(frozen=True)
class Optimum:
    best: Solution
    relaxed: Solution
    """The continuous optimum. It is ``best`` itself if integers were not asked for, or not reached."""
    complete: bool = True
    """False if the search was cut short."""
    interrupted: bool = False
    warnings: list[str] = field(default_factory=list)

    @property
    def status(self) -> Status:
        return self.best.status if self.complete else "not_converged"


def search(problem: Problem, seed: int = 0, solver: Solver = "local", integer: bool = True) -> Optimum:
    """The best design. Ctrl-C ends the search, and the best so far is returned."""
    found: list[Candidate] = []
    warnings: list[str] = []
    try:
        explore = _evolved if solver == "global" and np.any(problem.upper > problem.lower) else _sampled
        for candidate in explore(problem, seed, warnings):
            found.append(candidate)  # One by one, so that Ctrl-C loses none.
        relaxed = _refined(problem, found)
    except KeyboardInterrupt:
        if not found:
            raise
        point = min(found, key=lambda each: each.rank).point
        so_far = Solution(problem.corrected_at(point), point)
        note = "Interrupted: this is the best design so far, and its counts need not be integers."
        return Optimum(so_far, so_far, complete=False, interrupted=True, warnings=[note])
    return integer_optimum(relaxed, warnings) if integer else Optimum(relaxed, relaxed, warnings=warnings)


def integer_optimum(relaxed: Solution, warnings: list[str]) -> Optimum:
    """The best design in integers, from the continuous optimum."""
    best = relaxed
    if not relaxed.candidate.feasible or not any(variable.integer for variable in relaxed.problem.variables):
        return Optimum(best, relaxed, warnings=warnings)
    try:
        for solution in better_integer_designs(relaxed):
            best = solution
    except (KeyboardInterrupt, TooManyBranchesError) as cause:
        interrupted = isinstance(cause, KeyboardInterrupt)
        why = "Interrupted" if interrupted else f"The search for integers stopped after {MAX_NODES:,} branches"
        what = "the continuous optimum, not in integers" if best is relaxed else "the best design so far"
        return Optimum(best, relaxed, False, interrupted, [*warnings, f"{why}: this is {what}."])
    if best is relaxed:
        best = _nearest_integer(relaxed)
        if best.candidate.feasible:
            return Optimum(
                best, relaxed, False, warnings=[*warnings, "Branching found no design; this one is from rounding."]
            )
        warnings = [*warnings, "There is a feasible design, but none in integers: see the continuous optimum."]
    elif best.candidate.loss < relaxed.candidate.loss - 1e-6 * abs(relaxed.candidate.loss):
        # Branching has come upon a better region than the starts did.
        relaxed = refine_exactly(relaxed.problem, solve_locally(relaxed.problem, best.point).point)
    return Optimum(best, relaxed, warnings=warnings)


def _sampled(problem: Problem, seed: int, warnings: list[str]) -> Iterator[Candidate]:
    """Local optima from the study's start, and from the most nearly feasible of many random designs."""
    samples = best_samples(problem, SAMPLES, np.random.default_rng(seed))[: STARTS - 1]
    yield from _local_optima(problem, [problem.start, *(each.point for each in samples)])


def _evolved(problem: Problem, seed: int, warnings: list[str]) -> Iterator[Candidate]:
    """The best of each generation, and then the local optima near members of the last."""
    from fleetopt.solve.evolution import evolve

    for population in evolve(problem, seed):
        yield (best := Candidate.at(problem, population[0]))
    if not best.feasible:
        warnings.append("The evolutionary search found nothing feasible. SLSQP went on from its nearest designs.")
    yield from _local_optima(problem, list(population[:: max(len(population) // STARTS, 1)][:STARTS]))


def _local_optima(problem: Problem, starts: list[Array]) -> Iterator[Candidate]:
    progress = Progress("SLSQP")
    for index, start in enumerate(starts, start=1):
        progress.update(f"start {index} of {len(starts)}")
        yield solve_locally(problem, start)


def _refined(problem: Problem, found: list[Candidate]) -> Solution:
    ranked = sorted(found, key=lambda each: each.rank)
    if not ranked[0].feasible:
        restored = [restore_feasibility(problem, each.point, elastic=True) for each in ranked[:3]]
        ranked = sorted([*restored, ranked[0]], key=lambda each: each.rank)
    return refine_exactly(problem, ranked[0].point)


def _nearest_integer(relaxed: Solution) -> Solution:
    problem, point = with_integers_fixed(relaxed.problem, relaxed.point)
    return refine_exactly(problem, restore_feasibility(problem, point, elastic=True).point)
