"""The global optimum, by branch and bound on the diagonal form."""

import heapq
import math
import time
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from fleetopt.cargo.bulk import local
from fleetopt.cargo.bulk.problem import CargoProblem
from fleetopt.cargo.bulk.relaxation import Region, Relaxation
from fleetopt.core.progress import Progress
from fleetopt.solve.bounding import Solution
from series60.arrays import Array

GAP = 1e-6
"""An optimum is proven when no loading can earn more than this fraction above it."""
PRUNING_GAP = GAP / 2
LOCAL_SEARCH_EVERY = 32
TANGENTS_INHERITED = 4
NEAREST_SPLIT = 0.2
"""No split comes nearer than this fraction of a span to its end, so that every span shrinks."""
NOISE = 1e-9
"""An error in KG (m) below which the linear programs cannot tell."""


@dataclass(frozen=True)
class Optimum:
    masses: Array | None
    """The best loading found, if there is any."""
    revenue: float
    upper_bound: float
    """No loading earns more. Like the revenue, it is −∞ where none is feasible."""
    regions: int
    """How many were bounded."""

    @property
    def settled(self) -> bool:
        """Whether this is proven: that the loading is the best, or that there is none."""
        return self.upper_bound <= self.revenue * (1 + GAP)


@dataclass
class Budget:
    """What one search, or several between them, may spend. The deadline is on the clock ``time.monotonic``."""

    deadline: float = math.inf
    regions: float = math.inf

    @property
    def late(self) -> bool:
        return time.monotonic() >= self.deadline

    @property
    def spent(self) -> bool:
        return self.regions <= 0 or self.late


def maximise(problem: CargoProblem, budget: Budget | None = None, known: Array | None = None) -> Optimum:
    """The best-paying loading or, once the budget is spent, the best so far. One region is bounded in any case.

    A good ``known`` loading shortens the search.
    """
    search = _Search(problem)
    search.offer(problem.bounds[0])
    if known is not None:
        search.offer(known)
    return search.run(budget or Budget())


@dataclass(order=True)
class _Node:
    priority: tuple[float, int]
    """The highest bound first, and among equals the oldest."""
    region: Region = field(compare=False)
    tangents: list[Array] = field(compare=False)

    @property
    def bound(self) -> float:
        return -self.priority[0]


