"""The Vessel Model: how many boxes of each type a vessel can carry. Boxes are divisible."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.cargo.containers.ballast import BallastRows
from fleetopt.cargo.containers.linear import (
    Moments,
    Planes,
    Point,
    RangeConstraint,
    TrustRegion,
    even_keel,
    solve_successively,
    strength,
)
from fleetopt.cargo.containers.rows import BoxRows, fix, require_bands, require_near, require_strength
from fleetopt.cargo.containers.sections import Sections
from fleetopt.cargo.containers.sight import SightRows
from fleetopt.cargo.containers.vessel import Span, VesselArrays
from fleetopt.ship.limits import Limits
from fleetopt.ship.slots import usage
from fleetopt.solve.linear import ActiveConstraint, Cost, LinearProgram, diagonal
from series60.arrays import Array, Flags, Indices

SETTLED = 1e-4
"""The step, as a fraction of the displacement and of the length, below which linearising stops."""
GAP = 1e-5
"""Branch and bound stops within this fraction of the best load."""
MAX_CHOICES = 4
"""How often the states of tanks and tiers are chosen again about the load that the last choice gave."""
KEPT_STATES = 1e-3
"""The fraction of the load that may be lost to save choosing them again after a correction."""
TIE_BREAK = 1e-7
"""What a tonne of ballast costs, in boxes of the most valuable type."""
DRAUGHT_SLACK = 1e-9
"""Of the maximum draught. Level at her marks she reaches three limits at once, and this names the displacement."""
GM_SAFETY = 2e-7
"""m. It covers the solver's tolerance, so that a rule with the same minimum passes too."""
LINE_REACH = 1.03
"""``near`` draws the buoyancy's line from this factor below the answers' displacements to this factor above."""


@dataclass(frozen=True)
class Demand:
    """Container types, and what is asked of them: the maximum total of ``values``, a box."""

    length: Array
    weight: Array
    reefer: Flags
    values: Array
    mix: Array | None = None
    """Numbers of boxes that the load must be a multiple of."""
    max_multiple: float = np.inf


@dataclass(frozen=True)
class Intake:
    counts: Array
    """A row for each location and a column for each type."""
    ballast: Array
    """By tank."""
    value: float
    point: Point
    excess: float
    """How far the limits are broken, if no load meets them."""
    states: Array
    """Of the tanks and the steps of the line of sight: whole numbers that the load has or comes near."""
    sound: bool
    """False if it keeps a limit only because the states are not whole."""
    program: LinearProgram
    cost: Cost

    @property
    def points(self) -> list[Point]:
        return [self.point]

    @property
    def boxes(self) -> Array:
        return np.asarray(self.counts.sum(axis=0))

    @property
    def rank(self) -> tuple[float, ...]:
        """Less is better."""
        return round(self.excess, 6), -float(f"{self.value:.8g}"), round(float(self.ballast.sum()), 1)

    def binding(self) -> list[ActiveConstraint]:
        return self.program.binding(self.cost)


