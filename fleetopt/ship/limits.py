"""The limits on a loaded ship, besides the stability rules. Metres and tonnes."""

from dataclasses import dataclass, replace

import numpy as np

from fleetopt.core.errors import InputError
from fleetopt.geometry.body import Number
from series60.arrays import Array

MAX_METRES = 1000.0


@dataclass(frozen=True)
class StrengthLimits:
    """The permissible still-water shear (t) and bending (t·m): minimum and maximum in two rows, at rising x.

    NaN is no limit.
    """

    x: Array
    shear: Array
    bending: Array
    from_stern: bool = False
    """Whether shear is the load aft of a point, as in class rules, or forward of it, as in a vessel file."""
    between: bool = False
    """Whether they hold between their places too, joined by straight lines."""
    source: str = ""

    def summed_from_stern(self) -> "StrengthLimits":
        return self if self.from_stern else replace(self, shear=-self.shear[::-1], from_stern=True)

    def at(self, x: Array) -> "StrengthLimits":
        """At more places. A place that is given twice is a step, and keeps both its limits."""
        x = np.sort(np.concatenate([self.x, np.setdiff1d(x[(x > self.x[0]) & (x < self.x[-1])], self.x)]))
        own = np.isin(x, self.x)

        def spread(band: Array) -> Array:
            found = np.array([np.interp(x, self.x, side) for side in band])
            found[:, own] = band
            return found

        return replace(self, x=x, shear=spread(self.shear), bending=spread(self.bending))


@dataclass(frozen=True)
class LcgWindow:
    """What takes the place of trim in tables without draughts. A row holds from the displacement before its own."""

    displacements: Array
    aft: Array
    fore: Array

    def at(self, displacement: float) -> tuple[float, float]:
        row = min(int(np.searchsorted(self.displacements, displacement)), len(self.displacements) - 1)
        return float(self.aft[row]), float(self.fore[row])


@dataclass(frozen=True)
class Limits:
    """None is no limit. Trim and draughts apply only to a vessel whose tables have them."""

    min_gm: float | None = None
    max_tcg: float | None = None
    trim: tuple[Number, Number] | None = None
    max_draught: float | None = None
    min_draught_aft: float | None = None
    min_draught_fore: Number | None = None
    """At sea, against slamming."""
    max_displacement: float | None = None
    lcg_window: LcgWindow | None = None
    strength: StrengthLimits | None = None
    """At sea."""
    harbour_strength: StrengthLimits | None = None
    load_line: float | None = None
    """The summer draught amidships, in sea water."""
    service_gm: float | None = None
    """The least in every condition. ``min_gm`` is only for loading her with containers, and is never less."""


def require_metres(value: float | None, option: str, minimum: float = -MAX_METRES) -> None:
    """Refuse a limit, given in place of the file's, that the file could not have."""
    if value is not None and not minimum <= value <= MAX_METRES:
        raise InputError(f"{option} is {value:g}, and must be a number of metres from {minimum:g} to {MAX_METRES:g}.")
