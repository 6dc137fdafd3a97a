"""The trade-off between objectives: its ends, a rough front between them, and chosen points put exactly on it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from criteria import at_most
from fleetopt.core.progress import Progress
from fleetopt.solve.evolution import POPULATION, evolve_front, losses
from fleetopt.solve.local import solve_locally
from fleetopt.solve.problem import Design, Evaluation, Model, Problem, Sense
from fleetopt.solve.sampling import spread_over
from fleetopt.solve.scales import ROUNDING, Scales
from fleetopt.solve.search import Optimum, integer_optimum, search
from fleetopt.solve.solution import Solution, refine_exactly
from fleetopt.solve.starts import Effort, Survey
from series60.arrays import Array, Value

Objectives = Sequence[tuple[str, Sense]]
TIE_BREAK = 1e-3
"""The weight of the other objectives, so that none is left worse than it need be."""
SAME = 1e-5
"""Objectives that differ by less than this fraction of their range are equal."""
SCOUTS = 12
"""Levels of the other objectives at which each one is searched for afresh, so that no branch is missed."""
_EFFORT = Effort(patience=0, hops=1, max_starts=12, max_samples=0)
_BLEND = "blend of objectives"


@dataclass(frozen=True)
class _Blended:
    """A model with one objective in the lead, the others to break ties, and a ceiling on the loss of some."""

    model: Model
    objectives: Objectives
    lead: int
    ceilings: dict[int, float]
    origin: Array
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
            blend = blend + (loss - self.origin[index]) / span * (1.0 if index == self.lead else TIE_BREAK)
            evaluation.constraints += [] if ceiling is None else [at_most(name, loss, ceiling, "", scale=span)]
        evaluation.quantities[_BLEND] = blend
        return evaluation


class Front:
    """The search for a front. Each point is the best in one objective, with a ceiling on the others."""

    def __init__(self, problem: Problem, objectives: Objectives, seed: int, integer: bool) -> None:
        self._objectives, self._seed, self._integer = objectives, seed, integer
        self.ends: list[Optimum] = []
        """The best in each objective by itself."""
        for name, sense in objectives:
            self.ends.append(
                _uninterrupted(search(replace(problem, objective=name, sense=sense), seed, integer=integer))
            )
        usable = [each for each in self.ends if each.best.candidate.feasible]
        self._bests = [each.best if each.best.candidate.feasible else usable[0].best for each in self.ends if usable]
        first = (self._bests or [self.ends[0].best])[0]
        self._problem = replace(problem, correction=first.problem.correction)
        self._leads = [index for index, (name, _) in enumerate(objectives) if name not in first.exact.epigraphs]
        self._origin, self._spans = np.zeros(len(objectives)), np.ones(len(objectives))

    def candidates(self, count: int) -> Iterator[Solution]:
        """Up to ``count`` designs, finished on exact geometry, the ends first. None, if nothing is feasible."""
        if not self._bests:
            return
        self._measure(self._bests)
        ends = []
        for index, best in enumerate(self._bests):
            ends.append(self._end(index, best))
            yield ends[-1]
        if np.all(self._problem.upper == self._problem.lower):
            return
        self._measure(ends)
        corners = np.array([each.point for each in ends])
        points = self._rough_front(corners, count)
        values, progress, lead = self._losses(points), Progress("Front"), self._leads[0]
        chosen = _spread(values / self._spans, self._losses(corners) / self._spans, count - len(ends))
        for step, row in enumerate(chosen, start=len(ends) + 1):
            progress.update(f"point {step} of {count}")
            ceilings = {other: level for other, level in enumerate(values[row].tolist()) if other != lead}
            yield self._finished(self._blended(lead, ceilings), points[row])

    @property
    def variations(self) -> Array:
        """Of each objective: its range over the ends, or a tenth of its change with the variables' own sizes."""
        return np.maximum(self._spans, [0.1 * Scales.at(each.problem, each.point).loss for each in self._bests])

    def _losses(self, points: Array) -> Array:
        return losses(self._problem.evaluate(points).quantities, self._objectives, len(points))

    def _measure(self, ends: list[Solution]) -> None:
        """Each objective is measured from its best, by its range over the ends."""
        values = np.nan_to_num(self._losses(np.array([each.point for each in ends])))
        least = np.array([1e-3 * Scales.at(each.problem, each.point).loss for each in self._bests])
        self._origin, spans = values.min(axis=0), np.maximum(np.ptp(values, axis=0), least)
        self._spans = np.where(spans > 0, spans, 1.0)

    def _end(self, index: int, best: Solution) -> Solution:
        """Of the designs that are best in one objective, the best in the others."""
        lead = next((each for each in self._leads if each != index), None)
        if lead is None:
            return best
        blended = self._blended(lead, {index: best.candidate.loss})
        if blended.costly:  # Branching again, along the very edge of what is feasible, would take most of the time.
            blended = replace(blended, variables=best.problem.variables)
        found = self._finished(blended, best.point)
        before, after = (losses(each.exact.quantities, self._objectives, 1)[0] for each in (best, found))
        changes = (before - after) / self._spans
        # At a smooth end, a limit that is missed by a hair buys about the square root of that in the others.
        least = min(max(np.sqrt(10 * np.maximum(-found.margins, 0.0).sum()), SAME), TIE_BREAK)
        gains = np.any(changes > least) or not np.isfinite(before).all()
        return found if gains and found.candidate.feasible and found.in_integers >= best.in_integers else best

    def _rough_front(self, corners: Array, count: int) -> Array:
        problem, random = self._problem, np.random.default_rng(self._seed)
        known = corners
        if not problem.costly:
            known = np.vstack([corners, *self._scouted(self._losses(corners), corners, random)])
        # The feasible region may be thin, and a random population would spend its generations in finding it.
        pairs = known[random.integers(len(known), size=(2, POPULATION))]
        blends = pairs[0] + random.random((POPULATION, 1)) * (pairs[1] - pairs[0])
        wild = spread_over(problem.lower, problem.upper, 0 if problem.costly else POPULATION, random)
        *_, evolved = evolve_front(problem, self._objectives, np.vstack([known, blends, wild]), self._seed)
        points = np.vstack([known, evolved])
        points = points[np.isfinite(self._losses(points)).all(axis=1)]
        points = points[non_dominated(self._losses(points))] if len(points) else points
        return np.vstack([points, blends]) if len(points) < count else points

    def _scouted(self, at_corners: Array, corners: Array, random: np.random.Generator) -> Iterator[Array]:
        starts, steps = list(corners), (np.arange(SCOUTS) + 0.5) / SCOUTS
        for lead, step in product(self._leads, steps):
            others = np.arange(len(corners)) != lead
            levels = step * at_corners[lead] + (1 - step) * random.dirichlet(np.ones(others.sum())) @ at_corners[others]
            blended = self._blended(lead, {each: levels[each] for each in np.flatnonzero(others).tolist()})
            survey = Survey(blended)
            survey.explore(int(random.integers(2**32)), starts, replace(_EFFORT, hops=0))
            if survey.basins:
                starts = [*corners, survey.ranked[0].point]
                yield starts[-1]

    def _blended(self, lead: int, ceilings: dict[int, float]) -> Problem:
        model = _Blended(self._problem.model, self._objectives, lead, ceilings, self._origin, self._spans)
        return Problem(model, self._problem.variables, _BLEND, "min", costly=self._problem.costly)

    def _finished(self, blended: Problem, start: Array) -> Solution:
        corrected = blended.corrected_at(start)
        if blended.costly:
            point = solve_locally(corrected, start).point
        else:
            survey = Survey(corrected)
            survey.explore(self._seed, [start], _EFFORT)
            point = survey.ranked[0].point
        relaxed = refine_exactly(blended, point)
        if not (self._integer and any(each.integer and each.upper > each.lower for each in blended.variables)):
            return relaxed
        return _uninterrupted(integer_optimum(Optimum(relaxed, relaxed), self._seed)).best


