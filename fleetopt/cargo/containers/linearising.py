"""The master plan for some departures, linearised again until it settles."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fleetopt.cargo.containers.classes import ContainerClasses
from fleetopt.cargo.containers.linear import (
    MAX_LINEARISATIONS,
    Moments,
    Planes,
    Point,
    TrustRegion,
    even_keel,
    solve_successively,
)
from fleetopt.cargo.containers.master import Master, Plan, Pumping, moments_with
from fleetopt.cargo.containers.vessel import Span, VesselArrays
from fleetopt.core.progress import Progress
from series60.arrays import Array, Flags

SETTLED = 5e-4
"""The step, as a fraction of the displacement and of the length, below which linearising may stop."""


@dataclass(frozen=True)
class Linearising:
    """For the boxes of ``classes``, at the departures after ``calls``."""

    vessel: VesselArrays
    classes: ContainerClasses
    calls: Sequence[int]
    pumping: Pumping
    safety: float = 0.0
    allowed: Flags | None = None
    costs: Array | None = None
    overfull: bool = False
    progress: Progress = field(default_factory=lambda: Progress("Stowing"))

    @cached_property
    def moments(self) -> list[Moments]:
        return [moments_with(self.vessel, self.classes.boxes, call) for call in self.calls]

    def master(self, points: Sequence[Point], span: Span, reach: TrustRegion = None) -> Master:
        """The first departure keeps within a span. Each later one has the LCG window of its point."""
        self.progress.update(f"linearising about {points[0].displacement:,.0f} t")
        whole = self.vessel.spans[0][0], self.vessel.spans[-1][1]
        spans = [span] + [whole] * (len(self.calls) - 1)
        planes = [Planes(*each) for each in zip(self.moments, points, spans, strict=True)]
        return Master(
            self.classes,
            self.calls,
            planes,
            self.pumping,
            reach=reach,
            safety=self.safety,
            allowed=self.allowed,
            costs=self.costs,
            overfull=self.overfull,
        )

    def settled(
        self, points: Sequence[Point], span: Span, limit: int = MAX_LINEARISATIONS, like: Plan | None = None
    ) -> Plan:
        """It also stops at a plan that loads as much as ``like``: among equal plans the points may never settle."""
        stern, bow = self.vessel.ends
        return solve_successively(
            lambda points, reach: self.master(points, span, reach).solve(),
            points,
            bow - stern,
            lambda plan, step: step <= SETTLED or (like is not None and plan.rank[:2] == like.rank[:2]),
            limit,
        )

    def guess(self, call: int, span: Span | None = None) -> Point:
        """Even keel, with all that is to be aboard after a port's discharge and the ballast that she has."""
        boxes, vessel = self.classes.boxes, self.vessel
        mass = vessel.lightship.total + boxes.weight[boxes.port > call].sum() + self.pumping.initial.sum()
        return even_keel(vessel, mass, span or vessel.displacements, vessel.limits.min_gm)

    def spans(self, near: float | None = None) -> list[Span]:
        """Those that the first departure can reach: the nearest first, and last those that cannot take every box."""
        boxes, vessel = self.classes.boxes, self.vessel
        lightest = vessel.lightship.total + boxes.weight[boxes.aboard].sum()
        all_aboard = vessel.lightship.total + boxes.weight.sum()
        spans = [(a, b) for a, b in vessel.spans if lightest <= b and a <= all_aboard + vessel.tanks.capacity.sum()]
        mass = all_aboard + self.pumping.initial.sum() if near is None else near
        return sorted(
            spans or [vessel.spans[-1 if lightest > vessel.spans[-1][1] else 0]],
            key=lambda span: (near is None and span[1] < all_aboard, abs(np.clip(mass, *span) - mass)),
        )

    def divisible(self) -> Plan:
        """The best plan over the spans of displacement. Once all is aboard, a farther span only moves more ballast."""
        plans = []
        for span in self.spans():
            plans.append(self.settled([self.guess(self.calls[0], span), *map(self.guess, self.calls[1:])], span))
            if plans[-1].rank[:2] == (0, 0):
                break
        return min(plans, key=lambda plan: plan.rank)
