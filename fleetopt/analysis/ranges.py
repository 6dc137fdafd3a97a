"""The draughts and heels at which a ship is tabulated."""

import math

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.core.ranges import Range, parse_range
from fleetopt.geometry.body import Body
from fleetopt.ship.model import Ship
from series60.arrays import Array, vector


def full_draught(ship: Ship, otherwise: float) -> float:
    """Her load line, or else her design draught. Either may be 0, where a hull file has its origin on the waterline."""
    return next(each for each in (ship.limits.load_line, ship.design_draught, otherwise) if each is not None)


def heels(given: Range | None, default: str, body: Body, warnings: list[str]) -> Array:
    """The heels that were asked for, or those of the default that the body knows."""
    angles = vector(parse_range(default if given is None else given, "--angles"))
    if (greatest := np.abs(angles).max()) > 180:
        raise InputError(f"--angles: {greatest:g}° is beyond 180°.")
    if given is None:
        return angles[angles <= body.max_heel]
    if greatest > body.max_heel:
        warnings.append(f"There is no GZ beyond {body.max_heel:g}°, where the cross curves end.")
    return angles


def round_draughts(ship: Ship) -> Array:
    """About a dozen round draughts between keel and deck, and the design draught."""
    low, high = ship.body.draughts
    if math.isnan(high):
        return np.zeros(1)  # The body says what it lacks.
    rough = (high - low) / 20
    decade = 10.0 ** math.floor(math.log10(rough))
    step = next(size * decade for size in (1, 2, 5, 10) if size * decade >= rough * (1 - 1e-9))
    draughts = np.arange(math.floor(low / step + 0.2) + 1, math.ceil(high / step - 0.2)) * step
    design = [ship.design_draught] if ship.design_draught and low < ship.design_draught <= high else []
    return np.union1d(draughts.round(9), design)
