"""The section-based Vessel Model: how many boxes of each type a vessel can carry. Boxes are divisible."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.cargo.containers.linear import (
    Moments,
    Planes,
    Point,
    TrustRegion,
    even_keel,
    solve_successively,
    strength,
)
from fleetopt.cargo.containers.rows import add_boxes, require_bands, require_near, totals
from fleetopt.cargo.containers.sections import Sections
from fleetopt.cargo.containers.vessel import Span, VesselArrays
from fleetopt.ship.limits import Limits
from fleetopt.ship.slots import usage
from fleetopt.solve.linear import ActiveConstraint, Cost, LinearProgram, diagonal
from series60.arrays import Array, Flags, Indices

SETTLED = 1e-4
"""The step, as a fraction of the displacement and of the length, below which linearising stops."""
MAX_ALLOWANCES = 8
TIE_BREAK = 1e-7
"""What a tonne of ballast costs, in boxes of the most valuable type."""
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
    """By tank. A section's tanks are filled alike."""
    value: float
    point: Point
    excess: float
    """How far the limits are broken, if no load meets them."""
    program: LinearProgram
    cost: Cost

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
    sections: Sections
    line: Span
    """Buoyancy is that of even keel, and is linear between its values at these two displacements."""
    limits: Limits
    """The optional ones, on GM and on trim or LCG. These use true centres, and planes about the answer."""
    with_ballast: bool = True
    free_surface_moment: float = 0.0
    """An allowance in GM."""

    @property
    def is_linear(self) -> bool:
        """Whether one program answers a question, with no planes to be redrawn."""
        return self.limits.min_gm is None and self.limits.trim is None and not self.limits.lcg_window

    def near(self, demands: Sequence[Demand]) -> "VesselModel":
        """The model with its line drawn closely round the answers, where it follows the hull best."""
        model, (minimum, maximum) = self, self.vessel.displacements
        for _ in range(6):
            found = np.clip([model.best(demand).point.displacement for demand in demands], minimum, maximum)
            line = max(float(found.min()) / LINE_REACH, minimum), min(float(found.max()) * LINE_REACH, maximum)
            if np.allclose(line, model.line, rtol=(LINE_REACH - 1) / 2):
                break
            model = replace(model, line=line)
        return model

    def best(self, demand: Demand) -> Intake:
        """The best load. With a GM limit, each load's free surfaces are allowed for in the next, until they recur."""
        model, stable = self, []
        tried: set[float] = set()
        while model.free_surface_moment not in tried and len(tried) < MAX_ALLOWANCES:
            tried.add(model.free_surface_moment)
            intake = model._in_window(demand) if self.limits.lcg_window else model._settled(demand)
            if self.limits.min_gm is None or intake.excess:
                break
            loaded = self.loaded(demand, intake)
            if loaded.gm >= self.limits.min_gm or loaded.weights.free_surface_moment <= model.free_surface_moment:
                stable.append(intake)
                if not model.free_surface_moment:
                    break
            model = replace(self, free_surface_moment=loaded.weights.free_surface_moment)
        return min(stable, key=lambda each: each.rank, default=intake)

    def loaded(self, demand: Demand, intake: Intake) -> Equilibrium:
        """The load in the full calculation. The model does not tell port from starboard, so it has no TCG."""
        slots = self.vessel.locations
        return self.vessel.loaded(
            slots.weights(intake.counts @ demand.weight, slots.vcg, 0 * slots.tcg), intake.ballast
        )

    @cached_property
    def _moments(self) -> Moments:
        return Moments(self.vessel, self.vessel.locations.vcg, self.vessel.locations.tcg, self.vessel.tanks.vcg_full)

    @cached_property
    def _buoyancy(self) -> Array:
        """Rows for each section's buoyancy."""
        (minimum, maximum), one = self.line, self._moments.one
        low, high = (self.sections.fractions(self.vessel.afloat(at).buoyancy).sum(axis=1) for at in self.line)
        return np.asarray(
            np.outer(low, one) + np.outer(high - low, self._moments.mass - minimum * one) / (maximum - minimum)
        )

    def _in_window(self, demand: Demand) -> Intake:
        """The LCG window jumps from span to span, so each is a program of its own.

        They are tried outwards from the best load with no window, until even that would be no better.
        """
        free = replace(self, limits=replace(self.limits, lcg_window=None))
        spans = self.vessel.spans
        displacement = free._settled(demand).point.displacement
        first = sum(top < displacement for _, top in spans[:-1])
        best = self._settled(demand, spans[first])
        for onwards in (spans[first + 1 :], spans[:first][::-1]):
            for span in onwards:
                if free._settled(demand, span).rank >= best.rank:
                    break
                best = min(best, self._settled(demand, span), key=lambda intake: intake.rank)
        return best

    def _settled(self, demand: Demand, within: Span | None = None) -> Intake:
        span = within or self.vessel.displacements

        def solve(point: Point, reach: TrustRegion) -> Intake:
            return self._solve(demand, Planes(self._moments, point, span, level=self.limits.trim is None), reach)

        start = even_keel(self.vessel, float(np.mean(self.line)), span, self.limits.min_gm)
        stern, bow = self.vessel.ends
        # Without a limit on trim or LCG, the planes do not depend on where the LCG is.
        length = bow - stern if self.limits.trim or self.limits.lcg_window else np.inf
        return solve_successively(solve, start, length, lambda _, step: self.is_linear or step < SETTLED)

    def _solve(self, demand: Demand, planes: Planes, reach: TrustRegion) -> Intake:
        program, tanks = LinearProgram(), self.vessel.tanks
        counts, masses = self._add_boxes(program, demand)
        ballast = program.variables(len(tanks.names))
        fixed = np.array([self.free_surface_moment, 1.0])
        load = np.concatenate([masses, ballast, program.variables(2, fixed, fixed)])
        excess = require_bands(program, load, planes.stability(self.limits)).excess
        excess = np.append(excess, self._add_sections(program, load, ballast))
        require_near(program, load, planes, reach)
        worth = np.tile(demand.values, len(masses))
        ties = self._tie_breaks(program, planes, load, ballast)
        # Both parts of the cost are kept well clear of the solver's tolerances.
        values = program.minimise([(-0.01 * worth / np.abs(worth).max() / TIE_BREAK, counts), *ties])
        if values is None:
            program.high[excess] = np.inf
            values = program.minimise_or_raise([(1e6, excess), *ties], self.vessel.ship.source)
        stowed = values[counts].reshape(len(masses), -1)
        return Intake(
            counts=stowed,
            ballast=tanks.snapped(values[ballast]),
            value=float(worth @ values[counts]),
            point=self._moments.point(values[load]),
            excess=float(values[excess].sum()),
            program=program,
            cost=[(-worth, counts)],
        )

    def _add_boxes(self, program: LinearProgram, demand: Demand) -> tuple[Indices, Indices]:
        """The boxes of each type in each location, and the mass in each location."""
        locations, types = self.vessel.locations, len(demand.values)
        uses = usage(demand.length, demand.weight, demand.reefer)
        counts, masses = add_boxes(program, locations, locations.capacities, uses, demand.weight)
        if demand.mix is not None:
            size = demand.mix.sum()
            boxes = program.variables(1, high=demand.max_multiple * size)
            program.require([totals(counts, types), (-demand.mix[:, None] / size, boxes)], 0.0, 0.0)
        return counts, masses

    def _add_sections(self, program: LinearProgram, load: Indices, ballast: Indices) -> Indices:
        """Each section's pooled ballast and resulting force, and the limits at its end. Returns their excesses."""
        sections, frames = self.sections, self.vessel.frames
        weights, of_tanks = self._moments.summed(sections.fractions), np.isin(load, ballast)
        parts = weights[:, of_tanks] * self.vessel.tanks.capacity
        room = parts.sum(axis=1)
        usable = (room > 1e-6) & self.with_ballast
        pooled = program.variables(len(room), high=np.where(usable, np.inf, 0.0))
        program.require([diagonal(1.0, pooled[usable])], high=room[usable], name="ballast", unit="t")
        program.require([diagonal(-1.0, ballast), (parts.T / np.maximum(room, 1e-6), pooled)], 0.0, 0.0)
        net = program.variables(len(room), -np.inf)
        others = weights * ~of_tanks - self._buoyancy
        program.require([diagonal(-1.0, net), diagonal(1.0, pooled), (others, load)], 0.0, 0.0)
        limits = [sections.limits(frames.x, band) for band in (frames.shear, frames.bending)]
        return require_bands(program, net, strength(sections.cuts, sections.girder(), *limits)).excess

    def _tie_breaks(self, program: LinearProgram, planes: Planes, load: Indices, ballast: Indices) -> Cost:
        """Among equals, prefer little ballast, then a load that floats near even keel, then a low one."""
        point, (stern, bow) = planes.point, self.vessel.ends
        lever = planes.lcg - even_keel(self.vessel, point.displacement, planes.span).lcg * self._moments.one
        imbalance = program.variables(1)
        program.require([(np.outer([1, -1], lever) * point.displacement, load), ([[-1], [-1]], imbalance)], high=0.0)
        heights = self._moments.vertical[:-2] / (bow - stern)
        return [(0.01, ballast), (0.003 / (bow - stern), imbalance), (0.003 * heights, load[:-2])]
