"""The capacity tables of a ship's spaces."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fleetopt.ship.model import Ship
from fleetopt.ship.spaces import SoundedSpace, Sounding, Space
from series60.arrays import Array

STEPS = 20
JUMP, NEAREST = 0.2, 0.01
"""Of the greatest inertia, and metres."""


@dataclass(frozen=True, kw_only=True)
class SpaceCapacity:
    """From empty to full, upright at even keel, in metres. NaN stands for what is not known."""

    name: str
    kind: str
    capacity: float
    max_inertia: float
    """m⁴: the free-surface moment of a liquid of 1 t/m³."""
    level: Array
    """Above its lowest point."""
    volume: Array
    lcg: Array
    tcg: Array
    kg: Array
    inertia: Array


def capacities(ship: Ship) -> list[SpaceCapacity]:
    return [_tabulated(name, space, ship.body.centreplane) for name, space in ship.spaces.items()]


def _tabulated(name: str, space: Space, centreplane: float) -> SpaceCapacity:
    table = space.capacity
    if isinstance(space, SoundedSpace):
        volumes = table.volumes.tolist()
    else:
        rows = [space.sounding(space.volume_at(each)) for each in np.linspace(0.0, np.ptp(table.heights), STEPS + 1)]
        inner = [each.volume for pair in pairwise(rows) for each in _up_to(space, *pair)][:-1]
        volumes = list(dict.fromkeys([0.0, *inner, table.volume]))
    level, volume, lcg, tcg, kg, inertia = np.array([space.sounding(each) for each in volumes]).T
    inertia[[0, -1]] = 0.0
    return SpaceCapacity(
        name=name,
        kind=space.kind,
        capacity=table.volume,
        max_inertia=space.inertia,
        level=level,
        volume=volume,
        lcg=lcg,
        tcg=tcg + centreplane,
        kg=kg,
        inertia=inertia,
    )


def _up_to(space: Space, low: Sounding, high: Sounding) -> list[Sounding]:
    """The upper row, and before it those that straight lines need where the free surface changes quickly."""
    if abs(high.inertia - low.inertia) <= JUMP * space.inertia or high.level - low.level < NEAREST:
        return [high]
    middle = space.sounding(space.volume_at((low.level + high.level) / 2))
    if not low.volume < middle.volume < high.volume:
        return [high]
    return _up_to(space, low, middle) + _up_to(space, middle, high)
