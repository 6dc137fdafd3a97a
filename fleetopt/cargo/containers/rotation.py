"""The departures of a stowed ship, port by port: the ballast for each, and its check."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from criteria import at_most
from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.cargo.containers.check import check_load
from fleetopt.cargo.containers.classes import WITHOUT_PORTS, ContainerClasses
from fleetopt.cargo.containers.containers import LOAD_PORT, Containers
from fleetopt.cargo.containers.linear import Point, TrustRegion, even_keel, solve_successively
from fleetopt.cargo.containers.linearising import SETTLED, Linearising
from fleetopt.cargo.containers.master import Plan, Pumping
from fleetopt.cargo.containers.rows import fix
from fleetopt.cargo.containers.vessel import Span, VesselArrays
from fleetopt.core.criterion_results import CriterionResult
from series60.arrays import Array

BALLAST_SAFETY = 2e-5
"""The fraction of each limit's scale by which the ballast keeps clear of it. It covers the solver's tolerance."""
MAX_CHOICES = 3
"""How often the tanks' states are chosen again, if the last choice fails once it is linearised anew."""


@dataclass(frozen=True)
class Sailing:
    """The ship as she leaves a port, in the full calculation."""

    call: int
    teu: Array
    """In each location."""
    ballast: Array
    ballast_change: float
    loaded: Equilibrium
    verdicts: list[CriterionResult]

    @property
    def passed(self) -> bool:
        return all(verdict.passed for verdict in self.verdicts)

    @property
    def point(self) -> Point:
        load = self.loaded.load
        return Point(self.loaded.displacement, load.lcg or 0.0, load.kg, load.tcg)


def sail(
    vessel: VesselArrays, boxes: Containers, limit: float | None, planned: Mapping[int, Array]
) -> Iterator[Sailing]:
    """Each departure in turn, with little change of ballast from the one before.

    The ballast that the master plan has for a departure also prepares for the next, so she keeps near to that.
    """
    aboard, ballast = boxes.chosen(boxes.aboard), vessel.tanks.initial
    for call in aboard.departures:
        pumping = Pumping(ballast, limit, planned.get(call))
        yield (sailing := _ballasted(vessel, aboard.chosen(aboard.port > call), call, pumping))
        ballast = sailing.ballast


def _ballasted(vessel: VesselArrays, boxes: Containers, call: int, pumping: Pumping) -> Sailing:
    """The first ballast that passes, over the spans of displacement, or else that which comes nearest."""
    slots, (stern, bow) = vessel.locations, vessel.ends
    cargo, teu = boxes.weights(slots), boxes.by_location(boxes.teu, slots)

    def checked(ballast: Array) -> Sailing:
        loaded, change = vessel.loaded(cargo, ballast), float(np.abs(ballast - pumping.initial).sum())
        verdicts = check_load(vessel, loaded, teu, vessel.limits)
        if pumping.limit is not None:
            bound = at_most("ballast_change", change, pumping.limit, "t", scale=max(pumping.limit, 1.0))
            verdicts.append(CriterionResult.from_criterion(bound))
        return Sailing(call, teu, ballast, change, loaded, verdicts)

    # With no bound on pumping there is nothing to prepare for, and ballast that may stay does.
    if pumping.limit is None and pumping.target is not None and (unchanged := checked(pumping.initial)).passed:
        return unchanged
    as_she_is = checked(pumping.initial if pumping.target is None else pumping.target)
    # The master plan meets a limit only to the solver's tolerance, so its ballast must clear each one.
    clear = pumping.target is None or all(each.margin >= 0 for each in as_she_is.verdicts)
    if (as_she_is.passed and clear) or not vessel.tanks.names:
        return as_she_is
    classes = ContainerClasses.from_containers(boxes, slots, WITHOUT_PORTS)
    model = Linearising(vessel, classes, [call], pumping, BALLAST_SAFETY)

    def settled(start: Point, span: Span, states: Array | None = None) -> Plan:
        def solve(points: Sequence[Point], reach: TrustRegion) -> Plan:
            master = model.master(points, span, reach)
            if states is not None:
                fix(master.program, master.states, states)
            return master.solve()

        def enough(plan: Plan, step: float) -> bool:
            if step > SETTLED:
                # At a later port, a few tonnes less are not worth another program.
                return call != LOAD_PORT and not plan.excess and checked(plan.ballast[0]).passed
            return bool(plan.excess or plan.unsound.any() or checked(plan.ballast[0]).passed)

        return solve_successively(solve, [start], bow - stern, enough)

    plans: list[Plan] = []
    for span in model.spans(None if pumping.target is None else as_she_is.loaded.displacement):
        start = even_keel(vessel, as_she_is.loaded.displacement, span)
        plan = settled(replace(start, kg=as_she_is.loaded.load.kg), span)
        if plan.unsound.any() and not plan.excess and not checked(plan.ballast[0]).passed:
            # The states of the planned ballast usually serve, which saves a search.
            states = vessel.tanks.states(as_she_is.ballast)
            if (
                pumping.target is not None
                and (kept := checked(settled(plan.points[0], span, states).ballast[0])).passed
            ):
                return kept
            for _ in range(MAX_CHOICES):
                chosen = model.master(plan.points, span).sound(plan)
                plan = settled(chosen.points[0], span, chosen.states)
                if chosen.excess or not plan.excess:
                    break
                plan = replace(plan, unsound=np.ones_like(plan.unsound))
        if (sailing := checked(plan.ballast[0])).passed:
            return sailing
        plans.append(plan)
    return as_she_is if as_she_is.passed else checked(min(plans, key=lambda plan: plan.rank).ballast[0])
