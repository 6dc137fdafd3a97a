"""The master-planning program (Pacino et al. 2012, section 4.1): boxes to locations, and ballast to tanks."""

from dataclasses import dataclass

import numpy as np

from fleetopt.cargo.containers.classes import ContainerClasses
from fleetopt.cargo.containers.containers import Containers
from fleetopt.cargo.containers.linear import Moments, Planes, Point, TrustRegion, strength
from fleetopt.cargo.containers.rows import add_boxes, require_bands, require_near, totals
from fleetopt.cargo.containers.vessel import VesselArrays
from fleetopt.solve.linear import ActiveConstraint, Cost, LinearProgram, diagonal
from series60.arrays import Array, Indices

TANK_CHORDS = 16
"""A tank's vertical moment is a parabola in its contents, and is bounded from above by this many chords."""
BALLAST_GAP, ASHORE_GAP = 0.01, 0.001
"""Branch and bound stops within these fractions of the least change of ballast, and of the fewest TEU ashore."""


@dataclass(frozen=True)
class Plan:
    counts: Array
    """The boxes to load, with a row for each location and a column for each kind."""
    ballast: Array
    states: Array
    """For the tanks that can have a free surface: whether each is full, and then whether each is slack."""
    reserve: Array
    load: Array
    point: Point
    planes: Planes
    excess: float
    """How far the limits are broken, where no plan meets them."""
    teu_ashore: float
    ballast_change: float

    @property
    def rank(self) -> tuple[float, ...]:
        """Less is better."""
        return round(self.excess, 6), round(self.teu_ashore, 2), self.ballast_change


def moments_with(vessel: VesselArrays, arrival: Containers) -> Moments:
    """The rows for a ship whose boxes on board are fixed, and whose new boxes take the slots that those leave."""
    locations = vessel.locations
    vcg, tcg = arrival.free_centres(locations)
    moments = Moments(vessel, vcg, tcg, vessel.tanks.vcg_empty)
    weights = arrival.weight * arrival.aboard
    moments.vertical[-1] += weights @ (arrival.vcg - vcg[arrival.location])
    moments.transverse[-1] += weights @ (arrival.tcg - tcg[arrival.location])
    return moments


