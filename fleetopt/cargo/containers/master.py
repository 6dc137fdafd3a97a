"""The master-planning program (Pacino et al. 2012, section 4.1): boxes to locations, and ballast to tanks.

The paper has one departure. Here each has its own ballast and limits, and they share the boxes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fleetopt.cargo.containers.ballast import TANK_CHORDS, BallastRows
from fleetopt.cargo.containers.classes import ContainerClasses
from fleetopt.cargo.containers.containers import LOAD_PORT, Containers
from fleetopt.cargo.containers.hatches import Hatches, HatchRows
from fleetopt.cargo.containers.linear import Moments, Planes, Point, TrustRegion
from fleetopt.cargo.containers.rows import BoxRows, fix, require_bands, require_near, require_strength
from fleetopt.cargo.containers.sight import SightRows
from fleetopt.cargo.containers.vessel import VesselArrays
from fleetopt.solve.linear import ActiveConstraint, Cost, LinearProgram, diagonal
from series60.arrays import Array, Flags, Indices

LEAVING = "leaving "
"""Comes before the port of a later departure, among the places of an active constraint."""
LATER_CHORDS = 2
"""For the tanks at later departures, whose ballast is solved again once the boxes have their places."""
LATER_SAFETY = 4e-3
"""Of the limits on strength at later departures: room for that ballast to make up for rounding to whole boxes."""
BALLAST_GAP, ASHORE_GAP = 0.01, 0.001
"""Branch and bound stops within these fractions of the least change of ballast, and of the fewest TEU ashore."""
OVERSTOW_COST, ASHORE_COST = 1e3, 1e5
"""Of a box and of a TEU, in tonnes of ballast moved."""
DIVE = (0.5, 0.6, 0.7, 1.0)
"""The fraction of the undecided hatches that get their port after each linear program."""
MAX_HATCH_CHOICES = 60
"""Hatches times ports, up to which branch and bound chooses instead."""


@dataclass(frozen=True)
class Pumping:
    """What the ballast is measured from. Tonnes."""

    initial: Array
    """In each tank before the first departure."""
    limit: float | None = None
    """On the sum of what is pumped in and out at one port."""
    target: Array | None = None
    """What to stay near at the first departure, if not ``initial``."""


@dataclass(frozen=True)
class Plan:
    """Each list has an entry for each departure in the program."""

    counts: Array
    """The boxes to load, with a row for each location and a column for each kind."""
    ballast: list[Array]
    loads: list[Array]
    points: list[Point]
    planes: list[Planes]
    excesses: list[float]
    """How far the limits are broken, where no plan meets them."""
    states: Array
    """Of all tanks and steps of the line of sight: whole numbers that the plan has or comes near."""
    unsound: Flags
    """The states that must be made whole, since the plan keeps a limit only because they are not."""
    reserve: Array
    teu_ashore: float
    ballast_change: float

    @property
    def excess(self) -> float:
        return sum(self.excesses)

    @property
    def rank(self) -> tuple[float, ...]:
        """Less is better."""
        return round(self.excess, 6), round(self.teu_ashore, 2), self.ballast_change


def moments_with(vessel: VesselArrays, arrival: Containers, call: int) -> Moments:
    """The rows after a port's discharge. Boxes on board are fixed, and new boxes take the slots that those leave."""
    vcg, tcg = arrival.free_centres(vessel.locations)
    moments = Moments(vessel, vcg, tcg, vessel.tanks.vcg_empty)
    weights = arrival.weight * arrival.aboard * (arrival.port > call)
    moments.vertical[-1] += weights @ (arrival.vcg - vcg[arrival.location])
    moments.transverse[-1] += weights @ (arrival.tcg - tcg[arrival.location])
    return moments


