"""Loading a real ship: the search runs on a table of her KG limit, and its answer is checked on the exact curve."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from criteria import RuleSet
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.limiting_kg import TypicalConditions, max_kg
from fleetopt.cargo.bulk.buoyancy import KG_KEPT_IN_HAND, Tabulated
from fleetopt.cargo.bulk.problem import CargoProblem
from fleetopt.cargo.bulk.search import Budget, Optimum, maximise
from fleetopt.core.errors import InputError
from fleetopt.ship.weights import Weight, Weights
from fleetopt.solve.bounding import BoundingProgram
from series60.arrays import Array

DISPLACEMENTS = 33
EDGE_BISECTIONS = 20
REFINEMENTS = 12
NEIGHBOURS = np.array([0.999, 1.0, 1.001])
"""An answer's displacement is added to the table with these, which give the slope that the shadow prices need."""


@dataclass
class LimitingKgTable:
    conditions: TypicalConditions
    rules: Sequence[RuleSet]
    free_surface_moment: float
    _known: dict[float, tuple[float, float]] = field(default_factory=dict)
    faults: dict[float, InputError] = field(default_factory=dict)
    """By displacement: why she could not be floated there, as where a booklet's tables end."""

    def tabulate(self, lightest: float, heaviest: float) -> Tabulated:
        displacements = np.linspace(lightest, heaviest, DISPLACEMENTS).tolist()
        for low, high in pairwise(displacements):
            # Where the limit ceases to exist, the edge is found, so that nothing is interpolated across it.
            for _ in range(EDGE_BISECTIONS if self._has_limit(low) != self._has_limit(high) else 0):
                middle = (low + high) / 2
                low, high = (middle, high) if self._has_limit(middle) == self._has_limit(low) else (low, middle)
        if len(self._known) - len(self.faults) < 2:
            raise self.faults[min(self.faults)]
        return self._table(())

    def maximise(
        self, problem: CargoProblem, budget: Budget, known: Array | None = None
    ) -> tuple[CargoProblem, Optimum]:
        """The optimum, with the voyage whose table was refined until it is exact at that optimum."""
        optimum = maximise(problem, budget, known)
        for _ in range(REFINEMENTS):
            if optimum.masses is None:
                break
            displacement = problem.displacement(optimum.masses)
            around = [at for at in displacement * NEIGHBOURS if min(self._known) <= at <= max(self._known)]
            before, problem = problem, replace(problem, buoyancy=self._table(around))
            if abs(problem.kg_margin(optimum.masses) - before.kg_margin(optimum.masses)) < KG_KEPT_IN_HAND / 100:
                break
            optimum = maximise(problem, budget, optimum.masses)
        return problem, optimum

    def limits(self, displacement: float) -> tuple[float, float]:
        """The exact KM, and the highest KG that the rules allow, with the free-surface correction."""
        if displacement not in self._known:
            try:
                km = self._afloat(displacement, 0.0).position.km
                highest = max_kg(self._afloat(displacement, km))[0] if self.rules else math.inf
                self._known[displacement] = (km, highest + self.free_surface_moment / displacement)
            except InputError as error:
                self._known[displacement], self.faults[displacement] = (math.nan, math.nan), error
        return self._known[displacement]

    def _afloat(self, displacement: float, kg: float) -> Equilibrium:
        """For a KG with the free-surface correction."""
        moment = self.free_surface_moment
        whole = Weight("Ship and cargo", displacement, kg - moment / displacement, free_surface_moment=moment)
        return self.conditions.afloat(Weights([whole]), self.rules)

    def _has_limit(self, displacement: float) -> bool:
        return not math.isnan(self.limits(displacement)[1])

    def _table(self, more: Iterable[float]) -> Tabulated:
        for displacement in more:
            # Two points that differ by rounding would give a slope that is all noise.
            if min(abs(displacement / known - 1) for known in self._known) > 1e-9:
                self.limits(float(displacement))
        displacements = sorted(self._known)
        kms, kgs = np.array([self._known[each] for each in displacements]).T
        return Tabulated(np.array(displacements), kms, kgs, self.conditions.ship.body.baseline)


def bound_without_stability(problem: CargoProblem) -> float:
    """The one bound that owes nothing to interpolation. The minimum quantities must fit."""
    count = len(problem.cargoes)
    program = BoundingProgram(np.full(count, problem.deadweight))
    for fractions in problem.usage:
        program.at_most(np.arange(count), fractions, 1.0)
    solution = program.maximise(problem.freight, *problem.bounds)
    return -math.inf if solution is None else solution.bound