@dataclass(frozen=True)
class VesselModel:
    vessel: VesselArrays
    limits: Limits
    """These use true centres, and planes about the answer."""
    line: Span
    """For ``sections``: buoyancy is that of even keel, and is linear between its values at these two displacements."""
    sections: Sections | None = None
    """At whose ends strength is judged. Without them it is judged at every frame, as she floats."""
    with_ballast: bool = True
    errors: Mapping[str, float] = field(default_factory=dict)
    """By limit, how much more the full calculation finds than the program, whose tanks are prisms. In metres."""
    girder_safety: float = 0.0
    sight_safety: float = 0.0
    """The same for strength, as a fraction of its limits, and for the line of sight, in metres."""

    def near(self, displacements: Sequence[float]) -> "VesselModel":
        """The model with its line drawn closely round some answers, where it follows the hull best."""
        minimum, maximum = self.vessel.displacements
        found = np.clip(displacements, minimum, maximum)
        line = max(float(found.min()) / LINE_REACH, minimum), min(float(found.max()) * LINE_REACH, maximum)
        return replace(self, line=line)

    def best(self, demand: Demand, start: Point | None = None) -> Intake:
        """The best load, or the best that is reached from ``start``.

        The LCG window jumps from span to span, so each is a program of its own. They are tried outwards from the
        best load with no window, until even that would be no better.
        """
        if not self.limits.lcg_window:
            return self._in_span(demand, self.vessel.displacements, start)
        free = replace(self, limits=replace(self.limits, lcg_window=None))
        spans = self.vessel.spans
        displacement = (start or free._relaxed(demand, self.vessel.displacements)[0].point).displacement
        first = sum(top < displacement for _, top in spans[:-1])
        best = self._in_span(demand, spans[first], start)
        for onwards in (spans[first + 1 :], spans[:first][::-1]):
            for span in onwards:
                if free._relaxed(demand, span, start)[0].rank >= best.rank:
                    break
                best = self._in_span(demand, span, start, best)
        return best

    def again(self, demand: Demand, last: Intake) -> Intake:
        """After a small change of the limits. The states of the ``last`` load are kept if that costs little."""
        if not self.limits.lcg_window:
            found = self._settled(demand, self.vessel.displacements, last.point, last.states)
            if not found.excess and found.value >= (1 - KEPT_STATES) * last.value:
                return found
        return self.best(demand, last.point)

    def loaded(self, demand: Demand, intake: Intake) -> Equilibrium:
        """The load in the full calculation. Without a limit on the TCG, the cargo is taken to give no list."""
        slots = self.vessel.locations
        tcg = slots.tcg * (self.limits.max_tcg is not None)
        return self.vessel.loaded(slots.weights(intake.counts @ demand.weight, slots.vcg, tcg), intake.ballast)

    @cached_property
    def _moments(self) -> Moments:
        return Moments(self.vessel, self.vessel.locations.vcg, self.vessel.locations.tcg, self.vessel.tanks.vcg_empty)

    def _relaxed(self, demand: Demand, span: Span, start: Point | None = None) -> list[Intake]:
        """The best loads before the states are made whole, with the best first.

        KM first falls and then rises with the draught, so a light load and a deep one can each be the best nearby.
        """
        lightest = max(span[0], self.vessel.lightship.total)
        masses = [span[1]] if self.limits.min_gm is None else [span[1], lightest + (span[1] - lightest) / 4]
        starts = [even_keel(self.vessel, mass, span, self.limits.min_gm) for mass in masses]
        if start is not None or span != self.vessel.displacements:
            starts = [start if start and span[0] < start.displacement <= span[1] else starts[0]]
        found = sorted((self._settled(demand, span, each) for each in starts), key=lambda each: each.rank)
        return [found[0], *(each for each in found[1:] if not self._alike(each.point, found[0].point))]

    def _in_span(self, demand: Demand, span: Span, start: Point | None, best: Intake | None = None) -> Intake:
        """The best load with whole states, or ``best`` if that is better."""
        for relaxed in self._relaxed(demand, span, start):
            if best is None or relaxed.rank < best.rank:
                found = relaxed if relaxed.sound or relaxed.excess else self._made_whole(demand, span, relaxed)
                best = min(best or found, found, key=lambda each: each.rank)
        assert best is not None
        return best

    def _made_whole(self, demand: Demand, span: Span, relaxed: Intake) -> Intake:
        """Branch and bound chooses the states, and the load settles with them, until it no longer moves."""
        found, point = [self._settled(demand, span, relaxed.point, relaxed.states)], relaxed.point
        if not found[0].excess and found[0].value >= relaxed.value - GAP * abs(relaxed.value):
            return found[0]
        for _ in range(MAX_CHOICES):
            chosen = self._solve(demand, Planes(self._moments, point, span), whole=True)
            found.append(self._settled(demand, span, chosen.point, chosen.states))
            if self._alike(point, point := found[-1].point):
                break
        return min(found, key=lambda each: each.rank)

    def _alike(self, first: Point, second: Point) -> bool:
        stern, bow = self.vessel.ends
        return bool(
            abs(first.displacement / second.displacement - 1) + abs(first.lcg - second.lcg) / (bow - stern) < 3e-3
        )

    def _settled(self, demand: Demand, span: Span, start: Point, states: Array | None = None) -> Intake:
        def solve(points: Sequence[Point], reach: TrustRegion) -> Intake:
            return self._solve(demand, Planes(self._moments, points[0], span), reach, states)

        stern, bow = self.vessel.ends
        return solve_successively(solve, [start], bow - stern, lambda _, step: step < SETTLED)

    def _solve(
        self,
        demand: Demand,
        planes: Planes,
        reach: TrustRegion = None,
        states: Array | None = None,
        whole: bool = False,
    ) -> Intake:
        """One linearisation, with the states as they are given, or ``whole``, or else divisible."""
        program, limits = LinearProgram(), self.limits
        boxes, masses = self._add_boxes(program, demand)
        tanks = BallastRows(program, self.vessel.tanks)
        program.high[tanks.masses] = np.inf if self.with_ballast else 0.0
        load = np.concatenate([masses, tanks.masses, tanks.moment, program.variables(1, 1.0, 1.0)])
        sight = SightRows(
            program, load, planes, limits, boxes, demand.length / 20, np.zeros(len(masses)), self.sight_safety
        )
        held = replace(limits, max_draught=limits.max_draught and limits.max_draught * (1 + DRAUGHT_SLACK))
        if limits.min_gm is not None:
            held = replace(held, min_gm=limits.min_gm + GM_SAFETY)
        excess = np.concatenate(
            [
                require_bands(program, load, [self._corrected(each) for each in planes.stability(held)]).excess,
                self._add_strength(program, load, planes, tanks.masses),
                sight.excess,
            ]
        )
        require_near(program, load, planes, reach)
        choices = np.append(tanks.states, sight.states)
        # Without a limit on GM a free surface costs nothing.
        matter = np.isin(choices, sight.states) | (limits.min_gm is not None)
        if states is not None:
            fix(program, choices[matter], states[matter])
        program.integer[choices[matter]] = whole
        worth = demand.values[boxes.kind]
        ties = self._tie_breaks(program, planes, load, tanks.masses)
        # Both parts of the cost are kept well clear of the solver's tolerances.
        values = program.minimise([(-0.01 * worth / np.abs(worth).max() / TIE_BREAK, boxes.counts), *ties], GAP)
        if values is None:
            program.high[excess] = np.inf
            values = program.minimise([(1e6, excess), *ties], GAP) if whole else None
        if values is None:
            program.integer[:] = whole = False
            values = program.minimise_or_raise([(1e6, excess), *ties], self.vessel.ship.source)
        return Intake(
            counts=boxes.table(values),
            ballast=self.vessel.tanks.snapped(values[tanks.masses]),
            value=float(worth @ values[boxes.counts]),
            point=self._moments.point(values[load]),
            excess=float(values[excess].sum()),
            states=values[choices] if whole else np.append(tanks.true_states(values), sight.true_states(values)),
            sound=not (tanks.costs_gm(values, planes, values[load], limits.min_gm) or sight.overreaches(values)),
            program=program,
            cost=[(-worth, boxes.counts)],
        )

    def _corrected(self, band: RangeConstraint) -> RangeConstraint:
        error = self.errors.get(band.name, 0.0)
        return replace(band, low=band.low - error, high=band.high - error)

    def _add_boxes(self, program: LinearProgram, demand: Demand) -> tuple[BoxRows, Indices]:
        """The boxes of each type in each location, and the mass in each location."""
        slots = self.vessel.locations
        boxes = BoxRows(program, slots, slots.capacities, usage(demand.length, demand.weight, demand.reefer))
        masses = program.variables(len(slots.names))
        program.require([diagonal(1.0, masses), boxes.by_location(-demand.weight)], 0.0, 0.0)
        if demand.mix is not None:
            size = demand.mix.sum()
            total = program.variables(1, high=demand.max_multiple * size)
            program.require([boxes.by_kind(), (-demand.mix[:, None] / size, total)], 0.0, 0.0)
        return boxes, masses

    def _add_strength(self, program: LinearProgram, load: Indices, planes: Planes, ballast: Indices) -> Indices:
        """The limits at the frames, or at each section's end with its ballast pooled. Returns their excesses."""
        sections, frames = self.sections, self.vessel.frames
        if sections is None:
            return require_strength(program, load, planes, self.girder_safety).excess
        weights, of_tanks = self._moments.summed(sections.fractions), np.isin(load, ballast)
        room = weights[:, of_tanks] * self.vessel.tanks.capacity
        section, tank = np.nonzero(room > 1e-9)
        parts = program.variables(len(tank), high=room[section, tank] * (1 + 1e-9))
        program.require([diagonal(-1.0, ballast), (1.0 * (tank == np.arange(len(ballast))[:, None]), parts)], 0.0, 0.0)
        net = program.variables(len(room), -np.inf)
        pooled = 1.0 * (section == np.arange(len(room))[:, None]), parts
        program.require([diagonal(-1.0, net), pooled, (weights * ~of_tanks - self._buoyancy, load)], 0.0, 0.0)
        limits = [sections.limits(frames.x, band) for band in (frames.shear, frames.bending)]
        return require_bands(program, net, strength(sections.cuts, sections.girder(), *limits)).excess

    @cached_property
    def _buoyancy(self) -> Array:
        """Rows for each section's buoyancy."""
        assert self.sections is not None
        (minimum, maximum), one = self.line, self._moments.one
        low, high = (self.sections.fractions(self.vessel.afloat(at).buoyancy).sum(axis=1) for at in self.line)
        return np.asarray(
            np.outer(low, one) + np.outer(high - low, self._moments.mass - minimum * one) / (maximum - minimum)
        )

    def _tie_breaks(self, program: LinearProgram, planes: Planes, load: Indices, ballast: Indices) -> Cost:
        """Among equals, prefer little ballast, then a load that floats near even keel and upright, then a low one."""
        point, (stern, bow) = planes.point, self.vessel.ends
        lever = planes.lcg - even_keel(self.vessel, point.displacement, planes.span).lcg * self._moments.one
        imbalance = program.variables(2)
        for row, at in ((lever, 0), (planes.tcg, 1)):
            program.require(
                [(np.outer([1, -1], row) * point.displacement, load), ([[-1], [-1]], imbalance[[at]])], high=0.0
            )
        heights = self._moments.vertical[:-1] / (bow - stern)
        return [(0.01, ballast), (0.003 / (bow - stern), imbalance), (0.003 * heights, load[:-1])]
