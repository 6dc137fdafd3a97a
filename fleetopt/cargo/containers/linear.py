"""A vessel's stability and strength as linear functions of its load (Pacino et al. 2012, section 4).

A quantity is a row of coefficients on the load: the mass in each location, the mass in each tank, a further vertical
moment (of free surfaces, and of the rise of a tank's centre as it fills), and a 1 that carries the constants.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, TypeVar

import numpy as np

from fleetopt.analysis.equilibrium import Equilibrium
from fleetopt.analysis.limits import min_draught_fore
from fleetopt.cargo.containers.vessel import Span, VesselArrays
from fleetopt.geometry.distribution import Distribution
from fleetopt.ship.limits import Limits
from series60.arrays import Array, Indices, Value

MAX_LINEARISATIONS = 30
FREE_STEPS = 5
"""After this many, each step may be at most half of the one before, so that the solutions cannot go round in a ring."""
SLOPE_STEP = 1e-5
"""Of the displacement and of the length: the steps over which the planes' slopes are taken."""


@dataclass(frozen=True)
class Point:
    """A loading about which to linearise."""

    displacement: float
    lcg: float
    kg: float
    tcg: float = 0.0


@dataclass(frozen=True)
class RangeConstraint:
    """Rows on the load, with the bounds that they must keep, and the size of a step that matters."""

    name: str
    unit: str
    rows: Array
    low: Value
    high: Value
    scale: Value = 1.0
    places: Sequence[str] = ()


def even_keel(vessel: VesselArrays, displacement: float, span: Span, gm: float | None = None) -> Point:
    """The loading at the nearest displacement in a span that floats level with this GM."""
    displacement = float(np.clip(displacement, span[0], min(span[1], vessel.displacements[1])))
    afloat = vessel.afloat(displacement)
    return Point(displacement, afloat.buoyancy.moment / afloat.buoyancy.total, afloat.position.km - (gm or 0.0))


def forward_of(load: Distribution, cuts: Array) -> Array:
    """The mass of each piece that is forward of each cut, and its moment about the cut: (2, cuts, pieces)."""
    length, past = load.fore - load.aft, cuts[:, None] - load.aft
    t = np.where(length > 0, np.clip(past / np.where(length > 0, length, 1.0), 0.0, 1.0), past > 0)
    fraction = (1 - t) * (1 + load.taper * t)
    about_aft_end = length * ((1 - load.taper) * (1 - t**2) / 2 + 2 * load.taper * (1 - t**3) / 3)
    return np.asarray(load.mass * np.array([fraction, about_aft_end - past * fraction]))


def blended(load: Distribution, cuts: Array, ends: tuple[float, float]) -> Array:
    """Each piece's shear and bending at each cut. The sum from the bow counts more, the nearer the cut is to it."""
    from_bow = forward_of(load, cuts)
    from_stern = from_bow - np.array(np.broadcast_arrays(load.mass, load.mass * (load.centres - cuts[:, None])))
    weight = ((cuts - ends[0]) / (ends[1] - ends[0]))[:, None]
    return np.asarray(weight * from_bow + (1 - weight) * from_stern)


class Moments:
    """The rows that need no linearising. ``vcg`` and ``tcg`` are those of the cargo in each location."""

    def __init__(self, vessel: VesselArrays, vcg: Array, tcg: Array, tank_vcg: Array) -> None:
        self.vessel = vessel
        light, tanks = vessel.ship.without_cargo, vessel.tanks
        self.mass = self.summed(lambda load: load.mass)
        self.longitudinal = self.summed(lambda load: load.mass * load.centres)
        self.vertical = np.concatenate([vcg, tank_vcg, [1.0, light.mass * light.kg]])
        self.transverse = np.concatenate([tcg, tanks.tcg, [0.0, light.mass * light.tcg]])
        self.one = np.append(np.zeros(len(self.mass) - 1), 1.0)

    def summed(self, effect: Callable[[Distribution], Array]) -> Array:
        """Rows for an effect that each piece of mass has, which ``effect`` gives along its last axis."""
        locations, tanks = self.vessel.locations, self.vessel.tanks
        light = effect(self.vessel.lightship).sum(axis=-1, keepdims=True)
        of_tanks = effect(tanks.parts) @ (tanks.owners[:, None] == np.arange(len(tanks.names)))
        return np.concatenate([effect(locations.spread(np.ones(len(locations.names)))), of_tanks, 0 * light, light], -1)

    def point(self, load: Array) -> Point:
        mass = float(self.mass @ load)
        return Point(mass, *(float(row @ load) / mass for row in (self.longitudinal, self.vertical, self.transverse)))


