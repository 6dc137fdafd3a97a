"""The best design in integers: by trying all where they are few, and else by rounding, branching and neighbours."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations, product

import numpy as np
from numpy.typing import NDArray

from fleetopt.core.progress import Progress
from fleetopt.solve.branching import TooManyBranchesError, integer_leaves, solve_branch, with_integers_fixed
from fleetopt.solve.local import Candidate, solve_roughly
from fleetopt.solve.problem import CHUNK, Problem
from fleetopt.solve.sampling import Sample, spread_over
from fleetopt.solve.scales import ROUNDING, Scales
from fleetopt.solve.solution import Solution, refine_exactly
from fleetopt.solve.starts import NEAR, Basin
from fleetopt.solve.together import solve_all
from series60.arrays import Array

GAP = 1e-6
"""A branch is dropped unless it promises this fraction of the loss's variation more than the best design."""
MAX_SCORES = 20_000_000
"""Designs times constraints that are scored one by one, where every free variable is an integer."""
MAX_COMBINATIONS = 128
"""Of the integers, for each of which the other variables are optimised."""
COSTLY = 30
"""A model with a hull is allowed this many times fewer of each."""
SAMPLES = 1_000
DESCENTS = 10
MAX_MOVES = 200
PAIRS, REACH = 2, 0.1
"""Of opposite starts round a design in integers, and the most that they change each variable by, as a fraction."""
RIVAL_TRIALS = 10
"""Within which a search from one of those starts must promise to be better."""
TRIALS = 6
"""Within which a neighbour must promise to be better, in a costly model, where branching has ruled her out before."""


def _given_up(to_beat: float, trials: list[Candidate]) -> Candidate | None:
    """The last trial, marked as no optimum, if the search has had its chance."""
    last = trials[-1]
    return Candidate(last.point, last.loss, math.inf) if len(trials) >= TRIALS and last.loss > to_beat else None


def _rival_of(known: Basin, problem: Problem, start: Array) -> Candidate:
    """The optimum from a start, or the known one if the search is bound for it, or has long found nothing better."""
    steps = itertools.count(1)

    def shortcut(trials: list[Candidate]) -> Candidate | None:
        last, best = trials[-1], known.best
        is_better = last.violation < NEAR and last.loss < best.loss
        is_late = next(steps) >= RIVAL_TRIALS and best.feasible and not is_better
        return best if is_late or known.draws(last) else None

    return solve_roughly(problem, start, shortcut)


