"""Local searches from many starts, until new starts stop finding new optima."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, islice

import numpy as np

from fleetopt.core.progress import Progress
from fleetopt.solve.local import Candidate, solve_locally, solve_roughly
from fleetopt.solve.problem import Problem
from fleetopt.solve.sampling import Sample, best_of_each_basin, spread_round
from fleetopt.solve.scales import ROUNDING, Scales, variable_scales
from fleetopt.solve.together import solve_together
from series60.arrays import Array

SAMPLES = 1_000
"""Designs in one round of sampling."""
ROUND = 12
"""Starts that are taken from one sample, and searched from together."""
FEW_SAMPLES, FEW = 200, 3
"""The same, where they are only to confirm a like problem's optimum."""
SAME_LOSS = 1e-6
"""Over the loss's own variation."""
SAME_PLACE = 1e-3
"""Over the variables' sizes."""
NEAR = 0.02
"""Over the variables' sizes, and as a violation: from here a search of a costly model is taken to end at an optimum
that is known. Searches that stall in a corner of a rule lie about as far apart."""
_ALONG = np.concatenate([np.geomspace(1e-4, 0.05, 8), np.linspace(0.1, 0.9, 9)])


@dataclass(frozen=True)
class Effort:
    patience: int
    """Starts in a row that must find no new optimum."""
    hops: int
    """Rounds of starts near the best design that must fail to better it, if there are several optima."""
    max_starts: int
    max_samples: int
    """To find a design at which the objective has a value."""


def effort_for(problem: Problem) -> Effort:
    """A count and not a time, so that a seed gives the same result on any machine."""
    return Effort(8, 1, 48, 20_000) if problem.costly else Effort(30, 3, 240, 2_000_000)


@dataclass(eq=False)
class Basin:
    """An optimum, or several that are equally good."""

    problem: Problem
    best: Candidate
    reached: int = 0
    ties: list[Candidate] = field(default_factory=list)
    """Other designs with the same loss."""

    def __post_init__(self) -> None:
        self._scales = Scales.at(self.problem, self.best.point)

    def holds(self, found: Candidate) -> bool:
        if self._lies_at(found):
            return True
        gap = abs(found.loss - self.best.loss) - 8 * ROUNDING * abs(self.best.loss)
        return gap <= SAME_LOSS * self._scales.loss and gap <= SAME_LOSS * Scales.at(self.problem, found.point).loss

    def take(self, found: Candidate) -> None:
        better, worse = sorted((self.best, found), key=lambda each: each.loss)
        if not self._lies_at(found):
            self.ties.append(worse)
            if better is found:
                self._scales = Scales.at(self.problem, found.point)
        self.best = better

    def draws(self, trial: Candidate) -> bool:
        """Whether a search at this trial is bound for the optimum, which another has reached before."""
        better = trial.feasible and trial.loss < self.best.loss
        return trial.violation < NEAR and self._lies_at(trial) and not better

    def _lies_at(self, found: Candidate) -> bool:
        within = NEAR if self.problem.costly else SAME_PLACE
        return bool(np.all(np.abs(found.point - self.best.point) <= within * self._scales.sizes))


