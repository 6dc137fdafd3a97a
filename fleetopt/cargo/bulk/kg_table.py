"""Loading a real ship: the search runs on a table of her KG limit, and its answer is checked on the exact curve."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from criteria import RuleSet
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.limiting_kg import TypicalConditions, kg_limits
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
Band = tuple[float, float]
"""The lowest and the highest KG of a stretch that passes, with the free-surface correction."""


@dataclass
class LimitingKgTable:
    conditions: TypicalConditions
    rules: Sequence[RuleSet]
    free_surface_moment: float
    _known: dict[float, tuple[float, list[Band]]] = field(default_factory=dict)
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
        return self._table((), None)

    def maximise(
        self, problem: CargoProblem, budget: Budget, known: Array | None = None
    ) -> tuple[CargoProblem, Optimum]:
        """The optimum, with the voyage whose table was refined until it is exact at that optimum.

        Most loadings are held by the highest KG alone. Only if that gives one which is too stiff is each band searched.
        """
        if -1 in problem.sides:
            problem = replace(problem, buoyancy=self._table((), None))
        problem, optimum = self._refined(problem, budget, known, None)
        if optimum.masses is None or not self._is_too_stiff(problem, optimum.masses):
            return problem, optimum
        found = [
            self._refined(replace(problem, buoyancy=self._table((), band)), budget, known, band)
            for band in range(max(len(bands) for _, bands in self._known.values()))
        ]
        problem, best = max(found, key=lambda each: each[1].revenue)
        return problem, replace(best, upper_bound=max(each.upper_bound for _, each in found))

    def limits(self, displacement: float) -> tuple[float, list[Band]]:
        """The exact KM, and the bands of KG that the rules allow, from the top down."""
        if displacement not in self._known:
            keel, correction = self.conditions.ship.body.baseline, self.free_surface_moment / displacement
            try:
                km = self._afloat(displacement, 0.0).position.km
                bands = kg_limits(self._afloat(displacement, km)).bands(keel) if self.rules else [(keel, math.inf)]
                self._known[displacement] = (km, [(low + correction, high + correction) for low, high in bands])
            except InputError as error:
                self._known[displacement], self.faults[displacement] = (math.nan, []), error
        return self._known[displacement]

    def limit_over(self, displacement: float, kg: float) -> float:
        """The top of the band that is nearest to this KG. NaN if there is none."""
        bands = self.limits(displacement)[1]
        return min(bands, key=lambda band: max(band[0] - kg, kg - band[1]))[1] if bands else math.nan

    def _refined(
        self, problem: CargoProblem, budget: Budget, known: Array | None, band: int | None
    ) -> tuple[CargoProblem, Optimum]:
        optimum = maximise(problem, budget, known)
        for _ in range(REFINEMENTS):
            if (masses := optimum.masses) is None:
                break
            displacement = problem.displacement(masses)
            around = [at for at in displacement * NEIGHBOURS if min(self._known) <= at <= max(self._known)]
            before, problem = problem, replace(problem, buoyancy=self._table(around, band))
            change = max(abs(problem.kg_margin(masses, side) - before.kg_margin(masses, side)) for side in before.sides)
            if change < KG_KEPT_IN_HAND / 100:
                break
            optimum = maximise(problem, budget, masses)
        return problem, optimum

    def _is_too_stiff(self, problem: CargoProblem, masses: Array) -> bool:
        """Whether G is under the highest that passes, and yet in no band."""
        displacement, kg = problem.displacement(masses), problem.kg(masses)
        bands = self._known[min(self._known, key=lambda each: abs(each - displacement))][1]
        return bool(bands) and kg < bands[0][1] and not any(low <= kg <= high for low, high in bands)

    def _afloat(self, displacement: float, kg: float) -> Equilibrium:
        """For a KG with the free-surface correction."""
        moment = self.free_surface_moment
        whole = Weight("Ship and cargo", displacement, kg - moment / displacement, free_surface_moment=moment)
        return self.conditions.afloat(Weights([whole]), self.rules)

    def _has_limit(self, displacement: float) -> bool:
        return bool(self.limits(displacement)[1])

    def _table(self, more: Iterable[float], band: int | None) -> Tabulated:
        """For a band counted from the top, or the lowest where there are fewer. None has only the highest KG."""
        for displacement in more:
            # Two points that differ by rounding would give a slope that is all noise.
            if min(abs(displacement / known - 1) for known in self._known) > 1e-9:
                self.limits(float(displacement))
        displacements, keel = sorted(self._known), self.conditions.ship.body.baseline
        kms, lows, highs = np.array(
            [
                (km, *(bands[min(band or 0, len(bands) - 1)] if bands else (keel, math.nan)))
                for km, bands in map(self._known.__getitem__, displacements)
            ]
        ).T
        return Tabulated(np.array(displacements), kms, highs, keel, None if band is None else lows)


def bound_without_stability(problem: CargoProblem) -> float:
    """The one bound that owes nothing to interpolation. The minimum quantities must fit."""
    count = len(problem.cargoes)
    program = BoundingProgram(np.full(count, problem.deadweight))
    for fractions in problem.usage:
        program.at_most(np.arange(count), fractions, 1.0)
    solution = program.maximise(problem.freight, *problem.bounds)
    return -math.inf if solution is None else solution.bound