class _Search:
    def __init__(self, problem: CargoProblem) -> None:
        self.problem, self.relaxation = problem, Relaxation(problem)
        self.best: Array | None = None
        self.revenue = -math.inf
        self.set_aside = -math.inf
        """The highest bound among the regions that are no longer searched."""
        self.regions = 0

    def run(self, budget: Budget) -> Optimum:
        progress = Progress("Branch and bound")
        nodes = [_Node((-float(self.problem.freight @ self.problem.bounds[1]), 0), self.relaxation.root, [])]
        while nodes and self._promising(nodes[0].bound) and not (self.regions and budget.spent):
            budget.regions -= 1
            node = heapq.heappop(nodes)
            progress.update(f"{self.regions:,} regions, revenue from {max(self.revenue, 0):,.0f} to {node.bound:,.0f}")
            try:
                for child in self._explore(node):
                    heapq.heappush(nodes, child)
            except FloatingPointError:  # The region stays in the reported gap.
                self.set_aside = max(self.set_aside, node.bound)
        bound = max(self.revenue, self.set_aside, *(node.bound for node in nodes[:1]))
        if self.best is not None:
            self.best = local.min_ballast(self.problem, self.best)
        return Optimum(self.best, self.revenue, bound, self.regions)

    def offer(self, masses: Array) -> bool:
        """Keep a loading if it is the best so far."""
        revenue = float(self.problem.freight @ masses)
        if better := revenue > self.revenue and self.problem.allows(masses):
            self.best, self.revenue = masses, revenue
        return better

    def _promising(self, bound: float) -> bool:
        return bound > self.revenue * (1 + PRUNING_GAP)

    def _explore(self, node: _Node) -> list[_Node]:
        relaxation, form = self.relaxation, self.relaxation.form
        self.regions += 1
        tangents = node.tangents if self.best is None else [*node.tangents, form.totals(self.best)]
        region = relaxation.narrowed(node.region)
        if region is None or (solution := relaxation.solve(region, tangents)) is None:
            return []
        bound, parts = min(solution.bound, node.bound), self._parts(region, solution)
        early = self.regions.bit_count() == 1
        if self._promising(bound):
            self._try_near(solution, climb=early or not parts or self.regions % LOCAL_SEARCH_EVERY == 0)
        if not (parts and self._promising(bound)):
            self.set_aside = max(self.set_aside, bound)
            return []
        tangents = [*node.tangents, solution.point[relaxation.totals]]
        kept = tangents if len(parts) == 1 else tangents[-TANGENTS_INHERITED:]
        return [_Node((-bound, self.regions), self._worth_searching(part, region, solution), kept) for part in parts]

    def _try_near(self, solution: Solution, climb: bool) -> None:
        """Offer the relaxed loading, with its units rounded down, and the local optimum near it."""
        masses = local.on_bounds(self.problem, solution.point[self.relaxation.masses])
        masses = self.problem.whole(masses, masses)[1]
        if self.offer(masses) or climb:
            self.offer(local.best_paying(self.problem, local.topped_up(self.problem, masses)))

    def _worth_searching(self, part: Region, solved: Region, solution: Solution) -> Region:
        """A variable can leave its bound only until its reduced gain has used up the gap."""
        room = (solution.bound - self.revenue) / np.maximum(np.abs(solution.reduced_costs), 1e-100)
        return Region(
            np.where(solution.reduced_costs > 0, np.maximum(part.low, solved.high - room), part.low),
            np.where(solution.reduced_costs < 0, np.minimum(part.high, solved.low + room), part.high),
        )

    def _parts(self, region: Region, solution: Solution) -> list[Region]:
        """Two regions that repair the relaxation's worst fault; the same one if a tangent will; none if it has none."""
        point, masses = solution.point, solution.point[self.relaxation.masses]
        error, variable = self._worst_term(region, point)
        above, below = self.problem.whole(masses, masses)
        broken = np.minimum(above - masses, masses - below) * (above > below)
        negligible = error <= NOISE * point[self.relaxation.displacement]
        # The two faults are compared by what they earn or, where neither earns anything, by their moments.
        by_units = (float((broken * self.problem.freight).max()), broken.max() * np.ptp(self.problem.hold.heights))
        if broken.any() and (negligible or (error * solution.prices[0], error) <= by_units):
            cargo = int(broken.argmax())
            return region.split(cargo, below[cargo], above[cargo])
        if negligible:
            return []
        if variable is None:
            return [region]
        low, high = region.low[variable], region.high[variable]
        at = np.clip(point[variable], low + NEAREST_SPLIT * (high - low), high - NEAREST_SPLIT * (high - low))
        return region.split(variable, at, at)

    def _worst_term(self, region: Region, point: Array) -> tuple[float, int | None]:
        """The most that one term flatters stability (t·m), and the variable to split. A convex term needs none."""
        relaxation, form = self.relaxation, self.relaxation.form
        side = min(self.problem.sides, key=partial(self.problem.kg_margin, point[relaxation.masses]))
        diagonal = side * form.diagonal
        excess = (point[relaxation.moments] - form.hold.moment(point[relaxation.totals]))[1:]
        # Totals with only exact layers between them err alike, and their terms largely cancel: they count as one.
        steps = np.abs(np.diff(excess, prepend=excess[0])) > NOISE * relaxation.scales[relaxation.moments[0]]
        group = np.cumsum(steps)
        errors = np.bincount(group, -diagonal * excess)[group]
        worst = int(errors.argmax())
        slope, offset = relaxation.allowance_line(region, side)
        displacement = point[relaxation.displacement]
        if (generous := slope * displacement + offset - form.allowance(side)(displacement)) > errors[worst]:
            return float(generous), relaxation.displacement
        most_concave = np.where(group == group[worst], diagonal, np.inf).argmin()
        return float(errors[worst]), int(relaxation.totals[1 + most_concave]) if excess[worst] > 0 else None
