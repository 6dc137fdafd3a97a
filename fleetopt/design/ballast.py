"""Where ballast goes, for trim and for a low G. Metres and tonnes.

The double bottom fills before the wings. In each, the tanks in use are neighbours, so that at most two pairs are
slack, and that run of tanks moves along the ship to trim her. The peaks do what it cannot.
Arrays have a row for each loading condition, and a column for each design.
"""

from typing import NamedTuple

import numpy as np

from fleetopt.design.capacities import Capacities
from fleetopt.design.layout import Layout
from fleetopt.design.methods.smooth import smooth_clip, smooth_max, smooth_min, smooth_step
from fleetopt.geometry.fitted import OVERLOAD_TOLERANCE
from series60.arrays import Array, Value
from series60.compiled import helper, kernel

NEAR_THE_END = 0.1
"""Of the moments that the run can have: the peaks start to help this far before it reaches the end of the ship."""
END_ARM = 0.2
"""Over L: about where the tanks that a long run gives up lie, from the centre of flotation."""
MOST_GIVEN_UP = 0.45
"""Of a full set of tanks. Beyond a half, less ballast would give less moment."""
GIVING_STEPS, PLACING_STEPS = 3, 2


class Ballast(NamedTuple):
    """In each tank, along a first axis."""

    bottom: Array
    wings: Array
    peaks: Array


class Moments(NamedTuple):
    """That the ballast should have about x = ``pivot``: for the best trim, and for the most that she may have."""

    pivot: Array
    best: Array
    least: Array


def place_ballast(
    tanks: Capacities,
    density: Value,
    wanted: Array,
    room: Array,
    moments: Moments,
    displacement: Array,
    short: Value = 0.0,
) -> Ballast:
    """As near to the ``wanted`` tonnes as the tanks and the ``room`` allow.

    Trim comes first: the peaks take their part of the room, and a full set of tanks gives up those at one end if
    she would otherwise be outside her limits. Where full tanks leave her ``short`` of a least draught, by so many
    tonnes, the peaks share that between them.
    """
    (pivot, moment, _), leeway = moments, moments.best - moments.least
    length, trace = tanks.peaks.places.ship_length, 1e-3 * displacement
    # An optimum may leave no room at all. Its gradient needs the ballast to pass through zero without a corner.
    least = np.maximum(room, -OVERLOAD_TOLERANCE * displacement)
    room = np.maximum(room, trace)
    # The kernel does not broadcast, so the tanks get the shape of the whole batch.
    density = np.full(np.broadcast(density, wanted, room, moment, length[None]).shape, density)
    bottom, wings, peaks = (density * each.mass[:, None] for each in (tanks.bottom, tanks.wings, tanks.peaks))
    runs = _Runs(
        [bottom, wings], [each.lcg[:, None] - pivot for each in (tanks.bottom, tanks.wings)], 30 * trace, tanks.are_real
    )
    wanted = _within(wanted, runs.capacity)

    low, high = runs.reach(runs.shares(_within(wanted, room)))
    spare, width = NEAR_THE_END * (high - low), trace * length / 4
    missing = smooth_max(np.array([low + spare - moment, moment - high + spare]), 0.0, width)
    arms = np.maximum(np.abs(tanks.peaks.lcg[:, None] - pivot), 0.1 * length)
    in_peaks = _within(missing / arms + short * arms[::-1] / arms.sum(axis=0), peaks)
    in_peaks *= _within(both := in_peaks.sum(axis=0) + 1e-12, room) / both
    moment = moment - (in_peaks * (tanks.peaks.lcg[:, None] - pivot)).sum(axis=0)

    mass = _within(wanted, room - in_peaks.sum(axis=0))
    shares, given_up = runs.shares(mass), 0 * mass
    is_long = smooth_step(mass / (runs.capacity + 1e-9), 0.6, 0.95)
    kept, (low, high) = shares, runs.reach(shares)
    for _ in range(GIVING_STEPS):
        spare = NEAR_THE_END * (high - low)
        unmet = smooth_max(np.array([low + spare - moment, moment - leeway - high + spare]), 0.0, width).sum(axis=0)
        if not np.count_nonzero(given_up + unmet * is_long):
            break
        given_up = _within(given_up + unmet / (END_ARM * length * (mass + trace)), MOST_GIVEN_UP * is_long)
        kept = [(1 - given_up) * each for each in shares]
        low, high = runs.reach(kept)
    # Having given up tanks she is lighter than was planned, and her propeller needs all the trim that she may have.
    moment = moment - leeway * smooth_step(given_up, 0.0, 0.2)
    placed = runs.placed(kept, (low, high), moment, width)
    return Ballast(*(each * np.minimum(least / room, 1.0) for each in (*placed, in_peaks)))


