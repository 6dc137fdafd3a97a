"""The limits on a loaded ship, besides the stability rules. Metres and tonnes."""

from dataclasses import dataclass

import numpy as np

from fleetopt.core.errors import InputError
from series60.arrays import Array

MAX_METRES = 1000.0


@dataclass(frozen=True)
class StrengthLimits:
    """The permissible still-water shear (t) and bending (t·m): minimum and maximum in two rows, at rising x."""

    x: Array
    shear: Array
    bending: Array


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
    trim: tuple[float, float] | None = None
    max_draught: float | None = None
    min_draught_aft: float | None = None
    max_displacement: float | None = None
    lcg_window: LcgWindow | None = None
    strength: StrengthLimits | None = None


def require_metres(value: float | None, option: str, minimum: float = -MAX_METRES) -> None:
    """Refuse a limit, given in place of the file's, that the file could not have."""
    if value is not None and not minimum <= value <= MAX_METRES:
        raise InputError(f"{option} is {value:g}, and must be a number of metres from {minimum:g} to {MAX_METRES:g}.")