class IntegerSearch:
    """``best`` is kept up to date, so that it can be reported whenever the search is cut short."""

    def __init__(self, relaxed: Solution, others: Sequence[Candidate] = (), seed: int = 0) -> None:
        """``others`` are further continuous optima, near which the best integers may lie."""
        self.best: Solution | None = None
        self.exhaustive = False
        """Whether every design that there is has been scored."""
        self._problem, self._roots = relaxed.problem, [relaxed.candidate, *others]
        self._random, self._cutoff = np.random.default_rng(seed), math.inf
        problem = relaxed.problem
        self._of_jumps: Array = np.where(relaxed.exact.jumps, problem.correction, 0.0)
        self._integer = np.array([each.integer for each in problem.variables])
        self._low = np.where(self._integer, np.ceil(problem.lower), problem.lower)
        self._high = np.where(self._integer, np.floor(problem.upper), problem.upper)
        self._counts = [int(span) + 1 for span in (self._high - self._low) * self._integer]
        self._mixed = bool(np.any((problem.upper > problem.lower) & ~self._integer))
        self._tried: dict[bytes, Candidate] = {}
        self._finished: set[bytes] = set()
        self._nearby: Problem = problem
        """The problem as it was last corrected, by which neighbours are compared."""

    def run(self) -> None:
        count, costly = math.prod(self._counts), self._problem.costly
        scores = count * (len(self._of_jumps) + 1)
        if not self._mixed and scores <= MAX_SCORES / (COSTLY if costly else 1):
            self._score_all(count)
        elif self._mixed and count <= MAX_COMBINATIONS / (COSTLY if costly else 1):
            points = np.where(self._integer, self._numbered(np.arange(count, dtype=np.intp)), self._roots[0].point)
            self._offer(min(self._completed(points), key=lambda each: each.rank))
            self._branch()
        else:
            if not costly:
                self._descend_from_samples()
            try:
                self._branch()
            except TooManyBranchesError:
                self._try_neighbours()
                raise
            if not (costly and self.best):
                self._try_neighbours()

    def _try_neighbours(self) -> None:
        """Of the best design or, if branching found none, of the continuous optimum when it is rounded."""
        self._offer(self._descend(self.best.candidate if self.best else self._completed([self._roots[0].point])[0]))

    def _branch(self) -> None:
        roots = [each for each in self._roots if each.feasible]
        for leaf in integer_leaves(self._problem, roots, lambda: self._cutoff):
            self._offer(self._best_near(leaf) if self._problem.costly and self._mixed else leaf)

    @property
    def _corrected(self) -> bool:
        return self._nearby is not self._problem

    def _best_near(self, leaf: Candidate) -> Candidate:
        """One exact evaluation corrects the model for a design and her neighbours, so only the best is finished."""
        if not (self._corrected and (tried := self._tried.get(self._key(leaf.point))) and tried.feasible):
            self._nearby, self._tried = self._problem.corrected_at(point := self._as_estimated(leaf.point)), {}
            return self._descend(self._completed([point])[0])
        return self._descend(tried)

    def _as_estimated(self, point: Array) -> Array:
        """The quick model's own optimum with these integers, from a few starts, as a flat ridge may have several.

        Real tanks ripple the exact margins, so where a finish ends depends on where it begins. This is the same place
        by whatever way the search has come.
        """
        fixed, start = with_integers_fixed(replace(self._problem, correction=self._of_jumps), point)
        near = Basin(fixed, solve_roughly(fixed, start))
        shifts = np.random.default_rng(0).uniform(-REACH, REACH, (PAIRS, len(start)))
        starts = np.clip(start * (1 + np.vstack([shifts, -shifts])), fixed.lower, fixed.upper)
        others = solve_all(partial(_rival_of, near), [(fixed, each) for each in starts])
        found = min([near.best, *others], key=lambda each: each.rank)
        return found.point if found.feasible else start

    def _offer(self, found: Candidate) -> None:
        """Finish it on exact geometry, and keep it if it is the best yet."""
        if not found.feasible or found.loss >= (self.best.candidate.loss if self.best else math.inf):
            return
        if (key := self._key(found.point)) in self._finished and self._problem.costly:
            return
        self._finished.add(key)
        solution = refine_exactly(*with_integers_fixed(self._nearby, found.point))
        if solution.candidate.feasible and (self.best is None or solution.candidate.loss < self.best.candidate.loss):
            loss, variation = solution.candidate.loss, Scales.at(self._problem, solution.point).loss
            self.best, self._cutoff = solution, loss - GAP * variation - 4 * ROUNDING * abs(loss)

    def _numbered(self, numbers: NDArray[np.intp]) -> Array:
        """The combinations of integers that have these places in the list of all."""
        points = np.tile(self._low, (len(numbers), 1))
        for column, count in enumerate(self._counts):
            if count > 1:
                numbers, digit = np.divmod(numbers, count)
                points[:, column] += digit
        return points

    def _score_all(self, count: int) -> None:
        progress = Progress("Integers")
        for first in range(0, count, 10 * CHUNK):
            progress.update(f"{first:,} of {count:,} designs")
            sample = Sample.at(
                self._problem, self._numbered(np.arange(first, min(first + 10 * CHUNK, count), dtype=np.intp))
            )
            feasible = np.flatnonzero(sample.violation == 0)
            while len(feasible):  # The closer look at the best may fail it.
                row = feasible[sample.loss[feasible].argmin()]
                if self.best is not None and sample.loss[row] >= self.best.candidate.loss:
                    break
                self._offer(Candidate.at(self._problem, sample.points[row]))
                feasible = feasible[feasible != row]
        self.exhaustive = True

    def _descend_from_samples(self) -> None:
        points = self._rounded(spread_over(self._problem.lower, self._problem.upper, SAMPLES, self._random))
        best = points[Sample.at(self._problem, points).order[:DESCENTS]]
        starts = self._completed([*(root.point for root in self._roots), *best])
        starts.sort(key=lambda each: each.rank)
        self._offer(starts[0])
        for start in starts[: 3 if self._mixed else None]:
            self._offer(self._descend(start))

    def _rounded(self, points: Array) -> Array:
        return np.asarray(np.clip(np.where(self._integer, points.round(), points), self._low, self._high) + 0.0)

    def _key(self, point: Array) -> bytes:
        return bytes(self._rounded(point)[self._integer].tobytes())

    def _completed(self, points: Iterable[Array], to_beat: float = math.inf) -> list[Candidate]:
        """Each with its integers rounded, and the other variables optimised. None is solved twice."""
        tasks = [with_integers_fixed(self._nearby, each) for each in points]
        keys = [self._key(start) for _, start in tasks]
        new = {key: task for key, task in zip(keys, tasks, strict=True) if key not in self._tried}
        solve: Callable[[Problem, Array], Candidate] = solve_branch
        if self._problem.costly or not self._mixed:
            solve = partial(solve_roughly, shortcut=partial(_given_up, to_beat))
        self._tried.update(zip(new, solve_all(solve, list(new.values())), strict=True))
        return [self._tried[key] for key in dict.fromkeys(keys)]

    def _descend(self, here: Candidate) -> Candidate:
        """Move to the best neighbour for as long as it is better."""
        for _ in range(MAX_MOVES):
            points = self._neighbours(here.point)
            if self._mixed:
                found = self._completed(points, here.loss if here.feasible and self._corrected else math.inf)
            else:
                found = [
                    Candidate.at(self._problem, each) for each in points[Sample.at(self._problem, points).order[:1]]
                ]
            if not found or (best := min(found, key=lambda each: each.rank)).rank >= here.rank:
                break
            here = best
        return here

    def _neighbours(self, point: Array) -> Array:
        points = self._rounded(point + np.array([0 * point, *self._moves()]))
        return np.unique(points[np.any(points != point, axis=1)], axis=0)

    def _moves(self) -> Iterator[Array]:
        """One integer up or down. Where a move is cheap, also two at once, and one by a long way."""
        units = np.eye(len(self._counts))[np.array(self._counts) > 1]
        lengths = [1] if self._mixed else np.unique(np.geomspace(1, max(self._counts), 20).round())
        for unit, length, sign in product(units, lengths, (1, -1)):
            yield sign * length * unit
        if not self._problem.costly and len(units) <= (5 if self._mixed else 100):
            for (one, other), first, second in product(combinations(units, 2), (1, -1), (1, -1)):
                yield first * one + second * other
