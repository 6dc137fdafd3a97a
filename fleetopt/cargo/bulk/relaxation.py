"""A linear program that bounds the revenue of every loading in a region.

Its variables are the masses, the diagonal form's running totals t, the displacement, and a stand-in for each M(t).
As a region shrinks, the stand-ins are pressed on to the true curve.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PPoly

from fleetopt.cargo.bulk.diagonal import diagonal_form
from fleetopt.cargo.bulk.problem import ROUNDING, CargoProblem, Side
from fleetopt.solve.bounding import BoundingProgram, Solution
from series60.arrays import Array, Value


@dataclass(frozen=True)
class Region:
    """The minimum and the maximum of each variable."""

    low: Array
    high: Array

    def split(self, variable: int, up_to: float, on_from: float) -> list["Region"]:
        low, high = self.low.copy(), self.high.copy()
        high[variable], low[variable] = up_to, on_from
        return [Region(self.low, high), Region(low, self.high)]


class Relaxation:
    def __init__(self, problem: CargoProblem) -> None:
        self.problem, self.form = problem, diagonal_form(problem)
        count, light, chain = len(problem.cargoes), problem.non_cargo_mass, self.form.chain
        self.masses, self.totals, self.moments = np.split(np.arange(3 * count + 2), [count, 2 * count + 1])
        self.displacement = 3 * count + 2
        # No total can exceed what the ship holds of the cargo that adds most to it.
        reach = np.maximum.accumulate(self.form.sizes / problem.usage[:, chain], axis=1).min(axis=0)
        totals = np.concatenate([[0.0], reach])
        moments = self.form.hold.moment(totals)
        self.root = Region(
            np.concatenate([problem.bounds[0], np.zeros(2 * count + 2), [light]]),
            np.concatenate([problem.bounds[1], totals, moments, [light + problem.deadweight]]),
        )
        sizes = [problem.deadweight, totals[-1], moments[-1], problem.deadweight]
        self.scales = np.repeat(sizes, [count, count + 1, count + 1, 1])

    def narrowed(self, region: Region) -> Region | None:
        """The region with its bounds passed along the stack both ways, or None if they contradict each other."""
        low, high, chain, sizes = region.low.copy(), region.high.copy(), self.form.chain, self.form.sizes
        minimum, maximum = self.form.totals(low), self.form.totals(high)
        below, above = (
            _pushed_up(low[self.totals], minimum, maximum),
            -_pushed_up(-high[self.totals], -maximum, -minimum),
        )
        low[self.totals], high[self.totals] = below, above
        low[self.moments], high[self.moments] = self.form.hold.moment(below), self.form.hold.moment(above)
        low[chain] = np.maximum(low[chain], (below[1:] - above[:-1]) / sizes)
        high[chain] = np.minimum(high[chain], (above[1:] - below[:-1]) / sizes)
        low[self.masses], high[self.masses] = self.problem.whole(low[self.masses], high[self.masses])
        if np.any(low - high > ROUNDING * self.scales):
            return None
        return Region(np.minimum(low, high), np.maximum(low, high))

    def solve(self, region: Region, tangents: Sequence[Array]) -> Solution | None:
        """The bound, with M also held above its tangents at these totals. None if no loading lies in the region.

        The first of the solution's prices is that of a tonne-metre of stability.
        """
        problem, form, totals = self.problem, self.form, self.totals
        program = BoundingProgram(self.scales)
        for side in problem.sides:
            slope, offset = self.allowance_line(region, side)
            factors = [*(side * form.diagonal), -slope]
            program.at_most([*self.moments[1:], self.displacement], factors, offset - side * form.constant)
        program.at_most(self.masses, problem.usage[1], 1.0)
        program.equal([self.displacement, *self.masses], [1.0, *-np.ones(len(self.masses))], problem.non_cargo_mass)
        program.equal([totals[1:], totals[:-1], form.chain], [1.0, -1.0, -form.sizes], np.zeros(len(form.chain)))
        self._enclose_moments(program, region, tangents)
        self._enclose_layers(program, region)
        gains = np.pad(problem.freight, (0, len(self.scales) - len(self.masses)))
        return program.maximise(gains, region.low, region.high)

    def allowance_line(self, region: Region, side: Side) -> tuple[float, float]:
        """The slope and offset of a line that the allowance does not exceed in the region."""
        curve, low, high = self.form.allowance(side), region.low[self.displacement], region.high[self.displacement]
        slope = float(_chord_slope(curve, low, high))
        points = np.clip(np.nan_to_num([low, high, *curve.derivative().solve(slope)]), low, high)
        return slope, float(np.max(curve(points) - slope * points))

    def _enclose_moments(self, program: BoundingProgram, region: Region, tangents: Sequence[Array]) -> None:
        """M is convex, so it lies above its tangents and below its chord."""
        hold, variables = self.form.hold, [self.totals[1:], self.moments[1:]]
        low, high = region.low[self.totals[1:]], region.high[self.totals[1:]]
        for at in (low, high, *(np.clip(totals[1:], low, high) for totals in tangents)):
            program.at_most(variables, [hold.level(at), -1.0], hold.level(at) * at - hold.moment(at))
        slope = _chord_slope(hold.moment, low, high)
        program.at_most(variables, [-slope, 1.0], hold.moment(low) - slope * low)

    def _enclose_layers(self, program: BoundingProgram, region: Region) -> None:
        """A layer's moment is its size times the level of its middle: a product, which McCormick's planes enclose.

        They are exact for a cargo at either of its bounds. Most cargoes are, and so few branches are needed.
        """
        form, ends, starts = self.form, self.totals[1:], self.totals[:-1]
        variables = [form.chain, ends, starts, self.moments[1:], self.moments[:-1]]
        slope, under, over = self._level_band(region.low[starts], region.high[ends])
        small, large = (side[form.chain] * form.sizes for side in (region.low, region.high))
        low, high = ((side[starts] + side[ends]) / 2 for side in (region.low, region.high))
        planes = [(small, low, under, 1), (large, high, under, 1), (small, high, over, -1), (large, low, over, -1)]
        for size, middle, offset, sign in planes:
            half = sign * slope * size / 2
            by_mass = sign * (offset + slope * middle) * form.sizes
            program.at_most(variables, [by_mass, half, half, -sign, sign], 2 * half * middle)

    def _level_band(self, low: Array, high: Array) -> tuple[Array, Array, Array]:
        """The slope and the two offsets of parallel lines that enclose the hold's level. For a prism they are one."""
        hold = self.form.hold
        slope = _chord_slope(hold.level, low, high)
        corners = np.clip(np.concatenate([[-np.inf], hold.volumes[1:-1], [np.inf]])[:, None], low, high)
        offsets = hold.level(corners) - slope * corners
        return slope, offsets.min(axis=0), offsets.max(axis=0)


def _pushed_up(lowest: Array, minimum: Array, maximum: Array) -> Array:
    """Lower bounds on totals, raised by those before and after, given the totals of the least and most masses."""
    forwards = minimum + np.maximum.accumulate(lowest - minimum)
    backwards = maximum + np.maximum.accumulate((lowest - maximum)[::-1])[::-1]
    return np.asarray(np.maximum(forwards, backwards))


def _chord_slope(curve: PPoly, low: Value, high: Value) -> Array:
    """Over a span so short that rounding would spoil the chord, the tangent serves."""
    wide = high - low > 1e-7 * np.abs(high)
    return np.asarray(np.where(wide, (curve(high) - curve(low)) / np.where(wide, high - low, 1.0), curve(high, 1)))
