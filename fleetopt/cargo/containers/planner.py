"""From a load list to a plan in whole boxes that passes the full calculation."""

from dataclasses import dataclass, replace

import numpy as np

from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.limits import check_limits
from fleetopt.cargo.containers.check import check_locations
from fleetopt.cargo.containers.classes import ContainerClasses
from fleetopt.cargo.containers.containers import Containers
from fleetopt.cargo.containers.linear import Planes, Point, TrustRegion, even_keel, solve_successively
from fleetopt.cargo.containers.master import ASHORE_GAP, Master, Plan, moments_with
from fleetopt.cargo.containers.vessel import Span, VesselArrays
from fleetopt.core.criterion_results import CriterionResult
from fleetopt.core.progress import Progress
from fleetopt.solve.linear import ActiveConstraint
from series60.arrays import Array

SAFETIES = (0.0, 1e-3, 4e-3, 0.016, 0.06)
"""How far the boxes keep clear of the limits, in one attempt after another."""
BALLAST_SAFETY = 2e-5
"""The same for the last trimming of the ballast. It covers the solver's tolerance."""
SETTLED = 5e-4
"""The step, as a fraction of the displacement and of the length, below which linearising may stop."""


@dataclass(frozen=True)
class Stowage:
    boxes: Containers
    ballast: Array
    loaded: Equilibrium
    verdicts: list[CriterionResult]
    plan: Plan
    """The last linear solution, for comparison with ``loaded``."""
    divisible: Plan
    """The best plan if boxes could be divided, and tanks had no free surfaces."""
    binding: list[ActiveConstraint]

    @property
    def passed(self) -> bool:
        return all(verdict.passed for verdict in self.verdicts)


class Planner:
    """Solves the master plan for the boxes that are ashore on ``arrival``."""

    def __init__(self, vessel: VesselArrays, arrival: Containers, safety: float = 0.0) -> None:
        self.vessel, self.arrival, self.safety = vessel, arrival, safety
        self.classes = ContainerClasses.from_containers(arrival, vessel.locations)
        self.moments = moments_with(vessel, arrival)
        self.progress = Progress("Stowing")

    def master(self, point: Point, span: Span, reach: TrustRegion = None) -> Master:
        self.progress.update(f"linearising about {point.displacement:,.0f} t")
        master = Master(self.arrival, self.classes, Planes(self.moments, point, span), reach, self.safety)
        if not self.classes.members:
            master.count_free_surfaces()
        return master

    def divisible(self, start: Point | None = None) -> Plan:
        """The best plan over the spans of displacement. In one with all aboard, a heavier span only adds ballast."""
        tanks, light = self.vessel.tanks, self.vessel.lightship.total
        lightest = light + self.arrival.weight[self.arrival.aboard].sum()
        all_aboard = light + self.arrival.weight.sum()
        spans = self.vessel.spans
        spans = [(a, b) for a, b in spans if lightest <= b and a <= all_aboard + tanks.capacity.sum()] or [
            spans[-1] if lightest > spans[-1][1] else spans[0]
        ]
        plans = []
        for span in sorted(spans, key=lambda span: (span[1] < all_aboard, abs(span[1] - all_aboard))):
            guess = even_keel(self.vessel, all_aboard + tanks.initial.sum(), span, self.vessel.limits.min_gm)
            plans.append(self._settled(span, start or guess))
            if plans[-1].rank[:2] == (0, 0):
                break
        return min(plans, key=lambda plan: plan.rank)

    def whole(self, plan: Plan) -> Plan:
        """Whole boxes near a plan, moving more of them only if that loads more. At worst, it is rounded down."""
        if len(plan.states) and not plan.excess:
            plan = self.master(plan.point, plan.planes.span).with_free_surfaces(plan)
        found = []
        for freedom in () if plan.excess else (0, 1, 2):
            if rounded := self.master(plan.point, plan.planes.span).round(plan, freedom):
                found.append(rounded)
                if rounded.teu_ashore - plan.teu_ashore < max(ASHORE_GAP * plan.teu_ashore, 1 - 1e-6):
                    break
        return min(found, key=lambda each: each.rank, default=replace(plan, counts=np.floor(plan.counts + 1e-6)))

    def _settled(self, span: Span, start: Point) -> Plan:
        stern, bow = self.vessel.ends
        return solve_successively(
            lambda point, reach: self.master(point, span, reach).solve(), start, bow - stern, self._enough
        )

    def _enough(self, plan: Plan, step: float) -> bool:
        """Once every box has its place, only a plan that passes the full calculation will do."""
        if step > SETTLED or self.classes.members or plan.excess:
            return step <= SETTLED
        loaded = self.vessel.loaded(self.arrival.weights(self.vessel.locations), plan.ballast)
        return all(verdict.passed for verdict in check_limits(loaded, self.vessel.limits))


def stow(vessel: VesselArrays, arrival: Containers) -> Stowage:
    """Load as many TEU as can be, with the least change of ballast. If no plan passes, give the nearest."""
    first = Planner(vessel, arrival)
    best = first.divisible()
    for safety in SAFETIES:
        planner = Planner(vessel, arrival, safety) if safety else first
        divisible = planner.divisible(best.point) if safety else best
        if divisible.excess and safety:
            break
        whole = planner.whole(divisible)
        boxes = planner.classes.deal(whole.counts, arrival, vessel.locations)
        plan = Planner(vessel, boxes.chosen(boxes.aboard), BALLAST_SAFETY).divisible(whole.point)
        loaded = vessel.loaded(boxes.weights(vessel.locations), plan.ballast)
        verdicts = check_limits(loaded, vessel.limits) + check_locations(vessel.locations, arrival, boxes)
        stowage = Stowage(boxes, plan.ballast, loaded, verdicts, plan, best, [])
        if stowage.passed or divisible.excess:
            break
    if best.teu_ashore > 1e-6 and not best.excess:
        return replace(stowage, binding=first.master(best.point, best.planes.span).binding())
    return stowage