class Master:
    """One linearisation of the departures after ``calls``, each by its ``planes``.

    ``safety`` is the fraction of each limit's scale by which the plan keeps clear of it. ``allowed`` and ``costs``
    have a row for each location and a column for each kind: where boxes may go, and their overstowage there.
    ``overfull`` says that some are known to stay ashore.
    """

    def __init__(
        self,
        classes: ContainerClasses,
        calls: Sequence[int],
        planes: Sequence[Planes],
        pumping: Pumping,
        *,
        reach: TrustRegion = None,
        safety: float = 0.0,
        allowed: Flags | None = None,
        costs: Array | None = None,
        overfull: bool = False,
    ) -> None:
        self.classes, self.planes, self.pumping, self.vessel = classes, list(planes), pumping, planes[0].moments.vessel
        # These programs are quicker without presolving, and with several departures by the interior-point method.
        interior = len(calls) > 1 and len(classes.members) > 1
        self.program = program = LinearProgram("highs-ipm" if interior else "highs", presolve=interior)
        arrival, slots = classes.boxes, self.vessel.locations
        self._add_boxes(allowed)
        self._may_all_fit &= not overfull
        self._overstowage: Cost = []
        if costs is not None:
            self._overstowage = [(costs[self.boxes.location, self.boxes.kind], self.boxes.counts)]
        self.tanks: list[BallastRows] = []
        self.sights: list[SightRows] = []
        self.loads: list[Indices] = []
        self._excess: list[Indices] = []
        reserves, one = [], program.variables(1, 1.0, 1.0)
        for call, each, masses in zip(calls, planes, self._add_masses(calls), strict=True):
            when = "" if call == LOAD_PORT else LEAVING + arrival.ports[call]
            tanks = BallastRows(program, self.vessel.tanks, LATER_CHORDS if self.loads else TANK_CHORDS)
            load = np.concatenate([masses, tanks.masses, tanks.moment, one])
            margins = require_bands(program, load, each.stability(self.vessel.limits), safety, when)
            later = LATER_SAFETY * bool(self.loads and classes.members and self.vessel.tanks.names)
            margins += require_strength(program, load, each, max(safety, later), when)
            aboard = arrival.by_location(arrival.teu * (arrival.port > call), slots)
            sight = SightRows(
                program,
                load,
                each,
                self.vessel.limits,
                self.boxes,
                classes.after(call, arrival.teu),
                aboard,
                safety,
                when,
            )
            require_near(program, load, each, reach)
            self.tanks.append(tanks)
            self.sights.append(sight)
            self.loads.append(load)
            self._excess.append(np.append(margins.excess, sight.excess))
            # No reserve is sought on the first band, the displacement.
            reserves.append(margins.reserve[1:])
        self.reserve = np.concatenate(reserves)
        self._choices = [part for pair in zip(self.tanks, self.sights, strict=True) for part in pair]
        self.states = np.concatenate([each.states for each in self._choices])
        self.later_tanks = np.isin(self.states, [state for each in self.tanks[1:] for state in each.states])
        self._add_pumping(calls, safety)

    def _add_boxes(self, allowed: Flags | None) -> None:
        program, classes, arrival = self.program, self.classes, self.classes.boxes
        room = arrival.free_room(self.vessel.locations)
        self.boxes = BoxRows(program, self.vessel.locations, room, classes.usage, allowed)
        self.ashore = program.variables(len(classes.count), high=0.0)
        program.require([self.boxes.by_kind(), diagonal(1.0, self.ashore)], classes.count, classes.count)
        heaviest = min(self.planes[0].span[1], self.vessel.displacements[1]) + 1e-6
        self._may_all_fit: bool = bool(
            self.vessel.lightship.total + arrival.weight.sum() <= heaviest
            and classes.teu @ classes.count <= room[0].sum()
        )

    def _add_masses(self, calls: Sequence[int]) -> list[Indices]:
        """The mass in each location at each departure, which is that of the next and what is discharged between."""
        program, arrival, slots = self.program, self.classes.boxes, self.vessel.locations
        aboard = [arrival.by_location(arrival.weight * (arrival.port > call), slots) for call in calls]
        if not self.classes.members:
            return [program.variables(len(each), each, each) for each in aboard]
        masses = [program.variables(len(slots.names)) for _ in calls]
        fixed = -np.diff(aboard, axis=0, append=0.0)
        weights = np.diff([self.classes.after(call, arrival.weight) for call in calls], axis=0, append=0.0)
        for at, own in enumerate(masses):
            later = [diagonal(-1.0, each) for each in masses[at + 1 : at + 2]]
            program.require([diagonal(1.0, own), self.boxes.by_location(weights[at]), *later], fixed[at], fixed[at])
        return masses

    def _add_pumping(self, calls: Sequence[int], safety: float) -> None:
        """What is pumped at each port, and the bound on it (the paper's constraints 28, 29 and 15)."""
        program, pumping, count = self.program, self.pumping, len(self.vessel.tanks.names)

        def distance(first: Indices, second: Indices) -> Indices:
            gap = program.variables(count)
            for sign in (1.0, -1.0):
                program.require([diagonal(1.0, gap), diagonal(sign, first), diagonal(-sign, second)], 0.0)
            return gap

        ballast = [program.variables(count, pumping.initial, pumping.initial), *(each.masses for each in self.tanks)]
        changes = [distance(*pair) for pair in pairwise(ballast)]
        if pumping.limit is not None:
            for call, change in zip(calls, changes, strict=True):
                port = "the load port" if call == LOAD_PORT else LEAVING + self.classes.boxes.ports[call]
                limit = pumping.limit * (1 - safety)
                program.require(
                    [(np.ones((1, count)), change)], high=limit, name="ballast_change", unit="t", places=[port]
                )
        if pumping.target is not None:
            changes[0] = distance(program.variables(count, pumping.target, pumping.target), ballast[1])
        self.change = np.concatenate(changes)

    def solve(self) -> Plan:
        """The best plan in divisible boxes: all aboard, or else as many TEU as can be, or else the least excess."""
        return self._plan(self._solve())

    def _solve(self, all_aboard: bool = True) -> Array:
        program, excess = self.program, np.concatenate(self._excess)
        program.high[excess] = 0.0
        program.high[self.reserve] = 1.0
        for ashore in [0.0] * (self._may_all_fit and all_aboard) + [np.inf] * bool(self.classes.members):
            program.high[self.ashore] = ashore
            if (values := self._minimise()) is not None:
                return values
        program.high[excess] = np.inf
        program.high[self.reserve] = 0.0
        # The first departure comes before the others, which are not to be helped at its cost.
        cost: Cost = [
            (1e4, excess),
            (1e6, self._excess[0]),
            (1e-2 * self.classes.teu, self.ashore),
            (1e-4, self.change),
        ]
        if (values := program.minimise(cost, BALLAST_GAP)) is not None:
            return values
        program.integer[:] = False
        return program.minimise_or_raise(cost, self.vessel.ship.source)

    def sound(self, plan: Plan, ignored: Flags | None = None) -> Plan:
        """The best plan that counts its free surfaces and tiers in full. States are made whole only where needed."""
        program, wanted = self.program, np.ones_like(plan.unsound) if ignored is None else ~ignored
        while (new := plan.unsound & wanted).any():
            program.integer[self.states[new]], wanted = True, wanted & ~new
            plan = self.solve()
        return plan

    def hatch_ports(self, hatches: Hatches) -> tuple[Array, Array]:
        """A port for each hatch, for little overstowage, and the boxes of the last plan that led to them."""
        program, room = self.program, self.classes.boxes.free_room(self.vessel.locations)[0]
        rows = HatchRows(program, self.boxes, hatches, room)
        self._overstowage = rows.cost
        exact = rows.opened.size <= MAX_HATCH_CHOICES
        program.integer[rows.opened.ravel()] = exact
        for fraction in (1.0,) if exact else DIVE:
            values = self._solve(all_aboard=exact)
            counts = self.boxes.table(values)
            if not rows.decide(counts, values, fraction):
                break
        return rows.ports, counts

    def round(self, plan: Plan, freedom: int, held: Flags, keep: bool) -> Plan | None:
        """Whole boxes near a plan: each location keeps all but ``freedom`` of each kind's whole boxes.

        ``held`` are the states that must be whole. With ``keep`` they stay as they are.
        """
        program, boxes = self.program, self.boxes
        program.low[boxes.counts] = np.maximum(np.floor(plan.counts[boxes.location, boxes.kind] + 1e-6) - freedom, 0.0)
        program.integer[boxes.counts] = program.integer[self.states[held]] = True
        if keep:
            fix(program, self.states[held], plan.states[held])
        fix(program, self.reserve, 0.0 if freedom else plan.reserve / 2)
        program.high[self.ashore] = np.inf if plan.teu_ashore > 1e-6 or freedom > 1 else 0.0
        values = self._minimise()
        return None if values is None else self._plan(values)

    def binding(self) -> list[ActiveConstraint]:
        """The limits that keep boxes ashore."""
        self.program.high[self.ashore] = np.inf
        return self.program.binding([(self.classes.teu, self.ashore)])

    def _minimise(self) -> Array | None:
        """The cost is in tonnes of ballast moved."""
        program, first = self.program, self.loads[0]
        cost: Cost = [
            (ASHORE_COST * self.classes.teu, self.ashore),
            *((OVERSTOW_COST * values, variables) for values, variables in self._overstowage),
            # Ballast that can wait for a later port is not carried there.
            (np.repeat(np.linspace(1.0, 0.9, len(self.tanks)), len(self.vessel.tanks.names)), self.change),
            # Among equals, prefer wide margins and then a low centre of gravity.
            (-0.3, self.reserve),
            (0.02 * self.planes[0].kg[:-1], first[:-1]),
            # The solver's gap is relative, and a constant keeps it from closing to nothing.
            (
                OVERSTOW_COST * 20 if program.integer[self.boxes.counts].any() and self._overstowage else 200.0,
                first[-1:],
            ),
        ]
        return program.minimise(cost, ASHORE_GAP if program.high[self.ashore].any() else BALLAST_GAP)

    def _plan(self, values: Array) -> Plan:
        ballast = [self.vessel.tanks.snapped(values[each.masses]) for each in self.tanks]
        loads, min_gm = [values[each] for each in self.loads], self.vessel.limits.min_gm
        unsound = []
        for tanks, sight, planes, load in zip(self.tanks, self.sights, self.planes, loads, strict=True):
            unsound += [tanks.costs_gm(values, planes, load, min_gm), sight.overreaches(values)]
        whole = self.program.integer[self.states] | (self.program.low == self.program.high)[self.states]
        return Plan(
            counts=self.boxes.table(values),
            ballast=ballast,
            loads=loads,
            points=[planes.moments.point(load) for planes, load in zip(self.planes, loads, strict=True)],
            planes=self.planes,
            excesses=[float(values[each].sum()) for each in self._excess],
            states=np.where(
                whole, values[self.states], np.concatenate([each.true_states(values) for each in self._choices])
            ),
            unsound=np.repeat(unsound, [len(each.states) for each in self._choices]),
            reserve=values[self.reserve],
            teu_ashore=float(self.classes.teu @ values[self.ashore]),
            ballast_change=float(np.abs(np.diff([self.pumping.initial, *ballast], axis=0)).sum()),
        )
