"""The trade-off between objectives: NSGA-II finds the front, and SLSQP puts chosen points exactly on it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from criteria import at_most
from fleetopt.core.progress import Progress
from fleetopt.solve.evolution import POPULATION, evolve_front, losses
from fleetopt.solve.local import solve_locally
from fleetopt.solve.problem import Design, Evaluation, Model, Problem, Sense
from fleetopt.solve.search import Optimum, integer_optimum, search
from fleetopt.solve.solution import Solution, refine_exactly
from series60.arrays import Array, Value

Objectives = Sequence[tuple[str, Sense]]
TIE_BREAK = 1e-3
"""The weight of the other objectives, so that none is left worse than it need be."""
SAME = 1e-5
"""Objectives that differ by less than this fraction of their range are equal."""
_BLEND = "blend of objectives"


@dataclass(frozen=True)
class _Blended:
    """A model with one objective in the lead, the others to break ties, and a ceiling on the loss of some."""

    model: Model
    objectives: Objectives
    lead: int
    ceilings: dict[int, float]
    spans: Array

    def __call__(self, design: Design, exact: bool) -> Evaluation:
        evaluation = self.model(design, exact)
        blend: Value = 0.0
        for index, (name, sense) in enumerate(self.objectives):
            ceiling, span = self.ceilings.get(index), float(self.spans[index])
            if name in evaluation.epigraphs and sense == "max" and index != self.lead:
                evaluation.constraints += [] if ceiling is None else evaluation.epigraphs[name](-ceiling)
                continue
            loss = evaluation.quantities[name] * (1 if sense == "min" else -1)
            blend = blend + loss / span * (1.0 if index == self.lead else TIE_BREAK if self.ceilings else TIE_BREAK**2)
            evaluation.constraints += [] if ceiling is None else [at_most(name, loss, ceiling, "", scale=span)]
        evaluation.quantities[_BLEND] = blend
        return evaluation


def front_candidates(
    problem: Problem, objectives: Objectives, count: int, seed: int, integer: bool
) -> Iterator[Solution]:
    """Up to ``count`` designs on the front, finished on exact geometry, its ends first.

    If nothing is feasible, the one design is the nearest.
    """
    ends = []
    for name, sense in objectives:
        optimum = search(replace(problem, objective=name, sense=sense), seed, integer=False)
        if optimum.interrupted:
            raise KeyboardInterrupt
        ends.append(optimum.best)
    feasible = [each for each in ends if each.candidate.feasible]
    if not feasible:
        yield ends[0]
        return
    corners = np.array([(each if each.candidate.feasible else feasible[0]).point for each in ends])
    corrected_at = replace(problem, correction=feasible[0].problem.correction)
    at_corners = losses(corrected_at.evaluate(corners).quantities, objectives, len(corners))
    spans = np.maximum(np.ptp(at_corners, axis=0), 1e-3 * np.abs(at_corners).max(axis=0) + 1e-12)

    def polished(start: Array, lead: int, ceilings: dict[int, float]) -> Solution:
        blended = Problem(_Blended(problem.model, objectives, lead, ceilings, spans), problem.variables, _BLEND, "min")
        relaxed = refine_exactly(blended, solve_locally(blended.corrected_at(start), start).point)
        optimum = integer_optimum(Optimum(relaxed, relaxed)) if integer else None
        if optimum and optimum.interrupted:
            raise KeyboardInterrupt
        return optimum.best if optimum else relaxed

    progress = Progress("Front")
    for lead, corner in enumerate(corners):
        yield polished(corner, lead, {})
    if np.all(problem.upper == problem.lower):
        return
    # The feasible region is thin, and a random population would spend its generations in finding it.
    blends = np.random.default_rng(seed).dirichlet(np.ones(len(corners)), POPULATION - len(corners)) @ corners
    *_, evolved = evolve_front(corrected_at, objectives, np.vstack([corners, blends]), seed)
    points = np.vstack([evolved, blends]) if len(evolved) < count else evolved
    values = losses(corrected_at.evaluate(points).quantities, objectives, len(points))
    lead = next(index for index, (name, _) in enumerate(objectives) if name not in feasible[0].exact.epigraphs)
    for step, index in enumerate(_spread(values / spans, at_corners / spans, count - len(corners))):
        progress.update(f"point {step + len(corners) + 1} of {count}")
        yield polished(
            points[index], lead, {other: level for other, level in enumerate(values[index].tolist()) if other != lead}
        )


def _spread(values: Array, taken: Array, count: int) -> Iterator[int]:
    """Rows that are each as far as can be from those before them."""
    distance = np.nan_to_num(np.linalg.norm(values[:, None] - taken, axis=2).min(axis=1))
    for _ in range(count):
        if distance[index := int(distance.argmax())] <= SAME:
            return
        yield index
        distance = np.fmin(distance, np.linalg.norm(values - values[index], axis=1))


def non_dominated(values: Array) -> list[int]:
    """The rows of losses that no other is as good as in every column, ordered by the first. Of equals, one stays."""
    slack = SAME * np.maximum(np.ptp(values, axis=0), 1e-2 * np.abs(values).max(axis=0))
    kept: list[int] = []
    for index in np.lexsort(values.T[::-1]).tolist():
        if not any(np.all(values[other] <= values[index] + slack) for other in kept):
            kept = [other for other in kept if not np.all(values[index] <= values[other] + slack)] + [index]
    return kept
