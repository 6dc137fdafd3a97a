"""Deck stacks under the line of sight from the bridge, in a linear program.

Every such line starts at the eye, so one number fixes it: its height at the bow, which follows draught and trim.
Each tier of each location needs that height to reach some value. Those values, in order, make one chain of steps.
"""

import numpy as np

from fleetopt.analysis.visibility import line_of_sight
from fleetopt.cargo.containers.linear import Planes, RangeConstraint
from fleetopt.cargo.containers.rows import BoxRows, require_bands
from fleetopt.cargo.containers.vessel import VesselArrays
from fleetopt.geometry.body import FloatingPosition
from fleetopt.ship.limits import Limits
from fleetopt.ship.model import Bridge
from fleetopt.solve.linear import LinearProgram, diagonal
from series60.arrays import Array, Indices


class SightRows:
    """``teu`` is what each kind of box takes at this departure, and ``aboard`` the TEU fixed in each location."""

    def __init__(
        self,
        program: LinearProgram,
        load: Indices,
        planes: Planes,
        limits: Limits,
        boxes: BoxRows,
        teu: Array,
        aboard: Array,
        safety: float = 0.0,
        when: str = "",
    ) -> None:
        vessel = planes.moments.vessel
        self.states = self.excess = np.zeros(0, dtype=np.int64)
        self._heights, self._row, self._load = np.zeros(0), np.zeros(len(load)), load
        if (bridge := vessel.bridge) is None:
            return
        ship, slots, bow = vessel.ship, vessel.locations, np.array(vessel.ends[1:])
        ahead = np.flatnonzero(slots.on_deck & (slots.fore > bridge.x) & (slots.teu > 0))
        if not len(ahead):
            return

        def needed(top: Array, at: Indices) -> Array:
            return np.asarray(bridge.z + (top - bridge.z) * (bow - bridge.x) / (slots.fore[at] - bridge.x))

        self._row = planes.plane(lambda afloat: line_of_sight(ship, bridge, afloat.position, bow)[0])
        stacked = ahead[aboard[ahead] > 0]
        floor = needed(slots.stack_tops(aboard)[stacked], stacked).max(initial=-np.inf)
        if teu.any():
            at, top, gain = slots.tiers(ahead)
            # Where every tier is in view, it is the slots that hold the load, and not this row.
            gain = gain + 1e-6 * (top >= slots.top[at] - 1e-9)
            heights, (lowest, highest) = needed(top, at), _range_at_bow(vessel, bridge, limits)
            floor = max(floor, lowest)
            passed = heights <= floor
            open_ = ~passed & (heights <= highest)
            self._heights, step = np.unique(heights[open_], return_inverse=True)
            self.states = steps = program.variables(len(self._heights), high=1.0)
            program.require([diagonal(1.0, steps[:-1]), diagonal(-1.0, steps[1:])], 0.0)
            gains = np.zeros((len(slots.names), len(steps)))
            np.add.at(gains, (at[open_], step), gain[open_])
            room = np.bincount(at[passed], gain[passed], len(slots.names)) - aboard
            program.require(
                [boxes.by_location(teu, ahead), (-gains[ahead], steps)],
                high=np.maximum(room[ahead], 0.0),
                name="visibility",
                unit="TEU",
                places=[f"{slots.names[each]} {when}".strip() for each in ahead],
            )
        if np.isfinite(floor):
            row = np.append(self._row, -np.diff(self._heights, prepend=floor))
            band = RangeConstraint("visibility.height", "m", row, floor + 1e-5, np.inf)
            self.excess = require_bands(program, np.append(load, self.states), [band], safety, when).excess

    def true_states(self, values: Array) -> Array:
        """The steps that a solution's line of sight reaches."""
        return np.asarray(self._heights <= self._row @ values[self._load], dtype=float)

    def overreaches(self, values: Array) -> bool:
        """Whether a solution counts on part of a step that it does not reach."""
        return bool((values[self.states] > self.true_states(values) + 1e-6).any())


def _range_at_bow(vessel: VesselArrays, bridge: Bridge, limits: Limits) -> tuple[float, float]:
    """Bounds on the line's height at the bow, from the draughts and trims that the limits allow."""
    deepest = limits.max_draught or bridge.z
    by_stern, by_head = limits.trim or (-deepest, deepest)
    low, high = FloatingPosition(0.0, by_stern, 0.0), FloatingPosition(deepest, by_head, 0.0)
    bow = np.array(vessel.ends[1:])
    return float(line_of_sight(vessel.ship, bridge, low, bow)[0]), float(
        line_of_sight(vessel.ship, bridge, high, bow)[0]
    )