def slack_centres(tanks: Capacities, ballast: Ballast, density: Value, layout: Layout) -> list[Array]:
    """The KG of the ballast in each tank, which is lower than when it is full.

    A prism of capacity c and height h that is filled to a fraction f has c·h·f·(1 − f)/2 less moment than that. Which
    two of a run are slack changes from one design to the next, so the search takes the mean over f.
    """
    found = []
    for space, masses, floor, count in (
        (tanks.bottom, ballast.bottom, 0.0, tanks.rows * layout.pairs),
        (tanks.wings, ballast.wings, layout.floor, tanks.rows),
    ):
        capacity, mass = density * space.total + 1e-9, masses.sum(axis=0)
        empty, kg = 1 - mass / capacity, (space.kg + 0 * space.mass)[:, None]
        found.append(kg - (kg - floor) * empty / np.hypot(1.0, 3 * count * empty * mass / capacity))
    # A peak narrows downwards, and the after one may stand high in the counter.
    kg, capacity = (tanks.peaks.kg + 0 * tanks.peaks.mass)[:, None], density * tanks.peaks.mass[:, None]
    depth = smooth_min(kg, 1.5 * (layout.peak_top - kg), 0.1 * layout.peak_top)
    return [*found, kg - depth * (1 - np.abs(ballast.peaks / (capacity + 1e-9)) ** 0.8)]


def _within(wanted: Value, most: Array) -> Array:
    """The lesser of two amounts, rounded so that it is never below zero."""
    return np.asarray(most * smooth_min(wanted / np.maximum(most, 1e-9), 1.0, 0.1))


class _Runs:
    """The double bottom's tanks and the wings'."""

    def __init__(self, capacities: list[Array], arms: list[Array], rounding: Array, are_real: bool) -> None:
        """Strips that only stand for tanks fill into each other, so that the search finds no corner between two."""
        self._arms, self._rounding = arms, rounding
        self._totals = [each.sum(axis=0) for each in capacities]
        self._walls = [np.cumsum(each, axis=0)[:-1] for each in capacities]
        self._blends = [
            1e-9 + (not are_real) * each[1:] * each[:-1] / (each[1:] + each[:-1] + 1e-9) for each in capacities
        ]
        self.capacity = self._totals[0] + self._totals[1]

    def reach(self, shares: list[Array]) -> tuple[Array, Array]:
        """The moment with the run at the stern, and at the bow."""
        return self._moment(self._masses(shares, 0.0)), self._moment(self._masses(shares, 1.0))

    def placed(self, shares: list[Array], reach: tuple[Array, Array], moment: Array, width: Array) -> list[Array]:
        low, high = reach
        span = np.maximum(high - low, 0.0) + width
        place = goal = smooth_clip((moment - low + width / 2) / span, 0.0, 1.0, NEAR_THE_END)
        for _ in range(PLACING_STEPS):  # The moment is nearly linear in the place. Correcting the odds keeps its ends.
            reached = np.clip((self._moment(self._masses(shares, place)) - low + width * place) / span, 0.0, 1.0)
            forward, aft = place * goal * (1 - reached), (1 - place) * (1 - goal) * reached
            place = (forward + 1e-12 * goal) / (forward + aft + 1e-12)
        return self._masses(shares, place)

    def shares(self, mass: Array) -> list[Array]:
        in_bottom = smooth_min(mass, self._totals[0], np.minimum(self._rounding, self._totals[0]) + 1e-9)
        return [in_bottom, np.minimum(mass - in_bottom, self._totals[1])]

    def _masses(self, shares: list[Array], place: Value) -> list[Array]:
        """With the run at a ``place`` from 0, at the stern, to 1."""
        found = []
        for walls, blend, total, mass in zip(self._walls, self._blends, self._totals, shares, strict=True):
            found.append(np.empty((len(walls) + 1, *mass.shape)))
            _fill(walls, blend, place * (total - mass), mass, found[-1])
        return found

    def _moment(self, masses: list[Array]) -> Array:
        return np.asarray(sum((each * arms).sum(axis=0) for each, arms in zip(masses, self._arms, strict=True)))


@kernel
def _fill(walls: Array, blends: Array, start: Array, mass: Array, found: Array) -> None:
    """What each tank holds of a run. Its ``start`` and the ``walls`` between tanks are in tonnes from the stern."""
    for row in range(len(mass)):
        for design in range(mass.shape[1]):
            found[0, row, design] = mass[row, design]
        for wall in range(len(walls)):
            for design in range(mass.shape[1]):
                past, blend = start[row, design] - walls[wall, row, design], blends[wall, row, design]
                beyond = _ramp(past + mass[row, design], blend) - _ramp(past, blend)
                found[wall, row, design] -= beyond
                found[wall + 1, row, design] = beyond


@helper
def _ramp(value: float, width: float) -> float:
    """The ``smooth_max`` of a number and zero."""
    overlap = max(width - abs(value), 0.0)
    return max(value, 0.0) + overlap * overlap / (4 * width)