def _uninterrupted(optimum: Optimum) -> Optimum:
    if optimum.interrupted:
        raise KeyboardInterrupt
    return optimum


def _spread(values: Array, taken: Array, count: int) -> list[int]:
    """Up to ``count`` rows, chosen so that every row is near one of them or of those ``taken``."""
    apart = np.nan_to_num(np.linalg.norm(values[:, None] - values, axis=2))
    to_taken = np.nan_to_num(np.linalg.norm(values[:, None] - taken, axis=2).min(axis=1))
    chosen: list[int] = []

    def distances(rows: list[int]) -> Array:
        return np.asarray(np.min([to_taken, *apart[rows]], axis=0))

    while len(chosen) < count and len(values) and distances(chosen).max() > SAME:
        chosen.append(int(distances(chosen).argmax()))
    # Taking the farthest each time leaves some gaps twice as wide as others. Each row moves to where it serves best.
    for _, place in product(range(10), range(len(chosen))):
        rest = distances(chosen[:place] + chosen[place + 1 :])
        chosen[place] = int((np.minimum(apart, rest) ** 4).sum(axis=1).argmin())
    return chosen


def non_dominated(values: Array, spans: Value = 0.0) -> list[int]:
    """The rows of losses that no other is as good as in every column, ordered by the first. Of equals, one stays.

    ``spans`` are the objectives' variations, where the rows may differ by no more than the solver's errors.
    """
    slack = SAME * np.maximum(np.ptp(values, axis=0), spans) + 4 * ROUNDING * np.abs(values).max(axis=0)
    kept: list[int] = []
    for index in np.lexsort(values.T[::-1]).tolist():
        if not np.all(values[kept] <= values[index] + slack, axis=1).any():
            beaten = np.all(values[index] <= values[kept] + slack, axis=1)
            kept = [other for other, lost in zip(kept, beaten, strict=True) if not lost] + [index]
    return kept