@dataclass
class Survey:
    """What the starts have found so far, so that Ctrl-C loses none of it."""

    problem: Problem
    starts: int = 0
    basins: list[Basin] = field(default_factory=list)
    """Best first."""
    failures: list[Candidate] = field(default_factory=list)
    settled: bool = False
    """Whether new starts had stopped finding new optima."""

    @property
    def ranked(self) -> list[Candidate]:
        return [each.best for each in self.basins] or sorted(self.failures, key=lambda each: each.rank)

    def add(self, found: Candidate, origin: Basin | None = None) -> bool:
        """Whether it is a new optimum. A start that falls back to the ``origin`` it was drawn round is not counted."""
        if not found.feasible:
            self.failures.append(found)
            self.starts += 1
            return False
        known = next((each for each in self.basins if each.holds(found)), None)
        if known is None or known is not origin:
            self.starts += 1
        if known is None:
            if any(self._slides(found, each.best) for each in self._nearest(found, better=True)):
                return False
            stalled = [each for each in self._nearest(found, better=False) if self._slides(each.best, found)]
            self.basins = [each for each in self.basins if each not in stalled]
            self.basins.append(Basin(self.problem, found, reached=1))
        else:
            known.reached += known is not origin
            known.take(found)
        self.basins.sort(key=lambda each: each.best.loss)
        return known is None

    def _nearest(self, found: Candidate, better: bool) -> list[Basin]:
        """The nearest of the optima that are better, or of those that are not, if there is one."""
        span = np.where(self.problem.upper > self.problem.lower, self.problem.upper - self.problem.lower, 1.0)
        basins = [each for each in self.basins if (each.best.loss < found.loss) == better]
        return sorted(basins, key=lambda each: float(np.linalg.norm((each.best.point - found.point) / span)))[:1]

    def _slides(self, worse: Candidate, better: Candidate) -> bool:
        """Whether a straight way leads from one to the other and never uphill. If so, a search had only stalled."""
        way = Sample.at(self.problem, worse.point + _ALONG[:, None] * (better.point - worse.point))
        return bool(np.all(way.violation == 0) and np.all(way.loss <= worse.loss))

    def explore(self, seed: int, first: Iterable[Array], effort: Effort) -> None:
        """Search from the ``first`` starts, then from the best of each basin of random designs, then round the best."""
        random, progress = np.random.default_rng(seed), Progress("SLSQP")
        if not np.any(self.problem.upper > self.problem.lower):
            self.add(solve_locally(self.problem, self.problem.lower))
            self.settled = True
            return
        idle, starts = 0, chain(first, _sampled_starts(self.problem, random, effort))
        for _ in range(effort.max_starts // ROUND):
            progress.update(f"{self.starts} starts, {len(self.basins)} optima so far")
            for found in self.solved(islice(starts, ROUND)):
                idle = 0 if self.add(found) else idle + 1
            self.settled = idle >= effort.patience and self._expects_no_more(idle, effort)
            if self.settled:
                break
        if effort.hops and (len(self.basins) > 1 or (self.basins and self.failures and not self.problem.costly)):
            self._hop(random, effort)

    def confirm(self, seed: int, known: Array) -> None:
        """Search from a like problem's only optimum and from a few random designs. It is settled if they all agree."""
        sample = Sample.over(self.problem, FEW_SAMPLES, np.random.default_rng(seed))
        for found in self.solved([known, *islice(_leaders(self.problem, sample), FEW)]):
            self.add(found)
        self.settled = len(self.basins) == 1 and not self.failures

    def solved(self, starts: Iterable[Array]) -> Iterator[Candidate]:
        solve = partial(solve_roughly, shortcut=self._known_end) if self.problem.costly else solve_locally
        return (found for _, found in solve_together(solve, [(self.problem, each) for each in starts]))

    def _known_end(self, trials: list[Candidate]) -> Candidate | None:
        return next((each.best for each in self.basins if each.draws(trials[-1])), None)

    def _expects_no_more(self, idle: int, effort: Effort) -> bool:
        """By the Bayesian estimate of the number of optima of Boender and Rinnooy Kan (1987).

        Starts that end infeasible tell nothing of that number, so they only wear out the patience.
        """
        found, ended = len(self.basins), self.starts - len(self.failures)
        if ended > found + 2 and found * (ended - 1) / (ended - found - 2) <= found + 0.5:
            return True
        return idle >= (4 if found else 1.5) * effort.patience

    def _hop(self, random: np.random.Generator, effort: Effort) -> None:
        """Good optima tend to lie near each other, or to share the values of most variables."""
        idle = 0
        for _ in range(effort.max_starts // ROUND):
            origin = self.basins[0]
            sample = Sample.at(self.problem, spread_round(self.problem, origin.best.point, SAMPLES, random))
            for found in self.solved(islice(_leaders(self.problem, sample, origin.best.point), ROUND)):
                self.add(found, origin)
            idle = idle + 1 if self.basins[0] is origin else 0
            if idle >= effort.hops:
                return

    def equal_designs(self) -> Iterator[Candidate]:
        """Designs as good as the best, and parted from it and from each other by worse ones."""
        basin = self.basins[0]
        kept = [basin.best]
        for tie in basin.ties:
            far = variable_scales(self.problem, tie.point) * 10 * SAME_PLACE
            if all(
                np.any(np.abs(tie.point - each.point) > far)
                and not (
                    (half := Candidate.at(self.problem, (tie.point + each.point) / 2)).feasible and basin.holds(half)
                )
                for each in kept
            ):
                kept.append(tie)
                yield tie


def _sampled_starts(problem: Problem, random: np.random.Generator, effort: Effort) -> Iterator[Array]:
    drawn = 0
    while True:
        sample, drawn = Sample.over(problem, SAMPLES, random), drawn + SAMPLES
        if np.isfinite(sample.loss).any() or drawn >= effort.max_samples:
            yield from islice(_leaders(problem, sample), ROUND)


def _leaders(problem: Problem, sample: Sample, known: Array | None = None) -> Iterator[Array]:
    """The best of each basin, by the two orders in turn. A ``known`` optimum leads its own basin, and is left out."""
    neighbours = min(2 * int(np.count_nonzero(problem.upper > problem.lower)) + 2, 12)
    lists = []
    for order in (sample.order, sample.hopeful_order):
        ranked = sample.points[order]
        if known is None:
            leaders = best_of_each_basin(problem, ranked, neighbours)
        else:
            leaders = np.vstack([ranked[:1], best_of_each_basin(problem, np.vstack([known, ranked]), neighbours)[1:]])
        lists.append(list(enumerate(leaders)))
    has_value = {each.tobytes() for each in sample.points[np.isfinite(sample.loss)]}
    in_turn = {point.tobytes(): point for _, point in sorted(chain(*lists), key=lambda each: each[0])}
    return iter([point for key, point in in_turn.items() if key in has_value] or in_turn.values())