class Planes:
    """The centre of gravity, and the hydrostatics as planes in displacement and LCG, about a point.

    A centre is its moment over the displacement. The paper divides by the point's displacement, which is right to
    first order only for a centre at the ``origin`` of the moments. By default the origin is the point itself.
    """

    def __init__(self, moments: Moments, point: Point, span: Span, origin: Point | None = None) -> None:
        self.moments, self.point, self.span = moments, point, span
        vessel, origin = moments.vessel, origin or point
        # The slopes must come from inside the span.
        step = min(SLOPE_STEP * span[1], (span[1] - span[0]) / 4)
        displacement = float(np.clip(point.displacement, span[0] + 1e-6 * step, span[1]))
        step *= 1 if displacement + step <= span[1] else -1
        shift = SLOPE_STEP * (vessel.ends[1] - vessel.ends[0])

        def centre(moment: Array, pivot: float) -> Array:
            return np.asarray(pivot * moments.one + (moment - pivot * moments.mass) / point.displacement)

        self.lcg = centre(moments.longitudinal, origin.lcg)
        self.kg = centre(moments.vertical, origin.kg)
        self.tcg = centre(moments.transverse, origin.tcg)
        self._displacement = displacement
        self._afloat = [
            vessel.afloat(displacement + more, point.lcg + forward, point.kg)
            for more, forward in ((0.0, 0.0), (step, 0.0), (0.0, shift))
        ]
        heavier = (moments.mass - displacement * moments.one) / step
        farther = (self.lcg - point.lcg * moments.one) / shift
        self._fractions = np.array([moments.one - heavier - farther, heavier, farther])

    def plane(self, quantity: Callable[[Equilibrium], Value]) -> Array:
        """Rows for any quantity of the floating ship."""
        return np.asarray(np.stack([quantity(each) for each in self._afloat], axis=-1) @ self._fractions)

    @property
    def gm(self) -> Array:
        return self.plane(lambda afloat: afloat.position.km) - self.kg

    @property
    def draughts(self) -> Array:
        return self.plane(lambda afloat: np.array(afloat.position.draughts))

    def girder(self) -> Array:
        """Shear and bending at each frame. Buoyancy is linear in the Bonjean areas, so these are their planes."""
        vessel = self.moments.vessel

        def effect(load: Distribution) -> Array:
            return blended(load, vessel.frames.x, vessel.ends)

        return self.moments.summed(effect) - self.plane(lambda afloat: effect(afloat.buoyancy).sum(axis=-1))

    def strength(self, columns: Indices) -> list[RangeConstraint]:
        """The limits at the frames, as rows on these entries of the load."""
        frames = self.moments.vessel.frames
        return strength(frames.x, self.girder()[..., columns], frames.shear, frames.bending)

    def stability(self, limits: Limits) -> list[RangeConstraint]:
        """The limits on everything but strength."""
        maximum = min(self.span[1], self.moments.vessel.displacements[1])
        # The end of a span is no limit of hers: it is where the LCG window changes.
        name = "displacement" if maximum >= self.moments.vessel.displacements[1] else "lcg.row"
        bands = [RangeConstraint(name, "t", self.moments.mass, self.span[0] * (1 + 1e-7), maximum, maximum)]
        if limits.min_gm is not None:
            bands.append(RangeConstraint("gm", "m", self.gm, limits.min_gm, np.inf))
        if limits.max_tcg is not None:
            bands.append(between("tcg", "m", self.tcg, -limits.max_tcg, limits.max_tcg))
        if limits.lcg_window:
            bands.append(between("lcg", "m", self.lcg, *limits.lcg_window.at(self._displacement)))
        if self._afloat[0].position.draughts:
            aft, fore = self.draughts
            if limits.trim:
                bands.append(between("trim", "m", fore - aft, *limits.trim))
            if limits.min_draught_aft:
                bands.append(RangeConstraint("draught_aft.min", "m", aft, limits.min_draught_aft, np.inf))
            if least := min_draught_fore(self._afloat[0], limits):
                bands.append(RangeConstraint("draught_fore.min", "m", fore, least, np.inf))
            if limits.max_draught:
                bands.append(RangeConstraint("draught_aft.max", "m", aft, -np.inf, limits.max_draught))
                bands.append(RangeConstraint("draught_fore.max", "m", fore, -np.inf, limits.max_draught))
        return bands


def between(name: str, unit: str, rows: Array, low: Value, high: Value) -> RangeConstraint:
    return RangeConstraint(name, unit, rows, low, high, np.maximum((high - low) / 2, 1e-3))


def strength(cuts: Array, girder: Array, shear: Array, bending: Array) -> list[RangeConstraint]:
    """Bands from the rows of shear and bending at cuts, and the limits there."""
    places = [f"x = {x:.1f} m" for x in cuts]
    return [
        replace(between("shear", "t", girder[0], *shear), places=places),
        replace(between("bending", "t·m", girder[1], *bending), places=places),
    ]


class Solution(Protocol):
    @property
    def points(self) -> Sequence[Point]:
        """One for each departure."""


Solved = TypeVar("Solved", bound=Solution)
TrustRegion = float | None
"""How far a solution may lie from the point of linearisation, as a fraction of the displacement and of the length."""


def solve_successively(
    solve: Callable[[Sequence[Point], TrustRegion], Solved],
    points: Sequence[Point],
    length: float,
    enough: Callable[[Solved, float], bool],
    limit: int = MAX_LINEARISATIONS,
) -> Solved:
    """Linearise again about each solution until that is ``enough``, at most ``limit`` times.

    It is given the solution and its longest step from a point, as a fraction of the displacement or of the length.
    """
    reach: TrustRegion = None
    for count in range(1, limit + 1):
        solution = solve(points, reach)
        step = max(
            max(abs(moved.displacement / point.displacement - 1), abs(moved.lcg - point.lcg) / length)
            for point, moved in zip(points, solution.points, strict=True)
        )
        if step < 1e-8 or enough(solution, step):
            break
        if count >= FREE_STEPS:
            reach = step / 2
        points = solution.points
    return solution