class Master:
    """One linearisation. ``safety`` is the fraction of each limit's scale by which the plan keeps clear of it."""

    def __init__(
        self,
        arrival: Containers,
        classes: ContainerClasses,
        planes: Planes,
        reach: TrustRegion = None,
        safety: float = 0.0,
    ) -> None:
        self.classes, self.planes, self.vessel = classes, planes, planes.moments.vessel
        self.program = program = LinearProgram()
        masses = self._add_boxes(arrival)
        moment = self._add_ballast()
        self.load = np.concatenate([masses, self.ballast, moment, program.variables(1, 1.0, 1.0)])
        frames = self.vessel.frames
        bands = planes.stability(self.vessel.limits) + strength(frames.x, planes.girder(), frames.shear, frames.bending)
        self.margins = require_bands(program, self.load, bands, safety)
        require_near(program, self.load, planes, reach)

    def _add_boxes(self, arrival: Containers) -> Indices:
        """The boxes and the capacities that they share. Returns the mass in each location."""
        program, classes, locations = self.program, self.classes, self.vessel.locations
        room = np.maximum(arrival.room(locations), 0.0)
        # Whole boxes cannot use part of a slot or of a plug.
        room[:4] = np.floor(room[:4] + 1e-9)
        aboard = arrival.by_location(arrival.weight, locations)
        self.counts, masses = add_boxes(program, locations, room, classes.usage, classes.weight, aboard)
        self.ashore = program.variables(len(classes.count), high=0.0)
        program.require(
            [totals(self.counts, len(classes.count)), diagonal(1.0, self.ashore)], classes.count, classes.count
        )
        heaviest = min(self.planes.span[1], self.vessel.displacements[1]) + 1e-6
        self._may_all_fit = bool(
            self.vessel.lightship.total + arrival.weight.sum() <= heaviest
            and classes.teu @ classes.count <= room[0].sum()
        )
        return masses

    def _add_ballast(self) -> Indices:
        """The tanks. Returns their vertical moment beyond that of their contents at ``vcg_empty``."""
        program, tanks = self.program, self.vessel.tanks
        count, capacity = len(tanks.names), tanks.capacity
        self.ballast = program.variables(count, high=capacity)
        self.change, rise = program.variables(count), program.variables(count)
        for sign in (1.0, -1.0):
            program.require([diagonal(1.0, self.change), diagonal(sign, self.ballast)], sign * tanks.initial)
        height = tanks.vcg_full - tanks.vcg_empty
        for low in np.arange(TANK_CHORDS) / TANK_CHORDS:
            high = low + 1 / TANK_CHORDS
            terms = [diagonal(1.0, rise), diagonal(-height * (low + high), self.ballast)]
            program.require(terms, -height * capacity * low * high)
        # A tank with a free surface is empty, full, or pays for being slack.
        free = np.flatnonzero(tanks.free_surface)
        self.states = program.variables(2 * len(free), high=1.0)
        full, slack = np.split(self.states, 2)
        above_full = [diagonal(1.0, self.ballast[free]), diagonal(-capacity[free], full)]
        program.require(above_full, 0.0)
        program.require([*above_full, diagonal(-capacity[free], slack)], high=0.0)
        moment = program.variables(1)
        program.require(
            [([[-1.0]], moment), (np.ones((1, count)), rise), (tanks.free_surface[None, free], slack)], 0.0, 0.0
        )
        return moment

    def solve(self) -> Plan:
        """The best plan in divisible boxes: all aboard, or else as many TEU as can be, or else the least excess."""
        program = self.program
        program.high[self.margins.excess] = 0.0
        # No reserve is sought on the first band, the displacement.
        program.high[self.margins.reserve[1:]] = 1.0
        for ashore in [0.0] * self._may_all_fit + [np.inf] * bool(self.classes.members):
            program.high[self.ashore] = ashore
            if (values := self._minimise()) is not None:
                return self._plan(values)
        program.high[self.margins.excess] = np.inf
        program.high[self.margins.reserve] = 0.0
        cost: Cost = [(1e6, self.margins.excess), (1e-2 * self.classes.teu, self.ashore), (1e-4, self.change)]
        return self._plan(program.minimise_or_raise(cost, self.vessel.ship.source, BALLAST_GAP))

    def count_free_surfaces(self) -> None:
        """Make each tank empty, full or slack. Until then it may be part empty and part full, with no free surface."""
        self.program.integer[self.states] = True

    def with_free_surfaces(self, plan: Plan) -> Plan:
        """Choose the tanks' states for a plan's boxes, and then move the boxes to suit those states.

        A search over both at once can take minutes, for a gain of a few tonnes.
        """
        program = self.program
        self.count_free_surfaces()
        program.low[self.counts] = np.maximum(plan.counts.ravel() - 1e-7, 0.0)
        program.high[self.counts] = plan.counts.ravel()
        states = self.solve().states
        program.low[self.counts], program.high[self.counts] = 0.0, np.inf
        program.low[self.states] = program.high[self.states] = states
        program.integer[self.states] = False
        return self.solve()

    def round(self, plan: Plan, freedom: int) -> Plan | None:
        """Whole boxes near a plan: each location keeps all but ``freedom`` of each kind's whole boxes.

        With no freedom, the tanks keep their states, and the limits half of their reserve.
        """
        program, reserve = self.program, self.margins.reserve
        program.low[self.counts] = np.maximum(np.floor(plan.counts.ravel() + 1e-6) - freedom, 0.0)
        program.integer[self.counts] = True
        self.count_free_surfaces()
        if not freedom:
            program.low[self.states] = program.high[self.states] = plan.states
            program.low[reserve] = program.high[reserve] = plan.reserve / 2
        program.high[self.ashore] = np.inf if plan.teu_ashore > 1e-6 or freedom > 1 else 0.0
        values = self._minimise()
        return None if values is None else self._plan(values)

    def binding(self) -> list[ActiveConstraint]:
        """The limits that keep boxes ashore."""
        self.program.high[self.ashore] = np.inf
        return self.program.binding([(self.classes.teu, self.ashore)])

    def _minimise(self) -> Array | None:
        """The cost is in tonnes of ballast moved. One TEU ashore outweighs all the ballast that there is."""
        capacity = float(self.vessel.tanks.capacity.sum()) + 1
        cost: Cost = [
            (capacity * self.classes.teu, self.ashore),
            (1.0, self.change),
            # Among equals, prefer wide margins and then a low centre of gravity.
            (-0.3, self.margins.reserve),
            (0.02 * self.planes.kg[:-1], self.load[:-1]),
            # The solver's gap is relative, and a constant keeps it from closing to nothing.
            (200.0, self.load[-1:]),
        ]
        return self.program.minimise(cost, ASHORE_GAP if self.program.high[self.ashore].any() else BALLAST_GAP)

    def _plan(self, values: Array) -> Plan:
        tanks = self.vessel.tanks
        ballast = tanks.snapped(values[self.ballast])
        load = values[self.load]
        return Plan(
            counts=values[self.counts].reshape(len(self.vessel.locations.names), -1),
            ballast=ballast,
            states=values[self.states],
            reserve=values[self.margins.reserve],
            load=load,
            point=self.planes.moments.point(load),
            planes=self.planes,
            excess=float(values[self.margins.excess].sum()),
            teu_ashore=float(self.classes.teu @ values[self.ashore]),
            ballast_change=float(np.abs(ballast - tanks.initial).sum()),
        )
