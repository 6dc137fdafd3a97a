"""What an operator asks next: what each limit costs, what would change the mix, and how stiff the ship can be."""

import math
from dataclasses import dataclass, replace

import numpy as np

from fleetopt.cargo.bulk import local
from fleetopt.cargo.bulk.buoyancy import Tabulated
from fleetopt.cargo.bulk.diagonal import shape
from fleetopt.cargo.bulk.problem import CargoProblem
from fleetopt.cargo.bulk.search import GAP, Budget, Optimum, maximise
from fleetopt.solve.bounding import BoundingProgram, Solution
from series60.arrays import Array

DIFFERENCE_STEP = 1e-6
"""The fraction by which a limit is moved, so that at a corner the price on that side of it is found."""
REACH = 1e4
"""How many times further than that the masses may move."""
BINDING = 1e-7
"""A limit with less slack than this fraction binds."""
FORCED_FRACTION = 0.01
FIRST_REGIONS = 8
"""The effort for a first break-even rate, which need not be the lowest."""
GM_STEP = 1e-4
"""The maximum GM is proven to within this, m."""


@dataclass(frozen=True)
class ShadowPrices:
    """The change in revenue for a metre more GM, a tonne more deadweight and a cubic metre more volume."""

    gm: float
    deadweight: float
    volume: float


@dataclass(frozen=True)
class BreakEven:
    freight: float
    """The rate above which a cargo is taken. Infinite if none is known."""
    proven: bool
    """Whether it is certain that the cargo stays ashore below that rate."""


def shadow_prices(problem: CargoProblem, masses: Array) -> ShadowPrices:
    """The prices at an optimum of cargoes that can be divided. NaN where the limit cannot be moved."""
    prices = []
    for row, nudge in enumerate(np.diag([-1.0, 1.0, 1.0])):
        solution = _linearised(problem, masses, nudge)
        prices.append(np.nan if solution is None else float(solution.prices[row]))
    return ShadowPrices(0.0 - prices[0], prices[1] / problem.deadweight, prices[2] / problem.cargo_volume)


def break_even_rates(problem: CargoProblem, optimum: Optimum, budget: Budget) -> dict[int, BreakEven]:
    """For each cargo left ashore, by its place in the list. The budget goes first to those that are nearest to paying.

    The reduced gain gives the rate at which a first tonne pays. But unless the problem is convex, a quite different
    loading may overtake the optimum before that. Dinkelbach's method lowers the rate until none does.
    """
    ashore = np.flatnonzero(optimum.masses == 0).tolist()
    rates = {index: _first_rate(problem, optimum, index, budget) for index in ashore}
    for index in sorted(rates, key=lambda index: rates[index].freight - problem.freight[index]):
        while not (rates[index].proven or budget.spent) and math.isfinite(rate := rates[index].freight):
            offered = problem.with_cargo(index, replace(problem.cargoes[index], freight=rate))
            rival = maximise(offered, budget, optimum.masses)
            if rival.masses is None or rival.revenue <= optimum.revenue * (1 + GAP):
                rates[index] = BreakEven(rate, rival.settled)
                break
            rates[index] = BreakEven(rate - (rival.revenue - optimum.revenue) / float(rival.masses[index]), False)
    return rates


def _first_rate(problem: CargoProblem, optimum: Optimum, index: int, budget: Budget) -> BreakEven:
    """The rate at which a first tonne pays or, where none can be added, a loading that is made to take some."""
    assert optimum.masses is not None
    cargo = problem.cargoes[index]
    no_room = bool(problem.bounds[1][index] == 0 or np.any(problem.usage @ problem.bounds[0] >= 1))
    if no_room or budget.late:
        return BreakEven(math.inf, proven=no_room)
    if not problem.unit_mass.any() and (step := _linearised(problem, optimum.masses, np.zeros(3), entering=index)):
        return BreakEven(cargo.freight - min(float(step.reduced_costs[index]), 0.0), shape(problem) == "convex")
    minimum = cargo.unit_mass or FORCED_FRACTION * problem.bounds[1][index]
    forced = maximise(
        problem.with_cargo(index, replace(cargo, minimum=minimum)), Budget(budget.deadline, FIRST_REGIONS)
    )
    if forced.masses is None:
        return BreakEven(math.inf, forced.settled and cargo.unit_mass > 0)
    return BreakEven(cargo.freight + max(optimum.revenue - forced.revenue, 0.0) / float(forced.masses[index]), False)


def densest_first(problem: CargoProblem) -> list[int]:
    """The best stacking order. Swapping a layer with a denser one above it lowers G, and changes nothing else."""
    return [int(index) for index in np.argsort(-problem.density, kind="stable")]


def greatest_gm(problem: CargoProblem, budget: Budget) -> tuple[float, bool]:
    """The maximum GM of any loading that fits, and whether that is proven. The minimum quantities must fit."""
    buoyancy = problem.buoyancy
    if isinstance(buoyancy, Tabulated):
        buoyancy = replace(buoyancy, limiting_kgs=np.full(len(buoyancy.kms), np.inf), lowest_kgs=None)
    # With no GM required, the reserve is the GM. With nothing to earn, a search ends at the first loading it finds.
    cargoes = [replace(cargo, freight=0.0) for cargo in problem.cargoes]
    unpaid = replace(problem, buoyancy=buoyancy, cargoes=cargoes, min_gm=0.0)
    gm, step, start = unpaid.kg_margin(problem.bounds[0]), GM_STEP, problem.bounds[0]
    while True:
        climbed = local.stiffest(unpaid.divisible(), start)
        candidates = [start, *(local.stiffest(unpaid, each) for each in unpaid.whole(climbed, climbed))]
        gm = max(gm, *(unpaid.kg_margin(each) for each in candidates if unpaid.fits(each)))
        stiffer = maximise(replace(unpaid, min_gm=gm + step), budget)
        if stiffer.masses is not None and unpaid.kg_margin(stiffer.masses) > gm:
            start, step = stiffer.masses, step * 4
        elif step > GM_STEP:
            step /= 4
        else:
            return gm, stiffer.masses is None and stiffer.settled


def _linearised(problem: CargoProblem, masses: Array, nudges: Array, entering: int | None = None) -> Solution | None:
    """The best small step from an optimum when its limits are nudged, or when one cargo must enter."""
    minimum, count = problem.bounds[0], len(masses)
    step = DIFFERENCE_STEP * problem.deadweight
    # A bound that only repeats the vessel's capacity would take the price that belongs to that limit.
    maximum = np.array([cargo.maximum for cargo in problem.cargoes])
    low = np.where(masses - minimum <= BINDING * problem.deadweight, 0.0, -REACH * step)
    high = np.where(maximum - masses <= BINDING * problem.deadweight, 0.0, REACH * step)
    if entering is not None:
        low[entering], high[entering] = step, REACH * step
    program = BoundingProgram(np.full(count, step))
    rows = [-problem.kg_margin_gradient(masses), *problem.usage]
    for row, slack, nudge in zip(rows, [problem.kg_margin(masses), *(1 - problem.usage @ masses)], nudges, strict=True):
        program.at_most(
            np.arange(count), row * (slack <= BINDING), DIFFERENCE_STEP * (nudge if slack <= BINDING else 1.0)
        )
    if -1 in problem.sides and problem.kg_margin(masses, -1) <= BINDING:
        program.at_most(np.arange(count), -problem.kg_margin_gradient(masses, -1), 0.0)
    return program.maximise(problem.freight, low, high)
